//! What is tiny near the boundary and decides where a path goes later.

use polyflow::{Barrier, Field, Flow, Method, Orbit, Polytope, Problem, Start, Status, StepRule};

use crate::support::*;

fn problem(constraints: &[&str], gains: &[f64]) -> Problem {
    Problem::new(Polytope::from_constraints(constraints).unwrap().maximize(gains).unwrap()).unwrap()
}

/// Over x, z and y. Its optimal edge is parallel to y, and deep paths pass a degenerate vertex first.
fn wedge() -> Problem {
    problem(&["0 <= x <= 1.5", "0 <= z <= 1", "x + y - z <= 1", "x - y - z <= 1"], &[1.0, 1.0, 0.0])
}

/// The objective ignores y, so the barrier's slope in y stays 4/3.
#[test]
fn every_method_finds_the_limit_on_an_optimal_edge_from_any_depth() {
    for (method, depth) in METHODS.into_iter().flat_map(|method| [1e-10, 1e-20, 1e-250].map(|depth| (method, depth))) {
        let flow = Flow::new(Field::LinearRescaling).method(method).start(Start::Point(vec![depth, 0.1 * depth, 0.5]));
        let path = flow.run(&wedge()).unwrap();
        assert_eq!((path.status, path.warnings.len()), (Status::Converged, 0), "{method} from {depth}");
        assert_close(&path.x, &[1.5, 1.0, (13.0_f64.sqrt() - 3.0) / 4.0], 1e-6);
    }
}

#[test]
fn the_other_fields_keep_the_slope_too() {
    let start = Start::Point(vec![1e-30, 1e-31, 0.5]);
    let slope = |slacks: &[f64], power: i32| slacks[4].powi(-power) - slacks[5].powi(-power);
    let inverse =
        Flow::new(Field::LogBarrier { mu: 0.0 }).barrier(Barrier::INVERSE).start(start.clone()).run(&wedge()).unwrap();
    assert_relatively_close(&[slope(&inverse.slacks, 2)], &[4.0 - 4.0 / 9.0], 1e-5);
    // The projective flow shrinks the slope by about the factor by which the smallest slack grows.
    let end = Flow::new(PROJECTIVE).start(Start::Point(vec![1e-30, 1e-31, 0.5])).run(&wedge()).unwrap();
    assert_eq!(end.status, Status::Converged);
    assert_close(&end.x, &[1.5, 1.0, 0.0], 1e-6);
}

#[test]
fn an_end_that_the_starts_last_digit_decides_is_in_doubt() {
    let simplex = problem(&["x >= 0", "y >= 0", "x + y <= 1"], &[1.0, 1.0]);
    for method in METHODS {
        let from = |y: f64| Flow::new(Field::LinearRescaling).method(method).start(Start::Point(vec![1e-15, y]));
        let (even, uneven) = (from(1e-15).run(&simplex).unwrap(), from(1e-15_f64.next_up()).run(&simplex).unwrap());
        assert_eq!((even.status, uneven.status), (Status::Converged, Status::Drifted), "{method}");
        assert_close(&even.x, &[0.5, 0.5], 1e-6);
    }
    let text = "[polytope]\nconstraints = ['x >= 0', 'y >= 0', 'x + y <= 1']\n[objective]\nmaximize = 'x + y'\n\
                [[flow]]\nname = 'torn'\nfield = 'affine'\nstart = [1e-15, 1.0000000000000003e-15]";
    run_scenario(text).expect_status(1).expect_message(&["flow torn: in doubt", "drifted"]);
}

#[test]
fn a_long_step_from_deep_in_a_cube_goes_half_way() {
    for (dimension, depth) in [(2, 1e-200), (5, 1e-20), (6, 1e-20), (9, 1e-290)] {
        let cube = Problem::new(Polytope::hypercube(dimension).unwrap()).unwrap();
        let start = Start::Slacks((0..dimension).map(|j| (2 * j + 1, depth)).collect());
        let orbit = Orbit::new(Field::LinearRescaling).rule(StepRule::Long).iterations(1).start(start.clone());
        assert_close(&orbit.run(&cube).unwrap().x, &vec![0.5; dimension], 1e-12);
        let rates = Field::LinearRescaling.probe(&cube, &start).unwrap().log_rates;
        assert_relatively_close(&rates, &[depth, -depth * depth].repeat(dimension), 1e-12);
    }
}

#[test]
fn an_equation_written_as_two_inequalities_changes_no_path_or_orbit() {
    let [plain, split] = [&["x + y + z = 1"][..], &["x + y + z <= 1", "x + y + z >= 1"]]
        .map(|sum| problem(&[&["x >= 0", "y >= 0", "z >= 0"], sum].concat(), &[1.0, 2.0, 4.0]));
    let start = Start::Point(vec![0.7, 0.2, 0.1]);
    for (field, barrier) in FIELDS {
        for rule in [StepRule::Short, StepRule::Long] {
            let orbit = Orbit::new(field).barrier(barrier.clone()).rule(rule).iterations(4).start(start.clone());
            assert_relatively_close(&orbit.run(&split).unwrap().x, &orbit.run(&plain).unwrap().x, 1e-12);
        }
        let flow = Flow::new(field).barrier(barrier).time(2.0).method(Method::Dop853).start(start.clone());
        assert_relatively_close(&flow.run(&split).unwrap().x, &flow.run(&plain).unwrap().x, 1e-12);
    }
}

#[test]
fn a_slack_that_is_left_when_two_equal_ones_cancel_is_kept() {
    let cube = problem(&["0 <= x <= 1", "0 <= y <= 1", "0 <= z <= 1", "x - y + z >= 0"], &[1.0, 1.0, 1.0]);
    let start = Start::Slacks(vec![(1, 1e-9), (3, 1e-9), (5, 1e-40)]);
    assert_eq!(Field::LinearRescaling.probe(&cube, &start).unwrap().slacks[6], 1e-40);
}
