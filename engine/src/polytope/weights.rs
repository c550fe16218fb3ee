//! Weights on the inequalities: each counts as if it were written so many times.

use super::Polytope;
use crate::error::{Result, require};
use crate::text::{counted, exact};

/// Their products with slacks of 1e-300 must stay in range.
const SIZES: std::ops::RangeInclusive<f64> = 1e-15..=1e15;
/// Errors grow as the root of this factor between the weights.
const WEIGHT_RANGE: f64 = 1e12;

impl Polytope {
    /// Makes each inequality count as if it were written so many times, in every field, step and center.
    pub fn with_weights(self, weights: &[f64]) -> Result<Self> {
        self.check_weights(weights)?;
        require!(
            weights.iter().all(|weight| SIZES.contains(weight)),
            "weights",
            "the weights must lie between 1e-15 and 1e15"
        );
        Ok(Self { weights: weights.iter().any(|&weight| weight != 1.0).then(|| weights.to_vec()), ..self })
    }

    pub(crate) fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().and_then(|weights| weights.get(index)).copied().unwrap_or(1.0)
    }

    pub(crate) fn check_weights(&self, weights: &[f64]) -> Result<()> {
        let count = self.inequalities.len();
        require!(
            weights.len() == count,
            "weights",
            "{} for {}: give one for each",
            counted(weights.len(), "weight"),
            counted(count, "inequality")
        );
        for (index, &weight) in weights.iter().enumerate() {
            require!(
                weight > 0.0 && weight.is_finite(),
                format!("weights.{index}"),
                "weight {} is {}, but weights must be positive",
                index + 1,
                exact(weight)
            );
        }
        let (least, most) =
            (weights.iter().copied().fold(f64::INFINITY, f64::min), weights.iter().copied().fold(0.0, f64::max));
        require!(most <= WEIGHT_RANGE * least, "weights", "the weights differ too much: the limit is a factor of 1e12");
        Ok(())
    }
}
