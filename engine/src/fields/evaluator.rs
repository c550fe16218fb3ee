//! A field with the Hessian of its barrier.

use super::field::Law;
use super::hessian::{Demand, Hessian, LogHessian, Stiffness};
use super::state::State;
use crate::algebra::ROUNDING;
use crate::polytope::Tableau;

/// Evaluates a field without allocating.
#[derive(Debug)]
pub struct Evaluator {
    pub demand: Demand,
    pub hessian: Box<dyn Hessian>,
    /// The factorizations that were made for its path, but not by its Hessian.
    pub other_factorizations: u64,
}

impl Clone for Evaluator {
    fn clone(&self) -> Self {
        Self { demand: self.demand.clone(), hessian: self.hessian.boxed(), ..*self }
    }
}

impl Evaluator {
    pub fn new(law: Law, tableau: &Tableau) -> Self {
        let hessian: Box<dyn Hessian> = match law.barrier().is_log() {
            true => Box::new(LogHessian::new(tableau)),
            false => Box::new(Stiffness::new(law.barrier().clone(), tableau)),
        };
        let demand = Demand { law, may_scale: false, accuracy: ROUNDING, is_graded: true, costs: None };
        Self { demand, hessian, other_factorizations: 0 }
    }

    pub fn factorizations(&self) -> u64 {
        self.hessian.factorizations() + self.other_factorizations
    }

    /// Where the barrier last failed, if it has.
    pub fn fault(&self) -> Option<String> {
        Some(self.demand.law.barrier().fault(self.hessian.fault()?))
    }

    /// See [`Hessian::evaluate`].
    pub fn evaluate(&mut self, tableau: &Tableau, state: &mut State) -> bool {
        self.hessian.evaluate(&self.demand, tableau, state)
    }
}
