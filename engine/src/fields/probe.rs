//! A field's value and derivative at one point.

use nalgebra::{Complex, DMatrix, Schur};
use serde::Serialize;

use super::barrier::Barrier;
use super::chart::Chart;
use super::field::{Field, VectorField};
use crate::algebra::{ALIKE, LAST_DIGITS, largest_magnitude, unsigned_zero};
use crate::error::Result;
use crate::keyword::keywords;
use crate::problem::{Problem, Start};

/// The Jacobian takes four evaluations a dimension, which is too slow above this.
const JACOBIAN_DIMENSION: usize = 200;
/// The step of the differences, in the logarithm of a slack.
const DIFFERENCE: f64 = 1e-3;

keywords! {
    /// What the Jacobian's eigenvalues say about nearby paths.
    #[non_exhaustive]
    pub enum Verdict as "verdict" {
        /// All have a negative real part.
        Attracting = "attracting",
        /// All have a positive real part.
        Repelling = "repelling",
        /// Their signs differ, or one is zero.
        Neither = "neither",
    }
}

/// A field at a point of the closed polytope.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Probe {
    /// The point.
    pub x: Vec<f64>,
    /// Its slacks.
    pub slacks: Vec<f64>,
    /// The direction of motion, `dx/dt`.
    pub velocity: Vec<f64>,
    /// Each slack's rate of change divided by the slack; for a zero slack, the limit of that.
    pub log_rates: Vec<f64>,
    /// The barrier parameter at which the barrier field equals this one here.
    pub mu: f64,
    /// The real parts of the eigenvalues of the velocity's Jacobian, ascending; `None` above
    /// dimension 200. One below 1e-9 of the largest is given as 0.
    pub eigenvalues: Option<Vec<f64>>,
    /// Their imaginary parts, which only the projective field can have.
    pub eigenvalues_imaginary: Option<Vec<f64>>,
    /// Their signs in a word. It tells the point's stability where the velocity is zero.
    pub verdict: Option<Verdict>,
}

impl Field {
    /// Evaluates the field at `point`.
    pub fn probe(self, problem: &Problem, point: &Start) -> Result<Probe> {
        VectorField::from(self).probe(problem, point)
    }

    /// The same with another barrier in place of the logarithm.
    pub fn probe_with(self, barrier: Barrier, problem: &Problem, point: &Start) -> Result<Probe> {
        VectorField { barrier, ..self.into() }.probe(problem, point)
    }
}

impl VectorField {
    pub fn probe(&self, problem: &Problem, point: &Start) -> Result<Probe> {
        let section = problem.section_for(Some(point))?;
        let mut chart = self.chart_at(section.as_deref().unwrap_or(problem), point)?;
        let velocity = chart.velocity();
        if self.barrier.power().is_none() {
            let Chart { tableau, state, evaluator } = &mut chart;
            for (column, &index) in tableau.tight().iter().enumerate().filter(|(_, index)| state.slacks[**index] == 0.0)
            {
                state.rates[index] = if state.mu > 0.0 { f64::INFINITY } else { evaluator.hessian.rate(column) };
            }
        }
        let eigenvalues = eigenvalues(&mut chart);
        let parts =
            |part: fn(&Complex<f64>) -> f64| eigenvalues.as_ref().map(|all| all.iter().map(part).collect::<Vec<f64>>());
        let verdict = |real: Vec<f64>| match (real.first(), real.last()) {
            (_, Some(&greatest)) if greatest < 0.0 => Verdict::Attracting,
            (Some(&least), _) if least > 0.0 => Verdict::Repelling,
            _ => Verdict::Neither,
        };
        Ok(Probe {
            x: chart.tableau.coordinates(&chart.state.slacks),
            velocity,
            log_rates: chart.state.rates.iter().copied().map(unsigned_zero).collect(),
            mu: chart.state.mu,
            slacks: chart.state.slacks,
            eigenvalues: parts(|value| value.re),
            eigenvalues_imaginary: parts(|value| value.im),
            verdict: parts(|value| value.re).map(verdict),
        })
    }

    pub fn chart_at(&self, problem: &Problem, point: &Start) -> Result<Chart> {
        point.chart(problem, self, problem.default_visit_radius()?, "at")
    }
}

/// With `ds/dt = s z(s)`, the Jacobian is similar to `diag(z) + dz/d(log s)`, which has the same
/// size at any depth. A zero slack's row is `z` on the diagonal alone, so that is its eigenvalue.
fn eigenvalues(chart: &mut Chart) -> Option<Vec<Complex<f64>>> {
    let Chart { tableau, state, evaluator } = chart;
    (tableau.dimension() <= JACOBIAN_DIMENSION).then_some(())?;
    let (moving, resting): (Vec<usize>, Vec<usize>) =
        tableau.tight().iter().partition(|&&index| state.slacks[index] > 0.0);
    let mut jacobian =
        DMatrix::from_fn(
            moving.len(),
            moving.len(),
            |row, column| if row == column { state.rates[moving[row]] } else { 0.0 },
        );
    for (column, &index) in moving.iter().enumerate() {
        for (shift, weight) in [(-2.0, 1.0), (-1.0, -8.0), (1.0, 8.0), (2.0, -1.0)] {
            let mut nearby = state.clone();
            nearby.shift(index, state.held(index), shift * DIFFERENCE);
            evaluator.evaluate(tableau, &mut nearby).then_some(())?;
            for (row, &other) in moving.iter().enumerate() {
                jacobian[(row, column)] += weight * (nearby.rates[other] - state.rates[other]) / (12.0 * DIFFERENCE);
            }
        }
    }
    let mut values: Vec<Complex<f64>> = resting.iter().map(|&index| Complex::from(state.rates[index])).collect();
    let scale = largest_magnitude(jacobian.iter().copied());
    if scale > 0.0 {
        values.extend(
            Schur::try_new(jacobian / scale, LAST_DIGITS, 10_000)?
                .complex_eigenvalues()
                .iter()
                .map(|value| value * scale),
        );
    }
    values.resize(tableau.dimension(), Complex::default());
    let nil = ALIKE * scale.max(state.mu.abs());
    let cleaned = |part: f64| if part.abs() <= nil { 0.0 } else { part };
    values.iter_mut().for_each(|value| *value = Complex::new(cleaned(value.re), cleaned(value.im)));
    values.sort_by(|a, b| a.re.total_cmp(&b.re).then(a.im.total_cmp(&b.im)));
    Some(values)
}
