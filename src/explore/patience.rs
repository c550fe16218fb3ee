//! Giving up on a question that takes too long.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::error::{Error, Result};
use crate::limits::EXPLORE_SECONDS;
use crate::observers::{Listener, PATH_NUMBERS, Visit};
use crate::problem::Problem;
use crate::scenario::{Run, Watcher};

const HURRIED_POINTS: usize = 300;

/// Stops runs when the page has moved on, or time is up.
#[derive(Clone, Default)]
pub(crate) struct Patience {
    pub is_cancelled: Arc<AtomicBool>,
    /// WebAssembly has no clock.
    pub deadline: Option<Instant>,
    /// During a drag, paths keep few points.
    pub is_hurried: bool,
}

impl Patience {
    pub fn check(&self) -> Result<()> {
        if self.is_cancelled.load(Ordering::Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() > deadline)
        {
            let cause = format!("this takes more than {EXPLORE_SECONDS} s, so it was stopped");
            return Err(Error::new(cause).help("download the scenario and give it to `polyflow run`"));
        }
        Ok(())
    }
}

impl Listener for Patience {
    fn visit(&mut self, _: &Visit) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn tick(&mut self, _: u64) -> ControlFlow<()> {
        self.check().map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

impl Watcher for Patience {
    type Listener = Self;

    fn room(&self, Problem { polytope, .. }: &Problem) -> usize {
        if self.is_hurried {
            HURRIED_POINTS * (polytope.variables.len() + polytope.inequalities.len())
        } else {
            PATH_NUMBERS
        }
    }

    fn begin(&self, _: &Run, _: usize) -> Self {
        self.clone()
    }

    fn end(&mut self, _: &Run, _: usize, _: Self) -> Result<()> {
        self.check()
    }
}
