//! Starts that depend on the barrier: its central path, its deep starts, and slacks that only it can follow.

use std::f64::consts::LN_10;

use super::barrier::{Barrier, Terms};
use super::chart::Chart;
use super::evaluator::Evaluator;
use super::field::Law;
use super::hessian::{Demand, halved};
use super::state::State;
use crate::algebra::{ATTAINABLE, add_scaled};
use crate::error::{Error, Result};
use crate::limits::{LARGEST_SLOPE, SMALLEST_SLACK};
use crate::polytope::{Tableau, balance_by_logs};
use crate::problem::{Problem, Start, require_central_mu};
use crate::survey::Extent;
use crate::text::exact;

/// The logarithm to base 10 of a slack that stands for infinity.
const FAR: f64 = 100.0;
/// Enough to cross the range of `f64` in every chart on the way.
const MOST_STEPS: usize = 20_000;
const GENTLER: &str = "only a gentler barrier, like \"entropy\", can start so deep";

impl Barrier {
    /// A balanced tableau, and the slacks of `start`. Any barrier but the logarithm has their logarithms too.
    pub(crate) fn locate(&self, problem: &Problem, start: &Start, visit_radius: f64) -> Result<(Tableau, State)> {
        let (mut tableau, logs) = match start {
            Start::Log10Slacks(given)
                if given.iter().any(|pair| pair.1.is_finite() && pair.1 < SMALLEST_SLACK.log10()) =>
            {
                let (tableau, logs) = Start::logs_from_some(problem, given)?;
                let is_steep = |&log: &f64| {
                    log.is_finite() && self.at(log).is_none_or(|terms| terms.slope() > 1.001 * LARGEST_SLOPE)
                };
                if let Some(index) = logs.iter().position(is_steep) {
                    let (inequality, power) = (problem.polytope.describe_inequality(index), logs[index] / LN_10);
                    return Err(Error::new(format!(
                        "{inequality} has slack 1e{power:.0}, where the {self} barrier's slope is beyond 1e300"
                    ))
                    .help(GENTLER));
                }
                (tableau, logs)
            }
            _ if self.is_log() => {
                return start.locate(problem, visit_radius).map(|(tableau, slacks)| (tableau, State::at(slacks)));
            }
            Start::Central(mu) => return self.central_point(problem, *mu),
            Start::Tour => {
                let depth = Start::default_depth(problem, visit_radius);
                return self.locate(problem, &self.like(problem, Start::tour(problem, depth)?, depth)?, visit_radius);
            }
            _ => {
                let (tableau, slacks) = start.locate(problem, visit_radius)?;
                (tableau, slacks.into_iter().map(f64::ln).collect())
            }
        };
        let state = State::of_logs(logs.clone());
        balance_by_logs(&mut tableau, &state.slacks, &logs, |_, _, _| {});
        Ok((tableau, state))
    }

    /// Its own central path's point. At an infinite mu, that is its minimum.
    fn central_point(&self, problem: &Problem, mu: f64) -> Result<(Tableau, State)> {
        self.require_central_point(problem, mu)?;
        self.point_where(problem, |tableau| tableau.reduced_costs().iter().map(|cost| cost / mu).collect())
            .map_err(|cause| cause.prefixed(format!("at mu = {}", exact(mu))))
    }

    pub(crate) fn require_central_point(&self, problem: &Problem, mu: f64) -> Result<()> {
        if mu < f64::INFINITY || problem.extent() != Extent::Bounded {
            problem.require_objective().and_then(|()| require_central_mu(mu))?;
        }
        if problem.extent() != Extent::Bounded && self.falls_for_ever() {
            problem.require_central_path()?;
        }
        Ok(())
    }

    fn point_where(&self, problem: &Problem, gradient: impl Fn(&Tableau) -> Vec<f64>) -> Result<(Tableau, State)> {
        let (tableau, state) = self.locate(problem, &Start::Interior, 1.0)?;
        let mut chart = Chart {
            evaluator: Evaluator::new(Law::Barrier { barrier: self.clone(), mu: 0.0 }, &tableau),
            tableau,
            state,
        };
        if chart.home(gradient).is_none() || !chart.settle(|_, _, _| {}) {
            return Err(Error::new(
                chart.evaluator.fault().unwrap_or_else(|| format!("f64 cannot hold the {self} barrier's point")),
            ));
        }
        Ok((chart.tableau, State { kind: chart.state.kind, ..State::at(chart.state.slacks) }))
    }

    /// The point at which the gradient exceeds the center's by that of the sum of each slack times its price.
    /// So a linear term of the barrier, which changes no path, does not change the point either.
    pub(crate) fn priced(&self, problem: &Problem, prices: &[f64]) -> Result<Start> {
        let (usual, mut prices) = (&problem.geometry()?.interior_slacks, prices.to_vec());
        for &index in &problem.survey.open {
            prices[index] += problem.polytope.weight(index) * self.slope_at(usual[index].log10()).unwrap_or(0.0);
        }
        let gradient = |tableau: &Tableau| {
            let mut gradient = tableau.local(&prices);
            tableau
                .loose()
                .iter()
                .enumerate()
                .for_each(|(row, &index)| add_scaled(&mut gradient, prices[index], tableau.coefficients(row)));
            gradient
        };
        let (tableau, state) = self.point_where(problem, gradient)?;
        Ok(Start::Log10Slacks(tableau.tight().iter().map(|&index| (index + 1, state.log(index) / LN_10)).collect()))
    }

    /// What the log barrier's prices are multiplied by, to hold at `slack` an inequality whose usual slack is this.
    pub(crate) fn price_factor(&self, slack: f64, usual: f64) -> f64 {
        let slope = |slack: f64| self.at(slack.ln()).map_or(f64::NAN, Terms::slope);
        slack * (slope(slack) - slope(usual.max(2.0 * slack)))
    }

    /// The start that does on a cube what `start` does for the log barrier, whose slacks at
    /// each vertex are about `passing`.
    #[doc(hidden)]
    pub fn like(&self, problem: &Problem, start: Start, passing: f64) -> Result<Start> {
        let (Start::Slacks(slacks), false) = (&start, self.is_log() || passing == 0.0) else { return Ok(start) };
        self.priced_over(problem, slacks, self.price_factor(passing, 0.5))
    }

    /// The same, moved so that those slacks are 10 to this `power`.
    #[doc(hidden)]
    pub fn deeper(&self, problem: &Problem, start: Start, passing: f64, power: f64) -> Result<Start> {
        let Start::Slacks(slacks) = start else { return Ok(start) };
        if self.is_log() {
            let moved = |(number, slack): (usize, f64)| (number, (slack / passing).log10() + power);
            return Ok(Start::Log10Slacks(slacks.into_iter().map(moved).collect()));
        }
        let Some(slope) = self.slope_at(power).filter(|&slope| slope <= LARGEST_SLOPE) else {
            return Err(
                Error::new(format!("at 1e{power:.0}, the {self} barrier's slope is beyond 1e300")).help(GENTLER)
            );
        };
        let usual = self.slope_at(0.5_f64.log10().max(power + 2.0_f64.log10())).unwrap_or(f64::NAN);
        self.priced_over(problem, &slacks, passing * (slope - usual))
    }

    /// One that rises again, as the entropy does, has a minimum on sets where the logarithm has none.
    pub(crate) fn falls_for_ever(&self) -> bool {
        self.slope_at(FAR).is_none_or(|slope| slope >= 0.0)
    }

    /// At a slack of 10 to this `power`.
    #[doc(hidden)]
    pub fn slope_at(&self, power: f64) -> Option<f64> {
        self.at(power * LN_10).map(Terms::slope)
    }

    /// Where each of these inequalities has the price of `factor` over its slack.
    fn priced_over(&self, problem: &Problem, slacks: &[(usize, f64)], factor: f64) -> Result<Start> {
        let mut prices = vec![0.0; problem.polytope.inequalities.len()];
        slacks
            .iter()
            .for_each(|&(number, slack)| prices[number - 1] = factor / slack * problem.polytope.weight(number - 1));
        self.priced(problem, &prices)
    }
}

impl Chart {
    /// Moves a point inside to where y is what `wanted` gives in each chart. That is linear rescaling for the cost that y lacks.
    fn home(&mut self, wanted: impl Fn(&Tableau) -> Vec<f64>) -> Option<()> {
        let mut arrivals = 0;
        for _ in 0..MOST_STEPS {
            self.settle(|_, _, _| {}).then_some(())?;
            let Self { tableau, state, evaluator: Evaluator { demand, hessian, .. } } = &mut *self;
            let (now, wanted) = (hessian.gradient(tableau, state), wanted(tableau));
            let mix = |own: f64, other: f64| {
                now.iter().zip(&wanted).map(|(now, wanted)| own * now + other * wanted).collect::<Vec<_>>()
            };
            let homing = Demand { costs: Some(mix(-1.0, 1.0)[..].into()), ..demand.clone() };
            hessian.evaluate(&homing, tableau, state).then_some(())?;
            hessian.arrive();
            let mut next = state.clone();
            let share = halved(hessian.longest_step(tableau, state, 1.0).min(1.0)).find(|&share| {
                let gradient = mix(1.0 - share, share)[..].into();
                hessian.attempt(demand, tableau, state, &mut next, (share, &gradient), ATTAINABLE)
            })?;
            *state = next;
            // The second arrival is in the point's own chart, where no part of the gradient hides another.
            arrivals = if share == 1.0 { arrivals + 1 } else { 0 };
            if arrivals == 2 {
                return Some(());
            }
        }
        None
    }
}
