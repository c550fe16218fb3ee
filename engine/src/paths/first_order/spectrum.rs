//! The extreme singular values of constraints, by the power method.

use crate::algebra::{ATTAINABLE, Affine, Random, SparseSolver, SparseSystem, largest_magnitude, norm};

/// The products that the power method may take, and the iterations that it has in any case and at most. Where it has not
/// converged after k of them, the next eigenvalue is so near that the error is below 1/(10 k).
const WORK: usize = 20_000_000;
const ITERATIONS: (usize, usize) = (50, 100_000);

/// That of a positive semidefinite `operator`, one use of which takes so many `products`. It is never too large.
pub(super) fn greatest_eigenvalue(
    dimension: usize,
    products: usize,
    mut operator: impl FnMut(&[f64]) -> Option<Vec<f64>>,
) -> Option<f64> {
    let (mut vector, mut value) = (Random::new(0).direction(dimension), 0.0);
    for _ in 0..(WORK / products.max(1)).clamp(ITERATIONS.0, ITERATIONS.1) {
        vector = operator(&vector)?;
        let previous = std::mem::replace(&mut value, norm(&vector));
        if value - previous <= ATTAINABLE * value {
            break;
        }
        vector.iter_mut().for_each(|entry| *entry /= value);
    }
    Some(value).filter(|value| value.is_normal())
}

/// That of the `rows`, each times the root of its weight. They must fix a point.
pub(super) fn least_singular_value(rows: &[Affine], weights: &[f64], variables: usize) -> Option<f64> {
    let unit = largest_magnitude(rows.iter().map(Affine::largest_coefficient));
    let rows: Vec<Affine> = rows.iter().map(|row| row.clone().scaled(unit.recip())).collect();
    let (mut solver, zeros) = (SparseSolver::<f64>::new(&rows, &[], variables), vec![0.0; rows.len()]);
    solver.weigh(weights)?;
    let products = 100 * rows.iter().map(|row| row.terms.len()).sum::<usize>();
    let inverse = |vector: &[f64]| Some(solver.minimize(&zeros, &[], vector, ATTAINABLE)?.step);
    Some(unit / greatest_eigenvalue(variables, products, inverse)?.sqrt())
}
