//! What an orbit's last iterates show: a rate, a period, dual estimates.

use serde::Serialize;

use super::pairs::Residuals;
use crate::algebra::{OBSERVED, distance, norm_of};
use crate::paths::{LAST_ITERATES, StepRule};
use crate::problem::DualEstimate;

const LONGEST_PERIOD: usize = LAST_ITERATES / 2;
/// A swing this small between repeats is a direction that is still settling, not a cycle, if it has
/// shrunk to this share over the last iterates.
const SETTLING: f64 = 1e-3;
const SHRINKING: f64 = 0.99;
/// Means of the last steps give a rate if they differ by no more than this share.
const AGREEMENT: f64 = 0.05;
/// So many gaps are kept for that, since the steps of a chaotic orbit agree only in the mean of hundreds.
pub(super) const LAST_GAPS: usize = 1024;

/// What only an orbit has.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrbitEnd {
    /// How it stepped.
    pub rule: StepRule,
    /// The number of steps taken.
    pub iterations: u64,
    /// The mean log contraction of the objective gap in a step, over the last steps that agree on it. It is `None` if
    /// they do not, or the gap does not close. For iterates that spiral in or keep to a face, it is fitted to their moves.
    pub rate: Option<f64>,
    /// For [`crate::Iterates`] and a primal-dual method, the angle in radians of a step round the limit. It is 0 if they do
    /// not spiral, and `None` if that cannot be told.
    pub rotation: Option<f64>,
    /// For a method with multipliers of its own, the inequalities whose multiplier ends above both 0 and their slack;
    /// numbered from 1.
    pub active: Option<Vec<usize>>,
    /// The first iteration from which that set no longer changes.
    pub identified_at: Option<u64>,
    /// Those of the last iterate, as in a [`crate::PathPoint`].
    pub residuals: Option<Residuals>,
    /// After how many steps the direction repeats: 1 if it has settled, `None` if no period up
    /// to 32 shows. Where the slacks do not vanish, it is that of the points.
    pub period: Option<usize>,
    /// The dual estimates at the last iterate.
    #[serde(skip)]
    pub dual_estimate: DualEstimate,
    /// For projective rescaling, Karmarkar's potential there, reduced to the orbit's face.
    pub potential: Option<f64>,
    /// For [`crate::Iterates`] and PDHG, and from [`crate::Start::Outside`], how many lie outside the set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infeasible_count: Option<u64>,
    /// For [`crate::Iterates`], the greatest [`crate::PathPoint::proximity`] of any that lies inside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proximity: Option<f64>,
    /// For the predictor-corrector method, the iterations times the root of the neighborhood.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub scaled_iterations: Option<f64>,
    /// For the predictor-corrector method, the neighborhood.
    #[serde(skip)]
    pub(crate) neighborhood: Option<f64>,
    /// That of the Dikin ellipsoids on which a short step of linear rescaling ends, and else 1.
    #[serde(skip)]
    pub(crate) radius: f64,
    #[serde(skip)]
    pub(crate) tail: Vec<LateIterate>,
    /// The directions at late iterates, each with the next one's.
    #[serde(skip)]
    pub(crate) returns: Vec<[Vec<f64>; 2]>,
}

impl OrbitEnd {
    /// Of which nothing more is known yet.
    pub(crate) fn new(rule: StepRule, iterations: u64, dual_estimate: DualEstimate) -> Self {
        Self {
            rule,
            iterations,
            rate: None,
            rotation: None,
            active: None,
            identified_at: None,
            residuals: None,
            period: None,
            dual_estimate,
            potential: None,
            infeasible_count: None,
            proximity: None,
            scaled_iterations: None,
            neighborhood: None,
            radius: 1.0,
            tail: Vec::new(),
            returns: Vec::new(),
        }
    }
}

/// One of the last iterates.
#[derive(Clone, Debug)]
pub(crate) struct LateIterate {
    /// The unit vector of the slacks' rates of decrease. Near a nondegenerate optimum it is that of
    /// reduced cost times slack, the direction of Megiddo and Shub's section 8.
    pub direction: Vec<f64>,
    pub dual_estimate: DualEstimate,
    pub(super) slacks: Vec<f64>,
}

/// The logarithm of the gap at an iteration.
#[derive(Clone, Copy)]
pub(super) struct LateGap {
    pub iteration: f64,
    pub log: f64,
}

/// That of the directions if the slacks vanish, and else of the points. `noise` is the slacks' relative error.
pub(super) fn period(tail: &[LateIterate], gaps: &[LateGap], noise: f64) -> Option<usize> {
    let late = &gaps[gaps.len().saturating_sub(tail.len())..];
    let greatest = |gaps: &[LateGap]| gaps.iter().map(|gap| gap.log).fold(f64::NEG_INFINITY, f64::max);
    let (earlier, later) = late.split_at(late.len() / 2);
    let do_vanish = rate(gaps, noise).is_some() || greatest(later) < greatest(earlier) - 1.0;
    let apart = |a: &LateIterate, b: &LateIterate| match do_vanish {
        true => distance(&a.direction, &b.direction),
        false => norm_of(a.slacks.iter().zip(&b.slacks).map(|(a, b)| if a == b { 0.0 } else { (a - b) / a.max(*b) })),
    };
    let repeats = OBSERVED.max(2.0 * noise);
    let swing = |period: usize| {
        let recent = &tail[tail.len().checked_sub(2 * period)?..];
        (0..period).map(|at| apart(&recent[at], &recent[at + period])).reduce(f64::max)
    };
    let repeat = (1..=LONGEST_PERIOD).find(|&period| swing(period).is_some_and(|swing| swing <= repeats))?;
    let earlier = |part: usize| apart(&tail[0], &tail[part]);
    let settles = |part: usize, swing: f64| swing <= repeats || swing <= SETTLING.min(SHRINKING * earlier(part));
    (1..=repeat).find(|&part| repeat % part == 0 && swing(part).is_some_and(|swing| settles(part, swing)))
}

/// That of a cycle of the last of these points, if they go round one.
pub(crate) fn period_of_points(points: &[Vec<f64>]) -> Option<usize> {
    let repeats = |&period: &usize| {
        let Some(recent) = points.len().checked_sub(2 * period).map(|first| &points[first..]) else { return false };
        let stride = distance(&recent[period - 1], &recent[period]);
        (0..period).all(|at| distance(&recent[at], &recent[at + period]) < OBSERVED * stride)
    };
    (2..=LONGEST_PERIOD).find(repeats)
}

/// The mean over the last n steps, for the n at which that agrees best with the means that end a little sooner. So a
/// transient is left out, and a cycle counts whole. `noise` is the gaps' relative error.
pub(super) fn rate(gaps: &[LateGap], noise: f64) -> Option<f64> {
    let steps = gaps.len().checked_sub(1)?;
    let mean = |length: usize, end: usize| {
        let (first, last) = (gaps[end - length], gaps[end]);
        (last.log - first.log) / (last.iteration - first.iteration)
    };
    // Among many irregular steps, two agree by chance.
    let fewest_shifts = if steps >= LAST_ITERATES { LAST_ITERATES / 8 } else { 1 };
    let with_spread = |length: usize| {
        let (last, shifts) = (mean(length, steps), length.max(fewest_shifts).min(steps - length));
        let misses = (1..=shifts).map(|shift| (mean(length, steps - shift) - last).abs());
        (last, misses.fold(0.0, f64::max))
    };
    let lengths = (1..=steps / 2).filter(|&length| length <= LONGEST_PERIOD || length.is_power_of_two());
    let (rate, spread) = lengths.map(with_spread).min_by(|a, b| a.1.total_cmp(&b.1))?;
    let (middle, last) = (gaps[steps / 2], gaps[steps]);
    let fall = (middle.log - last.log).min(rate * (middle.iteration - last.iteration));
    (rate.is_finite() && spread <= -AGREEMENT * rate && fall > OBSERVED.max(2.0 * noise)).then_some(rate)
}
