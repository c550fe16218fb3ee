//! For any barrier, the point at which it has a given gradient. It is found by Newton's method in the slopes, which is
//! exact near a vertex, from a point whose gradient is near.

use super::barrier::{Growth, Terms};
use super::chart::Chart;
use super::state::State;
use super::stiffness::Stiffness;
use crate::algebra::peak;
use crate::polytope::{BALANCE, Tableau, log_unit};

/// The most that a slope may change in a step. More would cancel too many digits of the gradient.
pub(crate) const LARGEST_FACTOR: f64 = 1e4;
/// The relative change of a loose slack that one tight slack is expected to cause in a step.
pub(crate) const STRIDE: f64 = 0.6;
/// A step is too long if it changes a loose slack, or unbalances the chart, by more than this factor.
pub(crate) const LOOSE_FACTOR: f64 = 4.0;
/// A slope that passes through zero has no reach, and would make the elasticity infinite.
const LEAST_REACH: f64 = 1e-3;
const MOST_NEWTON_STEPS: usize = 8;
const MOST_HALVINGS: usize = 60;
/// Enough to cross the range of `f64` in every chart on the way.
const MOST_STEPS: usize = 20_000;
const TOLERANCE: f64 = 1e-13;

impl Stiffness {
    /// The relative growth of the stiffness for a relative fall of the slack.
    fn elasticity(&self, terms: Terms) -> f64 {
        match self.barrier.growth() {
            Growth::Power(power) => power,
            Growth::Logarithmic => 0.0,
            Growth::Other => terms.reach.max(LEAST_REACH).recip(),
        }
    }

    /// The change of a slack's logarithm at which its slope has fallen by `fall` times the stiffness.
    pub fn shift(&self, terms: Terms, fall: f64) -> f64 {
        match self.elasticity(terms) {
            0.0 => fall,
            elasticity => -(-elasticity * fall).ln_1p() / elasticity,
        }
    }

    /// The inverse of that.
    pub fn fall(&self, terms: Terms, shift: f64) -> f64 {
        match self.elasticity(terms) {
            0.0 => shift,
            elasticity => -(-elasticity * shift).exp_m1() / elasticity,
        }
    }

    /// y in the chart where it was last formed, with zero for a zero slack.
    pub fn gradient(&self, tableau: &Tableau, state: &State) -> Vec<f64> {
        let entry = |(column, &index): (usize, &usize)| {
            if state.slacks[index] > 0.0 { self.pulls[column] / self.yields[column] } else { 0.0 }
        };
        tableau.tight().iter().enumerate().map(entry).collect()
    }

    /// How far the rates of `state`, where the tight slacks have these `terms`, can be trusted in this direction of time.
    pub fn longest_step(&self, tableau: &Tableau, state: &State, terms: &[Terms], direction: f64) -> f64 {
        // By how much a logarithm may change, if that of its entry in G is this.
        let room = |log_entry: f64| {
            let spare = STRIDE.ln() - log_entry;
            spare.max(0.0) + (-spare.abs()).exp().ln_1p()
        };
        let mut longest = f64::MAX;
        for (column, &index) in tableau.tight().iter().enumerate().filter(|(_, index)| state.slacks[**index] > 0.0) {
            let (rate, mut steepest) = (direction * state.rates[index], 0.0_f64);
            for (row, &loose) in tableau.loose().iter().enumerate() {
                let entry = tableau.coefficients(row)[column].abs();
                if tableau.constant(row) != 0.0 {
                    steepest = steepest.max(entry / state.slacks[loose]);
                } else if entry > 0.0 {
                    // A slack that vanishes with the tight ones may fall with them for ever.
                    let lead = rate - direction * state.rates[loose];
                    let unit = log_unit(state.logs[loose]);
                    let room = unit * room(entry.ln() + (state.logs[index] - state.logs[loose]) / unit);
                    longest = longest.min(room / lead.abs());
                }
            }
            let (terms, room) = (terms[column], room(steepest.ln() + state.logs[index]));
            let most = match self.elasticity(terms) {
                0.0 if rate > 0.0 => 1.0 + (1.0 - LARGEST_FACTOR.recip()) * terms.span(),
                0.0 => LARGEST_FACTOR * terms.span(),
                elasticity => LARGEST_FACTOR.ln() / elasticity,
            };
            longest = longest.min((self.fall(terms, room.min(most).copysign(rate)) / rate).abs());
        }
        longest
    }

    /// Moves `next` from its guess to where y is `gradient`, and leaves this formed there.
    pub fn correct(&mut self, tableau: &Tableau, next: &mut State, gradient: &[f64], tolerance: f64) -> bool {
        let mut misses = vec![0.0; gradient.len()];
        for _ in 0..MOST_NEWTON_STEPS {
            if !self.form(tableau, next) || peak(&self.peaks) > LOOSE_FACTOR * BALANCE {
                return false;
            }
            for (column, (miss, &index)) in misses.iter_mut().zip(tableau.tight()).enumerate() {
                *miss = if next.slacks[index] > 0.0 {
                    self.pulls[column] - gradient[column] * self.yields[column]
                } else {
                    0.0
                };
            }
            if misses.iter().zip(&self.noise).all(|(miss, noise)| miss.abs() <= tolerance + noise) {
                return true;
            }
            if !self.factor(false) {
                return false;
            }
            self.solve(&mut misses);
            for (column, &index) in tableau.tight().iter().enumerate().filter(|(_, index)| next.slacks[**index] > 0.0) {
                next.logs[index] += self.shift(self.tight[column], misses[column]);
            }
        }
        false
    }

    /// Tries a step of this `distance` along the rates of `from`, to where y is `gradient`.
    pub fn attempt(
        &mut self,
        tableau: &Tableau,
        (from, terms): (&State, &[Terms]),
        next: &mut State,
        (distance, gradient): (f64, &[f64]),
        tolerance: f64,
    ) -> bool {
        for (&index, &terms) in tableau.tight().iter().zip(terms) {
            next.logs[index] = from.logs[index]
                + if from.slacks[index] > 0.0 { self.shift(terms, distance * from.rates[index]) } else { 0.0 };
        }
        self.correct(tableau, next, gradient, tolerance)
            && tableau.loose().iter().enumerate().all(|(row, &index)| {
                tableau.constant(row) == 0.0 || (next.logs[index] - from.logs[index]).abs() <= LOOSE_FACTOR.ln()
            })
    }
}

/// The lengths to try for a step, from the `longest` down.
pub(crate) fn halved(longest: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(longest), |distance| Some(0.5 * distance)).take(MOST_HALVINGS)
}

impl Chart {
    /// Moves a point inside to where y is what `wanted` gives in each chart. Its barrier must not be the logarithm.
    pub(super) fn home(&mut self, wanted: impl Fn(&Tableau) -> Vec<f64>) -> Option<()> {
        let mut arrivals = 0;
        for _ in 0..MOST_STEPS {
            self.settle(|_, _, _| {}).then_some(())?;
            let Self { tableau, state, evaluator } = &mut *self;
            let stiffness = evaluator.stiffness.as_mut()?;
            let (now, wanted, terms) = (stiffness.gradient(tableau, state), wanted(tableau), stiffness.tight.clone());
            let way: Vec<f64> = wanted.iter().zip(&now).map(|(wanted, now)| wanted - now).collect();
            stiffness.write_rates(tableau, state, (0.0, &way), false).then_some(())?;
            let mut next = state.clone();
            let share = halved(stiffness.longest_step(tableau, state, &terms, 1.0).min(1.0)).find(|&share| {
                let gradient: Vec<f64> =
                    now.iter().zip(&wanted).map(|(now, wanted)| (1.0 - share) * now + share * wanted).collect();
                stiffness.attempt(tableau, (state, &terms), &mut next, (share, &gradient), TOLERANCE)
            })?;
            *state = next;
            // The second arrival is in the point's own chart, where no part of the gradient hides another.
            arrivals = if share == 1.0 { arrivals + 1 } else { 0 };
            if arrivals == 2 {
                return Some(());
            }
        }
        None
    }
}
