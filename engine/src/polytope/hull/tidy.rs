//! Writing a facet as a person would.

use std::cmp::Ordering;

use crate::algebra::{Affine, ROUNDING, norm};
use crate::text::nearest;

/// Coefficients are made whole if the least of them is then at most this, and none is over the second.
const SMALL: (u32, f64) = (1_000, 1e9);

/// `b + a x` from the pair `valid`, with whole coefficients or else a unit normal. It is zero at the point `on`.
pub(super) fn inequality(valid: &[f64], on: &[f64]) -> Affine {
    let normal = &valid[1..];
    let Some(whole) = made_whole(normal) else {
        return Affine::from_dense(normal, valid[0]).scaled(norm(normal).recip());
    };
    let form = Affine::from_dense(&whole, 0.0);
    Affine { constant: shortened(-form.at(on), 0.25 * ROUNDING * form.magnitude(on)), ..form }
}

fn made_whole(normal: &[f64]) -> Option<Vec<f64>> {
    let least = normal.iter().map(|value| value.abs()).filter(|&size| size > 0.0).fold(f64::INFINITY, f64::min);
    let multiple = |factor: u32| normal.iter().map(move |value| value / least * f64::from(factor));
    let is_whole = |value: f64| value.abs() <= SMALL.1 && (value - value.round()).abs() <= ROUNDING * value.abs();
    let factor = (1..=SMALL.0).find(|&factor| multiple(factor).all(is_whole))?;
    Some(multiple(factor).map(f64::round).collect())
}

pub(super) fn is_whole(form: &Affine) -> bool {
    form.terms.iter().all(|term| term.1.fract() == 0.0)
}

/// On a flat set, the equations can turn `x + y + z <= 9` into `w >= 1`.
pub(super) fn shortest(mut form: Affine, equations: &[Affine]) -> Affine {
    for equation in equations.iter().filter(|equation| is_whole(equation)) {
        let shorter = [1.0, -1.0].map(|sign| form.plus(sign, equation));
        if let Some(shorter) = shorter.into_iter().find(|other| is_whole(other) && other.terms.len() < form.terms.len())
        {
            let noise = 0.25 * ROUNDING * (form.constant.abs() + equation.constant.abs());
            form = Affine { constant: shortened(shorter.constant, noise), ..shorter };
        }
    }
    form
}

/// Short ones first, then by their variables, and a lower bound before an upper one.
pub(super) fn order(a: &Affine, b: &Affine) -> Ordering {
    let key = |form: &Affine| {
        let (variables, factors): (Vec<usize>, Vec<f64>) = form.terms.iter().map(|term| (term.0, -term.1)).unzip();
        (variables.len(), variables, factors)
    };
    key(a).partial_cmp(&key(b)).unwrap_or(Ordering::Equal)
}

/// The number of fewest digits within `noise` of `value`.
fn shortened(value: f64, noise: f64) -> f64 {
    let mut roundings = [0.0].into_iter().chain((1..=14).map(|digits| nearest(value, digits)));
    roundings.find(|rounded| (rounded - value).abs() <= noise).unwrap_or(value)
}
