//! The theorems of Kojima, Megiddo, Mizuno and Shindoh, on seeded random problems.

use nalgebra::{DMatrix, DVector};

use polyflow_engine::algebra::Random;
use polyflow_engine::decomposition::coordinator::Coordinator;
use polyflow_engine::decomposition::form::Form;
use polyflow_engine::polytope::Polytope;
use polyflow_engine::problem::Problem;

/// Two coupling rows over three blocks of five variables and two rows, at random t and w.
fn coordinator(seed: u64) -> (Coordinator, Random) {
    let mut random = Random::new(seed);
    let entry = |row: usize, column: usize| match row.checked_sub(2) {
        Some(own) if own / 2 != column / 5 => 0.0,
        Some(own) if own % 2 == 0 => 0.5 + random.uniform(),
        _ => 2.0 * random.uniform() - 1.0,
    };
    let matrix = DMatrix::from_fn(8, 15, entry);
    let sides = &matrix * DVector::from_fn(15, |_, _| 0.5 + random.uniform());
    let rows: Vec<Vec<f64>> = matrix.row_iter().map(|row| row.iter().copied().collect()).collect();
    let problem = Problem::new(
        Polytope::from_standard_form(&rows, sides.as_slice()).unwrap().maximize(&random.direction(15)).unwrap(),
    )
    .unwrap();
    let mut coordinator = Coordinator::new(Form::new(&problem.polytope, &problem.survey, &[0, 1]).unwrap());
    assert_eq!(coordinator.form.blocks.len(), 3);
    (coordinator.t, coordinator.w) = (10.0_f64.powf(-2.0 * random.uniform()), random.direction(2).into());
    (coordinator, random)
}

fn solved(start: &Coordinator, dt: f64, dw: DVector<f64>) -> Coordinator {
    let mut moved = Coordinator { t: start.t + dt, w: &start.w + dw, ..start.clone() };
    moved.solve_blocks().unwrap();
    moved
}

fn hessian(at: &Coordinator) -> DMatrix<f64> {
    let triangle = at.reduced_system().unwrap().1;
    triangle.tr_mul(&triangle)
}

#[test]
fn the_two_functions_differ_as_theorem_3_2_says() {
    for seed in 0..20 {
        let at = solved(&coordinator(seed).0, 0.0, DVector::zeros(2));
        assert!((at.vertical() - at.horizontal() - 15.0 * at.t * (1.0 - at.t.ln())).abs() < 1e-10);
    }
}

#[test]
fn gradient_and_hessian_match_differences() {
    for seed in 0..20 {
        let (start, mut random) = coordinator(seed);
        let change = 1e-4 * start.t * DVector::from(random.direction(2));
        let [behind, here, ahead] = [-1.0, 0.0, 1.0].map(|sign| solved(&start, 0.0, sign * &change));
        assert!(
            (0.5 * (ahead.horizontal() - behind.horizontal()) - here.gradient().dot(&change)).abs()
                < 1e-6 * change.norm()
        );
        let expected = hessian(&here) * &change;
        assert!((0.5 * (ahead.gradient() - behind.gradient()) - &expected).norm() < 1e-5 * expected.norm());
    }
}

/// Theorem 5.4, with the bounds that Theorem 4.3 gives since its v has length at most sqrt(n).
#[test]
fn the_family_is_self_concordant() {
    for seed in 0..20 {
        let (start, mut random) = coordinator(seed);
        let (t, line, step) = (start.t, DVector::from(random.direction(2)), 1e-4 * start.t);
        let derivatives = |dt: f64, ds: f64| {
            let at = solved(&start, dt, ds * &line);
            DVector::from(vec![at.gradient().dot(&line), line.dot(&(hessian(&at) * &line))])
        };
        let curvature = derivatives(0.0, 0.0)[1];
        let along_w = (derivatives(0.0, step) - derivatives(0.0, -step)) / (2.0 * step);
        let along_t = (derivatives(step, 0.0) - derivatives(-step, 0.0)) / (2.0 * step);
        assert!(along_w[1].abs() <= 2.0 * curvature.powf(1.5) / t.sqrt());
        assert!(along_t[0].abs() <= (15.0 * curvature / t).sqrt());
        assert!(along_t[1].abs() <= (2.0 * 15.0_f64.sqrt() + 1.0) / t * curvature);
    }
}

#[test]
fn the_compact_inverse_step_13_solves_the_whole_system_12() {
    for seed in 0..20 {
        let (mut at, mut random) = coordinator(seed);
        for point in at.form.blocks.iter_mut().map(|block| &mut block.point) {
            [&mut point.x, &mut point.y, &mut point.z]
                .into_iter()
                .for_each(|vector| vector.apply(|entry| *entry = 0.1 + random.uniform()));
        }
        let direction = at.direction().unwrap();
        let mut coupling_miss = -at.gradient();
        for (block, change) in at.form.blocks.iter().zip(&direction.blocks) {
            let point = &block.point;
            coupling_miss += block.coupling.tr_mul(&change.x);
            let own_miss = block.own.tr_mul(&(&point.x + &change.x)) - &block.sides;
            let dual_miss = &block.coupling * (&at.w + &direction.multipliers) + &block.own * (&point.y + &change.y)
                - &point.z
                - &change.z
                - &block.gains;
            let product_miss =
                (point.x.component_mul(&(&point.z + &change.z)) + point.z.component_mul(&change.x)).add_scalar(-at.t);
            assert!(own_miss.amax().max(dual_miss.amax()).max(product_miss.amax()) < 1e-11);
        }
        assert!(coupling_miss.amax() < 1e-11);
    }
}
