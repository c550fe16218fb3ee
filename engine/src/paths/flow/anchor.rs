//! The part of a flow's first integral that time does not change, taken from the start's slacks.
//!
//! The barrier's gradient is `y = a y(0) + b c`, so along a direction of constant cost it is just
//! `a y(0)`. Near a face, components of y of size 1 ride on others of size 1e20 and are lost. They
//! come to matter as the slacks grow, and the start's slacks still hold them.

use crate::algebra::{LAST_DIGITS, NEGLIGIBLE};
use crate::fields::{Barrier, Evaluator, State};
use crate::polytope::Tableau;

/// Past this size, terms that cancel by symmetry are sought out.
const HUGE: f64 = 1e9;
/// The most that one mending changes the logarithm of a slack.
const LONGEST_MEND: f64 = 0.1;

/// For each column of a chart, y along the direction that opens it at constant cost. Each is
/// divided by the term of the column's own slack, so it is of size 1.
#[derive(Clone, Debug)]
pub(super) struct Invariants {
    pub values: Vec<f64>,
    /// The magnitudes of their terms.
    sizes: Vec<f64>,
}

impl Invariants {
    pub fn zeros(dimension: usize) -> Self {
        Self { values: vec![0.0; dimension], sizes: vec![0.0; dimension] }
    }

    /// Taken as misses, mends them by one of Newton's steps from `state`, which was the last point evaluated. Returns
    /// whether the field has a value there.
    pub fn mend(&mut self, tableau: &Tableau, evaluator: &mut Evaluator, state: &mut State) -> bool {
        let damping = (LONGEST_MEND / evaluator.hessian.respond(&evaluator.demand, &mut self.values)).min(1.0);
        for (&index, change) in tableau.tight().iter().zip(&self.values) {
            state.shift(index, state.held(index), damping * change);
        }
        evaluator.evaluate(tableau, state)
    }

    pub fn noise(&self, column: usize) -> f64 {
        LAST_DIGITS * self.sizes[column]
    }
}

#[derive(Clone, Debug)]
pub(super) struct Anchor {
    /// The barrier's slopes at the start, and room for those at another point.
    start: Vec<f64>,
    now: Vec<f64>,
    barrier: Barrier,
    /// The integral of mu over the time so far: a is `exp(-decay)`.
    pub decay: f64,
    /// The column that makes up for the others' changes of cost, and how much of it each needs.
    pub reference: usize,
    pub ratios: Vec<f64>,
    /// [`Barrier::inverse_slope`] at each tight slack.
    local: Vec<f64>,
    /// As the start's slacks give them, in the chart last seen.
    pub wanted: Invariants,
}

impl Anchor {
    pub fn new(barrier: Barrier, tableau: &Tableau, start: &State) -> Self {
        let zeros = vec![0.0; tableau.dimension()];
        let (wanted, start): (_, Vec<f64>) = (
            Invariants::zeros(zeros.len()),
            (0..start.slacks.len()).map(|index| barrier.slope(start, index)).collect(),
        );
        Self {
            now: start.clone(),
            start,
            barrier,
            decay: 0.0,
            reference: 0,
            ratios: zeros.clone(),
            local: zeros,
            wanted,
        }
    }

    /// On the central path y is a multiple of c, so the invariants are zero, whatever rounding did to the start.
    pub fn on_central_path(mut self) -> Self {
        self.start.fill(0.0);
        self
    }

    /// Finds what the invariants should be in this chart, at these slacks.
    pub fn recall(&mut self, tableau: &Tableau, state: &State) {
        self.local
            .iter_mut()
            .zip(tableau.tight())
            .for_each(|(local, &index)| *local = self.barrier.inverse_slope(state, index));
        let costs = tableau.reduced_costs();
        // The slack that changes fastest has the least gradient for its cost, so it adds the least error.
        let pace =
            |column: usize| costs[column].abs() * self.local[column] / tableau.frame().weight(tableau.tight()[column]);
        let Some(reference) = (0..costs.len()).max_by(|&a, &b| pace(a).total_cmp(&pace(b))) else { return };
        let is_level = pace(reference) == 0.0;
        for ((ratio, cost), &slack) in self.ratios.iter_mut().zip(costs).zip(&self.local) {
            *ratio = if is_level || slack == 0.0 { 0.0 } else { cost / costs[reference] };
        }
        self.reference = reference;
        let share = (-self.decay).exp();
        let mut wanted = std::mem::replace(&mut self.wanted, Invariants::zeros(0));
        self.add_up(tableau, &self.start, share, &mut wanted);
        for column in (0..costs.len()).filter(|&column| self.local[column] > 0.0) {
            if wanted.sizes[column] > HUGE {
                (wanted.values[column], wanted.sizes[column]) = self.add_up_by_slack(tableau, share, column);
            }
        }
        self.wanted = wanted;
    }

    /// Leaves in `misses` by how much each invariant at `state` misses the start's, or zero if by no more than is
    /// `allowed` or noise. Returns whether any does.
    pub fn compare(&mut self, tableau: &Tableau, state: &State, allowed: f64, misses: &mut Invariants) -> bool {
        self.recall(tableau, state);
        self.now.iter_mut().enumerate().for_each(|(index, slope)| *slope = self.barrier.slope(state, index));
        self.add_up(tableau, &self.now, 1.0, misses);
        for (column, miss) in misses.values.iter_mut().enumerate() {
            let change = self.wanted.values[column] - *miss;
            let is_real = change.is_finite() && change.abs() > allowed.max(self.wanted.noise(column));
            *miss = if is_real { change } else { 0.0 };
        }
        misses.values.iter().any(|&miss| miss != 0.0)
    }

    /// Takes each component of `gradient`, which is y, from the start's slacks where those know it better.
    pub fn restore(&mut self, tableau: &Tableau, state: &State, gradient: &mut [f64]) {
        self.recall(tableau, state);
        let reference = gradient[self.reference];
        for (column, (entry, &index)) in gradient.iter_mut().zip(tableau.tight()).enumerate() {
            let (inverse_slope, noise, weight) =
                (self.local[column], self.wanted.noise(column), tableau.frame().weight(index));
            let recalled = weight * self.wanted.values[column] / inverse_slope + self.ratios[column] * reference;
            if recalled.is_finite()
                && (noise <= NEGLIGIBLE || (recalled - *entry).abs() * inverse_slope > weight * noise)
            {
                *entry = recalled;
            }
        }
    }

    /// The greatest factor, at least 1, by which a step has magnified the errors of y.
    #[inline]
    pub fn growth(&self, tableau: &Tableau, from: &State, to: &State) -> f64 {
        tableau
            .tight()
            .iter()
            .map(|&index| self.barrier.inverse_slope(to, index) / self.barrier.inverse_slope(from, index))
            .fold(1.0, |most, growth| if growth > most { growth } else { most })
    }

    /// The greatest relative change of a slack that rounding the start could cause.
    pub fn uncertainty(&self) -> f64 {
        (0..self.local.len()).map(|column| self.wanted.noise(column)).fold(0.0, f64::max)
    }

    /// The term of a slack with this slope, which changes by `own` along `column` and by `other` along the reference.
    #[inline]
    fn term(&self, column: usize, own: f64, other: f64, slope: f64) -> f64 {
        moving_term(own, self.ratios[column] * other, slope * self.local[column])
    }

    fn add_up(&self, tableau: &Tableau, slopes: &[f64], share: f64, sums: &mut Invariants) {
        let slope = |index: usize| share * slopes[index];
        let (Invariants { values, sizes }, frame) = (sums, tableau.frame());
        for (column, &index) in tableau.tight().iter().enumerate() {
            let is_reference = column == self.reference;
            let (reference, own) =
                (tableau.tight()[self.reference], self.term(column, 1.0, f64::from(is_reference), slope(index)));
            let other = self.term(column, 0.0, f64::from(!is_reference), slope(reference));
            let (own, other) = (own * frame.weight(index), other * frame.weight(reference));
            (values[column], sizes[column]) = (own + other, own.abs() + other.abs());
        }
        for (row, &index) in tableau.loose().iter().enumerate() {
            let (entries, slope, weight) = (tableau.coefficients(row), slope(index), frame.weight(index));
            let other = entries.get(self.reference).copied().unwrap_or(0.0);
            let columns = entries.iter().zip(&self.ratios).zip(&self.local);
            for ((value, size), ((&own, ratio), local)) in values.iter_mut().zip(sizes.iter_mut()).zip(columns) {
                let term = weight * moving_term(own, ratio * other, slope * local);
                *value += term;
                *size += term.abs();
            }
        }
        for (column, &index) in tableau.tight().iter().enumerate().filter(|_| frame.weights.is_some()) {
            (values[column], sizes[column]) =
                (values[column] / frame.weight(index), sizes[column] / frame.weight(index));
        }
    }

    /// Equal slacks at the start mean a symmetric path, so their terms cancel without noise.
    fn add_up_by_slack(&self, tableau: &Tableau, share: f64, column: usize) -> (f64, f64) {
        let tight = tableau.tight().iter().enumerate();
        let tight = tight.map(|(at, &index)| (index, f64::from(at == column), f64::from(at == self.reference)));
        let loose =
            tableau.loose().iter().enumerate().map(|(row, &index)| {
                (index, tableau.coefficients(row)[column], tableau.coefficients(row)[self.reference])
            });
        let mut moving: Vec<_> = tight.chain(loose).filter(|&(index, ..)| self.start[index] != 0.0).collect();
        moving.sort_by(|a, b| self.start[a.0].total_cmp(&self.start[b.0]));
        let weight = |index: usize| tableau.frame().weight(index) / tableau.frame().weight(tableau.tight()[column]);
        let sums = moving.chunk_by(|a, b| self.start[a.0] == self.start[b.0]).map(|equals| {
            let terms = equals
                .iter()
                .map(|&(index, own, other)| weight(index) * self.term(column, own, other, share * self.start[index]));
            let (sum, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
            if sum.abs() <= LAST_DIGITS * size { (0.0, 0.0) } else { (sum, size) }
        });
        sums.fold((0.0, 0.0), |total, part| (total.0 + part.0, total.1 + part.1))
    }
}

/// That of a slack which changes by `own` less `offset`, for this scaled slope.
#[inline]
fn moving_term(own: f64, offset: f64, slope: f64) -> f64 {
    if (own - offset).abs() <= NEGLIGIBLE * own.abs() { 0.0 } else { (own - offset) * slope }
}
