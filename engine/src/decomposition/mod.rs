//! Kojima, Megiddo, Mizuno and Shindoh, "Horizontal and vertical decomposition in interior point
//! methods for linear programs".
//!
//! The coupling equations are priced by multipliers w. For each w and barrier weight t the rest
//! falls apart into blocks, and Newton's method in w follows the path along which t tends to 0.

mod block;
pub mod coordinator;
pub mod form;

use serde::Serialize;

use crate::algebra::unsigned_zero;
use crate::center::FULL_STEP;
use crate::error::{Error, Result, require};
use crate::keyword::keywords;
use crate::limits::{DENSE_CONSTRAINTS, LEAST_TOLERANCE};
use crate::polytope::Polytope;
use crate::survey::{Extent, Survey};
use crate::text::{counted, grouped};
use coordinator::{Coordinator, JointStep};
use form::Form;

/// Algorithm 6.1 ends at this decrement.
const CENTERED: f64 = 0.125;
const LONG_CUT: f64 = 0.1;
const MOST_ITERATIONS: u64 = 200_000;
/// More Newton steps than this for one t mean that rounding has taken over.
const MOST_IN_A_ROW: u64 = 2_000;
const STEPS_KEPT: usize = 400;
/// The relative gap and residual that solvers commonly stop at.
const DEFAULT_TOLERANCE: f64 = 1e-8;
/// A gap counts against at least this share of the first t. Past the second share of that, t has fallen in vain.
const FLOOR: [f64; 2] = [1e-3, 1e-30];

keywords! {
    /// How a decomposition lowers its barrier weight t.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Schedule as "schedule" {
        /// Cuts t by ten, and then runs the paper's Algorithm 6.1, the damped Newton method.
        #[default]
        LongStep = "long-step",
        /// Its Algorithm 6.2: one full Newton step for each cut of `1/(11 sqrt n)`.
        ShortStep = "short-step",
        /// The primal-dual method, whose step (13) is formed block by block.
        CompactInverse = "compact-inverse",
    }
}

keywords! {
    /// How a decomposition ended.
    #[non_exhaustive]
    pub enum DecompositionStatus as "status" {
        /// The answer is feasible, and within the tolerance of the bound.
        Converged = "converged",
        /// The set is empty.
        Empty = "empty",
        /// Rounding stopped it.
        Stalled = "stalled",
        /// It used up its iterations.
        IterationLimit = "iteration-limit",
    }
}

/// Optimizing the objective block by block, with some equations as the only link between blocks.
#[derive(Clone, Debug)]
#[must_use]
pub struct Decomposition {
    #[doc(hidden)]
    pub coupling: Vec<usize>,
    #[doc(hidden)]
    pub schedule: Schedule,
    #[doc(hidden)]
    pub tolerance: f64,
}

/// The state after one Newton step in the multipliers. Values are in the objective's own sense.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct DecompositionStep {
    /// The number of steps before it.
    pub iteration: u64,
    /// The barrier's weight.
    pub t: f64,
    /// For each coupling equation, the objective's change for a unit more on its right side.
    pub multipliers: Vec<f64>,
    /// Newton's decrement in the multipliers.
    pub decrement: f64,
    /// The paper's horizontal function.
    pub horizontal: f64,
    /// Its vertical function.
    pub vertical: f64,
    /// The dual objective.
    pub bound: f64,
    /// The objective at the feasible point that the step gives, if it gives one.
    pub objective: Option<f64>,
}

/// What a decomposition found.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Decomposed {
    /// How it ended.
    pub status: DecompositionStatus,
    /// The schedule used.
    pub schedule: Schedule,
    /// The objective at `x`.
    pub objective: Option<f64>,
    /// The last feasible point.
    pub x: Option<Vec<f64>>,
    /// A value that the optimum cannot be better than.
    pub bound: Option<f64>,
    /// The coupling equations' multipliers at the end.
    pub multipliers: Vec<f64>,
    /// The 2-norm of all equations' residuals at `x`.
    pub residual: Option<f64>,
    /// The number of Newton steps in the multipliers.
    pub iterations: u64,
    /// The number of Newton steps within blocks, over all blocks.
    pub inner_iterations: u64,
    /// The variables of each block, numbered from 1.
    pub blocks: Vec<Vec<usize>>,
    /// At most 400 of the steps, evenly spread.
    pub history: Vec<DecompositionStep>,
}

impl Decomposition {
    /// With these equations, numbered from 1, as the coupling ones.
    pub fn new(coupling: &[usize]) -> Self {
        Self { coupling: coupling.to_vec(), schedule: Schedule::LongStep, tolerance: DEFAULT_TOLERANCE }
    }

    /// Uses `schedule`.
    pub fn schedule(self, schedule: Schedule) -> Self {
        Self { schedule, ..self }
    }

    /// Stops when the bound is this close to the objective, relative to its size; the default is 1e-8.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// `None` for the empty set.
    fn form(&self, polytope: &Polytope, survey: &Survey) -> Result<Option<Form>> {
        let count = polytope.equations.len();
        for (position, &number) in self.coupling.iter().enumerate() {
            let key = format!("coupling.{position}");
            require!(
                (1..=count).contains(&number),
                key,
                "there is no equation {number}: the polytope has {}, numbered from 1",
                counted(count, "equation")
            );
            require!(!self.coupling[..position].contains(&number), key, "equation {number} is named twice");
        }
        require!(
            self.coupling.len() <= DENSE_CONSTRAINTS,
            "coupling",
            "too many coupling equations: the limit is {}",
            grouped(DENSE_CONSTRAINTS as u64)
        );
        require!(
            (LEAST_TOLERANCE..1.0).contains(&self.tolerance),
            "tolerance",
            "the tolerance must lie between 1e-14 and 1"
        );
        require!(
            polytope.objective.is_some(),
            "coupling",
            "a decomposition needs an objective: add an [objective] table"
        );
        if survey.extent == Extent::Empty {
            return Ok(None);
        }
        if let Some(&index) = survey.hidden.iter().find(|&&index| !polytope.inequalities[index].form.is_constant()) {
            let inequality = polytope.describe_inequality(index);
            return Err(Error::new(format!(
                "a decomposition needs a point strictly inside, but {inequality} is tight on the whole set"
            ))
            .help("remove what it fixes; `polyflow info` lists all such inequalities"));
        }
        Form::new(polytope, survey, &self.coupling.iter().map(|number| number - 1).collect::<Vec<_>>()).map(Some)
    }

    #[doc(hidden)]
    pub fn check(&self, polytope: &Polytope, survey: &Survey) -> Result<()> {
        self.form(polytope, survey).map(drop)
    }

    pub(crate) fn solve(&self, polytope: &Polytope, survey: &Survey) -> Result<Decomposed> {
        let (objective, x, bound, multipliers, residual, blocks, history) = Default::default();
        let result = Decomposed {
            status: DecompositionStatus::Empty,
            schedule: self.schedule,
            objective,
            x,
            bound,
            multipliers,
            residual,
            iterations: 0,
            inner_iterations: 0,
            blocks,
            history,
        };
        let Some(form) = self.form(polytope, survey)? else { return Ok(result) };
        let mut run = Decomposer { settings: self, polytope, coordinator: Coordinator::new(form), result, stride: 1 };
        run.result.status = run.iterate().unwrap_or(DecompositionStatus::Stalled);
        let written = |block: &block::Block| {
            let mut numbers: Vec<usize> =
                block.variables.iter().map(|j| j + 1).filter(|&number| number <= polytope.variables.len()).collect();
            numbers.sort_unstable();
            numbers
        };
        let blocks = run.coordinator.form.blocks.iter().map(written).collect();
        Ok(Decomposed {
            blocks,
            inner_iterations: run.coordinator.inner_steps,
            residual: run.result.x.as_ref().map(|x| polytope.residual_at(x)),
            ..run.result
        })
    }
}

struct Decomposer<'a> {
    settings: &'a Decomposition,
    polytope: &'a Polytope,
    coordinator: Coordinator,
    result: Decomposed,
    stride: u64,
}

impl Decomposer<'_> {
    /// `None` if a block or the reduced system cannot be solved.
    fn iterate(&mut self) -> Option<DecompositionStatus> {
        let (schedule, size) = (self.settings.schedule, self.coordinator.variables());
        let floor = FLOOR[0] * self.coordinator.t;
        let (mut is_on_path, mut in_a_row) = (false, 0);
        loop {
            if schedule != Schedule::CompactInverse || self.result.iterations == 0 {
                self.coordinator.solve_blocks()?;
            }
            let direction = self.coordinator.direction()?;
            if self
                .record(&direction)
                .is_some_and(|(objective, gap)| gap <= self.settings.tolerance * objective.abs().max(floor))
            {
                return Some(DecompositionStatus::Converged);
            }
            if self.result.iterations == MOST_ITERATIONS {
                return Some(DecompositionStatus::IterationLimit);
            }
            (in_a_row <= MOST_IN_A_ROW && self.coordinator.t > FLOOR[1] * floor).then_some(())?;
            let Coordinator { form, t, w, .. } = &mut self.coordinator;
            let is_centered = direction.decrement <= CENTERED;
            (is_on_path, in_a_row) = (is_on_path || is_centered, if is_centered { 0 } else { in_a_row + 1 });
            let length = if schedule == Schedule::CompactInverse {
                let reaches = form.blocks.iter().zip(&direction.blocks).map(|(block, change)| block.reach(change));
                let lengths =
                    reaches.fold([1.0_f64; 2], |least, reach| [least[0].min(reach[0]), least[1].min(reach[1])]);
                form.blocks
                    .iter_mut()
                    .zip(&direction.blocks)
                    .for_each(|(block, change)| block.advance(change, lengths));
                *t = 0.2 * form.blocks.iter().map(|block| block.point.x.dot(&block.point.z)).sum::<f64>() / size;
                lengths[1]
            } else if direction.decrement <= FULL_STEP {
                1.0
            } else {
                1.0 / (1.0 + direction.decrement)
            };
            w.axpy(length, &direction.multipliers, 1.0);
            *t *= match schedule {
                Schedule::LongStep if is_centered => LONG_CUT,
                Schedule::ShortStep if is_on_path => 1.0 - 1.0 / (11.0 * size.sqrt()),
                _ => 1.0,
            };
            self.result.iterations += 1;
        }
    }

    /// The blocks' own points never satisfy the coupling equations; with the step added they do.
    /// Returns the objective there and its distance from the bound, if that point is feasible.
    fn record(&mut self, direction: &JointStep) -> Option<(f64, f64)> {
        let (coordinator, sign) = (&self.coordinator, -self.polytope.sense().sign());
        let (form, in_sense) = (&coordinator.form, |value: f64| sign * (value + coordinator.form.constant));
        let mut x = vec![0.0; form.variables.len()];
        let mut is_feasible = true;
        for (block, change) in form.blocks.iter().zip(&direction.blocks) {
            for (&variable, value) in block.variables.iter().zip(&(&block.point.x + &change.x)) {
                is_feasible &= *value >= 0.0;
                x.get_mut(variable)
                    .into_iter()
                    .for_each(|x| *x = form.variables[variable].0 + form.variables[variable].1 * value);
            }
        }
        let objective = self.polytope.objective.as_ref().filter(|_| is_feasible).map(|objective| objective.form.at(&x));
        let (bound, mut multipliers) = (in_sense(coordinator.bound()), vec![0.0; self.settings.coupling.len()]);
        form.kept.iter().zip(&coordinator.w).for_each(|(&position, w)| multipliers[position] = unsigned_zero(sign * w));
        let (iteration, result) = (self.result.iterations, &mut self.result);
        self.stride *= if result.history.len() >= STEPS_KEPT { 2 } else { 1 };
        result.history.retain(|step| step.iteration.is_multiple_of(self.stride));
        result.multipliers.clone_from(&multipliers);
        let (horizontal, vertical) = (in_sense(coordinator.horizontal()), in_sense(coordinator.vertical()));
        result.history.push(DecompositionStep {
            iteration,
            t: coordinator.t,
            multipliers,
            decrement: direction.decrement,
            horizontal,
            vertical,
            bound,
            objective,
        });
        let objective = objective?;
        (result.objective, result.x, result.bound) = (Some(objective), Some(x), Some(bound));
        Some((objective, (bound - objective).abs()))
    }
}
