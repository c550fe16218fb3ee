//! The primal-dual hybrid gradient method, with one step size, on the rows as written.
//!
//! With the slacks and the equations' misses as `g(x) = K x + k`, and their multipliers as u, an iteration is
//! `u+ = u - h g(x)`, cut off at 0 for the inequalities, and then `x+ = x - h (c - K'(2 u+ - u))`.

use super::matrix::Matrix;
use super::spectrum::{greatest_eigenvalue, least_singular_value};
use crate::algebra::{ALIKE, Affine, ROUNDING, largest_magnitude, peak, transposed, unsigned_zero};
use crate::error::{Error, Result, require};
use crate::fields::{PointKind, State};
use crate::limits::PDHG_ITERATIONS;
use crate::paths::iterates::PrimalDual;
use crate::paths::judge::VANISHED;
use crate::paths::limit::Limit;
use crate::paths::step::Status;
use crate::problem::{DualEstimate, Problem, Start};
use crate::text::{exact, nearest, rounded};

/// The default step is this share of the longest.
const STEP_SHARE: f64 = 0.9;
/// A test for the end costs about three iterations, so it is made once in so many.
const BETWEEN_TESTS: u64 = 64;

pub(crate) struct Pdhg<'a> {
    problem: &'a Problem,
    pub limit: Limit,
    pub step: f64,
    iterations: Option<u64>,
    /// The inequalities and then the equations, and their transpose.
    rows: Matrix,
    columns: Matrix,
    constants: Vec<f64>,
    cost: Vec<f64>,
    /// A row that counts w times moves its multiplier w times as far.
    dual_steps: Vec<f64>,
    pub iteration: u64,
    pub x: Vec<f64>,
    /// `g(x)`, u, and `2 u+ - u` of the last iteration.
    values: Vec<f64>,
    pub duals: Vec<f64>,
    extrapolated: Vec<f64>,
    /// The greatest size so far of the terms of each row's value, and of each variable's dual residual.
    row_terms: Vec<f64>,
    column_terms: Vec<f64>,
    /// The last tested iteration that moved by more than rounding.
    last_move: u64,
}

fn written(problem: &Problem) -> impl Iterator<Item = (&Affine, f64)> + Clone {
    let polytope = &problem.polytope;
    let inequalities = polytope.inequalities.iter().enumerate().map(|(index, row)| (&row.form, polytope.weight(index)));
    inequalities.chain(polytope.equations[..problem.equation_count()].iter().map(|row| (&row.form, 1.0)))
}

impl<'a> Pdhg<'a> {
    /// Checks the settings, and places the start.
    pub fn new(settings: &PrimalDual, problem: &'a Problem) -> Result<Self> {
        problem.require_objective()?;
        settings.check(&problem.survey.frame(&problem.polytope))?;
        settings.check_multipliers(problem)?;
        let (polytope, limit) = (&problem.polytope, Limit::of_set(problem, settings.visit_radius, false)?);
        if limit.goal.is_none() && settings.iterations.is_none() {
            return Err(Error::new("the objective improves without end, so the iterates have no limit")
                .help("set `iterations`")
                .in_key("method"));
        }
        let x = start(settings, problem, &limit).map_err(|error| error.in_key("start"))?;
        let forms = || written(problem).map(|(form, _)| &form.terms[..]);
        let (rows, columns) = (Matrix::of(forms()), transposed(forms(), x.len()));
        let columns = Matrix::of(columns.iter().map(|column| &column[..]));
        let step = step(settings.step, problem, &rows, &columns)?;
        let mut duals = settings.inequality_duals.clone().unwrap_or_else(|| vec![0.0; polytope.inequalities.len()]);
        duals.extend(settings.equation_duals.iter().flatten().map(|dual| polytope.sense().sign() * dual));
        duals.resize(written(problem).count(), 0.0);
        let mut method = Self {
            problem,
            limit,
            step,
            iterations: settings.iterations,
            rows,
            columns,
            constants: written(problem).map(|(form, _)| form.constant).collect(),
            cost: polytope.cost().to_dense(x.len()),
            dual_steps: written(problem).map(|(_, weight)| step * weight).collect(),
            iteration: 0,
            values: vec![0.0; duals.len()],
            extrapolated: vec![0.0; duals.len()],
            row_terms: vec![0.0; duals.len()],
            column_terms: vec![0.0; x.len()],
            x,
            duals,
            last_move: 0,
        };
        method.evaluate();
        require!(method.is_in_range(), "start", "the slacks at this start are beyond the range of f64");
        Ok(method)
    }

    fn evaluate(&mut self) {
        for ((value, product), constant) in self.values.iter_mut().zip(self.rows.times(&self.x)).zip(&self.constants) {
            *value = product + constant;
        }
    }

    pub fn advance(&mut self) {
        let count = self.problem.polytope.inequalities.len();
        for (rows, floor) in [(0..count, 0.0), (count..self.duals.len(), f64::NEG_INFINITY)] {
            let changes = self.values[rows.clone()].iter().zip(&self.dual_steps[rows.clone()]);
            let duals = self.duals[rows.clone()].iter_mut().zip(&mut self.extrapolated[rows]);
            for ((dual, extrapolated), (value, step)) in duals.zip(changes) {
                let moved = *dual - step * value;
                let next = if moved > floor { moved } else { floor };
                (*extrapolated, *dual) = (2.0 * next - *dual, next);
            }
        }
        for ((x, product), cost) in self.x.iter_mut().zip(self.columns.times(&self.extrapolated)).zip(&self.cost) {
            *x -= self.step * (cost - product);
        }
        self.evaluate();
        self.iteration += 1;
    }

    pub fn slacks(&self) -> &[f64] {
        &self.values[..self.problem.polytope.inequalities.len()]
    }

    /// Whether it violates a constraint by more than rounding, or an equation by more than typed numbers would.
    pub fn is_outside(&self) -> bool {
        let count = self.slacks().len();
        written(self.problem).zip(&self.values).enumerate().any(|(index, ((form, _), &value))| match index < count {
            true => value < 0.0 && -value > ROUNDING * form.magnitude(&self.x),
            false => value.abs() > ALIKE * form.magnitude(&self.x),
        })
    }

    pub fn state(&self) -> State {
        let mut state = State { time: self.iteration as f64, x: self.x.clone(), ..State::at(self.slacks().to_vec()) };
        if self.is_outside() {
            state.kind = PointKind::Outside;
        } else {
            state.slacks.iter_mut().for_each(|slack| *slack = slack.max(0.0));
        }
        state
    }

    pub fn multipliers(&self) -> DualEstimate {
        let (inequalities, equations) = self.duals.split_at(self.slacks().len());
        let sign = self.problem.polytope.sense().sign();
        let equations = equations.iter().map(|dual| unsigned_zero(sign * dual)).collect();
        DualEstimate { inequalities: inequalities.to_vec(), equations }
    }

    pub fn is_tested(&self) -> bool {
        self.iteration.is_multiple_of(BETWEEN_TESTS)
    }

    /// Why the run ends here, if it does.
    pub fn status(&mut self) -> Option<Status> {
        let is_last = self.iteration == self.iterations.unwrap_or(PDHG_ITERATIONS);
        if !is_last && !self.is_tested() {
            None
        } else if !self.is_in_range() {
            Some(Status::OutOfRange)
        } else if self.iterations.is_some() {
            is_last.then_some(Status::ReachedIterations)
        } else if self.has_converged() {
            Some(Status::Converged)
        } else if self.iteration > 2 * self.last_move + BETWEEN_TESTS {
            Some(Status::Stalled)
        } else {
            is_last.then_some(Status::StepLimit)
        }
    }

    fn is_in_range(&self) -> bool {
        [&self.x, &self.values, &self.duals].iter().all(|numbers| numbers.iter().all(|number| number.is_finite()))
    }

    /// Whether the conditions of optimality hold, each to a small share of its own terms. Terms that vanish count by
    /// their size at the point inside, or by the greatest that they have had.
    fn has_converged(&mut self) -> bool {
        let (count, mut holds) = (self.slacks().len(), true);
        let (mut primal_move, mut dual_move) = (0.0_f64, 0.0_f64);
        for (index, terms) in self.rows.magnitudes(&self.x).enumerate() {
            let (value, terms) = (self.values[index], terms + self.constants[index].abs());
            self.row_terms[index] = self.row_terms[index].max(terms);
            let size = match self.limit.usual_slacks.get(index) {
                Some(&usual) if usual > 0.0 => usual.max(terms),
                _ if self.constants[index] != 0.0 => terms,
                _ => self.row_terms[index],
            };
            let miss = if index < count && self.duals[index] == 0.0 { (-value).max(0.0) } else { value.abs() };
            holds &= miss <= VANISHED * size;
            dual_move = dual_move.max(self.dual_steps[index] * miss);
        }
        let columns = self.columns.times(&self.duals).zip(self.columns.magnitudes(&self.duals));
        for (((product, terms), &cost), greatest) in columns.zip(&self.cost).zip(&mut self.column_terms) {
            *greatest = greatest.max(terms);
            holds &= (cost - product).abs() <= VANISHED * if cost == 0.0 { *greatest } else { terms + cost.abs() };
            primal_move = primal_move.max(self.step * (cost - product).abs());
        }
        if primal_move.max(dual_move) > ROUNDING * peak(&self.x).max(peak(&self.duals)) {
            self.last_move = self.iteration;
        }
        holds
    }

    /// The rate and the rotation at a nondegenerate vertex, at which the inequalities with these numbers are `tight`.
    /// Each singular value sigma of its rows gives a spiral that shrinks by `sqrt(1 - h^2 sigma^2)` and turns by `asin(h sigma)`.
    pub fn predicted_spiral(&self, tight: &[usize]) -> Option<(f64, f64)> {
        let goal = self.limit.goal.as_ref()?;
        (goal.point.tight.len() == tight.len() && self.problem.survey.hidden.is_empty()).then_some(())?;
        let is_active = |index: usize| index >= self.slacks().len() || tight.binary_search(&(index + 1)).is_ok();
        let active = written(self.problem).enumerate().filter(|pair| is_active(pair.0));
        let (rows, weights): (Vec<Affine>, Vec<f64>) = active.map(|(_, (form, weight))| (form.clone(), weight)).unzip();
        (!self.problem.is_section()).then_some(())?;
        let sine = self.step * least_singular_value(&rows, &weights, self.x.len())?;
        Some((0.5 * (-sine * sine).ln_1p(), sine.asin()))
    }
}

fn start(settings: &PrimalDual, problem: &Problem, limit: &Limit) -> Result<Vec<f64>> {
    match &settings.start {
        None => Ok(vec![0.0; problem.polytope.variables.len()]),
        Some(Start::Point(x)) => problem.polytope.check_vector(x, "the point").map(|()| x.clone()),
        Some(Start::Outside) => {
            Err(Error::new("\"outside\" is Mehrotra's own start").help("give any coordinates, or none for the origin"))
        }
        Some(Start::Interior) => Ok(problem.survey.interior_point()),
        Some(Start::Center) if problem.survey.center.is_some() => Ok(problem.survey.interior_point()),
        Some(start) => {
            let (tableau, slacks) = start.locate(problem, limit.visit_radius.greatest)?;
            Ok(tableau.coordinates(&slacks))
        }
    }
}

/// The method converges if its step is below the reciprocal of the matrix's norm.
fn step(given: Option<f64>, problem: &Problem, rows: &Matrix, columns: &Matrix) -> Result<f64> {
    let unit = largest_magnitude(written(problem).map(|(form, _)| form.largest_coefficient()));
    let squared = greatest_eigenvalue(problem.polytope.variables.len(), 2 * rows.size(), |vector| {
        let image = rows.times(vector).zip(written(problem)).map(|(value, (_, weight))| weight * (value / unit));
        Some(columns.times(&image.collect::<Vec<_>>()).map(|value| value / unit).collect())
    });
    let longest = squared.map_or(1.0, |squared| (unit * squared.sqrt()).recip());
    let step = given.unwrap_or_else(|| nearest(STEP_SHARE * longest, 2));
    require!(
        step > 0.0 && step < longest,
        "step",
        "the step must lie between 0 and {}, the reciprocal of the constraints' norm, but it is {}",
        rounded(longest, 6),
        exact(step)
    );
    Ok(step)
}
