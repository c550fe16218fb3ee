//! A bounded number of points that trace a path of any length.
//!
//! Points are kept at even intervals of a length that counts both motion across the polytope and
//! changes of log slack. When they grow too many, every other one goes and the interval doubles.

use super::pairs::Residuals;
use super::turning::Turning;
use crate::algebra::lanes::{LANES, ZEROS, band_of, each, greatest, plus_product, raised, total, where_positive};
use crate::algebra::{Affine, OBSERVED, largest_magnitude};
use crate::algebra::{from_log, vectorized};
use crate::fields::{PointKind, State};
use crate::paths::Step;
use crate::polytope::Constraint;
use crate::polytope::Polytope;
use crate::problem::{DualEstimate, Gap};

/// The first interval, where crossing the polytope counts as about 2.
const FINEST_SPACING: f64 = 0.01;
/// With room for few points, the first interval is wider, so that a path this long fills the room.
const USUAL_LENGTH: f64 = 4.0;
/// About what an edge adds to the length, with the stay at its end.
const EDGE_LENGTH: f64 = 3.0;
/// How much a unit of arc length counts beside that.
const ARC_WEIGHT: f64 = 0.02;
/// Below this, a change over its mean is that of the logarithm, to a part in 10,000.
const SMALL_CHANGE: f64 = 0.03;
/// A step is cut into at most 2 to this power pieces.
const DEEPEST_CUT: u32 = 10;
/// Beyond this size a slack's logarithm counts by its own, or the deepest slack would make up all of the length.
const SQUEEZED: f64 = 40.0;

/// A point on a path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint {
    /// The time; for an orbit, the iteration.
    pub time: f64,
    /// The distance travelled, measured in the logarithms of the slacks. With any barrier but the logarithm, those
    /// beyond 40 count by their own logarithms.
    pub arc_length: f64,
    /// The coordinates.
    pub x: Vec<f64>,
    /// Every inequality's slack, to full relative accuracy. One that is too small for `f64` stands as its least normal number.
    pub slacks: Vec<f64>,
    #[doc(hidden)]
    pub kind: PointKind,
    /// The objective.
    pub objective: f64,
    /// Its distance from the optimum, to full relative accuracy inside the set. Outside it can be negative.
    pub gap: Option<f64>,
    /// For [`crate::Iterates`] inside, the distance from the central path: the least Newton decrement over all mu.
    pub proximity: Option<f64>,
    /// The multipliers: a primal-dual method's own, `-mu w g'(s)` on the central path, and else the estimates that the
    /// field implies, which may be negative. The center, where mu is infinite, has none.
    pub dual_estimate: Option<DualEstimate>,
    /// For [`crate::Iterates`] and a primal-dual method.
    pub residuals: Option<Box<Residuals>>,
    /// On a projective orbit, Karmarkar's potential, reduced to the orbit's face.
    pub potential: Option<f64>,
    /// On the central path and for a primal-dual method.
    pub mu: Option<f64>,
    #[doc(hidden)]
    pub turning: Turning,
    /// The point that a predictor reached on the way here.
    pub(crate) predictor: Option<Box<Self>>,
}

impl PathPoint {
    pub(crate) fn new(x: Vec<f64>, state: &State, arc_length: f64) -> Self {
        Self {
            time: state.time,
            arc_length,
            x,
            slacks: state.slacks.clone(),
            kind: state.kind.clone(),
            objective: 0.0,
            gap: None,
            proximity: None,
            dual_estimate: None,
            residuals: None,
            potential: None,
            mu: None,
            turning: Turning::default(),
            predictor: None,
        }
    }

    #[doc(hidden)]
    pub fn is_outside(&self) -> bool {
        self.kind == PointKind::Outside
    }

    pub(crate) fn price(&mut self, polytope: &Polytope, gap: Option<&Gap>) {
        self.objective = polytope.objective.as_ref().map_or(0.0, |objective| objective.form.at(&self.x));
        let gap = gap.filter(|_| polytope.objective.is_some() && !self.is_outside());
        self.gap = gap
            .map(|gap| if self.kind == PointKind::Plain { gap.at(&self.slacks) } else { from_log(self.log_gap(gap)) });
    }

    /// The logarithm to base 10 of the slack of the inequality at this index, however small. It is minus infinity on a face.
    pub fn log10_slack(&self, index: usize) -> f64 {
        self.kind.log10(&self.slacks, index)
    }

    /// The same for the slack's size, which a point outside has too.
    pub(crate) fn log10_size(&self, index: usize) -> f64 {
        if self.is_outside() { self.slacks[index].abs().log10() } else { self.log10_slack(index) }
    }

    /// Outside the set, that of its size.
    pub(crate) fn log_gap(&self, gap: &Gap) -> f64 {
        match &self.kind {
            PointKind::Plain => gap.at(&self.slacks).ln(),
            PointKind::Logarithmic(logs) => gap.log_at(|index| logs[index]),
            PointKind::Outside => self.gap.map_or(f64::NAN, |gap| gap.abs().ln()),
        }
    }

    /// The point of the `dual` program that its multipliers are. Infeasible ones are not that point's slacks.
    pub(crate) fn in_dual(&self, dual: &Polytope, coordinates: &dyn Fn(&DualEstimate) -> Vec<f64>) -> Option<Self> {
        let estimate = self.dual_estimate.as_ref()?;
        let x = coordinates(estimate);
        let is_near = |form: &Affine, value: f64| (form.at(&x) - value).abs() <= OBSERVED * form.magnitude(&x);
        let slack = |(row, &own): (&Constraint, &f64)| if is_near(&row.form, own) { own } else { row.form.at(&x) };
        let slacks: Vec<f64> = dual.inequalities.iter().zip(&estimate.inequalities).map(slack).collect();
        let is_inside =
            slacks.iter().all(|&slack| slack >= 0.0) && dual.equations.iter().all(|row| is_near(&row.form, 0.0));
        let kind = if is_inside { PointKind::Plain } else { PointKind::Outside };
        let state = State { time: self.time, kind, ..State::at(slacks) };
        let objective = dual.objective.as_ref().map_or(0.0, |objective| objective.form.at(&x));
        let predictor = self.predictor.as_ref().and_then(|point| point.in_dual(dual, coordinates)).map(Box::new);
        Some(Self { mu: self.mu, predictor, objective, ..Self::new(x, &state, self.arc_length) })
    }

    /// Its slacks and time, without a field.
    pub(crate) fn state(&self) -> State {
        State { time: self.time, kind: self.kind.clone(), ..State::at(self.slacks.clone()) }
    }

    /// The natural logarithms of all.
    #[doc(hidden)]
    pub fn logs(&self) -> Vec<f64> {
        (0..self.slacks.len()).map(|index| self.kind.log(&self.slacks, index)).collect()
    }
}

pub(super) struct PathRecorder {
    usual_slacks: Vec<f64>,
    capacity: usize,
    points: Vec<PathPoint>,
    first_spacing: f64,
    spacing: f64,
    since_kept: f64,
    /// The path has logarithms from its start, as any barrier's but the logarithm's has.
    is_squeezed: bool,
    pub arc_length: f64,
}

impl PathRecorder {
    pub fn new(usual_slacks: &[f64], capacity: usize, start: &Step<'_>) -> Self {
        let spacing = FINEST_SPACING.max(USUAL_LENGTH / capacity as f64);
        let mut recorder = Self {
            usual_slacks: usual_slacks.to_vec(),
            capacity,
            points: Vec::new(),
            first_spacing: spacing,
            spacing,
            since_kept: 0.0,
            is_squeezed: start.to.kind.logs().is_some(),
            arc_length: 0.0,
        };
        recorder.keep(start.x(), start.to);
        recorder
    }

    /// Spaces the points for a path along so many edges at once, so that few are found only to be dropped.
    pub fn expect_edges(&mut self, count: f64) {
        self.spacing = self.spacing.max(EDGE_LENGTH * count / self.capacity as f64);
    }

    pub fn step(&mut self, step: &mut Step<'_>) {
        let (from, to) = (step.from, step.to);
        self.cover(step, (0.0, from), (1.0, to), 0);
    }

    /// Advances over the part of `step` between two fractions, cutting it if it is long.
    fn cover(&mut self, step: &mut Step<'_>, from: (f64, &State), to: (f64, &State), depth: u32) {
        let (length, arc) = self.measure(from.1, to.1);
        // Without a chart, a point between the ends would cost as much as a step.
        match step.curve.as_mut().filter(|_| step.tableau.is_some()) {
            Some(curve) if length > self.spacing && depth < DEEPEST_CUT => {
                let (fraction, mut middle) = (0.5 * (from.0 + to.0), State::at(from.1.slacks.clone()));
                curve.sample(fraction, &mut middle);
                self.cover(step, from, (fraction, &middle), depth + 1);
                self.cover(step, (fraction, &middle), to, depth + 1);
            }
            curve => {
                self.arc_length += arc;
                // Steps that are not cut are spaced by number, so that a short run keeps them all.
                self.since_kept += if curve.is_some() { length } else { 0.5 * self.first_spacing };
                if to.1.is_outside() {
                    self.since_kept += self.swing(from.1, to.1);
                }
                if self.since_kept >= 0.499 * self.spacing {
                    self.keep(step.coordinates(to.1), to.1);
                }
            }
        }
    }

    /// Counts a jump that is not shown, unless its end would be kept.
    pub fn skips(&mut self) -> bool {
        let since_kept = self.since_kept + 0.5 * self.first_spacing;
        let skips = since_kept < 0.499 * self.spacing;
        if skips {
            self.since_kept = since_kept;
        }
        skips
    }

    /// What a move outside counts for, so that the wide turns of a long spiral keep more of their points.
    fn swing(&self, from: &State, to: &State) -> f64 {
        let changes = from.slacks.iter().zip(&to.slacks).zip(&self.usual_slacks).filter(|pair| *pair.1 > 0.0);
        largest_magnitude(changes.map(|((from, to), usual)| (to - from) / usual.max(to.abs()))).min(0.5 * self.spacing)
    }

    fn measure(&self, start: &State, end: &State) -> (f64, f64) {
        let (across, mut arc) = vectorized(
            #[inline(always)]
            || self.changes(&start.slacks, &end.slacks),
        );
        if start.is_outside() && end.is_outside() {
            arc = 0.0;
        } else if let (Some(start), Some(end)) = (start.kind.logs(), end.kind.logs()) {
            let squeezed = |log: f64| {
                if self.is_squeezed && log < -SQUEEZED { -SQUEEZED * (1.0 + (-log / SQUEEZED).ln()) } else { log }
            };
            let moving = start.iter().zip(end).filter(|pair| pair.0.is_finite() && pair.1.is_finite());
            arc = moving.map(|(&from, &to)| (squeezed(to) - squeezed(from)).powi(2)).sum();
        }
        (across + ARC_WEIGHT * arc.sqrt(), arc.sqrt())
    }

    /// The greatest change of a slack for its size, and the sum of the squares of the logarithms' changes.
    #[inline(always)]
    fn changes(&self, start: &[f64], end: &[f64]) -> (f64, f64) {
        let (mut across, mut squares) = (ZEROS, ZEROS);
        for band in 0..start.len().div_ceil(LANES) {
            let (from, to) = (band_of(start, band), band_of(end, band));
            let least = each(|lane| if from[lane] < to[lane] { from[lane] } else { to[lane] });
            let sizes = raised(band_of(&self.usual_slacks, band), each(|lane| 0.5 * least[lane]));
            across = raised(across, where_positive(least, each(|lane| (to[lane] - from[lane]) / sizes[lane])));
            let mut logs = where_positive(least, each(|lane| 2.0 * (to[lane] - from[lane]) / (from[lane] + to[lane])));
            if greatest(raised(ZEROS, logs)) >= SMALL_CHANGE {
                logs = each(|at| if logs[at].abs() < SMALL_CHANGE { logs[at] } else { (to[at] / from[at]).ln() });
            }
            squares = plus_product(squares, logs, logs);
        }
        (greatest(across), total(squares))
    }

    fn keep(&mut self, x: Vec<f64>, state: &State) {
        self.points.push(PathPoint::new(x, state, self.arc_length));
        self.since_kept = 0.0;
        if self.points.len() > self.capacity {
            let mut is_kept = false;
            self.points.retain(|_| {
                is_kept = !is_kept;
                is_kept
            });
            self.spacing *= 2.0;
        }
    }

    /// The points that are farther along than this, the latest first.
    pub fn after(&mut self, arc_length: f64) -> impl Iterator<Item = &mut PathPoint> {
        self.points.iter_mut().rev().take_while(move |point| point.arc_length > arc_length)
    }

    pub fn last_mut(&mut self) -> Option<&mut PathPoint> {
        self.points.last_mut()
    }

    pub fn finish(mut self, end: &State) -> Vec<PathPoint> {
        self.points.pop_if(|last| {
            last.slacks == end.slacks && last.kind == end.kind && (last.arc_length > 0.0 || last.time != 0.0)
        });
        if self.arc_length > 0.0 || end.time != 0.0 {
            self.capacity += 1;
            self.keep(end.x.clone(), end);
        }
        self.points
    }
}
