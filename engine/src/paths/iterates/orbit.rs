//! The discrete algorithms: an orbit's settings, and iterating it to its end.
//!
//! With `w = -(ds/dt)/s` over all inequalities, every step multiplies each slack by `1 - length w`.
//! Megiddo and Shub, "Boundary behavior of interior point algorithms in linear programming",
//! sections 8 and 9.

use super::position::Position;
use crate::algebra::{from_log, norm_of};
use crate::error::{Result, require};
use crate::fields::hessian::UNSCALED;
use crate::fields::{Barrier, Field, Law, PointKind, State, VectorField};
use crate::keyword::keywords;
use crate::limits::ORBIT_STEPS;
use crate::paths::launch::Forecast;
use crate::paths::step::Status;
use crate::polytope::Frame;
use crate::problem::Start;
use crate::text::{exact, grouped, rounded};

const SMALLEST_STEP: f64 = 1e-6;

keywords! {
    /// How far an orbit steps.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum StepRule as "rule" {
        /// The field's own rule: a fraction of the Dikin ellipsoid's radius for linear rescaling,
        /// Karmarkar's step for projective rescaling, and the damped Newton step for a barrier.
        #[default]
        Short = "short",
        /// A fraction of the way to the boundary.
        Long = "long",
    }
}

/// The iterates of a discrete algorithm from one start.
///
/// By default it starts at the center, takes short steps, and runs to its limit point.
#[derive(Clone, Debug)]
#[must_use]
pub struct Orbit {
    #[doc(hidden)]
    pub field: VectorField,
    #[doc(hidden)]
    pub start: Start,
    #[doc(hidden)]
    pub step: Option<f64>,
    #[doc(hidden)]
    pub rule: StepRule,
    #[doc(hidden)]
    pub shrink: f64,
    #[doc(hidden)]
    pub iterations: Option<u64>,
    #[doc(hidden)]
    pub visit_radius: Option<f64>,
    #[doc(hidden)]
    pub forecast: Forecast,
}

impl Orbit {
    /// An orbit that steps along `field`.
    pub fn new(field: Field) -> Self {
        Self {
            field: field.into(),
            start: Start::Center,
            step: None,
            rule: StepRule::Short,
            shrink: 1.0,
            iterations: None,
            visit_radius: None,
            forecast: Forecast::default(),
        }
    }

    /// Takes `barrier` in place of the logarithm. It does not go with projective rescaling.
    pub fn barrier(self, barrier: Barrier) -> Self {
        Self { field: VectorField { barrier, ..self.field }, ..self }
    }

    /// Starts at `start`.
    pub fn start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Sets the step's size: rho, Karmarkar's gamma, or the share of a damped Newton step or of
    /// the way to the boundary. The defaults are 1/2, 1/4, 1 and 1/2.
    pub fn step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Uses `rule`.
    pub fn rule(self, rule: StepRule) -> Self {
        Self { rule, ..self }
    }

    /// Multiplies a barrier's mu by `factor` after each step; the default is 1.
    pub fn shrink(self, factor: f64) -> Self {
        Self { shrink: factor, ..self }
    }

    /// Takes this many steps, also past the range of `f64`.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// Counts a vertex as visited when an iterate is within this distance, as for a [`crate::Flow`].
    pub fn visit_radius(self, radius: f64) -> Self {
        Self { visit_radius: Some(radius), ..self }
    }

    fn is_newton(&self) -> bool {
        self.rule == StepRule::Short && self.field.kind.mu() > Some(0.0)
    }

    /// Whether long steps take the slacks below the central path sooner than mu falls. From there they all rise, and the
    /// next step goes far back into the set.
    pub(crate) fn outruns_mu(&self) -> bool {
        let keeps_up = |power: f64| self.shrink <= (1.0 - self.step_size()).powf(power);
        self.rule == StepRule::Long
            && self.field.kind.mu() > Some(0.0)
            && !self.field.barrier.power().is_none_or(keeps_up)
    }

    #[doc(hidden)]
    pub fn step_size(&self) -> f64 {
        let is_karmarkar = self.rule == StepRule::Short && matches!(self.field.kind, Field::ProjectiveRescaling { .. });
        self.step.unwrap_or(if self.is_newton() {
            1.0
        } else if is_karmarkar {
            0.25
        } else {
            0.5
        })
    }

    pub(super) fn check(&self, frame: &Frame) -> Result<()> {
        require!(
            self.field.kind != Field::CentralPath,
            "field",
            "the central path is a flow; its discrete followers are the primal-dual methods"
        );
        let may_be_whole =
            self.rule == StepRule::Short && !matches!(self.field.kind, Field::ProjectiveRescaling { .. });
        let (step, top) = (self.step_size(), if may_be_whole { "at most" } else { "below" });
        require!(
            step >= SMALLEST_STEP && (step < 1.0 || (step == 1.0 && may_be_whole)),
            "step",
            "the step must be at least 1e-6 and {top} 1, but it is {}",
            exact(step)
        );
        let (least, _) = frame.weight_range();
        require!(
            self.rule == StepRule::Long || least >= 1.0 || step < least.sqrt(),
            "step",
            "with a weight of {}, a short step could leave the polytope unless it is below {}, that weight's root",
            exact(least),
            rounded(least.sqrt(), 3)
        );
        require!(
            self.shrink > 0.0 && self.shrink <= 1.0,
            "shrink",
            "shrink must be above 0 and at most 1, but it is {}",
            exact(self.shrink)
        );
        require!(
            self.shrink == 1.0 || self.field.kind.mu().is_some(),
            "shrink",
            "only the barrier field has a mu to shrink"
        );
        require!(
            self.iterations.is_none_or(|count| count <= ORBIT_STEPS),
            "iterations",
            "too many iterations: the limit is {}",
            grouped(ORBIT_STEPS)
        );
        Ok(())
    }

    pub(super) fn advance(&self, position: &mut dyn Position) -> std::result::Result<(), Status> {
        let length = self.stretch(position)?;
        position.shrink_mu(self.shrink);
        position.settle(length).then_some(()).ok_or(Status::Stalled)
    }

    /// Steps the slacks, which must be the last that were evaluated. Returns the step as a multiple of the velocity.
    pub(super) fn stretch(&self, position: &mut dyn Position) -> std::result::Result<f64, Status> {
        let state = position.state();
        if self.rule == StepRule::Long && state.pace > 0.0 && steepest_fall(state) < UNSCALED.start {
            position.magnify_rates();
        }
        let (state, law, frame) = position.parts();
        let reach = self.reach(state, law, frame)?;
        let remnant = self.remnant(state, law, frame, reach);
        let State { slacks, kind, rates, time, .. } = state;
        // The loose slacks are stepped too, so that the next chart is chosen free of cancellation.
        for (index, (slack, rate)) in slacks.iter_mut().zip(&*rates).enumerate().filter(|(_, (slack, _))| **slack > 0.0)
        {
            let remnant = remnant.filter(|remnant| remnant.0 == index).map(|remnant| remnant.1);
            let factor = remnant.unwrap_or(1.0 + self.step_size() * (rate / reach));
            if let PointKind::Logarithmic(logs) = kind {
                logs[index] += factor.ln();
                *slack = from_log(logs[index]);
            } else {
                *slack *= factor;
            }
            if remnant != Some(0.0) && (!slack.is_normal() || *slack < 0.0) {
                return Err(Status::OutOfRange);
            }
        }
        *time += 1.0;
        Ok(self.step_size() / reach)
    }

    /// Dikin's whole step can take nearly all of one slack. This gives that inequality and the share
    /// that is left, without cancellation. The share is zero only if no other slack moves.
    fn remnant(&self, state: &State, law: &Law, frame: &Frame, reach: f64) -> Option<(usize, f64)> {
        (self.rule == StepRule::Short && self.step_size() == 1.0 && !matches!(law, Law::Projective(_))).then_some(())?;
        let (steepest, _, rate) = state.moving().find(|&(_, _, rate)| -rate > 0.999 * reach)?;
        let count = |index: usize| frame.weight(index) - f64::from(index == steepest);
        let rest = norm_of(frame.open().map(|index| count(index).sqrt() * state.rates[index]));
        let share = state.mu / reach + (rest / reach) * (rest / (reach - state.mu - rate));
        Some((steepest, if rest > 0.0 { share.max(f64::MIN_POSITIVE) } else { share }))
    }

    /// What the velocity is divided by to give a step of size 1.
    fn reach(&self, state: &State, law: &Law, frame: &Frame) -> std::result::Result<f64, Status> {
        // An equation in disguise counts no more than one that is written as such.
        let rates =
            |shift: f64| frame.open().map(move |index| frame.weight(index).sqrt() * (state.rates[index] - shift));
        let reach = match (self.rule, law) {
            _ if state.pace == 0.0 => 1.0,
            (StepRule::Long, _) => match steepest_fall(state) {
                0.0 => return Err(Status::Unbounded),
                steepest => steepest,
            },
            (StepRule::Short, Law::Projective(gap)) => {
                // In Karmarkar's transformed space the direction is `w + mu - f/m`.
                let shift = state.mu - gap.at(&state.slacks) / frame.total_weight();
                norm_of(rates(shift)) - self.step_size() * shift
            }
            (StepRule::Short, _) => state.mu + norm_of(rates(0.0)),
        };
        if reach > 0.0 { Ok(reach) } else { Err(Status::Unbounded) }
    }

    /// The log of the factor by which each step should shrink the objective gap, on the way into
    /// an optimum whose vanishing slacks have the weight k together, out of m for all.
    pub(crate) fn predicted_rate(&self, k: f64, m: f64) -> Option<f64> {
        let (step, power) = (self.step_size(), self.field.barrier.power()?);
        let reach = match (self.rule, self.field.kind) {
            (StepRule::Long, _) => return Some((1.0 - step).ln()),
            (_, Field::ProjectiveRescaling { .. }) => (k - k * k / m).sqrt() + step * k / m,
            _ => k.sqrt(),
        };
        // Newton's steps keep up with a shrinking mu unless it outruns them.
        let following_mu = if self.is_newton() { self.shrink.ln() / power } else { f64::NEG_INFINITY };
        Some((1.0 - step / reach).ln().max(following_mu))
    }
}

fn steepest_fall(state: &State) -> f64 {
    state.moving().map(|(_, _, rate)| -rate).fold(0.0, f64::max)
}
