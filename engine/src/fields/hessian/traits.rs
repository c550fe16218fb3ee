//! What a field, and a walk along its first integral, ask of a barrier's Hessian.

use crate::algebra::lanes::Padded;
use crate::fields::field::Law;
use crate::fields::state::State;
use crate::polytope::Tableau;

/// The most that a slope may change in a step. More would cancel too many digits of the gradient.
pub(crate) const LARGEST_FACTOR: f64 = 1e4;
/// The relative change of a loose slack that one tight slack is expected to cause in a step.
pub(super) const STRIDE: f64 = 0.6;
/// A step is too long if it changes a loose slack, or unbalances the chart, by more than this factor.
pub(super) const LOOSE_FACTOR: f64 = 4.0;
const MOST_HALVINGS: usize = 60;

/// The field that is wanted, and how well.
#[derive(Clone, Debug)]
pub struct Demand {
    pub law: Law,
    /// Only the rates' ratios are needed, so they may be given a common scale.
    pub may_scale: bool,
    /// The rates' error may be this share of their size.
    pub accuracy: f64,
    /// Each rate is to be accurate by itself, however small beside the others. That takes all of G.
    pub is_graded: bool,
    /// They stand in for the chart's reduced costs, in a barrier's field.
    pub costs: Option<Padded>,
}

pub trait Hessian: Continuation + std::fmt::Debug + Send + Sync {
    fn boxed(&self) -> Box<dyn Hessian>;

    fn factorizations(&self) -> u64;

    /// The greatest magnitude in each column of G, at the point last evaluated.
    fn peaks(&self) -> &[f64];

    /// Completes `state` from its tight slacks. Returns false outside the set, and wherever the field has no finite value.
    fn evaluate(&mut self, demand: &Demand, tableau: &Tableau, state: &mut State) -> bool;

    /// The tight slacks' log rates, where those slacks are `held` with these `changes` of their logarithms. A zero slack
    /// gets none. Until [`Self::complete`] is called, `state` is sure to have only mu and the pace.
    fn rates_at(
        &mut self,
        demand: &Demand,
        tableau: &Tableau,
        shifted: (&Padded, &Padded),
        state: &mut State,
    ) -> Option<&[f64]>;

    /// Writes the slacks and rates of the point last evaluated.
    fn complete(&self, _tableau: &Tableau, _state: &mut State) {}

    /// After an evaluation, turns small changes of the barrier's gradient, scaled as the anchor's invariants are, into the
    /// changes of the tight slacks' logarithms that bring them about. Returns the greatest relative change of a slack that matters.
    fn respond(&mut self, demand: &Demand, changes: &mut [f64]) -> f64;

    /// Multiplies the barrier's mu by `factor`.
    fn shrink_mu(&mut self, demand: &mut Demand, factor: f64);

    /// After an evaluation, gives the rates a scale at which none underflows, unless they have one.
    fn magnify_rates(&mut self, _tableau: &Tableau, _state: &mut State) {}

    /// After an evaluation on the logarithm's central path, `1 - d log slack / d log mu` for each inequality.
    fn lags(&mut self, _demand: &Demand, _tableau: &Tableau) -> Option<Vec<f64>> {
        None
    }

    /// The last log rate of the tight slack in this column. For a zero slack it is that of a very small one.
    fn rate(&self, column: usize) -> f64;

    /// The logarithm of the last slack at which the barrier failed.
    fn fault(&self) -> Option<f64> {
        None
    }
}

/// Finding the point at which the barrier has a given gradient y, by Newton's method in the slopes, which is exact near a vertex.
pub trait Continuation {
    /// y at the point last evaluated, with zero for a zero slack.
    fn gradient(&self, tableau: &Tableau, state: &State) -> Vec<f64>;

    /// Takes the point last evaluated as the end of the last step, and as the beginning of the next.
    fn arrive(&mut self);

    /// How far along y's line the rates of `state` can be trusted, in this `direction` of time.
    fn longest_step(&mut self, tableau: &Tableau, state: &State, direction: f64) -> f64;

    /// Tries a step of some distance along the rates of `from`, to where y is as wanted, and evaluates the field at `next`.
    fn attempt(
        &mut self,
        demand: &Demand,
        tableau: &Tableau,
        from: &State,
        next: &mut State,
        wanted: (f64, &Padded),
        tolerance: f64,
    ) -> bool;

    /// The least and the greatest factor by which the last step changed the reciprocal of a tight slack's slope, or 1.
    fn softening(&self, tableau: &Tableau, ends: [&State; 2]) -> (f64, f64);

    /// Gives `state` the tight slacks at this `share` of the last step, as if their slopes changed evenly.
    fn interpolate(&self, tableau: &Tableau, ends: [&State; 2], share: f64, state: &mut State);

    /// Moves `state` to where y is `gradient`. If that fails, it stays, and only gets its loose slacks.
    fn correct(&mut self, tableau: &Tableau, state: &mut State, gradient: &Padded, tolerance: f64);
}

/// The lengths to try for a step, from the `longest` down.
pub(crate) fn halved(longest: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(longest), |distance| Some(0.5 * distance)).take(MOST_HALVINGS)
}

/// The least and the greatest of 1 and the `factors`.
pub(super) fn extremes(factors: impl Iterator<Item = f64>) -> (f64, f64) {
    factors.fold((1.0, 1.0), |(least, most), factor| (factor.min(least), factor.max(most)))
}
