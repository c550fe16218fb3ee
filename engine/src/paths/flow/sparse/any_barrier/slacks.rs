//! All slacks of a point, each with what the barrier has there.

use crate::algebra::from_log;
use crate::fields::Barrier;

#[derive(Clone)]
pub(super) struct Slacks<'a> {
    pub barrier: &'a Barrier,
    pub weights: &'a [f64],
    pub logs: Vec<f64>,
    /// The multipliers `-w g'(s)`, and the stiffness `w s g''(s)` by which each falls for an e-fold rise of its slack.
    pub slopes: Vec<f64>,
    pub stiffness: Vec<f64>,
    /// The logarithm of the slack over its stiffness: how far the slack gives way to its multiplier.
    pub log_yields: Vec<f64>,
}

impl<'a> Slacks<'a> {
    /// `None` where the barrier fails.
    pub fn new(barrier: &'a Barrier, weights: &'a [f64], logs: Vec<f64>) -> Option<Self> {
        let [slopes, stiffness, log_yields] = std::array::from_fn(|_| vec![0.0; logs.len()]);
        let mut slacks = Self { barrier, weights, logs, slopes, stiffness, log_yields };
        for (index, weight) in weights.iter().enumerate() {
            slacks.set(index, weight * barrier.at(slacks.logs[index])?.slope())?;
        }
        Some(slacks)
    }

    /// The logarithm at which a slack has this multiplier, and its stiffness there.
    #[inline]
    pub fn at_slope(&self, index: usize, slope: f64) -> Option<(f64, f64)> {
        let weight = self.weights[index];
        let log = self.barrier.log_at_slope(slope / weight, self.logs[index])?;
        let log_stiffness = self.barrier.at(log)?.log_stiffness;
        Some((log, if log_stiffness == 0.0 { weight } else { weight * log_stiffness.exp() }))
            .filter(|found| found.1.is_normal())
    }

    /// Moves a slack to where it has this multiplier.
    #[inline]
    pub fn set(&mut self, index: usize, slope: f64) -> Option<()> {
        let (log, stiffness) = self.at_slope(index, slope)?;
        (self.logs[index], self.slopes[index], self.stiffness[index]) = (log, slope, stiffness);
        self.log_yields[index] = if stiffness == 1.0 { log } else { log - stiffness.ln() };
        Some(())
    }

    pub fn plain(&self) -> Vec<f64> {
        self.logs.iter().map(|&log| from_log(log)).collect()
    }
}
