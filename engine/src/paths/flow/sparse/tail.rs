//! The last step of a sparse flow, from slacks that have parted to the end.
//!
//! From there on, `1/slack` is linear in b for those that vanish, and the others are linear in 1/b.

use super::SparseFlow;
use super::station::Station;
use crate::algebra::{ROUNDING, add_scaled, largest_magnitude};
use crate::fields::State;
use crate::limits::SMALLEST_SLACK;
use crate::paths::sparse::{KktCorrector, KktPoint};
use crate::paths::step::Status;

/// The coordinates are corrected until they give each vanishing slack to this share.
const AGREEMENT: f64 = 1e-3;
const MOST_CORRECTIONS: usize = 4;
/// A correction that changes a miss by less than this share does not reach what causes it.
const NO_HEADWAY: f64 = 0.1;

impl SparseFlow<'_> {
    /// To this `time` if it is finite, or else until the vanishing slacks have fallen by `fall`. The corrector must be factored `here`.
    pub(super) fn extrapolate(
        &self,
        corrector: &mut KktCorrector<'_>,
        here: &Station,
        time: f64,
        fall: f64,
    ) -> (State, Status) {
        let (rows, slacks, cost_share) = (&self.rows, &here.point.slacks, here.cost_share());
        let falling = || (0..slacks.len()).filter(|&index| here.falls(index));
        let to_floor = falling().map(|index| slacks[index] * rows.units[index].min(1.0) / SMALLEST_SLACK);
        let asked = self.shares_at(time)[1] / cost_share;
        let wanted = if asked.is_finite() { asked } else { fall.max(1.0) };
        let factor = to_floor.fold(wanted, f64::min);
        let time = if factor == asked { time } else { here.time + (factor - 1.0) * cost_share / rows.price_unit };
        let mut end = Station { point: here.point.clone(), velocity: Vec::new(), rates: Vec::new(), time, ..*here };
        end.point.shares[1] *= factor;
        end.share_rate /= factor * factor;
        add_scaled(&mut end.point.x, cost_share * (1.0 - factor.recip()), &here.velocity);
        let mut lags = Vec::new();
        for (index, (slack, pace)) in end.point.slacks.iter_mut().zip(here.paces()).enumerate() {
            *slack *= if here.falls(index) {
                (1.0 + pace * (factor - 1.0)).recip()
            } else {
                1.0 - pace * (1.0 - factor.recip())
            };
            lags.push(if here.falls(index) { (1.0 - pace) / factor } else { 1.0 - pace / factor });
            end.rates.push(-if here.falls(index) { 1.0 - lags[index] } else { pace / factor } / (cost_share * factor));
        }
        let is_placed = self.place(corrector, here, &mut end.point);
        rows.pin_to_bounds(&mut end.point.x, falling().map(|index| (index, end.point.slacks[index])));
        let mut state = self.state(&end, false);
        state.tangent.lags = Some(self.rows.by_inequality(lags.into_iter()));
        let status = if factor == asked { Status::ReachedTime } else { Status::Converged };
        (state, if is_placed { status } else { Status::Stalled })
    }

    /// What extrapolation leaves out is small beside the last coordinates, but not beside the vanishing slacks. So the
    /// coordinates are corrected. Returns false if that makes no headway, as where the path has far to go along a facet.
    fn place(&self, corrector: &mut KktCorrector<'_>, here: &Station, end: &mut KktPoint) -> bool {
        let (rows, count, mut excesses) = (&self.rows, end.slacks.len(), Vec::new());
        for _ in 0..MOST_CORRECTIONS {
            let misses = rows.misses(&end.x, &end.slacks);
            let allowed =
                |index: usize| AGREEMENT * end.slacks[index] + ROUNDING * rows.inequalities[index].magnitude(&end.x);
            let excess = largest_magnitude(
                (0..count).filter(|&index| here.falls(index)).map(|index| misses[index] / allowed(index)),
            );
            if excess <= 1.0 {
                return true;
            }
            excesses.push(excess);
            let targets: Vec<f64> =
                (0..count).map(|index| if here.falls(index) { -misses[index] } else { 0.0 }).collect();
            let Some(step) = corrector.fit(&here.point, &targets, &misses[count..]) else { break };
            add_scaled(&mut end.x, 1.0, &step);
        }
        !matches!(excesses[..], [.., before, last] if (last - before).abs() <= NO_HEADWAY * before)
    }
}
