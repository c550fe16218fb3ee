//! Points within a step, for the observers.

use super::line::{share_at, time_for};
use crate::algebra::lanes::Padded;
use crate::algebra::{ATTAINABLE, OBSERVED};
use crate::fields::State;
use crate::fields::hessian::Hessian;
use crate::paths::step::Curve;
use crate::polytope::Tableau;

/// The last point that was found within a step, and y there.
#[derive(Clone)]
pub(super) struct Sample {
    pub state: State,
    pub gradient: Padded,
}

/// The exact path between the ends of a step.
pub(super) struct Segment<'a> {
    pub tableau: &'a Tableau,
    pub hessian: &'a mut dyn Hessian,
    pub ends: [&'a State; 2],
    pub gradients: [&'a [f64]; 2],
    pub distance: f64,
    pub sample: &'a mut Sample,
    /// The fraction that the sample is from.
    pub sampled: Option<f64>,
    /// The least and the greatest factor by which the barrier softens at a tight slack, once they are needed.
    pub extremes: Option<(f64, f64)>,
}

impl Segment<'_> {
    fn share(&mut self, fraction: f64) -> f64 {
        let extremes = *self.extremes.get_or_insert_with(|| self.hessian.softening(self.tableau, self.ends));
        share_at(fraction, extremes)
    }
}

impl Curve for Segment<'_> {
    fn sample(&mut self, fraction: f64, state: &mut State) {
        let share = self.share(fraction);
        let Sample { state: sample, gradient } = self.sample;
        if self.sampled.replace(fraction) != Some(fraction) {
            for ((between, start), end) in gradient.iter_mut().zip(self.gradients[0]).zip(self.gradients[1]) {
                *between = (1.0 - share) * start + share * end;
            }
            self.hessian.interpolate(self.tableau, self.ends, share, sample);
            self.hessian.correct(self.tableau, sample, gradient, OBSERVED);
        }
        state.copy_slacks(sample);
        state.time = self.ends[0].time + time_for(self.ends[0].mu, share * self.distance);
    }

    fn refine(&mut self, _: f64, state: &mut State) {
        self.hessian.correct(self.tableau, state, &self.sample.gradient, ATTAINABLE);
    }

    fn estimate(&mut self, fraction: f64, state: &mut State) {
        let share = self.share(fraction);
        self.hessian.interpolate(self.tableau, self.ends, share, state);
    }
}
