//! A scenario that has been checked from end to end, so that running it meets no bad input.

use std::path::PathBuf;
use std::sync::Arc;

use super::run::Run;
use crate::figure::Request;
use crate::problem::Problem;

pub(crate) struct Plan {
    pub title: String,
    /// The title as figures show it. A file's name is not read as mathematics.
    pub heading: String,
    pub description: String,
    pub problem: Arc<Problem>,
    pub runs: Vec<Run>,
    pub warnings: Vec<String>,
    /// The files that were read for it.
    pub inputs: Vec<PathBuf>,
    /// The user gave only a problem, and the runs are ours.
    pub is_problem_file: bool,
    /// Empty if the figures are to be chosen to suit the results.
    pub(crate) figures: Vec<FigurePlan>,
}

#[derive(Clone, Debug)]
pub(crate) struct FigurePlan {
    pub name: String,
    pub request: Request,
    /// Positions of the runs to draw.
    pub runs: Vec<usize>,
}
