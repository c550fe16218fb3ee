//! Choosing the steps of a sparse flow.
//!
//! In the end each slack either falls as 1/b or stands still. Once they have all parted so, and the
//! ones that fall are the optimum's, the rest of the path follows from its last velocity.

use super::SparseFlow;
use super::ending::Walked;
use super::station::{MOST_NEWTON_STEPS, SAMPLE_TOLERANCE, Station, StationSpan};
use crate::algebra::{ALIKE, largest_magnitude, norm};
use crate::fields::{Field, State};
use crate::paths::judge::Judge;
use crate::paths::limit::Limit;
use crate::paths::sparse::{KktCorrector, KktPoint};
use crate::paths::step::{Engine, PathEnd, Progress, Sink, Status, Step};
use crate::problem::{Gap, Start};
use crate::survey::Extent;

/// The first and the greatest change of log b in a step, and the greatest once the slacks have nearly parted.
const STRIDES: [f64; 3] = [0.7, 1.2, 3.5];
/// The greatest while the turning is measured, which takes points this close anyway. Its figure then has them.
const TURNING_STRIDE: f64 = 0.3;
/// A step that changes neither log b nor a slack's logarithm by this much is not tried.
const LEAST_STRIDE: f64 = 1e-4;
/// So many steps in a row that change them by less than this show that the digits have run out.
const CREEPING: (u32, f64) = (8, 0.03);
/// A step is meant to take so many of Newton's.
const NEWTON_STEPS: u32 = 8;
const MOST_STEPS: u64 = 20_000;
/// The least accuracy of the points that the end is found from.
const END_TOLERANCE: f64 = 1e-9;
/// Where a vertex may be near, no slack near it rises by more than this factor in a step, so that no visit lies hidden in it.
const MOST_RISE: f64 = 4.0;
/// The path is ending when each pace is this near to its limit.
const ENDING: f64 = 0.03;
/// The slacks have parted at this. What is left out is about its square.
const PARTED: f64 = 3e-6;
/// So near will do if no further step can be taken.
const NEARLY_PARTED: f64 = 1e-3;
/// Below this, a pace's distance from its limit may be noise.
const STILL: f64 = 1e-7;

const OUTRAN: &str = "in doubt: where among the optimal points the path ends; its smallest slacks outran the digits that can be afforded";

pub(crate) struct SparseWalk<'a> {
    flow: &'a SparseFlow<'a>,
    corrector: KktCorrector<'a>,
    /// `None` if the start was not found.
    start: Option<Station>,
    /// The last point that was shown.
    pub state: State,
    /// The samples so far, and the times of those to come, the next one last.
    samples: Vec<State>,
    stops: Vec<f64>,
    /// The first integral's greatest violation, relative to its terms.
    drift: f64,
    first_gap: f64,
    visit_radius: f64,
    stride: f64,
    is_turning: bool,
    is_lost: bool,
    must_escape: bool,
}

impl SparseFlow<'_> {
    fn first_station(&self, corrector: &mut KktCorrector<'_>, inside: KktPoint) -> Option<Station> {
        let (start, field) = (&self.flow.start, self.flow.field.kind);
        if *start == Start::Center && self.problem.extent() == Extent::Unbounded {
            return self.far_end(corrector, inside);
        }
        let mut point = corrector.place(start, &inside)?;
        corrector.is_projective = matches!(field, Field::ProjectiveRescaling { .. });
        if corrector.is_projective || (matches!(start, Start::Central(_)) && field != Field::CentralPath) {
            corrector.restart(&mut point);
        }
        self.station(corrector, point, None)
    }

    pub(super) fn begin_with_logarithm(&self, limit: &Limit) -> SparseWalk<'_> {
        let (mut corrector, point) = KktCorrector::new(&self.rows);
        let start = self.first_station(&mut corrector, point.clone());
        let unsolved =
            Station { rates: vec![0.0; point.slacks.len()], point, velocity: Vec::new(), share_rate: 0.0, time: 0.0 };
        let (state, is_turning) =
            (self.state(start.as_ref().unwrap_or(&unsolved), self.measures_turning), self.measures_turning);
        let first_gap = Gap::above(&self.rows.optimum()).at(&state.slacks);
        SparseWalk {
            flow: self,
            corrector,
            start,
            state,
            samples: Vec::new(),
            stops: self.flow.stops().into_iter().rev().collect(),
            drift: 0.0,
            first_gap,
            visit_radius: limit.visit_radius.greatest,
            stride: STRIDES[0],
            is_turning,
            is_lost: false,
            must_escape: limit.must_escape,
        }
    }

    /// Whether the slacks that are falling include all that the optimum prices, and none that it leaves open.
    fn is_optimal(&self, station: &Station) -> bool {
        let is_right = |index: usize| {
            if station.falls(index) { !self.rows.stays[index] } else { self.rows.prices[index] == 0.0 }
        };
        self.mu == 0.0 && station.cost_share() > 0.0 && (0..station.rates.len()).all(is_right)
    }
}

impl SparseWalk<'_> {
    pub(super) fn follow(mut self, judge: &mut Judge<'_>, observe: Sink<'_>) -> Walked {
        let status = self.walk(judge, observe).unwrap_or(Status::Stalled);
        let is_optimal = Gap::above(&self.flow.rows.optimum()).at(&self.state.slacks) < ALIKE * self.first_gap;
        let doubt = (status == Status::Stalled && is_optimal).then(|| OUTRAN.to_owned());
        let (status, factorizations) =
            (if doubt.is_some() { Status::Drifted } else { status }, self.corrector.factorizations());
        let end =
            PathEnd { status, progress: judge.progress, state: self.state, factorizations, engine: Engine::Sparse };
        Walked { end, samples: self.samples, drift: self.drift, doubt }
    }

    fn walk(&mut self, judge: &mut Judge<'_>, observe: Sink<'_>) -> Option<Status> {
        let (flow, mut here, mut creeping) = (self.flow, self.start.take()?, 0);
        self.rest_until(here.time);
        for steps in 0.. {
            if here.point.shares == flow.last_shares() || here.fastest_rate() == 0.0 {
                self.rest_until(f64::INFINITY);
                judge.progress = if flow.flow.time.is_finite() { judge.progress } else { Progress::AtRest };
                return Some(if flow.flow.time.is_finite() { Status::ReachedTime } else { Status::Converged });
            }
            if steps >= flow.flow.max_steps {
                return Some(Status::StepLimit);
            }
            let misfit = largest_magnitude(here.misfits());
            let ending = (flow.is_optimal(&here) && misfit < ENDING).then_some(misfit);
            let next = self.find_next(&here, ending);
            creeping = if self.headway(&here) < CREEPING.1 { creeping + 1 } else { 0 };
            let Some(next) = next.filter(|_| creeping < CREEPING.0 && steps < MOST_STEPS) else {
                (ending? <= NEARLY_PARTED).then_some(())?;
                self.corrector.factor(&here.point)?;
                break;
            };
            if let Some(status) = self.show(&here, &next, judge, observe) {
                return Some(status);
            }
            // A path lingers at every vertex that it passes, but there some misfit is growing.
            let misfits = || here.misfits().zip(next.misfits());
            let is_settling = flow.is_optimal(&next) && misfits().all(|(before, now)| now <= before.max(STILL));
            // The turning is measured again if the slacks' paces part after all.
            let is_straight = is_settling && (!self.is_turning || ending.is_some() && judge.is_straight(&self.state));
            self.is_turning = flow.measures_turning && !self.is_lost && !is_straight;
            let has_parted = is_settling && !self.is_turning && misfits().all(|(_, now)| now <= PARTED);
            here = next;
            if has_parted && here.point.shares != flow.last_shares() {
                break;
            }
        }
        let mut fall = judge.fall_to_come(&self.state);
        while let Some(time) = self.stops.pop() {
            if let (sample, Status::ReachedTime) = flow.extrapolate(&mut self.corrector, &here, time, fall) {
                fall = fall.max(time / here.time);
                self.samples.push(sample);
            }
        }
        let (mut end, status) = flow.extrapolate(&mut self.corrector, &here, flow.flow.time, fall);
        // If the digits ran out before the path was seen to be straight, it may yet turn any way.
        end.tangent.error = f64::from(self.is_turning && status == Status::Converged);
        let stopped = observe(&mut Step::jump(None, &self.state, &end));
        judge.progress = if status == Status::Converged { Progress::Settled } else { Progress::Moving };
        self.state = end;
        stopped.or(Some(status))
    }

    /// Takes the last point that was shown for each sample up to this `time`.
    fn rest_until(&mut self, time: f64) {
        while let Some(time) = self.stops.pop_if(|stop| *stop <= time) {
            self.samples.push(State { time, ..self.state.clone() });
        }
    }

    /// How much the present stride changes the logarithm of b, or of the fastest slack.
    fn headway(&self, here: &Station) -> f64 {
        self.stride * (here.cost_share() * here.fastest_rate()).max(1.0)
    }

    /// `ending` is the greatest misfit, if the path is ending.
    fn find_next(&mut self, here: &Station, ending: Option<f64>) -> Option<Station> {
        let (flow, cost_share, fastest_rate) = (self.flow, here.cost_share(), here.fastest_rate());
        // Going farther than the slacks need to part would only cost digits.
        let to_part =
            ending.filter(|_| !self.is_turning).map(|misfit| (3.0 * misfit / PARTED).ln().clamp(0.1, STRIDES[2]));
        self.stride = self.stride.min(to_part.unwrap_or(if self.is_turning { TURNING_STRIDE } else { STRIDES[1] }));
        loop {
            let ahead = if cost_share > 0.0 {
                cost_share * self.stride.exp()
            } else {
                0.5 * self.stride.min(1.0) / fastest_rate
            };
            let [last_start_share, last_cost_share] = flow.last_shares();
            let mut shares = match ahead >= last_cost_share {
                true => [last_start_share, last_cost_share],
                false if self.corrector.is_projective => [here.point.shares[0], ahead],
                false => [1.0 - flow.fall() * ahead, ahead],
            };
            // On the way to infinity, b stands all but still while a falls.
            let least_start_share = here.point.shares[0] * (-self.stride).exp();
            if self.must_escape && shares[0] < least_start_share {
                shares = [least_start_share, (1.0 - least_start_share) / flow.fall()];
            }
            let is_last = shares == flow.last_shares();
            let raise =
                1.0 + (shares[1] - cost_share) * fastest_rate.min(cost_share.recip()) * f64::from(cost_share > 0.0);
            let is_exact = is_last || ending.is_some() || self.is_turning;
            let tolerance = if is_exact { flow.flow.tolerance.min(END_TOLERANCE) } else { SAMPLE_TOLERANCE };
            let reached = self.corrector.reach(&here.point, shares, raise, tolerance, MOST_NEWTON_STEPS);
            if let Some((point, count)) = reached.filter(|(point, _)| !self.may_hide_visit(here, point))
                && let Some(next) = flow.station(&mut self.corrector, point, Some(here))
            {
                self.stride *= (f64::from(NEWTON_STEPS) / f64::from(count)).clamp(0.6, 2.0);
                return Some(next);
            }
            let will_do = ending.is_some_and(|misfit| misfit <= NEARLY_PARTED);
            (self.headway(here) >= if will_do { CREEPING.1 } else { LEAST_STRIDE }).then_some(())?;
            self.stride *= 0.4;
            self.corrector.factor(&here.point)?;
        }
    }

    fn may_hide_visit(&self, here: &Station, next: &KktPoint) -> bool {
        let dip = self.stride.exp().max(MOST_RISE);
        let pairs = here.point.slacks.iter().zip(&next.slacks).zip(&self.flow.rows.gradients);
        let mut near = pairs.filter(|((from, to), gradient)| (*from / dip).min(**to) <= self.visit_radius * **gradient);
        Some(near.clone().count()) >= self.flow.problem.dimension()
            && near.any(|((from, to), _)| *to > MOST_RISE * from)
    }

    /// It leaves the corrector factored at `next`, as it finds it.
    fn show(&mut self, here: &Station, next: &Station, judge: &mut Judge<'_>, observe: Sink<'_>) -> Option<Status> {
        let (flow, corrector) = (self.flow, &mut self.corrector);
        let mut to = flow.state(next, self.is_turning);
        if to.tangent.heading.is_some() {
            let length = |velocity: &[f64]| norm(&flow.problem.survey.scaled.restore(velocity));
            let noise = corrector.velocity(&next.point, flow.fall(), true);
            to.tangent.error = noise.map_or(1.0, |noise| length(&noise.0.step) / length(&next.velocity)).min(1.0);
        }
        self.drift = self.drift.max(corrector.drift(&next.point));
        let factorizations = corrector.factorizations();
        let mut span = StationSpan { flow, corrector, ends: [here, next], with_heading: self.is_turning };
        while let Some(time) = self.stops.pop_if(|stop| *stop <= next.time) {
            let Some(sample) = span.at_time(time) else { return Some(Status::Stalled) };
            self.samples.push(sample);
        }
        let mut step = Step { curve: Some(&mut span), ..Step::jump(None, &self.state, &to) };
        let stopped = observe(&mut step).or((judge.step(&step) == Progress::Escaped).then_some(Status::Unbounded));
        // Past a heading that is all noise, the turning is lost anyway.
        self.is_lost |= self.is_turning && step.turned.is_none();
        self.state = to;
        let is_ready =
            self.corrector.factorizations() == factorizations || self.corrector.factor(&next.point).is_some();
        stopped.or((!is_ready).then_some(Status::Stalled))
    }
}
