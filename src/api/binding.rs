//! What the Python package needs beyond the public interface. None of it is promised to stay.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::figure::Figure;
use super::scenario::Scenario;
use crate::algebra::{Affine, unsigned_zero};
use crate::error::{Result, require};
use crate::figure::Lens;
use crate::paths::Iterates;
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::scenario::{Array, KINDS};

/// Lets rows of `width` raw `f64` stand in for the CSV file `name`. With a `sparse_shape`, they are a matrix's entries.
pub fn attach(
    scenario: &mut Scenario,
    name: String,
    (bytes, width): (impl AsRef<[u8]> + Send + Sync + 'static, usize),
    sparse_shape: Option<[usize; 2]>,
) {
    scenario.0.arrays.push((name, Arc::new(Array { bytes: AssertUnwindSafe(Box::new(bytes)), width, sparse_shape })));
}

/// The figure's shapes in its data's coordinates, as JSON.
pub fn artists(figure: &Figure) -> String {
    figure.scene.to_artists().to_string()
}

/// For `a_ub`, `a_eq` and the cost: the row, column and value of each entry in turn, and the right sides.
pub fn matrices(polytope: &Polytope) -> [(Vec<f64>, Vec<f64>); 3] {
    let system = |forms: Vec<&Affine>, sign: f64| {
        let entries = forms.iter().enumerate().flat_map(|(row, form)| {
            form.terms.iter().flat_map(move |&(column, value)| [row as f64, column as f64, sign * value])
        });
        (entries.collect(), forms.iter().map(|form| unsigned_zero(-sign * form.constant)).collect())
    };
    [
        system(polytope.inequalities.iter().map(|row| &row.form).collect(), -1.0),
        system(polytope.equations.iter().map(|row| &row.form).collect(), 1.0),
        system(vec![&polytope.cost()], 1.0),
    ]
}

/// Where the lens draws these points, which are given by coordinates or else by slacks. It moves none outside the set.
pub fn lens(problem: &Problem, rows: Vec<Vec<f64>>, are_slacks: bool) -> Result<Vec<Vec<f64>>> {
    require!(problem.suits_a_lens(), "lens", "the lens needs a polygon, a solid or a simplex");
    let lens = Lens::new(problem, false)?;
    if are_slacks {
        return Iterates::of_slacks(rows.clone()).check(problem).map(|()| lens.show(rows));
    }
    let slacks: Vec<Option<Vec<f64>>> = rows.iter().map(|x| lens.slacks_at(x)).collect();
    let mut shown = lens.show(slacks.iter().flatten()).into_iter();
    Ok(rows.into_iter().zip(slacks).map(|(x, slacks)| slacks.and_then(|_| shown.next()).unwrap_or(x)).collect())
}

/// The kinds of run that give a path.
pub fn path_kinds() -> Vec<&'static str> {
    KINDS.iter().filter(|kind| kind.has_path).map(|kind| kind.name).collect()
}
