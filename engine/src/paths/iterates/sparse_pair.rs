//! Newton's directions for slacks and multipliers, without a chart.
//!
//! The optimum's slacks and prices stand in for the right sides and the cost. A whole step ends at them plus a
//! projection, so it is feasible whether its start is or not, and no residual builds up.

use super::pair::{Newton, Scaling, Shares, over};
use crate::algebra::add_scaled;
use crate::fields::State;
use crate::paths::sparse::Projector;
use crate::polytope::Optimum;

pub(super) struct SparsePair<'a, 'b> {
    projector: &'a mut Projector<'b>,
    scaling: Scaling,
    best: &'a [f64],
    /// The optimum's, scaled so that the present pair's are both the roots of the products.
    slacks: Vec<f64>,
    prices: Vec<f64>,
}

impl<'a, 'b> SparsePair<'a, 'b> {
    pub fn new(projector: &'a mut Projector<'b>, optimum: &'a Optimum, state: &State, duals: &[f64]) -> Option<Self> {
        let scaling = Scaling::of(state, duals);
        projector.weigh(&scaling.scales)?;
        let slacks: Vec<f64> =
            optimum.slacks.iter().zip(&scaling.scales).map(|(&slack, &scale)| over(slack, scale)).collect();
        let mut prices = vec![0.0; slacks.len()];
        optimum
            .reduced_costs
            .iter()
            .for_each(|&(index, price)| prices[index] = price * scaling.scales[index] / state.mu);
        Some(Self { projector, scaling, best: &optimum.x, slacks, prices })
    }

    fn shares(&self, value: impl Fn(usize) -> f64) -> Vec<f64> {
        self.scaling.roots.iter().enumerate().map(|(index, &root)| over(value(index), root)).collect()
    }

    fn end(&self, length: f64, step: &[f64]) -> Vec<f64> {
        let mut x = self.best.to_vec();
        add_scaled(&mut x, length, step);
        x
    }
}

impl Newton for SparsePair<'_, '_> {
    fn products(&self) -> &[f64] {
        &self.scaling.products
    }

    fn affine(&mut self) -> Option<Shares> {
        let (shifts, falls) = (self.projector.project(&self.slacks)?, self.projector.project(&self.prices)?);
        Some(Shares {
            primal: self.shares(|index| self.slacks[index] - shifts.image[index]),
            dual: self.shares(|index| falls.image[index]),
            x: self.end(-1.0, &shifts.step),
        })
    }

    fn toward(&mut self, target: &dyn Fn(usize) -> f64) -> Option<Shares> {
        let wanted =
            |(index, &root): (usize, &f64)| root + over(target(index), root) - self.slacks[index] - self.prices[index];
        let wanted: Vec<f64> = self.scaling.roots.iter().enumerate().map(wanted).collect();
        let primal = self.projector.project(&wanted)?;
        Some(Shares {
            primal: self.shares(|index| self.slacks[index] + primal.image[index]),
            dual: self.shares(|index| self.prices[index] + (wanted[index] - primal.image[index])),
            x: self.end(1.0, &primal.step),
        })
    }
}
