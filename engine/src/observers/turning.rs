//! How much a flow turns: its total curvature, and on the central path Sonnevend's integral.
//!
//! Each step is halved until both sums are resolved. In a chart the field is evaluated afresh at each
//! sample, since a method's own rates are only as accurate as its steps need.

use crate::algebra::{distance, norm_of};
use crate::fields::{Compass, Field, State};
use crate::paths::{Flow, Method, Step};
use crate::polytope::{Polytope, Tableau};
use crate::problem::Start;

/// A piece is resolved when its middle is where its ends put it, to this share of the whole sum.
const RESOLUTION: f64 = 1e-4;
/// The same without a chart, where a sample costs as much as a step. What is left out is a third of it.
const COSTLY_RESOLUTION: f64 = 1e-3;
/// The sum is given up if noise has added this share to it.
const MOST_NOISE: f64 = 3e-4;
/// A piece whose Sonnevend integral is below this share of the whole sum needs no accuracy of its own.
const SLIGHT: f64 = 1e-3;
/// An integrand that changes by less than this share is taken as linear.
const LEVEL: f64 = 1e-4;
/// A smaller angle may be the samples' own error.
const NOISE: f64 = 2e-6;
/// Where the coordinates magnify the slacks' errors by more, as between nearly parallel facets, each sample is refined.
const SHARP: f64 = 30.0;
/// Over so short a piece the velocity is linear, and then the angle between its ends is exact,
/// however narrow the turn.
const DEEPEST_CUT: u32 = 12;

/// The sums up to some point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Turning {
    pub curvature: f64,
    pub sonnevend: f64,
}

#[derive(Clone)]
struct Sample {
    fraction: f64,
    time: f64,
    /// The unit velocity.
    direction: Option<Vec<f64>>,
    /// Sonnevend's integrand, or zero off the central path.
    density: f64,
}

pub(crate) struct TurnMeter {
    /// `None` without a chart.
    compass: Option<Compass>,
    /// The roots of the weights, on the central path.
    roots: Option<Vec<f64>>,
    resolution: f64,
    /// Continuation's points have errors that jump, which would count as turns.
    always_refines: bool,
    refines: bool,
    state: State,
    last: Sample,
    /// Without a chart, where the last step began.
    before: Option<Sample>,
    total: Turning,
    /// The angle that is owed to rounding: zigzags which no halving resolves, and the errors that the engine reports.
    noise: f64,
    /// The user has asked for the sums, and is to be told if there are none.
    pub is_wanted: bool,
    /// The times within the last step at which the sums are known.
    marks: Vec<(f64, Turning)>,
}

impl TurnMeter {
    /// `compass` is given with a chart.
    pub fn new(flow: &Flow, polytope: &Polytope, start: &Step<'_>, compass: Option<Compass>) -> Self {
        let (is_central, state) = (flow.field == Field::CentralPath.into(), start.to.clone());
        let mut meter = Self {
            roots: is_central.then(|| (0..state.slacks.len()).map(|index| polytope.weight(index).sqrt()).collect()),
            resolution: if compass.is_some() { RESOLUTION } else { COSTLY_RESOLUTION },
            always_refines: flow.chart_method() == Method::Continuation,
            refines: false,
            last: Sample { fraction: 0.0, time: state.time, direction: None, density: 0.0 },
            before: None,
            compass,
            state,
            total: Turning::default(),

            noise: 0.0,
            is_wanted: flow.field.kind == Field::CentralPath || flow.curvature == Some(true),
            marks: Vec::new(),
        };
        meter.last = meter.measure(start.tableau, 0.0);
        // From the center, the central path is counted from its end at infinity.
        meter.total.sonnevend = if flow.start == Start::Center { tail(&meter.last) } else { 0.0 };
        meter
    }

    pub fn step(&mut self, step: &mut Step<'_>) {
        let before = self.total.curvature;
        self.add(step);
        let noise = NOISE + 4.0 * step.to.tangent.error;
        step.turned = (!self.is_noisy()).then_some(self.total.curvature - before - noise);
    }

    fn add(&mut self, step: &mut Step<'_>) {
        self.refines =
            self.always_refines || self.compass.as_ref().is_some_and(|compass| compass.magnification > SHARP);
        if step.tableau.is_some() {
            self.state.copy_from(step.to);
            if let Some(curve) = step.curve.as_mut().filter(|_| self.refines) {
                curve.sample(1.0, &mut self.state);
                curve.refine(1.0, &mut self.state);
                self.state.time = step.to.time;
            }
        } else {
            self.state = step.to.clone()
        }
        let end = self.measure(step.tableau, 1.0);
        self.noise += step.to.tangent.error;
        self.last.fraction = 0.0;
        self.marks.clear();
        self.marks.push((self.last.time, self.total));
        let whole = between(&self.last, &end);
        let allowed = Turning {
            curvature: NOISE + self.resolution * (self.total.curvature + whole.curvature).min(10.0),
            sonnevend: SLIGHT * self.resolution * (self.total.sonnevend + whole.sonnevend),
        };
        // The last step's end can serve as the middle of both, and saves a sample that costs as much as a step.
        let before = std::mem::replace(&mut self.before, step.tableau.is_none().then(|| self.last.clone()));
        if before.is_some_and(|before| self.is_resolved([&before, &self.last, &end], allowed, step.to.tangent.error)) {
            return self.advance(end);
        }
        self.cover(step, end, allowed, 0);
    }

    /// The sums at a time within the last step.
    pub fn at(&self, time: f64) -> Turning {
        let position = self.marks.partition_point(|mark| mark.0.abs() < time.abs());
        let (Some(before), Some(after)) = (self.marks.get(position.saturating_sub(1)), self.marks.get(position)) else {
            return self.total;
        };
        let share = if after.0 == before.0 { 1.0 } else { (time - before.0) / (after.0 - before.0) };
        let mixed = |before: f64, after: f64| before + share * (after - before);
        Turning {
            curvature: mixed(before.1.curvature, after.1.curvature),
            sonnevend: mixed(before.1.sonnevend, after.1.sonnevend),
        }
    }

    /// Where the velocity's largest part is what is left of a cancellation, rounding makes it swing about.
    pub fn is_noisy(&self) -> bool {
        self.noise > MOST_NOISE * self.total.curvature.max(0.1)
    }

    /// With `is_at_limit`, the central path is counted to mu = 0.
    pub fn finish(self, is_at_limit: bool) -> Turning {
        Turning { sonnevend: self.total.sonnevend + if is_at_limit { tail(&self.last) } else { 0.0 }, ..self.total }
    }

    /// Advances from the last sample to `end`.
    fn cover(&mut self, step: &mut Step<'_>, end: Sample, allowed: Turning, depth: u32) {
        let Some(curve) = step.curve.as_mut().filter(|_| depth < DEEPEST_CUT) else { return self.advance(end) };
        let fraction = 0.5 * (self.last.fraction + end.fraction);
        curve.sample(fraction, &mut self.state);
        if self.refines {
            curve.refine(fraction, &mut self.state);
        }
        let middle = self.measure(step.tableau, fraction);
        if self.is_resolved([&self.last, &middle, &end], allowed, step.to.tangent.error) {
            self.advance(middle);
            self.advance(end);
        } else {
            if depth + 1 == DEEPEST_CUT {
                let [first, second, whole] = parts([&self.last, &middle, &end]);
                self.noise += first.curvature + second.curvature - whole.curvature;
            }
            self.cover(step, middle, allowed, depth + 1);
            self.cover(step, end, allowed, depth + 1);
        }
    }

    fn is_resolved(&self, samples: [&Sample; 3], allowed: Turning, heading_error: f64) -> bool {
        let ([first, second, whole], noise) = (parts(samples), 4.0 * heading_error);
        let is_even = (first.curvature - second.curvature).abs() <= 8.0 * allowed.curvature + noise;
        let detour = first.curvature + second.curvature - whole.curvature;
        let is_direct = detour <= 2.0 * self.resolution * whole.curvature + NOISE + noise;
        let miss = (first.sonnevend + second.sonnevend - whole.sonnevend).abs();
        is_even && is_direct && miss <= self.resolution * whole.sonnevend + allowed.sonnevend
    }

    fn advance(&mut self, mut next: Sample) {
        let gain = between(&self.last, &next);
        self.total = Turning {
            curvature: self.total.curvature + gain.curvature,
            sonnevend: self.total.sonnevend + gain.sonnevend,
        };
        self.marks.push((next.time, self.total));
        next.direction = next.direction.or(self.last.direction.take());
        self.last = next;
    }

    /// At `self.state`.
    fn measure(&mut self, tableau: Option<&Tableau>, fraction: f64) -> Sample {
        let (state, is_central) = (&mut self.state, self.roots.is_some());
        let mut sample = Sample { fraction, time: state.time, direction: None, density: self.last.density };
        if let (Some(compass), Some(tableau)) = (&mut self.compass, tableau)
            && !compass.read(tableau, state, is_central)
        {
            return sample;
        }
        if let (Some(roots), Some(lags)) = (&self.roots, &state.tangent.lags) {
            let term = |(index, _, rate): (usize, f64, f64)| roots[index] * state.time * rate * lags[index];
            sample.density = norm_of(state.moving().map(term)).sqrt();
        }
        Sample { direction: state.tangent.heading.take(), ..sample }
    }
}

/// What a piece's halves add, and what it would add as a whole.
fn parts([start, middle, end]: [&Sample; 3]) -> [Turning; 3] {
    [between(start, middle), between(middle, end), between(start, end)]
}

/// What a piece adds, if the direction takes the shortest way and the integrand is a power of the time.
fn between(from: &Sample, to: &Sample) -> Turning {
    let angle =
        |(a, b): (&Vec<f64>, &Vec<f64>)| 2.0 * distance(a, b).atan2(norm_of(a.iter().zip(b).map(|(a, b)| a + b)));
    let growth = (to.density / from.density).ln();
    let sonnevend = match () {
        () if from.time == 0.0 => tail(to),
        () if from.density + to.density == 0.0 => 0.0,
        () if growth.is_finite() && growth.abs() > LEVEL => {
            (to.density - from.density) / growth * (to.time / from.time).ln()
        }
        () => 0.5 * (from.density + to.density) * (to.time / from.time).ln(),
    };
    Turning { curvature: from.direction.as_ref().zip(to.direction.as_ref()).map_or(0.0, angle), sonnevend }
}

/// Toward either end of the central path the integrand falls as the root of mu or of its reciprocal.
fn tail(sample: &Sample) -> f64 {
    2.0 * sample.density
}
