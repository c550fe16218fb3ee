//! The sparse engine gives what charts give, or hands over to them, or says that it cannot.

use std::f64::consts::FRAC_PI_2;

use polyflow::{Engine, Field, Flow, Method, Polytope, Problem, Start, Status, Trajectory};

use crate::support::*;

pub const SQUARE: [&str; 2] = ["0 <= x <= 1", "0 <= y <= 1"];
/// So many fixed variables leave no room for a chart.
const TOO_MANY: usize = 2_000;

fn labels(run: &Trajectory) -> Vec<&str> {
    run.visits.iter().map(|visit| visit.label.as_str()).collect()
}

#[test]
fn a_random_problem_gives_the_same_results_on_both_engines() {
    let (mut sparse_runs, mut visits) = (0, 0);
    for seed in 0..60 {
        let dimension = 2 + seed as usize % 4;
        let program =
            if seed % 3 == 2 { Program::degenerate(seed, dimension) } else { Program::random(seed, dimension) };
        let (small, large) = (program.problem(), program.padded());
        // Most of the way to a vertex, from which the path passes others.
        let vertices = if dimension < 4 { program.vertices() } else { vec![program.point(seed, 1.0).0] };
        let x = 0.999 * &vertices[seed as usize % vertices.len()];
        let flows = |start: Start| {
            let linear = Flow::new(Field::LinearRescaling).start(start.clone());
            [
                Flow::new(Field::CentralPath),
                linear.clone().time(40.0),
                linear.clone().visit_radius(0.1),
                linear,
                Flow::new(Field::LogBarrier { mu: 0.05 }).start(start).time(30.0),
            ]
            .map(|flow| flow.method(Method::Continuation).curvature(true))
        };
        let starts = [at(&x), Start::Point([x.as_slice(), &[1.0; 150]].concat())];
        let [alone, beside] = starts.map(flows);
        for (case, (alone, beside)) in alone.iter().zip(&beside).enumerate() {
            let (expected, run) = (alone.run(&small).unwrap(), beside.run(&large).unwrap());
            println!("seed {seed}, case {case}, {}", run.engine);
            assert_eq!(
                (expected.engine, run.status, labels(&run)),
                (Engine::Charts, expected.status, labels(&expected))
            );
            assert_close(&run.x[..dimension], &expected.x, 1e-7);
            assert_close(&run.slacks, &expected.slacks, 1e-7);
            assert_close(&[run.objective, run.visit_radius], &[expected.objective, expected.visit_radius], 1e-7);
            let sums = |run: &Trajectory| {
                [run.total_curvature, run.sonnevend_integral.or(Some(0.0))].map(|sum| 1.0 + sum.unwrap())
            };
            assert_relatively_close(&sums(&run), &sums(&expected), 1e-3);
            let direction = |run: &Trajectory| run.asymptotics.clone().map_or(Vec::new(), |arrival| arrival.direction);
            assert_close(&direction(&run), &direction(&expected), 1e-6);
            for (visit, expected) in run.visits.iter().zip(&expected.visits) {
                assert_close(&[visit.distance], &[expected.distance], 1e-4 * expected.distance + 1e-9);
            }
            sparse_runs += usize::from(run.engine == Engine::Sparse);
            visits += if run.engine == Engine::Sparse { run.visits.len().saturating_sub(1) } else { 0 };
        }
    }
    assert!(sparse_runs > 200 && visits > 50, "{sparse_runs} sparse runs, with {visits} visits on the way");
}

#[test]
fn a_turn_that_rounding_hides_is_left_to_charts_or_else_not_given() {
    let central =
        |costs: &[f64], count: usize| Flow::new(Field::CentralPath).run(&padded(&SQUARE, costs, count)).unwrap();
    for (faint, engine) in [(1e-7, Engine::Sparse), (1e-30, Engine::Charts)] {
        let run = central(&[1.0, faint], 150);
        assert_eq!(run.engine, engine);
        assert_close(&[run.total_curvature.unwrap()], &[FRAC_PI_2], 1e-3);
    }
    let run = central(&[1.0, 1e-30], TOO_MANY);
    assert_eq!((run.status, run.total_curvature), (Status::Converged, None));
    assert!(run.warnings[0].contains("no total curvature"), "{:?}", run.warnings);
}

#[test]
fn a_cost_too_faint_for_the_sparse_engine_is_followed_in_charts_or_else_is_in_doubt() {
    let limit = |count: usize| Flow::new(Field::LinearRescaling).run(&padded(&SQUARE, &[1.0, 1e-250], count)).unwrap();
    let run = limit(150);
    assert_eq!((run.status, run.engine), (Status::Converged, Engine::Charts));
    assert!(run.fallback.as_ref().is_some_and(|reason| reason.contains("sparse steps")), "{:?}", run.fallback);
    assert_close(&run.x[..2], &[0.0, 0.0], 1e-10);
    let run = limit(TOO_MANY);
    assert_eq!((run.status, run.engine), (Status::Drifted, Engine::Sparse));
    assert!(run.warnings[0].contains("where among the optimal points"), "{:?}", run.warnings);
}

#[test]
fn a_path_that_no_step_can_follow_has_stalled_and_fails_its_scenario() {
    // It leaves the corner at time 1e200, within a part in 1e200 of that, which only a chart resolves.
    let problem = padded(&SQUARE, &[-1.0, -1.0], TOO_MANY);
    let start = [&[1e-200, 0.5][..], &[1.0; TOO_MANY]].concat();
    let run = Flow::new(Field::LinearRescaling).start(Start::Point(start.clone())).run(&problem).unwrap();
    assert_eq!((run.status, run.status.is_finished()), (Status::Stalled, false));
    let fixed: String = (0..TOO_MANY).map(|j| format!(", 'p{j} = 1'")).collect();
    let text = format!(
        "[polytope]\nconstraints = ['0 <= x <= 1', '0 <= y <= 1'{fixed}]\n[objective]\nmaximize = 'x + y'\n[[flow]]\nfield = 'affine'\nstart = {start:?}"
    );
    assert_eq!(run_scenario(&text).expect_status(1).json()["flows"][0]["status"], "stalled");
}

#[test]
fn the_end_of_a_badly_scaled_path_lies_in_the_set() {
    let rows =
        ["x1 <= 1e20", "x2 <= 1e10", "x3 <= 1e10 x1", "x3 <= 1e10 x2", "x4 <= 1e5 x1 + 1e5 x2", "x3 >= 0", "x4 >= 0"];
    let run = Flow::new(Field::CentralPath).curvature(false).run(&padded(&rows, &[1.0, 0.0, 0.0, 0.0], 150)).unwrap();
    assert_eq!((run.status, run.engine), (Status::Converged, Engine::Sparse));
    assert_relatively_close(&[1e10 * run.x[0] - run.x[2]], &[run.slacks[2]], 1e-2);
}

#[test]
fn visits_between_the_steps_of_a_large_cube_are_found() {
    let gains: Vec<f64> = (0..150).map(|j| 0.25_f64.powi(j % 3)).collect();
    let cube = Problem::new(Polytope::hypercube(150).unwrap().maximize(&gains).unwrap()).unwrap();
    let run =
        Flow::new(Field::LinearRescaling).start(Start::Point(vec![1e-3; 150])).visit_radius(0.02).run(&cube).unwrap();
    assert_eq!(run.engine, Engine::Sparse);
    assert_eq!(labels(&run), ["000", "100", "110", "111"].map(|label| label.repeat(50)));
}

#[test]
fn a_slack_that_is_small_only_beside_its_coordinates_is_no_part_of_the_optimum() {
    let rows = ["1e9 <= x <= 1000000000.25", "1e9 <= y <= 1000000000.25"];
    let run = Flow::new(Field::LinearRescaling).run(&padded(&rows, &[1.0, 2.0], TOO_MANY)).unwrap();
    assert_eq!((run.status, run.engine), (Status::Converged, Engine::Sparse));
    assert_relatively_close(&[run.slacks[1], run.slacks[3]], &[0.25, 0.25], 1e-6);
    let arrival = run.asymptotics.expect("it arrives at a vertex");
    assert_close(&arrival.direction, &[2.0, 1.0].map(|slack| slack / 5.0_f64.sqrt()), 1e-6);
}
