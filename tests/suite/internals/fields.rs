use nalgebra::{DMatrix, DVector};

use polyflow::{Polytope, Problem};
use polyflow_engine::algebra::lanes::Padded;
use polyflow_engine::fields::hessian::metric::Metric;

#[test]
fn sweeps_and_the_whole_factorization_solve_the_same_system() {
    let problem = Problem::new(Polytope::random(12, 30, 1).unwrap()).unwrap();
    let mut tableau = problem.geometry().unwrap().tableau.clone();
    tableau.move_to_vertex(&problem.geometry().unwrap().interior_slacks);
    for (depth, size) in [(1e-5, 1.0), (1e-5, 1e-250), (1e-200, 1.0)] {
        let (mut metric, mut slacks) = (Metric::new(&tableau), vec![0.0; 30]);
        let nearest = tableau.origin_slacks().into_iter().filter(|&slack| slack > 0.0).fold(1.0, f64::min);
        for (column, &index) in tableau.tight().iter().enumerate() {
            slacks[index] = nearest * if column < 3 { 0.01 } else { depth };
        }
        assert!(metric.place(&tableau, &mut slacks));
        let g = DMatrix::from_fn(18, 12, |row, column| {
            tableau.coefficients(row)[column] * metric.local[column] / metric.loose[row]
        });
        let side = DVector::from_fn(12, |column, _| (column as f64).cos());
        let expected = (DMatrix::identity(12, 12) + g.tr_mul(&g)).lu().solve(&side).unwrap();
        for (scale, has_light) in [(Metric::scale as fn(&mut Metric), true), (Metric::scale_all, false)] {
            scale(&mut metric);
            assert!(metric.factor() && metric.has_light() == has_light);
            let mut solution = Padded::from((&side * size).as_slice());
            assert!(metric.solve(&mut solution, 1e-15) <= 1e-15 * size);
            assert!((DVector::from_column_slice(&solution) / size - &expected).amax() < 1e-14);
        }
    }
}
