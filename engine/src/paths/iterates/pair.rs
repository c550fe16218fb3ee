//! Slacks and multipliers, and Newton's directions from them.
//!
//! In a balanced chart the small numbers are the independent ones: the tight slacks and the loose
//! multipliers. The others are computed from them at each point, so no residual builds up.

use nalgebra::DVector;

use crate::algebra::{OBSERVED, Tally, add_scaled, dot, norm};
use crate::fields::State;
use crate::paths::step::Multipliers;
use crate::polytope::{Frame, ScaledChart, Tableau, balance, fill_loose_slacks};

/// Newton's system at a pair.
pub(crate) trait Newton {
    /// Each slack times its multiplier, over mu. On the central path it is the weight.
    fn products(&self) -> &[f64];

    /// From a feasible pair, the direction toward mu = 0. Its two shares add up to 1. Each is solved for by itself,
    /// since near the optimum one of them is as small as mu.
    fn affine(&mut self) -> Option<Shares>;

    /// The direction along which, to first order, the products become these `targets`.
    fn toward(&mut self, target: &dyn Fn(usize) -> f64) -> Option<Shares>;
}

/// The products, their roots, and the scales over which the slacks are those roots.
pub(super) struct Scaling {
    pub products: Vec<f64>,
    pub roots: Vec<f64>,
    pub scales: Vec<f64>,
}

impl Scaling {
    pub fn of(state: &State, duals: &[f64]) -> Self {
        let products: Vec<f64> = state.slacks.iter().zip(duals).map(|(slack, dual)| slack * dual / state.mu).collect();
        let roots: Vec<f64> = products.iter().map(|product| product.sqrt()).collect();
        let scales = state.slacks.iter().zip(&roots).map(|(&slack, &root)| over(slack, root)).collect();
        Self { products, roots, scales }
    }
}

pub(super) struct Pair<'a> {
    tableau: &'a Tableau,
    chart: ScaledChart<'a>,
    mu: f64,
    scaling: Scaling,
    /// What removing the multipliers' residual adds to the slacks' scaled changes.
    mending: Vec<f64>,
}

/// What is left of each slack and each multiplier after a whole step, as a share of it.
pub(crate) struct Shares {
    pub primal: Vec<f64>,
    pub dual: Vec<f64>,
    /// Without a chart, the coordinates there.
    pub x: Vec<f64>,
}

/// The share of the way that a step goes, and the share that it leaves. Either may be far below rounding.
#[derive(Clone, Copy)]
pub(super) struct Stride {
    pub taken: f64,
    pub rest: f64,
}

impl Stride {
    pub fn leaving(rest: f64) -> Self {
        Self { taken: 1.0 - rest, rest }
    }

    pub fn taking(taken: f64) -> Self {
        Self { taken, rest: 1.0 - taken }
    }

    /// What it leaves of a value, of which a whole step leaves this `share`.
    pub fn factor(self, share: f64) -> f64 {
        self.rest + self.taken * share
    }
}

impl Multipliers {
    /// Suits the chart to the pair.
    pub(super) fn balance(&self, state: &mut State, tableau: &mut Tableau) {
        let frame = tableau.frame();
        self.measure(state, frame);
        let as_if_central = |index: usize| match state.slacks[index] {
            0.0 => 0.0,
            slack => slack * (frame.weight(index) * state.mu / (slack * self.duals[index])).sqrt(),
        };
        let central: Vec<f64> = (0..state.slacks.len()).map(as_if_central).collect();
        balance(tableau, &central, |_, _, _| {});
    }

    /// Completes the pair from its small parts. Returns whether all stay positive.
    pub(super) fn settle(&mut self, state: &mut State, tableau: &mut Tableau) -> bool {
        self.balance(state, tableau);

        fill_loose_slacks(tableau, &tableau.local(&state.slacks), &mut state.slacks);
        let excess = |index: usize| self.excess.as_ref().map_or(0.0, |excess| excess[index]);
        let mut local: Vec<f64> =
            tableau.reduced_costs().iter().zip(tableau.tight()).map(|(cost, &index)| cost + excess(index)).collect();
        for (row, &index) in tableau.loose().iter().enumerate() {
            add_scaled(&mut local, excess(index) - self.duals[index], tableau.coefficients(row));
        }
        for (&index, dual) in tableau.tight().iter().zip(local) {
            // A multiplier that is far below its residual would be lost in that sum.
            if self.duals[index] >= OBSERVED * excess(index).abs() {
                self.duals[index] = dual;
            }
        }
        self.measure(state, tableau.frame())
    }

    /// Finds the pair's mu. Returns whether all of it is positive.
    pub(super) fn measure(&self, state: &mut State, frame: &Frame) -> bool {
        state.mu = dot(&state.slacks, &self.duals) / frame.total_weight();
        let is_positive = |value: f64| value.is_normal() && value > 0.0;
        is_positive(state.mu)
            && frame.open().all(|index| is_positive(state.slacks[index]) && is_positive(self.duals[index]))
    }

    /// Goes along a primal and a dual direction.
    pub(super) fn step(&mut self, state: &mut State, shares: &Shares, [primal, dual]: [Stride; 2]) {
        for (values, shares, stride) in
            [(&mut state.slacks, &shares.primal, primal), (&mut self.duals, &shares.dual, dual)]
        {
            values.iter_mut().zip(shares).for_each(|(value, share)| *value *= stride.factor(*share));
        }
        state.x.iter_mut().zip(&shares.x).for_each(|(x, end)| *x = primal.rest * *x + primal.taken * end);
        self.excess.iter_mut().chain(&mut self.residual).flatten().for_each(|miss| *miss *= dual.rest);
    }
}

impl Shares {
    /// Takes it, an affine direction, as the way in which the point is heading.
    pub(super) fn head(&self, state: &mut State) {
        state.rates = self.dual.iter().map(|share| -share).collect();
        state.pace = norm(&state.rates);
    }
}

impl<'a> Pair<'a> {
    pub fn new(tableau: &'a Tableau, state: &State, multipliers: &Multipliers) -> Option<Self> {
        let scaling = Scaling::of(state, &multipliers.duals);
        let chart = ScaledChart::new(tableau, &scaling.scales)?;
        let mending = match &multipliers.excess {
            None => vec![0.0; state.slacks.len()],
            Some(excess) => chart.step(&chart.gather(|index| excess[index] * scaling.scales[index] / state.mu)),
        };
        Some(Self { chart, tableau, mu: state.mu, scaling, mending })
    }

    /// Where a slack is to grow vastly, its multiplier's share is lost in the difference. A whole step ends at feasible
    /// multipliers, so the loose ones tell it.
    fn mend_lost_shares(&self, shares: &mut Shares) {
        let Self { tableau, mu, scaling: Scaling { roots, scales, .. }, .. } = self;
        let dual = |index: usize| mu * over(roots[index], scales[index]);
        for (column, &index) in tableau.tight().iter().enumerate() {
            let size = shares.primal[index].abs();
            if OBSERVED * size <= shares.dual[index].abs().max(1.0) {
                continue;
            }
            let mut end = Tally::starting_at(tableau.reduced_costs()[column]);
            for (row, &loose) in tableau.loose().iter().enumerate() {
                end.add_product(-tableau.coefficients(row)[column], dual(loose) * shares.dual[loose]);
            }
            if end.magnitude < size * dual(index) {
                shares.dual[index] = end.value() / dual(index);
            }
        }
    }
}

impl Newton for Pair<'_> {
    fn products(&self) -> &[f64] {
        &self.scaling.products
    }

    fn affine(&mut self) -> Option<Shares> {
        let Self { tableau, chart, scaling: Scaling { roots, scales, .. }, .. } = &*self;
        let costs =
            tableau.reduced_costs().iter().zip(tableau.tight()).map(|(cost, &index)| cost * scales[index] / self.mu);
        let falls = chart.step(&DVector::from_iterator(tableau.dimension(), costs));
        let at_origin: Vec<f64> =
            tableau.origin_slacks().iter().zip(scales).map(|(&slack, &scale)| over(slack, scale)).collect();
        let shifts = chart.step(&chart.gather(|index| at_origin[index]));
        Some(Shares {
            primal: (0..roots.len()).map(|index| over(at_origin[index] - shifts[index], roots[index])).collect(),
            dual: falls.iter().zip(roots).map(|(&fall, &root)| over(fall, root)).collect(),
            x: Vec::new(),
        })
    }

    fn toward(&mut self, target: &dyn Fn(usize) -> f64) -> Option<Shares> {
        let Self { chart, scaling: Scaling { products, roots, .. }, .. } = &*self;
        let wanted: Vec<f64> =
            (0..roots.len()).map(|index| over(target(index) - products[index], roots[index])).collect();
        let mut changes = chart.step(&chart.gather(|index| wanted[index]));
        add_scaled(&mut changes, 1.0, &self.mending);
        let shares = |change: &dyn Fn(usize) -> f64| {
            (0..roots.len()).map(|index| 1.0 + over(change(index), roots[index])).collect()
        };
        let mut shares = Shares {
            primal: shares(&|index| changes[index]),
            dual: shares(&|index| wanted[index] - changes[index]),
            x: Vec::new(),
        };
        self.mend_lost_shares(&mut shares);
        Some(shares)
    }
}

/// Division that leaves out an inequality which is always tight.
pub(super) fn over(value: f64, divisor: f64) -> f64 {
    if divisor > 0.0 { value / divisor } else { 0.0 }
}
