//! The direction of arrival at any optimum, and the long run of an orbit.

use polyflow::{Engine, Field, Flow, Orbit, Polytope, PrimalDual, PrimalDualMethod, Problem, Start, Status, StepRule};

use crate::support::{Program, assert_close, assert_relatively_close, padded, run_scenario};

fn three_lines_meet() -> Problem {
    let rows = ["x >= 0", "y >= 0", "x + 2y <= 4", "3x + y <= 6", "2x + 3y <= 6.8"];
    Problem::new(Polytope::from_constraints(rows).unwrap().maximize(&[1.0, 1.0]).unwrap()).unwrap()
}

#[test]
fn the_multipliers_are_the_center_of_all_proofs() {
    let arrival = Flow::new(Field::LinearRescaling).run(&three_lines_meet()).unwrap().asymptotics.unwrap();
    assert_eq!((&arrival.tight[..], arrival.face_dimension, arrival.dual_dimension), (&[3, 4, 5][..], 0, 1));
    let [a, b, c] = arrival.reduced_costs[..] else { panic!() };
    // They combine the rows into the gain, and the sum of their logarithms is level along the rows' dependence.
    assert_close(&[a + 3.0 * b + 2.0 * c, 2.0 * a + b + 3.0 * c, 7.0 / a + 1.0 / b - 5.0 / c], &[1.0, 1.0, 0.0], 1e-9);
    assert_close(&arrival.direction, &arrival.predicted_direction, 1e-7);
}

#[test]
fn degenerate_programs_arrive_as_predicted_on_both_engines_and_by_steps() {
    let mut choices = 0;
    for seed in 0..20 {
        let program = Program::degenerate(seed, 3 + seed as usize % 3);
        let flow = Flow::new(Field::LinearRescaling).start(Start::Interior);
        let long = Orbit::new(Field::LinearRescaling).rule(StepRule::Long).step(0.5);
        let paths = [flow.run(&program.problem()), flow.run(&program.padded()), long.run(&program.problem())];
        for (path, engine) in paths.into_iter().zip([Engine::Charts, Engine::Sparse, Engine::Charts]) {
            assert_eq!(
                path.as_ref().map(|path| (path.engine, &path.fallback)).ok(),
                Some((engine, &None)),
                "seed {seed}"
            );
            let Some(arrival) = path.unwrap().asymptotics else {
                assert_eq!(program.c.norm(), 0.0);
                continue;
            };
            assert_close(&arrival.direction, &arrival.predicted_direction, 1e-6);
            choices += usize::from(arrival.dual_dimension > 0 || arrival.face_dimension > 0);
        }
    }
    assert!(choices >= 15, "{choices}");
}

#[test]
fn mehrotras_method_gets_no_prediction() {
    let arrival = PrimalDual::new(PrimalDualMethod::Mehrotra).run(&three_lines_meet()).unwrap().asymptotics.unwrap();
    assert!(arrival.predicted_direction.is_empty() && arrival.reduced_costs.is_empty());
    assert_eq!(arrival.direction.len(), 3);
}

#[test]
fn a_long_orbit_takes_all_its_steps_at_the_known_rate_and_exponent() {
    let cube = Problem::new(Polytope::hypercube(3).unwrap()).unwrap();
    let orbit = Orbit::new(Field::LinearRescaling).start(Start::Point(vec![0.2, 0.5, 0.7])).iterations(100_000);
    let root = 3.0_f64.sqrt();
    for (orbit, share) in [(orbit.clone().step(0.5), 0.5 / root), (orbit.rule(StepRule::Long).step(0.6), 0.6)] {
        let path = orbit.run(&cube).unwrap();
        assert_eq!((path.status, path.time), (Status::ReachedIterations, 1e5));
        assert!(path.path.len() <= 2_001);
        assert_relatively_close(&[path.log10_slacks[1]], &[1e5 * (1.0_f64 - share).log10()], 1e-3);
        let exponent = (1.0 - share / (1.0 - share)).abs().ln();
        assert_close(&[path.asymptotics.unwrap().lyapunov.unwrap()], &[exponent], 1e-4);
    }
}

#[test]
fn a_deep_start_counts_no_near_miss() {
    let problem = Problem::new(Polytope::random(6, 24, 7).unwrap()).unwrap();
    let vertex = &problem.vertices().unwrap()[0].label;
    let start: Vec<String> =
        vertex.split('-').zip(1..).map(|(number, power)| format!("{number} = 1e-{}", 8 + 3 * power)).collect();
    run_scenario(&format!(
        "[polytope]\nfamily = 'random'\ndimension = 6\nseed = 7\n[[flow]]\nfield = 'affine'\nstart = {{ slacks = {{ {} }} }}\nexpect = {{ visits = 'predicted' }}",
        start.join(", ")
    ))
    .expect_status(0);
}

#[test]
fn the_exponent_at_a_degenerate_vertex_has_its_closed_form_without_a_chart_too() {
    let problem = padded(&["x >= 0", "y >= 0", "x + 2y <= 4", "3x + y <= 6", "2x + 3y <= 6.8"], &[-1.0, -1.0], 160);
    for step in [0.45, 0.49, 0.6] {
        let path = Orbit::new(Field::LinearRescaling).rule(StepRule::Long).step(step).run(&problem).unwrap();
        assert_eq!(path.engine, Engine::Sparse);
        let exponent = (1.0 - step / (1.0 - step)).abs().ln();
        assert_close(&[path.asymptotics.unwrap().lyapunov.unwrap()], &[exponent], 1e-3);
    }
}

#[test]
fn the_best_vertex_of_a_face_is_not_called_optimal() {
    let text = "[polytope]\nconstraints = ['x >= 0', 'y >= 0', 'x + y <= 1']\n[objective]\nmaximize = [2, 1]\n\
        [[flow]]\nfield = 'affine'\nstart = [0, 0.5]";
    let summary = polyflow::Scenario::from_text(text).run().unwrap().to_string();
    assert!(summary.contains("best vertex of the face") && !summary.contains("optimal vertex"), "{summary}");
}

#[test]
fn mehrotras_rate_from_outside_is_taken_over_its_iterates_inside() {
    let problem = Problem::new(Polytope::random(6, 24, 1).unwrap()).unwrap();
    let method = PrimalDual::new(PrimalDualMethod::Mehrotra).start(Start::Outside);
    let end = method.run(&problem).unwrap().orbit.unwrap();
    assert!(end.infeasible_count > Some(0) && end.iterations <= 11, "{end:?}");
    assert!((0.01_f64.ln() - 0.1..-2.0).contains(&end.rate.unwrap()), "{:?}", end.rate);
}

#[test]
fn the_arc_length_of_a_long_run_grows_evenly() {
    let cube = Problem::new(Polytope::hypercube(3).unwrap()).unwrap();
    let run = Orbit::new(Field::LinearRescaling).rule(StepRule::Long).step(0.6).iterations(3_000).run(&cube).unwrap();
    let length = run.path.last().unwrap().arc_length;
    assert_relatively_close(&[length], &[-3_000.0 * 0.4_f64.ln() * 3.0_f64.sqrt()], 1e-2);
}
