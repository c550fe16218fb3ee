//! The inequalities that a primal-dual pair takes to be tight, and since when.

use crate::observers::orbit_end::OrbitEnd;

#[derive(Default)]
pub(crate) struct ActiveSet {
    is_active: Vec<bool>,
    since: Option<u64>,
}

impl ActiveSet {
    #[inline]
    pub fn holds(slack: f64, multiplier: f64) -> bool {
        (multiplier > 0.0) & (multiplier > slack)
    }

    /// Takes the next iterate, and returns whether the set has changed.
    pub fn see(&mut self, iteration: u64, slacks: &[f64], multipliers: &[f64]) -> bool {
        let mut has_changed = self.since.is_none();
        self.is_active.resize(slacks.len(), false);
        for ((was_active, &slack), &multiplier) in self.is_active.iter_mut().zip(slacks).zip(multipliers) {
            let is_active = Self::holds(slack, multiplier);
            has_changed |= is_active != *was_active;
            *was_active = is_active;
        }
        if has_changed {
            self.since = Some(iteration);
        }
        has_changed
    }

    pub fn add_to(&self, end: &mut OrbitEnd) {
        let numbers = (1..).zip(&self.is_active).filter(|pair| *pair.1).map(|pair| pair.0);
        end.active = self.since.map(|_| numbers.collect());
        end.identified_at = self.since;
    }
}
