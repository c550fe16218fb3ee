//! How far an orbit is followed, and when its long run takes over.

use super::long_run::{Directions, LongRun};
use super::orbit::{Orbit, StepRule};
use super::position::Position;
use crate::limits::{ORBIT_STEPS, SMALLEST_SLACK};
use crate::paths::judge::{Judge, is_exhausted};
use crate::paths::step::{Progress, Sink, Status, Step};
use crate::polytope::Tableau;

/// How long, in steps times their size, an orbit at its limit point waits for its direction to settle.
const PATIENCE: f64 = 500.0;
/// How long it may stay in one chart without arriving. The whole range of `f64` takes far less, but slacks
/// that go beyond it can take any number.
const STALL: f64 = 50_000.0;

impl Orbit {
    /// Moves `position` to the end of the orbit. It shows each step to `observe`; of a long run only some, unless it `shows_all`.
    pub(crate) fn follow(
        &self,
        position: &mut dyn Position,
        judge: &mut Judge<'_>,
        shows_all: bool,
        observe: Sink<'_>,
    ) -> Status {
        let limit = judge.limit;
        judge.may_rebound = self.outruns_mu();
        let (mut previous, mut directions) = (position.state().clone(), Directions::default());
        let (mut waited, mut in_chart) = (0.0, 0.0);
        let headway = if self.shrink < 1.0 { self.step_size().min(1.0 - self.shrink) } else { self.step_size() };
        // Heavy inequalities shorten the short steps.
        let heaviest = if self.rule == StepRule::Short { position.frame().weight_range().1 } else { 1.0 };
        let headway = headway / heaviest.max(1.0).sqrt();
        loop {
            let (progress, taken) = (judge.progress, position.state().time as u64);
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
                    if let Some(face) = judge.face()
                        && LongRun::headroom(position.state(), (&face.vanishing, &limit.usual_slacks)) > 1.0 =>
                {
                    return LongRun::new(self, position, (&face.vanishing, &limit.usual_slacks))
                        .finish(last, shows_all, observe);
                }
                (Progress::Moving, _) if is_exhausted(position.state()) => return Status::OutOfRange,
                _ if is_exhausted(position.state()) => return Status::Converged,
                (_, None)
                    if judge.may_rebound
                        && position.state().mu.ln() + position.state().log_scale < SMALLEST_SLACK.ln() =>
                {
                    return Status::OutOfRange;
                }
                (_, None) if in_chart > STALL && !position.state().is_plain() => return Status::StepLimit,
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
                    Status::Unbounded if limit.goal.is_some() => Status::OutOfRange,
                    status => status,
                };
            }
            in_chart = if version == position.tableau().map(Tableau::version) { in_chart + headway } else { 0.0 };
            let mut step = Step::jump(position.tableau(), &previous, position.state());
            if let Some(status) = observe(&mut step) {
                return status;
            }
            judge.step(&step);
        }
    }
}
