//! An orbit that has arrived, for as long as one likes.
//!
//! There a step is homogeneous in the vanishing slacks. So they can all be multiplied by one factor whenever they
//! near the end of `f64`, and what remains is a map of their direction.

use super::orbit::Orbit;
use super::position::Position;
use crate::algebra::{distance, from_log, norm, unit};
use crate::fields::{Law, PointKind, State};
use crate::paths::step::{Sink, Status, Step};

/// So many iterates are shown at the end. They hold two cycles of the longest period that is told.
pub(crate) const LAST_ITERATES: usize = 64;
/// The step is homogeneous once the vanishing slacks' shares of their usual sizes are this far below the others'.
const HOMOGENEOUS: f64 = 1e-30;
/// They are raised when one has fallen to this.
const LOW: f64 = 1e-200;
/// Of a long run, about so many iterates are shown, and at least one in so many.
const SHOWN: u64 = 300;
const WIDEST_STRIDE: u64 = 1_001;
/// A shorter one is shown whole.
const SHORT: u64 = 1_000;
/// Without a cycle, so many are shown at the end.
const RETURNS: u64 = 600;
/// The exponent is taken in blocks of so many steps, of which the first only turns the tangent.
const BLOCK: usize = 96;
/// The search for a cycle may take so many steps, or a quarter of the run's own; and so many operations.
const STEPS_AHEAD: u64 = 20_000;
const OPERATIONS_AHEAD: f64 = 4e6;
/// The tangent's length in the slacks' logarithms, at which its curvature and its rounding weigh about the same.
/// Sparse steps have fewer digits.
const TANGENT: f64 = 1e-7;
const SPARSE_TANGENT: f64 = 1e-5;
/// Directions this close are the same. A cycle has begun when repeats are this share of one step's swing apart.
const CONVERGED: f64 = 1e-10;
const BEGUN: f64 = 4e-3;

/// The last directions of an orbit, the latest last.
#[derive(Default)]
pub(super) struct Directions(std::collections::VecDeque<Vec<f64>>);

impl Directions {
    pub fn push(&mut self, state: &State) {
        self.0.drain(..self.0.len().saturating_sub(LAST_ITERATES - 1));
        self.0.push_back(state.falls());
    }

    /// The greatest distance between directions that are a `period` apart.
    fn swing(&self, period: usize) -> Option<f64> {
        let first = self.0.len().checked_sub(2 * period)?;
        (first..first + period).map(|at| distance(&self.0[at], &self.0[at + period])).reduce(f64::max)
    }

    fn period_within(&self, bound: f64) -> Option<usize> {
        let last = self.0.len().checked_sub(1)?;
        let is_near = |&period: &usize| period <= last && distance(&self.0[last], &self.0[last - period]) <= bound;
        (1..=LAST_ITERATES / 2).filter(is_near).find(|&period| self.swing(period).is_some_and(|swing| swing <= bound))
    }

    pub fn have_begun_to_cycle(&self) -> bool {
        self.swing(1).and_then(|swing| self.period_within(BEGUN * swing)).is_some()
    }
}

pub(crate) struct LongRun<'a> {
    orbit: &'a Orbit,
    position: &'a mut dyn Position,
    vanishing: &'a [usize],
    usual: &'a [f64],
    /// The logarithm of the factor that the vanishing slacks, and mu, are to be multiplied by.
    offset: f64,
}

impl<'a> LongRun<'a> {
    pub fn new(orbit: &'a Orbit, position: &'a mut dyn Position, (vanishing, usual): (&'a [usize], &'a [f64])) -> Self {
        let state = position.parts().0;
        let mut offset = 0.0;
        // The end of an earlier long run.
        if orbit.field.barrier.is_log()
            && let PointKind::Logarithmic(logs) = std::mem::take(&mut state.kind)
        {
            offset = std::mem::take(&mut state.log_scale);
            vanishing.iter().for_each(|&index| state.slacks[index] = (logs[index] - offset).exp());
        }
        Self { orbit, position, vanishing, usual, offset }
    }

    /// The factor by which the vanishing slacks can be raised while the step stays homogeneous.
    pub(super) fn headroom(state: &State, (vanishing, usual): (&[usize], &[f64])) -> f64 {
        let (mut greatest, mut least) = (0.0_f64, 1.0_f64);
        for (index, slack, _) in state.moving() {
            match vanishing.binary_search(&index) {
                Ok(_) => greatest = greatest.max(slack / usual[index]),
                Err(_) => least = least.min(slack / usual[index]),
            }
        }
        HOMOGENEOUS * least / greatest
    }

    fn raise(&mut self) -> Option<()> {
        let (state, law, _) = self.position.parts();
        if state.is_plain() && self.vanishing.iter().any(|&index| state.slacks[index] < LOW) {
            // A power of two changes no digit.
            let factor = Self::headroom(state, (self.vanishing, self.usual)).log2().floor().clamp(0.0, 500.0).exp2();
            self.vanishing.iter().for_each(|&index| state.slacks[index] *= factor);
            if let Law::Barrier { mu, .. } = law {
                *mu *= factor;
            }
            self.offset -= factor.ln();
            self.position.settle(0.0).then_some(())?;
        }
        Some(())
    }

    fn advance(&mut self) -> Option<()> {
        self.raise().and_then(|()| self.orbit.advance(self.position).ok())
    }

    /// The present point as it truly is.
    fn state(&self) -> State {
        let mut state = self.position.state().clone();
        if self.offset != 0.0 {
            let logs = state.kind.logs_mut(&state.slacks);
            for &index in self.vanishing {
                logs[index] += self.offset;
                state.slacks[index] = from_log(logs[index]);
            }
            state.log_scale = self.offset;
        }
        state
    }

    /// Goes on to the iteration `last`. Unless it `shows_all`, it shows a sample of the iterates and the last few.
    pub(super) fn finish(mut self, last: u64, shows_all: bool, observe: Sink<'_>) -> Status {
        let first = self.position.state().time as u64;
        let stride =
            if shows_all || last - first <= SHORT { 1 } else { (((last - first) / SHOWN) | 1).min(WIDEST_STRIDE) };
        let mut shown = self.state();
        let status = (first + 1..=last).find_map(|taken| {
            let Some(()) = self.advance() else { return Some(Status::Stalled) };
            // They come in pairs, for the return map.
            (taken % stride < 2 || last - taken <= LAST_ITERATES as u64).then_some(())?;
            let from = std::mem::replace(&mut shown, self.state());
            observe(&mut Step::jump(self.position.tableau(), &from, &shown))
        });
        self.position.restore(shown);
        status.unwrap_or(Status::ReachedIterations)
    }

    /// The greatest Lyapunov exponent of the direction from here on. It goes on until that has a stable cycle, if it
    /// can afford to, and shows an iterate now and then, and the last ones.
    pub fn look_ahead(mut self, observe: Sink<'_>) -> Option<f64> {
        let frame = self.position.frame();
        let operations = frame.inequalities.len() as f64 * (frame.dimension() as f64).powi(2);
        let steps = STEPS_AHEAD.min((OPERATIONS_AHEAD / operations) as u64).max(self.position.state().time as u64 / 4);
        let blocks = Some(steps as usize / BLOCK).filter(|&blocks| blocks >= 2)?;
        // No symmetry of the set is to keep it from the direction that grows fastest.
        let mut tangent =
            unit((0..self.vanishing.len()).map(|at| ((at + 1) as f64).sqrt().fract() + 0.1 * at as f64).collect());
        let mut shown = self.state();
        let mut last_shown = RETURNS.min(steps / 4);
        let (mut twin, mut growths, mut sum, mut exponent) = (self.position.state().clone(), [0.0; BLOCK], 0.0, 0.0);
        for block in 0..blocks {
            let mut directions = Directions::default();
            // Telling a cycle costs more than a step, so it is tried less and less often.
            let is_tried = block > 0 && (block < 8 || block % 8 == 0);
            for growth in &mut growths {
                *growth = self.carry(&mut twin, &mut tangent)?;
                if is_tried {
                    directions.push(self.position.state());
                }
            }
            let state = self.state();
            observe(&mut Step::jump(self.position.tableau(), &std::mem::replace(&mut shown, state.clone()), &state));
            sum += if block > blocks / 8 { growths.iter().sum() } else { 0.0 };
            exponent = sum / ((blocks - blocks / 8 - 1) * BLOCK) as f64;
            let whole_cycles = directions.period_within(CONVERGED).map(|period| &growths[BLOCK % period..]);
            if let Some(mean) =
                whole_cycles.map(|cycles| cycles.iter().sum::<f64>() / cycles.len() as f64).filter(|&mean| mean < 0.0)
            {
                (exponent, last_shown) = (mean, 0);
                break;
            }
        }
        let last = self.position.state().time as u64 + last_shown.max(LAST_ITERATES as u64);
        self.finish(last, true, observe);
        Some(exponent)
    }

    /// Takes a step, and the same from a `twin` that is a short way along the unit `tangent`. Returns the logarithm of
    /// the tangent's growth, with what scales all slacks alike left out.
    fn carry(&mut self, twin: &mut State, tangent: &mut [f64]) -> Option<f64> {
        self.raise()?;
        // Without a chart, dependent slacks drift apart by more than the tangent's length until they are evaluated.
        let has_chart = self.position.tableau().is_some();
        (has_chart || self.position.evaluate()).then_some(())?;
        let length = if has_chart { TANGENT } else { SPARSE_TANGENT };
        let (state, vanishing) = (self.position.parts().0, self.vanishing);
        twin.copy_from(state);
        self.vanishing
            .iter()
            .zip(&*tangent)
            .for_each(|(&index, part)| twin.shift(index, state.held(index), length * part));
        std::mem::swap(state, twin);
        let has_field = self.position.evaluate();
        // Only the tight slacks have moved as asked, so the tangent is measured anew.
        let apart = |twin: &State, state: &State, tangent: &mut [f64]| {
            for (part, &index) in tangent.iter_mut().zip(vanishing) {
                *part = if state.is_plain() {
                    twin.slacks[index] / state.slacks[index] - 1.0
                } else {
                    twin.log(index) - state.log(index)
                };
            }
            let mean = tangent.iter().sum::<f64>() / tangent.len() as f64;
            tangent.iter_mut().for_each(|part| *part -= mean);
            norm(tangent)
        };
        let before = apart(self.position.state(), twin, tangent);
        let has_stepped = has_field && self.orbit.stretch(self.position).is_ok();
        std::mem::swap(self.position.parts().0, twin);
        has_stepped.then_some(())?;
        self.orbit.advance(self.position).ok()?;
        let after = apart(twin, self.position.state(), tangent);
        // Where the step forgets the direction altogether, any tangent will do.
        tangent
            .iter_mut()
            .enumerate()
            .for_each(|(at, part)| *part = if after > 0.0 { *part / after } else { (at as f64).cos() });
        Some((after.max(f64::EPSILON) / before).ln()).filter(|growth| growth.is_finite())
    }
}
