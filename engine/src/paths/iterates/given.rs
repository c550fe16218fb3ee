//! The iterates of a method that ran elsewhere.

use super::digits::Digits;
use crate::algebra::ALIKE;
use crate::error::{Error, Result, require};
use crate::fields::{Chart, Evaluator, Law, PointKind, State};
use crate::polytope::{Constraint, balance};
use crate::problem::{Geometry, Problem};
use crate::text::{counted, rounded};

/// A slack that is so many times its own error tells the distance from the central path.
const ROUGH: f64 = 1e3;
/// Slacks belong to a point if they miss by less than this share of their terms, as six digits do, and this of their usual size.
const AS_PRINTED: f64 = 1e-5;

/// Points from anywhere, a row each, to be studied as an orbit is.
///
/// ```
/// use polyflow::{Iterates, Polytope, Problem};
///
/// let square = Problem::new(Polytope::hypercube(2)?)?;
/// let mine = Iterates::of_points(vec![vec![-1.0, 0.5], vec![0.5, 0.5], vec![0.99, 0.99]]).run(&square)?;
/// assert_eq!(mine.orbit.and_then(|end| end.infeasible_count), Some(1));
/// # Ok::<(), polyflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Iterates {
    #[doc(hidden)]
    pub rows: Vec<Vec<f64>>,
    #[doc(hidden)]
    pub are_slacks: bool,
    /// The iteration of each row, if some are left out.
    #[doc(hidden)]
    pub iterations: Option<Vec<u64>>,
    #[doc(hidden)]
    pub visit_radius: Option<f64>,
    /// What was doubtful in their file.
    #[doc(hidden)]
    pub warnings: Vec<String>,
}

/// How much a row tells. Each tells all that those before it do.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Standing {
    Outside,
    /// On the boundary, as far as its digits show.
    Bordering,
    Inside,
    /// Its slacks are known well enough for a direction and a rate.
    Resolved,
}

impl Iterates {
    /// By their coordinates, which cannot tell a slack below their own rounding.
    pub fn of_points(rows: Vec<Vec<f64>>) -> Self {
        Self { rows, are_slacks: false, iterations: None, visit_radius: None, warnings: Vec::new() }
    }

    /// By the slacks of all inequalities, which may be as small as `f64` allows.
    pub fn of_slacks(rows: Vec<Vec<f64>>) -> Self {
        Self { are_slacks: true, ..Self::of_points(rows) }
    }

    /// Counts a vertex as visited when an iterate is within this distance, as for a [`crate::Flow`].
    pub fn visit_radius(self, radius: f64) -> Self {
        Self { visit_radius: Some(radius), ..self }
    }

    pub(crate) fn reader<'a>(&'a self, problem: &'a Problem) -> Result<RowReader<'a>> {
        let (geometry, key) = (problem.geometry()?, if self.are_slacks { "slacks" } else { "x" });
        problem.visit_radius(self.visit_radius)?;
        require!(!self.rows.is_empty(), key, "there are no rows");
        let tableau = geometry.tableau.clone();
        let evaluator = Evaluator::new(Law::LINEAR_RESCALING, &tableau);
        let chart = Chart { tableau, state: State::at(geometry.interior_slacks.clone()), evaluator };
        let mut reader = RowReader { iterates: self, problem, geometry, digits: Digits::default(), chart };
        let mut rows = 0..self.rows.len();
        rows.clone().try_for_each(|row| reader.check_numbers(row)).map_err(|error| error.in_key(key))?;
        reader.digits = Digits::of(&self.rows, self.are_slacks, problem, geometry);
        if self.are_slacks {
            let mut trial = reader.clone();
            rows.try_for_each(|row| trial.check_slacks(row)).map_err(|error| error.in_key(key))?;
        }
        Ok(reader)
    }

    /// Checks the settings and all rows.
    #[doc(hidden)]
    pub fn check(&self, problem: &Problem) -> Result<()> {
        self.reader(problem).map(drop)
    }
}

/// Moves a chart from row to row.
#[derive(Clone)]
pub(crate) struct RowReader<'a> {
    iterates: &'a Iterates,
    problem: &'a Problem,
    geometry: &'a Geometry,
    pub digits: Digits,
    pub chart: Chart,
}

impl RowReader<'_> {
    fn check_numbers(&self, row: usize) -> Result<()> {
        let (values, polytope) = (&self.iterates.rows[row], &self.problem.polytope);
        let (width, what) = match self.iterates.are_slacks {
            true => (polytope.inequalities.len(), "inequality"),
            false => (polytope.variables.len(), "variable"),
        };
        let fault = |cause: String| Err(Error::new(format!("row {} {cause}", row + 1)).in_key(row));
        if values.len() != width {
            return fault(format!(
                "has {}, but the polytope has {}",
                counted(values.len(), "number"),
                counted(width, what)
            ));
        }
        if let Some(column) = values.iter().position(|value| !value.is_finite()) {
            return fault(format!("has no finite number in column {}", column + 1));
        }
        let overflows = |inequality: &Constraint| !inequality.form.magnitude(values).is_finite();
        if !self.iterates.are_slacks && polytope.inequalities.iter().any(overflows) {
            return fault("has slacks beyond the range of f64".to_owned());
        }
        Ok(())
    }

    fn check_slacks(&mut self, row: usize) -> Result<()> {
        let (given, usual, polytope) =
            (&self.iterates.rows[row], &self.geometry.interior_slacks, &self.problem.polytope);
        let size = |index: usize| if usual[index] > 0.0 { usual[index] } else { crate::algebra::peak(usual) };
        let misses =
            |&(index, slack, error): &(usize, f64, f64)| (slack - given[index]).abs() > error + ALIKE * size(index);
        let Some((index, slack, _)) = self.implied(row).find(misses) else { return Ok(()) };
        let error = Error::new(format!(
            "row {} holds the slacks of no point: the others make that of {} {}, not {}",
            row + 1,
            polytope.describe_inequality(index),
            rounded(slack, 7),
            rounded(given[index], 7)
        ));
        Err(error.in_key(row))
    }

    /// Each loose inequality, the slack that the row's tight ones give it, and by how much printing them can make that miss.
    fn implied(&mut self, row: usize) -> impl Iterator<Item = (usize, f64, f64)> {
        let (given, tableau, digits) = (&self.iterates.rows[row], &mut self.chart.tableau, self.digits);
        let sizes = given.iter().zip(&self.geometry.interior_slacks);
        let sizes: Vec<f64> = sizes.map(|(slack, &usual)| if usual > 0.0 { slack.abs() } else { 0.0 }).collect();
        balance(tableau, &sizes, |_, _, _| {});
        let (local, tableau) = (tableau.local(given), &*tableau);
        let error = move |slack: f64| AS_PRINTED * slack.abs() + digits.of_number(slack);
        tableau.loose().iter().enumerate().map(move |(row, &index)| {
            let terms = tableau.coefficients(row).iter().zip(&local);
            let inherited: f64 = terms.map(|(entry, &slack)| entry.abs() * error(slack)).sum();
            (
                index,
                tableau.value(row, &local),
                inherited + error(given[index]) + AS_PRINTED * tableau.constant(row).abs(),
            )
        })
    }

    /// Makes the row the chart's state, with its coordinates.
    pub fn read(&mut self, row: usize) -> Standing {
        let (Problem { polytope, survey, .. }, given) = (self.problem, &self.iterates.rows[row]);
        let (x, mut slacks, errors, meets_equations) = if self.iterates.are_slacks {
            let mut misses = vec![0.0; given.len()];
            self.implied(row).for_each(|(index, slack, _)| misses[index] = (slack - given[index]).abs());
            let x = self.chart.tableau.coordinates(given);
            let error = |((&slack, miss), inequality): ((&f64, f64), &Constraint)| {
                // What six digits leave of a slack is no sign that the point is near the boundary.
                let miss = if miss > AS_PRINTED * slack { miss } else { f64::MIN_POSITIVE / ROUGH };
                miss + self.digits.of_given_slack(slack, &inequality.form, &x)
            };
            let errors: Vec<f64> = given.iter().zip(misses).zip(&polytope.inequalities).map(error).collect();
            (x, given.clone(), errors, true)
        } else {
            let error = |row: &Constraint| self.digits.of_form(&row.form, given);
            let hidden = survey.hidden.iter().map(|&index| &polytope.inequalities[index]);
            let meets_equations = polytope.check_equations(given, &survey.hidden).is_ok()
                || polytope.equations.iter().chain(hidden).all(|row| row.form.at(given).abs() <= error(row));
            (
                given.clone(),
                polytope.slacks_at(given),
                polytope.inequalities.iter().map(error).collect(),
                meets_equations,
            )
        };
        let standing_of = |&index: &usize| match slacks[index] {
            slack if slack < -errors[index] => Standing::Outside,
            slack if slack <= ROUGH.min(self.digits.sharpness()) * errors[index] => Standing::Bordering,
            slack if slack <= self.digits.sharpness() * errors[index] => Standing::Inside,
            _ => Standing::Resolved,
        };
        let best = if meets_equations { Standing::Resolved } else { Standing::Outside };
        let standing =
            survey.open.iter().map(standing_of).fold(best, |least, each| if each < least { each } else { least });
        let kind = if standing == Standing::Outside { PointKind::Outside } else { PointKind::Plain };
        if standing != Standing::Outside {
            slacks.iter_mut().for_each(|slack| *slack = slack.max(0.0));
            survey.hidden.iter().for_each(|&index| slacks[index] = 0.0);
            balance(&mut self.chart.tableau, &slacks, |_, _, _| {});
        }
        let iteration = self.iterates.iterations.as_ref().map_or(row as u64, |iterations| iterations[row]);
        self.chart.state = State { time: iteration as f64, x, kind, ..State::at(slacks) };
        standing
    }

    /// The least Newton decrement over all mu at the row last read, which lies inside. The state gets linear rescaling's rates.
    pub fn proximity(&mut self) -> Option<f64> {
        let Chart { tableau, state, evaluator } = &mut self.chart;
        let mut rates = |mu: f64| {
            let mut field = State::at(state.slacks.clone());
            evaluator.demand.law = Law::Barrier { barrier: crate::fields::Barrier::LOG, mu };
            evaluator.evaluate(tableau, &mut field).then_some(field)
        };
        // The field is linear in mu. At this one its two parts are of one size, so that their difference keeps its digits.
        let descent = rates(0.0)?;
        let mu = if descent.pace > 0.0 { descent.pace } else { 1.0 };
        let (both, frame) = (rates(mu)?, tableau.frame());
        let parts = frame.open().map(|index| {
            (frame.weight(index), descent.rates[index] / mu, (both.rates[index] - descent.rates[index]) / mu)
        });
        let parts: Vec<(f64, f64, f64)> = parts.collect();
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            parts.iter().map(|&(weight, descent, centering)| weight * term(descent, centering)).sum::<f64>()
        };
        let share = (-sum(&|descent, centering| descent * centering) / sum(&|descent, _| descent * descent)).max(0.0);
        (state.rates, state.pace) = (descent.rates, descent.pace);
        Some(sum(&|descent, centering| (centering + share * descent).powi(2)).sqrt())
    }
}
