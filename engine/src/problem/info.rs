//! What there is to say about a polytope itself: its description, center and optimum.

use serde::Serialize;

use super::examined::Problem;
use crate::algebra::unsigned_zero;
use crate::center::{Center, Centering};
use crate::decomposition::{Decomposed, Decomposition};
use crate::error::Result;
use crate::survey::{Checked, Extent, doubt};

/// What `polyflow info` tells of a set. Every claim has been checked against the data as written.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// Whether it is bounded, unbounded or empty.
    pub status: Extent,
    /// -1 for the empty set.
    pub dimension: i64,
    /// The variables' names.
    pub variables: Vec<String>,
    /// The inequalities' names, in the order of their numbers.
    pub inequalities: Vec<String>,
    /// The number of equations as written.
    pub equation_count: usize,
    /// The numbers of the inequalities that are tight on the whole set.
    pub hidden_equations: Vec<usize>,
    /// The objective's best value, if it has one.
    pub optimum: Option<f64>,
    /// A point that has it.
    pub optimal_point: Option<Vec<f64>>,
    /// See [`Problem::shadow_prices`].
    pub shadow_prices: Option<DualEstimate>,
    /// Whether no other prices prove the optimum. `None` if there are none, or the program is too large to tell.
    pub shadow_prices_unique: Option<bool>,
    /// `None` if there are too many to count quickly.
    pub vertex_count: Option<u64>,
    /// For an unbounded set, a unit direction in which it goes on for ever.
    pub ray: Option<Vec<f64>>,
    /// For an empty set, constraints that cannot all hold.
    pub conflict: Option<Vec<String>>,
    /// The least relative change of the data for which the evidence proves all of this.
    pub backward_error: f64,
    /// What is ill-conditioned or in doubt.
    pub warnings: Vec<String>,
}

/// Multipliers that combine the constraints' gradients into the objective's.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DualEstimate {
    /// For each inequality, the objective's loss for a unit of its slack. At an optimum none is negative.
    pub inequalities: Vec<f64>,
    /// For each equation, the objective's change for a unit more on its right side. An equation
    /// that depends on the others gets 0, unless hidden equations need it.
    pub equations: Vec<f64>,
}

/// A corner of a set.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Vertex {
    /// As in a [`crate::Visit`].
    pub label: String,
    /// Its coordinates.
    pub x: Vec<f64>,
}

impl Problem {
    /// The vertices, unless there are too many to list quickly.
    pub fn vertices(&self) -> Option<Vec<Vertex>> {
        let vertices = self.generators()?.vertices.iter();
        Some(
            vertices
                .map(|vertex| Vertex { label: self.polytope.vertex_label(&vertex.tight()), x: vertex.x.clone() })
                .collect(),
        )
    }

    /// Multipliers that prove the optimum. `None` if there is none, or the equations are too ill-conditioned to have any.
    /// At a degenerate optimum others may do as well, which [`Info::shadow_prices_unique`] tells.
    pub fn shadow_prices(&self) -> Option<DualEstimate> {
        let (prices, sign) = (self.prices()?, self.polytope.sense().sign());
        Some(DualEstimate {
            inequalities: prices.inequalities,
            equations: prices.equations.iter().map(|price| unsigned_zero(sign * price)).collect(),
        })
    }

    /// The set's status, dimension, optimum and so on.
    pub fn info(&self) -> Result<Info> {
        Ok(Info { vertex_count: self.vertex_count(), ..self.info_without_vertices()? })
    }

    /// Counting them can cost far more than a path.
    #[doc(hidden)]
    pub fn info_without_vertices(&self) -> Result<Info> {
        let Self { polytope, survey, .. } = self;
        let Checked { answer, error } = self.optimum()?;
        let claim = if answer.is_some() { "the optimum" } else { "that the objective improves without end" };
        let (optimum, optimal_point) = answer.unzip();
        let is_empty = self.extent() == Extent::Empty;
        let shadow_prices = self.shadow_prices();
        let proof = shadow_prices.as_ref().and_then(|_| self.least().ok()?.answer.as_ref());
        Ok(Info {
            status: self.extent(),
            dimension: self.dimension().map_or(-1, |dimension| dimension as i64),
            variables: polytope.variables.clone(),
            inequalities: polytope.inequalities.iter().map(|inequality| inequality.name.clone()).collect(),
            equation_count: polytope.equations.len(),
            hidden_equations: survey.hidden.iter().filter(|_| !is_empty).map(|index| index + 1).collect(),
            optimum,
            optimal_point,
            shadow_prices_unique: proof.and_then(|least| survey.has_unique_prices(least)),
            shadow_prices,
            vertex_count: None,
            ray: survey.ray.clone(),
            conflict: is_empty.then(|| survey.conflict(polytope)),
            backward_error: survey.backward_error().max(error),
            warnings: survey.warnings().into_iter().chain(doubt(claim, error)).collect(),
        })
    }
}

impl Centering {
    /// Finds the center of `problem`. An empty or unbounded set is no error; the status tells.
    pub fn run(&self, problem: &Problem) -> Result<Center> {
        self.solve(&problem.polytope, &problem.survey)
    }
}

impl Decomposition {
    /// Optimizes the objective of `problem`. It fails if the polytope cannot be put in the form that
    /// the method needs: a bound on every variable, a point strictly inside, and no ray.
    pub fn run(&self, problem: &Problem) -> Result<Decomposed> {
        self.solve(&problem.polytope, &problem.survey)
    }
}
