//! The last step of a sparse flow, from slacks that have parted to the end.
//!
//! From there on, `1/slack` is linear in b for those that vanish, and the others are linear in 1/b.

use super::SparseFlow;
use super::station::Station;
use crate::algebra::{ROUNDING, add_scaled, distance, norm};
use crate::fields::State;
use crate::limits::SMALLEST_SLACK;
use crate::paths::limit::ARRIVED;
use crate::paths::sparse::KktCorrector;
use crate::paths::step::Status;

/// The last step multiplies b by at least this, so that the direction of arrival has settled.
const LEAST_FACTOR: f64 = 1e3;
/// The coordinates are corrected until they give each vanishing slack to this share.
const AGREEMENT: f64 = 1e-3;
const MOST_CORRECTIONS: usize = 4;
/// Corrections of this share of the last step show a turn within it, as where two facets are nearly parallel.
const BENT: f64 = 1e-3;

impl SparseFlow<'_> {
    /// The corrector must be factored `here`.
    pub(super) fn extrapolate(&self, corrector: &mut KktCorrector<'_>, here: &Station) -> (State, Status) {
        let (rows, slacks, cost_share) = (&self.rows, &here.point.slacks, here.cost_share());
        let falls = |index: usize| here.pace(index) > 0.5;
        let falling = || (0..slacks.len()).filter(|&index| falls(index));
        let usual = rows.misses(&rows.start, &[]);
        let to_arrive = falling().map(|index| slacks[index] / (ARRIVED * usual[index].min(rows.gradients[index])));
        let to_floor = falling().map(|index| slacks[index] * rows.units[index].min(1.0) / SMALLEST_SLACK);
        let asked = self.last_shares()[1] / cost_share;
        let wanted = if asked.is_finite() { asked } else { to_arrive.fold(LEAST_FACTOR, f64::max) };
        let factor = to_floor.fold(wanted, f64::min);
        let time =
            if factor == asked { self.flow.time } else { here.time + (factor - 1.0) * cost_share / rows.price_unit };
        let mut end = Station { point: here.point.clone(), velocity: Vec::new(), rates: Vec::new(), time, ..*here };
        end.point.shares[1] *= factor;
        add_scaled(&mut end.point.x, cost_share * (1.0 - factor.recip()), &here.velocity);
        let mut lags = Vec::new();
        for (index, (slack, pace)) in end.point.slacks.iter_mut().zip(here.paces()).enumerate() {
            *slack *=
                if falls(index) { (1.0 + pace * (factor - 1.0)).recip() } else { 1.0 - pace * (1.0 - factor.recip()) };
            lags.push(if falls(index) { (1.0 - pace) / factor } else { 1.0 - pace / factor });
            end.rates.push(-if falls(index) { 1.0 - lags[index] } else { pace / factor } / (cost_share * factor));
        }
        let restored = |x: &[f64]| self.problem.survey.scaled.restore(x);
        let straight = restored(&end.point.x);
        // What extrapolation leaves out is small beside the last coordinates, but not beside the vanishing slacks.
        for _ in 0..MOST_CORRECTIONS {
            let (misses, x) = (rows.misses(&end.point.x, &end.point.slacks), &mut end.point.x);
            let allowed =
                |index: usize| AGREEMENT * end.point.slacks[index] + ROUNDING * rows.inequalities[index].magnitude(x);
            if falling().all(|index| misses[index].abs() <= allowed(index)) {
                break;
            }
            let targets: Vec<f64> =
                (0..slacks.len()).map(|index| if falls(index) { -misses[index] } else { 0.0 }).collect();
            let Some(step) = corrector.fit(&here.point, &targets, &misses[slacks.len()..]) else { break };
            add_scaled(x, 1.0, &step);
        }
        rows.pin_to_bounds(&mut end.point.x, falling().map(|index| (index, end.point.slacks[index])));
        let (miss, length) = (distance(&straight, &restored(&end.point.x)), norm(&restored(&here.velocity)));
        let is_bent = miss > BENT * cost_share * length + ROUNDING * norm(&straight);
        let (lags, heading_error) = (self.rows.by_inequality(lags.into_iter()), f64::from(is_bent));
        let state = State { lags, heading_error, ..self.state(&end, false) };
        (state, if factor == asked { Status::ReachedTime } else { Status::Converged })
    }
}
