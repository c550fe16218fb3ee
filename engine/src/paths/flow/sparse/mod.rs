//! Flows on large, sparse sets, without a chart.
//!
//! The barrier's gradient is `a y(0) + b c` all along, so each point of the path minimizes the sum of
//! `price * slack + weight * g(slack)`, for prices that are a times the start's plus b times the optimum's.

mod any_barrier;
mod ending;
mod far_end;
mod station;
mod tail;
mod walk;

pub(crate) use any_barrier::BarrierWalk;
pub(crate) use ending::Walked;
pub(crate) use walk::SparseWalk;

use super::method::Method;
use super::settings::Flow;
use crate::error::{Error, Result};
use crate::fields::{Field, Law, State};
use crate::limits::{LARGEST_MU, TABLEAU_ENTRIES, WIDE_DIMENSION};
use crate::paths::judge::Judge;
use crate::paths::limit::Limit;
use crate::paths::sparse::ScaledProgram;
use crate::paths::step::Sink;
use crate::problem::{Problem, Start};
use crate::survey::Extent;
use crate::text::grouped;

/// A flow that has been checked and is ready to go.
pub struct SparseFlow<'a> {
    flow: &'a Flow,
    problem: &'a Problem,
    rows: ScaledProgram<'a>,
    /// The barrier's weight, which is 0 for the other fields.
    mu: f64,
    pub measures_turning: bool,
    /// For any barrier but the logarithm, the start and its time.
    beginning: (Start, f64),
}

/// A sparse flow at its start.
pub(crate) enum Walk<'a> {
    Logarithm(Box<SparseWalk<'a>>),
    AnyBarrier(Box<BarrierWalk<'a>>),
}

impl Walk<'_> {
    pub fn start(&self) -> &State {
        match self {
            Self::Logarithm(walk) => &walk.state,
            Self::AnyBarrier(walk) => &walk.state,
        }
    }

    /// Shows each step to `observe`, which may end the walk.
    pub fn follow(self, judge: &mut Judge<'_>, observe: Sink<'_>) -> Walked {
        match self {
            Self::Logarithm(walk) => walk.follow(judge, observe),
            Self::AnyBarrier(walk) => walk.follow(judge, observe),
        }
    }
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
        let is_forward = self.method.is_none_or(|method| method == Method::Continuation) && self.time >= 0.0;
        if !is_forward || self.forecast.predicts {
            return Ok(None);
        }
        if !self.field.barrier.is_log() {
            return self.sparse_with_barrier(problem, mu);
        }
        let start = match self.start {
            // The far end is sought from such a point.
            Start::Center if is_central && problem.extent() == Extent::Unbounded => &Start::Central(1.0),
            Start::Central(mu) if is_central && mu.recip() <= self.time => &self.start,
            Start::Center => &self.start,
            Start::Interior | Start::Point(_) if !is_central => &self.start,
            Start::Central(_) if !is_central && !problem.fits_chart() => &self.start,
            _ => return Ok(None),
        };
        if !problem.survey.is_large || self.time == 0.0 {
            return Ok(None);
        }
        self.check_settings()?;
        let (rows, measures_turning) =
            (ScaledProgram::for_start(problem, start)?, self.curvature.unwrap_or(is_central));
        let beginning = (self.start.clone(), 0.0);
        Ok(rows.map(|rows| SparseFlow { flow: self, problem, rows, mu, measures_turning, beginning }))
    }

    fn sparse_with_barrier<'a>(&'a self, problem: &'a Problem, mu: f64) -> Result<Option<SparseFlow<'a>>> {
        let is_wide = problem.survey.is_large || problem.dimension() >= Some(WIDE_DIMENSION);
        let is_inside = matches!(self.start, Start::Center | Start::Interior | Start::Point(_) | Start::Central(_));
        if !is_wide || !is_inside || self.curvature == Some(true) || problem.polytope.objective.is_none() {
            return Ok(None);
        }
        self.check_settings()?;
        self.field.barrier_law()?;
        let (start, time) = self.beginning(problem)?;
        if let Start::Central(mu) = start {
            self.field.barrier.require_central_point(problem, mu).map_err(|error| error.in_key("start"))?;
        }
        let first = if matches!(start, Start::Central(_)) { &Start::Interior } else { &start };
        let rows = ScaledProgram::of_any_set(problem, first)?;
        Ok(rows.map(|rows| SparseFlow {
            flow: self,
            problem,
            rows,
            mu,
            measures_turning: false,
            beginning: (start, time),
        }))
    }
}

impl SparseFlow<'_> {
    /// Karmarkar's flow ends as linear rescaling's does.
    pub fn law(&self) -> Law {
        Law::Barrier { barrier: self.flow.field.barrier.clone(), mu: self.mu }
    }

    pub(crate) fn begin(&self, limit: &Limit) -> Result<Walk<'_>> {
        if self.flow.field.barrier.is_log() {
            return Ok(Walk::Logarithm(Box::new(self.begin_with_logarithm(limit))));
        }
        let walk = self.begin_with_barrier(limit).ok_or_else(|| {
            let (barrier, limit) = (&self.flow.field.barrier, grouped(TABLEAU_ENTRIES as u64));
            Error::new(format!("the {barrier} barrier's first point was not found")).help(format!(
                "on a large set, the barrier must be convex there, and the tableau must have at most {limit} entries"
            ))
        })?;
        Ok(Walk::AnyBarrier(Box::new(walk)))
    }

    pub fn limit(&self) -> Result<Limit> {
        let limit = self.rows.limit(self.flow.visit_radius)?;
        Ok(limit.under(self.problem, &self.law(), &self.rows.usual_slacks(), false))
    }
}
