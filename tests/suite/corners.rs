//! Programs at the edge of a method's theory, which have plain answers all the same.

use polyflow::{Barrier, Field, Flow, Method, Polytope, PrimalDual, PrimalDualMethod, Problem, Start, Status};
use serde_json::json;

use crate::formats::{described, info};
use crate::support::*;

const PENTAGON: [&str; 3] = ["0 <= x <= 1", "0 <= y <= 1", "x + 2y <= 2"];

#[test]
fn a_constant_objective_has_multipliers_of_zero() {
    // The second is constant only on the set.
    for problem in [padded(&PENTAGON, &[0.0, 0.0], 0), padded(&["x >= 0", "y >= 0", "x + y = 1"], &[2.0, 2.0], 0)] {
        for method in [PrimalDualMethod::PredictorCorrector, PrimalDualMethod::Mehrotra] {
            let run = PrimalDual::new(method).run(&problem).unwrap();
            let (duals, prices) = (run.orbit.unwrap().dual_estimate, problem.shadow_prices().unwrap());
            assert!(run.status == Status::Converged && duals.inequalities.iter().all(|&dual| dual == 0.0), "{duals:?}");
            assert_close(&duals.equations, &prices.equations, 1e-12);
        }
    }
}

#[test]
fn mehrotras_method_runs_where_the_optimal_points_go_on_for_ever() {
    for (rows, costs, optimum, prices) in [
        (&["x >= 0", "y >= 0"][..], &[1.0, 0.0][..], 0.0, &[1.0, 0.0][..]),
        (
            &["x - y >= 2", "x + y >= 1", "y >= 0", "z >= 1", "z <= 3 + y"],
            &[3.0, -3.0, 2.0],
            8.0,
            &[3.0, 0.0, 0.0, 2.0, 0.0],
        ),
    ] {
        let (problem, method) = (padded(rows, costs, 0), PrimalDual::new(PrimalDualMethod::Mehrotra));
        for run in
            [method.clone(), method.start(Start::Interior).final_mu(1e-30)].map(|method| method.run(&problem).unwrap())
        {
            assert!(
                run.status == Status::Converged && run.steps < 30 && run.x.iter().all(|x| x.abs() < 1e3),
                "{run:?}"
            );
            assert_close(&[run.objective], &[optimum], 1e-9);
            assert_close(&run.orbit.unwrap().dual_estimate.inequalities, prices, 1e-8);
        }
        assert!(
            PrimalDual::new(PrimalDualMethod::PredictorCorrector)
                .run(&problem)
                .unwrap_err()
                .message()
                .contains("no central path")
        );
    }
}

/// From the center the barrier flow runs along the central path, and so turns as much.
#[test]
fn a_barrier_flow_does_not_turn_while_it_comes_to_rest() {
    let problem = padded(&PENTAGON, &[1.0, 0.0], 0);
    for mu in [1.0, 1e-3, 1e-8, 1e-30] {
        let central = Flow::new(Field::CentralPath).time(1.0 / mu).run(&problem).unwrap().total_curvature.unwrap();
        for (method, start) in
            METHODS.into_iter().flat_map(|method| [(method, Start::Center), (method, Start::Central(1e9))])
        {
            let run = Flow::new(Field::LogBarrier { mu }).method(method).start(start).run(&problem).unwrap();
            assert_close(&[run.total_curvature.unwrap_or(f64::NAN)], &[central], 1e-5);
        }
    }
    let inverse = |method| {
        Flow::new(Field::LogBarrier { mu: 1e-12 })
            .barrier(Barrier::INVERSE)
            .start(Start::Point(vec![0.3, 0.2]))
            .method(method)
            .run(&problem)
    };
    let [a, b] = [Method::Dopri5, Method::Dop853].map(|method| inverse(method).unwrap().total_curvature.unwrap());
    assert_close(&[a], &[b], 1e-3);
}

#[test]
fn homework_gets_no_warning() {
    let text = "max\n 3x + 2y\nst\n x + y <= 4\n x + 3y <= 6\nend";
    assert_eq!(Sandbox::new().with("h.lp", text).run("run h.lp").expect_status(0).stderr, "");
}

#[test]
fn every_method_finds_a_visit_that_only_grazes_the_radius() {
    let mut grazed = 0;
    for seed in 0..120 {
        let program = Program::random(seed, 2 + seed as usize % 2);
        let problem = program.problem();
        let (boundary, depth) = (program.point(seed, 1.0).0, 10.0_f64.powi(-1 - seed as i32 % 5));
        // Near a facet, or near a vertex.
        let start = (1.0 - depth)
            * if seed % 4 < 2 { boundary } else { program.vertices()[0].lerp(&boundary, 30.0 * depth * depth) };
        let flow = Flow::new(Field::LinearRescaling).start(at(&start)).curvature(false);
        let exact = flow.clone().tolerance(1e-13).visit_radius(0.1).run(&problem).unwrap();
        for visit in exact.visits.iter().filter(|visit| visit.time > 0.0 && visit.time < exact.time) {
            for (method, share) in METHODS.into_iter().flat_map(|method| [(method, 1.0 + 1e-5), (method, 1.0 - 1e-5)]) {
                let run = flow.clone().method(method).visit_radius(share * visit.distance).run(&problem).unwrap();
                let is_found = run.visits.iter().any(|other| other.label == visit.label && other.time < run.time);
                assert_eq!(is_found, share > 1.0, "seed {seed}, {method}, {visit:?}");
            }
            grazed += 1;
        }
    }
    assert!(grazed > 30, "{grazed}");
}

#[test]
fn relations_take_a_relative_tolerance() {
    for (key, tolerance, status) in [("holds", 1e-6, 0), ("along", 1e-6, 0), ("holds", 1e-8, 1), ("along", 1e-8, 1)] {
        let text = format!(
            "[polytope]\nconstraints = ['0 <= x <= 1e6', '0 <= y <= 1e6']\n[objective]\nmaximize = 'x + y'\n[[flow]]\nfield = 'affine'\n\
             expect = {{ {key} = ['x = 1.0000001 y', 'x >= 1.0000001 y'], relative_tolerance = {tolerance:e} }}"
        );
        run_scenario(&text).expect_status(status);
    }
}

#[test]
fn shadow_prices_are_given_and_said_to_be_unique_exactly_when_they_are() {
    let plain = described("t.lp", "max\n 3x + 5y\nst\n x <= 4\n 2y <= 12\n 3x + 2y <= 18\nend");
    assert_close(&numbers(&plain["shadow_prices"]["inequalities"]), &[0.0, 1.5, 1.0, 0.0, 0.0], 1e-12);
    assert_eq!(plain["shadow_prices_unique"], true);
    for (goal, rows, is_unique) in [
        ("x + y", "x <= 1\n y <= 1\n x + y <= 2", false),
        ("x + y", "x + y = 2\n 2x + 2y = 4", false),
        ("x + y", "x - y <= 0\n y - x <= 0\n x <= 1", false),
        // Three inequalities meet at each end of the optimal edge, but only one holds along it.
        ("y", "y <= 1\n x <= 1\n x + y <= 2\n y - x <= 1", true),
    ] {
        let text = format!("max\n {goal}\nst\n {rows}\nend");
        assert_eq!(info("t.lp", &text).json()["shadow_prices_unique"], is_unique, "{text}");
        let sandbox = Sandbox::new().with("t.lp", &text);
        assert_eq!(sandbox.run("run t.lp").stdout.contains("not unique"), !is_unique);
        assert_eq!(sandbox.run("run t.lp --json").json()["polytope"]["shadow_prices_unique"], json!(is_unique));
    }
    let empty = Problem::new(Polytope::from_constraints(["x <= 0", "x >= 1"]).unwrap()).unwrap().info().unwrap();
    assert_eq!((empty.shadow_prices, empty.shadow_prices_unique), (None, None));
}
