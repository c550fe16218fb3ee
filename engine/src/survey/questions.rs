//! Questions about a set that take a linear program. Each answer comes with its backward error.

use super::evidence::SURE;
use super::lp::{Program, Simplex, SimplexStatus};
use super::system::System;
use crate::algebra::{Affine, LAST_DIGITS, ROUNDING, Tally, add_scaled, largest_magnitude, power_of_two_near};
use crate::error::{Error, Result};

/// How much slack the search for an interior point asks of an inequality, in the program's units,
/// and at least as a share of the inequality's constant.
const WANTED_SLACK: f64 = 1e-3;
const WANTED_SHARE: f64 = 1e-6;
/// The costs' unit is at least this share of the largest, so that none is huge.
const LEAST_UNIT: f64 = 1e-4;

#[derive(Clone, Debug)]
pub struct Checked<T> {
    pub answer: T,
    pub error: f64,
}

/// The best value, and a point that has it.
pub(crate) type Best = (f64, Vec<f64>);

pub enum Interior {
    /// A point inside, and the inequalities that are tight there because they always are.
    Point { x: Vec<f64>, always_tight: Vec<usize> },
    /// Constraints that contradict each other: positions among the inequalities and then the equations.
    Conflict(Vec<usize>),
}

#[derive(Clone, Debug)]
pub struct Minimum {
    pub x: Vec<f64>,
    /// Those of the inequalities, and then of the equations.
    pub multipliers: Vec<f64>,
}

impl Minimum {
    /// The least `cost`. The multipliers have the last word, since the point may lie far out on an
    /// optimal face, where its cost is all rounding.
    pub(super) fn value(&self, set: System<'_>, cost: &Affine) -> f64 {
        let (mut primal, mut dual) = (Tally::starting_at(cost.constant), Tally::starting_at(cost.constant));
        primal.add_dot(1.0, &cost.terms, &self.x);
        let rows = set.inequalities.iter().chain(set.equations);
        rows.zip(&self.multipliers).for_each(|(row, &times)| dual.add_product(-times, row.constant));
        let sum = if (primal.value() - dual.value()).abs() <= ROUNDING * dual.magnitude { primal } else { dual };
        if sum.value().abs() <= ROUNDING * sum.magnitude.min(dual.magnitude) { 0.0 } else { sum.value() }
    }
}

/// The candidate with the least error; the first if they tie.
fn best<T>(candidates: impl IntoIterator<Item = T>, error: impl Fn(&T) -> f64) -> Result<Checked<T>> {
    let checked = candidates.into_iter().map(|answer| Checked { error: error(&answer), answer });
    checked.min_by(|a, b| a.error.max(LAST_DIGITS).total_cmp(&b.error.max(LAST_DIGITS))).ok_or_else(failure)
}

fn failure() -> Error {
    Error::new("the simplex method failed on this polytope")
        .help("constraints that are parallel but for rounding errors can cause this")
}

/// Multipliers that combine the constraints' gradients to zero.
fn combinations(program: &Program, simplex: &Simplex<'_>) -> [Vec<f64>; 2] {
    simplex.prices(&vec![0.0; simplex.costs.len()]).map(|prices| program.multipliers(&prices))
}

impl System<'_> {
    fn program(self) -> Program {
        Program::new(self.variables, self.inequalities, self.equations)
    }

    /// The present point, with more and with less of it taken for noise.
    fn points(self, program: &Program, simplex: &Simplex<'_>) -> [Vec<f64>; 3] {
        let within_bounds: Vec<f64> =
            (0..self.variables).map(|j| simplex.raw_values[j].clamp(program.lower[j], program.upper[j])).collect();
        let cleaned = program.coordinates(&simplex.values);
        [cleaned.clone(), program.coordinates(&within_bounds), self.without_noise(cleaned)]
    }

    /// The least `cost` on a set that is not empty, or `None` if it falls for ever.
    pub fn minimize(self, cost: &Affine) -> Result<Checked<Option<Minimum>>> {
        let program = self.program();
        let mut costs = cost.in_units(&program.units).to_dense(program.columns.len());
        let sizes = || costs.iter().filter(|&&cost| cost != 0.0).map(|cost| cost.abs().log2());
        let mean = (sizes().sum::<f64>() / sizes().count() as f64).exp2();
        let scale = power_of_two_near(mean.max(LEAST_UNIT * largest_magnitude(costs.iter().copied())));
        costs.iter_mut().for_each(|cost| *cost /= scale);
        let mut simplex = Simplex::new(&program, costs);
        if let SimplexStatus::Unbounded(direction) = simplex.solve() {
            let ray = program.coordinates(&direction);
            return Ok(Checked {
                answer: None,
                error: if cost.slope(&ray) < 0.0 { self.ray_error(&ray) } else { 1.0 },
            });
        }
        let multipliers = simplex
            .prices(&simplex.costs)
            .map(|prices| program.multipliers(&prices).iter().map(|multiplier| multiplier * scale).collect::<Vec<_>>());
        let candidates = self
            .points(&program, &simplex)
            .into_iter()
            .flat_map(|x| multipliers.clone().map(|multipliers| Minimum { x: x.clone(), multipliers }));
        let Checked { answer, error } =
            best(candidates, |found| self.optimum_error(cost, &found.x, &found.multipliers))?;
        Ok(Checked { answer: Some(answer), error })
    }

    /// Any point of the set, for which no inequality is claimed to be always tight.
    pub fn any_point(self) -> Result<Checked<Interior>> {
        let program = self.program();
        let mut simplex = Simplex::new(&program, vec![0.0; program.columns.len()]);
        match simplex.solve() {
            SimplexStatus::Infeasible => self.best_conflict(combinations(&program, &simplex).to_vec()),
            SimplexStatus::GaveUp => Err(failure()),
            _ => {
                let Checked { answer: x, error } = best(self.points(&program, &simplex), |x| self.point_error(x))?;
                Ok(Checked { answer: Interior::Point { x, always_tight: Vec::new() }, error })
            }
        }
    }

    /// Repeatedly opens as many of the inequalities that are still tight as it can. The mean of the
    /// points found opens them all.
    pub(super) fn interior(self) -> Result<Checked<Interior>> {
        let program = self.program();
        let mut simplex = Simplex::new(&program, vec![0.0; program.columns.len()]);
        let mut tight: Vec<usize> = (0..self.inequalities.len()).collect();
        let (mut sum, mut rounds, mut error) = (vec![0.0; self.variables], 0.0, 0.0_f64);
        if simplex.price_refutation() {
            let conflict = self.best_conflict(combinations(&program, &simplex).to_vec())?;
            if conflict.error <= SURE {
                return Ok(conflict);
            }
        }
        match simplex.solve() {
            SimplexStatus::Infeasible => return self.conflict(&program, simplex),
            SimplexStatus::GaveUp => return Err(failure()),
            _ => close_in(&program, &simplex, &mut tight),
        };
        loop {
            let point = best(self.points(&program, &simplex), |x| self.point_error(x))?;
            add_scaled(&mut sum, 1.0, &point.answer);
            (rounds, error) = (rounds + 1.0, error.max(point.error));
            if tight.is_empty() {
                break;
            }
            if let Some(proof) = self.prove_or_open(&program, &mut simplex, &mut tight) {
                error = error.max(proof);
                break;
            }
        }
        let x = sum.iter().map(|total| total / rounds).collect();
        Ok(Checked { answer: Interior::Point { x, always_tight: tight }, error })
    }

    /// The backward error of a proof that the `tight` inequalities always are, or `None` if some have opened.
    fn prove_or_open(self, program: &Program, simplex: &mut Simplex<'_>, tight: &mut Vec<usize>) -> Option<f64> {
        let proof = |simplex: &Simplex<'_>, tight: &[usize]| {
            let [cleaned, raw] = combinations(program, simplex).map(|found| self.tightness_error(&found, tight));
            cleaned.min(raw)
        };
        match proof(simplex, tight) {
            error if error <= 4.0 * ROUNDING => Some(error),
            _ => (!open_some(program, simplex, tight)).then(|| proof(simplex, tight)),
        }
    }

    /// Mends the violated bounds one at a time. The first that cannot be mended conflicts with
    /// independent constraints, so none of them can be spared.
    fn conflict(self, program: &Program, mut simplex: Simplex<'_>) -> Result<Checked<Interior>> {
        let mut proofs = combinations(program, &simplex).to_vec();
        let violators = simplex.violators();
        for &variable in &violators {
            (simplex.lower[variable], simplex.upper[variable]) = (f64::NEG_INFINITY, f64::INFINITY);
        }
        for &variable in &violators {
            (simplex.lower[variable], simplex.upper[variable]) = (program.lower[variable], program.upper[variable]);
            if simplex.solve() == SimplexStatus::Infeasible {
                proofs.splice(..0, combinations(program, &simplex));
                break;
            }
        }
        self.best_conflict(proofs)
    }

    fn best_conflict(self, proofs: Vec<Vec<f64>>) -> Result<Checked<Interior>> {
        let Checked { answer, error } = best(proofs, |multipliers| self.conflict_error(multipliers))?;
        Ok(Checked { answer: Interior::Conflict((0..answer.len()).filter(|&at| answer[at] != 0.0).collect()), error })
    }

    /// A direction along which some slack grows for ever and none falls. If there is none, positive
    /// multipliers balance the inequalities.
    ///
    /// With `takes_first`, the search ends at the first such direction, where it would go on to open all slacks that can grow.
    pub(super) fn ray(self, takes_first: bool) -> Result<Checked<Option<Vec<f64>>>> {
        let (inequalities, equations) = (through_origin(self.inequalities), through_origin(self.equations));
        let cone = System { variables: self.variables, inequalities: &inequalities, equations: &equations };
        let program = cone.program();
        let mut simplex = Simplex::new(&program, vec![0.0; program.columns.len()]);
        let mut tight: Vec<usize> = (0..inequalities.len()).collect();
        simplex.enough = takes_first.then_some(-0.5 * WANTED_SLACK);
        let is_open = simplex.solve() == SimplexStatus::Optimal && close_in(&program, &simplex, &mut tight);
        if let Some(error) = (!is_open).then(|| cone.prove_or_open(&program, &mut simplex, &mut tight)).flatten() {
            return Ok(Checked { answer: None, error });
        }
        let Checked { answer, error } = best(cone.points(&program, &simplex), |ray| cone.ray_error(ray))?;
        Ok(Checked { answer: Some(answer), error })
    }

    /// The inequalities whose slacks stay the same along every ray.
    pub(super) fn bounded_slacks(self) -> Result<Vec<usize>> {
        let (inequalities, equations) = (through_origin(self.inequalities), through_origin(self.equations));
        match (System { variables: self.variables, inequalities: &inequalities, equations: &equations })
            .interior()?
            .answer
        {
            Interior::Point { always_tight, .. } => Ok(always_tight),
            Interior::Conflict(_) => Err(failure()),
        }
    }

    /// A direction along which no slack changes, in the variables that are `free`.
    pub(super) fn line(self, free: &[bool]) -> Result<Checked<Option<Vec<f64>>>> {
        let in_free = |row: &Affine| Affine::new(row.terms.iter().copied().filter(|term| free[term.0]), 0.0);
        let rows = self.inequalities.iter().chain(self.equations).map(in_free);
        let constant: Vec<Affine> = rows.filter(|row| !row.is_constant()).collect();
        // No line through whole-number data is orthogonal to these square roots.
        let roots = (0..self.variables).map(|j| (j, (j as f64 + std::f64::consts::PI).sqrt()));
        let gain = in_free(&Affine::new(roots, 0.0));
        let cap = [Affine { constant: 1.0, ..gain.clone().scaled(-1.0) }];
        let lines = System { variables: self.variables, inequalities: &cap, equations: &constant };
        let Checked { answer, error } = lines.minimize(&gain.clone().scaled(-1.0))?;
        Ok(Checked { answer: answer.map(|found| found.x).filter(|line| gain.slope(line) > 0.5), error })
    }
}

/// Drops from `tight` the inequalities that have slack at the present point. Returns whether any had.
fn close_in(program: &Program, simplex: &Simplex<'_>, tight: &mut Vec<usize>) -> bool {
    let before = tight.len();
    tight.retain(|&index| {
        let bound = program.constraints[index];
        (simplex.values[bound.variable] - bound.value) * bound.rate.signum() <= 0.0
    });
    tight.len() < before
}

/// Maximizes the sum of the `tight` slacks, each up to a cap. Returns whether any opened.
fn open_some(program: &Program, simplex: &mut Simplex<'_>, tight: &mut Vec<usize>) -> bool {
    simplex.lower.clone_from(&program.lower);
    simplex.upper.clone_from(&program.upper);
    simplex.costs.fill(0.0);
    for bound in tight.iter().map(|&index| program.constraints[index]) {
        let (variable, wanted) = (bound.variable, WANTED_SLACK.max(WANTED_SHARE * bound.value.abs()));
        let wanted = wanted.min(0.5 * (program.upper[variable] - program.lower[variable]));
        simplex.costs[variable] = -bound.rate.signum();
        if bound.rate > 0.0 {
            simplex.upper[variable] = bound.value + wanted;
        } else {
            simplex.lower[variable] = bound.value - wanted;
        }
    }
    simplex.solve();
    simplex.violators().is_empty() && close_in(program, simplex, tight)
}

fn through_origin(rows: &[Affine]) -> Vec<Affine> {
    rows.iter().map(|row| Affine { constant: 0.0, terms: row.terms.clone() }).collect()
}
