//! Solving with the rows that meet in a tableau's origin, to full relative accuracy.

use nalgebra::DMatrix;

use crate::algebra::{
    AccurateSum, Affine, NEGLIGIBLE, ROUNDING, add_scaled, power_of_two_near, sum_past_cancellations, unsigned_zero,
    vectorized,
};

/// An entry that a refinement shrinks by this factor was nothing but noise.
const NOISE: f64 = 1e-6;
const MOST_REFINEMENTS: usize = 5;

/// As many independent rows as there are variables.
pub(super) struct TightRows<'a> {
    pub rows: Vec<&'a Affine>,
    inverse: DMatrix<f64>,
    inverse_magnitudes: DMatrix<f64>,
}

pub(super) struct Intersection {
    pub x: Vec<f64>,
    /// The digits of `x` beyond the last that fits.
    remainder: Vec<f64>,
    /// For each row of the basis, the size of its terms at `x`.
    row_magnitudes: Vec<f64>,
    /// For each coordinate, the size to which its error is proportional.
    uncertainties: Vec<f64>,
}

impl Intersection {
    /// The `constant` plus the linear part of `form`, where that seemed all rounding. A penalty of 1e15 on a coordinate
    /// that is zero adds no error, and neither do two that cancel: the small terms after them still count.
    pub fn value_beside_huge_terms(&self, form: &Affine, constant: f64) -> f64 {
        let terms = form.terms.iter().filter(|term| self.x[term.0] != 0.0);
        let terms = terms.map(|&(j, cost)| (cost * self.x[j], cost.abs() * self.uncertainties[j]));
        let (sum, error) = sum_past_cancellations(terms.chain([(constant, constant.abs())]).collect());
        // The small terms may be just what the large ones miss each other by.
        let is_left = form.accurate_sum(constant, &self.x).value().abs() > 0.5 * sum.abs();
        if is_left && sum.abs() > ROUNDING * error { sum } else { 0.0 }
    }
}

impl<'a> TightRows<'a> {
    pub fn new(rows: Vec<&'a Affine>) -> Option<Self> {
        let n = rows.len();
        let scales: Vec<f64> = rows.iter().map(|row| power_of_two_near(row.largest_coefficient())).collect();
        let mut matrix = DMatrix::zeros(n, n);
        for (position, row) in rows.iter().enumerate() {
            row.terms.iter().for_each(|&(variable, value)| matrix[(position, variable)] = value / scales[position]);
        }
        let mut inverse = matrix.lu().try_inverse()?;
        inverse.column_iter_mut().zip(scales).for_each(|(mut column, scale)| column /= scale);
        Some(Self { rows, inverse_magnitudes: inverse.abs(), inverse })
    }

    /// Row i holds the magnitudes of the weights that combine the basis into `forms[i]`.
    pub fn multiplier_magnitudes(&self, forms: &[&Affine]) -> DMatrix<f64> {
        let (n, by_variable) = (self.rows.len(), self.inverse.transpose());
        let mut weights = DMatrix::zeros(n, forms.len());
        for (form, weights) in forms.iter().zip(weights.as_mut_slice().chunks_exact_mut(n.max(1))) {
            for &(variable, coefficient) in &form.terms {
                add_scaled(weights, coefficient, &by_variable.as_slice()[variable * n..][..n]);
            }
        }
        weights.transpose().abs()
    }

    /// The value of `form` where the rows meet, if it is made of their sides with whole factors, as in a network. Equal
    /// sides then cancel without error, and leave a mass of 1e-60 that refinement cannot tell from zero.
    pub fn value_beside_huge_sides(&self, form: &Affine) -> f64 {
        let weight = |row: usize| form.terms.iter().map(|&(j, factor)| factor * self.inverse[(j, row)]).sum::<f64>();
        let sides = self.rows.iter().enumerate().filter(|pair| pair.1.constant != 0.0);
        let mut terms = vec![(form.constant, form.constant.abs())];
        for (weight, side) in sides.map(|(row, side)| (weight(row), -side.constant)) {
            if weight.fract() != 0.0 {
                return 0.0;
            }
            terms.push((weight * side, (weight * side).abs()));
        }
        let (sum, error) = sum_past_cancellations(terms);
        if sum.abs() > ROUNDING * error { sum } else { 0.0 }
    }

    /// Where each row's linear part and its `offset` add up to zero. Iterative refinement recovers
    /// entries far smaller than their neighbors.
    pub fn solve(&self, offset: impl Fn(usize, &Affine) -> f64) -> Intersection {
        let offsets: Vec<f64> =
            self.rows.iter().enumerate().map(|(row, form)| unsigned_zero(offset(row, form))).collect();
        let mut x = vec![0.0; self.rows.len()];
        let mut row_magnitudes = x.clone();
        let mut remainder = x.clone();
        let mut uncertainties = x.clone();
        for _ in 0..=MOST_REFINEMENTS {
            let rows = || self.rows.iter().zip(&offsets);
            let mut residuals = offsets.clone();
            vectorized(
                #[inline(always)]
                || {
                    for (residual, row) in residuals.iter_mut().zip(&self.rows) {
                        *residual = -row.accurate_sum(*residual, &x).value();
                    }
                },
            );
            let corrections = weighted_columns(&self.inverse, &residuals);
            let mut refined = x.clone();
            add_scaled(&mut refined, 1.0, &corrections);
            row_magnitudes = rows().map(|(row, offset)| offset.abs() + row.linear_magnitude(&refined)).collect();
            uncertainties = weighted_columns(&self.inverse_magnitudes, &row_magnitudes);
            let mut settled = true;
            for k in 0..x.len() {
                let is_zero = refined[k].abs() <= (ROUNDING * uncertainties[k]).max(NOISE * corrections[k].abs());
                let value = if is_zero { 0.0 } else { refined[k] };
                settled &= (value - x[k]).abs() <= NEGLIGIBLE * value.abs();
                remainder[k] = if is_zero { 0.0 } else { (x[k] - value) + corrections[k] };
                x[k] = value;
            }
            if settled {
                break;
            }
        }
        Intersection { x, remainder, row_magnitudes, uncertainties }
    }
}

/// Each form's value at each solution, by forms, and the magnitudes to which the values' errors are proportional.
/// The last solution is a point, and the others are directions. `multipliers` are the forms' multiplier magnitudes.
pub(super) fn evaluate(
    forms: &[&Affine],
    multipliers: &DMatrix<f64>,
    solutions: &[Intersection],
) -> (Vec<f64>, Vec<f64>) {
    let (width, variables) = (solutions.len(), multipliers.ncols());
    let by_variable = |part: fn(&Intersection) -> &[f64]| -> Vec<f64> {
        (0..variables).flat_map(|variable| solutions.iter().map(move |found| part(found)[variable])).collect()
    };
    let (points, remainders) = (by_variable(|found| &found.x), by_variable(|found| &found.remainder));
    let (mut values, mut magnitudes) = (vec![0.0; forms.len() * width], vec![0.0; forms.len() * width]);
    let mut sums = vec![AccurateSum::starting_at(0.0); width];
    // All solutions are summed side by side.
    vectorized(
        #[inline(always)]
        || {
            for ((form, values), sizes) in
                forms.iter().zip(values.chunks_exact_mut(width)).zip(magnitudes.chunks_exact_mut(width))
            {
                sums.fill(AccurateSum::starting_at(0.0));
                sums[width - 1] = AccurateSum::starting_at(form.constant);
                for &(variable, coefficient) in &form.terms {
                    for ((sum, size), &x) in sums.iter_mut().zip(&mut *sizes).zip(&points[variable * width..]) {
                        sum.add_product(coefficient, x);
                        *size += (coefficient * x).abs();
                    }
                    add_scaled(values, coefficient, &remainders[variable * width..]);
                }
                values.iter_mut().zip(&sums).for_each(|(value, sum)| *value += sum.value());
                sizes[width - 1] += form.constant.abs();
            }
        },
    );
    for (column, solution) in solutions.iter().enumerate() {
        let inherited = weighted_columns(multipliers, &solution.row_magnitudes);
        magnitudes.iter_mut().skip(column).step_by(width).zip(inherited).for_each(|(size, more)| *size += more);
    }
    (values, magnitudes)
}

/// `matrix * weights`, skipping the zero weights, which are most of them.
fn weighted_columns(matrix: &DMatrix<f64>, weights: &[f64]) -> Vec<f64> {
    let mut sum = vec![0.0; matrix.nrows()];
    for (column, &weight) in matrix.as_slice().chunks_exact(matrix.nrows().max(1)).zip(weights) {
        if weight != 0.0 {
            add_scaled(&mut sum, weight, column);
        }
    }
    sum
}
