//! The primal-dual methods of today's solvers.

use super::pair::{Shares, Stride};
use super::position::Position;
use crate::algebra::{ALIKE, ATTAINABLE, dot, norm};
use crate::error::{Result, require};
use crate::fields::State;
use crate::keyword::keywords;
use crate::limits::{ORBIT_STEPS, SMALLEST_SLACK};
use crate::paths::judge::Judge;
use crate::paths::step::{Multipliers, Progress, Sink, Status, Step};
use crate::polytope::Frame;
use crate::problem::Start;
use crate::text::{exact, grouped, rounded};

/// In a wider neighborhood, one centering step need not return to it.
const NEIGHBORHOODS: std::ops::RangeInclusive<f64> = 1e-10..=0.7;
const STEPS: std::ops::RangeInclusive<f64> = 0.01..=0.999_999;
/// Mehrotra's method has no guarantee. It has failed if mu does not halve in so many iterations.
const PATIENCE: u32 = 1_000;
/// A failed step is blamed on the range of `f64` if the least number can fall by no more than this factor.
const NO_ROOM: f64 = 1e-6;

keywords! {
    /// A primal-dual method.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum PrimalDualMethod as "method" {
        /// Mizuno, Todd and Ye's, which returns to the central path after each step.
        #[default]
        PredictorCorrector = "predictor-corrector" | "mizuno-todd-ye" | "mty",
        /// The one that most solvers use.
        Mehrotra = "mehrotra",
        /// The primal-dual hybrid gradient method, a first-order one whose iterates spiral in from outside the set.
        Pdhg = "pdhg",
    }
}

/// The iterates of a primal-dual method.
///
/// By default it starts on the central path, or for PDHG at the origin, and runs to its limit point.
#[derive(Clone, Debug)]
#[must_use]
pub struct PrimalDual {
    #[doc(hidden)]
    pub method: PrimalDualMethod,
    #[doc(hidden)]
    pub start: Option<Start>,
    #[doc(hidden)]
    pub final_mu: Option<f64>,
    #[doc(hidden)]
    pub neighborhood: Option<f64>,
    #[doc(hidden)]
    pub step: Option<f64>,
    #[doc(hidden)]
    pub iterations: Option<u64>,
    #[doc(hidden)]
    pub visit_radius: Option<f64>,
    #[doc(hidden)]
    pub inequality_duals: Option<Vec<f64>>,
    #[doc(hidden)]
    pub equation_duals: Option<Vec<f64>>,
}

impl PrimalDual {
    /// A run of `method`.
    pub fn new(method: PrimalDualMethod) -> Self {
        Self {
            method,
            start: None,
            final_mu: None,
            neighborhood: None,
            step: None,
            iterations: None,
            visit_radius: None,
            inequality_duals: None,
            equation_duals: None,
        }
    }

    /// Starts at `start`. [`Start::Central`] gives the multipliers too; Mehrotra's method takes any point inside, or [`Start::Outside`].
    /// PDHG takes any coordinates.
    pub fn start(self, start: Start) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Starts with these multipliers, a positive one for each inequality. For Mehrotra's method they need not be feasible.
    /// The predictor-corrector method needs a feasible pair within its neighborhood. PDHG takes zeros too.
    pub fn inequality_duals(self, duals: &[f64]) -> Self {
        Self { inequality_duals: Some(duals.to_vec()), ..self }
    }

    /// Adds those of the equations, with the signs of [`crate::Problem::shadow_prices`].
    pub fn equation_duals(self, duals: &[f64]) -> Self {
        Self { equation_duals: Some(duals.to_vec()), ..self }
    }

    /// Has converged once mu is at most this.
    pub fn final_mu(self, mu: f64) -> Self {
        Self { final_mu: Some(mu), ..self }
    }

    /// Lets a predictor leave the central path by this much, in the 2-norm; the default is 1/2.
    pub fn neighborhood(self, neighborhood: f64) -> Self {
        Self { neighborhood: Some(neighborhood), ..self }
    }

    /// Makes Mehrotra's method go this share of the way to the boundary; the default is 0.99. For PDHG it is the step size,
    /// which must be below the reciprocal of the constraints' norm; the default is nine tenths of that.
    pub fn step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Mehrotra's share of the way to the boundary.
    #[doc(hidden)]
    pub fn share(&self) -> f64 {
        self.step.unwrap_or(0.99)
    }

    /// Stops after this many steps.
    pub fn iterations(self, iterations: u64) -> Self {
        Self { iterations: Some(iterations), ..self }
    }

    /// As for [`crate::Flow::visit_radius`].
    pub fn visit_radius(self, radius: f64) -> Self {
        Self { visit_radius: Some(radius), ..self }
    }

    /// The neighborhood, whose default is narrowed for `weights` below 1.
    #[doc(hidden)]
    pub fn width(&self, weights: Option<&[f64]>) -> f64 {
        self.neighborhood
            .unwrap_or_else(|| 0.5 * weights.unwrap_or_default().iter().copied().fold(1.0, f64::min).sqrt())
    }

    pub(crate) fn check(&self, frame: &Frame) -> Result<()> {
        let (neighborhood, step) = (self.width(frame.weights.as_deref()), self.share());
        let widest = NEIGHBORHOODS.end() * frame.weight_range().0.min(1.0).sqrt();
        require!(
            self.method != PrimalDualMethod::PredictorCorrector
                || (NEIGHBORHOODS.contains(&neighborhood) && neighborhood <= widest),
            "neighborhood",
            "the neighborhood must lie between 1e-10 and {}{}, but it is {}",
            rounded(widest, 3),
            if widest < *NEIGHBORHOODS.end() { ", with a weight below 1" } else { "" },
            exact(neighborhood)
        );
        require!(
            self.method == PrimalDualMethod::Pdhg || STEPS.contains(&step),
            "step",
            "the step must lie between 0.01 and 0.999999, but it is {}",
            exact(step)
        );
        require!(
            self.method != PrimalDualMethod::Pdhg || self.final_mu.is_none(),
            "final_mu",
            "PDHG has no mu to stop at; set `iterations`"
        );
        require!(self.final_mu.is_none_or(|mu| mu >= SMALLEST_SLACK), "final_mu", "final_mu must be at least 1e-300");
        require!(
            self.iterations.is_none_or(|count| count <= ORBIT_STEPS),
            "iterations",
            "too many iterations: the limit is {}",
            grouped(ORBIT_STEPS)
        );
        Ok(())
    }

    /// Moves `position` to the last iterate, showing each to `observe`.
    pub(crate) fn follow(
        &self,
        position: &mut dyn Position,
        multipliers: &mut Multipliers,
        judge: &mut Judge<'_>,
        observe: Sink<'_>,
    ) -> Status {
        let (mut best, mut waited) = (position.state().mu, 0);
        let mut show = |position: &dyn Position, multipliers: &Multipliers, previous: &State| {
            let (from, to) = (position.shown(previous), position.shown(position.state()));
            observe(&mut Step { multipliers: Some(multipliers), ..Step::jump(position.tableau(), &from, &to) })
        };
        if judge.limit.gap().is_some_and(|gap| gap.weights.is_empty()) && self.iterations != Some(0) {
            // With a constant objective, one whole step takes every multiplier to zero and moves nothing.
            let previous = position.state().clone();
            let state = position.parts().0;
            (state.mu, state.time) = (0.0, 1.0);
            *multipliers = Multipliers::feasible(vec![0.0; previous.slacks.len()]);
            return show(position, multipliers, &previous).unwrap_or(Status::Converged);
        }
        let frame = position.frame();
        // As in a solver, a small mu ends the run only if the multipliers are as near to feasible.
        let allowed_share = self.final_mu.map_or(ALIKE, |mu| (mu / best).max(ALIKE));
        let mut allowed_residuals = frame.cost.to_dense(frame.variables);
        for (allowed, first) in allowed_residuals.iter_mut().zip(multipliers.residual.iter().flatten()) {
            *allowed = allowed_share * if *allowed == 0.0 { first.abs() } else { allowed.abs() };
        }
        let mut weights = vec![0.0; frame.inequalities.len()];
        frame.open().for_each(|index| weights[index] = frame.weight(index));
        loop {
            let state = position.state().clone();
            (best, waited) = if state.mu <= 0.5 * best { (state.mu, 0) } else { (best, waited + 1) };
            let is_feasible = multipliers
                .residual
                .iter()
                .flatten()
                .zip(&allowed_residuals)
                .all(|(residual, &allowed)| residual.abs() <= allowed);
            match state.time as u64 {
                _ if is_feasible
                    && self.final_mu.map_or_else(|| judge.progress.has_converged(), |mu| state.mu <= mu) =>
                {
                    return Status::Converged;
                }
                _ if judge.progress == Progress::Escaped => return Status::Unbounded,
                taken if Some(taken) == self.iterations => return Status::ReachedIterations,
                ORBIT_STEPS => return Status::StepLimit,
                _ if self.method == PrimalDualMethod::Mehrotra && waited > PATIENCE => return Status::Stalled,
                _ => {}
            }
            let room = room_below(&state, &multipliers.duals, position.frame());
            let advanced = match self.method {
                PrimalDualMethod::PredictorCorrector => self.predict_and_correct(position, multipliers, &weights, room),
                _ => self.take_mehrotras_step(position, multipliers, &weights),
            };
            if advanced.is_none() {
                position.restore(state);
                return if room > NO_ROOM { Status::OutOfRange } else { Status::Stalled };
            }
            position.parts().0.time += 1.0;
            if let Some(status) = show(position, multipliers, &state) {
                return status;
            }
            judge.step(&Step::jump(None, &state, position.state()));
        }
    }

    /// Mizuno, Todd and Ye's iteration. A predictor that leaves the share r of the way multiplies mu
    /// by r, and adds `(1 - r)^2 / r` times a fixed vector to the products' distance from the weights.
    fn predict_and_correct(
        &self,
        position: &mut dyn Position,
        multipliers: &mut Multipliers,
        weights: &[f64],
        room_below: f64,
    ) -> Option<()> {
        let neighborhood = self.width(position.frame().weights.as_deref());
        let mut newton = position.newton(multipliers)?;
        let (affine, products) = (newton.affine()?, newton.products());
        let in_norm = |value: &dyn Fn(usize) -> f64| {
            open(weights).map(|index| value(index) / weights[index].sqrt()).collect::<Vec<_>>()
        };
        let offset = in_norm(&|index| products[index] - weights[index]);
        let bend = in_norm(&|index| products[index] * affine.primal[index] * affine.dual[index]);
        drop(newton);
        let (length, room) = (norm(&bend), neighborhood.powi(2) - dot(&offset, &offset));
        let along = if length > 0.0 { dot(&offset, &bend) / length } else { 0.0 };
        let multiple = ((along * along + room).sqrt() - along) / length;
        let rest = 2.0 / (2.0 + multiple + multiple.sqrt() * (multiple + 4.0).sqrt());
        // The steps converge quadratically, so the last could leave the range of f64.
        let rest = rest.max(0.1 * room_below);
        (room > 0.0 && rest < 1.0 - ATTAINABLE).then_some(())?;
        affine.head(position.parts().0);
        step(position, multipliers, &affine, [Stride::leaving(rest); 2])?;
        let x = Step::jump(position.tableau(), position.state(), position.state()).x();
        multipliers.predictor =
            Some(Box::new((State { x, ..position.state().clone() }, Multipliers::feasible(multipliers.duals.clone()))));
        let centering = position.newton(multipliers)?.toward(&|index| weights[index])?;
        step(position, multipliers, &centering, [Stride::taking(1.0); 2])
    }

    /// The affine direction's reach sets the target for mu, and its second-order term is corrected for.
    fn take_mehrotras_step(
        &self,
        position: &mut dyn Position,
        multipliers: &mut Multipliers,
        weights: &[f64],
    ) -> Option<()> {
        let mut newton = position.newton(multipliers)?;
        let strides = |shares: &Shares, step: f64| {
            [&shares.primal, &shares.dual].map(|shares| {
                Stride::taking(step / open(weights).map(|index| 1.0 - shares[index]).fold(step, f64::max))
            })
        };
        let (affine, products) = (newton.toward(&|_| 0.0)?, newton.products().to_vec());
        let [primal, dual] = strides(&affine, 1.0);
        let reached =
            |index: usize| products[index] * primal.factor(affine.primal[index]) * dual.factor(affine.dual[index]);
        let centering = (open(weights).map(reached).sum::<f64>() / weights.iter().sum::<f64>()).max(0.0).powi(3);
        let direction = newton.toward(&|index| {
            centering * weights[index] - products[index] * affine.primal[index] * affine.dual[index]
        })?;
        drop(newton);
        affine.head(position.parts().0);
        step(position, multipliers, &direction, strides(&direction, self.share()))
    }
}

/// The inequalities that are not tight on the whole set, which alone have a weight.
fn open(weights: &[f64]) -> impl Iterator<Item = usize> {
    (0..weights.len()).filter(|&index| weights[index] > 0.0)
}

fn step(
    position: &mut dyn Position,
    multipliers: &mut Multipliers,
    direction: &Shares,
    strides: [Stride; 2],
) -> Option<()> {
    multipliers.step(position.parts().0, direction, strides);
    position.settle_pair(multipliers).then_some(())
}

/// The factor by which the pair's least number can still fall.
fn room_below(state: &State, duals: &[f64], frame: &Frame) -> f64 {
    SMALLEST_SLACK / frame.open().fold(state.mu, |least, index| least.min(state.slacks[index]).min(duals[index]))
}
