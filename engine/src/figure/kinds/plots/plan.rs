//! A plan of transport as a matrix, at several points of a path.

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::observers::Trajectory;
use crate::polytope::{Family, Polytope};
use crate::scene::{INK, Legend, MUTED, Rect, Role, Scene, Shape, Stroke, Symbol, blend, notation, page, theme};
use crate::text::rounded;

const MOST_PANELS: usize = 8;
/// So many are chosen if the run has no samples, and on a small page.
const USUAL_PANELS: [usize; 2] = [6, 3];
/// A larger plan is drawn in blocks, each with the sum of its entries.
const MOST_CELLS: usize = 100;
/// Each shade is for half the mass of the one before.
const SHADES: usize = 9;

/// The entropy of a plan's shares, which falls as it narrows.
fn spread(plan: &[f64]) -> f64 {
    let total: f64 = plan.iter().map(|mass| mass.max(0.0)).sum();
    plan.iter().map(|mass| mass / total).filter(|&share| share > 0.0).map(|share| -share * share.ln()).sum()
}

/// The time and the plan of the samples, or else of points between which it narrows evenly.
fn moments(run: &Trajectory, count: usize) -> Vec<(f64, &[f64])> {
    if !run.samples.is_empty() {
        return run.samples.iter().map(|sample| (sample.time, &sample.x[..])).collect();
    }
    let spreads: Vec<f64> = run.path.iter().map(|point| spread(&point.x)).collect();
    let last = spreads.len() - 1;
    let nearest = |panel: usize| {
        let wanted = spreads[0] + (spreads[last] - spreads[0]) * panel as f64 / (count - 1) as f64;
        (0..=last).min_by(|&a, &b| (spreads[a] - wanted).abs().total_cmp(&(spreads[b] - wanted).abs())).unwrap_or(0)
    };
    let mut chosen: Vec<usize> = [0, last].into_iter().chain((1..count - 1).map(nearest)).collect();
    chosen.sort_unstable();
    chosen.dedup();
    chosen.into_iter().map(|at| (run.path[at].time, &run.path[at].x[..])).collect()
}

fn heading(run: &Trajectory, time: f64) -> String {
    notation(&match run.kind.is_discrete() {
        true => format!("iteration {time}"),
        false if run.kind.is_central() && time == 0.0 => "mu = ∞".to_owned(),
        false if run.kind.is_central() => format!("mu = {}", rounded(time.recip(), 2)),
        false => format!("t = {}", rounded(time, 2)),
    })
}

/// The routes that an equation of their own closes.
fn forbidden(polytope: &Polytope, first: usize) -> impl Iterator<Item = usize> {
    polytope.equations[first..].iter().filter_map(|equation| Some(equation.form.terms.first()?.0))
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let (polytope, mut legend) = (&subject.problem.polytope, Legend::default());
    let first = subject.tracks.iter().find_map(|track| Some((track, *track.members.last()?)));
    let (Some(Family::Transport { sources, sinks }), Some((track, run))) = (polytope.family, first) else {
        return page(&request.sheet, "There is no plan to show.", legend).0;
    };
    let shade = |level: usize| match 1.0 - level as f64 / SHADES as f64 {
        share if share > 0.7 => blend(track.color(), INK, 2.0 * (share - 0.7)),
        share => blend(theme::PAPER, track.color(), (share / 0.7).powf(1.5)),
    };
    legend.add(Symbol::Square(shade(0)), "the panel's greatest mass");
    [3, 6].into_iter().for_each(|level| legend.add(Symbol::Square(shade(level)), format!("1/{}", 1 << level)));
    let block = sources.max(sinks).div_ceil(MOST_CELLS);
    let [tall, wide] = [sources, sinks].map(|side| if side > MOST_CELLS { block } else { 1 });
    let closed: Vec<usize> = forbidden(polytope, sources + sinks).filter(|_| block == 1).collect();
    if !closed.is_empty() {
        legend.add(Symbol::Square(theme::FAINT), "forbidden");
    }
    if block > 1 {
        legend.note(format!("A cell is the sum of {tall} by {wide} entries."));
    }
    let mut moments = moments(run, USUAL_PANELS[usize::from(Scene::blank(&request.sheet, "").is_compact())]);
    legend.note_part(moments.len().min(MOST_PANELS), moments.len(), "samples");
    moments.truncate(MOST_PANELS);
    legend.note_part(1, subject.tracks.len(), &format!("runs, “{}”,", track.name));
    track.note_member(&mut legend, "the last");
    let subtitle = format!("{}: the plan, with a row for each source and a column for each sink.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let headings: Vec<String> = moments.iter().map(|moment| heading(run, moment.0)).collect();
    let (height, width) = (sources.div_ceil(tall), sinks.div_ceil(wide));
    let shape = (height as f64 / width as f64).clamp(0.25, 2.0);
    for ((_, plan), area) in moments.iter().zip(scene.panels_of_shape(body, &headings, shape)) {
        let side = (area.width() - 12.0).min((area.height() - 6.0) / shape);
        let left = area.center().x - 0.5 * side;
        let frame = Rect { left, top: area.top, right: left + side, bottom: area.top + shape * side };
        let mut masses = vec![0.0; height * width];
        plan.iter()
            .enumerate()
            .for_each(|(route, mass)| masses[route / sinks / tall * width + route % sinks / wide] += mass);
        let greatest = masses.iter().copied().fold(0.0, f64::max);
        let level =
            |mass: &f64| if *mass > 0.0 { ((greatest / mass).log2().round() as usize).min(SHADES) } else { SHADES };
        let mut levels: Vec<usize> = masses.iter().map(level).collect();
        closed.iter().for_each(|&route| levels[route] = SHADES + 1);
        for (level, cells) in cells(&levels, width, frame).into_iter().enumerate().filter(|pair| pair.0 != SHADES) {
            scene.add(
                Role::Solid,
                Shape::Cells { cells, fill: if level > SHADES { theme::FAINT } else { shade(level) } },
            );
        }
        let corners = frame.corners();
        scene.line(Role::Frame, corners.iter().chain(&corners[..1]).copied().collect(), Stroke::solid(MUTED, 1.0));
    }
    scene
}

/// For each level, the stretches of a row that have it.
fn cells(levels: &[usize], width: usize, frame: Rect) -> Vec<Vec<Rect>> {
    let (mut cells, height) = (vec![Vec::new(); SHADES + 2], levels.len() / width);
    for (row, levels) in levels.chunks(width).enumerate() {
        let [top, bottom] = [row, row + 1].map(|edge| frame.top + frame.height() * edge as f64 / height as f64);
        let mut left = frame.left;
        for stretch in levels.chunk_by(|a, b| a == b) {
            let right = left + frame.width() * stretch.len() as f64 / width as f64;
            cells[stretch[0]].push(Rect { left, top, right, bottom });
            left = right;
        }
    }
    cells
}
