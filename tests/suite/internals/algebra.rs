mod elimination {
    use polyflow_engine::algebra::SparseRow;

    use polyflow_engine::algebra::{Affine, Random};
    use polyflow_engine::algebra::{Cancellation, Elimination};

    fn eliminated(rows: &[Affine], columns: usize) -> Elimination {
        let rows: Vec<&SparseRow> = rows.iter().map(|row| &row.terms[..]).collect();
        Elimination::of(&rows, columns, Cancellation { zero: 1e-11, hopeless: 0.0 })
    }

    #[test]
    fn each_connected_part_of_a_network_has_one_dependent_row() {
        let arcs = [(0, 1), (1, 2), (2, 0), (0, 2), (3, 4), (4, 5), (5, 3)];
        let balance = |node| {
            let sign = |&(from, to): &(usize, usize)| f64::from(i8::from(to == node) - i8::from(from == node));
            Affine::new(arcs.iter().map(sign).enumerate(), 0.0)
        };
        let chosen = eliminated(&(0..6).map(balance).collect::<Vec<_>>(), arcs.len()).independent_rows();
        assert_eq!(chosen.iter().filter(|&&node| node < 3).count(), 2);
        assert_eq!(chosen.len(), 4);
    }

    #[test]
    fn both_solves_invert_a_sparse_matrix() {
        for seed in 0..20 {
            let random = &mut Random::new(seed);
            let mut entry = |is_diagonal: bool| {
                if is_diagonal || random.uniform() < 0.1 { random.uniform() + 0.5 } else { 0.0 }
            };
            let rows: Vec<Affine> =
                (0..30).map(|i| Affine::new((0..30).map(|j| (j, entry(j == (7 * i) % 30))), 0.0)).collect();
            let (factors, sides) = (eliminated(&rows, 30), random.direction(30));
            let (x, weights) = (factors.solve(sides.clone()), factors.solve_transposed(sides.clone()));
            let mut combined = vec![0.0; 30];
            rows.iter().zip(weights).for_each(|(row, weight)| row.add_gradient(weight, &mut combined));
            assert!((0..30).all(|i| (rows[i].slope(&x) - sides[i]).abs() + (combined[i] - sides[i]).abs() < 1e-10));
        }
    }
}

mod lanes {
    use polyflow_engine::algebra::lanes::exponentials;

    #[test]
    fn exponentials_are_the_librarys_to_two_rounding_errors() {
        for step in 0..20_000 {
            let x = [1e-12, -1e-4, 0.034, -0.035].map(|unit| unit * f64::from(step));
            for (found, x) in exponentials(x).into_iter().zip(x) {
                assert!((found / x.exp() - 1.0).abs() <= 2.0 * f64::EPSILON, "{x}");
            }
        }
        assert_eq!(exponentials([0.0, 710.0, -800.0, f64::NEG_INFINITY]), [1.0, f64::INFINITY, 0.0, 0.0]);
        assert!(exponentials([f64::NAN, 0.0, 0.0, 0.0])[0].is_nan());
    }
}

mod low_rank {
    use nalgebra::{DMatrix, DVector};
    use polyflow_engine::algebra::least_change;

    use polyflow_engine::algebra::LowRank;
    use polyflow_engine::algebra::Random;

    #[test]
    fn a_hilbert_matrix_gives_the_whole_systems_change_and_a_random_one_is_left_whole() {
        let (mut random, hilbert) = (Random::new(0), DMatrix::from_fn(200, 120, |i, j| 1.0 / (i + j + 1) as f64));
        assert!(LowRank::of(&DMatrix::from_fn(200, 120, |_, _| random.uniform())).is_none());
        let factors = LowRank::of(&hilbert).unwrap();
        for small in [1.0, 1e-4] {
            let size = |row: usize| if row < 200 { 1.0 / small } else { small };
            let scaling = DVector::from_fn(320, |row, _| size(row) * (0.1 + random.uniform()));
            let pull = DVector::from_fn(320, |_, _| random.uniform() - 0.5);
            let miss = DVector::from_fn(120, |_, _| small * random.uniform());
            let found = factors.least_change(&scaling, pull.clone(), miss.clone());
            let expected = least_change(&hilbert, &scaling, pull, miss);
            for (found, expected) in [(found.0, expected.0), (found.1, expected.1)] {
                assert!((found - &expected).norm() <= 1e-13 / (small * small) * expected.norm());
            }
        }
    }
}

mod conjugate_gradient {
    use polyflow_engine::algebra::newton::ldl::Pattern;

    use polyflow_engine::algebra::newton::conjugate_gradient::solve;

    /// The second difference plus `shift` times the identity.
    fn solve_chain(size: usize, shift: f64, side: &[f64]) -> Option<Vec<f64>> {
        let entries = (0..size).flat_map(|column| [(column.wrapping_sub(1), -1.0), (column, 2.0 + shift)]).skip(1);
        let (rows, values): (Vec<usize>, Vec<f64>) = entries.unzip();
        solve(
            &Pattern { starts: (0..=size).map(|column| (2 * column).saturating_sub(1)).collect(), rows },
            &values,
            side,
        )
    }

    #[test]
    fn it_solves_a_well_conditioned_system_and_gives_up_on_a_long_chain() {
        let mut side = vec![0.5; 1000];
        (side[0], side[999]) = (1.5, 1.5);
        assert!(solve_chain(1000, 0.5, &side).unwrap().iter().all(|value| (value - 1.0).abs() < 1e-6));
        assert_eq!(solve_chain(1000, 0.0, &side), None);
    }
}

mod ldl {
    use polyflow_engine::algebra::newton::ldl::Pattern;
    use polyflow_engine::algebra::real::Real;

    use polyflow_engine::algebra::newton::ldl::Ldl;
    use polyflow_engine::algebra::octuple::Octuple;
    use polyflow_engine::algebra::real::Quad;

    /// The error in solving a matrix that is `tiny` away from singular, whose solution is all ones.
    fn error<T: Real>(size: usize, tiny: f64) -> (f64, f64) {
        let (mut pattern, mut matrix) = (Pattern { starts: vec![0], rows: Vec::new() }, Vec::new());
        let is_linked = |a: usize, b: usize| a != b && (a.abs_diff(b) == 1 || (a * b) % 7 == 3);
        for column in 0..size {
            pattern.rows.extend((0..column).filter(|&row| is_linked(row, column)).chain([column]));
            matrix.resize(pattern.rows.len() - 1, T::from(-1.0));
            matrix.push(T::from((0..size).filter(|&row| is_linked(row, column)).count() as f64) + T::from(tiny));
            pattern.starts.push(matrix.len());
        }
        let (mut factors, mut side) = (Ldl::new(&pattern, pattern.sparse_order().unwrap()), vec![T::from(tiny); size]);
        factors.factor(&matrix, 0);
        factors.solve(&mut side);
        (side.iter().map(|value| (value.rounded() - 1.0).abs()).fold(0.0, f64::max), factors.loss)
    }

    #[test]
    fn twice_the_digits_solve_what_f64_loses_and_the_loss_is_known() {
        assert!(error::<f64>(60, 1.0).0 < 1e-13);
        assert!(error::<f64>(60, 1e-20).1 > 1e13);
        let (error, loss) = error::<Quad>(60, 1e-20);
        assert!(error < 1e-9 && (1e18..1e22).contains(&loss), "{error} {loss}");
    }

    #[test]
    fn blocks_give_the_solution_and_the_loss_that_single_columns_do() {
        let (by_blocks, by_columns) = (error::<f64>(700, 1e-3), error::<Quad>(700, 1e-3));
        assert!(by_blocks.0 < 1e-9 && (by_blocks.1 / by_columns.1 - 1.0).abs() < 1e-6, "{by_blocks:?} {by_columns:?}");
    }

    #[test]
    fn four_times_the_digits_go_twice_as_far() {
        assert!(error::<Quad>(60, 1e-50).1 > 1e28);
        let (error, loss) = error::<Octuple>(60, 1e-50);
        assert!(error < 1e-9 && (1e48..1e52).contains(&loss), "{error} {loss}");
    }
}

mod normal_solver {
    use polyflow_engine::algebra::{Affine, NewtonSystem};

    use polyflow::Polytope;
    use polyflow_engine::algebra::DenseSolver;
    use polyflow_engine::algebra::NormalSolver;

    #[test]
    fn its_step_is_that_of_qr_also_with_weights_far_apart() {
        let polytope = Polytope::random(20, 600, 3).unwrap();
        let inequalities: Vec<Affine> = polytope.inequalities.into_iter().map(|row| row.form).collect();
        let weights: Vec<f64> = (0..600).map(|row| if row % 60 == 0 { 1e12 } else { 1.0 }).collect();
        let targets: Vec<f64> = (0..600).map(|row| f64::from(row).sin()).collect();
        let expected = DenseSolver::new(&inequalities, &[], 20).solve(&weights, &targets, &[]).unwrap().step;
        let found = NormalSolver { inequalities: &inequalities, variables: 20 }.solve(&weights, &targets, &[]).unwrap();
        for (found, expected) in found.step.iter().zip(expected) {
            assert!((found - expected).abs() < 1e-6, "{found} is not {expected}");
        }
    }
}

mod numeric {
    use polyflow_engine::algebra::{AccurateSum, minimize_on_unit_interval, norm};

    #[test]
    fn norm_survives_both_ends_of_the_range() {
        for scale in [1e-300, 1e-160, 1.0, 1e200] {
            assert!((norm(&[3.0 * scale, -4.0 * scale]) / scale - 5.0).abs() < 1e-14);
        }
    }

    #[test]
    fn accurate_sum_keeps_a_small_term() {
        let mut sum = AccurateSum::starting_at(1e-18);
        sum.add_product(-1.0, 1.0);
        sum.add_product(1.0, 1.0);
        assert_eq!(sum.value(), 1e-18);
    }

    #[test]
    fn brent_finds_inner_and_end_minima() {
        for target in [0.0, 0.03, 0.4, 0.97, 1.0] {
            let found = minimize_on_unit_interval(|at| (20.0 * (at - target)).cosh().ln(), 1e-6);
            assert!((found - target).abs() < 1e-5, "{found} for {target}");
        }
    }
}

mod packed {
    use polyflow_engine::algebra::lanes::Padded;
    use polyflow_engine::algebra::packed::Packed;

    #[test]
    fn a_banded_matrix_of_any_height_gives_its_product_by_rows_or_by_columns() {
        for height in 0..60 {
            let entry =
                |row: usize, column: usize| if row.abs_diff(column) < 5 { (3 * row + column) as f64 } else { 0.0 };
            let rows: Vec<Vec<f64>> = (0..height).map(|row| (0..40).map(|at| entry(row, at)).collect()).collect();
            let columns: Vec<Vec<f64>> = (0..40).map(|at| (0..height).map(|row| entry(row, at)).collect()).collect();
            let vector: Vec<f64> = (0..40).map(|column| f64::from(column % 7 - 3)).collect();
            let expected: Vec<f64> = rows.iter().map(|row| row.iter().zip(&vector).map(|(a, b)| a * b).sum()).collect();
            let mut matrices = [Packed::zeros(height, 40), Packed::zeros(height, 40)];
            matrices[0].set_rows(rows.iter().map(Vec::as_slice));
            matrices[1].set_columns(columns.iter().map(Vec::as_slice));
            for matrix in matrices {
                let mut found = Padded::zeros(height);
                matrix.multiply(&vector, found.bands_mut(height.div_ceil(4)));
                assert_eq!(*found, *expected);
            }
        }
    }
}
