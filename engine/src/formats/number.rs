//! One number in a data file.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::text::check_range;

/// A decimal, perhaps with Fortran's exponent or a typeset minus, or a fraction of two. Infinity
/// is a number here, but NaN is not. It is an error if `f64` cannot hold it.
fn parse(text: &str) -> Option<Result<f64>> {
    let decimal = |part: &str| {
        let spelled_out = || part.trim().replace(['−', '–'], "-").replace(['d', 'D'], "e").replace('∞', "inf").parse();
        let value: f64 = part.parse().or_else(|_| spelled_out()).ok().filter(|value: &f64| !value.is_nan())?;
        // Solvers write the greatest `f64` for infinity, with so few digits that it overflows.
        Some(if value.is_normal() || part.contains("1.79769") { Ok(value) } else { check_range(part, value) })
    };
    let Some((numerator, denominator)) = text.split_once('/') else { return decimal(text) };
    match (decimal(numerator)?, decimal(denominator)?) {
        (Ok(above), Ok(below)) => (above.is_finite() && below.is_finite() && below != 0.0)
            .then(|| if above == 0.0 { Ok(0.0) } else { check_range(text, above / below) }),
        (above, below) => Some(above.and(below)),
    }
}

pub(super) fn is_number(text: &str) -> bool {
    parse(text).is_some()
}

/// It may be infinite.
pub(super) fn read(text: &str) -> Result<f64> {
    parse(text).unwrap_or_else(|| Err(fault(text)))
}

/// The error for text that should have been a finite number.
fn fault(text: &str) -> Error {
    let shown: Cow<'_, str> = if text.len() > 60 { text.chars().take(60).collect() } else { text.into() };
    let error = Error::new(format!("`{shown}` is not a finite number"));
    if matches!(parse(&text.replace(',', ".")), Some(Ok(value)) if value.is_finite()) {
        error.help("write the decimal separator as a point")
    } else {
        error
    }
}

pub(super) fn finite(text: &str) -> Result<f64> {
    Some(read(text)?).filter(|value| value.is_finite()).ok_or_else(|| fault(text))
}
