//! Which inequalities a primal-dual pair takes to be active, iteration by iteration.

use super::shading::{MOST_BANDS, draw_bands};
use crate::figure::kinds::plots::residuals::{IDENTIFIED, identified_at};
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::observers::{ActiveSet, PathPoint};
use crate::scene::{Axis, Legend, Point, Role, Scale, Scene, Symbol, blend, page, theme};
use crate::text::grouped;

/// The axis goes on to this multiple of the iteration from which nothing changes.
const SHOWN: f64 = 1.5;

fn is_active(point: &PathPoint, index: usize) -> bool {
    point.dual_estimate.as_ref().is_some_and(|duals| ActiveSet::holds(point.slacks[index], duals.inequalities[index]))
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let (polytope, mut legend) = (&subject.problem.polytope, Legend::default());
    let subtitle =
        format!("{}: an inequality is active while its multiplier exceeds 0 and its slack.", subject.setting());
    let first = subject.tracks.iter().find_map(|track| {
        let run = *track.members.last()?;
        Some((track, run, identified_at(run)?))
    });
    let Some((track, run, identified)) = first else {
        let (mut scene, body) = page(&request.sheet, &subtitle, legend);
        scene.remark(body, "No run has multipliers of its own.");
        return scene;
    };
    let (begin, path) = (run.path[0].time, &run.path);
    let end = (begin + SHOWN * (identified - begin)).max(begin + 10.0).min(run.time);

    // Those that stay come first, and then those that are dropped last.
    let last_change = |index: usize| {
        path.iter().rposition(|point| is_active(point, index) != is_active(&path[path.len() - 1], index))
    };
    let mut order: Vec<usize> = (0..polytope.inequalities.len()).collect();
    let is_crowded = order.len() > MOST_BANDS / 10;
    order.retain(|&index| !is_crowded || last_change(index).is_some() || is_active(&path[0], index));
    order.sort_by_cached_key(|&index| match is_active(&path[path.len() - 1], index) {
        true => (0, last_change(index).map_or(0, |at| at + 1)),
        false => (1, last_change(index).map_or(usize::MAX, |at| path.len() - at)),
    });

    let shades = [theme::GRID, blend(theme::PAPER, track.color(), 0.45), track.color()];
    legend.add(Symbol::Square(shades[2]), "active, and so at the end");
    legend.add(Symbol::Square(shades[1]), "active for a while");
    legend.add(Symbol::Square(shades[0]), "not active");
    legend.add(Symbol::Line(IDENTIFIED), format!("identified at iteration {}", grouped(identified as u64)));
    legend.note_part(1, subject.tracks.len(), &format!("runs, “{}”,", track.name));
    track.note_member(&mut legend, "the last");
    legend.note_part(
        order.len().min(MOST_BANDS),
        polytope.inequalities.len(),
        "inequalities, from among those that are ever active,",
    );
    if end < run.time {
        legend.note(format!("Nothing more changes up to the last iteration, {}.", grouped(run.time as u64)));
    }
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    if order.is_empty() || end <= begin {
        scene.remark(body, "The run is too short to show.");
        return scene;
    }
    let axis = Axis::spanning("iteration", Scale::Count, [begin, end]).styled(&request.sheet.axes[0]);
    let level = |position: usize, iteration: f64| {
        let (index, last) = (order[position], &path[path.len() - 1]);
        let latest = &path[path.partition_point(|point| point.time <= iteration).saturating_sub(1)];
        let is_now = is_active(if iteration >= identified { last } else { latest }, index);
        usize::from(is_now) + usize::from(is_now && is_active(last, index))
    };
    let area = draw_bands(&mut scene, body, (polytope, &order), (&axis, &shades), level);
    let across = area.left + area.width() * (identified - axis.low) / (axis.high - axis.low);
    scene.line(Role::Path, vec![Point::new(across, area.top - 4.0), Point::new(across, area.bottom)], IDENTIFIED);
    scene
}
