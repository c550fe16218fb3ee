//! An iterate on a large set, without a chart. Its slacks are the state, and its coordinates follow them.

use std::borrow::Cow;

use super::pair::Newton;
use super::position::Position;
use super::sparse_pair::SparsePair;
use crate::algebra::{ALIKE, add_scaled, norm};
use crate::fields::{Law, PointKind, State};
use crate::paths::sparse::{KktCorrector, Projector, ScaledProgram};
use crate::paths::step::{Engine, Multipliers, PathEnd, Progress, Status};
use crate::polytope::{Frame, Optimum, Tableau};

/// Slacks that depend on each other drift apart by the factor by which they fall. They are mended after this one.
const FALL_TO_MEND: f64 = 300.0;

pub(crate) struct SparsePoint<'a> {
    rows: &'a ScaledProgram<'a>,
    pub(super) projector: Projector<'a>,
    pub(super) optimum: Optimum,
    pub(super) state: State,
    frame: Frame,
    law: Law,
    velocity: Vec<f64>,
    /// The slacks when they were last mended.
    mended: Vec<f64>,
    /// From outside, the slacks at the point inside, until the iterates are feasible.
    pub(super) usual: Option<Vec<f64>>,
}

impl<'a> SparsePoint<'a> {
    /// `corrector` has found the point.
    pub(super) fn new(rows: &'a ScaledProgram<'a>, corrector: KktCorrector<'a>, law: Law, state: State) -> Self {
        Self {
            rows,
            projector: Projector::new(corrector),
            optimum: rows.optimum(),
            frame: rows.problem.survey.frame(&rows.problem.polytope),
            law,
            velocity: vec![0.0; state.x.len()],
            mended: state.slacks.clone(),
            usual: None,
            state,
        }
    }

    /// The rates are the projection of `mu - slack * price / weight`, in the norm of the weights.
    fn find_field(&mut self, must_mend: bool) -> Option<()> {
        let Self { projector, optimum, state, frame, .. } = self;
        let roots: Vec<f64> = (0..state.slacks.len()).map(|index| frame.weight(index).sqrt()).collect();
        let scales = |slacks: &[f64]| slacks.iter().zip(&roots).map(|(slack, root)| slack / root).collect::<Vec<_>>();
        projector.weigh(&scales(&state.slacks))?;
        if must_mend {
            if projector.mend(&mut state.x, &mut state.slacks)? > ALIKE {
                projector.weigh(&scales(&state.slacks))?;
            }
            self.mended.clone_from(&state.slacks);
        }
        let mut mu = if let Law::Barrier { mu, .. } = self.law { mu } else { 0.0 };
        let mut target: Vec<f64> = roots.iter().map(|root| mu * root).collect();
        optimum
            .reduced_costs
            .iter()
            .for_each(|&(index, price)| target[index] -= state.slacks[index] * price / roots[index]);
        let mut field = projector.project(&target)?;
        if let Law::Projective(gap) = &self.law {
            let pull = projector.project(&roots)?;
            // Two sums that are equal: the first cancels near the optimum, and the second near other vertices.
            let sum = |start: f64, factor: &dyn Fn(usize) -> f64| {
                let terms = frame.open().map(|index| factor(index) * roots[index] * field.image[index]);
                terms.fold((start, start), |(sum, size), term| (sum + term, size + term.abs()))
            };
            let far = sum(gap.at(&state.slacks), &|_| 1.0);
            let near = sum(0.0, &|index| optimum.slacks[index] / state.slacks[index]);
            let numerator = if far.1 < near.1 { far.0 } else { near.0 };
            let denominator: f64 = frame.open().map(|index| (roots[index] - pull.image[index]).powi(2)).sum();
            mu = if numerator == 0.0 { 0.0 } else { numerator / denominator };
            add_scaled(&mut field.image, mu, &pull.image);
            add_scaled(&mut field.step, mu, &pull.step);
        }
        state.rates = field.image.iter().zip(&roots).map(|(part, root)| part / root).collect();
        (state.mu, state.pace, self.velocity) = (mu, norm(&state.rates), field.step);
        (state.pace.is_finite() && mu.is_finite()).then_some(())
    }

    fn pin_to_bounds(&mut self) {
        let (scaled, slacks) = (&self.rows.problem.survey.scaled, self.projector.reduced(&self.state.slacks));
        let mut x = scaled.reduce(&self.state.x);
        // Far from its bound, a variable has more digits than its slack.
        let is_near = |&(at, slack): &(usize, f64)| {
            let constant = self.rows.inequalities[at].constant.abs();
            self.projector.vanishes[at] && (constant == 0.0 || slack < 0.5 * constant)
        };
        self.rows.pin_to_bounds(&mut x, slacks.into_iter().enumerate().filter(is_near));
        self.state.x = scaled.restore(&x);
    }

    /// The slacks at the coordinates of `state`, unless its own are as good.
    fn true_slacks(&self, state: &State) -> Option<Vec<f64>> {
        let usual = self.usual.as_ref()?;
        let slacks: Vec<f64> = self.frame.inequalities.iter().map(|form| form.at(&state.x)).collect();
        let size = |index: usize| usual[index].max(self.frame.inequalities[index].magnitude(&state.x));
        let misses = |index: usize| (slacks[index] - state.slacks[index]).abs() > ALIKE * size(index);
        self.frame.open().any(misses).then_some(slacks)
    }
}

impl Position for SparsePoint<'_> {
    fn state(&self) -> &State {
        &self.state
    }

    fn law(&self) -> &Law {
        &self.law
    }

    fn frame(&self) -> &Frame {
        &self.frame
    }

    fn tableau(&self) -> Option<&Tableau> {
        None
    }

    fn parts(&mut self) -> (&mut State, &mut Law, &Frame) {
        (&mut self.state, &mut self.law, &self.frame)
    }

    fn shown<'s>(&self, state: &'s State) -> Cow<'s, State> {
        let Some(slacks) = self.true_slacks(state) else { return Cow::Borrowed(state) };
        let is_outside = self.frame.open().any(|index| slacks[index] <= 0.0);
        let kind = if is_outside { PointKind::Outside } else { PointKind::Plain };
        Cow::Owned(State { kind, slacks, ..state.clone() })
    }

    fn restore(&mut self, state: State) {
        self.state = state;
    }

    fn evaluate(&mut self) -> bool {
        let mended = self.mended.clone();
        let has_field = self.find_field(true).is_some();
        self.mended = mended;
        has_field
    }

    fn settle(&mut self, length: f64) -> bool {
        add_scaled(&mut self.state.x, length, &self.velocity);
        let must_mend = self.mended.iter().zip(&self.state.slacks).any(|(then, now)| *then > FALL_TO_MEND * now);
        let has_field = self.find_field(must_mend || length == 0.0).is_some();
        self.pin_to_bounds();
        has_field
    }

    fn newton(&mut self, multipliers: &Multipliers) -> Option<Box<dyn Newton + '_>> {
        Some(Box::new(SparsePair::new(&mut self.projector, &self.optimum, &self.state, &multipliers.duals)?))
    }

    fn settle_pair(&mut self, multipliers: &mut Multipliers) -> bool {
        if self.true_slacks(&self.state).is_none() {
            self.usual = None;
            self.pin_to_bounds();
        }
        multipliers.measure(&mut self.state, &self.frame)
    }

    fn end(&mut self, status: Status, progress: Progress) -> PathEnd {
        // What the steps left out is small beside the coordinates, but not beside the vanishing slacks.
        if self.usual.is_none()
            && self.state.time > 0.0
            && self.projector.fit(&mut self.state.x, &self.state.slacks).is_some()
        {
            self.pin_to_bounds();
        }
        let state = self.shown(&self.state).into_owned();
        PathEnd { status, progress, state, factorizations: self.projector.factorizations(), engine: Engine::Sparse }
    }
}
