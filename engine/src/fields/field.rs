//! The three vector fields, which are one formula with three choices of mu.

use super::barrier::Barrier;
use crate::algebra::LAST_DIGITS;
use crate::error::{Error, Result, require};
use crate::limits::{LARGEST_MU, SMALLEST_SLACK};
use crate::polytope::Tableau;
use crate::problem::{Gap, Problem};

/// A direction of motion at every point of the closed polytope.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// Dikin's affine scaling direction.
    LinearRescaling,
    /// For a flow, linear rescaling along the central path, with time `1/mu`. It starts at the
    /// center, or far out on an unbounded set.
    CentralPath,
    /// Karmarkar's direction. It needs no conversion of the polytope to his form.
    ProjectiveRescaling {
        /// The objective value that counts as zero; `None` for the optimum.
        level: Option<f64>,
    },
    /// Newton's direction for `objective - mu * sum of log slacks`, times mu. A run that has a [`Barrier`] takes that
    /// in place of the logarithm.
    LogBarrier {
        /// The barrier's weight; 0 gives linear rescaling.
        mu: f64,
    },
}

impl Field {
    /// Its name in scenario files.
    #[doc(hidden)]
    pub fn keyword(self) -> &'static str {
        match self {
            Self::LinearRescaling => "linear-rescaling",
            Self::CentralPath => "central-path",
            Self::ProjectiveRescaling { .. } => "projective-rescaling",
            Self::LogBarrier { .. } => "barrier",
        }
    }

    /// The barrier's weight, if this is the barrier field.
    #[doc(hidden)]
    pub fn mu(self) -> Option<f64> {
        if let Self::LogBarrier { mu } = self { Some(mu) } else { None }
    }

    #[doc(hidden)]
    pub fn is_linear_rescaling(self) -> bool {
        matches!(self, Self::LinearRescaling | Self::CentralPath | Self::LogBarrier { mu: 0.0 })
    }
}

/// A field with its barrier, whose Hessian scales it. `LogBarrier` stands for the barrier field of any barrier.
#[derive(Clone, Debug, PartialEq)]
pub struct VectorField {
    pub kind: Field,
    pub barrier: Barrier,
}

impl From<Field> for VectorField {
    fn from(field: Field) -> Self {
        Self { kind: field, barrier: Barrier::LOG }
    }
}

impl VectorField {
    /// The same field, bound to no one path.
    pub fn everywhere(&self) -> Self {
        Self {
            kind: if self.kind == Field::CentralPath { Field::LinearRescaling } else { self.kind },
            barrier: self.barrier.clone(),
        }
    }

    pub(super) fn law(&self, problem: &Problem, tableau: &Tableau) -> Result<Law> {
        problem.require_objective()?;
        if let Field::ProjectiveRescaling { level } = self.kind {
            require!(self.barrier.is_log(), "barrier", "projective rescaling is defined for the log barrier only");
            return Ok(Law::Projective(Gap::to_level(problem, tableau, level)?));
        }
        self.barrier_law()
    }

    /// That of any field but the projective one.
    pub(crate) fn barrier_law(&self) -> Result<Law> {
        let mu = self.kind.mu().unwrap_or(0.0);
        require!(
            mu == 0.0 || (SMALLEST_SLACK..=LARGEST_MU).contains(&mu),
            "mu",
            "mu must be 0, or lie between 1e-300 and 1e100, but it is {}",
            crate::text::exact(mu)
        );
        Ok(Law::Barrier { barrier: self.barrier.clone(), mu })
    }
}

impl std::fmt::Display for Field {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        VectorField::from(*self).fmt(out)
    }
}

impl std::fmt::Display for VectorField {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (short, barrier) = (|value: f64| crate::text::rounded(value, 4), &self.barrier);
        let with = if barrier.is_log() { String::new() } else { format!(" with the {barrier} barrier") };
        match self.kind {
            Field::LinearRescaling => write!(out, "linear rescaling{with}"),
            Field::CentralPath => write!(out, "central path{with}"),
            Field::ProjectiveRescaling { level: None } => write!(out, "projective rescaling"),
            Field::ProjectiveRescaling { level: Some(level) } => {
                write!(out, "projective rescaling, level {}", short(level))
            }
            Field::LogBarrier { mu } => {
                write!(out, "{barrier} barrier, mu = {}", short(mu))
            }
        }
    }
}

impl Gap {
    fn to_level(problem: &Problem, tableau: &Tableau, level: Option<f64>) -> Result<Self> {
        let optimum = problem.geometry()?.optimum.as_ref();
        let Some(level) = level else {
            return optimum.map(Self::above).ok_or_else(|| {
                Error::new("the objective is unbounded, so the projective field has no optimum to take as its level")
                    .help("set `level`, or use another field")
                    .in_key("field")
            });
        };
        require!(level.is_finite(), "level", "the level must be a finite number");
        let level = problem.polytope.sense().sign() * level;
        let Some(optimum) = optimum else {
            let weights = tableau.tight().iter().copied().zip(tableau.reduced_costs().iter().copied()).collect();
            return Ok(Self { weights, offset: tableau.constant(tableau.cost_row()) - level });
        };
        let is_optimum = (optimum.cost - level).abs() <= LAST_DIGITS * tableau.frame().cost.magnitude(&optimum.x);
        Ok(Self { offset: if is_optimum { 0.0 } else { optimum.cost - level }, ..Self::above(optimum) })
    }
}

/// A field with its parameters resolved.
#[derive(Clone, Debug)]
pub enum Law {
    Barrier { barrier: Barrier, mu: f64 },
    Projective(Gap),
}

impl Law {
    pub const LINEAR_RESCALING: Self = Self::Barrier { barrier: Barrier::LOG, mu: 0.0 };

    pub fn barrier(&self) -> &Barrier {
        if let Self::Barrier { barrier, .. } = self { barrier } else { &Barrier::LOG }
    }

    pub fn is_linear_rescaling(&self) -> bool {
        matches!(self, Self::Barrier { mu: 0.0, .. })
    }
}
