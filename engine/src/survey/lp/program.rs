//! A set in the simplex method's form: `A x - r = 0`, with bounds on every `x` and `r`.

use crate::algebra::{Affine, ROUNDING, SparseRow, power_of_two_near, transposed, unsigned_zero};
use crate::survey::scaling::telling_distances;

const SCALING_ROUNDS: usize = 10;

/// A constraint as a bound: its slack is `rate` times a variable's distance from `value`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Bound {
    pub variable: usize,
    pub value: f64,
    pub rate: f64,
}

/// The set's own variables come first, and then one for each row. All scaling is by powers of two.
pub(crate) struct Program {
    /// A coordinate is its variable times its unit.
    pub units: Vec<f64>,
    pub rows: Vec<Vec<(usize, f64)>>,
    pub columns: Vec<Vec<(usize, f64)>>,
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
    /// One for each inequality, then one for each equation.
    pub constraints: Vec<Bound>,
    pub inequality_count: usize,
}

impl Program {
    pub fn new(variables: usize, inequalities: &[Affine], equations: &[Affine]) -> Self {
        let is_bound = choose_bounds(variables, inequalities);
        let forms = || inequalities.iter().chain(equations).enumerate();
        let is_row = |position: usize| !is_bound.get(position).is_some_and(|&is_bound| is_bound);
        let general: Vec<&SparseRow> = forms().filter(|form| is_row(form.0)).map(|form| &form.1.terms[..]).collect();
        let mut units = balanced_units(&general, variables);
        let size = |terms: &SparseRow, units: &[f64]| {
            power_of_two_near(terms.iter().map(|&(j, value)| (value * units[j]).abs()).fold(0.0, f64::max))
        };
        // Huge bounds are common and tiny ones are not, so the unit leans to the small side.
        let distances = telling_distances(forms().map(|form| form.1), |terms| size(terms, &units));
        let typical = power_of_two_near(distances.get(distances.len() / 3).copied().unwrap_or(1.0));
        units.iter_mut().for_each(|unit| *unit *= typical);

        let count = variables + general.len();
        let (mut lower, mut upper) = (vec![f64::NEG_INFINITY; count], vec![f64::INFINITY; count]);
        let (mut rows, mut constraints) = (Vec::<Vec<(usize, f64)>>::new(), Vec::new());
        for (position, form) in forms() {
            let (variable, rate) = if is_row(position) {
                let (variable, rate) = (variables + rows.len(), size(&form.terms, &units));
                let terms = form.terms.iter().map(|&(j, value)| (j, value * units[j] / rate));
                rows.push(terms.filter(|term| term.1 != 0.0).chain([(variable, -1.0)]).collect());
                (variable, rate)
            } else {
                (form.terms[0].0, form.terms[0].1 * units[form.terms[0].0])
            };
            let value = unsigned_zero(-form.constant / rate);
            if rate > 0.0 {
                lower[variable] = value;
            }
            if rate < 0.0 || position >= inequalities.len() {
                upper[variable] = value;
            }
            constraints.push(Bound { variable, value, rate });
        }
        let columns = transposed(rows.iter().map(Vec::as_slice), count);
        Self { units, rows, columns, lower, upper, constraints, inequality_count: inequalities.len() }
    }

    pub fn entries(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// The set's own part of a point or direction.
    pub fn coordinates(&self, variables: &[f64]) -> Vec<f64> {
        self.units.iter().zip(variables).map(|(unit, value)| unsigned_zero(unit * value)).collect()
    }

    /// The constraints' multipliers that make up these prices of the variables. A price that no
    /// constraint can carry is left out, for the check to find.
    pub fn multipliers(&self, prices: &[f64]) -> Vec<f64> {
        let multiplier = |(position, bound): (usize, &Bound)| match prices[bound.variable] / bound.rate {
            multiplier if position < self.inequality_count => multiplier.max(0.0),
            multiplier => multiplier,
        };
        self.constraints.iter().enumerate().map(multiplier).collect()
    }
}

/// Which inequalities are a variable's tightest bound on one side, with clear room between the two.
fn choose_bounds(variables: usize, inequalities: &[Affine]) -> Vec<bool> {
    let mut tightest = vec![[(f64::NEG_INFINITY, None), (f64::INFINITY, None)]; variables];
    for (position, row) in inequalities.iter().enumerate() {
        if let [(variable, coefficient)] = row.terms[..] {
            let (value, side) = (-row.constant / coefficient, &mut tightest[variable][usize::from(coefficient < 0.0)]);
            if value.is_finite() && coefficient.signum() * (value - side.0) > 0.0 {
                *side = (value, Some(position));
            }
        }
    }
    let mut is_bound = vec![false; inequalities.len()];
    for [lower, upper] in tightest {
        let has_room = upper.0 - lower.0 > 4.0 * ROUNDING * lower.0.abs().min(upper.0.abs()) || lower.1.is_none();
        lower.1.into_iter().chain(upper.1.filter(|_| has_room)).for_each(|position| is_bound[position] = true);
    }
    is_bound
}

/// Units that bring the entries near 1 in the geometric mean, whatever units they were written in.
fn balanced_units(rows: &[&SparseRow], variables: usize) -> Vec<f64> {
    let logs: Vec<Vec<(usize, f64)>> =
        rows.iter().map(|row| row.iter().map(|&(j, value)| (j, value.abs().log2())).collect()).collect();
    let columns = transposed(logs.iter().map(Vec::as_slice), variables);
    let opposite_means = |lines: &[Vec<(usize, f64)>], shifts: &[f64]| -> Vec<f64> {
        let sum = |line: &SparseRow| line.iter().map(|&(other, log)| log + shifts[other]).sum::<f64>();
        lines.iter().map(|line| -sum(line) / line.len().max(1) as f64).collect()
    };
    let mut shifts = vec![0.0; variables];
    for _ in 0..SCALING_ROUNDS {
        shifts = opposite_means(&columns, &opposite_means(&logs, &shifts));
    }
    shifts.iter().map(|shift| shift.round().clamp(-300.0, 300.0).exp2()).collect()
}
