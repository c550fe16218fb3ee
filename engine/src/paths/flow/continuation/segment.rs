//! Points within a step, for the observers.

use super::corrector::Corrector;
use super::line::{share_at, time_for};
use crate::algebra::lanes::Padded;
use crate::fields::State;
use crate::paths::step::Curve;

/// The accuracy of points between the ends of a step, which are only observed.
pub(super) const SAMPLE_TOLERANCE: f64 = 1e-6;
pub(super) const REFINED_TOLERANCE: f64 = 1e-13;

/// The exact path between the ends of a step.
pub(super) struct Segment<'a> {
    from: &'a State,
    to: &'a State,
    distance: f64,
    gradients: [&'a [f64]; 2],
    between: &'a mut Padded,
    corrector: Corrector<'a>,
    /// The least and the greatest factor by which a tight slack changes, once they are needed.
    extremes: Option<(f64, f64)>,
    /// The fraction whose tight slacks the metric holds.
    solved: Option<f64>,
}

impl<'a> Segment<'a> {
    pub fn new(
        [from, to]: [&'a State; 2],
        distance: f64,
        gradients: [&'a [f64]; 2],
        between: &'a mut Padded,
        corrector: Corrector<'a>,
    ) -> Self {
        Self { from, to, distance, gradients, between, corrector, extremes: None, solved: None }
    }

    fn share(&mut self, fraction: f64) -> f64 {
        let extremes = *self.extremes.get_or_insert_with(|| {
            let ratios =
                self.corrector.tableau.tight().iter().map(|&index| self.to.slacks[index] / self.from.slacks[index]);
            ratios.fold((1.0_f64, 1.0_f64), |(least, most), ratio| (least.min(ratio), most.max(ratio)))
        });
        share_at(fraction, extremes)
    }

    /// The tight slacks if their reciprocals changed evenly, as they do near a vertex.
    fn interpolate(&self, share: f64, slacks: &mut [f64]) {
        for &index in self.corrector.tableau.tight() {
            let (start, end) = (self.from.slacks[index], self.to.slacks[index]);
            slacks[index] = if start > 0.0 { start * (end / ((1.0 - share) * end + share * start)) } else { 0.0 };
        }
    }

    /// Takes the corrector's tight slacks if it has found them, and computes the loose ones.
    fn complete(&mut self, slacks: &mut [f64], is_solved: bool) {
        let Corrector { tableau, metric, .. } = &mut self.corrector;
        if is_solved {
            tableau.tight().iter().zip(&*metric.local).for_each(|(&index, &slack)| slacks[index] = slack);
        }
        metric.place(tableau, slacks);
    }
}

impl Curve for Segment<'_> {
    fn sample(&mut self, fraction: f64, State { slacks, time, .. }: &mut State) {
        let (share, tableau) = (self.share(fraction), self.corrector.tableau);
        if self.solved != Some(fraction) {
            for ((between, start), end) in self.between.iter_mut().zip(self.gradients[0]).zip(self.gradients[1]) {
                *between = (1.0 - share) * start + share * end;
            }
            self.interpolate(share, slacks);
            self.corrector.metric.read(tableau, slacks);
            self.solved = self.corrector.solve(self.between, SAMPLE_TOLERANCE).and(Some(fraction));
        }
        self.complete(slacks, self.solved.is_some());
        *time = self.from.time + time_for(self.from.mu, share * self.distance);
    }

    fn refine(&mut self, _: f64, State { slacks, .. }: &mut State) {
        self.corrector.metric.read(self.corrector.tableau, slacks);
        let is_solved = self.corrector.solve(self.between, REFINED_TOLERANCE).is_some();
        self.complete(slacks, is_solved);
    }

    fn estimate(&mut self, fraction: f64, State { slacks, .. }: &mut State) {
        let share = self.share(fraction);
        self.interpolate(share, slacks);
    }
}
