//! The one stream: what every path hands to its observers before, at and after each step.

use crate::fields::State;
use crate::keyword::keywords;
use crate::polytope::Tableau;

keywords! {
    /// Why a run ended.
    #[non_exhaustive]
    pub enum Status as "status" {
        /// It is at its limit point.
        Converged = "converged",
        /// A flow reached the time asked for.
        ReachedTime = "reached-time",
        /// An orbit took the number of steps asked for.
        ReachedIterations = "reached-iterations",
        /// The path goes off to infinity.
        Unbounded = "unbounded",
        /// A slack or the time left the range of `f64` before the limit point.
        OutOfRange = "out-of-range",
        /// No step could be taken.
        Stalled = "stalled",
        /// It used up its steps.
        StepLimit = "step-limit",
        /// Its caller stopped it.
        Cancelled = "cancelled",
        /// It came to an end, but errors put that in doubt.
        Drifted = "drifted",
    }
}

impl Status {
    /// Whether the run got where it was asked to go.
    pub fn is_finished(self) -> bool {
        matches!(self, Self::Converged | Self::ReachedTime | Self::ReachedIterations)
    }
}

keywords! {
    /// What computed a path.
    #[non_exhaustive]
    pub enum Engine as "engine" {
        /// Dense tableaus that change along the way, which hold slacks down to 1e-300.
        Charts = "charts",
        /// Sparse factorizations of the whole program, for large sets.
        Sparse = "sparse",
    }
}

/// The path between the ends of a step.
pub(crate) trait Curve {
    /// Writes the time and all slacks at `fraction` of the way. Equal changes of `fraction` change
    /// the slacks by about equal factors.
    fn sample(&mut self, fraction: f64, state: &mut State);

    /// Improves that sample to the method's own accuracy, whatever it costs.
    fn refine(&mut self, _fraction: f64, _sample: &mut State) {}

    /// Writes the small slacks there, perhaps less accurately but faster.
    fn estimate(&mut self, fraction: f64, state: &mut State) {
        self.sample(fraction, state);
    }
}

/// What a primal-dual method has beside its point.
#[derive(Clone, Debug)]
pub struct Multipliers {
    pub duals: Vec<f64>,
    /// If they are not yet feasible, they give the cost plus each slack times this.
    pub(super) excess: Option<Vec<f64>>,
    /// After a warm start, what they and those of the equations leave of the cost, for each variable.
    pub residual: Option<Vec<f64>>,
    /// The pair that the last predictor reached, with its coordinates.
    pub predictor: Option<Box<(State, Self)>>,
}

impl Multipliers {
    pub(super) fn feasible(duals: Vec<f64>) -> Self {
        Self { duals, excess: None, residual: None, predictor: None }
    }
}

/// One step of a run, as [`crate::Flow::watch`] shows it.
pub struct Step<'a> {
    /// The chart, if the engine has one. It is good for both ends.
    pub(crate) tableau: Option<&'a Tableau>,
    pub(crate) from: &'a State,
    pub(crate) to: &'a State,
    /// The step's signed duration, which the difference of two large times would lose.
    pub(crate) elapsed: f64,
    /// `None` if there is nothing to see between the ends, as on an orbit.
    pub(crate) curve: Option<&'a mut dyn Curve>,
    /// The angle through which it turns, beyond noise, once an observer has measured that.
    pub(crate) turned: Option<f64>,
    /// Those at its end, if the method has its own.
    pub(crate) multipliers: Option<&'a Multipliers>,
}

impl<'a> Step<'a> {
    pub(crate) fn jump(tableau: Option<&'a Tableau>, from: &'a State, to: &'a State) -> Self {
        Self { tableau, from, to, elapsed: to.time - from.time, curve: None, turned: None, multipliers: None }
    }

    /// The time at the step's end; for an orbit or a primal-dual method, the iteration.
    pub fn time(&self) -> f64 {
        self.to.time
    }

    /// Every inequality's slack there, to full relative accuracy.
    pub fn slacks(&self) -> &[f64] {
        &self.to.slacks
    }

    /// The coordinates there.
    pub fn x(&self) -> Vec<f64> {
        self.coordinates(self.to)
    }

    /// Those of an end or a sample.
    pub(crate) fn coordinates(&self, state: &State) -> Vec<f64> {
        self.tableau.map_or_else(|| state.x.clone(), |tableau| tableau.coordinates(&state.slacks))
    }
}

impl std::fmt::Debug for Step<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Step").field("time", &self.time()).field("slacks", &self.slacks()).finish_non_exhaustive()
    }
}

/// Receives each step, and ends the path by returning a status.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&mut Step<'_>) -> Option<Status>;

/// How much holds of what is claimed about a path's end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    Moving,
    /// The point is at its limit on the boundary, but its direction of arrival still changes.
    Arrived,
    /// The slacks' direction has settled too, but the velocity, whose turning is measured, has not.
    Turning,
    Settled,
    /// The field is zero here.
    AtRest,
    Escaped,
}

impl Progress {
    /// Whether the point is at its limit.
    pub fn has_converged(self) -> bool {
        !matches!(self, Self::Moving | Self::Escaped)
    }
}

/// Where a path ended.
pub struct PathEnd {
    pub status: Status,
    pub progress: Progress,
    /// With its coordinates.
    pub state: State,
    pub factorizations: u64,
    pub engine: Engine,
}
