//! Ellipsoids inside and round a polytope: Freund's Theorems 2.1 and 8.1.

use serde::Serialize;

use super::freund::NEAR;
use crate::algebra::DenseSolver;
use crate::survey::{History, Survey};

/// Two ellipsoids of one shape about one point: the inner lies in the polytope, and the outer holds it.
///
/// Each is the set of `x + radius * (u1 axes[0] + u2 axes[1] + ...)` over the vectors u of length at most 1.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Ellipsoids {
    /// Their center.
    pub x: Vec<f64>,
    /// As many directions as the dimension, orthonormal in the weighted barrier's Hessian.
    pub axes: Vec<Vec<f64>>,
    /// The inner one's radius.
    pub inner_radius: f64,
    /// The outer one's radius.
    pub outer_radius: f64,
}

impl Ellipsoids {
    /// The least of `weights` is 1, and `x` is in the user's variables.
    pub(super) fn at_center(survey: &Survey, weights: &[f64], x: &[f64]) -> Option<Self> {
        let scaled = survey.scaled.reduce(x);
        let inner_radius = (weights.iter().sum::<f64>() - 1.0).sqrt().recip();
        Self::new(survey, weights, &scaled, inner_radius, inner_radius.recip())
    }

    pub(super) fn near_center(survey: &Survey, weights: &[f64], history: &History) -> Option<Self> {
        let with_gamma = history
            .records()
            .iter()
            .filter_map(|record| Some((record, record.values.iter().find(|value| value.0 == "gamma")?.1)));
        let (record, gamma) = with_gamma.into_iter().find(|&(_, gamma)| gamma <= NEAR)?;
        let inner_radius = weights.iter().sum::<f64>().sqrt().recip();
        Self::new(survey, weights, &record.x, inner_radius, (1.0 + 14.6 * gamma) / inner_radius)
    }

    fn new(survey: &Survey, weights: &[f64], x: &[f64], inner_radius: f64, outer_radius: f64) -> Option<Self> {
        let (system, total) = (survey.system(), weights.iter().sum::<f64>());
        (survey.dimension()? > 0).then_some(())?;
        let DenseSolver { null_space, mut reduced, .. } =
            DenseSolver::new(system.inequalities, system.equations, system.variables);
        for ((mut row, slack), weight) in reduced.row_iter_mut().zip(system.slacks(x)).zip(weights) {
            row *= (weight / total).sqrt() / slack;
        }
        let axes = reduced.qr().r().tr_solve_upper_triangular(&null_space.transpose())?.transpose();
        let axes = axes.column_iter().map(|axis| survey.scaled.restore(axis.as_slice())).collect();
        Some(Self { x: survey.scaled.restore(x), axes, inner_radius, outer_radius })
    }
}
