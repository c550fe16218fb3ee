//! Which slacks vanish when: a band for each inequality, shaded by its slack, in the order in which they go.

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::observers::{PathPoint, Trajectory};
use crate::polytope::Polytope;
use crate::scene::{
    Align, Axis, INK, Legend, MUTED, Point, Rect, Role, SMALL_SIZE, Scale, Scene, Shape, Symbol, Text, blend,
    draw_bottom_axis, inequality, notation, page, theme,
};
use crate::text::counted;

/// Shades change so many decades below a slack's greatest value; the second row is for slacks beyond `f64`.
const LEVELS: [[f64; 4]; 2] = [[1.0, 3.0, 6.0, 9.0], [1.0, 3.0, 300.0, 1e5]];
/// A slack has gone so many decades below it.
const GONE: f64 = 3.0;
const MOST_BANDS: usize = 200;
const COLUMNS: u32 = 160;
const LINE: f64 = 20.0;

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let polytope = &subject.problem.polytope;
    let first = subject.tracks.iter().find_map(|track| Some((track, *track.members.last()?)));
    let shade = |level: usize| {
        let color = first.map_or(INK, |(track, _)| track.color());
        [theme::GRID, blend(theme::PAPER, color, 0.35), blend(theme::PAPER, color, 0.7), color, blend(color, INK, 0.7)]
            [level]
    };
    let is_deep = |run: &Trajectory| run.path.iter().any(|point| point.slacks.contains(&f64::MIN_POSITIVE));
    let decades = LEVELS[usize::from(first.is_some_and(|(_, run)| is_deep(run)))];
    let mut legend = Legend::default();
    legend.add(Symbol::Square(shade(0)), "near its greatest");
    (0..decades.len()).for_each(|level| {
        legend.add(Symbol::Square(shade(level + 1)), notation(&format!("under 1e-{}", decades[level])))
    });
    if let Some((track, _)) = first {
        legend.note_part(1, subject.tracks.len(), &format!("runs, “{}”,", track.name));
        track.note_member(&mut legend, "the last");
    }
    let order = first.map(|(_, run)| in_order(polytope, run)).unwrap_or_default();
    let gone = order.iter().filter(|slack| slack.1.is_finite()).count();
    let subtitle = format!(
        "{}: each slack as a share of its greatest value. {} end under a thousandth.",
        subject.setting(),
        counted(gone, "slack")
    );
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let path = first.map_or(&[][..], |(_, run)| &run.path[run.path.len().min(1)..]);
    if path.len() < 2 || order.is_empty() {
        scene.remark(body, "The path is too short to show.");
        return scene;
    }
    let names = (0.22 * body.width()).min(170.0);
    let area = Rect { left: body.left + names + 6.0, right: body.right - 14.0, bottom: body.bottom - 46.0, ..body };
    let axis =
        Axis::spanning("time", Scale::Log, path.iter().map(|point| point.time.abs())).styled(&request.sheet.axes[0]);
    let bands = order.len().min(MOST_BANDS);
    let band = |position: usize| order[(2 * position + 1) * order.len() / (2 * bands)];
    let mut cells = vec![Vec::new(); decades.len() + 1];
    for position in 0..bands {
        let (index, _, greatest) = band(position);
        let level = |column: u32| {
            let slack = slack_at(
                path,
                index,
                axis.low + (axis.high - axis.low) * (f64::from(column) + 0.5) / f64::from(COLUMNS),
            );
            decades.iter().filter(|&&level| slack < greatest - level).count()
        };
        let [top, bottom] = [position, position + 1].map(|edge| area.top + area.height() * edge as f64 / bands as f64);
        let (levels, mut left): (Vec<usize>, _) = ((0..COLUMNS).map(level).collect(), area.left);
        for run in levels.chunk_by(|a, b| a == b) {
            let right = left + area.width() * run.len() as f64 / f64::from(COLUMNS);
            cells[run[0]].push(Rect { left, top, right, bottom });
            left = right;
        }
    }
    cells
        .into_iter()
        .enumerate()
        .for_each(|(level, cells)| scene.add(Role::Solid, Shape::Cells { cells, fill: shade(level) }));
    let bands_to_a_line = (LINE * bands as f64 / area.height()).ceil() as usize;
    for position in (bands_to_a_line / 2..bands).step_by(bands_to_a_line) {
        let at = Point::new(area.left - 6.0, area.top + area.height() * (position as f64 + 0.5) / bands as f64);
        let name = Text::new(inequality(&polytope.inequalities[band(position).0].name), at).styled(SMALL_SIZE, MUTED);
        let number = Text { content: format!("({})", band(position).0 + 1), ..name.clone() };
        scene.text(Role::Frame, if name.width() <= names { name } else { number }.aligned(Align::End));
    }
    draw_bottom_axis(&mut scene, &axis, area, area.width());
    scene
}

/// Each slack that is not zero throughout: its index, the logarithm of the time after which it stays small, and the logarithm
/// to base 10 of its greatest value.
fn in_order(polytope: &Polytope, run: &Trajectory) -> Vec<(usize, f64, f64)> {
    let rated = |index: usize| {
        let greatest = run.path.iter().map(|point| point.log10_slack(index)).fold(f64::NEG_INFINITY, f64::max);
        let last_large = run.path.iter().rposition(|point| point.log10_slack(index) >= greatest - GONE)?;
        let when = run.path.get(last_large + 1).map_or(f64::INFINITY, |next| {
            let [before, after] = [&run.path[last_large], next]
                .map(|point| (point.time.abs().max(f64::MIN_POSITIVE).ln(), point.log10_slack(index)));
            before.0 + (after.0 - before.0) * (before.1 - (greatest - GONE)) / (before.1 - after.1)
        });
        greatest.is_finite().then_some((index, when, greatest))
    };
    let mut order: Vec<_> = (0..polytope.inequalities.len()).filter_map(rated).collect();
    let end = |slack: &(usize, f64, f64)| run.log10_slacks[slack.0] - slack.2;
    order.sort_by(|a, b| a.1.total_cmp(&b.1).then(end(a).total_cmp(&end(b))));
    order
}

/// The logarithm to base 10. Between the kept points, a slack is taken to be a power of the time.
fn slack_at(path: &[PathPoint], index: usize, log_time: f64) -> f64 {
    let after = path.partition_point(|point| point.time.abs().log10() < log_time).clamp(1, path.len() - 1);
    let [from, to] = [&path[after - 1], &path[after]].map(|point| (point.time.abs().log10(), point.log10_slack(index)));
    from.1 + (to.1 - from.1) * ((log_time - from.0) / (to.0 - from.0)).clamp(0.0, 1.0)
}
