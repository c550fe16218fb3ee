//! Which variable enters the basis, and which leaves it.

use crate::algebra::{Random, VAST};

/// With a tolerance, no pivot is smaller than this.
const LEAST_PIVOT: f64 = 1e-9;
/// Nor is one taken that is below this share of another that ties with it.
const PIVOT_SHARE: f64 = 1e-3;
/// A fixed variable has so much less play than the others, so it leaves first.
const FIXED_PLAY: f64 = 1e-6;

/// Where a variable may move, and at what cost.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Range {
    pub lower: f64,
    pub upper: f64,
    pub cost: f64,
}

/// The variable that ends a step, the step's length, and the variable's value there.
pub(super) struct RatioTest {
    pub variable: usize,
    pub length: f64,
    pub value: f64,
}

pub(super) struct Pricing {
    /// Estimates of the edges' squared lengths: Harris's Devex weights.
    weights: Vec<f64>,
    /// Wolfe's remedy for cycling: at a degenerate point, each variable on a bound gets a random,
    /// infinitely small distance from it. Zero stands for none yet.
    play: Vec<f64>,
    has_play: bool,
    random: Random,
}

impl Pricing {
    pub fn new(count: usize) -> Self {
        Self { weights: vec![1.0; count], play: vec![0.0; count], has_play: false, random: Random::new(1) }
    }

    /// The variable along whose edge the cost falls most steeply.
    pub fn entering(&self, reduced_costs: &[f64], values: &[f64], ranges: &[Range], tolerance: f64) -> Option<usize> {
        let mut best = (-1.0, None);
        for (j, (&cost, weight)) in reduced_costs.iter().zip(&self.weights).enumerate() {
            if cost * cost > best.0 * weight && cost.abs() > tolerance {
                let room = if cost < 0.0 { ranges[j].upper - values[j] } else { values[j] - ranges[j].lower };
                if room > tolerance {
                    best = (cost * cost / weight, Some(j));
                }
            }
        }
        best.1
    }

    /// The weight of the variable that enters with this column, which it then no longer needs.
    pub fn weight(&mut self, entering: usize, column: &[f64]) -> f64 {
        let length = 1.0 + column.iter().map(|entry| entry * entry).sum::<f64>();
        // The estimates only grow, so they start again once they exceed the truth.
        if self.weights[entering] > 3.0 * length || self.weights[entering] >= VAST {
            self.weights.fill(1.0);
        }
        std::mem::replace(&mut self.weights[entering], 1.0)
    }

    pub fn lengthen(&mut self, variable: usize, weight: f64) {
        self.weights[variable] = self.weights[variable].max(weight.min(VAST));
    }

    /// Harris's ratio test on the variables that change at these `rates`. `None` if nothing ends the step.
    pub fn leaving(
        &mut self,
        rates: &[(usize, f64)],
        values: &[f64],
        ranges: &[Range],
        tolerance: f64,
    ) -> Option<RatioTest> {
        let end = |j: usize, rate: f64| if rate > 0.0 { ranges[j].upper } else { ranges[j].lower };
        let room = |j: usize, rate: f64| (end(j, rate) - values[j]) * rate.signum();
        let least = if tolerance > 0.0 { LEAST_PIVOT } else { 0.0 };
        let blocking = || rates.iter().copied().filter(|&(j, rate)| rate.abs() > least && end(j, rate).is_finite());
        let longest = blocking().map(|(j, rate)| (room(j, rate) + tolerance).max(0.0) / rate.abs()).reduce(f64::min)?;
        let ties = || blocking().filter(|&(j, rate)| room(j, rate) / rate.abs() <= longest);
        let (mut variable, mut rate) = ties().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        if room(variable, rate) > tolerance {
            if std::mem::take(&mut self.has_play) {
                self.play.fill(0.0);
            }
            return Some(RatioTest { variable, length: room(variable, rate) / rate.abs(), value: end(variable, rate) });
        }

        let is_fixed = |j: usize| ranges[j].lower == ranges[j].upper;
        let least = if tolerance > 0.0 { PIVOT_SHARE * rate.abs() } else { 0.0 };
        let mut shortest = f64::INFINITY;
        for (j, tie) in ties().filter(|&(j, rate)| room(j, rate) <= tolerance && rate.abs() >= least) {
            if self.play[j] <= 0.0 {
                self.play[j] = 1.0 + self.random.uniform();
            }
            let length = if is_fixed(j) { FIXED_PLAY } else { self.play[j] } / tie.abs();
            if length < shortest {
                (variable, rate, shortest) = (j, tie, length);
            }
        }
        if !is_fixed(variable) {
            for &(j, change) in rates {
                let is_on_bound = room(j, -change) <= tolerance;
                let is_entering = j == rates[rates.len() - 1].0;
                if is_on_bound && (self.play[j] > 0.0 || is_entering) {
                    self.play[j] += shortest * change.abs();
                } else if room(j, change) <= tolerance {
                    self.play[j] = (self.play[j] - shortest * change.abs()).max(0.0);
                }
            }
        }
        (self.play[variable], self.has_play) = (0.0, true);
        // A variable that is a little past its bound stays there, so that the rows go on holding.
        let length = room(variable, rate).max(0.0) / rate.abs();
        Some(RatioTest { variable, length, value: if length > 0.0 { end(variable, rate) } else { values[variable] } })
    }
}
