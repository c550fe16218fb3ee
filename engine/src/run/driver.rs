//! One driver for every kind of path: sparse steps first, and charts where those fail.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::observers::{Listener, PATH_NUMBERS, Rehearsal, Trajectory, Visit, Watch};
use crate::paths::{Flow, Iterates, Orbit, PrimalDual, Status, Step};
use crate::problem::{Problem, Start};

/// A sparse path may keep so many times the numbers of another. Its points are wide, and few.
const SPARSE_ROOM: usize = 32;

/// A path that has been checked, and is ready to be followed without a chart. It is given the numbers that it may keep.
pub type SparseTrace<'a> = Box<dyn Fn(usize, &mut dyn Listener) -> Result<Trajectory> + 'a>;

/// The settings of a path.
pub trait Traced {
    /// Whether it runs in a cross-section, if the set holds a whole line.
    const CROSSES_LINES: bool = true;

    fn origin(&self) -> Option<&Start> {
        None
    }

    fn has_charts(&self, problem: &Problem) -> bool {
        problem.has_charts_for(self.origin())
    }

    fn in_charts(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory>;

    /// `None` if it needs charts.
    fn without_chart<'a>(&'a self, _problem: &'a Problem) -> Result<Option<SparseTrace<'a>>> {
        Ok(None)
    }

    /// Follows the path past the observers, who keep at most `path_numbers` of it.
    fn trace(&self, problem: &Problem, path_numbers: usize, listener: &mut dyn Listener) -> Result<Trajectory> {
        if Self::CROSSES_LINES
            && let Some(section) = problem.section_for(self.origin())?
        {
            return self.trace(&section, path_numbers, listener);
        }
        let Some(sparse) = self.without_chart(problem)? else { return self.in_charts(problem, path_numbers, listener) };
        let room = if problem.survey.is_large { SPARSE_ROOM * path_numbers } else { path_numbers };
        if !self.has_charts(problem) {
            return sparse(room, listener);
        }
        // Charts may have to start again, and the listener must hear of one path only.
        let mut rehearsal = Rehearsal { audience: listener, visits: Vec::new() };
        let reason = match sparse(room, &mut rehearsal) {
            Err(error) => error.message().to_owned(),
            Ok(Trajectory { fallback: Some(reason), .. }) => reason,
            Ok(Trajectory { status: status @ (Status::Stalled | Status::Drifted), steps, .. }) => {
                format!("sparse steps ended as {status} after {}", crate::text::counted(steps, "step"))
            }
            Ok(_) if rehearsal.audience.watch().is_some() => return sparse(room, listener),
            Ok(run) => {
                let is_cancelled = rehearsal.visits.iter().any(|visit| rehearsal.audience.visit(visit).is_break());
                return Ok(Trajectory { status: if is_cancelled { Status::Cancelled } else { run.status }, ..run });
            }
        };
        Ok(Trajectory { fallback: Some(reason), ..self.in_charts(problem, path_numbers, listener)? })
    }
}

/// The public ways to follow a path. They are no trait, so that a program need not import one.
macro_rules! runnable {
    ($($settings:ty),+) => {$(
        impl $settings {
            /// Runs it on `problem`.
            pub fn run(&self, problem: &Problem) -> Result<Trajectory> {
                self.trace(problem, PATH_NUMBERS, &mut ())
            }

            /// Runs it, and calls `on_visit` as each visit ends. Breaking cancels the run.
            pub fn run_with(
                &self,
                problem: &Problem,
                mut on_visit: impl FnMut(&Visit) -> ControlFlow<()>,
            ) -> Result<Trajectory> {
                self.trace(problem, PATH_NUMBERS, &mut on_visit)
            }

            /// Runs it, and calls `on_step` after each of the method's own steps. Breaking cancels the run.
            pub fn watch(
                &self,
                problem: &Problem,
                on_step: impl FnMut(&Step<'_>) -> ControlFlow<()>,
            ) -> Result<Trajectory> {
                self.trace(problem, PATH_NUMBERS, &mut Watch(on_step))
            }
        }
    )+};
}

runnable!(Flow, Orbit, PrimalDual, Iterates);
