//! A point of a path, apart from any chart.

use crate::algebra::{from_log, norm_of, unit};

/// A point and the field there, over all inequalities, so in no particular chart.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// Time for a flow, the iteration's number for an orbit.
    pub time: f64,
    pub slacks: Vec<f64>,
    /// Their logarithms, where slacks may leave the range of `f64`. One that has stands in `slacks` as the least normal number.
    pub logs: Vec<f64>,
    /// Each slack's rate of change divided by the slack, or the limit of that for a zero slack.
    pub rates: Vec<f64>,
    /// On an orbit, the logarithm of a factor that the rates have lost, so as to stay in range.
    pub log_scale: f64,
    /// The barrier parameter that gives the field here.
    pub mu: f64,
    /// The norm of the nonzero slacks' rates; for any barrier but the logarithm, of the rates at which their slopes change.
    pub pace: f64,
    /// For a primal-dual method, the multipliers, and the slacks that its predictor reached; without a chart, the coordinates.
    pub duals: Vec<f64>,
    pub predictor: Vec<f64>,
    /// If the multipliers are not yet feasible, they give the cost plus each slack times this.
    pub excess: Vec<f64>,
    /// The rest is given only where there is no chart to read it from: first the coordinates.
    pub x: Vec<f64>,
    /// If the turning is measured, the unit velocity, and the angle by which rounding may have turned it.
    pub heading: Option<Vec<f64>>,
    pub heading_error: f64,
    /// On the central path, `1 - d log slack / d log mu`.
    pub lags: Vec<f64>,
}

impl State {
    pub fn at(slacks: Vec<f64>) -> Self {
        Self { rates: vec![0.0; slacks.len()], slacks, ..Self::default() }
    }

    pub fn of_logs(logs: Vec<f64>) -> Self {
        let slacks = logs.iter().map(|&log| from_log(log)).collect();
        Self { logs, ..Self::at(slacks) }
    }

    /// Whether it lies outside the set. None of its logarithms is then a number.
    pub fn is_outside(&self) -> bool {
        self.logs.first().is_some_and(|log| log.is_nan())
    }

    /// The logarithm of a slack.
    pub fn log(&self, index: usize) -> f64 {
        self.logs.get(index).copied().unwrap_or_else(|| self.slacks[index].ln())
    }

    /// A slack as [`Self::shift`] takes it: by its logarithm, if it has one.
    #[inline]
    pub fn held(&self, index: usize) -> f64 {
        *self.logs.get(index).unwrap_or(&self.slacks[index])
    }

    /// Makes a tight slack that which is `held`, with this `change` of its logarithm.
    #[inline]
    pub fn shift(&mut self, index: usize, held: f64, change: f64) {
        match self.logs.get_mut(index) {
            Some(log) => *log = held + change,
            None => self.slacks[index] = held * change.exp(),
        }
    }

    /// Like `clone_from`, which a derived `Clone` does not make free of allocation. It copies
    /// only what a field gives.
    pub fn copy_from(&mut self, other: &Self) {
        self.slacks.copy_from_slice(&other.slacks);
        self.logs.clone_from(&other.logs);
        self.rates.copy_from_slice(&other.rates);
        self.x.clone_from(&other.x);
        (self.time, self.mu, self.pace, self.log_scale) = (other.time, other.mu, other.pace, other.log_scale);
    }

    /// The rate at which arc length grows. Including mu keeps it positive at an interior limit.
    pub fn speed(&self) -> f64 {
        if self.mu == 0.0 { self.pace } else { norm_of([self.pace, self.mu].into_iter()) }
    }

    /// The unit vector of the slacks' rates of decrease.
    pub fn falls(&self) -> Vec<f64> {
        unit(self.slacks.iter().zip(&self.rates).map(|(&slack, rate)| if slack > 0.0 { -rate } else { 0.0 }).collect())
    }

    /// The slacks that are not zero, with their rates.
    pub fn moving(&self) -> impl Iterator<Item = (usize, f64, f64)> + Clone {
        let all = self.slacks.iter().zip(&self.rates).enumerate();
        all.map(|(index, (&slack, &rate))| (index, slack, rate)).filter(|&(_, slack, _)| slack > 0.0)
    }
}
