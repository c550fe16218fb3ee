//! Multipliers along flows, samples, the dual program, warm starts, and their figures.

use nalgebra::DVector;
use polyflow::{Barrier, Field, Flow, Polytope, PrimalDual, PrimalDualMethod, Problem, Start, Status};

use crate::support::{
    Program, Sandbox, assert_close, assert_relatively_close, at, numbers, run_scenario, seeded, uniform, upright,
};

const WORKSHOP: &str = "[polytope]\nconstraints = ['wood: x + 2y <= 8', 'hours: 3x + y <= 9']\nnonnegative = true\n\
                        [objective]\nmaximize = '2x + 3y'\n";

/// How far `c + A'z` is from zero, against its terms.
fn infeasibility(program: &Program, duals: &[f64]) -> f64 {
    let duals = DVector::from_column_slice(duals);
    let sizes = program.c.abs() + program.a.abs().tr_mul(&duals.abs());
    (&program.c + program.a.tr_mul(&duals)).component_div(&sizes).amax()
}

fn mehrotra() -> PrimalDual {
    PrimalDual::new(PrimalDualMethod::Mehrotra)
}

#[test]
fn every_flows_multipliers_explain_the_cost_and_tend_to_the_shadow_prices() {
    for seed in 0..4 {
        let program = Program::random(seed, 3);
        let weights = uniform(&mut seeded(seed), program.b.len(), 0.5, 3.0);
        let weighted = Problem::new(program.polytope().with_weights(weights.as_slice()).unwrap()).unwrap();
        let prices = program.problem().shadow_prices().unwrap().inequalities.clone();
        let linear = || Flow::new(Field::LinearRescaling);
        let flows = [
            linear(),
            linear().barrier(Barrier::INVERSE),
            linear().barrier("entropy".parse().unwrap()),
            Flow::new(Field::ProjectiveRescaling { level: None }),
        ];
        let runs = flows.iter().map(|flow| flow.clone().start(at(&program.point(seed, 0.9).0)).run(&weighted));
        let sparse = [&flows[0], &flows[3]].map(|flow| flow.run(&program.padded()));
        for run in runs.chain(sparse).map(Result::unwrap) {
            let along: Vec<_> = run.path.iter().filter_map(|point| point.dual_estimate.as_ref()).collect();
            assert_eq!(along.len(), run.path.len());
            assert!(along.iter().all(|duals| infeasibility(&program, &duals.inequalities) < 1e-6), "seed {seed}");
            assert_close(&run.dual_estimate.unwrap().inequalities, &prices, 1e-5);
        }
    }
}

#[test]
fn samples_of_the_central_path_match_the_closed_form_on_both_engines() {
    // On 0 <= x <= 1 with the cost c x, the central point solves c / mu = 1/x - 1/(1 - x).
    let (cost, values) = (1e15, [1e3, 1e16, 1e-20]);
    for padding in [0, 150] {
        let problem = crate::support::padded(&["x >= 0", "x <= 1"], &[cost], padding);
        let run = Flow::new(Field::CentralPath).samples(&values).run(&problem).unwrap();
        assert_eq!(run.samples.iter().map(|sample| sample.mu.unwrap()).collect::<Vec<_>>(), values);
        for (sample, mu) in run.samples.iter().zip(values) {
            let x = 2.0 / (cost / mu + 2.0 + (cost / mu).hypot(2.0));
            assert_relatively_close(&sample.slacks, &[x, 1.0 - x], 1e-8);
            assert_relatively_close(
                &sample.dual_estimate.as_ref().unwrap().inequalities,
                &[mu / x, mu / (1.0 - x)],
                1e-8,
            );
        }
    }
}

#[test]
fn a_sample_is_where_a_flow_of_that_time_ends() {
    let program = Program::random(5, 4);
    let (problem, times) = (program.problem(), [7.0, 0.0, 0.5]);
    for field in [Field::LinearRescaling, Field::LogBarrier { mu: 0.1 }, Field::ProjectiveRescaling { level: None }] {
        let flow = Flow::new(field).start(at(&program.point(1, 0.99).0));
        for (sample, time) in flow.clone().samples(&times).run(&problem).unwrap().samples.iter().zip(times) {
            assert_relatively_close(&sample.slacks, &flow.clone().time(time).run(&problem).unwrap().slacks, 1e-6);
        }
    }
    let refusal = Flow::new(Field::LinearRescaling).time(1.0).samples(&[2.0]).run(&problem).unwrap_err();
    assert!(refusal.to_string().contains("is not on the path"));
}

#[test]
fn the_entropy_gives_sinkhorns_potentials_beside_a_forbidden_route() {
    let polytope = Polytope::from_constraints(["a + b + c = 1", "a >= 0", "b >= 0", "c >= 0"]).unwrap();
    let problem = Problem::new(polytope.minimize(&[1e15, 1.0, 2.0]).unwrap()).unwrap();
    let run = Flow::new(Field::CentralPath).barrier("entropy".parse().unwrap()).samples(&[0.5]).run(&problem).unwrap();
    let duals = run.samples[0].dual_estimate.as_ref().unwrap();
    assert_relatively_close(
        &run.samples[0].x[1..],
        &[1.0, (-2.0_f64).exp()].map(|mass| mass / (1.0 + (-2.0_f64).exp())),
        1e-8,
    );
    assert_relatively_close(
        &[1.0 - duals.inequalities[1], 2.0 - duals.inequalities[2]],
        &[duals.equations[0]; 2],
        1e-8,
    );
}

#[test]
fn the_duals_central_path_is_the_primals_multipliers() {
    for seed in 0..6 {
        let program = Program::random(seed, 2 + seed as usize % 3);
        let weights = uniform(&mut seeded(seed), program.b.len(), 0.5, 3.0);
        let primal = program.polytope().with_weights(weights.as_slice()).unwrap();
        let central = |polytope| {
            Flow::new(Field::CentralPath).samples(&[1.0, 1e-9]).run(&Problem::new(polytope).unwrap()).unwrap()
        };
        let (dual, primal) = (central(primal.dual().unwrap()), central(primal));
        assert_close(&[dual.objective], &[primal.objective], 1e-8);
        for (own, other) in primal.samples.iter().zip(&dual.samples) {
            assert_relatively_close(&own.dual_estimate.as_ref().unwrap().inequalities, &other.slacks, 1e-7);
            assert_relatively_close(&other.dual_estimate.as_ref().unwrap().inequalities, &own.slacks, 1e-7);
        }
        assert_relatively_close(&[primal.samples[0].objective - dual.samples[0].objective], &[weights.sum()], 1e-7);
    }
}

#[test]
fn the_dual_is_written_as_in_a_textbook_or_says_why_it_is_empty() {
    let sandbox = Sandbox::new().with("shop.toml", WORKSHOP).with("open.toml", WORKSHOP.replace("<=", ">="));
    let info = sandbox.run("info shop.toml --dual").expect_status(0).stdout;
    for part in ["wood, hours", "wood + 3", ">= 2", "13, the minimum"] {
        assert!(info.contains(part), "{part} is not in {info}");
    }
    let open = sandbox.run("info open.toml --dual");
    assert!((open.stdout + &open.stderr).contains("the primal is unbounded"));
}

#[test]
fn a_warm_start_goes_on_where_a_run_left_off() {
    for seed in 0..4 {
        let problem = Program::random(seed, 3).problem();
        let (first, whole) =
            (mehrotra().iterations(2).run(&problem).unwrap(), mehrotra().iterations(4).run(&problem).unwrap());
        let warm = mehrotra().start(Start::Point(first.x)).inequality_duals(&first.dual_estimate.unwrap().inequalities);
        assert_relatively_close(&warm.iterations(2).run(&problem).unwrap().slacks, &whole.slacks, 1e-6);
    }
}

#[test]
fn infeasible_multipliers_are_mended_by_mehrotras_method_and_refused_by_the_other() {
    let program = Program::random(2, 3);
    let (problem, ones) = (program.problem(), vec![1.0; program.b.len()]);
    let run = mehrotra().start(Start::Center).inequality_duals(&ones).run(&problem).unwrap();
    assert_eq!((run.status, &run.path[0].dual_estimate.as_ref().unwrap().inequalities), (Status::Converged, &ones));
    assert!(infeasibility(&program, &run.dual_estimate.unwrap().inequalities) < 1e-9);
    let other = PrimalDual::new(PrimalDualMethod::PredictorCorrector).inequality_duals(&ones).run(&problem);
    assert!(other.unwrap_err().to_string().contains("needs feasible multipliers"));
    assert!(mehrotra().inequality_duals(&ones[1..]).run(&problem).is_err());
}

#[test]
fn a_row_without_variables_takes_its_multiplier_too() {
    let polytope =
        Polytope::from_inequalities(&[[1.0], [-1.0], [0.0]], &[1.0, 0.0, 2.0]).unwrap().maximize(&[3.0]).unwrap();
    let run =
        mehrotra().start(Start::Center).inequality_duals(&[1.0; 3]).run(&Problem::new(polytope).unwrap()).unwrap();
    assert_close(&run.dual_estimate.unwrap().inequalities, &[3.0, 0.0, 0.0], 1e-9);
}

#[test]
fn a_step_far_below_rounding_is_still_taken() {
    let start = "start = { slacks = { 1 = 1e-30, 3 = 1e-30, 5 = 1e-30 } }\ninequality_duals = [1, 1, 1, 1, 1, 1]";
    let ran = run_scenario(&format!(
        "[polytope]\nfamily = 'klee-minty'\ndimension = 3\n[[primal_dual]]\nmethod = 'mehrotra'\n{start}"
    ));
    assert_close(&numbers(&ran.expect_status(0).json()["primal_duals"][0]["x"]), &[0.25, 0.0625, 0.984375], 1e-9);
}

#[test]
fn the_figures_mark_both_sides_and_tell_the_gap() {
    let runs = "[[flow]]\nfield = 'central-path'\nsamples = [3, 0.5]\n[[primal_dual]]\nstart = { mu = 10 }\n";
    let figures = "[[figure]]\nkind = 'duality'\n[[figure]]\nkind = 'duals'\ncomponent = ['hours', 3]\n\
                   [[figure]]\nkind = 'paths'\naxes = ['dual_wood', 'dual2']\n";
    let sandbox = Sandbox::new().with("shop.toml", format!("{WORKSHOP}{runs}{figures}"));
    sandbox.run("run shop.toml").expect_status(0);
    let [both, duals, dual] =
        ["duality", "duals", "paths"].map(|name| upright(&sandbox.read(&format!("output/shop/{name}.svg"))));
    // On each side and in the strip. The gap is mu for each of the four inequalities.
    assert_eq!(both.matches("μ = 0.5").count(), 3);
    assert!(["gap 12\n", "gap 2\n", "gap 40\n"].iter().all(|gap| both.contains(gap)));
    assert!(duals.contains("\nhours\n") && !duals.contains("wood"));
    assert!(dual.contains("Dual program of dimension 2"));
}

#[test]
fn a_figure_that_cannot_have_multipliers_says_why() {
    let cases = [
        ("[[simplex_path]]\n[[figure]]\nkind = 'paths'\naxes = ['dual1', 'dual2']", "has no multipliers"),
        (
            "[[primal_dual]]\n[[figure]]\nkind = 'paths'\naxes = ['x', 'dual2']\nlens = true",
            "mix coordinates and multipliers",
        ),
        ("[[primal_dual]]\n[[figure]]\nkind = 'duals'\ncomponent = 'wool'", "`wood`"),
        ("[[flow]]\nfield = 'affine'\n[[figure]]\nkind = 'products'", "needs a primal-dual run"),
    ];
    for (tables, cause) in cases {
        run_scenario(&format!("{WORKSHOP}{tables}")).expect_message(&[cause]);
    }
}

#[test]
fn a_problem_file_gets_both_pictures_if_both_fit() {
    let file = |rows: &str| format!("Maximize\n 3 x + 5 y\nSubject To\n x <= 4\n y <= 6\n{rows}End\n");
    let sandbox = Sandbox::new().with("few.lp", file("")).with("many.lp", file(" x + y <= 9\n 2 x + y <= 12\n"));
    sandbox.run("run few.lp many.lp").expect_status(0);
    assert_eq!(["few", "many"].map(|name| sandbox.path(&format!("output/{name}/duality.svg")).exists()), [true, false]);
}
