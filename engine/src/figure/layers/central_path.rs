//! The central path, with its mu marked.

use crate::fields::{Barrier, Field};
use crate::figure::stage::Stage;
use crate::paths::Flow;
use crate::problem::{Problem, Start};
use crate::scene::{INK, PAPER, Point, Role, SMALL_SIZE, Scene, Stroke, Text, notation};
use crate::text::compact;

pub(crate) const CENTRAL: Stroke = Stroke { color: INK, width: 1.6, opacity: 1.0, dashes: &[] };
/// Marks keep this far from each other and from the path's ends. Those between powers of ten keep farther.
pub(crate) const APART: f64 = 22.0;
/// The powers of ten that are tried, each way from the usual mu.
const DECADES: i32 = 12;

fn line(stage: &Stage<'_>, problem: &Problem, barrier: &Barrier) -> Vec<Point> {
    Flow::new(Field::CentralPath)
        .barrier(barrier.clone())
        .curvature(false)
        .without_multipliers()
        .run(problem)
        .map(|run| stage.show_run(&run))
        .unwrap_or_default()
}

pub(super) fn draw_line(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem, barrier: &Barrier) {
    scene.clipped_line(Role::Stream, &line(stage, problem, barrier), CENTRAL, stage.window);
}

pub(super) fn draw_marks(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem, barrier: &Barrier) {
    let (line, usual) = (line(stage, problem, barrier), problem.usual_mu().unwrap_or(1.0).log10().round() as i32);
    let mut marks: Vec<(Point, String)> =
        line.first().filter(|_| problem.survey.center.is_some()).map(|&at| (at, "∞".to_owned())).into_iter().collect();
    let powers = (usual - DECADES..=usual + DECADES).rev().map(|power| 10.0_f64.powi(power));
    for (mu, apart) in powers.clone().map(|mu| (mu, APART)).chain(powers.map(|mu| (3.0 * mu, 1.8 * APART))) {
        let Ok((tableau, point)) = barrier.locate(problem, &Start::Central(mu), 1.0) else { continue };
        let at = stage.show_slacks(&tableau, &[point.slacks])[0];
        if marks.iter().map(|mark| &mark.0).chain(line.last()).all(|other| (other - at).norm() >= apart) {
            marks.push((at, compact(crate::text::nearest(mu, 1))));
        }
    }
    marks.retain(|mark| stage.window.contains(mark.0));
    mark_mu(scene, stage, &marks);
}

/// Dots, each with the text of its mu.
pub(crate) fn mark_mu(scene: &mut Scene, stage: &Stage<'_>, marks: &[(Point, String)]) {
    for (at, _) in marks {
        scene.disc(Role::Mark, *at, 4.6, PAPER);
        scene.disc(Role::Mark, *at, 3.6, INK);
    }
    for (at, mu) in marks {
        scene.label(Text::new(notation(&format!("mu = {mu}")), *at).styled(SMALL_SIZE, INK), stage.window);
    }
}
