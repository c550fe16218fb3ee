//! How exact given iterates are, as their last bits and decimals show.

use std::collections::HashSet;

use crate::algebra::{Affine, ROUNDING};
use crate::polytope::{Polytope, Tableau};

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
    /// If the numbers were rounded in print, the most digits that any has, and half a unit in the last place that any has.
    printed: Option<(i32, f64)>,
    /// The relative error of a number from single precision.
    single: f64,
    /// Slacks were found as `b - A x`.
    pub are_subtracted: bool,
    /// The digits that a slack needs to tell a direction.
    pub wanted: i32,
}

impl Digits {
    pub(super) fn of<'a>(rows: impl Iterator<Item = &'a Vec<f64>> + Clone) -> Self {
        let values = || rows.clone().flatten().copied().filter(|&value| value != 0.0 && value.is_finite());
        let printed = printed(values());
        let has_single_bits = values().all(|value| significant_bits(value) <= f32::MANTISSA_DIGITS)
            && 2 * values().filter(|&value| significant_bits(value) >= MANY_BITS).count() > values().count();
        // With six digits, every number prints as some single one does.
        let is_long = printed.is_some_and(|(length, _)| length > f32::DIGITS as i32);
        let is_single = has_single_bits || (is_long && values().all(prints_as_single));
        let length = printed.map_or(i32::MAX, |printed| printed.0);
        Self {
            printed,
            single: if is_single { f32::EPSILON.into() } else { 0.0 },
            are_subtracted: false,
            wanted: if is_single || printed.is_some() { SHARP_IF_COARSE.min(length - SPARE) } else { SHARP },
        }
    }

    /// The error of one of the numbers. It was rounded to so many digits or to so many places, and the other bound is then the lesser.
    pub(super) fn of_number(self, value: f64) -> f64 {
        let in_print = |(length, half_unit): (i32, f64)| {
            half_unit.max(0.5 * 10.0_f64.powf(value.abs().log10().floor() + f64::from(1 - length)))
        };
        self.printed.map_or(0.0, in_print).max(self.single * value.abs())
    }

    /// That of `form` at the coordinates `x`.
    pub(super) fn of_form(self, form: &Affine, x: &[f64]) -> f64 {
        let inherited = form.terms.iter().map(|&(variable, factor)| factor.abs() * self.of_number(x[variable]));
        ROUNDING.max(self.single) * form.magnitude(x) + inherited.sum::<f64>()
    }

    /// What a given slack of `form` at `x` has lost, if it was found by subtraction.
    pub(super) fn of_subtraction(self, form: &Affine, x: &[f64]) -> f64 {
        if self.are_subtracted { ROUNDING * form.magnitude(x) } else { 0.0 }
    }

    /// How many times its error a slack must be to tell a direction.
    pub fn sharpness(self) -> f64 {
        10.0_f64.powi(self.wanted)
    }
}

/// The most digits that a fraction has, and half a unit in the last decimal place that any has, if they seem rounded.
fn printed(values: impl Iterator<Item = f64>) -> Option<(i32, f64)> {
    let (mut seen, mut longest, mut last_place) = (HashSet::new(), 0, i32::MIN);
    for value in values.filter(|value| value.fract() != 0.0 && seen.insert(value.abs().to_bits())) {
        let (length, place) = decimals(value)?;
        (length <= *PRINTED.end()).then_some(())?;
        longest = longest.max(length);
        last_place = last_place.max(place);
    }
    (seen.len() >= FEWEST_PRINTED && PRINTED.contains(&longest)).then(|| (longest, 0.5 * 10.0_f64.powi(-last_place)))
}

/// Programs print a single number with the fewest digits that tell it or with nine, and break ties either way.
fn prints_as_single(value: f64) -> bool {
    let is_its_print = |(_, last_place): (i32, i32)| {
        (value - f64::from(value as f32)).abs() <= 0.5 * 10.0_f64.powi(-last_place) + ROUNDING * value.abs()
    };
    decimals(value).is_some_and(is_its_print)
}

/// How many digits it is written with, and the decimal place of the last.
fn decimals(value: f64) -> Option<(i32, i32)> {
    let text = format!("{:e}", value.abs());
    let (digits, exponent) = text.split_once('e')?;
    let length = digits.bytes().filter(u8::is_ascii_digit).count() as i32;
    Some((length, length - 1 - exponent.parse::<i32>().ok()?))
}

/// Whether the slacks were found as `b - A x`. An inequality without a constant cannot show it.
pub(super) fn are_subtracted(rows: &[Vec<f64>], polytope: &Polytope, tableau: &Tableau) -> bool {
    let mut is_subtracted = false;
    for row in rows {
        let x = tableau.coordinates(row);
        for (slack, inequality) in row.iter().map(|slack| slack.abs()).zip(&polytope.inequalities) {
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
