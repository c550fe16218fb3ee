//! Orbits and primal-dual methods on sets that are large and sparse.

use polyflow::{
    Engine, Field, Flow, Orbit, Polytope, PrimalDual, PrimalDualMethod, Problem, Start, Status, StepRule, Trajectory,
};

use crate::engines::SQUARE;
use crate::support::*;

fn mehrotra() -> PrimalDual {
    PrimalDual::new(PrimalDualMethod::Mehrotra)
}

fn programs() -> impl Iterator<Item = (u64, Program)> {
    (0..24).map(|seed| {
        let dimension = 2 + seed as usize % 4;
        (seed, if seed % 3 == 2 { Program::degenerate(seed, dimension) } else { Program::random(seed, dimension) })
    })
}

fn assert_same_iterates(run: &Trajectory, expected: &Trajectory) {
    assert_eq!((expected.engine, run.status, run.path.len()), (Engine::Charts, expected.status, expected.path.len()));
    for (point, expected) in run.path.iter().zip(&expected.path) {
        assert_relatively_close(&point.slacks, &expected.slacks, 1e-6);
        assert_close(&point.x[..expected.x.len()], &expected.x, 1e-8);
    }
    let multipliers = |run: &Trajectory| run.orbit.clone().unwrap().dual_estimate.inequalities;
    assert_close(&multipliers(run), &multipliers(expected), 1e-6);
}

#[test]
fn orbits_take_the_same_steps_on_both_engines() {
    let mut sparse_runs = 0;
    for (seed, program) in programs() {
        let (small, large, x) = (program.problem(), program.padded(), program.point(seed, 0.5).0);
        for orbit in [
            Orbit::new(Field::LinearRescaling).iterations(60),
            Orbit::new(Field::LinearRescaling).rule(StepRule::Long).step(0.6).iterations(90),
            Orbit::new(Field::ProjectiveRescaling { level: None }).iterations(60),
            Orbit::new(Field::ProjectiveRescaling { level: None }).rule(StepRule::Long).iterations(60),
            Orbit::new(Field::LogBarrier { mu: 0.1 }).shrink(0.8).iterations(60),
        ] {
            let run = orbit.clone().start(Start::Point([x.as_slice(), &[1.0; 150]].concat())).run(&large).unwrap();
            println!("seed {seed}, {}, {orbit:?}", run.engine);
            assert_same_iterates(&run, &orbit.start(at(&x)).run(&small).unwrap());
            sparse_runs += usize::from(run.engine == Engine::Sparse);
        }
    }
    assert!(sparse_runs > 100, "{sparse_runs}");
}

#[test]
fn primal_dual_methods_take_the_same_steps_on_both_engines() {
    let mut sparse_runs = 0;
    for (seed, program) in programs() {
        let (small, large) = (program.problem(), program.padded());
        for method in
            [mehrotra(), mehrotra().start(Start::Interior), PrimalDual::new(PrimalDualMethod::PredictorCorrector)]
        {
            let [run, expected] = [&large, &small].map(|problem| method.clone().final_mu(1e-7).run(problem).unwrap());
            println!("seed {seed}, {}, {method:?}", run.engine);
            assert_same_iterates(&run, &expected);
            sparse_runs += usize::from(run.engine == Engine::Sparse);
        }
    }
    assert!(sparse_runs > 60, "{sparse_runs}");
}

#[test]
fn long_steps_on_a_cube_too_large_for_a_chart_arrive_as_predicted() {
    let gains: Vec<f64> = (0..3_000).map(|j| 1.0 + f64::from(j) / 1e3).collect();
    let sides = Polytope::from_constraints((0..gains.len()).map(|j| format!("0 <= x{j} <= 1")));
    let cube = Problem::new(sides.unwrap().maximize(&gains).unwrap()).unwrap();
    let run = Orbit::new(Field::LinearRescaling).rule(StepRule::Long).step(0.6).run(&cube).unwrap();
    let arrival = run.asymptotics.unwrap();
    assert_eq!((run.status, run.engine, arrival.period), (Status::Converged, Engine::Sparse, Some(1)));
    let products: Vec<f64> = arrival.direction.iter().zip(&gains).map(|(part, gain)| part * gain).collect();
    assert_relatively_close(&products, &vec![products[0]; gains.len()], 1e-6);
    assert_close(&[arrival.rate.unwrap()], &[0.4_f64.ln()], 1e-6);
}

#[test]
fn from_outside_mehrotras_method_reaches_the_optimum_in_few_steps_and_counts_those_outside() {
    let mut outside = 0;
    for (_, program) in programs() {
        let problem = program.problem();
        let run = mehrotra().start(Start::Outside).final_mu(1e-10).run(&problem).unwrap();
        assert!(run.status == Status::Converged && run.steps <= 15, "{} after {}", run.status, run.steps);
        assert_close(&[run.objective], &[problem.info().unwrap().optimum.unwrap()], 1e-8);
        let count = run.path.iter().filter(|point| point.slacks.iter().any(|&slack| slack <= 0.0)).count() as u64;
        assert_eq!(run.orbit.unwrap().infeasible_count, Some(count));
        outside += count;
    }
    assert!(outside > 0);
}

#[test]
fn nothing_else_starts_outside() {
    let square = padded(&SQUARE, &[1.0, 2.0], 150);
    for error in [
        Flow::new(Field::LinearRescaling).start(Start::Outside).run(&square),
        Orbit::new(Field::LinearRescaling).start(Start::Outside).run(&square),
    ] {
        assert!(error.unwrap_err().to_string().contains("only Mehrotra's method"));
    }
    let error = PrimalDual::new(PrimalDualMethod::PredictorCorrector).start(Start::Outside).run(&square).unwrap_err();
    assert!(error.to_string().contains("on the central path"));
}

#[test]
fn bounds_that_stand_for_infinity_need_no_chart() {
    // u - v is a free variable in two parts, which stay near their bounds' middle while a degenerate vertex is reached.
    for bound in ["1e12", "1e15"] {
        let [u, v] = ["u", "v"].map(|name| format!("0 <= {name} <= {bound}"));
        let rows = ["x >= 0", "y >= 0", "z >= 0", &u, &v, "x + u - v = 1", "y + 3u - 3v = 3", "z + 2u - 2v = 2"];
        let rows = [&rows[..], &["w >= 0", "w = x + 3y", "0 <= a <= 1", "b >= 0", "b = 1 - a + w"]].concat();
        let problem = padded(&rows, &[1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0], 2_000);
        let runs = [
            Flow::new(Field::LinearRescaling).run(&problem),
            Orbit::new(Field::LinearRescaling).rule(StepRule::Long).run(&problem),
        ];
        for run in runs.map(Result::unwrap) {
            assert_eq!((run.status, run.engine), (Status::Converged, Engine::Sparse));
            assert_relatively_close(&[run.x[3]], &[0.5 * bound.parse::<f64>().unwrap()], 1e-6);
            let arrival = run.asymptotics.unwrap();
            assert_close(&arrival.direction, &arrival.predicted_direction, 1e-6);
        }
    }
}
