//! Asking for a center, and handing the question to a method.

use super::ellipsoids::Ellipsoids;
use super::lagrangian::{Marginal, Minimizer};
use super::method::CenterMethod;
use super::outcome::{Center, CenterStatus, Judge, MOST_COORDINATES, Measured};
use super::search::{Ending, Search};
use super::standard_form::StandardForm;
use super::{freund, iip_mty, newton};
use crate::algebra::{Random, add_scaled};
use crate::error::{Error, Result, require};
use crate::limits::{CENTER_ITERATIONS, DENSE_CONSTRAINTS};
use crate::polytope::Polytope;
use crate::survey::{Centered, Extent, History, Survey};
use crate::text::{grouped, rounded};

/// If rounding the data can change a slack by more than this share, that is worth a warning.
const SENSITIVE: f64 = 1e-7;
/// The default start lies this share of the way from the center to the boundary.
const OFF_CENTER: f64 = 0.9;
const NO_CENTRAL_POINT: &str = "no point of the central path was found; on an unbounded set that needs the method auto, \
    at most 600 variables, and optimal points that form a bounded set";

/// The search for the point that maximizes the weighted sum of the slacks' logarithms.
///
/// Redundant inequalities count. Those that are tight on the whole set are left out.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Centering {
    #[doc(hidden)]
    pub method: CenterMethod,
    #[doc(hidden)]
    pub weights: Option<Vec<f64>>,
    #[doc(hidden)]
    pub start: Option<Vec<f64>>,
    #[doc(hidden)]
    pub line_search: Option<bool>,
    #[doc(hidden)]
    pub minimizer: Option<Minimizer>,
    #[doc(hidden)]
    pub mu: Option<f64>,
    #[doc(hidden)]
    pub tolerance: Option<f64>,
    #[doc(hidden)]
    pub max_iterations: Option<u64>,
}

impl Centering {
    /// The unweighted center, by [`CenterMethod::Auto`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Uses `method`.
    pub fn method(self, method: CenterMethod) -> Self {
        Self { method, ..self }
    }

    /// Gives each inequality a positive weight, in place of the polytope's own.
    pub fn weights(self, weights: &[f64]) -> Self {
        Self { weights: Some(weights.to_vec()), ..self }
    }

    /// Starts Newton's or Freund's method at this point inside. By default they start nine tenths
    /// of the way from the center to the boundary, so that they have work to show.
    pub fn start(self, x: &[f64]) -> Self {
        Self { start: Some(x.to_vec()), ..self }
    }

    /// Makes Freund's method search along each direction, in place of its fixed step.
    pub fn line_search(self, line_search: bool) -> Self {
        Self { line_search: Some(line_search), ..self }
    }

    /// Chooses how the Lagrangian method minimizes; the default is [`Minimizer::Newton`].
    pub fn minimizer(self, minimizer: Minimizer) -> Self {
        Self { minimizer: Some(minimizer), ..self }
    }

    /// Makes `auto` or the Lagrangian method find the point of the central path at this mu, not the center.
    pub fn mu(self, mu: f64) -> Self {
        Self { mu: Some(mu), ..self }
    }

    /// Sets the method's own stopping tolerance. `auto` has none.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Gives up after this many iterations. `auto` has a fixed limit.
    pub fn max_iterations(self, max_iterations: u64) -> Self {
        Self { max_iterations: Some(max_iterations), ..self }
    }

    #[doc(hidden)]
    pub fn check(&self, polytope: &Polytope, survey: &Survey) -> Result<()> {
        use CenterMethod::{Auto, IipMty, Lagrangian, Newton, Projective};
        let options: [(&str, bool, &[CenterMethod]); 6] = [
            ("start", self.start.is_some(), &[Newton, Projective]),
            ("line_search", self.line_search.is_some(), &[Projective]),
            ("minimizer", self.minimizer.is_some(), &[Lagrangian]),
            ("mu", self.mu.is_some(), &[Auto, Lagrangian]),
            ("tolerance", self.tolerance.is_some(), &[Newton, Projective, Lagrangian, IipMty]),
            ("max_iterations", self.max_iterations.is_some(), &[Newton, Projective, Lagrangian, IipMty]),
        ];
        if let Some((key, _, takers)) =
            options.iter().find(|(_, is_set, takers)| *is_set && !takers.contains(&self.method))
        {
            return Err(Error::new(format!("the method {} takes no `{key}`", self.method))
                .help(format!("these do: {}", crate::text::listed(*takers, 4)))
                .in_key(key));
        }
        require!(
            self.tolerance.is_none_or(|tolerance| tolerance > 0.0 && tolerance < 1.0),
            "tolerance",
            "the tolerance must lie between 0 and 1"
        );
        require!(
            self.max_iterations.is_none_or(|most| most <= CENTER_ITERATIONS),
            "max_iterations",
            "too many iterations: the limit is {}",
            grouped(CENTER_ITERATIONS)
        );
        require!(self.mu.is_none_or(|mu| mu.is_normal() && mu > 0.0), "mu", "mu must be positive");
        require!(self.mu.is_none() || polytope.objective.is_some(), "mu", "the barrier variant needs an objective");
        let size = polytope.variables.len().max(polytope.inequalities.len()).max(polytope.equations.len());
        let is_too_large = matches!(self.method, Lagrangian | IipMty) && size > DENSE_CONSTRAINTS;
        require!(
            !is_too_large,
            "method",
            "the polytope is too large for the dense method {}: the limit is {} variables, inequalities and equations each",
            self.method,
            grouped(DENSE_CONSTRAINTS as u64)
        );
        self.weights.iter().try_for_each(|weights| polytope.check_weights(weights))?;
        self.start.iter().try_for_each(|x| check_start(x, polytope, survey).map_err(|error| error.in_key("start")))
    }

    pub(crate) fn solve(&self, polytope: &Polytope, survey: &Survey) -> Result<Center> {
        self.check(polytope, survey)?;
        // With the least weight 1, the weighted barrier is self-concordant as the plain one is.
        let asked = self.weights.as_ref().or(polytope.weights.as_ref());
        let given: Vec<f64> = survey.open.iter().map(|&index| asked.map_or(1.0, |weights| weights[index])).collect();
        let least = given.iter().copied().fold(f64::INFINITY, f64::min);
        let weights: Vec<f64> = given.iter().map(|weight| weight / least).collect();
        let own = match (self.mu, survey.extent) {
            (Some(mu), Extent::Bounded | Extent::Unbounded)
                if self.method == CenterMethod::Auto && !survey.holds_line =>
            {
                survey.central_point(&weights, &polytope.cost().scaled((mu * least).recip()))?
            }
            (_, Extent::Bounded) => asked.map(|_| survey.weighted_center(&weights)),
            _ => None,
        };
        let plain = survey.center.as_ref().filter(|_| self.mu.is_none());
        let by_auto = own.as_ref().or(plain).filter(|found| found.is_converged);
        let reference =
            by_auto.filter(|_| self.mu.is_none() || self.method == CenterMethod::Auto).map(|center| &center.x[..]);
        let mut judge = Judge { polytope, survey, weights: &weights, prices: None, reference };
        let mut center = judge.blank(self.method, self.line_search == Some(true), self.minimizer.unwrap_or_default());
        let can_run = match self.method {
            CenterMethod::IipMty => !survey.holds_line,
            CenterMethod::Projective => !survey.holds_line && survey.extent != Extent::Empty,
            _ => survey.extent == Extent::Bounded,
        };
        match (self.method, by_auto) {
            (CenterMethod::Auto, Some(found)) => report_auto(&judge, &mut center, found),
            (CenterMethod::Auto, None) if survey.extent == Extent::Bounded => {
                center
                    .warnings
                    .push("the set is bounded, but too ill-conditioned for this center to be found".to_owned());
            }
            _ if self.mu.is_some() && survey.extent == Extent::Unbounded => {
                center.warnings.push(NO_CENTRAL_POINT.to_owned())
            }
            _ if can_run => self.run_method(&mut judge, &mut center)?,
            _ => {}
        }
        if center.status == CenterStatus::Found && self.mu.is_none() && polytope.variables.len() <= MOST_COORDINATES {
            center.ellipsoids = center.x.as_ref().and_then(|x| Ellipsoids::at_center(survey, &weights, x));
        }
        Ok(center)
    }

    fn run_method(&self, judge: &mut Judge<'_>, center: &mut Center) -> Result<()> {
        let (survey, mut history) = (judge.survey, History::default());
        let search = |start: Vec<f64>| Search {
            system: survey.system(),
            weights: judge.weights.to_vec(),
            start,
            tolerance: self.tolerance,
            max_iterations: self.max_iterations,
        };
        let ending = match self.method {
            CenterMethod::Projective => {
                let ending = freund::run(
                    &search(self.scaled_start(survey)),
                    self.line_search == Some(true),
                    survey.extent,
                    judge.shift_of_mean_log(),
                    &mut history,
                );
                center.ellipsoids_near = Ellipsoids::near_center(survey, judge.weights, &history)
                    .filter(|_| survey.scaled.variables() <= MOST_COORDINATES);
                ending
            }
            CenterMethod::Lagrangian => {
                let (search, form) = (search(Vec::new()), StandardForm::of(survey.system()));
                let cost = judge.polytope.cost().in_units(&survey.scaled.units);
                judge.prices = self.mu.map(|mu| form.prices(&cost).iter().map(|price| price / mu).collect());
                let marginal = Marginal::new(&form, judge.weights, judge.prices.as_deref())?;
                let ending = self.minimizer.unwrap_or_default().minimize(&marginal, &form, &search, &mut history);
                center.marginal = Some(marginal).filter(|marginal| marginal.dimension() == 2);
                ending
            }
            CenterMethod::IipMty => {
                let rows = (0..survey.scaled.inequalities.len())
                    .filter(|&index| !survey.scaled.inequalities[index].is_constant());
                let weights =
                    rows.map(|index| survey.open.binary_search(&index).map_or(1.0, |position| judge.weights[position]));
                iip_mty::run(
                    &StandardForm::as_written(survey),
                    &Search { weights: weights.collect(), ..search(Vec::new()) },
                    &mut history,
                )
            }
            _ => newton::run(&search(self.scaled_start(survey)), &mut history),
        };
        judge.conclude(center, ending, &history, None);
        Ok(())
    }

    fn scaled_start(&self, survey: &Survey) -> Vec<f64> {
        if let Some(x) = &self.start {
            return survey.scaled.reduce(x);
        }
        let (system, mut x) = (survey.system(), survey.interior.clone());
        let slacks = system.slacks(&x);
        let curvatures: Vec<f64> = slacks.iter().map(|slack| slack.powi(-2)).collect();
        let pushes: Vec<f64> =
            Random::new(1).direction(slacks.len()).iter().zip(&slacks).map(|(share, slack)| share * slack).collect();
        let direction = system
            .solvers()
            .next()
            .and_then(|mut solver| solver.solve(&curvatures, &pushes, &vec![0.0; system.equations.len()]));
        if let Some(direction) = direction.filter(|_| survey.extent == Extent::Bounded) {
            let steepest = system
                .inequalities
                .iter()
                .zip(&slacks)
                .map(|(row, slack)| -row.slope(&direction.step) / slack)
                .fold(0.0, f64::max);
            add_scaled(&mut x, if steepest > 0.0 { OFF_CENTER / steepest } else { 0.0 }, &direction.step);
        }
        x
    }
}

fn report_auto(judge: &Judge<'_>, center: &mut Center, found: &Centered) {
    let measured = Measured { x: found.x.clone(), decrement: Some(found.decrement), error: found.error };
    judge.conclude(center, Ending::Converged, &found.history, Some(measured));

    if found.sensitivity > SENSITIVE {
        let share = rounded(found.sensitivity, 1);
        center.warnings.push(format!("the set is thin for its position, so conditioning limits the accuracy: rounding can change a slack by up to {share} of itself"));
    }
}

fn check_start(x: &[f64], polytope: &Polytope, survey: &Survey) -> Result<()> {
    polytope.check_vector(x, "the start")?;
    polytope.check_equations(x, &survey.hidden)?;
    match survey.open.iter().find(|&&index| polytope.inequalities[index].form.at(x) <= 0.0) {
        Some(&index) => Err(Error::new(format!(
            "the start must lie strictly inside, but it is on or outside {}",
            polytope.describe_inequality(index)
        ))),
        None => Ok(()),
    }
}
