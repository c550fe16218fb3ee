//! The fields against the formulas of Megiddo and Shub, and against closed forms at the boundary.

use nalgebra::{DMatrix, DVector};
use polyflow::{Barrier, Field, Flow, Polytope, Problem, Start};

use crate::support::*;

/// A problem in Karmarkar's form, `A x = 0`, `e'x = 1`, `x >= 0`, and a point inside it.
pub struct KarmarkarForm {
    pub a: DMatrix<f64>,
    pub c: DVector<f64>,
    pub x: DVector<f64>,
}

impl KarmarkarForm {
    pub fn random(seed: u64) -> Self {
        let random = &mut seeded(seed);
        let x = uniform(random, 7, 0.2, 1.0);
        let x = &x / x.sum();
        let a = DMatrix::from_column_slice(2, 7, uniform(random, 14, -1.0, 1.0).as_slice());
        Self { a: &a - &a * &x * x.transpose() / x.norm_squared(), c: uniform(random, 7, 0.5, 3.0), x }
    }

    pub fn with_sum(&self) -> DMatrix<f64> {
        self.a.clone().insert_row(2, 1.0)
    }

    pub fn problem(&self) -> Problem {
        let polytope = Polytope::from_standard_form(&rows(&self.with_sum()), &[0.0, 0.0, 1.0]).unwrap();
        Problem::new(polytope.minimize(self.c.as_slice()).unwrap()).unwrap()
    }
}

/// The projection on the null space of `matrix`.
pub fn projector(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::identity(matrix.ncols(), matrix.ncols())
        - matrix.transpose() * (matrix * matrix.transpose()).try_inverse().unwrap() * matrix
}

#[test]
fn standard_form_fields_are_those_of_section_1() {
    for seed in 0..20 {
        let form = KarmarkarForm::random(seed);
        let (problem, d) = (form.problem(), DMatrix::from_diagonal(&form.x));
        let barrier = |mu: f64| &d * projector(&(form.with_sum() * &d)) * (&d * &form.c).add_scalar(-mu);
        let projective = (&d - &form.x * form.x.transpose()) * projector(&(&form.a * &d)) * &d * &form.c;
        for (field, xi) in [
            (Field::LinearRescaling, barrier(0.0)),
            (Field::LogBarrier { mu: 0.4 }, barrier(0.4)),
            (Field::ProjectiveRescaling { level: Some(0.0) }, projective),
        ] {
            assert_close(&field.probe(&problem, &at(&form.x)).unwrap().velocity, (-xi).as_slice(), 1e-13);
        }
    }
}

#[test]
fn inequality_form_fields_are_those_of_appendix_d() {
    for seed in 0..20 {
        let program = Program::random(seed, 2 + seed as usize % 4);
        let (x, _) = program.point(seed, 0.9);
        let (problem, slacks) = (program.problem(), program.slacks(&x));
        for (barrier, slopes, curvatures) in [
            (Barrier::LOG, slacks.map(|s| -1.0 / s), slacks.map(|s| s.powi(-2))),
            (Barrier::INVERSE, slacks.map(|s| -s.powi(-2)), slacks.map(|s| 2.0 * s.powi(-3))),
        ] {
            let hessian = program.a.transpose() * DMatrix::from_diagonal(&curvatures) * &program.a;
            let velocity = -hessian.lu().solve(&(&program.c - 0.2 * program.a.transpose() * slopes)).unwrap();
            let probe = Field::LogBarrier { mu: 0.2 }.probe_with(barrier, &problem, &at(&x)).unwrap();
            assert_close(&probe.velocity, velocity.as_slice(), 1e-11 * velocity.norm());
            assert_close(&probe.log_rates, (-&program.a * &velocity).component_div(&slacks).as_slice(), 1e-10);
        }
    }
}

#[test]
fn hypercube_rates_keep_full_accuracy_down_to_1e_300() {
    let gains = [3.0, -2.0, 0.5, 1.0];
    let cube = Problem::new(Polytope::hypercube(4).unwrap().maximize(&gains).unwrap()).unwrap();
    let x = [0.3, 1e-20, 1e-170, 1e-300];
    let probe = Field::LinearRescaling.probe(&cube, &Start::Point(x.to_vec())).unwrap();
    let expected: Vec<f64> =
        x.iter().zip(gains).map(|(x, gain)| gain * x * (1.0 - x).powi(2) / (x * x + (1.0 - x).powi(2))).collect();
    assert_relatively_close(&probe.log_rates.iter().copied().step_by(2).collect::<Vec<_>>(), &expected, 1e-14);
}

#[test]
fn projective_rates_on_the_simplex_survive_cancellation_at_the_optimum() {
    let costs = [1.0, 1e-18, 2.0, 0.0];
    let simplex = Problem::new(Polytope::simplex(3).unwrap().minimize(&costs).unwrap()).unwrap();
    for x in [[0.5, 0.25, 0.125], [1e-30, 1e-100, 1e-250], [1e-200, 0.5, 0.0]] {
        let probe = PROJECTIVE.probe(&simplex, &Start::Slacks((1..).zip(x).collect())).unwrap();
        let mu: f64 = x.iter().zip(costs).map(|(x, cost)| cost * x * x).sum();
        let expected: Vec<f64> = probe.slacks.iter().zip(costs).map(|(x, cost)| mu - cost * x).collect();
        assert_relatively_close(&probe.log_rates, &expected, 1e-13);
    }
}

#[test]
fn a_vertex_that_is_degenerate_up_to_rounding_is_degenerate() {
    let corner = Polytope::from_constraints(["0 <= x <= 0.1", "0 <= y <= 0.2", "x + y <= 0.3"]).unwrap();
    let problem = Problem::new(corner.maximize(&[1.0, 1.0]).unwrap()).unwrap();
    let probe = Field::LinearRescaling.probe(&problem, &Start::Slacks(vec![(2, 1e-40), (4, 3e-40)])).unwrap();
    assert_relatively_close(&[probe.slacks[4]], &[4e-40], 1e-15);
}

#[test]
fn coordinates_within_rounding_of_a_face_lie_on_it() {
    let triangle = Polytope::from_constraints(["x >= 0", "y >= 0", "x + y <= 0.3"]).unwrap();
    let problem = Problem::new(triangle.maximize(&[1.0, 2.0]).unwrap()).unwrap();
    let probe = Field::LogBarrier { mu: 1.0 }.probe(&problem, &Start::Point(vec![0.1, 0.2])).unwrap();
    assert_eq!(probe.slacks[2], 0.0);
    assert!((probe.velocity[0] + probe.velocity[1]).abs() < 1e-17 && probe.velocity[0] != 0.0);
}

#[test]
fn near_a_face_of_many_dimensions_the_fields_match_the_charts_formula() {
    for (seed, large, depth) in [(0, 0, 1e-200), (1, 0, 1e-3), (2, 1, 1e-3), (3, 4, 1e-2), (4, 2, 1e-250)] {
        let random = &mut seeded(seed);
        let a = DMatrix::from_column_slice(9, 14, uniform(random, 126, -0.3, 1.0).as_slice());
        let (c, exponents) = (uniform(random, 14, -1.0, 1.0), uniform(random, 14, -6.0, 0.0));
        let s = DVector::from_fn(14, |j, _| if j < large { 0.2 } else { depth * exponents[j].exp() });
        let all = DMatrix::from_fn(23, 14, |i, j| if i < 14 { -f64::from(i == j) } else { a[(i - 14, j)] });
        let sides: Vec<f64> = (0..23).map(|i| f64::from(i >= 14)).collect();
        let polytope = Polytope::from_inequalities(&rows(&all), &sides).unwrap().minimize(c.as_slice()).unwrap();
        let (problem, r) = (Problem::new(polytope).unwrap(), (-&a * &s).add_scalar(1.0));
        let g = DMatrix::from_fn(9, 14, |i, j| -a[(i, j)] * s[j] / r[i]);
        let (metric, q) = ((DMatrix::identity(14, 14) + g.tr_mul(&g)).lu(), g.row_sum_tr().add_scalar(1.0));
        let (u, v) = (metric.solve(&s.component_mul(&c)).unwrap(), metric.solve(&q).unwrap());
        for (field, mu) in [
            (Field::LinearRescaling, 0.0),
            (Field::LogBarrier { mu: 0.3 }, 0.3),
            (Field::ProjectiveRescaling { level: Some(-50.0) }, (c.dot(&s) + 50.0 - q.dot(&u)) / (23.0 - q.dot(&v))),
        ] {
            let (start, rates) = (Start::Slacks((1..).zip(s.iter().copied()).collect()), mu * &v - &u);
            let expected = [rates.as_slice(), (&g * &rates).as_slice()].concat();
            assert_close(&field.probe(&problem, &start).unwrap().log_rates, &expected, 1e-14 * rates.amax());
        }
    }
}

/// A probe forms all of G. A flow takes its small columns in by sweeps, which must give the same rates.
#[test]
fn a_flow_that_solves_by_sweeps_keeps_its_first_integral() {
    let random = &mut seeded(7);
    let (a, c) =
        (DMatrix::from_column_slice(9, 14, uniform(random, 126, 0.2, 1.0).as_slice()), uniform(random, 14, -1.0, 1.0));
    let all = DMatrix::from_fn(23, 14, |i, j| if i < 14 { -f64::from(i == j) } else { a[(i - 14, j)] });
    let program = Program { a: all, b: DVector::from_fn(23, |i, _| f64::from(i >= 14)), c };
    let x = DVector::from_fn(14, |j, _| if j < 3 { 0.25 } else { 1e-3 });
    let gradient = |slacks: DVector<f64>| -program.a.tr_mul(&slacks.map(f64::recip));
    let flow = Flow::new(Field::LinearRescaling).start(at(&x)).time(2.0).tolerance(1e-13);
    let run = flow.run(&program.problem()).unwrap();
    let moved = gradient(DVector::from(run.slacks)) - gradient(program.slacks(&x));
    assert_close(moved.as_slice(), (2.0 * &program.c).as_slice(), 1e-9);
}
