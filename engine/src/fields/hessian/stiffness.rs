//! The Hessian of any barrier in a chart, at slacks that are known by their logarithms.
//!
//! With the stiffness `theta = w s g''`, `G = T s / r` and `F = T theta(r) / theta(s)`, the tight slacks' log rates
//! solve `(I + F'G) u = (mu y - c) / theta`. That matrix is a diagonal scaling of a positive definite one, so it needs no pivots.

use super::traits::{Demand, Hessian};
use crate::algebra::lanes::Padded;
use crate::algebra::{ROUNDING, add_scaled, norm_of, peak};
use crate::fields::barrier::{Barrier, Terms};
use crate::fields::field::Law;
use crate::fields::state::State;
use crate::polytope::{Tableau, fill_loose_logs, log_unit};

/// Within this logarithm, numbers are multiplied as they are.
const PLAIN: f64 = 300.0;
/// Unless each rate is to be accurate by itself, a column of G with no greater entry is left out.
const LIGHT: f64 = 1e-30;
/// Rates outside this range are given a common scale, if they may have one.
pub(crate) const UNSCALED: std::ops::Range<f64> = 1e-250..1e250;

#[derive(Clone, Debug)]
pub(crate) struct Stiffness {
    pub barrier: Barrier,
    /// Those of the tight slacks and of the loose ones, with their weights.
    pub tight: Vec<Terms>,
    loose: Vec<Terms>,
    /// One over each tight slack's stiffness.
    pub yields: Vec<f64>,
    local: Vec<f64>,
    /// G and F by rows, and the greatest magnitude in each column of G.
    g: Vec<f64>,
    f: Vec<f64>,
    pub peaks: Vec<f64>,
    /// The barrier's gradient y over the stiffness, and its rounding error.
    pub pulls: Vec<f64>,
    pub noise: Vec<f64>,
    heavy: Vec<usize>,
    /// Their columns of `I + F'G`, as elimination leaves them.
    factors: Vec<f64>,
    /// G times the last solution.
    pub image: Vec<f64>,
    side: Vec<f64>,

    fault: Option<f64>,
    /// The logarithm of the factor by which an orbit has shrunk mu, which may leave `f64` as the slacks do.
    log_shrinkage: f64,
    factorizations: u64,
    /// The tight slacks' terms at the two ends of the last step.
    pub ends: [Vec<Terms>; 2],
}

impl Hessian for Stiffness {
    fn boxed(&self) -> Box<dyn Hessian> {
        Box::new(self.clone())
    }

    fn factorizations(&self) -> u64 {
        self.factorizations
    }

    fn peaks(&self) -> &[f64] {
        &self.peaks
    }

    fn evaluate(&mut self, demand: &Demand, tableau: &Tableau, state: &mut State) -> bool {
        self.form(tableau, state) && self.factor(demand.is_graded) && self.write_rates(demand, tableau, state)
    }

    fn rates_at(
        &mut self,
        demand: &Demand,
        tableau: &Tableau,
        (held, changes): (&Padded, &Padded),
        state: &mut State,
    ) -> Option<&[f64]> {
        for ((&index, &held), &change) in tableau.tight().iter().zip(&**held).zip(&**changes) {
            state.shift(index, held, change);
        }
        self.evaluate(demand, tableau, state).then_some(())?;
        for (rate, &index) in self.side.iter_mut().zip(tableau.tight()) {
            *rate = if state.slacks[index] > 0.0 { *rate } else { 0.0 };
        }
        Some(&self.side)
    }

    fn respond(&mut self, _: &Demand, changes: &mut [f64]) -> f64 {
        changes.iter_mut().zip(&self.tight).for_each(|(change, terms)| *change *= -terms.span());
        self.solve(changes);
        peak(&self.image)
    }

    fn shrink_mu(&mut self, _: &mut Demand, factor: f64) {
        self.log_shrinkage += factor.ln();
    }

    fn rate(&self, column: usize) -> f64 {
        self.side[column]
    }

    fn fault(&self) -> Option<f64> {
        self.fault
    }
}

impl Stiffness {
    pub fn new(barrier: Barrier, tableau: &Tableau) -> Self {
        let (height, width) = (tableau.loose().len(), tableau.dimension());
        let [yields, local, peaks, pulls, noise, side] = std::array::from_fn(|_| vec![0.0; width]);
        Self {
            barrier,
            tight: vec![Terms::default(); width],
            loose: vec![Terms::default(); height],
            yields,
            local,
            g: vec![0.0; height * width],
            f: vec![0.0; height * width],
            peaks,
            pulls,
            noise,
            heavy: Vec::with_capacity(width),
            factors: vec![0.0; width * width],
            image: vec![0.0; height],
            side,
            fault: None,
            log_shrinkage: 0.0,
            factorizations: 0,
            ends: std::array::from_fn(|_| vec![Terms::default(); width]),
        }
    }

    /// Completes the slacks of `state` from the tight ones' logarithms. Returns whether the point is in the set.
    pub fn place(&mut self, tableau: &Tableau, state: &mut State) -> bool {
        fill_loose_logs(tableau, &mut self.local, state.kind.logs_mut(&state.slacks), &mut state.slacks)
    }

    /// Places `state`, and forms G, F and the pulls there. Returns false also where the barrier fails.
    pub fn form(&mut self, tableau: &Tableau, state: &mut State) -> bool {
        if !self.place(tableau, state) {
            return false;
        }
        let (logs, slacks, width) = (&*state.kind.logs_mut(&state.slacks), &state.slacks, self.tight.len());
        let all = self.tight.iter_mut().zip(tableau.tight()).chain(self.loose.iter_mut().zip(tableau.loose()));
        for (terms, &index) in all {
            let Some(found) = self.barrier.at(logs[index]) else {
                self.fault = Some(logs[index]);
                return false;
            };
            *terms = found;
            terms.log_stiffness += tableau.frame().weights.as_ref().map_or(0.0, |weights| weights[index].ln());
        }
        let exp = |log: f64| if log == 0.0 { 1.0 } else { log.exp() };
        // A logarithm is rounded in proportion to its size.
        let error = |terms: &Terms, index: usize| 8.0 * ROUNDING * (terms.reach.abs() + logs[index].abs() + 4.0);
        for (column, (terms, &index)) in self.tight.iter().zip(tableau.tight()).enumerate() {
            (self.yields[column], self.pulls[column], self.noise[column]) =
                (exp(-terms.log_stiffness), terms.reach, error(terms, index));
        }
        self.peaks.fill(0.0);
        let Self { loose, tight, g, f, local, yields, peaks, pulls, noise, .. } = self;
        let (local, yields) = (&local[..width], &yields[..width]);
        let (peaks, pulls, noise) = (&mut peaks[..width], &mut pulls[..width], &mut noise[..width]);
        for (row, (terms, &index)) in loose.iter().zip(tableau.loose()).enumerate() {
            let entries = &tableau.coefficients(row)[..width];
            let (g, f) = (&mut g[row * width..][..width], &mut f[row * width..][..width]);
            if slacks[index] == 0.0 {
                g.fill(0.0);
                f.fill(0.0);
                continue;
            }
            // A zero entry stays zero beside an infinite factor.
            let times = |entry: f64, factor: f64| if entry == 0.0 { 0.0 } else { entry * factor };
            if logs[index].abs() < PLAIN && terms.log_stiffness.abs() < PLAIN {
                let (inverse, stiffness) = (slacks[index].recip(), exp(terms.log_stiffness));
                for column in 0..width {
                    g[column] = entries[column] * local[column] * inverse;
                    f[column] = times(entries[column] * stiffness, yields[column]);
                }
            } else {
                for (column, &own) in tableau.tight().iter().enumerate() {
                    g[column] = times(entries[column], ((logs[own] - logs[index]) / log_unit(logs[index])).exp());
                    f[column] = times(entries[column], exp(terms.log_stiffness - tight[column].log_stiffness));
                }
                // Such a row adds up to 1. The rounding of a huge logarithm would part slacks that fall together.
                if tableau.constant(row) == 0.0 {
                    let sum: f64 = g.iter().sum();
                    g.iter_mut().for_each(|entry| *entry /= sum);
                }
            }
            let error = error(terms, index);
            for column in 0..width {
                peaks[column] = if g[column].abs() > peaks[column] { g[column].abs() } else { peaks[column] };
                pulls[column] += f[column] * terms.reach;
                noise[column] += f[column].abs() * error;
            }
        }
        true
    }

    pub fn factor(&mut self, is_graded: bool) -> bool {
        let width = self.tight.len();
        self.factorizations += 1;
        self.heavy.clear();
        self.heavy.extend((0..width).filter(|&column| self.peaks[column] > if is_graded { 0.0 } else { LIGHT }));
        for (position, &column) in self.heavy.iter().enumerate() {
            let (done, rest) = self.factors.split_at_mut(position * width);
            let entries = &mut rest[..width];
            entries.fill(0.0);
            for (f, g) in self.f.chunks_exact(width).zip(self.g.chunks_exact(width)) {
                add_scaled(entries, g[column], f);
            }
            entries[column] += 1.0;
            eliminate(&self.heavy[..position], done, entries);
            if !(entries[column] > 0.0 && entries[column].is_finite()) {
                return false;
            }
        }
        true
    }

    /// Replaces `side` by the solution, and leaves G times that in `image`.
    pub fn solve(&mut self, side: &mut [f64]) {
        eliminate(&self.heavy, &self.factors, side);
        for (row, image) in self.image.iter_mut().enumerate() {
            let g = &self.g[row * side.len()..];
            *image = self.heavy.iter().fold(0.0, |sum, &column| sum + side[column] * g[column]);
        }
    }

    /// Once it is factored, gives `state` its rates.
    pub fn write_rates(&mut self, demand: &Demand, tableau: &Tableau, state: &mut State) -> bool {
        let Law::Barrier { mu: first_mu, .. } = demand.law else { return false };
        let costs = demand.costs.as_deref().unwrap_or(tableau.reduced_costs());
        let mut side = std::mem::take(&mut self.side);
        let mut mu = first_mu * self.log_shrinkage.exp();
        for (column, side) in side.iter_mut().enumerate() {
            *side = if mu == 0.0 { 0.0 } else { mu * self.pulls[column] } - costs[column] * self.yields[column];
        }
        state.log_scale = 0.0;
        if demand.may_scale && !UNSCALED.contains(&peak(&side).max(mu)) {
            let log_mu = first_mu.ln() + self.log_shrinkage;
            let log = |column: usize| costs[column].abs().ln() - self.tight[column].log_stiffness;
            let moving = (0..side.len()).filter(|&column| state.slacks[tableau.tight()[column]] > 0.0);
            let logs = moving.map(log).chain([log_mu]).filter(|log| log.is_finite());
            state.log_scale = logs.reduce(f64::max).unwrap_or(0.0);
            mu = (log_mu - state.log_scale).exp();
            for (column, side) in side.iter_mut().enumerate() {
                let push = if mu == 0.0 { 0.0 } else { mu * self.pulls[column] };
                *side = push - (log(column) - state.log_scale).min(PLAIN).exp().copysign(costs[column]);
            }
        }
        self.solve(&mut side);
        let rates = || {
            side.iter()
                .zip(&self.tight)
                .zip(tableau.tight())
                .chain(self.image.iter().zip(&self.loose).zip(tableau.loose()))
        };
        // Unless the slope grows as a power, a zero slack's rate depends on how it is neared, or is infinite.
        let boundary_rate = self.barrier.power().map_or(0.0, |power| mu / power);
        rates().for_each(|((&rate, _), &index)| {
            state.rates[index] = if state.slacks[index] > 0.0 { rate } else { boundary_rate }
        });
        state.pace = norm_of(
            rates().filter(|(_, index)| state.slacks[**index] > 0.0).map(|((rate, terms), _)| rate / terms.span()),
        );
        (state.mu, self.side) = (mu, side);
        state.pace.is_finite()
    }
}

/// Gauss and Jordan's elimination in product form: each of `columns` has its pivot in the row that `pivots` names.
fn eliminate(pivots: &[usize], columns: &[f64], vector: &mut [f64]) {
    for (&pivot, column) in pivots.iter().zip(columns.chunks_exact(vector.len().max(1))) {
        let solved = vector[pivot] / column[pivot];
        add_scaled(vector, -solved, column);
        vector[pivot] = solved;
    }
}
