//! How fast iterates close in on their limit, and how they turn round it, fitted to their late moves.
//!
//! Near its limit a method is mostly linear, so its moves are too: `d(k+1) = M d(k)`. The greatest eigenvalue of the M
//! that fits best gives both answers. This is dynamic mode decomposition, and needs no knowledge of the limit.

use nalgebra::{Complex, DMatrix, Schur};

use super::active_set::ActiveSet;
use super::moves::{Move, Moves};
use crate::algebra::{ALIKE, ATTAINABLE, LAST_DIGITS, norm};

/// So many successive moves stand for the method's state, which the points alone need not show.
const DELAYS: usize = 3;
const MOST_MODES: usize = 24;
/// A fitted number is reported if its error is below this share of it.
const FIT_ERROR: f64 = 0.02;
/// The lengths of the moves give a rate if they fall by this factor, and their two halves agree with it to this share.
const LEAST_FALL: f64 = 100.0;
const SLOPE_ERROR: f64 = 0.1;
/// Moves within this factor of the floor that rounding sets are left out.
const ABOVE_FLOOR: f64 = 1e4;
const MOST_MOVES: usize = 2048;
/// Where a sample costs as much as an iteration, so many times fewer are taken.
const SPARING: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Approach {
    pub rate: f64,
    pub rotation: Option<f64>,
}

pub(crate) struct ApproachMeter {
    pub active: ActiveSet,
    /// Those since the active set last changed, and all. At a degenerate optimum the set may change for ever.
    late: Moves,
    all: Moves,
}

impl ApproachMeter {
    /// A move counts if it is `sharpness` times its error.
    pub fn new(sharpness: f64, is_sparing: bool) -> Self {
        let thrift = if is_sparing { SPARING } else { 1 };
        let moves = |interval: usize| Moves::new(sharpness, MOST_MOVES / thrift, interval as u64);
        Self { active: ActiveSet::default(), late: moves(thrift), all: moves(1) }
    }

    /// `pair` has the slacks and their multipliers, and `numbers` the whole iterate, each number with its error.
    pub fn see<N: Iterator<Item = (f64, f64)>>(
        &mut self,
        iteration: u64,
        pair: Option<(&[f64], &[f64])>,
        numbers: impl Fn() -> N,
    ) {
        if let Some((slacks, multipliers)) = pair {
            if self.active.see(iteration, slacks, multipliers) {
                self.late.restart();
            }
            self.late.see(iteration as f64, numbers());
        }
        self.all.see(iteration as f64, numbers());
    }

    /// The last iteration that is known to have moved by more than its errors.
    pub fn last_move(&self) -> Option<f64> {
        self.all.kept.last().map(|last| last.iteration)
    }

    /// `None` unless the iterates close in at a steady rate.
    pub fn approach(&self) -> Option<Approach> {
        let samples = [&self.late.kept[..], &self.all.kept].map(|moves| [Some(moves), above_floor(moves)]);
        let samples: Vec<&[Move]> = samples.into_iter().flatten().flatten().collect();
        // The last half counts, or if the method was not yet linear there, the last quarter or eighth.
        let windows =
            || samples.iter().flat_map(|moves| [2, 4, 8].map(|part| &moves[moves.len() - moves.len() / part..]));
        let mut rotation = None;
        for (log, error, span) in windows().filter_map(lasting_mode) {
            // Between rows that skip iterations, whole turns may be hidden.
            rotation = (span == 1.0).then_some(if log.im > error { log.im } else { 0.0 });
            if error <= -FIT_ERROR * log.re {
                return Some(Approach { rate: log.re / span, rotation });
            }
        }
        Some(Approach { rate: windows().find_map(steady_slope)?, rotation })
    }
}

/// Numbers that tend to zero do not show their errors, which others pass on to them. So the least moves may be noise.
fn above_floor(moves: &[Move]) -> Option<&[Move]> {
    let longest = |moves: &[Move]| moves.iter().map(|each| each.length).fold(0.0, f64::max);
    let floor = longest(&moves[moves.len() * 7 / 8..]);
    let end = moves.iter().rposition(|each| each.length > ABOVE_FLOOR * floor)?;

    (floor <= ALIKE * longest(moves)).then(|| &moves[..=end])
}

/// The logarithm of the greatest eigenvalue, its error, and the iterations that it is for.
///
/// The two halves are fitted apart, with the number of modes at which they agree best. Sublinear convergence fits each
/// half well, but with another eigenvalue.
fn lasting_mode(moves: &[Move]) -> Option<(Complex<f64>, f64, f64)> {
    let span = moves.get(moves.len() / 2)?.span;
    let is_even =
        |run: &&[Move]| run[0].row + DELAYS as u64 == run[DELAYS].row && run.iter().all(|each| each.span == span);
    let runs: Vec<&[Move]> = moves.windows(DELAYS + 1).filter(is_even).collect();
    let (earlier, later) = runs.split_at(runs.len() / 2);
    let with_error = |(earlier, later): (Fit, Fit)| {
        let better = if earlier.residual < later.residual { earlier.log } else { later.log };
        let disagreement = earlier.log - later.log;
        (better, disagreement.re.hypot(disagreement.im) + earlier.residual + later.residual + ATTAINABLE)
    };
    let modes = fits(earlier)?.into_iter().zip(fits(later)?).map(with_error).filter(|mode| mode.1.is_finite());
    let (log, error) = modes.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (error <= FIT_ERROR * log.re.hypot(log.im)).then_some((log, error, span))
}

struct Fit {
    /// Of the greatest eigenvalue, with an angle from 0 to pi.
    log: Complex<f64>,
    /// What it leaves unexplained, as a share of the moves.
    residual: f64,
}

/// The best linear maps with 1, 2, ... modes from the first moves of each run to its last.
fn fits(runs: &[&[Move]]) -> Option<Vec<Fit>> {
    let width = runs.first()?[0].sketch.len();
    let (mut before, mut after) =
        (DMatrix::zeros(runs.len(), DELAYS * width), DMatrix::zeros(runs.len(), DELAYS * width));
    for (row, run) in runs.iter().enumerate() {
        let entries: Vec<f64> = run.iter().flat_map(|each| each.sketch.iter().copied()).collect();
        let size = norm(&entries[..DELAYS * width]);
        for column in 0..DELAYS * width {
            before[(row, column)] = entries[column] / size;
            after[(row, column)] = entries[column + width] / size;
        }
    }
    let total = after.norm();
    total.is_normal().then_some(())?;
    let factors = before.svd(true, true);
    let (left, right, values) = (factors.u?, factors.v_t?, factors.singular_values);
    let core = left.transpose() * &after * right.transpose();
    let beyond = (after - left * &core * right).norm_squared();
    let fit = |modes: usize| {
        let rest = core.nrows() - modes;
        let unexplained =
            beyond + core.rows(modes, rest).norm_squared() + core.view((0, modes), (modes, rest)).norm_squared();
        let map = DMatrix::from_fn(modes, modes, |row, column| core[(row, column)] / values[row]);
        let eigenvalues = Schur::try_new(map, LAST_DIGITS, 10_000)?.complex_eigenvalues();
        let polar = eigenvalues.iter().map(|value| (value.re.hypot(value.im), value.im.abs().atan2(value.re)));
        let (size, angle) = polar.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Fit { log: Complex::new(size.ln(), angle), residual: unexplained.sqrt() / total })
    };
    let rank = values.iter().filter(|&&value| value > ATTAINABLE * values[0]).count();
    Some((1..=rank.min(MOST_MODES).min(runs.len() - 1)).map_while(fit).collect())
}

/// That of the logarithm of the moves' lengths. It serves a method that is not linear, such as one with restarts.
fn steady_slope(moves: &[Move]) -> Option<f64> {
    let (earlier, later) = moves.split_at(moves.len() / 2);
    (earlier.len() > DELAYS).then_some(())?;
    let (rate, iterations) = (slope(moves), moves[moves.len() - 1].iteration - moves[0].iteration);
    let is_steady = [earlier, later].iter().all(|half| (slope(half) - rate).abs() <= -SLOPE_ERROR * rate);
    (is_steady && -rate * iterations >= LEAST_FALL.ln()).then_some(rate)
}

fn slope(moves: &[Move]) -> f64 {
    let middle = moves.iter().map(|each| each.iteration).sum::<f64>() / moves.len() as f64;
    let covariance: f64 = moves.iter().map(|each| (each.iteration - middle) * each.length.ln()).sum();
    covariance / moves.iter().map(|each| (each.iteration - middle).powi(2)).sum::<f64>()
}
