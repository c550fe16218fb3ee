//! The facets of a hull are the extreme rays of the cone of inequalities that hold on it.

use std::sync::Arc;

use crate::algebra::{Affine, Cancellation, Elimination, SparseRow, power_of_two_near};
use crate::error::{Error, Result};
use crate::limits::HULL_FACETS;
use crate::polytope::{Budget, Frame, Generator, Tableau};
use crate::text::grouped;

/// A few seconds of work.
const OPERATIONS: usize = 3_000_000_000;
/// Each facet on the way keeps its slack at every generator.
const SLACKS: usize = 60_000_000;

pub(super) struct Facet {
    /// The pair (b, a) of `b + a x >= 0`.
    pub valid: Vec<f64>,
    /// The generators that lie on it, ascending.
    pub touched: Vec<usize>,
}

/// Only the homogeneous coordinates that are `free` get a coefficient.
pub(super) fn of(generators: &[Affine], lines: &[Affine], free: &[bool]) -> Result<Vec<Facet>> {
    let variables = free.len();
    let restricted = |form: &Affine| Affine::new(form.terms.iter().copied().filter(|term| free[term.0]), 0.0);
    let lines: Vec<Affine> = lines.iter().map(restricted).collect();
    let rows: Vec<&SparseRow> = lines.iter().map(|line| &line.terms[..]).collect();
    let independent = Elimination::of(&rows, variables, Cancellation::OF_FEW_ROWS).independent_rows();
    let unused = (0..variables).filter(|&column| !free[column]).map(|column| Affine::new([(column, 1.0)], 0.0));
    let frame = Arc::new(Frame {
        variables,
        equations: independent.into_iter().map(|row| lines[row].clone()).chain(unused).collect(),
        inequalities: generators.iter().map(restricted).collect(),
        cost: Affine::default(),
        weights: None,
    });
    let mut sizes = vec![0.0_f64; variables];
    for &(column, value) in frame.inequalities.iter().flat_map(|form| &form.terms) {
        sizes[column] = sizes[column].max(value.abs());
    }
    let units: Vec<f64> =
        sizes.iter().map(|&size| if size > 0.0 { power_of_two_near(size).recip() } else { 1.0 }).collect();

    let blurred = || {
        Error::new("f64 cannot resolve the hull's facets, since the points are so nearly flat")
            .help("if they are meant to be flat, give all their digits; if they lie far out, move them to the origin")
    };
    let most = HULL_FACETS.min(SLACKS / generators.len());
    let too_many = || {
        Error::new(format!(
            "the hull has too many facets to find: the limit is {}, if they are found in a few seconds",
            grouped(most as u64)
        ))
        .help("find them with cdd or lrs, and give their .ine file")
    };
    let tableau = Tableau::new(Arc::clone(&frame), &units).ok_or_else(blurred)?;
    let budget = Budget { generators: most, operations: OPERATIONS };
    let rays = tableau.generators_in_order(&frame.open().collect::<Vec<_>>(), budget).ok_or_else(too_many)?.rays;
    let facet = |ray: Generator| {
        let farthest = (0..ray.slacks.len()).max_by(|&a, &b| ray.slacks[a].total_cmp(&ray.slacks[b]));
        let touched = ray.tight();
        let solved = frame.meet(touched.iter().copied(), farthest);
        Facet { valid: solved.map_or(ray.x, |solved| solved.cleaned()), touched }
    };
    Ok(rays.into_iter().map(facet).collect())
}
