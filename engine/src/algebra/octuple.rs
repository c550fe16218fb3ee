//! Four times the digits of `f64`, for slacks as far apart as bounds of 1e15 make them.
//!
//! The terms are those of Hida, Li and Bailey, "Algorithms for quad-double precision floating point arithmetic". They
//! are added up without branches, so that a factorization runs in vector instructions.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

use super::real::{Real, two_sum};

/// A sum of four `f64`, the greatest first.
#[derive(Clone, Copy)]
pub struct Octuple([f64; 4]);

impl Octuple {
    /// Each sweep gathers one more part, and leaves its rounding errors behind it.
    #[inline(always)]
    fn gathered<const N: usize>(mut terms: [f64; N]) -> Self {
        for part in 0..3 {
            for at in (part..N - 1).rev() {
                (terms[at], terms[at + 1]) = two_sum(terms[at], terms[at + 1]);
            }
        }
        Self([terms[0], terms[1], terms[2], terms[3..].iter().sum()])
    }
}

impl Real for Octuple {
    const ZERO: Self = Self([0.0; 4]);
    const PRECISION: f64 = 64.0 * f64::EPSILON * f64::EPSILON * f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn rounded(self) -> f64 {
        self.0.iter().sum()
    }
}

impl From<f64> for Octuple {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self([value, 0.0, 0.0, 0.0])
    }
}

impl Neg for Octuple {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        let Self([a, b, c, d]) = self;
        Self([-a, -b, -c, -d])
    }
}

impl Add for Octuple {
    type Output = Self;

    #[inline(always)]
    fn add(self, Self(b): Self) -> Self {
        let Self(a) = self;
        let sum = Self::gathered([a[0], b[0], a[1], b[1], a[2], b[2], a[3] + b[3]]);
        // Where the first parts cancel, later ones must move up.
        Self::gathered(Self::gathered(sum.0).0)
    }
}

impl Sub for Octuple {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

#[inline(always)]
fn two_product(a: f64, b: f64) -> (f64, f64) {
    (a * b, a.mul_add(b, -(a * b)))
}

impl Mul for Octuple {
    type Output = Self;

    #[inline(always)]
    fn mul(self, Self(b): Self) -> Self {
        let Self(a) = self;
        let (p, q, r) = (two_product(a[0], b[0]), two_product(a[0], b[1]), two_product(a[1], b[0]));
        let (s, t, u) = (two_product(a[0], b[2]), two_product(a[1], b[1]), two_product(a[2], b[0]));
        let least = (a[0] * b[3] + a[3] * b[0]) + (a[1] * b[2] + a[2] * b[1]) + (s.1 + t.1 + u.1);
        Self::gathered([p.0, p.1, q.0, r.0, q.1, r.1, s.0, t.0, u.0, least])
    }
}

impl Div for Octuple {
    type Output = Self;

    fn div(mut self, other: Self) -> Self {
        Self::gathered::<5>(std::array::from_fn(|_| {
            let digit = self.rounded() / other.rounded();
            self -= other.times(digit);
            digit
        }))
    }
}

impl AddAssign for Octuple {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Octuple {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
