//! Flows on large, sparse sets, without a chart.
//!
//! The barrier's gradient is `a y(0) + b c` all along, so each point of the path minimizes the sum of
//! `price * slack - weight * log slack`, for prices that are a times the start's plus b times the optimum's.

mod far_end;
mod station;
mod tail;
mod walk;

use super::method::Method;
use super::settings::Flow;
use crate::error::Result;
use crate::fields::{Barrier, Field, Law};
use crate::limits::LARGEST_MU;
use crate::paths::limit::Limit;
use crate::paths::sparse::ScaledProgram;
use crate::problem::{Problem, Start};
use crate::survey::Extent;

/// A flow that has been checked and is ready to go.
pub struct SparseFlow<'a> {
    flow: &'a Flow,
    problem: &'a Problem,
    rows: ScaledProgram<'a>,
    /// The barrier's weight, which is 0 for the other fields.
    mu: f64,
    pub measures_turning: bool,
}

impl Flow {
    /// `None` if it is to be followed in charts.
    #[doc(hidden)]
    pub fn sparse<'a>(&'a self, problem: &'a Problem) -> Result<Option<SparseFlow<'a>>> {
        let is_central = self.field.kind == Field::CentralPath;
        let mu = match self.field.kind {
            Field::LinearRescaling | Field::CentralPath => 0.0,
            Field::LogBarrier { mu } if mu == 0.0 || (LARGEST_MU.recip()..=LARGEST_MU).contains(&mu) => mu,
            Field::ProjectiveRescaling { level: None } if self.time == f64::INFINITY && self.samples.is_empty() => 0.0,
            _ => return Ok(None),
        };
        let start = match self.start {
            // The far end is sought from such a point.
            Start::Center if is_central && problem.extent() == Extent::Unbounded => &Start::Central(1.0),
            Start::Central(mu) if is_central && mu.recip() <= self.time => &self.start,
            Start::Center => &self.start,
            Start::Interior | Start::Point(_) if !is_central => &self.start,
            Start::Central(_) if !is_central && !problem.fits_chart() => &self.start,
            _ => return Ok(None),
        };
        let is_possible = problem.survey.is_large
            && self.field.barrier.is_log()
            && self.method.is_none_or(|method| method == Method::Continuation)
            && self.time > 0.0
            && !self.forecast.predicts;
        if !is_possible {
            return Ok(None);
        }
        self.check_settings()?;
        let (rows, measures_turning) =
            (ScaledProgram::for_start(problem, start)?, self.curvature.unwrap_or(is_central));
        Ok(rows.map(|rows| SparseFlow { flow: self, problem, rows, mu, measures_turning }))
    }
}

impl SparseFlow<'_> {
    /// Karmarkar's flow ends as linear rescaling's does.
    pub fn law(&self) -> Law {
        Law::Barrier { barrier: Barrier::LOG, mu: self.mu }
    }

    pub fn limit(&self) -> Result<Limit> {
        let limit = self.rows.limit(self.flow.visit_radius)?;
        Ok(limit.under(self.problem, &self.law(), &self.rows.usual_slacks(), false))
    }
}
