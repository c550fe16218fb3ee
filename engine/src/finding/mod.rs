//! The shapes that a run's result can have.

pub mod json;

use crate::center::{Center, CenterStatus};
use crate::decomposition::{Decomposed, DecompositionStatus};
use crate::fields::Probe;
use crate::observers::Trajectory;
use crate::routes::Routes;

#[derive(serde::Serialize)]
#[serde(untagged)]
pub enum Finding {
    Path(Box<Trajectory>),
    Probe(Box<Probe>),
    Center(Box<Center>),
    Decomposed(Box<Decomposed>),
    Routes(Box<Routes>),
}

impl Finding {
    pub fn trajectory(&self) -> Option<&Trajectory> {
        if let Self::Path(trajectory) = self { Some(trajectory) } else { None }
    }

    pub fn center(&self) -> Option<&Center> {
        if let Self::Center(center) = self { Some(center) } else { None }
    }

    pub fn decomposed(&self) -> Option<&Decomposed> {
        if let Self::Decomposed(decomposed) = self { Some(decomposed) } else { None }
    }

    pub fn probe(&self) -> Option<&Probe> {
        if let Self::Probe(probe) = self { Some(probe) } else { None }
    }

    pub fn warnings(&self) -> &[String] {
        match self {
            Self::Path(path) => &path.warnings,
            Self::Center(center) => &center.warnings,
            Self::Routes(listing) => &listing.warnings,
            Self::Probe(_) | Self::Decomposed(_) => &[],
        }
    }

    /// The status, if it is one that leaves the run undone.
    pub fn shortfall(&self) -> Option<String> {
        match self {
            Self::Path(path) => (!path.status.is_finished()).then(|| path.status.to_string()),
            Self::Center(center) => (center.status != CenterStatus::Found).then(|| center.status.to_string()),
            Self::Decomposed(run) => (run.status != DecompositionStatus::Converged).then(|| run.status.to_string()),
            Self::Probe(_) | Self::Routes(_) => None,
        }
    }
}
