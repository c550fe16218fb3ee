//! Those who hear of a run as it goes, and can stop it.

use std::ops::ControlFlow;

use super::visits::Visit;
use crate::paths::Step;

pub(crate) type OnStep<'a> = &'a mut dyn FnMut(&Step<'_>) -> ControlFlow<()>;

pub trait Listener {
    fn visit(&mut self, _visit: &Visit) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// Called every few steps, with the number taken.
    fn tick(&mut self, _steps: u64) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// What is to be called with every step, if anything is.
    fn watch(&mut self) -> Option<OnStep<'_>> {
        None
    }
}

/// Nobody.
impl Listener for () {}

impl<F: FnMut(&Visit) -> ControlFlow<()>> Listener for F {
    fn visit(&mut self, visit: &Visit) -> ControlFlow<()> {
        self(visit)
    }
}

pub(crate) struct Watch<F>(pub F);

impl<F: FnMut(&Step<'_>) -> ControlFlow<()>> Listener for Watch<F> {
    fn watch(&mut self) -> Option<OnStep<'_>> {
        Some(&mut self.0)
    }
}

/// Holds back the visits of a run that may yet be thrown away.
pub(crate) struct Rehearsal<'a> {
    pub audience: &'a mut dyn Listener,
    pub visits: Vec<Visit>,
}

impl Listener for Rehearsal<'_> {
    fn visit(&mut self, visit: &Visit) -> ControlFlow<()> {
        self.visits.push(visit.clone());
        ControlFlow::Continue(())
    }

    fn tick(&mut self, steps: u64) -> ControlFlow<()> {
        self.audience.tick(steps)
    }
}
