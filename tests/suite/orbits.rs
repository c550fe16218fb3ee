//! Discrete orbits against the formulas of Megiddo and Shub, sections 8 and 9.

use nalgebra::{DMatrix, DVector};
use polyflow::{Barrier, Field, Orbit, Polytope, Problem, Start, Status, StepRule, Verdict};

use crate::fields::{KarmarkarForm, projector};
use crate::support::*;

#[test]
fn linear_steps_and_dual_estimates_are_the_textbook_ones() {
    for (seed, rule) in (0..10).flat_map(|seed| [(seed, StepRule::Short), (seed, StepRule::Long)]) {
        let form = KarmarkarForm::random(seed);
        let (a, mut x, mut duals) = (form.with_sum(), form.x.clone(), DVector::zeros(0));
        for iteration in 0..=4 {
            let d = DMatrix::from_diagonal(&x);
            duals = (&a * &d * &d * a.transpose()).lu().solve(&(&a * &d * &d * &form.c)).unwrap();
            let scaled = &d * (&form.c - a.transpose() * &duals);
            let reach = if rule == StepRule::Short { scaled.norm() } else { scaled.max() };
            x -= f64::from(iteration < 4) * 0.6 / reach * &d * scaled;
        }
        let orbit = Orbit::new(Field::LinearRescaling)
            .start(at(&form.x))
            .step(0.6)
            .rule(rule)
            .iterations(4)
            .run(&form.problem())
            .unwrap();
        let estimate = orbit.orbit.unwrap().dual_estimate;
        assert_eq!((orbit.status, orbit.path.len()), (Status::ReachedIterations, 5));
        assert_close(&orbit.x, x.as_slice(), 1e-12);
        assert_close(&estimate.equations, duals.as_slice(), 1e-10);
        assert_close(&estimate.inequalities, (&form.c - a.transpose() * duals).as_slice(), 1e-10);
    }
}

#[test]
fn karmarkar_steps_are_those_of_section_9() {
    for seed in 0..10 {
        let form = KarmarkarForm::random(seed);
        let mut x = form.x.clone();
        for _ in 0..3 {
            let d = DMatrix::from_diagonal(&x);
            let eta = projector(&(&form.a * &d).insert_row(2, 1.0)) * &d * &form.c;
            let image = &d * (-0.25 * eta.normalize()).add_scalar(1.0);
            x = &image / image.sum();
        }
        let orbit = Orbit::new(Field::ProjectiveRescaling { level: Some(0.0) })
            .start(at(&form.x))
            .iterations(3)
            .run(&form.problem())
            .unwrap();
        assert_close(&orbit.x, x.as_slice(), 1e-13);
        assert_close(
            &[orbit.orbit.unwrap().potential.unwrap()],
            &[7.0 * form.c.dot(&x).ln() - x.map(f64::ln).sum()],
            1e-11,
        );
    }
}

#[test]
fn karmarkar_lowers_the_potential_by_a_constant_each_step() {
    for seed in 0..10 {
        let program = Program::random(seed, 4);
        let orbit = Orbit::new(PROJECTIVE).start(at(&program.point(seed, 0.99).0)).run(&program.problem()).unwrap();
        assert!(orbit.status == Status::Converged && orbit.path.len() > 50);
        for pair in orbit.path.windows(2) {
            // The bound gamma - gamma^2 / (2 (1 - gamma)) for a step of 1/4.
            assert!(pair[0].potential.unwrap() - pair[1].potential.unwrap() >= 0.208 * (pair[1].time - pair[0].time));
        }
    }
}

#[test]
fn barrier_orbits_take_damped_newton_steps_and_end_at_the_flows_limit() {
    for seed in 0..10 {
        let program = Program::random(seed, 3);
        let (problem, x) = (program.problem(), program.point(seed, 0.9).0);
        let scaled = DMatrix::from_diagonal(&program.slacks(&x).map(f64::recip)) * &program.a;
        let newton = -(scaled.transpose() * &scaled).lu().solve(&(&program.c / 0.3 + scaled.row_sum_tr())).unwrap();
        let orbit = Orbit::new(Field::LogBarrier { mu: 0.3 }).start(at(&x));
        assert_close(
            &orbit.clone().iterations(1).run(&problem).unwrap().x,
            (&x + &newton / (1.0 + (scaled * &newton).norm())).as_slice(),
            1e-12,
        );
        for (field, barrier) in &FIELDS[2..] {
            let limit = polyflow::Flow::new(*field).barrier(barrier.clone()).run(&problem).unwrap().x;
            assert_close(
                &Orbit::new(*field).barrier(barrier.clone()).start(at(&x)).run(&problem).unwrap().x,
                &limit,
                1e-8,
            );
        }
    }
}

#[test]
fn measured_rates_meet_their_predictions() {
    for seed in 0..8 {
        let dimension = 2 + seed as usize % 4;
        let problem = Program::random(seed, dimension).problem();
        let orbits = [
            (Orbit::new(Field::LinearRescaling).step(0.7), Some((1.0 - 0.7 / (dimension as f64).sqrt()).ln())),
            (Orbit::new(Field::LinearRescaling).step(0.6).rule(StepRule::Long), Some(0.4_f64.ln())),
            (Orbit::new(Field::LogBarrier { mu: 1.0 }).shrink(0.8), Some(0.8_f64.ln())),
            (Orbit::new(Field::LogBarrier { mu: 1.0 }).barrier(Barrier::INVERSE).shrink(0.81), Some(0.9_f64.ln())),
            (Orbit::new(Field::LogBarrier { mu: 1.0 }).shrink(0.1).step(0.5), None),
            (Orbit::new(PROJECTIVE).step(0.5), None),
        ];
        for (orbit, rate) in orbits {
            let arrival = orbit.run(&problem).unwrap().asymptotics.unwrap();
            let predicted = arrival.predicted_rate.unwrap();
            assert_close(&[arrival.rate.unwrap(), predicted], &[rate.unwrap_or(predicted); 2], 1e-6);
            assert_close(&arrival.direction, &arrival.predicted_direction, 1e-6);
            assert_eq!(arrival.period, Some(1), "{orbit:?}");
        }
    }
}

#[test]
fn orbits_stay_accurate_down_to_1e_300() {
    let square = Problem::new(Polytope::hypercube(2).unwrap()).unwrap();
    let orbit = Orbit::new(Field::LinearRescaling).start(Start::Slacks(vec![(2, 1e-20), (4, 1e-20)]));
    let deep = orbit.clone().iterations(1475).run(&square).unwrap();
    assert_relatively_close(&[deep.slacks[1]], &[1e-20 * (1.0 - 0.5 / 2.0_f64.sqrt()).powi(1475)], 1e-11);
    assert!(deep.slacks[1] < 1e-299 && deep.status == Status::ReachedIterations);
    let spent = orbit.iterations(1_000_000).run(&square).unwrap();
    assert_relatively_close(&[spent.log10_slacks[1]], &[1e6 * (1.0 - 0.5 / 2.0_f64.sqrt()).log10() - 20.0], 1e-11);
}

#[test]
fn small_steps_visit_the_corners_as_the_flow_does() {
    let cube = Problem::new(Polytope::klee_minty(3, 0.25).unwrap()).unwrap();
    let orbit = Orbit::new(Field::LinearRescaling).start(Start::Tour).step(0.01).run(&cube).unwrap();
    assert_eq!(
        orbit.visits.iter().map(|visit| &visit.label[..]).collect::<Vec<_>>(),
        ["000", "100", "110", "010", "011", "111", "101", "001"]
    );
}

#[test]
fn orbits_reach_the_optimum_of_degenerate_polytopes_or_say_why_not() {
    for seed in 0..30 {
        let program = Program::degenerate(seed, 2 + seed as usize % 3);
        let best = program.vertices().iter().map(|vertex| program.c.dot(vertex)).fold(f64::INFINITY, f64::min);
        for orbit in [
            Orbit::new(Field::LinearRescaling).rule(StepRule::Long),
            Orbit::new(PROJECTIVE),
            Orbit::new(FIELDS[2].0).shrink(0.7),
        ] {
            let path = orbit.start(at(&program.point(seed, 0.9).0)).run(&program.problem()).unwrap();
            assert_eq!(path.status, Status::Converged, "seed {seed}");
            assert_close(&[path.objective], &[best], 1e-9);
        }
    }
    let ray = Problem::new(Polytope::from_constraints(["x >= 0"]).unwrap().maximize(&[1.0]).unwrap()).unwrap();
    for rule in [StepRule::Short, StepRule::Long] {
        assert_eq!(
            Orbit::new(Field::LinearRescaling).rule(rule).start(Start::Point(vec![1.0])).run(&ray).unwrap().status,
            Status::Unbounded
        );
    }
}

#[test]
fn eigenvalues_are_those_of_the_velocitys_differences() {
    for seed in 0..10 {
        let program = Program::random(seed, 3);
        let (problem, x) = (program.problem(), program.point(seed, 0.7).0);
        for (field, barrier) in FIELDS {
            let velocity = |shift: DVector<f64>| {
                DVector::from(field.probe_with(barrier.clone(), &problem, &at(&(&x + shift))).unwrap().velocity)
            };
            let slope = |axis: usize| {
                (velocity(DVector::from_fn(3, |j, _| 1e-6 * f64::from(j == axis)))
                    - velocity(DVector::from_fn(3, |j, _| -1e-6 * f64::from(j == axis))))
                    / 2e-6
            };
            let mut expected: Vec<f64> = DMatrix::from_columns(&[0, 1, 2].map(slope))
                .complex_eigenvalues()
                .iter()
                .map(|value| value.re)
                .collect();
            expected.sort_by(f64::total_cmp);
            assert_close(
                &field.probe_with(barrier.clone(), &problem, &at(&x)).unwrap().eigenvalues.unwrap(),
                &expected,
                1e-6,
            );
        }
    }
}

#[test]
fn verdicts_tell_the_zeros_of_the_barrier_field_apart() {
    let square = Problem::new(Polytope::hypercube(2).unwrap().maximize(&[0.0, 0.0]).unwrap()).unwrap();
    for (x, verdict) in [
        ([0.5, 0.5], Verdict::Attracting),
        ([0.5, 0.0], Verdict::Neither),
        ([1.0, 0.0], Verdict::Repelling),
        ([1e-300, 1e-200], Verdict::Repelling),
    ] {
        assert_eq!(
            Field::LogBarrier { mu: 1e-5 }.probe(&square, &Start::Point(x.to_vec())).unwrap().verdict,
            Some(verdict)
        );
    }
}
