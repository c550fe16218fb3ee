//! Five ways to minimize the marginal function.

use nalgebra::{DMatrix, DVector};

use super::marginal::{Evaluation, Marginal};
use crate::algebra::NEGLIGIBLE;
use crate::center::newton::FULL_STEP;
use crate::center::search::{Ending, Search};
use crate::center::standard_form::StandardForm;
use crate::keyword::keywords;
use crate::survey::History;

/// On the gradient's length, as a share of the least entry of x.
const TOLERANCE: f64 = 1e-9;
/// The work of a run in multiplications, within which the default limit on iterations keeps.
const WORK: f64 = 4e9;
/// The paper's alpha and chi: the share of the promised decrease that a step must give, and the
/// factor by which a step that fails is cut.
const SUFFICIENT: f64 = 0.1;
const CUT: f64 = 0.5;
const MOST_CUTS: usize = 200;
/// The least and the most iterations that the work allowed comes to.
const ITERATIONS: [f64; 2] = [1e3, 2e5];
/// A step of this share of the variables is so near the minimum that values no longer judge it.
const NEAR: f64 = 1e-6;
/// A step size that has been cut to this moves nothing.
const LEAST_STEP: f64 = 1e-30;

keywords! {
    /// How the Lagrangian method minimizes its marginal function.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Minimizer as "minimizer" {
        /// Steepest descent by the paper's Rule 1: each iteration cuts a fixed first step until it
        /// gives enough decrease.
        Armijo = "armijo",
        /// Steepest descent by its Rule 2: a step that fails is refused, and stays cut from then on.
        ShrinkingStep = "shrinking-step",
        /// Polak and Ribière's conjugate gradients.
        ConjugateGradient = "conjugate-gradient",
        /// The quasi-Newton method of Broyden, Fletcher, Goldfarb and Shanno.
        Bfgs = "bfgs",
        /// Newton's method, with backtracking.
        #[default]
        Newton = "newton",
    }
}

/// What a minimizer carries from one iteration to the next.
struct Memory {
    step_size: f64,
    direction: DVector<f64>,
    gradient: DVector<f64>,
    inverse_hessian: DMatrix<f64>,
}

impl Minimizer {
    pub(in crate::center) fn minimize(
        self,
        marginal: &Marginal,
        form: &StandardForm,
        search: &Search<'_>,
        history: &mut History,
    ) -> Ending {
        let mut here = marginal.at(DVector::zeros(marginal.dimension()));
        let (dimension, step_size) = (marginal.dimension(), marginal.first_step());
        let inverse_hessian = if self == Self::Bfgs {
            DMatrix::identity(dimension, dimension) * 0.5 * step_size
        } else {
            DMatrix::zeros(0, 0)
        };
        let mut memory = Memory {
            step_size,
            direction: DVector::zeros(dimension),
            gradient: here.gradient.clone(),
            inverse_hessian,
        };
        let affordable = (WORK / (10.0 * (here.x.len() as f64).powi(2))).clamp(ITERATIONS[0], ITERATIONS[1]) as u64;
        let most = search.max_iterations.unwrap_or(if self == Self::Newton { 500 } else { affordable });
        loop {
            let (length, plotted) =
                (here.gradient.norm(), ["y1", "y2"].into_iter().zip(here.y.iter().copied()).filter(|_| dimension == 2));
            let values: Vec<_> = [("gradient", length), ("value", here.value)].into_iter().chain(plotted).collect();
            let iteration = history.record(form.coordinates(&marginal.slacks(&here)), &values);
            // The gradient cannot be computed more exactly than the entries of x.
            if here
                .x
                .iter()
                .all(|&entry| length <= (search.tolerance.unwrap_or(TOLERANCE) * entry).max(8.0 * f64::EPSILON))
            {
                return Ending::Converged;
            }
            if iteration >= most {
                return Ending::IterationLimit;
            }
            match self.step(marginal, &here, &mut memory) {
                Some(next) if next.value.is_finite() => here = next,
                // No step can be told from rounding; whether this is the center is checked afterwards.
                _ => return if length <= NEAR * here.x.min() { Ending::Converged } else { Ending::Stalled },
            }
        }
    }

    fn step(self, marginal: &Marginal, here: &Evaluation, memory: &mut Memory) -> Option<Evaluation> {
        let line = |direction| LineSearch { marginal, here, direction };
        match self {
            Self::Armijo => line(-&here.gradient).backtrack(marginal.first_step()),
            Self::ShrinkingStep => {
                let line = line(-&here.gradient);
                let trial = line.at(memory.step_size);
                if line.descends_enough(memory.step_size, &trial) {
                    return Some(trial);
                }
                memory.step_size *= CUT;
                (memory.step_size > LEAST_STEP).then(|| here.clone())
            }
            Self::ConjugateGradient => {
                let carried =
                    (here.gradient.dot(&(&here.gradient - &memory.gradient)) / memory.gradient.norm_squared()).max(0.0);
                let direction = Some(carried * &memory.direction - &here.gradient)
                    .filter(|direction| direction.dot(&here.gradient) < 0.0);
                (memory.direction, memory.gradient) =
                    (direction.unwrap_or_else(|| -&here.gradient), here.gradient.clone());
                let (length, next) = line(memory.direction.clone()).wolfe(memory.step_size, 0.1)?;
                memory.step_size = length;
                Some(next)
            }
            Self::Bfgs => {
                let (_, next) = line(-&memory.inverse_hessian * &here.gradient).wolfe(1.0, 0.9)?;
                let (moved, turned) = (&next.y - &here.y, &next.gradient - &here.gradient);
                let (curvature, image) = (moved.dot(&turned), &memory.inverse_hessian * &turned);
                memory.inverse_hessian.ger((1.0 + turned.dot(&image) / curvature) / curvature, &moved, &moved, 1.0);
                memory.inverse_hessian.ger(-1.0 / curvature, &moved, &image, 1.0);
                memory.inverse_hessian.ger(-1.0 / curvature, &image, &moved, 1.0);
                Some(next)
            }
            Self::Newton => {
                let triangle = marginal.hessian_factor(here).qr().r();
                let scaled = triangle.tr_solve_upper_triangular(&here.gradient)?;
                let line = line(-triangle.solve_upper_triangular(&scaled)?);
                if scaled.norm() > FULL_STEP {
                    return line.backtrack(1.0);
                }
                Some(line.at(1.0)).filter(|next| scaled.norm() > NEAR || next.gradient.norm() < here.gradient.norm())
            }
        }
    }
}

/// The function along a direction of descent.
struct LineSearch<'a> {
    marginal: &'a Marginal,
    here: &'a Evaluation,
    direction: DVector<f64>,
}

impl LineSearch<'_> {
    fn at(&self, length: f64) -> Evaluation {
        self.marginal.at(&self.here.y + length * &self.direction)
    }

    fn slope(&self, at: &Evaluation) -> f64 {
        at.gradient.dot(&self.direction)
    }

    /// Once the decrease drowns in the rounding of the values, the slope, which says the same of a
    /// quadratic, decides.
    fn descends_enough(&self, length: f64, trial: &Evaluation) -> bool {
        let (slope, change) = (self.slope(self.here), trial.value - self.here.value);
        if change.abs() > NEGLIGIBLE * (self.here.value.abs() + self.here.y.amax()) {
            change <= SUFFICIENT * length * slope
        } else {
            self.slope(trial) <= (2.0 * SUFFICIENT - 1.0) * slope
        }
    }

    fn backtrack(&self, first: f64) -> Option<Evaluation> {
        let lengths = std::iter::successors(Some(first), |length| Some(length * CUT)).take(MOST_CUTS);
        lengths
            .map(|length| (length, self.at(length)))
            .find(|(length, trial)| self.descends_enough(*length, trial))
            .map(|found| found.1)
            .filter(|next| next.y != self.here.y)
    }

    /// A step after which the slope is at most `flatness` times what it was: Wolfe's strong conditions.
    fn wolfe(&self, first: f64, flatness: f64) -> Option<(f64, Evaluation)> {
        let start = self.slope(self.here);
        let (mut low, mut high, mut length) = ((0.0, start), None, first);
        for _ in 0..MOST_CUTS {
            let trial = self.at(length);
            let slope = self.slope(&trial);
            let is_flat = slope.abs() <= -flatness * start;
            if is_flat && (slope <= 0.0 || self.descends_enough(length, &trial)) {
                return Some((length, trial));
            }
            if slope < 0.0 {
                low = (length, slope)
            } else {
                high = Some((length, slope))
            }
            length = high.map_or(4.0 * length, |high: (f64, f64)| {
                low.0 + (high.0 - low.0) * (low.1 / (low.1 - high.1)).clamp(0.1, 0.9)
            });
        }
        None
    }
}
