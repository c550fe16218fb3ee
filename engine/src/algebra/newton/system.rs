//! What the solvers have in common.

const MOST_REFINEMENTS: usize = 12;

/// The sizes of a solution and of its corrections so far, which tell when iterative refinement is to end.
#[derive(Default)]
pub(super) struct Refinement(Vec<f64>);

impl Refinement {
    /// Notes the `size` of the next correction, and returns whether it is worth making.
    pub fn gains(&mut self, size: f64) -> bool {
        // Near the center, the first step is all error, as large as its correction.
        let has_stalled = matches!(self.0[..], [_, .., last] if size >= last);
        self.0.push(size);
        !has_stalled
    }

    pub fn is_done(&self, accuracy: f64) -> bool {
        self.0.len() > MOST_REFINEMENTS || self.error() <= accuracy
    }

    /// The last correction, as a share of the solution.
    pub fn error(&self) -> f64 {
        match self.0[..] {
            [0.0, ..] | [] => 0.0,
            [first, ..] => self.0[self.0.len() - 1] / first,
        }
    }
}

/// The weighted least-squares problem of one Newton step.
pub trait NewtonSystem {
    /// Minimizes the sum of `weight * (change of slack - target)^2` over the steps that remove the
    /// equations' `residuals`.
    fn solve(&mut self, weights: &[f64], targets: &[f64], residuals: &[f64]) -> Option<Direction>;
}

pub struct Direction {
    pub step: Vec<f64>,
    /// The equations' multipliers.
    pub multipliers: Vec<f64>,
}

/// The same for many right sides, in any precision.
pub(crate) trait SparseSystem: NewtonSystem {
    /// Prepares for solves with these weights of the inequalities.
    fn weigh(&mut self, weights: &[f64]) -> Option<()>;

    /// The share of a pivot that is rounding error, at worst.
    fn pivot_error(&self) -> f64;

    /// The products that a factorization takes. They count as infinite while conjugate gradients have done without one.
    fn products(&self) -> f64;

    /// Minimizes half the sum of `weight * (change of slack - target)^2`, less `gradient` times the step, over the
    /// steps that remove the equations' `residuals`. It refines until a correction is below `accuracy` of the solution.
    fn minimize(&mut self, targets: &[f64], residuals: &[f64], gradient: &[f64], accuracy: f64) -> Option<Solution>;
}

pub(crate) struct Solution {
    pub step: Vec<f64>,
    /// For each inequality, its slack's change, and its weight times that change's excess over the target.
    pub changes: Vec<f64>,
    pub dual_changes: Vec<f64>,
    pub multipliers: Vec<f64>,
    /// The last correction, as a share of the solution.
    pub error: f64,
}
