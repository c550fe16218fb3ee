//! A method's present iterate, on either engine.

use std::borrow::Cow;

use super::pair::{Newton, Pair};
use crate::fields::{Chart, Law, State};
use crate::paths::step::{Multipliers, PathEnd, Progress, Status};
use crate::polytope::{Frame, Tableau};

pub(crate) trait Position {
    fn state(&self) -> &State;
    fn law(&self) -> &Law;
    fn frame(&self) -> &Frame;
    fn tableau(&self) -> Option<&Tableau>;
    fn parts(&mut self) -> (&mut State, &mut Law, &Frame);

    /// A state of this method as its observers are to see it.
    fn shown<'s>(&self, state: &'s State) -> Cow<'s, State> {
        Cow::Borrowed(state)
    }

    /// Goes back to a `state` that needs no field.
    fn restore(&mut self, state: State);

    /// Finds the field at slacks that have been moved a little, and need not be those of a point.
    fn evaluate(&mut self) -> bool;

    /// Finds it after a step of this `length` along the velocity. Returns false if it has no finite value.
    fn settle(&mut self, length: f64) -> bool;

    /// Multiplies a barrier's mu by `factor`.
    fn shrink_mu(&mut self, factor: f64) {
        if let Law::Barrier { mu, .. } = self.parts().1 {
            *mu *= factor;
        }
    }

    /// Gives the rates a scale at which none underflows.
    fn magnify_rates(&mut self) {}

    /// For a primal-dual method: Newton's system here, and completing the pair after a step, which fails unless it is positive.
    fn newton(&mut self, multipliers: &Multipliers) -> Option<Box<dyn Newton + '_>>;
    fn settle_pair(&mut self, multipliers: &mut Multipliers) -> bool;

    /// Suits the chart to a pair, if there is a chart.
    fn suit_pair(&mut self, _multipliers: &Multipliers) {}

    /// Where the barrier last failed, if it has.
    fn fault(&self) -> Option<String> {
        None
    }

    fn end(&mut self, status: Status, progress: Progress) -> PathEnd;
}

impl Position for Chart {
    fn state(&self) -> &State {
        &self.state
    }

    fn law(&self) -> &Law {
        &self.evaluator.demand.law
    }

    fn frame(&self) -> &Frame {
        self.tableau.frame()
    }

    fn tableau(&self) -> Option<&Tableau> {
        Some(&self.tableau)
    }

    fn parts(&mut self) -> (&mut State, &mut Law, &Frame) {
        (&mut self.state, &mut self.evaluator.demand.law, self.tableau.frame())
    }

    fn restore(&mut self, state: State) {
        self.state = state;
        self.balance(|_, _, _| {});
    }

    fn evaluate(&mut self) -> bool {
        self.evaluator.evaluate(&self.tableau, &mut self.state)
    }

    fn settle(&mut self, _: f64) -> bool {
        Self::settle(self, |_, _, _| {})
    }

    fn shrink_mu(&mut self, factor: f64) {
        self.evaluator.hessian.shrink_mu(&mut self.evaluator.demand, factor);
    }

    fn magnify_rates(&mut self) {
        self.evaluator.hessian.magnify_rates(&self.tableau, &mut self.state);
    }

    fn newton(&mut self, multipliers: &Multipliers) -> Option<Box<dyn Newton + '_>> {
        self.evaluator.other_factorizations += 1;
        Some(Box::new(Pair::new(&self.tableau, &self.state, multipliers)?))
    }

    fn settle_pair(&mut self, multipliers: &mut Multipliers) -> bool {
        multipliers.settle(&mut self.state, &mut self.tableau)
    }

    fn suit_pair(&mut self, multipliers: &Multipliers) {
        multipliers.balance(&mut self.state, &mut self.tableau);
    }

    fn fault(&self) -> Option<String> {
        self.evaluator.fault()
    }

    fn end(&mut self, status: Status, progress: Progress) -> PathEnd {
        self.ending(status, progress)
    }
}
