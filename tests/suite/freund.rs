//! Freund's theorems, on seeded random polytopes with random weights.

use nalgebra::{DMatrix, DVector};
use polyflow::{Center, CenterMethod, CenterStatus, Centering, Ellipsoids, Polytope, Problem};

use crate::support::*;

struct Case {
    program: Program,
    /// They add up to 1.
    weights: DVector<f64>,
    start: DVector<f64>,
}

impl Case {
    fn all() -> impl Iterator<Item = Self> {
        (0..40).map(|seed| {
            let program = Program::random(seed, 2 + seed as usize % 3);
            let weights = uniform(&mut seeded(seed), program.b.len(), 0.0, 3.0).map(f64::exp);
            Self { weights: &weights / weights.sum(), start: program.point(seed, 0.99).0, program }
        })
    }

    fn run(&self, line_search: bool) -> Center {
        let centering = Centering::new().method(CenterMethod::Projective).line_search(line_search);
        let centering = centering.weights(self.weights.as_slice()).start(self.start.as_slice());
        let center = centering.run(&self.program.problem()).unwrap();
        assert_eq!(center.status, CenterStatus::Found);
        center
    }

    /// By Newton's method.
    fn center(&self) -> Option<Vec<f64>> {
        Centering::new().weights(self.weights.as_slice()).run(&self.program.problem()).unwrap().x
    }

    fn radius_squared(&self) -> f64 {
        self.weights.min() / (1.0 - self.weights.min())
    }

    fn value(&self, x: &Option<Vec<f64>>) -> f64 {
        self.program.slacks(&x.clone().unwrap().into()).map(f64::ln).dot(&self.weights)
    }

    /// The paper's y and Q.
    fn derivatives(&self, x: &DVector<f64>) -> (DVector<f64>, DMatrix<f64>) {
        let (a, slacks) = (&self.program.a, self.program.slacks(x));
        let pull = self.weights.component_div(&slacks);
        (a.tr_mul(&pull), a.tr_mul(&(DMatrix::from_diagonal(&pull.component_div(&slacks)) * a)))
    }

    fn assert_sandwich(&self, pair: &Ellipsoids) {
        let x = DVector::from(pair.x.clone());
        let axes = DMatrix::from_iterator(x.len(), x.len(), pair.axes.iter().flatten().copied());
        let hessian = self.derivatives(&x).1;
        assert_close(axes.tr_mul(&(&hessian * &axes)).as_slice(), DMatrix::identity(x.len(), x.len()).as_slice(), 1e-9);
        for (row, slack) in (&self.program.a * axes).row_iter().zip(&self.program.slacks(&x)) {
            assert!(pair.inner_radius * row.norm() <= slack * (1.0 + 1e-9), "the inner ellipsoid leaves the polytope");
        }
        for offset in self.program.vertices().iter().map(|vertex| vertex - &x) {
            assert!(offset.dot(&(&hessian * &offset)).sqrt() <= pair.outer_radius, "a vertex is outside");
        }
    }
}

#[test]
fn lemma_5_2_every_step_gains_its_share() {
    for (case, line_search) in Case::all().zip([false, true].into_iter().cycle()) {
        for pair in case.run(line_search).history.windows(2) {
            let gamma = pair[0].values["gamma"];
            let promised = case.radius_squared() * (1.0 + gamma - (1.0 + 2.0 * gamma).sqrt());
            assert!(case.value(&pair[1].x) - case.value(&pair[0].x) >= promised - 1e-14);
        }
    }
}

#[test]
fn lemma_6_1_a_small_gamma_bounds_what_is_left_to_gain() {
    let mut checked = 0;
    for case in Case::all() {
        let best = case.value(&case.center());
        for iterate in &case.run(false).history {
            let gamma = iterate.values["gamma"];
            assert!(iterate.values.get("upper_bound").is_none_or(|&bound| bound >= best - 1e-14));
            if gamma <= 0.125 {
                assert!(best - case.value(&iterate.x) <= 0.82 * case.radius_squared() * gamma * gamma + 1e-14);
                checked += usize::from(gamma > 1e-5);
            }
        }
    }
    assert!(checked >= 40);
}

#[test]
fn proposition_6_1_and_lemmas_6_2_and_6_3_bound_each_step() {
    let (mut near, mut far) = (0, 0);
    for case in Case::all() {
        let (history, radius_squared) = (case.run(false).history, case.radius_squared());
        let best = case.value(&case.center());
        for pair in history.windows(2) {
            let (gamma, next_gamma) = (pair[0].values["gamma"], pair[1].values["gamma"]);
            let [before, after] = [0, 1].map(|at| case.value(&pair[at].x));
            let is_large_gain = after - before >= 0.0069 * radius_squared;
            assert!(is_large_gain || best - after <= 0.46 * (best - before) + 1e-14);
            if gamma > 0.125 {
                assert!(is_large_gain);
                far += 1;
            } else if gamma > 1e-5 {
                assert!(next_gamma <= 0.92 * gamma);
                assert!(after - before >= 0.44 * radius_squared * gamma * gamma - 1e-14);
                near += 1;
            }
        }
    }
    assert!(near >= 40 && far >= 40, "{near} {far}");
}

#[test]
fn theorem_8_2_a_small_gamma_bounds_the_distance_to_the_center() {
    let mut checked = 0;
    for case in Case::all() {
        let at_center = case.program.slacks(&case.center().unwrap().into());
        for iterate in
            case.run(false).history.iter().filter(|iterate| (1e-6..=0.125).contains(&iterate.values["gamma"]))
        {
            let slacks = case.program.slacks(&iterate.x.clone().unwrap().into());
            let shares = (&at_center - &slacks).component_div(&slacks);
            let distance = shares.component_mul(&shares).dot(&case.weights).sqrt();
            assert!(distance <= 8.5 * iterate.values["gamma"] * case.radius_squared().sqrt());
            checked += 1;
        }
    }
    assert!(checked >= 40);
}

#[test]
fn theorem_7_1_the_step_formed_from_newtons_direction_is_that_of_5_15() {
    for case in Case::all() {
        let (pull, hessian) = case.derivatives(&case.start);
        let solved = (hessian - &pull * pull.transpose()).lu().solve(&pull).unwrap();
        let direction = -&solved * (case.radius_squared() / pull.dot(&solved)).sqrt();
        let gamma = -pull.dot(&direction) / case.radius_squared();
        let alpha = 1.0 - (1.0 + 2.0 * gamma).sqrt().recip();
        let next = &case.start + &direction * alpha / (1.0 + alpha * pull.dot(&direction));
        let history = case.run(false).history;
        assert_relatively_close(&[history[0].values["gamma"]], &[gamma], 1e-8);
        assert_close(history[1].x.as_ref().unwrap(), next.as_slice(), 1e-9);
    }
}

#[test]
fn theorems_2_1_and_8_1_the_polytope_lies_between_the_ellipsoids() {
    for case in Case::all() {
        let center = case.run(false);
        let (at, near) = (center.ellipsoids.unwrap(), center.ellipsoids_near.unwrap());
        assert_relatively_close(
            &[at.inner_radius.powi(2), at.outer_radius.powi(-2)],
            &[case.radius_squared(); 2],
            1e-12,
        );
        assert_ne!(at.x, near.x);
        case.assert_sandwich(&at);
        case.assert_sandwich(&near);
    }
}

#[test]
fn theorem_4_1_the_transformation_centers_the_point() {
    for Case { program, weights, start } in Case::all() {
        let image = program.polytope().centered_at(start.as_slice(), Some(weights.as_slice())).unwrap();
        let center = Centering::new().weights(weights.as_slice()).run(&Problem::new(image).unwrap()).unwrap();
        assert_close(&center.x.unwrap(), start.as_slice(), 1e-8);
    }
    let error = Polytope::hypercube(2).unwrap().centered_at(&[0.0, 0.5], None).unwrap_err();
    assert!(error.to_string().contains("strictly inside"), "{error}");
}

#[test]
fn a_ray_is_found_in_a_cone_and_a_strip_is_not_taken_for_bounded() {
    let run = |constraints: &[&str], line_search| {
        let problem = Problem::new(Polytope::from_constraints(constraints).unwrap()).unwrap();
        Centering::new().method(CenterMethod::Projective).line_search(line_search).run(&problem).unwrap()
    };
    for line_search in [false, true] {
        let cone = run(&["x + y >= 1", "x - 2y <= 2", "y - 2x <= 2"], line_search);
        let [x, y] = cone.ray.unwrap()[..] else { panic!("two coordinates") };
        assert!(cone.status == CenterStatus::Unbounded && cone.warnings.is_empty());
        assert!(x + y >= 0.0 && x <= 2.0 * y && y <= 2.0 * x);
        assert_eq!(run(&["-1 <= x <= 1", "y >= 0"], line_search).status, CenterStatus::Unbounded);
    }
}

#[test]
fn the_line_search_ends_on_a_distant_set_whose_equations_rounding_upsets() {
    let origin = [0.0, 3e8, -1e8, 2e8, -2e8, 2e8, 1e8, -1e8, 3e8];
    let weights = [100.0, 10.0, 1.0, 10.0, 10.0, 1000.0, 1.0, 100.0, 100.0];
    let slacks = |origin: [f64; 9]| {
        let bounds = (0..9).map(|cell| format!("x{cell} >= {}", origin[cell]));
        let lines = (0..3).flat_map(|line| [[3 * line, 3 * line + 1, 3 * line + 2], [line, line + 3, line + 6]]);
        let sums = lines.map(|[a, b, c]| format!("x{a} + x{b} + x{c} = {}", origin[a] + origin[b] + origin[c] + 0.75));
        let problem = Problem::new(Polytope::from_constraints(bounds.chain(sums)).unwrap()).unwrap();
        let centering = Centering::new().method(CenterMethod::Projective).line_search(true).weights(&weights);
        let center = centering.run(&problem).unwrap();
        assert!(center.status == CenterStatus::Found && center.iterations < 100, "{}", center.iterations);
        center.x.unwrap().iter().zip(origin).map(|(x, origin)| x - origin).collect::<Vec<_>>()
    };
    assert_close(&slacks(origin), &slacks([0.0; 9]), 16.0 * 3e8 * f64::EPSILON);
}
