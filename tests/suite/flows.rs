//! Trajectories against closed forms, and against each other.

use std::ops::ControlFlow;

use nalgebra::DVector;
use polyflow::{Barrier, Field, Flow, Method, Polytope, Problem, Start, Status};

use crate::support::*;

/// On the unit interval, the x at which `1/(1 - x) - 1/x` is `value` (Appendix A).
pub fn interval_point(value: f64) -> f64 {
    2.0 / (2.0 - value + value.hypot(2.0))
}

#[test]
fn hypercube_flows_follow_appendix_a_both_ways() {
    let (gains, start) = ([3.0, -4.0, 0.5], [0.45, 0.9, 0.01]);
    let cube = Problem::new(Polytope::hypercube(3).unwrap().maximize(&gains).unwrap()).unwrap();
    for (method, time, mu) in METHODS.into_iter().flat_map(|method| {
        [(method, 2.5, 0.0), (method, -7.0, 0.0), (method, 300.0, 0.0), (method, 4.0, 0.5), (method, -3.0, 0.5)]
    }) {
        let path = Flow::new(Field::LogBarrier { mu })
            .start(Start::Point(start.to_vec()))
            .time(time)
            .method(method)
            .run(&cube)
            .unwrap();
        let weight = if mu == 0.0 { time } else { (1.0 - (-mu * time).exp()) / mu };
        let expected = [0, 1, 2].map(|j| {
            interval_point((1.0 - mu * weight) * (1.0 / (1.0 - start[j]) - 1.0 / start[j]) + weight * gains[j])
        });
        assert_eq!((path.status, path.time), (Status::ReachedTime, time));
        assert_close(&path.x, &expected, 2e-8);
        for point in path.path.iter().filter(|_| mu == 0.0) {
            assert_close(&point.x[..1], &[interval_point(1.0 / 0.55 - 1.0 / 0.45 + 3.0 * point.time)], 2e-4);
        }
    }
}

#[test]
fn leaving_a_vertex_from_1e_300_takes_the_exact_time() {
    let segment = Problem::new(Polytope::hypercube(1).unwrap()).unwrap();
    for method in METHODS {
        let flow = Flow::new(Field::LinearRescaling).start(Start::Slacks(vec![(1, 1e-300)])).method(method);
        assert_relatively_close(&flow.clone().time(0.75e300).run(&segment).unwrap().x, &[4e-300], 1e-7);
        let whole = flow.run(&segment).unwrap();
        assert_eq!((whole.status, whole.visit_count), (Status::Converged, 2));
    }
}

#[test]
fn projective_flows_on_the_simplex_follow_appendix_b() {
    let (costs, start) = ([3.0, 1.0, 0.2, 0.0], [0.4, 0.1, 0.3, 0.2]);
    let simplex = Problem::new(Polytope::simplex(3).unwrap().minimize(&costs).unwrap()).unwrap();
    let path = Flow::new(PROJECTIVE).start(Start::Point(start.to_vec())).time(40.0).run(&simplex).unwrap();
    let parameters: Vec<f64> = (0..3).map(|j| (path.x[3] / path.x[j] / start[3] - 1.0 / start[j]) / costs[j]).collect();
    assert!(parameters[0] > 10.0);
    assert_relatively_close(&parameters, &[parameters[0]; 3], 1e-7);
}

#[test]
fn the_methods_agree_on_random_polytopes() {
    for seed in 0..30 {
        let program = if seed % 3 == 0 { Program::degenerate } else { Program::random }(seed, 2 + seed as usize % 5);
        let problem = program.problem();
        let start = at(&program.point(seed, [0.3, 0.999, 1.0][seed as usize / 3 % 3]).0);
        for (mu, time) in [
            (0.0, 30.0),
            (0.0, -5.0),
            (0.05, 40.0),
            (0.5, -6.0),
            (0.01, f64::INFINITY),
            (0.0, f64::INFINITY),
            (0.3, f64::NEG_INFINITY),
        ] {
            let paths = METHODS.map(|method| {
                Flow::new(Field::LogBarrier { mu })
                    .start(start.clone())
                    .time(time)
                    .method(method)
                    .run(&problem)
                    .unwrap()
            });
            for path in &paths {
                assert!(path.status.is_finished(), "seed {seed}, mu {mu}, time {time}: {}", path.status);
                assert_close(&path.x, &paths[2].x, 1e-6);
                assert!(path.drift.unwrap() < 1e-6, "seed {seed}, mu {mu}, time {time}: drift {:?}", path.drift);
                let labels = |path: &polyflow::Trajectory| {
                    path.visits.iter().map(|visit| visit.label.clone()).collect::<Vec<_>>()
                };
                assert_eq!(labels(path), labels(&paths[2]), "seed {seed}, mu {mu}, time {time}");
            }
        }
    }
}

#[test]
fn barrier_flows_end_where_the_gradient_vanishes() {
    for seed in 0..10 {
        let program = Program::random(seed, 4);
        for (barrier, power) in [(Barrier::LOG, 1), (Barrier::INVERSE, 2)] {
            let path = Flow::new(Field::LogBarrier { mu: 0.01 })
                .barrier(barrier)
                .start(at(&program.point(seed, 0.999_999).0))
                .run(&program.problem())
                .unwrap();
            let pull = program.a.transpose() * DVector::from(path.slacks).map(|slack| -0.01 / slack.powi(power));
            assert_eq!((path.status, path.drift.unwrap() < 1e-6), (Status::Converged, true));
            assert_close(pull.as_slice(), program.c.as_slice(), 1e-8);
        }
    }
}

#[test]
fn the_direction_of_arrival_is_the_reciprocal_of_the_reduced_costs() {
    for seed in 0..15 {
        let program = Program::random(seed, 2 + seed as usize % 4);
        for field in [Field::LinearRescaling, PROJECTIVE] {
            let path = Flow::new(field).start(at(&program.point(seed, 0.99).0)).run(&program.problem()).unwrap();
            let arrival = path.asymptotics.unwrap();
            let rows: Vec<usize> = arrival.tight.iter().map(|number| number - 1).collect();
            let costs = program.a.select_rows(&rows).transpose().lu().solve(&-&program.c).unwrap();
            let expected = costs.map(f64::recip).normalize();
            assert_close(&arrival.predicted_direction, expected.as_slice(), 1e-11);
            assert_close(&arrival.direction, expected.as_slice(), 1e-7);
            assert!(path.drift.unwrap() < 1e-7);
        }
    }
}

#[test]
fn the_direction_is_measured_not_copied() {
    let square = Problem::new(Polytope::hypercube(2).unwrap()).unwrap();
    let early = Flow::new(Field::LinearRescaling)
        .start(Start::Slacks(vec![(2, 3e-4), (4, 4e-4)]))
        .time(1e-3)
        .run(&square)
        .unwrap();
    let arrival = early.asymptotics.unwrap();
    assert_close(&arrival.direction, &[0.6, 0.8], 1e-6);
    assert_close(&arrival.predicted_direction, &[0.5_f64.sqrt(); 2], 1e-15);
}

#[test]
fn drift_follows_the_true_error() {
    let program = Program::random(3, 5);
    let flow = Flow::new(PROJECTIVE).start(at(&program.point(3, 0.9999).0));
    let [rough, fine] = [1e-3, 1e-12]
        .map(|tolerance| flow.clone().tolerance(tolerance).run(&program.problem()).unwrap().drift.unwrap());
    assert!(rough > 1e-7 && fine < 1e-10, "{rough} and {fine}");
}

#[test]
fn a_path_that_does_not_finish_says_so() {
    let quadrant = Polytope::from_constraints(["x >= 0", "y >= 0"]).unwrap();
    let escaping = Problem::new(quadrant.minimize(&[1.0, -1.0]).unwrap()).unwrap();
    for method in METHODS {
        for field in [Field::LinearRescaling, Field::LogBarrier { mu: 1.0 }] {
            let flow = Flow::new(field).start(Start::Point(vec![1.0, 1.0])).method(method);
            assert_eq!(flow.run(&escaping).unwrap().status, Status::Unbounded);
            assert_eq!(flow.clone().time(5.0).run(&escaping).unwrap().status, Status::Unbounded);
            assert_eq!(flow.time(0.5).run(&escaping).unwrap().status, Status::ReachedTime);
        }
    }
    let cube = Problem::new(Polytope::klee_minty(4, 0.25).unwrap()).unwrap();
    let tour = Flow::new(Field::LinearRescaling).start(Start::Tour);
    assert_eq!(tour.clone().max_steps(20).run(&cube).unwrap().status, Status::StepLimit);
    assert_eq!(tour.run_with(&cube, |_| ControlFlow::Break(())).unwrap().status, Status::Cancelled);
    let slow = Problem::new(Polytope::hypercube(1).unwrap().maximize(&[1e-20]).unwrap()).unwrap();
    assert_eq!(
        Flow::new(Field::LinearRescaling).start(Start::Slacks(vec![(1, 1e-300)])).run(&slow).unwrap().status,
        Status::OutOfRange
    );
}

#[test]
fn a_zero_of_the_field_stays_put() {
    let square = Problem::new(Polytope::hypercube(2).unwrap()).unwrap();
    let point =
        Problem::new(Polytope::from_constraints(["x = 1", "x <= 2"]).unwrap().minimize(&[1.0]).unwrap()).unwrap();
    for (field, barrier) in FIELDS {
        for (problem, x) in [(&square, vec![0.0, 1.0]), (&square, vec![1.0, 1.0]), (&point, vec![1.0])] {
            let flow = Flow::new(field).barrier(barrier.clone()).start(Start::Point(x.clone()));
            let (whole, timed) = (flow.run(problem).unwrap(), flow.time(-3.0).run(problem).unwrap());
            assert_eq!((whole.status, &whole.x, whole.visit_count), (Status::Converged, &x, 1));
            assert_eq!((timed.status, &timed.x, timed.time), (Status::ReachedTime, &x, -3.0));
        }
    }
}

/// A slowdown shows here without a clock.
#[test]
fn work_for_each_vertex_stays_low() {
    let cube = Problem::new(Polytope::klee_minty(11, 0.25).unwrap()).unwrap();
    for (method, most_steps, most_factorizations) in
        [(Method::Dopri5, 72, 460), (Method::Dop853, 27, 410), (Method::Continuation, 6, 32)]
    {
        let tour = Flow::new(Field::LinearRescaling).start(Start::Tour).method(method).run(&cube).unwrap();
        assert!(tour.steps <= most_steps * 2048, "{method}: {} steps", tour.steps);
        assert!(tour.factorizations <= most_factorizations * 2048, "{method}: {} factorizations", tour.factorizations);
    }
}
