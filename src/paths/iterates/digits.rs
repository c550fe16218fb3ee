//! How exact given iterates are, as their last bits and decimals show.

use std::collections::HashSet;

use crate::algebra::{Affine, ROUNDING};
use crate::problem::{Geometry, Problem};

/// A slack with so many right digits tells a direction. Of coarse numbers fewer must do, and the last so many fewer than they have.
const SHARP: i32 = 6;
const SHARP_IF_COARSE: i32 = 4;
const SPARE: i32 = 2;
/// A slack below this share of its terms shows whether it was found by subtracting them: it then has no bits below the second.
const TELLING: (f64, f64) = (1e-6, f64::EPSILON / 4096.0);
/// A number of so many bits is no round one like 3/64.
const MANY_BITS: u32 = 16;
/// Numbers of these many digits at most may have been rounded in print. With fewer they were typed, and with more they are whole.
const PRINTED: std::ops::RangeInclusive<i32> = 4..=13;
/// So many different ones can show that.
const FEWEST_PRINTED: usize = 8;

#[derive(Clone, Copy, Default)]
pub(crate) struct Digits {
    /// The error of a slack, as a share of its terms.
    share: f64,
    /// That of each coordinate, and of each slack, from a fixed number of decimals.
    of_coordinate: f64,
    of_slack: f64,
    /// The digits that a slack needs to tell a direction.
    pub wanted: i32,
}

impl Digits {
    pub(super) fn of(rows: &[Vec<f64>], are_slacks: bool, problem: &Problem, geometry: &Geometry) -> Self {
        let values = || rows.iter().flatten().copied().filter(|&value| value != 0.0);
        let (step, share, length) = printed(values()).unwrap_or((0.0, 0.0, i32::MAX));
        let coarse = SHARP_IF_COARSE.min(length - SPARE);
        if are_slacks {
            let share = if are_subtracted(rows, problem, geometry) { ROUNDING } else { 0.0 };
            return Self { share, of_coordinate: 0.0, of_slack: step, wanted: if step > 0.0 { coarse } else { SHARP } };
        }
        let is_single = values().all(|value| significant_bits(value) <= f32::MANTISSA_DIGITS)
            && 2 * values().filter(|&value| significant_bits(value) >= MANY_BITS).count() > values().count();
        let wanted = if is_single || step + share > 0.0 { coarse } else { SHARP };
        let share = share.max(if is_single { f32::EPSILON.into() } else { ROUNDING });
        Self { share, of_coordinate: step, of_slack: 0.0, wanted }
    }

    /// That of `form` at `x`.
    pub(super) fn error(self, form: &Affine, x: &[f64]) -> f64 {
        let coefficients = || form.terms.iter().map(|term| term.1.abs()).sum::<f64>();
        let of_coordinates = if self.of_coordinate > 0.0 { self.of_coordinate * coefficients() } else { 0.0 };
        self.share * form.magnitude(x) + of_coordinates + self.of_slack
    }

    /// How many times its error a slack must be to tell a direction.
    pub fn sharpness(self) -> f64 {
        10.0_f64.powi(self.wanted)
    }
}

/// If most fractions end at one decimal place, the error of each; or if most have as many digits, its share. Then their most digits.
fn printed(values: impl Iterator<Item = f64>) -> Option<(f64, f64, i32)> {
    let (mut seen, mut places, mut lengths) = (HashSet::new(), Vec::new(), Vec::new());
    for value in values.filter(|value| value.fract() != 0.0 && seen.insert(value.abs().to_bits())) {
        let text = format!("{:e}", value.abs());
        let (digits, exponent) = text.split_once('e')?;
        let length = digits.bytes().filter(u8::is_ascii_digit).count() as i32;
        (length <= *PRINTED.end()).then_some(())?;
        lengths.push(length);
        places.push(length - 1 - exponent.parse::<i32>().ok()?);
    }
    // A number that happens to end in a zero is one shorter.
    let usual = |counts: &[i32]| {
        let most = *counts.iter().max()?;
        (4 * counts.iter().filter(|&&count| count >= most - 1).count() > 3 * counts.len()).then_some(most)
    };
    let longest = *lengths.iter().max().filter(|length| lengths.len() >= FEWEST_PRINTED && PRINTED.contains(length))?;
    let half_unit = |place: i32| 0.5 * 10.0_f64.powi(-place);
    usual(&places)
        .map(|place| (half_unit(place), 0.0, longest))
        .or_else(|| Some((0.0, half_unit(usual(&lengths)? - 1), longest)))
}

/// Whether the slacks were found as `b - A x`. An inequality without a constant cannot show it.
fn are_subtracted(rows: &[Vec<f64>], problem: &Problem, geometry: &Geometry) -> bool {
    let mut is_subtracted = false;
    for row in rows {
        let x = geometry.tableau.coordinates(row);
        for (&slack, inequality) in row.iter().zip(&problem.polytope.inequalities) {
            let (bits, terms) = (significant_bits(slack), inequality.form.magnitude(&x));
            if slack > 0.0 && slack < TELLING.0 * terms && inequality.form.constant != 0.0 {
                if slack / f64::from(bits - 1).exp2() < TELLING.1 * terms {
                    return false;
                }
                is_subtracted |= bits >= MANY_BITS;
            }
        }
    }
    is_subtracted
}

fn significant_bits(value: f64) -> u32 {
    f64::MANTISSA_DIGITS - value.to_bits().trailing_zeros().min(f64::MANTISSA_DIGITS - 1)
}
