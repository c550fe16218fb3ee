//! Other barriers than the logarithm on large sets, and plans of transport.

use polyflow::{Barrier, Engine, Field, Flow, Polytope, Problem, Start, Status};
use polyflow_engine::algebra::Random;

use crate::support::{Program, Sandbox, assert_close, assert_relatively_close, numbers, run_scenario};

fn entropy() -> Barrier {
    "entropy".parse().unwrap()
}

fn central(barrier: Barrier) -> Flow {
    Flow::new(Field::CentralPath).barrier(barrier)
}

fn costs(size: usize, seed: u64) -> Vec<Vec<f64>> {
    let mut random = Random::new(seed);
    (0..size).map(|_| (0..size).map(|_| random.uniform()).collect()).collect()
}

#[test]
fn a_plan_has_its_masses_and_sinkhorns_form_however_small_its_entries() {
    let size = 24;
    for seed in 0..4 {
        let (mut supply, mut demand, mut costs) = (vec![1.0; size], vec![1.0; size], costs(size, seed));
        match seed {
            1 => (supply[0], demand[3]) = (1e-60, 1e-60),
            2 => (supply[5], demand[5], costs[1][2], costs[7][7]) = (0.0, 0.0, f64::INFINITY, f64::INFINITY),
            3 => (0..size).for_each(|at| costs[at][(at + 1) % size] = 1e15),
            _ => {}
        }
        let problem = Problem::new(Polytope::transport(&supply, &demand, &costs).unwrap()).unwrap();
        let run = central(entropy()).samples(&[0.1, 1e-4]).time(1e4).run(&problem).unwrap();
        assert_eq!((run.status, run.engine, run.total_curvature), (Status::ReachedTime, Engine::Sparse, None));
        for sample in &run.samples {
            let sums = |at: &dyn Fn(usize, usize) -> usize| {
                (0..size).map(|line| (0..size).map(|other| sample.slacks[at(line, other)]).sum()).collect::<Vec<f64>>()
            };
            assert_relatively_close(&sums(&|row, column| row * size + column), &supply, 1e-9);
            assert_relatively_close(&sums(&|column, row| row * size + column), &demand, 1e-9);
            let (potentials, mu) = (&sample.dual_estimate.as_ref().unwrap().equations, sample.mu.unwrap());
            for (route, log) in sample.log10_slacks.iter().enumerate().filter(|pair| pair.1.is_finite()) {
                let (row, column) = (route / size, route % size);
                let wanted = (potentials[row] + potentials[size + column] - costs[row][column]) / mu;
                assert!((log * 10.0_f64.ln() - wanted).abs() <= 1e-7 * (1.0 + wanted.abs()), "{seed} {route}");
            }
        }
    }
}

#[test]
fn entries_far_below_f64_decide_between_the_blocks_of_an_assignment() {
    // By symmetry, both entries between two neighbors on a ring are the root of their product.
    let size = 16_usize;
    let cost = |row: usize, column: usize| match (column + size - row) % size {
        0 => 0.0,
        1 => 3.0,
        15 => 1.0,
        _ => 50.0,
    };
    let shift = |row: usize| (row * row % 7) as f64;
    let costs: Vec<Vec<f64>> =
        (0..size).map(|row| (0..size).map(|column| cost(row, column) + shift(row)).collect()).collect();
    let problem = Problem::new(Polytope::transport(&[1.0; 16], &[1.0; 16], &costs).unwrap()).unwrap();
    let run = central(entropy()).time(1e4).run(&problem).unwrap();
    let logs = [run.log10_slacks[size + 2], run.log10_slacks[size]].map(|log| log * 10.0_f64.ln());
    assert_relatively_close(&logs, &[-3e4, -1e4], 1e-12);
    let arrival = central(entropy()).run(&problem).unwrap().asymptotics.unwrap();
    let slowest = arrival.direction.iter().zip(&arrival.reduced_costs).filter(|pair| *pair.0 > 0.0);
    assert_close(
        &slowest.flat_map(|(&part, &price)| [part, price]).collect::<Vec<_>>(),
        &[0.25, 1.0].repeat(size),
        1e-8,
    );
}

#[test]
fn both_engines_agree_for_every_barrier_and_field() {
    let barriers = ["entropy", "inverse", "-2 sqrt(s)", "s log(s) - log(s)"];
    let fields = [Field::CentralPath, Field::LinearRescaling, Field::LogBarrier { mu: 0.05 }];
    for seed in 0..6 {
        let (barrier, field) = (barriers[seed % 4].parse().unwrap(), fields[seed % 3]);
        let mut random = Random::new(seed as u64);
        let masses: Vec<f64> = (0..8).map(|_| if seed < 3 { 1.0 } else { random.uniform() }).collect();
        let weights: Vec<f64> = (0..64).map(|_| if seed % 2 == 0 { 1.0 } else { 0.5 + random.uniform() }).collect();
        let polytope = Polytope::transport(&masses, &masses, &costs(8, seed as u64)).unwrap();
        let problem = Problem::new(polytope.with_weights(&weights).unwrap()).unwrap();
        let start = if seed == 4 { Start::Central(3.0) } else { Start::Center };
        let flow = Flow::new(field).barrier(barrier).start(start).time(40.0).method(polyflow::Method::Continuation);
        let [sparse, charts] = [flow.clone(), flow.curvature(true)].map(|flow| flow.run(&problem).unwrap());
        assert_eq!(
            (sparse.engine, charts.engine, sparse.status),
            (Engine::Sparse, Engine::Charts, Status::ReachedTime)
        );
        assert_close(&sparse.log10_slacks, &charts.log10_slacks, 1e-7);
        assert_close(&sparse.dual_estimate.unwrap().inequalities, &charts.dual_estimate.unwrap().inequalities, 1e-7);
    }
}

#[test]
fn a_dense_set_of_free_variables_is_followed_to_its_optimum() {
    let program = Program::random(3, 42);
    let problem = program.problem();
    let run = Flow::new(Field::LinearRescaling).barrier(entropy()).run(&problem).unwrap();
    assert_eq!((run.status, run.engine, run.visit_count > 0), (Status::Converged, Engine::Sparse, true));
    assert_close(&run.x, &problem.info().unwrap().optimal_point.unwrap(), 1e-9);
}

#[test]
fn the_hypercube_follows_the_logistic_function_in_few_steps() {
    let gains: Vec<f64> = (0..400).map(|index| 0.5 + f64::from(index) / 300.0).collect();
    let cube = Problem::new(Polytope::hypercube(400).unwrap().maximize(&gains).unwrap()).unwrap();
    let run = Flow::new(Field::LinearRescaling).barrier(entropy()).samples(&[2.0]).time(5e3).run(&cube).unwrap();
    let logistic: Vec<f64> = gains.iter().map(|gain| (1.0 + (-2.0 * gain).exp()).recip()).collect();
    assert_close(&run.samples[0].x, &logistic, 1e-10);
    let logs: Vec<f64> = run.log10_slacks.iter().skip(1).step_by(2).map(|log| log * 10.0_f64.ln() / -5e3).collect();
    assert_relatively_close(&logs, &gains, 1e-12);
    assert!(run.factorizations < 60, "{}", run.factorizations);
}

#[test]
fn transport_is_read_from_files_and_drawn() {
    let sandbox = Sandbox::new()
        .with("c.csv", ",Rome,Oslo,Kyiv\nNorth,1,inf,3\nSouth,2,1,Inf\n")
        .with("d.csv", "Rome,2\nOslo,1\nKyiv,1.0000001\n")
        .with("swapped.csv", "Oslo,2\nRome,1\nKyiv,1\n")
        .with("a.toml", "[polytope]\nfamily = 'transport'\nsupply = [2, 2]\ndemand = 'd.csv'\ncosts = 'c.csv'\n[[flow]]\nfield = 'central-path'\nbarrier = 'entropy'\n");
    let result = sandbox.run("run a.toml --json").expect_status(0).json();
    assert_close(&numbers(&result["flows"][0]["x"]), &[1.0, 0.0, 1.0, 1.0, 1.0, 0.0], 1e-6);
    sandbox.run("run a.toml --set polytope.demand=swapped.csv").expect_status(2).expect_message(&["`Rome`", "`Oslo`"]);
    sandbox.run("run a.toml --set figure.kind=plan").expect_status(0);
    assert!(sandbox.read("output/a/plan.svg").contains("forbidden"));
}

#[test]
fn faults_of_a_plan_are_named() {
    for (keys, words) in [
        ("supply = [1, 1]\ndemand = [1, 1.001]\ncosts = [[1, 2], [3, 4]]", &["2.001", "differ by"][..]),
        ("supply = [3, -1]\ndemand = [1, 1]\ncosts = [[1, 2], [3, 4]]", &["entry 2", "mass"]),
        ("supply = [2]\ndemand = [1, 1]\ncosts = [[1], [3]]", &["transposed"]),
        ("supply = [2]\ndemand = [1, 1]\ncosts = [[1, nan]]", &["row 1", "NaN"]),
        ("supply = [2]", &["`demand` and `costs`"]),
    ] {
        run_scenario(&format!("[polytope]\nfamily = 'transport'\n{keys}")).expect_status(2).expect_message(words);
    }
    let rounded = ["a + b = 0.3333333", "c + d = 0.6666666", "a + c = 0.5", "b + d = 0.5"];
    let info = Problem::new(Polytope::from_constraints(rounded).unwrap()).unwrap().info().unwrap();
    assert!(info.warnings[0].contains("conflict by only 5e-8"), "{:?}", info.warnings);
}
