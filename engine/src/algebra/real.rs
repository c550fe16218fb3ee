//! The precisions in which a sparse system is solved.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// A sum of two `f64`, which has twice the digits (Dekker, "A floating-point technique for extending the available
/// precision"). The crates for this do not inline their operations, which makes a factorization several times slower.
#[derive(Clone, Copy)]
pub struct Quad(f64, f64);

pub trait Real:
    Copy
    + From<f64>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    /// The relative error of one operation.
    const PRECISION: f64;

    fn rounded(self) -> f64;

    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::from(factor)
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const PRECISION: f64 = f64::EPSILON;

    #[inline(always)]
    fn rounded(self) -> f64 {
        self
    }
}

impl Real for Quad {
    const ZERO: Self = Self(0.0, 0.0);
    const PRECISION: f64 = f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn rounded(self) -> f64 {
        self.0
    }
}

/// The sum, and what rounding took from it.
#[inline(always)]
pub(super) fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let absorbed = sum - a;
    (sum, (a - (sum - absorbed)) + (b - absorbed))
}

impl Quad {
    /// `large + small`, of which the first must not be the lesser.
    #[inline(always)]
    fn joined(large: f64, small: f64) -> Self {
        let sum = large + small;
        Self(sum, small - (sum - large))
    }
}

impl From<f64> for Quad {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self(value, 0.0)
    }
}

impl Neg for Quad {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Add for Quad {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.0, other.0);
        Self::joined(sum, error + (self.1 + other.1))
    }
}

impl Sub for Quad {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Quad {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = self.0 * other.0;
        Self::joined(product, self.1.mul_add(other.0, self.0.mul_add(other.1, self.0.mul_add(other.0, -product))))
    }
}

impl Div for Quad {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.0 / other.0;
        Self::joined(quotient, (self - other.times(quotient)).0 / other.0)
    }
}

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Quad {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
