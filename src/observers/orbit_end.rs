//! What an orbit's last iterates show: a rate, a period, dual estimates.

use serde::Serialize;

use crate::algebra::distance;
use crate::paths::{LAST_ITERATES, StepRule};
use crate::problem::DualEstimate;

const LONGEST_PERIOD: usize = LAST_ITERATES / 2;
/// Directions this close are the same.
const REPEATS: f64 = 1e-6;
/// A swing this small between repeats is a direction that is still settling, not a cycle, if it has
/// shrunk to this share over the last iterates.
const SETTLING: f64 = 1e-3;
const SHRINKING: f64 = 0.99;
const RATE_STEPS: usize = 10;

/// What only an orbit has.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct OrbitEnd {
    /// How it stepped.
    pub rule: StepRule,
    /// The number of steps taken.
    pub iterations: u64,
    /// The mean log contraction of the objective gap over about the last ten steps, if the orbit
    /// heads for an optimum.
    pub rate: Option<f64>,
    /// After how many steps the direction repeats: 1 if it has settled, `None` if no period up
    /// to 32 shows.
    pub period: Option<usize>,
    /// The dual estimates at the last iterate.
    pub dual_estimate: DualEstimate,
    /// For projective rescaling, Karmarkar's potential there, reduced to the orbit's face.
    pub potential: Option<f64>,
    /// For [`crate::Iterates`], and from [`crate::Start::Outside`], how many lie outside the set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infeasible_count: Option<u64>,
    /// For [`crate::Iterates`], the greatest [`crate::PathPoint::proximity`] of any that lies inside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proximity: Option<f64>,
    /// For the predictor-corrector method, the iterations times the root of the neighborhood.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) scaled_iterations: Option<f64>,
    /// That of the Dikin ellipsoids on which a short step of linear rescaling ends, and else 1.
    #[serde(skip)]
    pub(crate) radius: f64,
    #[serde(skip)]
    pub(crate) tail: Vec<LateIterate>,
    /// The directions at late iterates, each with the next one's.
    #[serde(skip)]
    pub(crate) returns: Vec<[Vec<f64>; 2]>,
}

/// One of the last iterates.
#[derive(Clone, Debug)]
pub(crate) struct LateIterate {
    /// The unit vector of the slacks' rates of decrease. Near a nondegenerate optimum it is that of
    /// reduced cost times slack, the direction of Megiddo and Shub's section 8.
    pub direction: Vec<f64>,
    pub dual_estimate: DualEstimate,
    pub(super) log_gap: Option<f64>,
}

/// `noise` is the relative error of the directions' parts.
pub(super) fn period(tail: &[LateIterate], noise: f64) -> Option<usize> {
    let repeats = REPEATS.max(2.0 * noise);
    let swing = |period: usize| {
        let recent = &tail[tail.len().checked_sub(2 * period)?..];
        (0..period).map(|at| distance(&recent[at].direction, &recent[at + period].direction)).reduce(f64::max)
    };
    let repeat = (1..=LONGEST_PERIOD).find(|&period| swing(period).is_some_and(|swing| swing <= repeats))?;
    let earlier = |part: usize| distance(&tail[0].direction, &tail[part].direction);
    let settles = |part: usize, swing: f64| swing <= repeats || swing <= SETTLING.min(SHRINKING * earlier(part));
    (1..=repeat).find(|&part| repeat % part == 0 && swing(part).is_some_and(|swing| settles(part, swing)))
}

/// Over an even number of steps that holds whole periods, so that a cycle does not bias it.
pub(crate) fn rate(tail: &[LateIterate], period: Option<usize>) -> Option<f64> {
    let cycle = period.map_or(2, |period| if period % 2 == 0 { period } else { 2 * period });
    let steps = RATE_STEPS.next_multiple_of(cycle).min(tail.len().checked_sub(1)? / 2 * 2);
    Some((tail.last()?.log_gap? - tail[tail.len() - 1 - steps].log_gap?) / steps as f64).filter(|rate| rate.is_finite())
}
