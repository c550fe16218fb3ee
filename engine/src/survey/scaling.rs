//! The set in units that make its numbers near 1, so that tolerances mean the same everywhere.
//!
//! All factors are powers of two, so scaling adds no rounding error.

use std::sync::Arc;

use crate::algebra::{Affine, SparseRow, largest_magnitude, power_of_two_near, unsigned_zero};
use crate::limits::SMALLEST_SLACK;
use crate::polytope::Polytope;

const EQUILIBRATION_ROUNDS: usize = 6;
/// Units suit a point if the variables' room there differs by less than this factor, and is within
/// the second of 1.
const SUITABLE: [f64; 2] = [1e5, 1e30];
/// Bounds closer than this share of a variable's unit give it a smaller one.
const NARROW: f64 = 1e-3;
/// A bound that is so many times as far as most other hyperplanes tells nothing of the set's scale.
const AS_IF_INFINITE: f64 = 1e6;

#[derive(Clone, Debug)]
pub struct Scaled {
    /// A coordinate is its scaled value times its unit.
    pub units: Vec<f64>,
    pub inequalities: Arc<[Affine]>,
    pub equations: Vec<Affine>,
}

impl Scaled {
    pub fn new(polytope: &Polytope) -> Self {
        let rows: Vec<&Affine> = polytope.inequalities.iter().chain(&polytope.equations).map(|row| &row.form).collect();
        let mut units = equilibrated_units(&rows, polytope.variables.len());
        // A fixed variable tells nothing of the room that the others have.
        let equations = polytope.equations.iter().filter(|row| row.form.terms.len() > 1);
        let telling: Vec<&Affine> = polytope.inequalities.iter().chain(equations).map(|row| &row.form).collect();
        let typical = typical_distance(&telling, &units);
        units.iter_mut().for_each(|unit| *unit *= typical);
        for (unit, width) in units.iter_mut().zip(bound_widths(polytope)) {
            if width > 0.0 && width < NARROW * *unit {
                *unit = power_of_two_near(width);
            } else if width.is_finite() && width / SMALLEST_SLACK.recip() > *unit {
                *unit = power_of_two_near(width / SMALLEST_SLACK.recip());
            }
        }
        Self::in_units(polytope, units)
    }

    /// With each variable's unit about as large as its range. One that has none takes the least.
    pub fn by_widths(polytope: &Polytope, widths: &[f64]) -> Self {
        let least = widths.iter().copied().filter(|&width| width > 0.0).fold(f64::INFINITY, f64::min);
        Self::in_units(polytope, widths.iter().map(|width| power_of_two_near(width.max(least))).collect())
    }

    fn in_units(polytope: &Polytope, units: Vec<f64>) -> Self {
        let rows = polytope.inequalities.iter().chain(&polytope.equations);
        let mut scaled: Vec<Affine> = rows.map(|row| normalized(row.form.in_units(&units))).collect();
        let equations = scaled.split_off(polytope.inequalities.len());
        Self { units, inequalities: scaled.into(), equations }
    }

    pub fn variables(&self) -> usize {
        self.units.len()
    }

    /// Returns the factor by which each inequality's slack has changed.
    pub fn change_units(&mut self, factors: &[f64]) -> Vec<f64> {
        self.units.iter_mut().zip(factors).for_each(|(unit, factor)| *unit *= factor);
        let rescale = |row: &mut Affine| {
            let converted = row.in_units(factors);
            let factor = normalizing_factor(&converted);
            *row = converted.scaled(factor);
            factor
        };
        self.equations.iter_mut().for_each(|row| _ = rescale(row));
        Arc::make_mut(&mut self.inequalities).iter_mut().map(rescale).collect()
    }

    /// Factors that make each unit the room that its variable has at `x`, unless the units suit it already.
    pub fn better_units(&self, open: &[Affine], equations: &[Affine], x: &[f64]) -> Option<Vec<f64>> {
        let mut room = vec![f64::INFINITY; self.variables()];
        for (row, slack) in open.iter().map(|row| (row, row.at(x))).filter(|pair| pair.1 > 0.0) {
            row.terms.iter().for_each(|&(j, value)| room[j] = room[j].min(slack / value.abs()));
        }
        for _ in 0..EQUILIBRATION_ROUNDS {
            equations.iter().for_each(|row| confine(row, &mut room));
        }
        let has_room = |room: &f64| room.is_normal();
        let least = room.iter().copied().filter(has_room).reduce(f64::min)?;
        let most = room.iter().copied().filter(has_room).fold(least, f64::max);
        if most <= SUITABLE[0] * least && most.max(least.recip()) <= SUITABLE[1] {
            return None;
        }
        // A fixed variable must not outweigh the others in any row.
        let mut factors: Vec<f64> = room.iter().map(|room| if has_room(room) { *room } else { most }).collect();
        for row in open.iter().chain(equations) {
            let size = largest_magnitude(row.terms.iter().map(|&(j, value)| value * room[j]).filter(has_room));
            for &(j, value) in row.terms.iter().filter(|term| size > 0.0 && !has_room(&room[term.0])) {
                factors[j] = factors[j].min(size / value.abs());
            }
        }
        Some(factors.into_iter().map(power_of_two_near).collect())
    }

    /// A point in the user's variables, scaled.
    pub fn reduce(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.units).map(|(value, unit)| value / unit).collect()
    }

    /// A scaled point or direction in the user's variables.
    pub fn restore(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.units).map(|(value, unit)| unsigned_zero(value * unit)).collect()
    }
}

/// In an equation, the term that can change most changes only as much as the others together.
fn confine(equation: &Affine, room: &mut [f64]) {
    let reach = |&(j, value): &(usize, f64)| value.abs() * room[j];
    let Some(&(widest, value)) = equation.terms.iter().max_by(|a, b| reach(a).total_cmp(&reach(b))) else { return };
    let others: f64 = equation.terms.iter().filter(|term| term.0 != widest).map(reach).sum();
    room[widest] = room[widest].min(others / value.abs());
}

fn normalizing_factor(row: &Affine) -> f64 {
    power_of_two_near(if row.is_constant() { row.constant.abs() } else { row.largest_coefficient() }).recip()
}

fn normalized(row: Affine) -> Affine {
    let factor = normalizing_factor(&row);
    row.scaled(factor)
}

/// Ruiz's equilibration. Bounds stay out of it: any unit suits them equally.
fn equilibrated_units(rows: &[&Affine], variables: usize) -> Vec<f64> {
    let mut units = vec![1.0; variables];
    for _ in 0..EQUILIBRATION_ROUNDS {
        let mut largest = vec![0.0_f64; variables];
        for row in rows.iter().filter(|row| row.terms.len() > 1) {
            let sizes = row.terms.iter().map(|&(variable, value)| (variable, (value * units[variable]).abs()));
            let row_size = sizes.clone().map(|(_, size)| size).fold(0.0, f64::max);
            sizes.for_each(|(variable, size)| largest[variable] = largest[variable].max(size / row_size));
        }
        if largest.iter().all(|&size| size == 0.0 || size > 0.1) {
            break;
        }
        for (unit, size) in units.iter_mut().zip(largest).filter(|(_, size)| *size <= 0.1) {
            *unit /= power_of_two_near(size);
        }
    }
    units
}

/// The median distance from the origin of the hyperplanes that miss it.
fn typical_distance(rows: &[&Affine], units: &[f64]) -> f64 {
    let distances = telling_distances(rows.iter().copied(), |terms| {
        largest_magnitude(terms.iter().map(|&(variable, value)| value * units[variable]))
    });
    power_of_two_near(distances.get(distances.len().saturating_sub(1) / 2).copied().unwrap_or(1.0))
}

/// The hyperplanes' distances from the origin, ascending, without bounds that stand for infinity. `size` is that of a row's terms.
pub(super) fn telling_distances<'a>(
    rows: impl Iterator<Item = &'a Affine>,
    size: impl Fn(&SparseRow) -> f64,
) -> Vec<f64> {
    let all = rows.map(|row| (row.constant.abs() / size(&row.terms), row.terms.len() == 1));
    let mut all: Vec<(f64, bool)> = all.filter(|pair| pair.0.is_normal()).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let general: Vec<f64> = all.iter().filter(|pair| !pair.1).map(|pair| pair.0).collect();
    let farthest = general.get(general.len() / 2).map_or(f64::INFINITY, |median| AS_IF_INFINITE * median);
    all.into_iter().filter(|&(distance, is_bound)| !is_bound || distance <= farthest).map(|pair| pair.0).collect()
}

/// For each variable, its upper bound less its lower bound.
fn bound_widths(polytope: &Polytope) -> Vec<f64> {
    let forms = polytope.inequalities.iter().map(|inequality| &inequality.form);
    bounds(forms, polytope.variables.len()).iter().map(|(lower, upper)| upper - lower).collect()
}

/// The bounds that the slacks of one variable each put on the variables.
pub fn bounds<'a>(slacks: impl IntoIterator<Item = &'a Affine>, variables: usize) -> Vec<(f64, f64)> {
    let mut bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); variables];
    for slack in slacks {
        if let [(variable, coefficient)] = slack.terms[..] {
            let (value, (lower, upper)) = (-slack.constant / coefficient, &mut bounds[variable]);
            if coefficient > 0.0 { *lower = lower.max(value) } else { *upper = upper.min(value) }
        }
    }
    bounds
}
