//! Round values along an axis, all written in one way, from 1e-300 up.

use std::f64::consts::LN_10;

use super::text::notation;
use crate::algebra::{ALIKE, unsigned_zero};
use crate::text::compact;
use crate::text::{grouped, nearest};

/// An axis whose ticks reach beyond these sizes writes them all with powers of ten.
const PLAIN: std::ops::RangeInclusive<f64> = 1e-3..=5e4;
const PLAIN_COUNT: f64 = 5e6;
/// Greater powers of ten are shorter with an exponent.
const PLAIN_POWER: f64 = 1e3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    Linear,
    /// Linear, with ticks at whole numbers only.
    Count,
    Log,
    /// The same, for values that are given as logarithms to base 10, and so may be beyond `f64`.
    Decades,
    /// Such values on a log scale again, on which 10^-1,000,000 leaves room for 0.1.
    Deep,
    /// Linear up to about this power of ten, and logarithmic beyond it on both sides of zero.
    Signed(i32),
}

impl Scale {
    /// Where a value stands on the scale.
    pub fn position(self, value: f64) -> f64 {
        match self {
            Self::Log => value.log10(),
            Self::Deep => (1.0 + value.abs()).log10().copysign(value),
            Self::Signed(power) => (value / 10.0_f64.powi(power)).asinh() / LN_10,
            _ => value,
        }
    }

    /// About `most` positions between these, which are logarithms on a log scale, and their texts.
    pub fn ticks(self, low: f64, high: f64, most: f64) -> Vec<(f64, String)> {
        if self == Self::Deep {
            let powers = (i32::from(high - low > most / 3.0)..=(-low) as i32)
                .map(|digits| -(10.0_f64.powi(digits)))
                .step_by(((high - low) / most).ceil().max(1.0) as usize);
            let tick = |power: f64| {
                (self.position(power), notation(&if power == 0.0 { "1".to_owned() } else { format!("1e{power}") }))
            };
            return [0.0].into_iter().chain(powers).map(tick).filter(|tick| (low..=high).contains(&tick.0)).collect();
        }
        if let Self::Signed(unit) = self {
            let powers = (unit..=unit + high.max(-low) as i32).step_by(((high - low) / most).ceil().max(1.0) as usize);
            let sizes: Vec<f64> = powers.map(|power| nearest(10.0_f64.powi(power), 1)).collect();
            let values = sizes.iter().rev().map(|size| -size).chain([0.0]).chain(sizes.iter().copied());
            let ticks = values.map(|value| (self.position(value), notation(&compact(value))));
            return ticks.filter(|tick| (low..=high).contains(&tick.0)).collect();
        }
        if self == Self::Decades {
            let power =
                |power: f64| (power, notation(&if power == 0.0 { "1".to_owned() } else { format!("1e{power}") }));
            return if low > -300.0 {
                Self::Log.ticks(low, high, most)
            } else {
                Self::Count.positions(low, high, most.max(2.0)).into_iter().map(power).collect()
            };
        }
        let positions = self.positions(low, high, most.max(2.0));
        let value = |position: f64| {
            unsigned_zero(nearest(if self == Self::Log { 10.0_f64.powf(position) } else { position }, 12))
        };
        let sizes = || positions.iter().map(|&position| value(position).abs());
        let is_plain = match self {
            Self::Log => sizes().all(|size| (*PLAIN.start()..=PLAIN_POWER).contains(&size)),
            Self::Count => sizes().all(|size| size <= PLAIN_COUNT),
            _ => PLAIN.contains(&sizes().fold(0.0, f64::max)),
        };
        let text = |value: f64| match self {
            Self::Count if is_plain && value >= 0.0 => grouped(value as u64),
            _ if is_plain || value == 0.0 || value == 1.0 => value.to_string(),
            _ => format!("{value:e}"),
        };
        positions.iter().map(|&position| (position, notation(&text(value(position))))).collect()
    }

    fn positions(self, low: f64, high: f64, most: f64) -> Vec<f64> {
        // A short log axis would have only a tick or two at the powers of ten.
        if self == Self::Log && high - low < 1.6 && most >= 4.0 {
            let decades = low.floor() as i32..=high.floor() as i32;
            let all = decades.flat_map(|decade| [1.0_f64, 2.0, 5.0].map(|factor| f64::from(decade) + factor.log10()));
            return all.filter(|position| (low..=high).contains(position)).collect();
        }
        let multiples = |step: f64| (low / step - ALIKE).ceil() as i64..=(high / step + ALIKE).floor() as i64;
        let least_step = ((high - low) / most).max(if self == Self::Linear { 0.0 } else { 1.0 });
        let decade = 10.0_f64.powf(least_step.log10().floor());
        let steps = [1.0, 2.0, 5.0, 10.0].map(|factor| factor * decade);
        let chosen = steps.iter().position(|&step| step >= 0.999 * least_step).unwrap_or(3);
        // One tick gives no scale.
        let step = steps[if multiples(steps[chosen]).take(2).count() < 2 { chosen.saturating_sub(1) } else { chosen }];
        multiples(step).take(40).map(|multiple| multiple as f64 * step).collect()
    }
}
