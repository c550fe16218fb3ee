//! What is claimed about a path's end holds at any scale, for every method, barrier and engine.

use std::f64::consts::FRAC_PI_4;

use polyflow::{
    Engine, Field, Flow, Iterates, Method, Orbit, Polytope, PrimalDual, PrimalDualMethod, Problem, Scenario, Start,
    Status, StepRule, Trajectory,
};
use rand::RngExt;

use crate::support::*;

const SQUARE: [&str; 4] = ["x >= 0", "y >= 0", "x <= 1", "y <= 1"];
const POLYGON: [&str; 4] = ["x >= 0", "y >= 0", "x + 2y <= 4", "3x + y <= 6"];
/// So many fixed variables make a set large and sparse.
const PADDINGS: [(usize, Engine); 2] = [(0, Engine::Charts), (150, Engine::Sparse)];

fn flow(field: Field, barrier: &str) -> Flow {
    Flow::new(field).barrier(barrier.parse().unwrap())
}

/// By every method that seeks the optimum and that both engines have.
fn by_every_method(problem: &Problem) -> Vec<Trajectory> {
    let flows = [Field::LinearRescaling, PROJECTIVE, Field::CentralPath].map(|field| Flow::new(field).run(problem));
    let orbits = [
        Orbit::new(Field::LinearRescaling).rule(StepRule::Long),
        Orbit::new(PROJECTIVE),
        Orbit::new(Field::LogBarrier { mu: 1.0 }).shrink(0.5),
    ];
    let pairs = [PrimalDualMethod::Mehrotra, PrimalDualMethod::PredictorCorrector].map(PrimalDual::new);
    let runs =
        flows.into_iter().chain(orbits.map(|orbit| orbit.run(problem))).chain(pairs.map(|pair| pair.run(problem)));
    runs.map(Result::unwrap).collect()
}

fn transport(supply: &[f64], demand: &[f64], costs: &[f64]) -> Problem {
    let (rows, width) = (0..supply.len(), demand.len());
    let sum = |is_in: &dyn Fn(usize) -> bool| (0..costs.len()).map(|cell| f64::from(is_in(cell))).collect::<Vec<_>>();
    let sums: Vec<_> = rows
        .map(|row| sum(&|cell| cell / width == row))
        .chain((0..width).map(|at| sum(&|cell| cell % width == at)))
        .collect();
    let polytope = Polytope::from_standard_form(&sums, &[supply, demand].concat()).unwrap();
    Problem::new(polytope.minimize(costs).unwrap()).unwrap()
}

#[test]
fn a_penalty_does_not_end_any_method_short_of_the_optimum() {
    for (seed, penalty) in [1e6, 1e12, 1e15, 1e30].into_iter().enumerate() {
        let (cost, demand) = (f64::from(seeded(seed as u64).random_range(1..9)), 1.0 + seed as f64);
        let rows = [&format!("make + unmet = {demand}"), "make <= 5", "make >= 0", "unmet >= 0"];
        for (padding, engine) in PADDINGS {
            let problem = padded(&rows, &[cost, penalty], padding);
            let barriers = ["entropy", "inverse", "-sqrt(s)"].into_iter().filter(|_| padding == 0);
            let others = barriers.map(|barrier| flow(Field::LinearRescaling, barrier).run(&problem).unwrap());
            for path in by_every_method(&problem).into_iter().chain(others) {
                assert_eq!((path.status, path.engine, path.visit_count), (Status::Converged, engine, 1));
                assert_relatively_close(&[path.objective, path.x[0]], &[cost * demand, demand], 1e-9);
            }
        }
    }
}

#[test]
fn forbidden_routes_leave_the_small_costs_their_say() {
    for (seed, mask) in [1e12, 1e15, 1e20, 1e30].into_iter().enumerate() {
        let mut costs = uniform(&mut seeded(seed as u64), 9, 1.0, 4.0).as_slice().to_vec();
        [2, 5, 6, 7].into_iter().for_each(|cell| costs[cell] = mask);
        let problem = transport(&[1.0, 1.0, 2.0], &[1.0, 1.0, 2.0], &costs);
        let (straight, crossed) = (costs[0] + costs[4], costs[1] + costs[3]);
        for path in by_every_method(&problem) {
            assert_relatively_close(&[path.objective], &[straight.min(crossed) + 2.0 * costs[8]], 1e-9);
        }
        // At mu = 1 the plan's cross ratio is that of the kernel.
        for method in [Method::Continuation, Method::Dopri5] {
            let path = flow(Field::CentralPath, "entropy").method(method).time(1.0).run(&problem).unwrap();
            assert_eq!(path.status, Status::ReachedTime);
            assert_close(&[2.0 * (path.x[0] / path.x[1]).ln()], &[crossed - straight], 1e-6);
        }
    }
}

#[test]
fn tiny_masses_keep_their_dimension_and_their_digits() {
    for seed in 0..24 {
        let (random, size) = (&mut seeded(seed), 2 + seed as usize % 3);
        let mut histogram = || {
            let mut mass = |_| random.random_range(1.0..9.0) * [1.0, 1e-5, 1e-17, 1e-60][random.random_range(0..4)];
            let masses: Vec<f64> = (1..size).map(&mut mass).chain([1.0]).collect();
            masses.iter().map(|mass| mass / masses.iter().sum::<f64>()).collect::<Vec<_>>()
        };
        let supply = histogram();
        let demand = if seed % 2 == 0 { histogram() } else { supply.iter().rev().copied().collect() };
        let costs = uniform(random, size * size, 0.0, 3.0);
        let problem = transport(&supply, &demand, costs.as_slice());
        assert_eq!((problem.dimension(), problem.info().unwrap().warnings), (Some((size - 1).pow(2)), vec![]));
        // Sinkhorn's scaling has only positive terms.
        let mut plan = nalgebra::DMatrix::from_fn(size, size, |row, column| (-costs[row * size + column]).exp());
        for _ in 0..500 {
            plan.row_iter_mut().zip(&supply).for_each(|(mut row, mass)| row *= mass / row.sum());
            plan.column_iter_mut().zip(&demand).for_each(|(mut column, mass)| column *= mass / column.sum());
        }
        let path = flow(Field::CentralPath, "entropy").time(1.0).run(&problem).unwrap();
        assert_relatively_close(&path.slacks, plan.transpose().as_slice(), 1e-7);
        let limit = Flow::new(Field::LinearRescaling).run(&problem).unwrap();
        let shipped: Vec<f64> = limit.slacks.chunks(size).map(|row| row.iter().sum()).collect();
        assert_eq!(limit.status, Status::Converged, "{seed}");
        assert_relatively_close(&shipped, &supply, 1e-9);
    }
}

#[test]
fn an_orbit_that_has_converged_stays_where_it_is() {
    let mut converged = 0;
    for seed in 0..36 {
        let random = &mut seeded(seed);
        let rows = [&SQUARE[..3], &["y - x <= 1.5"][..usize::from(seed % 4 > 0)]].concat();
        let (problem, barrier) = (padded(&rows, &[1.0, 0.0], 0), ["log", "entropy", "inverse"][seed as usize % 3]);
        let rule = if seed % 5 == 0 { StepRule::Long } else { StepRule::Short };
        let orbit = Orbit::new(Field::LogBarrier { mu: [1.0, 0.01, 1e-40][random.random_range(0..3)] })
            .barrier(barrier.parse().unwrap())
            .start(at(&uniform(random, 2, 0.1, 0.9)))
            .shrink([0.5, 0.9][random.random_range(0..2)])
            .rule(rule);
        let end = orbit.run(&problem).unwrap();
        if end.status == Status::Converged {
            let later = orbit.iterations(end.time as u64 + 1_001).run(&problem).unwrap();
            assert_close(&end.x, &later.x, 1e-6);
            converged += 1;
        } else {
            assert!(rule == StepRule::Long || rows.len() == 3, "{seed}: {}", end.status);
        }
    }
    assert!(converged >= 20, "{converged}");
}

#[test]
fn the_entropy_arrives_along_its_slowest_slack_however_late_it_turns() {
    let deep = Start::Slacks(vec![(1, 0.5), (2, 1e-30)]);
    let problem = padded(&SQUARE, &[5.0, 2.0], 0);
    let orbit = Orbit::new(Field::LinearRescaling).barrier("entropy".parse().unwrap()).start(deep.clone());
    for path in [flow(Field::LinearRescaling, "entropy").start(deep).run(&problem), orbit.run(&problem)] {
        assert_close(&path.unwrap().asymptotics.unwrap().direction, &[0.0, 1.0], 1e-9);
    }
    for (method, difference) in METHODS.into_iter().zip([1e-10, 1e-3, 1e-8]) {
        let problem = padded(&SQUARE, &[1.0, 1.0 + difference], 0);
        let path = flow(Field::LinearRescaling, "entropy").method(method).run(&problem).unwrap();
        assert_relatively_close(&[path.total_curvature.unwrap()], &[FRAC_PI_4], 1e-3);
    }
}

#[test]
fn the_entropy_works_at_any_scale_of_mu_and_of_its_formula() {
    let problem = padded(&POLYGON, &[-1.0, -1.0], 0);
    for method in METHODS {
        for flow in [flow(Field::LogBarrier { mu: 1e-18 }, "entropy"), flow(Field::LinearRescaling, "1e-12 s log(s)")] {
            let path = flow.method(method).run(&problem).unwrap();
            assert_eq!(path.status, Status::Converged);
            assert_close(&path.x, &[1.6, 1.2], 1e-9);
        }
    }
}

#[test]
fn a_rate_is_that_of_the_last_steps_or_none() {
    let rate = |path: polyflow::Result<Trajectory>| path.unwrap().orbit.unwrap().rate;
    let problem = padded(&POLYGON, &[-1.0, -1.0], 0);
    let mehrotra = PrimalDual::new(PrimalDualMethod::Mehrotra).start(Start::Point(vec![0.01, 1.9])).final_mu(1e-9);
    assert_close(&[rate(mehrotra.run(&problem)).unwrap()], &[0.01_f64.ln()], 1e-2);
    // It converges quadratically.
    assert_eq!(rate(PrimalDual::new(PrimalDualMethod::PredictorCorrector).run(&problem)), None);
    // The slacks follow the root of a mu that leaves f64.
    let orbit = Orbit::new(Field::LogBarrier { mu: 1.0 }).barrier("inverse".parse().unwrap()).shrink(0.5).step(0.5);
    let long = orbit.iterations(3_000).run(&padded(&SQUARE, &[1.0, 2.0], 0));
    assert_close(&[rate(long).unwrap()], &[0.5 * 0.5_f64.ln()], 1e-6);
}

#[test]
fn points_that_hop_have_their_own_period_and_no_rate() {
    for period in 2..5 {
        let points = (0..40).map(|step| vec![0.9 / f64::from(1 + step % period), 0.5]).collect();
        let end = Iterates::of_points(points).run(&padded(&SQUARE, &[1.0, 0.0], 0)).unwrap().orbit.unwrap();
        assert_eq!((end.period, end.rate), (Some(period as usize), None));
    }
}

#[test]
fn a_direction_that_cannot_change_has_no_exponent_and_one_that_cycles_is_not_given() {
    let long = Orbit::new(Field::LinearRescaling).rule(StepRule::Long);
    for (padding, engine) in PADDINGS {
        let repeated = padded(&["x + 2y <= 4", "2x + 4y <= 8", "x >= 0", "y >= 0"], &[-1.0, -2.0], padding);
        let path = long.clone().step(0.6).run(&repeated).unwrap();
        let arrival = path.asymptotics.unwrap();
        assert_eq!((path.engine, arrival.lyapunov, arrival.period), (engine, None, Some(1)));
        let arrival =
            long.clone().step(0.7).run(&padded(&POLYGON, &[-1.0, -1.0], padding)).unwrap().asymptotics.unwrap();
        assert_eq!((arrival.period, arrival.direction), (Some(2), vec![]));
    }
}

#[test]
fn an_end_that_the_last_digits_of_the_start_decide_is_in_doubt() {
    let pyramid = padded(&["x + z <= 1", "-x + z <= 1", "y + z <= 1", "-y + z <= 1", "z >= 0"], &[1.0, 1.0, 0.0], 0);
    let end = |depth: f64| {
        let start = Start::Slacks(vec![(1, depth), (2, depth), (3, depth)]);
        Orbit::new(Field::LinearRescaling).start(start).run(&pyramid).unwrap()
    };
    assert_eq!((end(1e-6).status, end(1e-20).status), (Status::Converged, Status::Drifted));
    assert_close(&end(1e-6).x[2..], &[0.0], 1e-6);
}

#[test]
fn the_curvature_of_a_thin_wedge_is_right_by_every_method() {
    for n in [1e7, 1e10] {
        let rows = ["x >= 0", "y >= 0", "x + y <= 1", &format!("{n} x + {} y <= {}", n + 2.0, n + 1.0)];
        let flows = METHODS.map(|method| (Flow::new(Field::LinearRescaling).method(method), 0));
        for (flow, padding) in
            flows.into_iter().chain([(Flow::new(PROJECTIVE), 0), (Flow::new(Field::CentralPath), 150)])
        {
            let path = flow.run(&padded(&rows, &[-n, -n - 1.0], padding)).unwrap();
            // By Newton's method with 60 digits, at every 2% of mu.
            assert_relatively_close(&[path.total_curvature.unwrap()], &[1.7127], 2e-3);
        }
    }
}

#[test]
fn huge_bounds_bring_no_far_vertex_within_the_default_radius() {
    for (bound, unit) in [(1e2, 1.0), (1e6, 1.0), (1e12, 1.0), (1.0, 1e-4)] {
        let [four, six] = [4.0 * unit, 6.0 * unit];
        let rows = [
            format!("x + y >= {four}"),
            format!("x + 3y >= {six}"),
            format!("3x + y >= {six}"),
            format!("0 <= x <= {bound}"),
            format!("0 <= y <= {bound}"),
        ];
        for (padding, _) in PADDINGS {
            let path = Flow::new(Field::LinearRescaling).run(&padded(&rows, &[2.0, 3.0], padding)).unwrap();
            assert_eq!(path.visits.iter().map(|visit| &visit.label[..]).collect::<Vec<_>>(), ["1-2"]);
            assert!(path.visit_radius < unit);
        }
    }
}

#[test]
fn on_an_unbounded_set_the_simplex_path_starts_at_the_worst_vertex() {
    let text = "[polytope]\nconstraints = ['6x + y >= 5', '4x + 2y >= 4', 'x >= 0', 'y >= 0']\n[objective]\nminimize = [24, 6]\n\
        [[simplex_path]]\nexpect = { visits = ['1-3', '1-2'] }";
    let outcome = Scenario::from_text(text).run().unwrap();
    assert!(outcome.passed(), "{}", outcome.misses());
}

#[test]
fn the_point_inside_is_the_same_on_both_engines_and_an_escape_is_seen_without_a_chart() {
    let rows = ["x >= 0", "y >= 0", "x <= 3", "x + 2y >= 2"];
    let [charts, sparse] = PADDINGS.map(|(padding, engine)| {
        let problem = padded(&rows, &[1.0, 0.0], padding);
        let path = Flow::new(Field::LogBarrier { mu: 1.0 }).start(Start::Interior).run(&problem).unwrap();
        assert_eq!((path.status, path.engine), (Status::Unbounded, engine));
        path.path[0].slacks.clone()
    });
    assert_relatively_close(&charts, &sparse, 1e-9);
}

#[test]
fn iterates_that_were_rounded_in_print_are_inside_and_have_their_rate() {
    let printers: [fn(f64) -> String; 5] = [
        |x| (x as f32).to_string(),
        |x| format!("{:.8e}", x as f32),
        |x| format!("{x:.5e}"),
        |x| format!("{x:.9e}"),
        |x| format!("{x:.8}"),
    ];
    for seed in 0..20 {
        let (size, print) = (if seed < 10 { 1.0 } else { 40.0 }, printers[seed as usize % 5]);
        let vertex = uniform(&mut seeded(seed), 2, size, 4.0 * size);
        let a = nalgebra::DMatrix::from_row_slice(4, 2, &[-1.0, 0.0, 0.0, -1.0, 7.0, 1.0, 1.0, 3.0]);
        let b = (&a * &vertex).map(|side| side.max(0.0));
        let program = Program { a, b, c: nalgebra::dvector![-1.0, -1.0] };
        let points = (0..120).map(|step| {
            vertex.component_mul(&nalgebra::dvector![0.7, 0.4].map(|share| 1.0 - share * 0.8_f64.powi(step)))
        });
        let printed =
            |values: nalgebra::DVector<f64>| values.iter().map(|&value| print(value).parse().unwrap()).collect();
        let of_slacks = Iterates::of_slacks(points.clone().map(|x| printed(program.slacks(&x))).collect());
        for iterates in [Iterates::of_points(points.map(printed).collect()), of_slacks] {
            let end = iterates.run(&program.problem()).unwrap().orbit.unwrap();
            assert_eq!(end.infeasible_count, Some(0), "{seed}");
            assert_close(&[end.rate.unwrap()], &[0.8_f64.ln()], 1e-2);
        }
    }
}

#[test]
fn a_center_is_printed_with_no_more_digits_than_are_known() {
    let text = "[polytope]\nconstraints = ['-1e15 <= x + y <= 1e15', '-3e15 <= x - 3y <= 3e15', '0 <= 3z <= 1']";
    let printed = Sandbox::new().with("t.toml", text).run("center t.toml").expect_status(0).stdout;
    assert!(printed.ends_with("x  0\ny  0\nz  0.166666666667\n"), "{printed}");
}
