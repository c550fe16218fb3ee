//! The distance within which a vertex counts as visited.

use super::examined::Problem;
use crate::algebra::largest_magnitude;
use crate::error::{Result, require};
use crate::polytope::{Family, Polytope};
use crate::survey::Extent;
use crate::text::exact;

/// The default of the unit cube.
pub(crate) const UNIT_RADIUS: f64 = 0.05;

#[derive(Clone, Copy, Debug)]
pub struct VisitRadius {
    pub greatest: f64,
    /// A default is narrowed at a vertex where it would take in other inequalities, as it does beside huge bounds.
    pub may_narrow: bool,
}

impl VisitRadius {
    /// At the vertex that has these `slacks`.
    pub fn at(self, polytope: &Polytope, slacks: &[f64], gradients: &[f64]) -> f64 {
        if !self.may_narrow {
            return self.greatest;
        }
        let others = slacks.iter().zip(gradients).filter(|pair| *pair.0 > 0.0);
        let clearance = others.map(|(slack, gradient)| slack / gradient).fold(f64::INFINITY, f64::min);
        if clearance >= self.greatest {
            return self.greatest;
        }
        // A corner that is merely cut off keeps the radius of a set that is as large as it is far from the origin.
        let tight =
            polytope.inequalities.iter().zip(slacks).filter(|(row, slack)| **slack == 0.0 && !row.form.is_constant());
        let size = largest_magnitude(tight.map(|(row, _)| row.form.constant / row.form.gradient_norm()));
        (UNIT_RADIUS * (2.0 * clearance).max(size.min(1.0))).min(self.greatest)
    }
}

impl Problem {
    /// A tenth of the center's distance from the boundary, which makes 0.05 on the unit cube.
    #[doc(hidden)]
    pub fn default_visit_radius(&self) -> Result<f64> {
        let geometry = self.geometry()?;
        let distances = geometry.interior_slacks.iter().zip(&geometry.gradients).filter(|pair| *pair.1 > 0.0);
        let nearest = distances.map(|(slack, gradient)| slack / gradient).reduce(f64::min);
        Ok(nearest.filter(|_| self.has_own_radius()).map_or(UNIT_RADIUS, |distance| 2.0 * UNIT_RADIUS * distance))
    }

    pub(crate) fn has_own_radius(&self) -> bool {
        !self.polytope.family.is_some_and(Family::is_classic) && self.extent() == Extent::Bounded
    }

    /// The radius that a run has `given`, checked, or else the default.
    #[doc(hidden)]
    pub fn visit_radius(&self, given: Option<f64>) -> Result<f64> {
        let Some(radius) = given else { return self.default_visit_radius() };
        require!(
            radius > 0.0 && radius.is_finite(),
            "visit_radius",
            "the visit radius must be positive and finite, but it is {}",
            exact(radius)
        );
        Ok(radius)
    }

    /// That of a run which has `given` one or none, and whose greatest is this.
    pub(crate) fn radius_for_run(&self, given: Option<f64>, greatest: f64) -> VisitRadius {
        VisitRadius { greatest, may_narrow: given.is_none() && !self.polytope.family.is_some_and(Family::is_classic) }
    }
}
