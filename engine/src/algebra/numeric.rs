//! Small floating-point routines that stay accurate over the whole range of `f64`.

use super::accuracy::{NEGLIGIBLE, ROUNDING};

/// A sum of squares in this range has lost nothing to underflow or overflow.
pub(crate) const SAFE_SQUARES: std::ops::Range<f64> = 1e-280..1e280;
/// Below this relative change, the second-order terms of a line search are rounding.
const SLIGHT_GROWTH: f64 = 1e-7;

/// The sum of numbers that the user wrote, or zero if only their rounding is left. Whole numbers have none.
pub(crate) fn written_sum(values: impl IntoIterator<Item = f64>) -> f64 {
    let is_exact = |value: f64| value.fract() == 0.0 && value.abs() <= 2.0 / f64::EPSILON;
    let (mut sum, mut noise) = (0.0, 0.0);
    for value in values {
        sum += value;
        noise += if is_exact(value) { 0.0 } else { ROUNDING * value.abs() };
    }
    if sum.is_finite() && sum.abs() <= noise { 0.0 } else { sum }
}

/// The sum of some terms, and of their errors. The largest may cancel to rounding, and then only the smaller ones count.
pub(crate) fn sum_past_cancellations(mut terms: Vec<(f64, f64)>) -> (f64, f64) {
    terms.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    let (mut sum, mut size, mut error) = (0.0, 0.0, 0.0);
    for (term, own_error) in terms {
        (sum, size, error) = (sum + term, size + term.abs(), error + own_error);
        if sum.abs() <= ROUNDING * size {
            (sum, size, error) = (0.0, 0.0, 0.0);
        }
    }
    (sum, error)
}

/// Turns -0 into 0, which is what adding 0 does. -0 prints with its sign, and sorts before 0.
#[inline]
pub fn unsigned_zero(value: f64) -> f64 {
    value + 0.0
}

#[inline]
pub fn dot(left: &[f64], right: &[f64]) -> f64 {
    // Four running sums let the compiler use vector instructions, which one would forbid.
    let length = left.len().min(right.len());
    let ((left, left_rest), (right, right_rest)) = (left[..length].as_chunks::<4>(), right[..length].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    left_rest.iter().zip(right_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}

/// `target += factor * source`.
#[inline]
pub fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += factor * source;
    }
}

pub fn largest_magnitude(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, |largest, value| if value.abs() > largest { value.abs() } else { largest })
}

/// The same for a slice, in vector instructions.
#[inline]
pub(crate) fn peak(values: &[f64]) -> f64 {
    let larger = |peak: f64, value: f64| if value.abs() > peak { value.abs() } else { peak };
    let (whole, rest) = values.as_chunks::<4>();
    let peaks = whole.iter().fold([0.0; 4], |peaks, four| std::array::from_fn(|lane| larger(peaks[lane], four[lane])));
    rest.iter().copied().fold(larger(larger(peaks[0], peaks[2]), larger(peaks[1], peaks[3])), larger)
}

/// The greatest of zero and the products `|entry| * factor`.
#[inline]
pub(crate) fn peak_product(entries: &[f64], factors: &[f64]) -> f64 {
    let larger = |peak: f64, value: f64| if value > peak { value } else { peak };
    let ((entries, entries_rest), (factors, factors_rest)) = (entries.as_chunks::<4>(), factors.as_chunks::<4>());
    let mut peaks = [0.0; 4];
    for (entries, factors) in entries.iter().zip(factors) {
        peaks = std::array::from_fn(|lane| larger(peaks[lane], entries[lane].abs() * factors[lane]));
    }
    let rest = entries_rest.iter().zip(factors_rest).map(|(entry, factor)| entry.abs() * factor);
    rest.fold(larger(larger(peaks[0], peaks[2]), larger(peaks[1], peaks[3])), larger)
}

/// The 2-norm, also of numbers whose squares would underflow or overflow.
pub(crate) fn norm_of(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let squares: f64 = values.clone().map(|value| value * value).sum();
    if SAFE_SQUARES.contains(&squares) || squares.is_nan() {
        return squares.sqrt();
    }
    let scale = largest_magnitude(values.clone());
    if scale == 0.0 || scale.is_infinite() {
        return scale;
    }
    scale * values.map(|value| (value / scale).powi(2)).sum::<f64>().sqrt()
}

pub fn norm(values: &[f64]) -> f64 {
    let squares = dot(values, values);
    if SAFE_SQUARES.contains(&squares) { squares.sqrt() } else { norm_of(values.iter().copied()) }
}

pub fn distance(left: &[f64], right: &[f64]) -> f64 {
    norm_of(left.iter().zip(right).map(|(a, b)| a - b))
}

/// The unit vector along `values`; a zero vector stays zero.
pub fn unit(mut values: Vec<f64>) -> Vec<f64> {
    let length = norm(&values);
    if length > 0.0 {
        values.iter_mut().for_each(|value| *value /= length);
    }
    values
}

/// An orthonormal basis whose first vectors span the first of `vectors`; dependent ones are skipped.
pub(crate) fn orthonormalized(vectors: impl IntoIterator<Item = Vec<f64>>) -> Vec<Vec<f64>> {
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut vector in vectors {
        let before = norm(&vector);
        for known in basis.iter().chain(&basis) {
            let component = dot(&vector, known);
            add_scaled(&mut vector, -component, known);
        }
        if norm(&vector) > NEGLIGIBLE * before {
            basis.push(unit(vector));
        }
    }
    basis
}

/// The power of two nearest to `value`, by which scaling is exact; 1 for zero.
pub(crate) fn power_of_two_near(value: f64) -> f64 {
    if value > 0.0 && value.is_finite() { value.log2().round().clamp(-1000.0, 1000.0).exp2() } else { 1.0 }
}

/// A sum of products, as accurate as if formed in twice the precision.
///
/// Ogita, Rump and Oishi, "Accurate sum and dot product".
#[derive(Clone, Copy)]
pub struct AccurateSum {
    sum: f64,
    error: f64,
}

impl AccurateSum {
    pub fn starting_at(sum: f64) -> Self {
        Self { sum, error: 0.0 }
    }

    #[inline(always)]
    pub fn add_product(&mut self, a: f64, b: f64) {
        let product = a * b;
        let sum = self.sum + product;
        let absorbed = sum - self.sum;
        self.error += a.mul_add(b, -product) + (self.sum - (sum - absorbed)) + (product - absorbed);
        self.sum = sum;
    }

    /// For a value of the size of a rounding error.
    pub fn add_small(&mut self, value: f64) {
        self.error += value;
    }

    pub fn value(self) -> f64 {
        self.sum + self.error
    }
}

/// The multiple t of a step that maximizes the sum of `weight ln(1 + t growth)`, less `t cost`.
pub(crate) fn best_multiple(weights: &[f64], growth: &[f64], cost: f64) -> f64 {
    let slope = |multiple: f64| {
        weights.iter().zip(growth).map(|(weight, growth)| weight * growth / (1.0 + multiple * growth)).sum::<f64>()
    };
    // Close to the center the slope is all rounding, and the full step is the best.
    if growth.iter().all(|growth| growth.abs() < SLIGHT_GROWTH) {
        return 1.0;
    }
    let (mut low, mut high) = (0.0, -1.0 / growth.iter().copied().fold(-ROUNDING, f64::min));
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        *(if slope(middle) > cost { &mut low } else { &mut high }) = middle;
    }
    low
}

/// The argument in [0, 1] that minimizes `function`, by Brent's method.
pub fn minimize_on_unit_interval(mut function: impl FnMut(f64) -> f64, tolerance: f64) -> f64 {
    const GOLDEN_SECTION: f64 = 0.381_966_011_250_105;
    let (mut low, mut high) = (0.0_f64, 1.0_f64);
    let mut best = (0.5, function(0.5));
    let (mut second, mut third) = (best, best);
    let (mut step, mut earlier_step) = (0.0_f64, 0.0_f64);
    for _ in 0..60 {
        if (best.0 - low).max(high - best.0) <= 2.0 * tolerance {
            break;
        }
        let toward_room = if best.0 < 0.5 * (low + high) { high - best.0 } else { low - best.0 };
        let r = (best.0 - second.0) * (best.1 - third.1);
        let q = (best.0 - third.0) * (best.1 - second.1);
        let parabolic = ((best.0 - third.0) * q - (best.0 - second.0) * r) / (2.0 * (r - q));
        let target = best.0 + parabolic;
        if parabolic.abs() < 0.5 * earlier_step.abs() && low < target && target < high {
            let at_end = target - low < 2.0 * tolerance || high - target < 2.0 * tolerance;
            earlier_step = step;
            step = if at_end { tolerance.copysign(toward_room) } else { parabolic };
        } else {
            earlier_step = toward_room;
            step = GOLDEN_SECTION * toward_room;
        }
        let at = best.0 + step.abs().max(tolerance).copysign(step);
        let trial = (at, function(at));
        if trial.1 <= best.1 {
            *(if at < best.0 { &mut high } else { &mut low }) = best.0;
            (third, second, best) = (second, best, trial);
        } else {
            *(if at < best.0 { &mut low } else { &mut high }) = at;
            if trial.1 <= second.1 || second.0 == best.0 {
                (third, second) = (second, trial);
            } else if trial.1 <= third.1 || third.0 == best.0 || third.0 == second.0 {
                third = trial;
            }
        }
    }
    best.0
}

/// The slack with this logarithm. One that is too small for `f64` stands as its least normal number, so that it is no zero.
#[inline]
pub fn from_log(log: f64) -> f64 {
    match log {
        f64::NEG_INFINITY => 0.0,
        ..-708.0 => f64::MIN_POSITIVE,
        _ => log.exp(),
    }
}

/// The logarithm of the sum of each `factor * exp(log)`. It is NaN if that is negative.
pub(crate) fn log_of_sum(terms: impl Iterator<Item = (f64, f64)> + Clone) -> f64 {
    let terms = terms.filter(|&(factor, log)| factor != 0.0 && log > f64::NEG_INFINITY);
    let top = terms.clone().map(|term| term.1).fold(f64::NEG_INFINITY, f64::max);
    top + terms.map(|(factor, log)| factor * (log - top).exp()).fold(0.0, |sum, term| sum + term).ln()
}

/// The unit vector along the numbers with these logarithms.
pub(crate) fn unit_of_logs(logs: Vec<f64>) -> Vec<f64> {
    let top = logs.iter().copied().fold(f64::MIN, f64::max);
    unit(logs.into_iter().map(|log| (log - top).exp()).collect())
}
