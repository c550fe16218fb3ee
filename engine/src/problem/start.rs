//! Turning a described point into slacks of full relative accuracy.

use std::f64::consts::LN_10;

use super::examined::Problem;
use crate::algebra::{Affine, ROUNDING, from_log, largest_magnitude, log_of_sum, sum_past_cancellations};
use crate::error::{Error, Result};
use crate::limits::{SMALLEST_SLACK, TOUR_DIMENSION};
use crate::polytope::{Family, Tableau, balance};
use crate::text::{counted, exact, rounded};

/// Below this logarithm to base 10, a slack is kept out of sums of plain numbers.
const DEEP: f64 = -290.0;

/// A point of the closed polytope.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Start {
    /// The analytic center.
    #[default]
    Center,
    /// Some point inside, also of an unbounded set. It is the center if there is one.
    Interior,
    /// These coordinates. A slack within rounding of zero is zero, so the point may lie on a face.
    Point(Vec<f64>),
    /// The point where these inequalities, numbered from 1 and as many as the dimension, have
    /// these slacks. This is how to get within 1e-200 of a face.
    Slacks(Vec<(usize, f64)>),
    /// On a Klee-Minty cube, a point whose linear-rescaling trajectory visits every vertex.
    Tour,
    /// The point of the central path at this mu.
    Central(f64),
    /// As `Slacks`, by their logarithms to base 10. Below -300 it takes a [`crate::Barrier`] whose slope there is within 1e300.
    Log10Slacks(Vec<(usize, f64)>),
    /// For Mehrotra's method, his own start, which solvers use. It need not lie in the set.
    Outside,
}

impl Start {
    /// A first slack at which a path along a cube's edges is sure to come within `visit_radius`.
    #[doc(hidden)]
    pub fn default_depth(problem: &Problem, visit_radius: f64) -> f64 {
        let shortest_edge =
            if let Some(Family::KleeMinty { nu }) = problem.polytope.family { 1.0 - 2.0 * nu } else { 1.0 };
        visit_radius.min(shortest_edge) / 50.0
    }

    /// On a hypercube, a start near the worst vertex from which linear rescaling changes the
    /// coordinates (numbered from 1) in this order. A coordinate changes at time `1/(gain slack)`.
    #[doc(hidden)]
    pub fn in_order(problem: &Problem, order: &[usize], depth: f64) -> Result<Self> {
        let dimension = problem.polytope.variables.len();
        if problem.polytope.family != Some(Family::Hypercube) {
            return Err(Error::new("an order of coordinates is a start only on a hypercube"));
        }
        if order.len() != dimension || (1..=dimension).any(|number| !order.contains(&number)) {
            return Err(Error::new(format!("the order must name each of the coordinates 1 to {dimension} once")));
        }
        let costs = problem.polytope.cost().to_dense(dimension);
        let weakest = costs.iter().fold(f64::INFINITY, |least, cost| least.min(cost.abs()));
        if weakest == 0.0 {
            return Err(Error::new("a coordinate that the objective ignores never changes, so no path has this order"));
        }
        let slack = |(position, &number): (usize, &usize)| {
            let cost = costs[number - 1];
            let number = 2 * number - usize::from(cost < 0.0);
            (number, depth * weakest / cost.abs() / (position + 1) as f64 * weight_share(problem, number - 1))
        };
        Ok(Self::Slacks(order.iter().enumerate().map(slack).collect()))
    }

    /// The tour's start whose first slack is `depth`. Each further slack is nu/2 times the last,
    /// so each coordinate waits twice as long as the one before.
    #[doc(hidden)]
    pub fn tour(problem: &Problem, depth: f64) -> Result<Self> {
        let (Some(Family::KleeMinty { nu }), Some(dimension)) = (problem.polytope.family, problem.dimension()) else {
            return Err(Error::new("the start \"tour\" is only defined on a Klee-Minty cube")
                .help("set family = \"klee-minty\", or give the start as coordinates or slacks"));
        };
        if dimension > TOUR_DIMENSION {
            return Err(Error::new(format!(
                "f64 cannot resolve the tour of dimension {dimension}: the last coordinate must turn on time to one part in 2^{dimension}, and rounding over that many vertices exceeds this"
            ))
            .help(format!("the limit is dimension {TOUR_DIMENSION}")));
        }
        let last_exponent = depth.log10() + (dimension - 1) as f64 * (nu / 2.0).log10();
        if last_exponent < SMALLEST_SLACK.log10() {
            return Err(Error::new(format!(
                "f64 cannot resolve this tour: its smallest slack would be 1e{last_exponent:.0}, and the limit is 1e-300"
            ))
            .help("lower the dimension, or raise nu or visit_radius"));
        }
        Ok(Self::Slacks(
            (0..dimension)
                .map(|j| (2 * j + 1, depth * (nu / 2.0).powi(j as i32) * weight_share(problem, 2 * j)))
                .collect(),
        ))
    }

    /// The natural logarithms of all slacks, from those to base 10 of some, and the tableau in which these are tight.
    pub(crate) fn logs_from_some(problem: &Problem, given: &[(usize, f64)]) -> Result<(Tableau, Vec<f64>)> {
        let is_deep = |pair: &&(usize, f64)| pair.1 < DEEP;
        let plain: Vec<_> =
            given.iter().map(|pair| (pair.0, if is_deep(&pair) { 0.0 } else { 10.0_f64.powf(pair.1) })).collect();
        let mut tableau = problem.geometry()?.tableau.clone();
        let slacks = slacks_from_some(problem, &mut tableau, &plain)?;
        let (mut logs, mut deep): (Vec<f64>, _) =
            (slacks.iter().map(|slack| slack.ln()).collect(), vec![f64::NEG_INFINITY; slacks.len()]);
        given.iter().for_each(|pair| logs[pair.0 - 1] = pair.1 * LN_10);
        given.iter().filter(is_deep).for_each(|pair| deep[pair.0 - 1] = pair.1 * LN_10);
        for (row, &index) in tableau.loose().iter().enumerate() {
            let terms =
                tableau.coefficients(row).iter().zip(tableau.tight()).map(|(&entry, &tight)| (entry, deep[tight]));
            logs[index] = log_of_sum(terms.chain([(1.0, logs[index])]));
            if logs[index].is_nan() {
                return Err(Error::new(format!(
                    "the point is outside the polytope: it violates {}",
                    problem.polytope.describe_inequality(index)
                )));
            }
        }
        Ok((tableau, logs))
    }

    /// A balanced tableau and all slacks.
    #[doc(hidden)]
    pub fn locate(&self, problem: &Problem, visit_radius: f64) -> Result<(Tableau, Vec<f64>)> {
        let geometry = problem.geometry()?;
        let mut tableau = geometry.tableau.clone();
        let slacks = match self {
            Self::Center => problem.center_slacks()?,
            Self::Central(mu) => problem.central_point(*mu)?.slacks,
            Self::Interior if problem.survey.is_large && problem.survey.center.is_none() => {
                slacks_at_point(problem, &problem.survey.scaled.restore(problem.survey.well_inside()))?
            }
            Self::Interior => geometry.interior_slacks.clone(),
            Self::Point(x) => slacks_at_point(problem, x)?,
            Self::Slacks(given) => slacks_from_some(problem, &mut tableau, given)?,
            Self::Log10Slacks(given) => {
                let (found, logs) = Self::logs_from_some(problem, given)?;
                tableau = found;
                logs.into_iter().map(from_log).collect()
            }
            Self::Outside => return Err(Error::new("only Mehrotra's method can start outside the set")),
            Self::Tour => {
                return Self::tour(problem, Self::default_depth(problem, visit_radius))?.locate(problem, visit_radius);
            }
        };
        if let Some(index) = slacks.iter().position(|&slack| slack > 0.0 && slack < 0.999 * SMALLEST_SLACK) {
            let inequality = problem.polytope.describe_inequality(index);
            return Err(Error::new(format!(
                "{inequality} has slack {}, but the limit is 1e-300",
                exact(slacks[index])
            ))
            .help("a slack of exactly 0 puts the point on the face"));
        }
        balance(&mut tableau, &slacks, |_, _, _| {});
        Ok((tableau, slacks))
    }
}

/// A lighter inequality needs a smaller slack to hold the point as long.
fn weight_share(problem: &Problem, index: usize) -> f64 {
    problem.polytope.weights.as_ref().map_or(1.0, |weights| weights[index] / largest_magnitude(weights.iter().copied()))
}

fn slacks_at_point(problem: &Problem, x: &[f64]) -> Result<Vec<f64>> {
    let polytope = &problem.polytope;
    polytope.check_vector(x, "the point")?;
    let size = largest_magnitude(x.iter().copied());
    polytope.check_equations(x, &problem.survey.hidden)?;
    let forms = &problem.geometry()?.tableau.frame().inequalities;
    let slack = |(index, form): (usize, &Affine)| match form.at(x) {
        slack if slack > ROUNDING * form.magnitude(x) => Ok(slack),
        slack if -slack <= ROUNDING * (form.magnitude(x) + size * form.largest_coefficient()) => Ok(0.0),
        slack => Err(outside(problem, index, slack)),
    };
    forms.iter().enumerate().map(slack).collect()
}

fn slacks_from_some(problem: &Problem, tableau: &mut Tableau, given: &[(usize, f64)]) -> Result<Vec<f64>> {
    let (count, dimension) = (problem.polytope.inequalities.len(), tableau.dimension());
    let mut slacks = vec![0.0; count];
    let mut indices = Vec::new();
    for &(number, slack) in given {
        let index = number.checked_sub(1).filter(|&index| index < count).ok_or_else(|| {
            Error::new(format!("there is no inequality {number}: they are numbered from 1 to {count}"))
        })?;
        if indices.contains(&index) {
            return Err(Error::new(format!("inequality {number} is given two slacks")));
        }
        if !(0.0..f64::INFINITY).contains(&slack) {
            return Err(Error::new(format!(
                "the slack of inequality {number} is {slack}, but it must be finite and at least 0"
            )));
        }
        slacks[index] = slack;
        indices.push(index);
    }
    if given.len() != dimension {
        let (given, wanted) = (counted(given.len(), "slack"), counted(dimension, "slack"));
        return Err(Error::new(format!(
            "the point is given by {given}, but in dimension {dimension} it takes {wanted}"
        )));
    }
    tableau.make_tight(&indices).map_err(|index| {
        let inequality = problem.polytope.describe_inequality(index);
        Error::new(format!("these slacks do not fix a point: {inequality} depends on the others"))
            .help("choose inequalities whose boundaries meet in a single point")
    })?;
    let local = tableau.local(&slacks);
    for (row, &index) in tableau.loose().iter().enumerate() {
        let terms = tableau.coefficients(row).iter().zip(&local).map(|(entry, slack)| entry * slack);
        let terms = terms.chain([tableau.constant(row)]);
        slacks[index] = match sum_past_cancellations(terms.clone().map(|term| (term, 0.0)).collect()).0 {
            slack if slack > 0.0 => slack,
            slack if -slack <= ROUNDING * largest_magnitude(terms) => 0.0,
            slack => return Err(outside(problem, index, slack)),
        };
    }
    Ok(slacks)
}

fn outside(problem: &Problem, index: usize, slack: f64) -> Error {
    let inequality = problem.polytope.describe_inequality(index);
    Error::new(format!("the point is outside the polytope: it violates {inequality} by {}", rounded(-slack, 3)))
        .help("a point may lie inside or on the boundary")
}
