//! Each inequality's name or number at its edge or facet, and the lines of redundant ones.

use crate::algebra::{ALIKE, SUM_ROUNDING, add_scaled};
use crate::figure::outline::Outline;
use crate::figure::stage::Stage;
use crate::figure::view::View;
use crate::polytope::{Polytope, Statement, Writer};
use crate::problem::Problem;
use crate::scene::{
    DASH_DOTTED, EDGE, INK, Point, Role, SMALL_SIZE, Scene, Stroke, Text, inequality, notation, row_name,
};
use crate::text::{listed, rounded};

pub(super) const REDUNDANT: Stroke = Stroke { color: EDGE, width: 1.2, opacity: 1.0, dashes: DASH_DOTTED };
pub(super) const MOST_LABELS: usize = 60;
/// Copies of one inequality are drawn side by side, this far apart.
const COPY_GAP: f64 = 4.0;
const MOST_COPIES: usize = 5;
/// A name that lay across one of these would seem to be its name.
const LINES: [Role; 2] = [Role::Edge, Role::Path];
const LONGEST_FORMULA: usize = 26;

/// Inequalities that have the same boundary.
struct Boundary {
    indices: Vec<usize>,
    /// A point of the boundary: the middle of its facet, or else one beyond the nearest vertices.
    anchor: Vec<f64>,
    /// The slack at each vertex, as a share of its range. No choice of units changes that.
    profile: Vec<f64>,
    is_facet: bool,
    /// Two vertices of the facet, which in a polygon are its ends.
    ends: [Vec<f64>; 2],
}

fn mean<'a>(points: impl ExactSizeIterator<Item = &'a Vec<f64>>, length: usize) -> Vec<f64> {
    let (mut sum, share) = (vec![0.0; length], 1.0 / points.len() as f64);
    points.for_each(|x| add_scaled(&mut sum, share, x));
    sum
}

/// `vertices` are those of the part that is shown.
fn sides(problem: &Problem, vertices: &[Vec<f64>]) -> Vec<Boundary> {
    let Some(geometry) = problem.across().geometry().ok().filter(|_| !vertices.is_empty()) else { return Vec::new() };
    let (middle, mut sides) = (mean(vertices.iter(), vertices[0].len()), Vec::<Boundary>::new());
    for index in (0..geometry.gradients.len()).filter(|&index| geometry.gradients[index] > 0.0).take(4 * MOST_LABELS) {
        let form = &problem.polytope.inequalities[index].form;
        let slacks: Vec<f64> = vertices.iter().map(|x| form.at(x)).collect();
        let least = slacks.iter().copied().fold(f64::INFINITY, f64::min);
        let range = slacks.iter().copied().fold(least, f64::max) - least;
        let noise = ALIKE + SUM_ROUNDING * form.magnitude(&middle) / range;
        let profile: Vec<f64> = slacks.iter().map(|slack| slack / range).collect();
        let close: Vec<&Vec<f64>> = vertices.iter().filter(|x| form.at(x) - least <= noise * range).collect();
        let is_same = |side: &&mut Boundary| side.profile.iter().zip(&profile).all(|(a, b)| (a - b).abs() <= noise);
        match sides.iter_mut().find(is_same) {
            Some(side) => side.indices.push(index),
            None if close.is_empty() || range == 0.0 => {}
            None => {
                let (nearest, beyond) = (mean(close.iter().copied(), middle.len()), least / (form.at(&middle) - least));
                sides.push(Boundary {
                    indices: vec![index],
                    anchor: nearest.iter().zip(&middle).map(|(near, middle)| near + beyond * (near - middle)).collect(),
                    profile,
                    is_facet: least <= noise * range && Some(close.len()) >= problem.dimension(),
                    ends: [0, close.len() - 1].map(|position| close[position].clone()),
                });
            }
        }
    }
    sides
}

pub(super) fn has_redundant(problem: &Problem) -> bool {
    let Some(all) = problem.generators().filter(|_| problem.dimension() == Some(2)) else { return false };
    let sides = all.edges(2).len() + all.unbounded_edges().len();
    problem
        .geometry()
        .is_ok_and(|geometry| geometry.gradients.iter().filter(|&&gradient| gradient > 0.0).count() > sides)
}

/// Brings into the picture the redundant lines that are no farther off than the polygon is wide.
pub(super) fn make_room(outline: &mut Outline, view: &View, problem: &Problem) {
    if problem.dimension() == Some(2) {
        let redundant = sides(problem, &outline.vertices).into_iter().filter(|side| !side.is_facet);
        outline.include(redundant.map(|side| view.project(&side.anchor)), 0.6);
    }
    outline.margin = 0.06;
}

/// The unit normal on the page, and two far points of the boundary there.
fn on_page(stage: &Stage<'_>, problem: &Problem, side: &Boundary) -> Option<(Point, [Point; 2])> {
    let (at, form) = (stage.place(&side.anchor), &problem.polytope.inequalities[side.indices[0]].form);
    let slack = |step: Point| stage.under(problem, at + 100.0 * step).map(|x| form.at(&x) - form.at(&side.anchor));
    let normal = (-Point::new(slack(Point::x())?, slack(Point::y())?)).try_normalize(0.0)?;
    let reach = 2.0 * (stage.window.width() + stage.window.height()) * Point::new(-normal.y, normal.x);
    Some((normal, [at - reach, at + reach]))
}

pub(super) fn draw_lines(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem) {
    for side in sides(problem, &stage.outline.vertices) {
        let Some((normal, line)) = on_page(stage, problem, &side) else { continue };
        for copy in usize::from(side.is_facet)..side.indices.len().min(MOST_COPIES) {
            scene.clipped_line(
                Role::Edge,
                &line.map(|end| end + COPY_GAP * copy as f64 * normal),
                REDUNDANT,
                stage.window,
            );
        }
    }
}

/// Its name and its formula, unless that is long.
pub(crate) fn caption(polytope: &Polytope, index: usize) -> String {
    let (mut writer, row) = (Writer::new(polytope), &polytope.inequalities[index]);
    let Statement { name, formula } = writer.statement(row);
    match writer.without_slack(index) {
        Some(original) if original.len() <= LONGEST_FORMULA => notation(&format!("{original} ({formula})")),
        _ if formula.len() > LONGEST_FORMULA => inequality(&row.name),
        _ if name.is_empty() => notation(&formula),
        _ => format!("{}: {}", row_name(&name), notation(&formula)),
    }
}

pub(super) fn draw_labels(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem, has_names: bool, has_numbers: bool) {
    let (polytope, is_solid) = (&problem.polytope, problem.dimension() == Some(3));
    for side in
        sides(problem, &stage.outline.vertices).into_iter().filter(|side| side.is_facet || !is_solid).take(MOST_LABELS)
    {
        let numbers = listed(side.indices.iter().map(|index| index + 1), 6);
        let count: f64 = side.indices.iter().map(|&index| polytope.weight(index)).sum();
        let times = if count == 1.0 { String::new() } else { format!(", {} times", rounded(count, 4)) };
        let name = caption(polytope, side.indices[0]) + &times;
        let words = match (has_names, has_numbers) {
            (true, true) => format!("({numbers}) {name}"),
            (true, false) => name,
            _ => format!("({numbers})"),
        };
        let (at, text) =
            (stage.place(&side.anchor), |at: Point| Text::new(&words, at).styled(SMALL_SIZE, INK).within(280.0));
        match on_page(stage, problem, &side) {
            Some((normal, [from, to])) => {
                let [from, to] = if side.is_facet { side.ends.each_ref().map(|x| stage.place(x)) } else { [from, to] };
                let Some((from, to)) = stage.window.clip_segment(from, to) else { continue };
                let beyond = (2.0 + COPY_GAP * (side.indices.len().min(MOST_COPIES) - 1) as f64) * normal;
                let places = [0.5, 0.4, 0.6, 0.3, 0.7, 0.15, 0.85].map(|share| from.lerp(&to, share));
                let (outside, inside) =
                    (places.map(|at| (at + beyond, normal)), places.map(|at| (at - 2.0 * normal, -normal)));
                // A number stays upright, and so does a name that is much longer than its edge.
                let text = text(places[0]);
                let is_along = has_names && text.width() < 1.3 * (to - from).norm();
                let clear = 0.5 * (text.width() * normal.x.abs() + text.size * normal.y.abs()) + 4.0;
                let along = |(at, normal): (Point, Point)| text.beside_line(at, normal);
                let upright = |(at, normal): (Point, Point)| Text { at: at + clear * normal, ..text.clone() };
                let is_placed = [outside, inside].into_iter().any(|spots| {
                    (is_along && scene.label_clear_of(spots.map(along), &LINES, stage.window))
                        || scene.label_clear_of(spots.map(upright), &LINES, stage.window)
                });
                if !is_placed {
                    scene.label_with_leader(text, normal, stage.window);
                }
            }
            // A solid's facet has its name in its middle, paler if it is at the back.
            None => {
                let is_near = stage.faces_viewer(&polytope.inequalities[side.indices[0]].form, problem);
                let text = text(at).styled(SMALL_SIZE, if is_near { INK } else { EDGE });
                let aside = (0..8).map(|step| f64::from(step) * std::f64::consts::FRAC_PI_4);
                let aside = aside.map(|angle| at + 22.0 * Point::new(angle.cos(), angle.sin()));
                let placed = [at].into_iter().chain(aside).map(|at| Text { at, ..text.clone() });
                if !scene.label_clear_of(placed, &[Role::Path, Role::Stream], stage.window) {
                    scene.label_with_leader(text, at - stage.area.center(), stage.window);
                }
            }
        }
    }
}
