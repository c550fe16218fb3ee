//! Which slacks vanish when: a band for each inequality, shaded by its slack, in the order in which they go.

use super::shading::draw_bands;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::observers::{PathPoint, Trajectory};
use crate::polytope::Polytope;
use crate::scene::{Axis, INK, Legend, Scale, Scene, Symbol, blend, notation, page, theme};
use crate::text::counted;

/// Shades change so many decades below a slack's greatest value; the second row is for slacks beyond `f64`.
const LEVELS: [[f64; 4]; 2] = [[1.0, 3.0, 6.0, 9.0], [1.0, 3.0, 300.0, 1e5]];
/// A slack has gone so many decades below it.
const GONE: f64 = 3.0;

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let polytope = &subject.problem.polytope;
    let first = subject.tracks.iter().find_map(|track| Some((track, *track.members.last()?)));
    let color = first.map_or(INK, |(track, _)| track.color());
    let shades =
        [theme::GRID, blend(theme::PAPER, color, 0.35), blend(theme::PAPER, color, 0.7), color, blend(color, INK, 0.7)];
    let is_deep = |run: &Trajectory| run.path.iter().any(|point| point.slacks.contains(&f64::MIN_POSITIVE));
    let decades = LEVELS[usize::from(first.is_some_and(|(_, run)| is_deep(run)))];
    let mut legend = Legend::default();
    legend.add(Symbol::Square(shades[0]), "near its greatest");
    (0..decades.len()).for_each(|level| {
        legend.add(Symbol::Square(shades[level + 1]), notation(&format!("under 1e-{}", decades[level])))
    });
    if let Some((track, _)) = first {
        legend.note_part(1, subject.tracks.len(), &format!("runs, “{}”,", track.name));
        track.note_member(&mut legend, "the last");
    }
    let order = first.map(|(_, run)| in_order(polytope, run)).unwrap_or_default();
    let gone = order.iter().filter(|slack| slack.1.is_finite()).count();
    let subtitle = format!(
        "{}: {} as a share of its greatest value. {} end under a thousandth.",
        subject.setting(),
        if first.is_some_and(|(_, run)| run.goes_outside()) { "the size of each slack" } else { "each slack" },
        counted(gone, "slack")
    );
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let is_discrete = first.is_some_and(|(_, run)| run.kind.is_discrete());
    let path = first.map_or(&[][..], |(_, run)| &run.path[usize::from(!is_discrete).min(run.path.len())..]);
    if path.len() < 2 || order.is_empty() {
        scene.remark(body, "The path is too short to show.");
        return scene;
    }
    let (label, scale) = if is_discrete { ("iteration", Scale::Count) } else { ("time", Scale::Log) };
    let axis = Axis::spanning(label, scale, path.iter().map(|point| point.time.abs())).styled(&request.sheet.axes[0]);
    let place = |point: &PathPoint| if is_discrete { point.time } else { point.time.abs().log10() };
    let level = |position: usize, at: f64| {
        // Between the kept points, a slack is taken to be a power of the time, or to fall at a steady rate.
        let (index, _, greatest) = order[position];
        let after = path.partition_point(|point| place(point) < at).clamp(1, path.len() - 1);
        let [from, to] = [&path[after - 1], &path[after]].map(|point| (place(point), point.log10_size(index)));
        let share = ((at - from.0) / (to.0 - from.0)).clamp(0.0, 1.0);
        let slack = if from.1.is_finite() { from.1 + (to.1 - from.1) * share } else { from.1 };
        decades.iter().filter(|&&level| slack < greatest - level).count()
    };
    let indices: Vec<usize> = order.iter().map(|slack| slack.0).collect();
    draw_bands(&mut scene, body, (polytope, &indices), (&axis, &shades), level);
    scene
}

/// Each slack that is not zero throughout: its index, the logarithm of the time after which it stays small, and the logarithm
/// to base 10 of its greatest value.
fn in_order(polytope: &Polytope, run: &Trajectory) -> Vec<(usize, f64, f64)> {
    let rated = |index: usize| {
        let greatest = run.path.iter().map(|point| point.log10_size(index)).fold(f64::NEG_INFINITY, f64::max);
        let last_large = run.path.iter().rposition(|point| point.log10_size(index) >= greatest - GONE)?;
        let when = run.path.get(last_large + 1).map_or(f64::INFINITY, |next| {
            let [before, after] = [&run.path[last_large], next]
                .map(|point| (point.time.abs().max(f64::MIN_POSITIVE).ln(), point.log10_size(index)));
            before.0 + (after.0 - before.0) * (before.1 - (greatest - GONE)) / (before.1 - after.1)
        });
        greatest.is_finite().then_some((index, when, greatest))
    };
    let mut order: Vec<_> = (0..polytope.inequalities.len()).filter_map(rated).collect();
    let end = |slack: &(usize, f64, f64)| run.log10_slacks[slack.0] - slack.2;
    order.sort_by(|a, b| a.1.total_cmp(&b.1).then(end(a).total_cmp(&end(b))));
    order
}
