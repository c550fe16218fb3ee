//! Continuation for any barrier, whose slacks are known by their logarithms.

use super::stiffness::Stiffness;
use super::traits::{Continuation, Demand, LARGEST_FACTOR, LOOSE_FACTOR, STRIDE, extremes};
use crate::algebra::lanes::Padded;
use crate::algebra::{from_log, peak};
use crate::fields::barrier::Terms;
use crate::fields::state::State;
use crate::polytope::{BALANCE, Tableau, log_unit};

const MOST_NEWTON_STEPS: usize = 8;

impl Continuation for Stiffness {
    fn gradient(&self, tableau: &Tableau, state: &State) -> Vec<f64> {
        let entry = |(column, &index): (usize, &usize)| {
            if state.slacks[index] > 0.0 { self.pulls[column] / self.yields[column] } else { 0.0 }
        };
        tableau.tight().iter().enumerate().map(entry).collect()
    }

    fn arrive(&mut self) {
        self.ends.swap(0, 1);
        self.ends[1].copy_from_slice(&self.tight);
    }

    fn longest_step(&mut self, tableau: &Tableau, state: &State, direction: f64) -> f64 {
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
                    let unit = log_unit(state.log(loose));
                    let room = unit * room(entry.ln() + (state.log(index) - state.log(loose)) / unit);
                    longest = longest.min(room / lead.abs());
                }
            }
            let (terms, room) = (self.ends[1][column], room(steepest.ln() + state.log(index)));
            let most = match self.barrier.elasticity(terms) {
                0.0 if rate > 0.0 => 1.0 + (1.0 - LARGEST_FACTOR.recip()) * terms.span(),
                0.0 => LARGEST_FACTOR * terms.span(),
                elasticity => LARGEST_FACTOR.ln() / elasticity,
            };
            longest = longest.min((self.fall(terms, room.min(most).copysign(rate)) / rate).abs());
        }
        longest
    }

    fn attempt(
        &mut self,
        demand: &Demand,
        tableau: &Tableau,
        from: &State,
        next: &mut State,
        (distance, gradient): (f64, &Padded),
        tolerance: f64,
    ) -> bool {
        for (&index, &terms) in tableau.tight().iter().zip(&self.ends[1]) {
            let change =
                if from.slacks[index] > 0.0 { self.barrier.shift(terms, distance * from.rates[index]) } else { 0.0 };
            next.shift(index, from.log(index), change);
        }
        self.find(tableau, next, gradient, tolerance)
            && tableau.loose().iter().enumerate().all(|(row, &index)| {
                tableau.constant(row) == 0.0 || (next.log(index) - from.log(index)).abs() <= LOOSE_FACTOR.ln()
            })
            && self.factor(false)
            && self.write_rates(demand, tableau, next)
    }

    fn softening(&self, tableau: &Tableau, [from, _]: [&State; 2]) -> (f64, f64) {
        let [first, last] = &self.ends;
        let moving = first.iter().zip(last).zip(tableau.tight()).filter(|(_, index)| from.slacks[**index] > 0.0);
        extremes(
            moving.map(|((first, last), _)| {
                (first.log_stiffness - last.log_stiffness).exp() * first.span() / last.span()
            }),
        )
    }

    fn interpolate(&self, tableau: &Tableau, [from, to]: [&State; 2], share: f64, state: &mut State) {
        let logs = state.kind.logs_mut(&state.slacks);
        for (&index, &terms) in tableau.tight().iter().zip(&self.ends[0]) {
            logs[index] = from.log(index);
            if from.slacks[index] > 0.0 {
                logs[index] += self.barrier.shift(terms, share * self.fall(terms, to.log(index) - from.log(index)));
            }
            state.slacks[index] = from_log(logs[index]);
        }
    }

    fn correct(&mut self, tableau: &Tableau, state: &mut State, gradient: &Padded, tolerance: f64) {
        let guess = state.kind.clone();
        if !self.find(tableau, state, gradient, tolerance) {
            state.kind = guess;
            self.place(tableau, state);
        }
    }
}

impl Stiffness {
    /// The inverse of the barrier's `shift`.
    fn fall(&self, terms: Terms, shift: f64) -> f64 {
        match self.barrier.elasticity(terms) {
            0.0 => shift,
            elasticity => -(-elasticity * shift).exp_m1() / elasticity,
        }
    }

    /// Moves `next` from its guess to where y is `gradient`, and leaves this formed there.
    fn find(&mut self, tableau: &Tableau, next: &mut State, gradient: &[f64], tolerance: f64) -> bool {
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
            for (column, &index) in tableau.tight().iter().enumerate() {
                if next.slacks[index] > 0.0 {
                    next.shift(index, next.log(index), self.barrier.shift(self.tight[column], misses[column]));
                }
            }
        }
        false
    }
}
