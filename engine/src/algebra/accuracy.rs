//! The levels of accuracy by which the whole project tells numbers apart. Each is a share of the numbers' own size.

/// The relative error taken to be in the data. An entry that so small a change of the data could
/// turn into zero is zero: 0.1 + 0.2 - 0.3 means a degenerate vertex, not a gap of 5e-17.
pub const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// The same for a sum whose terms have errors of their own, as at a computed vertex.
pub const SUM_ROUNDING: f64 = 1e3 * ROUNDING;
/// What a few operations on such data can change.
pub const LAST_DIGITS: f64 = 4.0 * ROUNDING;
/// What Newton's method and iterative refinement can reach. A smaller correction is rounding.
pub const ATTAINABLE: f64 = 1e-13;
/// A sum that keeps no more of its terms has cancelled, and no tolerance can ask for so small a change to be resolved.
pub const NEGLIGIBLE: f64 = 1e-12;
/// Numbers that agree so closely, as when both are typed with ten digits, are meant to be the same.
pub const ALIKE: f64 = 1e-9;
/// Enough for what is only looked at, or is mended by the next step.
pub const OBSERVED: f64 = 1e-6;
/// A size that stands for infinity, but whose square and cube are still in range.
pub const VAST: f64 = 1e100;
