//! The faint lines that give the lens its scale: copies of the boundary, at shares of the center's slacks.

use crate::figure::stage::Stage;
use crate::figure::track::Track;
use crate::problem::Problem;
use crate::scene::{FAINT, Role, Scene, Stroke, notation};
use crate::text::listed;

/// Logarithms to base 10, for the usual lens and for a deep one.
const LEVELS: [[f64; 4]; 2] = [[-2.0, -4.0, -8.0, -16.0], [-2.0, -10.0, -1e3, -1e6]];
const LINE: Stroke = Stroke { color: FAINT, width: 0.8, opacity: 0.75, dashes: &[] };

/// More than one copy of a solid would hide its paths, so it gets the one nearest to their starts.
pub(super) fn levels(problem: &Problem, tracks: &[Track<'_>], is_deep: bool) -> Vec<f64> {
    let levels = LEVELS[usize::from(is_deep)];
    let Some(geometry) = problem.geometry().ok().filter(|_| problem.dimension() > Some(2)) else {
        return levels.to_vec();
    };
    let starts = tracks.iter().flat_map(|track| &track.members).filter_map(|run| run.path.first());
    let shares = starts.flat_map(|start| {
        geometry.interior_slacks.iter().enumerate().map(|(index, usual)| start.log10_slack(index) - usual.log10())
    });
    let deepest = shares.filter(|share| share.is_finite()).fold(0.0, f64::min);
    vec![levels.into_iter().rfind(|&level| level > deepest + 3.0_f64.log10()).unwrap_or(levels[0])]
}

pub(super) fn note(problem: &Problem, levels: &[f64]) -> String {
    let levels = notation(&listed(levels.iter().map(|level| format!("1e{level}")), levels.len()));
    let whose = if problem.survey.center.is_some() { "the center's" } else { "an inner point's" };
    format!("Lens on: faint lines are at {levels} of {whose} slacks. The axes hold only at the corners.")
}

pub(super) fn draw(scene: &mut Scene, stage: &Stage<'_>, levels: &[f64]) {
    let Some(lens) = &stage.view.lens else { return };
    for line in levels
        .iter()
        .flat_map(|&level| lens.copies_of_edges(level * std::f64::consts::LN_10, 4.0 * stage.outline.diameter()))
    {
        scene.clipped_line(
            Role::Backdrop,
            &stage.place_path(lens.show_logs(line).iter().map(Vec::as_slice)),
            LINE,
            stage.window,
        );
    }
}
