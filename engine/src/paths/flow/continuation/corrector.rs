//! Newton's method for a point of the path.

use crate::algebra::lanes::{Padded, banded, banded_dot, each, product, where_positive};
use crate::fields::Metric;
use crate::polytope::Tableau;

/// Newton's step is damped so that it changes no slack by more than this share.
const LONGEST_CORRECTION: f64 = 0.4;
/// How accurately it is solved for.
const NEWTON_ACCURACY: f64 = 1e-2;
const MOST_NEWTON_STEPS: usize = 12;

/// Finds the slacks at which the barrier has a given gradient.
pub(super) struct Corrector<'a> {
    pub tableau: &'a Tableau,
    pub metric: &'a mut Metric,
    pub correction: &'a mut Padded,
}

impl Corrector<'_> {
    /// Improves the metric's tight slacks. If they converge, returns the share by which they have moved since G was
    /// formed; it was factored too unless that is zero.
    pub fn solve(&mut self, gradient: &Padded, tolerance: f64) -> Option<f64> {
        let Self { tableau, metric, correction } = self;
        let tolerance = tolerance / metric.lopsidedness;
        for _ in 0..MOST_NEWTON_STEPS {
            metric.place_local(tableau).then_some(())?;
            metric.scale();
            let squares = banded!(gradient.count(), |bands| {
                let [local, sums, shares, gradient] =
                    [&metric.local, &metric.column_sums, &metric.per_weight, gradient].map(|each| each.bands(bands));
                let residuals = correction.bands_mut(bands);
                for (band, residuals) in residuals.iter_mut().enumerate() {
                    let wanted = product(product(local[band], gradient[band]), shares[band]);
                    *residuals = where_positive(local[band], each(|lane| 1.0 + sums[band][lane] - wanted[lane]));
                }
                banded_dot(residuals, residuals)
            });
            // M is at least the identity, so the residual bounds the error.
            if squares <= tolerance * tolerance {
                return Some(0.0);
            }
            metric.factor().then_some(())?;
            let error = metric.solve(correction, NEWTON_ACCURACY);
            let (tight, loose) = (correction.peak(), metric.image.peak());
            let rise = if tight > LONGEST_CORRECTION { correction.iter().copied().fold(0.0, f64::max) } else { 0.0 };
            let damping = (LONGEST_CORRECTION / loose.max(rise)).min(1.0);
            banded!(gradient.count(), |bands| {
                for (slacks, changes) in metric.local.bands_mut(bands).iter_mut().zip(correction.bands(bands)) {
                    *slacks = where_positive(*slacks, each(|lane| slacks[lane] / (1.0 - damping * changes[lane])));
                }
            });
            // What is left after so small a step is of the order of its square.
            if tight.max(loose).powi(2) + error <= 0.1 * tolerance {
                return Some(tight.max(loose));
            }
        }
        None
    }
}
