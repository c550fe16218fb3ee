//! The level sets of the objective and of the barrier.

use std::f64::consts::TAU;

use crate::fields::Barrier;
use crate::figure::hull;
use crate::figure::stage::Stage;
use crate::problem::{Problem, Start};
use crate::scene::{DASHED, INK, Point, Role, SMALL_SIZE, STREAM, Scale, Scene, Stroke, Text, blend};

pub(super) const OBJECTIVE: Stroke =
    Stroke { color: plotters::style::RGBColor(190, 160, 90), width: 1.1, opacity: 1.0, dashes: &[] };
pub(super) const BARRIER: Stroke = Stroke { color: STREAM, width: 1.0, opacity: 1.0, dashes: DASHED };
/// How far the barrier's levels lie above its value in the middle, for a unit of mean weight.
const RISES: [f64; 6] = [0.1, 0.4, 0.9, 1.6, 2.6, 4.0];
const RAYS: u32 = 240;

fn mixed(a: &[f64], b: &[f64], [first, second]: [f64; 2]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| first * a + second * b).collect()
}

/// Round values of the objective, each with its text and the corners of its section of the set, in order.
fn sections(stage: &Stage<'_>, problem: &Problem) -> Vec<(String, Vec<Vec<f64>>)> {
    let (Some(objective), vertices) = (&problem.polytope.objective, &stage.outline.vertices) else { return Vec::new() };
    let values: Vec<f64> = vertices.iter().map(|x| objective.form.at(x)).collect();
    let (low, high) =
        values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)));
    let section = |(level, text): (f64, String)| {
        let pairs = (0..values.len()).flat_map(|a| (0..values.len()).map(move |b| (a, b)));
        let crossing = |(a, b): (usize, usize)| {
            let share = (level - values[a]) / (values[b] - values[a]);
            mixed(&vertices[a], &vertices[b], [1.0 - share, share])
        };
        let points: Vec<Vec<f64>> =
            pairs.filter(|&(a, b)| values[a] <= level && level < values[b]).map(crossing).collect();
        let ring = hull::polygon(&points.iter().map(|x| stage.place(x)).collect::<Vec<_>>());
        (text, ring.into_iter().map(|at| points[at].clone()).collect::<Vec<_>>())
    };
    let most = if problem.dimension() == Some(2) && stage.window.height() > 260.0 { 9.0 } else { 5.0 };
    let levels = if high > low { Scale::Linear.ticks(low, high, most) } else { Vec::new() };
    levels.into_iter().filter(|level| level.0 > low).map(section).filter(|section| section.1.len() > 1).collect()
}

pub(super) fn draw_objective(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem) {
    for (_, ring) in sections(stage, problem) {
        for (from, to) in
            ring.iter().zip(ring.iter().cycle().skip(1)).take(if ring.len() == 2 { 1 } else { ring.len() })
        {
            if stage.outline.is_on_cut(&[from, to].map(|x| stage.view.project(x))) {
                continue;
            }
            scene.clipped_line(Role::Backdrop, &stage.show_segment(from, to), OBJECTIVE, stage.window);
        }
    }
}

/// Each value stands on its line, by preference near the left end.
pub(super) fn label_objective(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem) {
    for (text, ring) in sections(stage, problem) {
        let length = |(from, to): (&Vec<f64>, &Vec<f64>)| (stage.place(from) - stage.place(to)).norm();
        let sides = ring.iter().zip(ring.iter().cycle().skip(1));
        let Some((from, to)) = sides.max_by(|&a, &b| length(a).total_cmp(&length(b))) else { continue };
        let (left, right) = if stage.place(from).x <= stage.place(to).x { (from, to) } else { (to, from) };
        let spot = |share: f64| {
            let [at, next] = [share, share + 0.01].map(|share| stage.show(&mixed(left, right, [1.0 - share, share])));
            Some((at, Point::new(next.y - at.y, at.x - next.x).try_normalize(0.0)?))
        };
        let text = Text::new(text, Point::zeros()).styled(SMALL_SIZE, blend(OBJECTIVE.color, INK, 0.35));
        let first = (0.5 * text.width() + 14.0) / length((from, to));
        let shares = (0..6).map(|step| first + 0.15 * f64::from(step)).filter(|&share| share < 1.0 - first);
        scene.label_along(&text, shares.filter_map(spot), stage.window);
    }
}

/// The sets below each level are convex, so a ray from within the lowest crosses each level once.
pub(super) fn draw_barrier(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem, own: &Barrier) {
    let Ok(geometry) = problem.geometry() else { return };
    let (tableau, frame) = (&geometry.tableau, geometry.tableau.frame());
    let slacks_at = |x: &[f64]| frame.inequalities.iter().map(|form| form.at(x)).collect::<Vec<_>>();
    let barrier =
        |slacks: &[f64]| frame.open().map(|index| frame.weight(index) * own.value(slacks[index])).sum::<f64>();
    let deepest_corner = stage
        .outline
        .vertices
        .iter()
        .flat_map(|a| stage.outline.vertices.iter().map(|b| slacks_at(&mixed(a, b, [0.5; 2]))));
    let deepest_corner =
        || deepest_corner.filter(|slacks| barrier(slacks).is_finite()).min_by(|a, b| barrier(a).total_cmp(&barrier(b)));
    let least = own.locate(problem, &if own.is_log() { Start::Center } else { Start::Central(f64::INFINITY) }, 1.0);
    let Some(middle) = least.ok().map(|found| found.1.slacks).or_else(deepest_corner) else { return };
    let (from, mean_weight) =
        (stage.place(&tableau.coordinates(&middle)), frame.total_weight() / frame.open().count() as f64);
    let reach = stage.window.width().hypot(stage.window.height());
    let far = |step: u32| {
        let (sine, cosine) = (TAU * f64::from(step) / f64::from(RAYS)).sin_cos();
        stage.under(problem, from + reach * Point::new(cosine, sine)).map(|x| slacks_at(&x))
    };
    let Some(ends) = (0..=RAYS).map(far).collect::<Option<Vec<_>>>() else { return };
    // Any barrier but the logarithm has units, and may be finite on the boundary. Its levels pass through points on the way to a vertex.
    let toward_vertex = |rise: f64| {
        let share = (-0.7 * rise.powf(0.7)).exp();
        let on_the_way =
            stage.outline.vertices.iter().map(|x| barrier(&mixed(&middle, &slacks_at(x), [share, 1.0 - share])));
        on_the_way.fold(f64::INFINITY, f64::min)
    };
    for level in
        RISES.map(|rise| if own.is_log() { barrier(&middle) + rise * mean_weight } else { toward_vertex(rise) })
    {
        let crossing = |end: &Vec<f64>| {
            let (mut inside, mut outside) = (0.0, 1.0);
            for _ in 0..30 {
                let share = 0.5 * (inside + outside);
                *(if barrier(&mixed(&middle, end, [1.0 - share, share])) < level {
                    &mut inside
                } else {
                    &mut outside
                }) = share;
            }
            mixed(&middle, end, [1.0 - inside, inside])
        };
        let line = stage.show_slacks(tableau, &ends.iter().map(crossing).collect::<Vec<_>>());
        scene.clipped_line(Role::Backdrop, &line, BARRIER, stage.shape_window());
    }
}
