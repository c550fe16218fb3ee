//! Flows and centers on large sets, against closed forms and against the same flows in charts.

use nalgebra::{DMatrix, DVector};
use polyflow::{CenterStatus, Centering, Field, Flow, Method, Polytope, Problem, Start, Status, Trajectory};
use rand::RngExt;

use crate::support::*;

/// The coordinate of the unit interval at which the barrier's gradient, `1/x - 1/(1 - x)`, is `-pull`, as its upper slack.
fn upper_slack(pull: f64) -> f64 {
    2.0 / (2.0 + pull + pull.hypot(2.0))
}

/// A flow on a grid, with whole numbers that make it degenerate, a fixed arc, and a variable without bounds.
fn grid(side: usize, seed: u64) -> Problem {
    let random = &mut seeded(seed);
    let arcs: Vec<(usize, usize)> = (0..side * side)
        .flat_map(|node| {
            [
                (node % side + 1 < side).then_some((node, node + 1)),
                (node + side < side * side).then_some((node, node + side)),
            ]
        })
        .flatten()
        .collect();
    let flows: Vec<i32> = arcs.iter().map(|_| random.random_range(1..4)).collect();
    let mut rows: Vec<String> = (0..arcs.len()).map(|arc| format!("0 <= f{arc} <= 5")).collect();
    for node in 0..side * side {
        let signs = arcs
            .iter()
            .map(|&(from, to)| i32::from(from == node) - i32::from(to == node))
            .enumerate()
            .filter(|pair| pair.1 != 0);
        let terms: Vec<String> = signs.clone().map(|(arc, sign)| format!("{sign} f{arc}")).collect();
        rows.push(format!("{} = {}", terms.join(" + "), signs.map(|(arc, sign)| sign * flows[arc]).sum::<i32>()));
    }
    rows.extend([format!("f7 = {}", flows[7]), "total = f20 + f21 + f30".to_owned()]);
    let costs: Vec<f64> = (0..=arcs.len()).map(|_| f64::from(random.random_range(1..4))).collect();
    Problem::new(Polytope::from_constraints(rows).unwrap().minimize(&costs).unwrap()).unwrap()
}

#[test]
fn on_a_large_hypercube_every_slack_has_its_closed_form_at_any_time() {
    let gains: Vec<f64> =
        (0..1_000).map(|j| if j == 0 { 0.0 } else { 10.0_f64.powf(f64::from(j % 13) - 6.0) }).collect();
    let cube = Problem::new(Polytope::hypercube(1_000).unwrap().maximize(&gains).unwrap()).unwrap();
    for time in [0.3, 1e9, 1e200, f64::INFINITY] {
        let run =
            Flow::new(Field::LinearRescaling).start(Start::Point(vec![0.2; 1_000])).time(time).run(&cube).unwrap();
        assert!(run.status.is_finished() && run.factorizations < 200, "{:?}", run.status);
        let expected: Vec<f64> = gains.iter().map(|gain| upper_slack(run.time * gain - 3.75)).collect();
        assert_relatively_close(&run.slacks.iter().skip(1).step_by(2).copied().collect::<Vec<_>>(), &expected, 1e-9);
        assert_eq!((run.visit_count, run.time == time), (0, time.is_finite()));
    }
    let cube = Problem::new(Polytope::hypercube(300).unwrap().maximize(&gains[1..301]).unwrap()).unwrap();
    let run = Flow::new(Field::LinearRescaling).run(&cube).unwrap();
    let arrival = run.asymptotics.unwrap();
    assert_relatively_close(&arrival.direction, &arrival.predicted_direction, 1e-8);
    assert_eq!(run.visits.iter().map(|visit| &visit.label).collect::<Vec<_>>(), [&"1".repeat(300)]);
}

#[test]
fn a_degenerate_flow_is_the_same_with_and_without_a_chart() {
    let problem = grid(10, 1);
    let both = |flow: Flow| -> [Trajectory; 2] {
        [flow.clone(), flow.method(Method::Dop853).tolerance(1e-11)].map(|flow| flow.run(&problem).unwrap())
    };
    let halfway = Flow::new(Field::LinearRescaling).time(1.0).run(&problem).unwrap().x;
    let start = Start::Point(halfway);
    for flow in [Flow::new(Field::LinearRescaling).time(1e14), Flow::new(Field::LogBarrier { mu: 0.01 }).time(300.0)] {
        let [sparse, dense] = both(flow.start(start.clone()).curvature(true));
        assert!(10 * sparse.factorizations < dense.factorizations * 5 && sparse.drift.unwrap() < 1e-6);
        assert_relatively_close(&sparse.slacks, &dense.slacks, 1e-7);
        assert_relatively_close(&[sparse.visit_radius, sparse.objective], &[dense.visit_radius, dense.objective], 1e-8);
        assert_relatively_close(&[sparse.total_curvature.unwrap()], &[dense.total_curvature.unwrap()], 1e-3);
    }
    // From the center Karmarkar's flow is the central path, on a clock of its own.
    let sparse = Flow::new(Field::ProjectiveRescaling { level: None }).run(&problem).unwrap();
    let point = sparse.path.iter().find(|point| point.time > 3.0).unwrap();
    let dense = Flow::new(Field::ProjectiveRescaling { level: None }).time(point.time).run(&problem).unwrap();
    assert_eq!(sparse.status, Status::Converged);
    assert_relatively_close(&point.slacks, &dense.slacks, 3e-3);
}

#[test]
fn a_deep_start_on_a_large_set_still_has_a_chart() {
    let cube = Problem::new(Polytope::hypercube(150).unwrap()).unwrap();
    let start = Start::Slacks((0..150).map(|j| (2 * j + 1, if j < 75 { 1e-100 } else { 1e-200 })).collect());
    let run = Flow::new(Field::LinearRescaling).start(start).method(Method::Continuation).run(&cube).unwrap();
    let ones: Vec<usize> = run.visits.iter().map(|visit| visit.label.matches('1').count()).collect();
    assert_eq!(ones, [0, 75, 150]);
}

#[test]
fn a_file_too_large_for_a_chart_is_run_and_drawn_and_what_it_cannot_have_is_refused() {
    let count = 2_500;
    let goal: Vec<String> = (0..count).map(|j| format!("{} x{j}", 1 + j % 7)).collect();
    let rows: Vec<String> = (1..count).map(|j| format!("x{} + x{j} <= 1", j - 1)).collect();
    let sandbox = Sandbox::new().with("chain.lp", format!("max\n{}\nst\n{}\nend", goal.join(" + "), rows.join("\n")));
    let result = sandbox.run("run chain.lp --json").expect_status(0).json();
    // The best set of variables that are not neighbors, by dynamic programming.
    let best = (0..count).fold((0, 0), |(with, without): (i32, i32), j| (without + 1 + j % 7, with.max(without)));
    for flow in 0..2 {
        assert_relatively_close(
            &[result["flows"][flow]["objective"].as_f64().unwrap()],
            &[f64::from(best.0.max(best.1))],
            1e-11,
        );
    }
    assert!(sandbox.read("output/chain/vanishing.svg").contains("slacks end under"));
    let orbit = &sandbox.run("run chain.lp --set orbit.rule=long --json").expect_status(0).json()["orbits"][0];
    assert_relatively_close(&[orbit["objective"].as_f64().unwrap()], &[f64::from(best.0.max(best.1))], 1e-11);
    sandbox
        .run("run chain.lp --set orbit.barrier=entropy")
        .expect_status(2)
        .expect_message(&["too large", "log barrier"]);
}

/// A ring that is symmetric about its center, where `u - v` and each `u` less the next are small.
fn ring(bound: &str) -> Vec<String> {
    let rows = |k: usize| {
        let next = (k + 1) % 400;
        [
            format!("0 <= u{k} <= {bound}"),
            format!("0 <= v{k} <= {bound}"),
            format!("0 <= w{k} <= 1"),
            format!("u{k} - v{k} + w{k} - w{next} = 0"),
            format!("-1 <= u{k} - u{next} <= 1"),
        ]
    };
    (0..400).flat_map(rows).collect()
}

#[test]
fn a_center_is_found_between_huge_bounds() {
    let problem = Problem::new(Polytope::from_constraints(ring("1e9")).unwrap()).unwrap();
    let center = Centering::new().run(&problem).unwrap();
    let middles = problem.polytope().variables().iter().map(|name| if name.starts_with('w') { 0.5 } else { 5e8 });
    assert_eq!(center.status, CenterStatus::Found);
    assert_relatively_close(&center.x.unwrap(), &middles.collect::<Vec<_>>(), 1e-6);
}

#[test]
fn a_large_file_with_a_line_gets_its_solution_and_the_names_that_move() {
    let rows: Vec<String> = (1..2_500).map(|j| format!("x{} + x{j} <= 1", j - 1)).collect();
    let text = format!("max\nx0\nst\n{}\nx1 + p - q <= 3\nbounds\np free\nq free\nend", rows.join("\n"));
    let ran = Sandbox::new().with("a.lp", text).run("run a.lp").expect_status(0);
    assert!(ran.expect_message(&["these variables move: p, q"]).stdout.contains("the maximum is 1,"));
}

#[test]
fn the_optimum_of_a_dense_set_is_its_planted_vertex_with_the_planted_prices() {
    let (random, dimension) = (&mut seeded(5), 40);
    let a = DMatrix::from_fn(3 * dimension, dimension, |_, _| random.random_range(-1.0..1.0));
    let (vertex, prices) = (uniform(random, dimension, -1.0, 1.0), uniform(random, dimension, 0.5, 2.0));
    let slacks = DVector::from_fn(3 * dimension, |row, _| if row < dimension { 0.0 } else { 1.0 });
    let (b, c) = (&a * &vertex + slacks, -a.rows(0, dimension).tr_mul(&prices));
    let problem = Program { a, b, c }.problem();
    let run =
        Flow::new(Field::LinearRescaling).start(Start::Interior).method(Method::Continuation).run(&problem).unwrap();
    assert_close(&run.x, vertex.as_slice(), 1e-8);
    let arrival = run.asymptotics.unwrap();
    assert_close(&arrival.direction, &arrival.predicted_direction, 1e-6);
    let products: Vec<f64> = prices.iter().zip(&run.slacks).map(|(price, slack)| price * slack * run.time).collect();
    assert_relatively_close(&products, &vec![1.0; dimension], 1e-6);
}

#[test]
fn an_optimum_in_which_hundreds_of_inequalities_meet_is_found_and_reached() {
    let count = 24;
    let pairs = (0..count).flat_map(|i| (0..i).map(move |j| format!("x{i} + x{j} >= 1")));
    let boxed = (0..count).map(|i| format!("0 <= x{i} <= {}", i + 2));
    let polytope = Polytope::from_constraints(boxed.chain(pairs)).unwrap().minimize(&vec![1.0; count]).unwrap();
    let problem = Problem::new(polytope).unwrap();
    assert_close(&problem.info().unwrap().optimal_point.unwrap(), &vec![0.5; count], 1e-12);
    let run = Flow::new(Field::LinearRescaling).method(Method::Continuation).run(&problem).unwrap();
    assert_eq!(run.status, Status::Converged);
    assert_close(&run.x, &vec![0.5; count], 1e-8);
}

#[test]
fn a_full_matrix_of_slabs_is_centered_between_them_however_thin_one_is() {
    let random = &mut seeded(5);
    let center = uniform(random, 100, -1.0, 1.0);
    let normals: Vec<DVector<f64>> = (0..600).map(|_| uniform(random, 100, -1.0, 1.0)).collect();
    for thinnest in [1.0, 1e-5, 1e-9] {
        let (mut rows, mut sides) = (Vec::new(), Vec::new());
        for (position, normal) in normals.iter().enumerate() {
            for side in [normal.clone(), -normal] {
                sides.push(side.dot(&center) + if position == 0 { thinnest } else { 1.0 });
                rows.push(side.as_slice().to_vec());
            }
        }
        let problem = Problem::new(Polytope::from_inequalities(&rows, &sides).unwrap()).unwrap();
        let found = Centering::new().run(&problem).unwrap();
        assert_eq!(found.status, CenterStatus::Found, "{thinnest}");
        assert_close(&found.x.unwrap(), center.as_slice(), 1e-9);
    }
}

#[test]
fn a_small_supply_in_a_deep_network_leaves_its_center_to_the_first_search() {
    // Each node of a chain passes its flow on by two arcs, so limits that are inferred row by row double at each.
    let balance =
        |node: usize| format!("a{node} + b{node} - a{0} - b{0} = {1}", node - 1, if node == 7 { 1e-6 } else { 0.0 });
    let rows = ["a0 + b0 = 2".to_owned()].into_iter().chain((1..200).map(balance));
    let bounds = (0..200).flat_map(|node| [format!("a{node} >= 0"), format!("b{node} >= 0")]);
    let problem = polyflow::Problem::new(polyflow::Polytope::from_constraints(rows.chain(bounds)).unwrap()).unwrap();
    let units = &problem.survey.scaled.units;
    assert!(units.iter().all(|unit| *unit == units[0]), "a second search would have given each its own");
    let center = polyflow::Centering::new().run(&problem).unwrap();
    assert!(center.x.unwrap().iter().all(|flow| (flow - 1.0).abs() < 1e-6));
}
