//! A sparse affine function of the variables.

use super::numeric::{AccurateSum, largest_magnitude, norm_of, written_sum};

/// `constant + sum of coefficient * x[variable]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Affine {
    /// Ascending by variable, without zeros.
    pub terms: Vec<(usize, f64)>,
    pub constant: f64,
}

impl Affine {
    /// Adds up repeated variables and drops zeros.
    pub fn new(terms: impl IntoIterator<Item = (usize, f64)>, constant: f64) -> Self {
        let mut terms: Vec<_> = terms.into_iter().collect();
        terms.sort_by_key(|&(variable, _)| variable);
        terms.dedup_by(|later, kept| {
            let repeated = later.0 == kept.0;
            if repeated {
                kept.1 += later.1;
            }
            repeated
        });
        terms.retain(|&(_, coefficient)| coefficient != 0.0);
        Self { terms, constant }
    }

    /// The same for terms and constants as the user wrote them, whose sums are [`written_sum`]s.
    pub fn of_written(mut terms: Vec<(usize, f64)>, constants: impl IntoIterator<Item = f64>) -> Self {
        terms.sort_by_key(|&(variable, _)| variable);
        let sums =
            terms.chunk_by(|a, b| a.0 == b.0).map(|like| (like[0].0, written_sum(like.iter().map(|term| term.1))));
        Self { terms: sums.filter(|term| term.1 != 0.0).collect(), constant: written_sum(constants) }
    }

    pub fn from_dense(coefficients: &[f64], constant: f64) -> Self {
        Self::new(coefficients.iter().copied().enumerate(), constant)
    }

    pub fn to_dense(&self, variables: usize) -> Vec<f64> {
        let mut dense = vec![0.0; variables];
        self.add_gradient(1.0, &mut dense);
        dense
    }

    /// `target += factor * gradient`.
    pub fn add_gradient(&self, factor: f64, target: &mut [f64]) {
        self.terms.iter().for_each(|&(variable, coefficient)| target[variable] += factor * coefficient);
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 *= factor);
        self.terms.retain(|&(_, coefficient)| coefficient != 0.0);
        self.constant *= factor;
        self
    }

    /// The same function of variables that are measured in multiples of `units`.
    pub fn in_units(&self, units: &[f64]) -> Self {
        Self::new(self.terms.iter().map(|&(variable, value)| (variable, value * units[variable])), self.constant)
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let added = other.terms.iter().map(|&(variable, coefficient)| (variable, factor * coefficient));
        Self::new(self.terms.iter().copied().chain(added), self.constant + factor * other.constant)
    }

    /// The value at `x`, correctly rounded unless the cancellation is extreme.
    pub fn at(&self, x: &[f64]) -> f64 {
        self.accurate_sum(self.constant, x).value()
    }

    /// The rate of change along `direction`.
    pub fn slope(&self, direction: &[f64]) -> f64 {
        self.terms.iter().map(|&(variable, coefficient)| coefficient * direction[variable]).sum()
    }

    /// `start` plus the linear part at `x`.
    #[inline(always)]
    pub fn accurate_sum(&self, start: f64, x: &[f64]) -> AccurateSum {
        let mut sum = AccurateSum::starting_at(start);
        for &(variable, coefficient) in &self.terms {
            if x[variable] != 0.0 {
                sum.add_product(coefficient, x[variable]);
            }
        }
        sum
    }

    /// The sum of the linear terms' magnitudes at `x`.
    pub fn linear_magnitude(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(variable, coefficient)| (coefficient * x[variable]).abs()).sum()
    }

    /// The sum of all terms' magnitudes at `x`, to which rounding errors are proportional.
    pub fn magnitude(&self, x: &[f64]) -> f64 {
        self.linear_magnitude(x) + self.constant.abs()
    }

    pub fn gradient_norm(&self) -> f64 {
        norm_of(self.terms.iter().map(|term| term.1))
    }

    pub fn largest_coefficient(&self) -> f64 {
        largest_magnitude(self.terms.iter().map(|term| term.1))
    }

    pub fn is_constant(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_finite(&self) -> bool {
        self.constant.is_finite() && self.terms.iter().all(|term| term.1.is_finite())
    }
}
