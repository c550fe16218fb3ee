//! The center, and the points of the central path, as slacks.

use super::examined::Problem;
use crate::algebra::SUM_ROUNDING;
use crate::error::{Error, Result};
use crate::limits::{LARGEST_CENTRAL_MU, SMALLEST_SLACK};
use crate::polytope::{Descent, Optimum, PivotRule, Pull, Tableau};
use crate::survey::Extent;
use crate::text::exact;

pub(crate) fn require_central_mu(mu: f64) -> Result<()> {
    match (SMALLEST_SLACK..=LARGEST_CENTRAL_MU).contains(&mu) {
        true => Ok(()),
        false => Err(Error::new(format!("mu must lie between 1e-300 and 1e300, but it is {}", exact(mu)))),
    }
}

impl Problem {
    /// The slacks at the center, with the polytope's weights.
    pub(crate) fn center_slacks(&self) -> Result<Vec<f64>> {
        let geometry = self.geometry()?;
        let center = self.survey.center.as_ref().map(|_| geometry.interior_slacks.clone());
        let weighted = |slacks: Vec<f64>| {
            let mut descent = Descent::new(geometry.tableau.clone(), slacks);
            descent.settle(Pull::Cost(0.0), &mut |_, _| {}).map(|_| descent.slacks)
        };
        let center = if self.polytope.weights.is_some() { center.and_then(weighted) } else { center };
        center.ok_or_else(|| {
            let reason = match self.extent() {
                Extent::Unbounded => "the set is unbounded, so it has no center to start from",
                _ => "the polytope is too ill-conditioned for its center to be found",
            };
            Error::new(reason).help("give the point's coordinates, or write \"interior\" for some point inside")
        })
    }

    pub(crate) fn require_central_point(&self, mu: f64) -> Result<()> {
        require_central_mu(mu)?;
        self.require_central_path()
    }

    /// The minimum of `cost - mu * sum of weight * log slack`.
    pub(crate) fn central_point(&self, mu: f64) -> Result<Descent> {
        self.require_central_point(mu)?;
        let geometry = self.geometry()?;
        let mut descent = Descent::new(geometry.tableau.clone(), geometry.interior_slacks.clone());
        match descent.raise(Pull::Cost(mu.recip()), &mut |_, _| {}) {
            Some(_) => Ok(descent),
            None => Err(Error::new(format!("f64 cannot hold the central path's point at mu = {}", exact(mu)))
                .help("choose a mu nearer to the size of the objective")),
        }
    }

    /// The central path exists exactly when there are optimal points, and they form a bounded set.
    pub(crate) fn require_central_path(&self) -> Result<()> {
        self.require_objective()?;
        let has_bounded_optima =
            self.has_bounded_optima.get_or_init(|| match self.survey.is_large && self.extent() != Extent::Empty {
                true => self.least()?.answer.as_ref().map(|least| self.survey.has_bounded_optima(least)).transpose(),
                false => self.geometry()?.optimum.as_ref().map(|optimum| self.has_no_optimal_ray(optimum)).transpose(),
            });
        match has_bounded_optima.clone()? {
            Some(true) => Ok(()),
            Some(false) => Err(Error::new(
                "there is no central path: the optimal points go on for ever, so the barrier has no minimum",
            )
            .help("bound the variables that can grow at no cost")),
            None => Err(Error::new("there is no central path: the objective improves without end")),
        }
    }

    fn has_no_optimal_ray(&self, optimum: &Optimum) -> Result<bool> {
        if self.extent() == Extent::Bounded {
            return Ok(true);
        }
        let geometry = self.geometry()?;
        let mut tableau = geometry.tableau.clone();
        tableau.tighten_in_order(&optimum.reduced_costs.iter().map(|pair| pair.0).collect::<Vec<_>>());
        // On the optimal face, the sum of the slacks grows for ever along any ray.
        let gain = |tableau: &Tableau, column: usize| {
            let is_priced =
                optimum.reduced_costs.iter().any(|&(index, cost)| cost > 0.0 && index == tableau.tight()[column]);
            let slopes = tableau.slopes(column, column).filter(|slope| slope.1 != 0.0);
            let shares = slopes.map(|(index, slope, _)| slope / geometry.interior_slacks[index]);
            let (sum, size) = shares.fold((0.0, 0.0), |(sum, size), share| (sum + share, size + share.abs()));
            if is_priced {
                f64::NEG_INFINITY
            } else if sum <= SUM_ROUNDING * size {
                0.0
            } else {
                sum
            }
        };
        tableau.climb(gain, PivotRule::GreatestImprovement, |_| true)
    }
}
