//! The direction of a flow's velocity, to full accuracy also where the flow comes to rest.
//!
//! There the barrier field is a difference of equal terms, whose errors would turn it about. But by the first
//! integral, `c - mu y` is `exp(-mu t) (c - mu y(0))`. So the direction is that of linear rescaling for this cost.

use super::barrier::Terms;
use super::chart::Chart;
use super::evaluator::Evaluator;
use super::field::Law;
use super::state::State;
use crate::algebra::{SUM_ROUNDING, largest_magnitude, norm, peak, unit};
use crate::polytope::Tableau;

/// Near a zero of the projective field, a pace below this share of mu has no reliable direction.
const SLOW: f64 = 1e-5;
/// Below this pace, the rate of a slack that has no cost underflows.
const FAINT: f64 = 1e-140;

pub(crate) struct Compass {
    evaluator: Evaluator,
    /// For the barrier field, its mu and the barrier's terms at the start.
    start: Option<(f64, Vec<Terms>)>,
    /// About the angle by which the last velocity turns for a relative error of the slacks.
    pub magnification: f64,
}

impl Compass {
    /// `chart` is at the start.
    pub fn new(Chart { tableau, state, evaluator }: &Chart) -> Self {
        let Law::Barrier { barrier, mu } = &evaluator.demand.law else {
            return Self {
                evaluator: Evaluator::new(evaluator.demand.law.clone(), tableau),
                start: None,
                magnification: 1.0,
            };
        };
        let terms =
            |index: usize| barrier.at(state.log(index)).filter(|_| state.slacks[index] > 0.0).unwrap_or_default();
        let start = (*mu > 0.0).then(|| (*mu, (0..state.slacks.len()).map(terms).collect()));
        let mut evaluator = Evaluator::new(Law::Barrier { barrier: barrier.clone(), mu: 0.0 }, tableau);
        evaluator.demand.may_scale = true;
        Self { evaluator, start, magnification: 1.0 }
    }

    /// Gives `state` its heading, and on the central path its rates and lags. Returns whether the field has a value there.
    pub fn read(&mut self, tableau: &Tableau, state: &mut State, is_central: bool) -> bool {
        self.evaluator.demand.costs =
            self.start.as_ref().map(|(mu, terms)| costs(tableau, *mu, terms, state.time)[..].into());
        self.evaluator.evaluate(tableau, state) && {
            state.tangent.heading = self.heading(tableau, state);
            let Evaluator { demand, hessian, .. } = &mut self.evaluator;
            state.tangent.lags = if is_central { hessian.lags(demand, tableau) } else { None };
            true
        }
    }

    fn heading(&mut self, tableau: &Tableau, State { slacks, kind, rates, pace, mu, .. }: &State) -> Option<Vec<f64>> {
        let logs = kind.logs();
        let costs = self.evaluator.demand.costs.as_deref().unwrap_or(tableau.reduced_costs());
        let is_free = |(&index, &cost): (&usize, &f64)| cost == 0.0 && slacks[index] > 0.0;
        let priced = tableau.tight().iter().zip(costs).filter(|pair| *pair.1 != 0.0).map(|pair| slacks[*pair.0]);
        let is_faint = if logs.is_none() { *pace < FAINT } else { priced.fold(0.0, f64::max) < FAINT };
        let has_underflowed = is_faint && tableau.tight().iter().zip(costs).any(is_free);
        (*pace > SLOW * mu.abs() && !has_underflowed).then_some(())?;
        let moving = tableau.tight().iter().filter(|&&index| rates[index] != 0.0);
        let top = moving.filter_map(|&index| Some(logs?[index])).fold(f64::MIN, f64::max);
        let scaled = |index: usize| logs.map_or(slacks[index], |logs| (logs[index] - top).min(0.0).exp());
        let mut changes: Vec<f64> =
            tableau.tight().iter().map(|&index| scaled(index) * (rates[index] / pace)).collect();
        let size = peak(&changes).sqrt();
        changes.iter_mut().for_each(|change| *change /= size);
        let velocity = tableau.displacement(&changes);
        let sizes = || tableau.tight().iter().map(|&index| scaled(index) / size);
        let terms =
            |row: usize| tableau.coefficients(row).iter().zip(sizes()).map(|(entry, size)| entry.abs() * size).sum();
        self.magnification = largest_magnitude(tableau.coordinate_rows().map(terms)) / norm(&velocity);
        norm(&velocity).is_normal().then(|| unit(velocity))
    }
}

/// `c - mu y` in this chart. A sum that is within the rounding of the start is zero.
fn costs(tableau: &Tableau, mu: f64, start: &[Terms], time: f64) -> Vec<f64> {
    let pull = |index: usize| {
        tableau.frame().weight(index) * start[index].reach * (mu.ln() + start[index].log_stiffness - mu * time).exp()
    };
    let mut sums: Vec<(f64, f64)> = tableau.tight().iter().map(|&index| (pull(index), pull(index).abs())).collect();
    for (row, &index) in tableau.loose().iter().enumerate() {
        let pull = pull(index);
        for ((sum, size), entry) in sums.iter_mut().zip(tableau.coefficients(row)) {
            (*sum, *size) = (*sum + pull * entry, *size + (pull * entry).abs());
        }
    }
    let significant = |sum: f64, size: f64| if sum.abs() <= SUM_ROUNDING * size { 0.0 } else { sum };
    let share = (-mu * time).exp();
    let cost = |(cost, (sum, size)): (&f64, (f64, f64))| {
        significant(share * cost - significant(sum, size), (share * cost).abs())
    };
    tableau.reduced_costs().iter().zip(sums).map(cost).collect()
}
