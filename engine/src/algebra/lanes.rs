//! Short vectors in bands of four numbers, each of which is one vector instruction.
//!
//! A step in a chart is a few dozen loops over some twenty numbers, whose entries and exits would cost more than their work.

use std::hint::black_box;
use std::ops::{Deref, DerefMut};

pub(crate) const LANES: usize = 4;
pub(crate) type Lanes = [f64; LANES];
pub(crate) const ZEROS: Lanes = [0.0; LANES];
/// Up to so many bands fit in registers, with their peaks.
pub(super) const FEW_BANDS: usize = 6;

/// `unrolled!(count, |bands| work)` compiles the work for each small count of bands, so that its loops are unrolled.
macro_rules! unrolled {
    ($count:expr, |$bands:ident| $work:expr) => {
        $crate::algebra::lanes::with_constant(
            $count,
            #[inline(always)]
            |$bands| $work,
        )
    };
}

/// The same, and [`super::vectorized`].
macro_rules! banded {
    ($count:expr, |$bands:ident| $work:expr) => {
        $crate::algebra::vectorized(
            #[inline(always)]
            || $crate::algebra::lanes::unrolled!($count, |$bands| $work),
        )
    };
}
pub(crate) use {banded, unrolled};

#[inline(always)]
pub(crate) fn with_constant<T>(count: usize, work: impl FnOnce(usize) -> T) -> T {
    match count {
        1 => work(1),
        2 => work(2),
        3 => work(3),
        4 => work(4),
        5 => work(5),
        FEW_BANDS => work(FEW_BANDS),
        _ => work(count),
    }
}

/// A vector whose last band is filled up with zeros.
#[derive(Clone, Debug)]
pub struct Padded {
    bands: Vec<Lanes>,
    length: usize,
}

impl Padded {
    pub fn zeros(length: usize) -> Self {
        Self { bands: vec![ZEROS; length.div_ceil(LANES)], length }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.bands.len()
    }

    /// All bands. Their `count` is asked for so that it is a constant within [`unrolled!`].
    #[inline(always)]
    pub fn bands(&self, count: usize) -> &[Lanes] {
        &self.bands[..count]
    }

    #[inline(always)]
    pub fn bands_mut(&mut self, count: usize) -> &mut [Lanes] {
        &mut self.bands[..count]
    }

    /// The greatest magnitude.
    pub fn peak(&self) -> f64 {
        banded!(self.count(), |bands| banded_peak(self.bands(bands)))
    }
}

impl From<&[f64]> for Padded {
    fn from(values: &[f64]) -> Self {
        let mut padded = Self::zeros(values.len());
        padded.copy_from_slice(values);
        padded
    }
}

impl Deref for Padded {
    type Target = [f64];

    #[inline(always)]
    fn deref(&self) -> &[f64] {
        &self.bands.as_flattened()[..self.length]
    }
}

impl DerefMut for Padded {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut self.bands.as_flattened_mut()[..self.length]
    }
}

#[inline(always)]
pub(crate) fn each(mut lane: impl FnMut(usize) -> f64) -> Lanes {
    [lane(0), lane(1), lane(2), lane(3)]
}

/// A band of a plain vector.
#[inline(always)]
pub(crate) fn band_of(values: &[f64], band: usize) -> Lanes {
    let rest = &values[band * LANES..];
    rest.first_chunk().copied().unwrap_or_else(|| each(|lane| rest.get(lane).copied().unwrap_or(0.0)))
}

#[inline(always)]
pub(crate) fn product(left: Lanes, right: Lanes) -> Lanes {
    each(|lane| left[lane] * right[lane])
}

#[inline(always)]
pub(crate) fn plus_product(sums: Lanes, left: Lanes, right: Lanes) -> Lanes {
    each(|lane| sums[lane] + left[lane] * right[lane])
}

/// `values` where `signs` is positive, and zero elsewhere.
#[inline(always)]
pub(crate) fn where_positive(signs: Lanes, values: Lanes) -> Lanes {
    each(|lane| if signs[lane] > 0.0 { values[lane] } else { 0.0 })
}

/// `peaks`, raised to the magnitudes of `values`.
#[inline(always)]
pub(crate) fn raised(peaks: Lanes, values: Lanes) -> Lanes {
    each(|lane| if values[lane].abs() > peaks[lane] { values[lane].abs() } else { peaks[lane] })
}

/// Left to see this sum, the compiler would split all that leads to it into pairs.
#[inline(always)]
pub(crate) fn total(lanes: Lanes) -> f64 {
    let [a, b, c, d] = black_box(lanes);
    (a + c) + (b + d)
}

#[inline(always)]
pub(crate) fn greatest(lanes: Lanes) -> f64 {
    let [a, b, c, d] = black_box(lanes);
    let greater = |a: f64, b: f64| if a > b { a } else { b };
    greater(greater(a, c), greater(b, d))
}

#[inline(always)]
pub(crate) fn banded_dot(left: &[Lanes], right: &[Lanes]) -> f64 {
    let mut sums = ZEROS;
    for (&left, &right) in left.iter().zip(right) {
        sums = plus_product(sums, left, right);
    }
    total(sums)
}

#[inline(always)]
pub(crate) fn banded_peak(bands: &[Lanes]) -> f64 {
    let mut peaks = ZEROS;
    for &values in bands {
        peaks = raised(peaks, values);
    }
    greatest(peaks)
}

/// To about one rounding error. The crates that have it choose their vector instructions when they are compiled.
#[inline(always)]
pub fn exponentials(x: Lanes) -> Lanes {
    /// Adding it leaves the nearest whole number, biased as an exponent is, in the last bits.
    const ROUNDER: f64 = 1.5 / f64::EPSILON + 1023.0;
    /// The logarithm of 2 in two parts, of which the first has exact multiples.
    const LOG_TWO: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
    const IN_RANGE: f64 = 700.0;
    const TAYLOR: [f64; 14] = {
        let (mut terms, mut power) = ([1.0; 14], 1);
        while power < terms.len() {
            terms[power] = terms[power - 1] / power as f64;
            power += 1;
        }
        terms
    };
    if greatest(raised(ZEROS, x)) > IN_RANGE {
        return x.map(f64::exp);
    }
    let biased = each(|lane| x[lane] * std::f64::consts::LOG2_E + ROUNDER);
    let doublings = each(|lane| biased[lane] - ROUNDER);
    let rest = each(|lane| (x[lane] - doublings[lane] * LOG_TWO[0]) - doublings[lane] * LOG_TWO[1]);
    let (square, mut series) = (product(rest, rest), ZEROS);
    for power in [12, 10, 8, 6, 4, 2] {
        series = each(|lane| (series[lane] + (TAYLOR[power] + TAYLOR[power + 1] * rest[lane])) * square[lane]);
    }
    each(|lane| (1.0 + (rest[lane] + series[lane])) * f64::from_bits(biased[lane].to_bits() << 52))
}

/// Runs `work` with the processor's best vector instructions, which all give the same bits. Only what is inlined into it
/// gets them, so mark it `#[inline(always)]`.
/// The bound `FnOnce` matters: another closure is called through a wrapper that may not be inlined.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
