//! How far an orbit is followed, and when its long run takes over.

use std::cell::LazyCell;

use super::long_run::{Directions, LongRun};
use super::orbit::{Orbit, StepRule};
use super::position::Position;
use crate::limits::ORBIT_STEPS;
use crate::paths::limit::{Limit, Progress};
use crate::paths::step::{Sink, Status, Step};
use crate::polytope::Tableau;
use crate::problem::Problem;

/// How long, in steps times their size, an orbit at its limit point waits for its direction to settle.
const PATIENCE: f64 = 500.0;
/// How long it may stay in one chart without arriving. The whole range of `f64` takes far less, but slacks
/// that go beyond it can take any number.
const STALL: f64 = 50_000.0;

impl Orbit {
    /// Moves `position` to the end of the orbit. It shows each step to `observe`; of a long run only some, unless it `shows_all`.
    pub(crate) fn follow(
        &self,
        problem: &Problem,
        position: &mut dyn Position,
        (limit, usual): (&Limit, &[f64]),
        shows_all: bool,
        observe: Sink<'_>,
    ) -> Status {
        let point = limit.optimal_point(problem, &position.state().slacks);
        let face = LazyCell::new(|| problem.dual_face(point.as_ref()?));
        let (mut previous, mut directions) = (position.state().clone(), Directions::default());
        let (mut waited, mut in_chart) = (0.0, 0.0);
        let headway = if self.shrink < 1.0 { self.step_size().min(1.0 - self.shrink) } else { self.step_size() };
        // Heavy inequalities shorten the short steps.
        let heaviest = if self.rule == StepRule::Short { position.frame().weight_range().1 } else { 1.0 };
        let headway = headway / heaviest.max(1.0).sqrt();
        loop {
            let (progress, taken) = (limit.progress(position.state()), position.state().time as u64);
            waited = if progress == Progress::Moving { 0.0 } else { waited + headway };
            if progress == Progress::Arrived && self.iterations.is_none() {
                directions.push(position.state());
            }
            match (progress, self.iterations) {
                (Progress::Escaped, _) => return Status::Unbounded,
                (_, Some(wanted)) if taken == wanted => return Status::ReachedIterations,
                (_, Some(wanted))
                    if position.state().pace == 0.0 && progress == Progress::AtRest && self.shrink == 1.0 =>
                {
                    position.parts().0.time = wanted as f64;
                    return Status::ReachedIterations;
                }
                (Progress::AtRest | Progress::Settled, None) => return Status::Converged,
                (Progress::Arrived, None) if waited > PATIENCE || directions.have_begun_to_cycle() => {
                    return Status::Converged;
                }
                (Progress::Arrived | Progress::Settled, Some(last))
                    if let Some(face) = &*face
                        && LongRun::headroom(position.state(), (&face.vanishing, usual)) > 1.0 =>
                {
                    return LongRun::new(self, position, (&face.vanishing, usual)).finish(last, shows_all, observe);
                }
                (Progress::Moving, _) if Limit::is_exhausted(position.state()) => return Status::OutOfRange,
                _ if Limit::is_exhausted(position.state()) => return Status::Converged,
                (_, None) if in_chart > STALL && !position.state().logs.is_empty() => return Status::StepLimit,
                (_, None) if in_chart > STALL => return Status::Stalled,
                _ if taken == ORBIT_STEPS => return Status::StepLimit,
                _ => {}
            }
            previous.copy_from(position.state());
            let version = position.tableau().map(Tableau::version);
            if let Err(status) = self.advance(position) {
                position.restore(previous);
                return match status {
                    _ if progress != Progress::Moving => Status::Converged,
                    // Some slack must fall, but its rate has underflowed.
                    Status::Unbounded if limit.optimum.is_some() => Status::OutOfRange,
                    status => status,
                };
            }
            in_chart = if version == position.tableau().map(Tableau::version) { in_chart + headway } else { 0.0 };
            if let Some(status) = observe(&mut Step::jump(position.tableau(), &previous, position.state())) {
                return status;
            }
        }
    }
}
