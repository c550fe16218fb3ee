//! A point of a path, apart from any chart.

use crate::algebra::{from_log, norm_of, unit};

/// What a point's slacks are known by.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum PointKind {
    #[default]
    Plain,
    /// Their logarithms, since they may leave the range of `f64`. A slack that has stands as the least normal number.
    Logarithmic(Vec<f64>),
    /// The point violates an inequality or an equation.
    Outside,
}

impl PointKind {
    pub fn logs(&self) -> Option<&[f64]> {
        if let Self::Logarithmic(logs) = self { Some(logs) } else { None }
    }

    /// The logarithms, which a point of another kind first gets from its `slacks`.
    pub fn logs_mut(&mut self, slacks: &[f64]) -> &mut [f64] {
        match self {
            Self::Logarithmic(logs) => logs,
            _ => {
                *self = Self::Logarithmic(slacks.iter().map(|slack| slack.ln()).collect());
                self.logs_mut(slacks)
            }
        }
    }

    /// The logarithm of one of the point's `slacks`. Outside the set it is not a number.
    #[inline]
    pub fn log(&self, slacks: &[f64], index: usize) -> f64 {
        match self {
            Self::Plain => slacks[index].ln(),
            Self::Logarithmic(logs) => logs[index],
            Self::Outside => f64::NAN,
        }
    }

    /// The same to base 10.
    pub fn log10(&self, slacks: &[f64], index: usize) -> f64 {
        if *self == Self::Plain { slacks[index].log10() } else { self.log(slacks, index) / std::f64::consts::LN_10 }
    }
}

/// What the turning of a flow is measured from.
#[derive(Clone, Debug, Default)]
pub struct Tangent {
    /// The unit velocity, and the angle by which rounding may have turned it.
    pub heading: Option<Vec<f64>>,
    pub error: f64,
    /// On the central path, `1 - d log slack / d log mu`.
    pub lags: Option<Vec<f64>>,
    pub clock: Option<Clock>,
}

/// For a flow whose state is given by the time of another field: its own mu, and how fast its own time runs.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub mu: f64,
    pub pace: f64,
}

/// A point and the field there, over all inequalities, so in no particular chart.
#[derive(Clone, Debug, Default)]
pub struct State {
    /// Time for a flow, the iteration's number for an orbit.
    pub time: f64,
    pub slacks: Vec<f64>,
    pub kind: PointKind,
    /// Each slack's rate of change divided by the slack, or the limit of that for a zero slack.
    pub rates: Vec<f64>,
    /// On an orbit, the logarithm of a factor that the rates have lost, so as to stay in range.
    pub log_scale: f64,
    /// The barrier parameter that gives the field here.
    pub mu: f64,
    /// The norm of the nonzero slacks' rates; for any barrier but the logarithm, of the rates at which their slopes change.
    pub pace: f64,
    /// The coordinates, where there is no chart to read them from.
    pub x: Vec<f64>,
    pub tangent: Tangent,
}

impl State {
    pub fn at(slacks: Vec<f64>) -> Self {
        Self { rates: vec![0.0; slacks.len()], slacks, ..Self::default() }
    }

    pub fn of_logs(logs: Vec<f64>) -> Self {
        let slacks = logs.iter().map(|&log| from_log(log)).collect();
        Self { kind: PointKind::Logarithmic(logs), ..Self::at(slacks) }
    }

    pub fn is_plain(&self) -> bool {
        self.kind == PointKind::Plain
    }

    pub fn is_outside(&self) -> bool {
        self.kind == PointKind::Outside
    }

    /// A point outside with the sizes of its slacks in their place.
    pub fn mirrored(&self) -> Self {
        Self { time: self.time, ..Self::at(self.slacks.iter().map(|slack| slack.abs()).collect()) }
    }

    /// The logarithm of a slack.
    #[inline]
    pub fn log(&self, index: usize) -> f64 {
        self.kind.log(&self.slacks, index)
    }

    /// A slack as [`Self::shift`] takes it: by its logarithm, if it has one.
    #[inline]
    pub fn held(&self, index: usize) -> f64 {
        self.kind.logs().unwrap_or(&self.slacks)[index]
    }

    /// Makes a tight slack that which is `held`, with this `change` of its logarithm.
    #[inline]
    pub fn shift(&mut self, index: usize, held: f64, change: f64) {
        match &mut self.kind {
            PointKind::Logarithmic(logs) => logs[index] = held + change,
            _ => self.slacks[index] = held * change.exp(),
        }
    }

    /// Takes the slacks of `other`. Unlike a derived `clone_from`, it allocates nothing.
    pub fn copy_slacks(&mut self, other: &Self) {
        self.slacks.copy_from_slice(&other.slacks);
        match (&mut self.kind, &other.kind) {
            (PointKind::Logarithmic(logs), PointKind::Logarithmic(others)) => logs.copy_from_slice(others),
            (kind, other) => *kind = other.clone(),
        }
    }

    /// The same for all that a field gives.
    pub fn copy_from(&mut self, other: &Self) {
        self.copy_slacks(other);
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
