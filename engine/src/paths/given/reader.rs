//! From a given row to a point, and how much its digits tell.

use std::f64::consts::LN_10;

use super::digits::{Digits, are_subtracted};
use super::rows::{Iterates, RowForm};
use crate::algebra::{ALIKE, Cancellation, Elimination, ROUNDING, SparseRow, from_log, peak};
use crate::error::{Error, Result};
use crate::fields::{Evaluator, Law, PointKind, State};
use crate::paths::limit::Limit;
use crate::polytope::{Tableau, balance};
use crate::problem::Problem;
use crate::text::rounded;

/// A slack that is so many times its own error tells the distance from the central path.
const ROUGH: f64 = 1e3;
/// Slacks belong to a point if they miss by less than this share of their terms, as six digits do.
const AS_PRINTED: f64 = 1e-5;

/// How well the sizes of a row's slacks are known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    /// Some slack is zero, as far as its digits show.
    Bordering,
    Rough,
    /// Well enough for a direction and a rate.
    Resolved,
}

/// A row as a point.
struct Reading {
    state: State,
    /// That of each slack's size.
    errors: Vec<f64>,
    meets_equations: bool,
}

/// Moves from row to row.
#[derive(Clone)]
pub(crate) struct RowReader<'a> {
    iterates: &'a Iterates,
    problem: &'a Problem,
    pub limit: Limit,
    /// The number of rows to study.
    pub length: usize,
    pub digits: Digits,
    dual_digits: Digits,
    /// `None` on a set that is too large for one.
    chart: Option<(Tableau, Evaluator)>,
    /// The inequalities without the equations, if they fix a point by themselves and some slack is negative.
    without_equations: Option<Elimination>,
    pub state: State,
}

impl Iterates {
    pub(crate) fn reader<'a>(&'a self, problem: &'a Problem) -> Result<RowReader<'a>> {
        let has_chart = problem.fits_chart() || self.form != RowForm::Coordinates;
        let limit = Limit::of_set(problem, self.visit_radius, has_chart)?;
        let tableau = has_chart.then(|| problem.geometry()).transpose()?.map(|geometry| geometry.tableau.clone());
        let length = self.checked_length(problem)?;
        let rows = &self.rows[..length];
        let (mut digits, mut without_equations) = (Digits::of(rows.iter()), None);
        if let (RowForm::Slacks, Some(tableau)) = (self.form, &tableau) {
            digits.are_subtracted = are_subtracted(rows, &problem.polytope, tableau);
            without_equations = rows.iter().flatten().any(|&slack| slack < 0.0).then(|| factored(problem)).flatten();
        }
        let duals = self.inequality_duals.iter().chain(&self.equation_duals).flat_map(|rows| &rows[..length]);
        let chart = tableau.map(|tableau| {
            let evaluator = Evaluator::new(Law::LINEAR_RESCALING, &tableau);
            (tableau, evaluator)
        });
        let (dual_digits, state) = (Digits::of(duals), State::default());
        Ok(RowReader { iterates: self, problem, limit, length, digits, dual_digits, chart, without_equations, state })
    }

    /// Checks the settings and all rows.
    #[doc(hidden)]
    pub fn check(&self, problem: &Problem) -> Result<()> {
        let mut reader = self.reader(problem)?;
        let doubtful = if self.form == RowForm::Coordinates { 0 } else { reader.length };
        (0..doubtful).try_for_each(|row| reader.read(row).map(drop))
    }
}

fn factored(problem: &Problem) -> Option<Elimination> {
    let (polytope, variables) = (&problem.polytope, problem.polytope.variables.len());
    let rows: Vec<&SparseRow> = polytope.inequalities.iter().map(|row| &row.form.terms[..]).collect();
    Some(Elimination::of(&rows, variables, Cancellation::OF_DATA)).filter(|factors| factors.rank() == variables)
}

impl RowReader<'_> {
    /// The chart, if the row last read lies inside.
    pub fn tableau(&self) -> Option<&Tableau> {
        self.chart.as_ref().filter(|_| !self.state.is_outside()).map(|chart| &chart.0)
    }

    pub fn factorizations(&self) -> u64 {
        self.chart.as_ref().map_or(0, |chart| chart.1.factorizations())
    }

    /// The error of a `slack` that was given as this `number`.
    fn error_of_slack(&self, slack: f64, number: f64) -> f64 {
        match self.iterates.form {
            RowForm::Log10Slacks if slack > 0.0 => slack * LN_10 * self.digits.of_number(number),
            RowForm::Log10Slacks => 0.0,
            _ => self.digits.of_number(number),
        }
    }

    /// All numbers of a row and of its multipliers, each with its error. Logarithms are replaced by their slacks.
    pub fn numbers(&self, row: usize) -> impl Iterator<Item = (f64, f64)> {
        let Iterates { rows, form, inequality_duals, equation_duals, .. } = self.iterates;
        let point = rows[row].iter().enumerate().map(move |(index, &number)| {
            let value = if *form == RowForm::Log10Slacks { from_log(number * LN_10) } else { number };
            let side = self.digits.are_subtracted.then(|| self.problem.polytope.inequalities[index].form.constant);
            (value, self.error_of_slack(value, number) + ROUNDING * side.unwrap_or(0.0).abs())
        });
        let duals = inequality_duals.iter().chain(equation_duals).flat_map(move |rows| &rows[row]);
        point.chain(duals.map(|&dual| (dual, self.dual_digits.of_number(dual))))
    }

    /// How many times its error a change of those numbers must be to tell a rate.
    pub fn sharpness(&self) -> f64 {
        self.digits.sharpness().min(self.dual_digits.sharpness())
    }

    fn by_coordinates(&self, x: &[f64]) -> Reading {
        let Problem { polytope, survey, .. } = self.problem;
        let hidden = survey.hidden.iter().map(|&index| &polytope.inequalities[index]);
        let mut equations = polytope.equations.iter().chain(hidden).map(|row| &row.form);
        Reading {
            state: State { x: x.to_vec(), ..State::at(polytope.slacks_at(x)) },
            errors: polytope.inequalities.iter().map(|row| self.digits.of_form(&row.form, x)).collect(),
            meets_equations: equations
                .all(|form| form.at(x).abs() <= self.digits.of_form(form, x).max(ALIKE * form.magnitude(x))),
        }
    }

    fn by_slacks(&mut self, row: usize) -> Result<Reading> {
        let (given, polytope) = (&self.iterates.rows[row], &self.problem.polytope);
        let mut state = match self.iterates.form {
            RowForm::Log10Slacks => State::of_logs(given.iter().map(|log| log * LN_10).collect()),
            _ => State::at(given.clone()),
        };
        let mut errors: Vec<f64> =
            state.slacks.iter().zip(given).map(|(&slack, &number)| self.error_of_slack(slack, number)).collect();
        let (slacks, usual) = (&state.slacks, &self.limit.usual_slacks);
        let Some((tableau, _)) = &mut self.chart else { return Err(Error::new("slacks need a chart")) };
        let sizes = slacks.iter().zip(usual).map(|(slack, &usual)| if usual > 0.0 { slack.abs() } else { 0.0 });
        balance(tableau, &sizes.collect::<Vec<_>>(), |_, _, _| {});
        state.x = tableau.coordinates(slacks);

        let allowed = |index: usize| AS_PRINTED * slacks[index].abs() + errors[index];
        let (local, mut misses) = (tableau.local(slacks), Vec::new());
        for (position, &index) in tableau.loose().iter().enumerate() {
            let terms = tableau.coefficients(position).iter().zip(tableau.tight());
            let inherited: f64 = terms.map(|(entry, &tight)| entry.abs() * allowed(tight)).sum();
            let size = if usual[index] > 0.0 { usual[index] } else { peak(usual) };
            let error = inherited + allowed(index) + AS_PRINTED * tableau.constant(position).abs() + ALIKE * size;
            let implied = tableau.value(position, &local);
            let miss = (implied - slacks[index]).abs();
            if miss > error {
                return self.off_the_equations(given).ok_or_else(|| {
                    let cause = format!(
                        "row {} holds the slacks of no point: the others make that of {} {}, not {}",
                        row + 1,
                        polytope.describe_inequality(index),
                        rounded(implied, 7),
                        rounded(slacks[index], 7)
                    );
                    let hint = "give points that miss the equations by their coordinates, as `x`".to_owned();
                    let error = Error::new(cause).with_note((!polytope.equations.is_empty()).then_some(hint));
                    error.in_key(row).in_key(self.iterates.form.key())
                });
            }
            // What six digits leave of a slack is no sign that the point is near the boundary.
            misses
                .extend((miss > AS_PRINTED * slacks[index].abs() + f64::MIN_POSITIVE / ALIKE).then_some((index, miss)));
        }
        misses.into_iter().for_each(|(index, miss)| errors[index] += miss);
        for (error, inequality) in errors.iter_mut().zip(&polytope.inequalities) {
            *error += self.digits.of_subtraction(&inequality.form, &state.x);
        }
        if self.iterates.form == RowForm::Slacks {
            errors.iter_mut().for_each(|error| *error += f64::MIN_POSITIVE / ROUGH);
        }
        Ok(Reading { state, errors, meets_equations: true })
    }

    /// The point that has these `slacks` but misses the equations, if there is one.
    fn off_the_equations(&self, slacks: &[f64]) -> Option<Reading> {
        let forms = || self.problem.polytope.inequalities.iter().map(|row| &row.form).zip(slacks);
        let x = self.without_equations.as_ref()?.solve(forms().map(|(form, slack)| slack - form.constant).collect());
        let fits = forms().all(|(form, &slack)| {
            (form.at(&x) - slack).abs() <= AS_PRINTED * form.magnitude(&x) + self.digits.of_form(form, &x)
        });
        fits.then(|| self.by_coordinates(&x))
    }

    /// Makes the row the reader's state, with its coordinates.
    pub fn read(&mut self, row: usize) -> Result<Standing> {
        let Reading { mut state, errors, meets_equations } = match self.iterates.form {
            RowForm::Coordinates => self.by_coordinates(&self.iterates.rows[row]),
            _ => self.by_slacks(row)?,
        };
        let (survey, sharpness) = (&self.problem.survey, self.digits.sharpness());
        let standing_of = |&index: &usize| match state.slacks[index].abs() {
            size if size <= ROUGH.min(sharpness) * errors[index] => Standing::Bordering,
            size if size <= sharpness * errors[index] => Standing::Rough,
            _ => Standing::Resolved,
        };
        let standing = survey.open.iter().map(standing_of).min().unwrap_or(Standing::Resolved);
        if !meets_equations || survey.open.iter().any(|&index| state.slacks[index] < -errors[index]) {
            state.kind = PointKind::Outside;
        } else {
            state.slacks.iter_mut().for_each(|slack| *slack = slack.max(0.0));
            survey.hidden.iter().for_each(|&index| state.slacks[index] = 0.0);
            if let Some((tableau, _)) = &mut self.chart {
                balance(tableau, &state.slacks, |_, _, _| {});
            }
        }
        state.time = self.iterates.iterations.as_ref().map_or(row as u64, |iterations| iterations[row]) as f64;
        self.state = state;
        Ok(standing)
    }

    /// The least Newton decrement over all mu at the row last read, which lies inside. The state gets linear rescaling's rates.
    pub fn proximity(&mut self) -> Option<f64> {
        let (state, (tableau, evaluator)) = (&mut self.state, self.chart.as_mut()?);
        (!state.slacks.contains(&f64::MIN_POSITIVE)).then_some(())?;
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
