//! PDHG, and iterates of any method that come from outside the set.

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use polyflow::{Iterates, OrbitEnd, Polytope, PrimalDual, PrimalDualMethod, Problem, Start, Status};

use crate::support::{Program, Sandbox, assert_close, assert_relatively_close, numbers, run_scenario};

const SQUARE: &str = "[polytope]\nfamily = 'cube'\ndimension = 2\n";
const KITE: &str =
    "[polytope]\nconstraints = ['x + 2y <= 6', '2x + y <= 6', 'x >= 0', 'y >= 0']\n[objective]\nmaximize = [2, 3]\n";

fn pdhg() -> PrimalDual {
    PrimalDual::new(PrimalDualMethod::Pdhg)
}

fn square() -> Problem {
    Problem::new(Polytope::hypercube(2).unwrap()).unwrap()
}

fn end_of(iterates: Iterates, problem: &Problem) -> OrbitEnd {
    iterates.run(problem).unwrap().orbit.unwrap()
}

/// The points and multipliers of the textbook's iteration, from zero.
fn by_hand(program: &Program, step: f64, count: usize) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
    let (mut x, mut z) = (DVector::zeros(program.a.ncols()), DVector::zeros(program.a.nrows()));
    let mut next = |_| {
        let pair = (x.as_slice().to_vec(), z.as_slice().to_vec());
        let raised = (&z - program.slacks(&x) * step).map(|dual: f64| dual.max(0.0));
        x -= (&program.c + program.a.tr_mul(&(&raised * 2.0 - &z))) * step;
        z = raised;
        pair
    };
    (0..=count).map(&mut next).unzip()
}

#[test]
fn pdhg_and_its_given_iterates_spiral_as_the_least_singular_value_says() {
    for seed in 0..12 {
        let program = Program::random(seed, 2 + seed as usize % 4);
        let (problem, step) = (program.problem(), 0.9 / program.a.singular_values().max());
        let run = pdhg().step(step).run(&problem).unwrap();
        let (end, arrival) = (run.orbit.as_ref().unwrap(), run.asymptotics.as_ref().unwrap());
        assert_eq!((run.status, end.active.as_ref()), (Status::Converged, Some(&arrival.tight)));
        let rows: Vec<_> = arrival.tight.iter().map(|number| program.a.row(number - 1)).collect();
        let sine = step * DMatrix::from_rows(&rows).singular_values().min();
        let spiral = [0.5 * (1.0 - sine * sine).ln(), sine.asin()];
        assert_relatively_close(&[arrival.predicted_rate.unwrap(), arrival.predicted_rotation.unwrap()], &spiral, 1e-8);
        assert_relatively_close(&[end.rate.unwrap(), end.rotation.unwrap()], &spiral, 1e-3);

        // Twice as many rows, so that half of them are rounding noise.
        let (points, duals) = by_hand(&program, step, 2 * end.iterations as usize);
        assert_close(&run.x, &points[end.iterations as usize], 1e-12);
        let slacks = points.iter().map(|x| program.slacks(&DVector::from_column_slice(x)).as_slice().to_vec());
        let by_slacks = end_of(Iterates::of_slacks(slacks.collect()), &problem);
        let alone = end_of(Iterates::of_points(points.clone()), &problem);
        let paired = Iterates::of_points(points).inequality_duals(duals).run(&problem).unwrap();
        assert_eq!((paired.warnings.len(), alone.active.as_ref()), (0, None), "{:?}", paired.warnings);
        assert!(paired.asymptotics.unwrap().direction.is_empty());
        let paired = paired.orbit.unwrap();
        assert_eq!((&paired.active, paired.identified_at), (&end.active, end.identified_at));
        for given in [paired, alone, by_slacks] {
            assert_relatively_close(&[given.rate.unwrap(), given.rotation.unwrap()], &spiral, 1e-3);
        }
    }
}

#[test]
fn pdhg_takes_equations_weights_either_sense_and_any_size() {
    let plan = ["a + b = 1", "c + d = 2", "a + c = 1.5", "b + d = 1.5", "a >= 0", "b >= 0", "c >= 0", "d >= 0"];
    for (sense, weights) in [("minimize", ""), ("maximize", "weights = [2, 1, 3, 0.5]")] {
        let checks = "expect = { status = 'converged', rate = 'predicted', rotation = 'predicted', active = 'predicted', dual_residual = 0, duality_gap = 0, distance = 0 }";
        let text = format!(
            "[polytope]\nconstraints = {plan:?}\n{weights}\n[objective]\n{sense} = [1, 3, 2, 1]\n[[primal_dual]]\nmethod = 'pdhg'\n{checks}"
        );
        run_scenario(&text).expect_status(0);
    }
    let gains: Vec<f64> = (0..1_000).map(|index| 1.0 + f64::from(index) / 1e3).collect();
    let cube = Problem::new(Polytope::hypercube(1_000).unwrap().maximize(&gains).unwrap()).unwrap();
    let run = pdhg().step(0.5).run(&cube).unwrap();
    let end = run.orbit.unwrap();
    assert_eq!((run.status, run.visit_count, end.active.unwrap().len()), (Status::Converged, 2, 1_000));
    assert_close(&[end.rate.unwrap(), end.rotation.unwrap()], &[0.5 * 0.75_f64.ln(), PI / 6.0], 1e-4);
}

#[test]
fn a_warm_start_at_the_solution_stays_there() {
    let problem = Problem::new(Polytope::simplex(2).unwrap().maximize(&[1.0, 2.0, 4.0]).unwrap()).unwrap();
    let prices = problem.shadow_prices().unwrap();
    let warm = pdhg().start(Start::Point(vec![0.0, 0.0, 1.0])).inequality_duals(&prices.inequalities);
    let run = warm.equation_duals(&prices.equations).iterations(50).run(&problem).unwrap();
    assert_eq!(
        (&run.x[..], run.dual_estimate, run.orbit.unwrap().identified_at),
        (&[0.0, 0.0, 1.0][..], Some(prices), Some(0))
    );
}

#[test]
fn what_pdhg_cannot_do_is_refused_or_said() {
    for (keys, words) in [
        ("step = 0.4", &["reciprocal", "0.316228"][..]),
        ("final_mu = 1e-3", &["no mu"]),
        ("neighborhood = 0.1", &["neighborhood"]),
        ("start = 'outside'", &["any coordinates"]),
        ("start = [1]", &["2 variables"]),
        ("inequality_duals = [1, -1, 0, 0]", &["negative"]),
        ("[[figure]]\nkind = 'products'", &["interior-point"]),
    ] {
        run_scenario(&format!("{KITE}[[primal_dual]]\nmethod = 'pdhg'\n{keys}")).expect_status(2).expect_message(words);
    }
    let ray = Problem::new(Polytope::from_constraints(["x >= 0"]).unwrap().maximize(&[1.0]).unwrap()).unwrap();
    assert!(pdhg().run(&ray).unwrap_err().to_string().contains("without end"));
    assert_eq!(pdhg().iterations(500).run(&ray).unwrap().orbit.unwrap().rate, None);
    let steep = Problem::new(Polytope::klee_minty(2, 0.3).unwrap().maximize(&[1e15, 1.3e15]).unwrap()).unwrap();
    assert_eq!(pdhg().run(&steep).unwrap().status, Status::Stalled);
}

#[test]
fn the_residuals_and_the_distance_from_an_optimal_face_are_those_of_their_formulas() {
    let top = Problem::new(Polytope::hypercube(2).unwrap().maximize(&[0.0, 2.0]).unwrap()).unwrap();
    let points = vec![vec![0.5, 0.25], vec![4.0, 5.0], vec![-0.3, 0.6]];
    let duals = vec![vec![0.0, 0.0, 0.0, 2.0], vec![0.0, 3.0, 0.0, 6.0], vec![1.0, 0.0, 0.0, 2.0]];
    let run = Iterates::of_points(points).inequality_duals(duals).run(&top).unwrap();
    let expected = [[0.0, 0.0, 1.5, 0.75, 1.5], [5.0, 5.0, -1.0, 5.0, -8.0], [0.3, 1.0, 0.8, 0.5, 0.8]];
    for (point, expected) in run.path.iter().zip(expected) {
        let own = point.residuals.as_ref().unwrap();
        let found =
            [own.primal, own.dual.unwrap(), own.duality_gap.unwrap(), own.distance.unwrap(), point.gap.unwrap()];
        assert_close(&found, &expected, 1e-8);
    }
}

#[test]
fn iterates_that_do_not_close_in_steadily_get_no_rate() {
    let sublinear = (1..5_000).map(|k| vec![1.0 + 1.0 / f64::from(k), 1.0 - 0.5 / f64::from(k)]);
    let circling = (0..500).map(|k| vec![1.0 + (0.3 * f64::from(k)).cos(), 1.0 + (0.3 * f64::from(k)).sin()]);
    let growing = (0..200).map(|k| vec![1.1_f64.powi(k) * f64::from(k).cos(), 1.1_f64.powi(k) * f64::from(k).sin()]);
    for rows in [sublinear.collect(), circling.collect(), growing.collect()] {
        let end = end_of(Iterates::of_points(rows), &square());
        assert_eq!((end.rate, end.rotation), (None, None));
    }
}

#[test]
fn a_cycle_has_no_limit_and_no_star() {
    for near in [0.0, 1e-3] {
        let corners = [[near, near], [1.0 - near, near], [1.0 - near, 1.0 - near]];
        let text = format!("{SQUARE}[[iterates]]\nx = {:?}\nexpect = {{ period = 3 }}", corners.repeat(7));
        let sandbox = Sandbox::new().with("a.toml", text);
        let run = &sandbox.run("run a.toml --json").expect_status(0).json()["iterates"][0];
        assert!(run["rate"].is_null() && run["asymptotics"].is_null() && run["warnings"][0].is_null(), "{run}");
        assert!(!sandbox.read("output/a/paths.svg").contains("optimum"));
    }
}

#[test]
fn an_approach_from_outside_or_along_a_face_has_its_rate() {
    let rooms = || (0..30).map(|k| 0.7_f64.powi(k));
    let penalty = Iterates::of_points(rooms().map(|room| vec![1.0 + 3.0 * room, 1.0 + 4.0 * room]).collect());
    let run = penalty.run(&square()).unwrap();
    assert_close(&run.asymptotics.unwrap().direction, &[-0.6, -0.8], 1e-9);
    assert_eq!((run.visit_count, run.warnings.len()), (1, 0));
    let projected = Iterates::of_points(rooms().map(|room| vec![1.0, 1.0 - room]).collect());
    let bouncing = Iterates::of_points((0..30).map(|k| vec![1.0, 1.0 - (-0.7_f64).powi(k)]).collect());
    for (end, angle) in
        [(run.orbit.unwrap(), 0.0), (end_of(projected, &square()), 0.0), (end_of(bouncing, &square()), PI)]
    {
        assert_close(&[end.rate.unwrap(), end.rotation.unwrap()], &[0.7_f64.ln(), angle], 1e-9);
    }
}

#[test]
fn a_spiral_is_known_in_single_precision_and_from_every_tenth_row() {
    let point = |k: i32| [0.4, 1.9].map(|phase: f64| 1.0 + 0.97_f64.powi(k) * (0.5 * f64::from(k) + phase).cos());
    let single = (0..900).map(|k| point(k).map(|part| f64::from(part as f32)).to_vec());
    let end = end_of(Iterates::of_points(single.collect()), &square());
    assert_relatively_close(&[end.rate.unwrap(), end.rotation.unwrap()], &[0.97_f64.ln(), 0.5], 1e-3);
    let numbers: Vec<i32> = (0..60).map(|row| 10 * row).collect();
    let rows: Vec<_> = numbers.iter().map(|&k| point(k)).collect();
    let run = run_scenario(&format!("{SQUARE}[[iterates]]\nx = {rows:?}\niteration = {numbers:?}")).json()["iterates"]
        [0]
    .clone();
    assert_relatively_close(&[run["rate"].as_f64().unwrap()], &[0.97_f64.ln()], 1e-6);
    assert!(run["rotation"].is_null());
}

#[test]
fn logarithms_reach_below_f64_and_negative_slacks_may_miss_the_equations() {
    let triangle = Problem::new(Polytope::simplex(2).unwrap()).unwrap();
    let logs = (1..40).map(|k| vec![-30.0 * f64::from(k), -30.0 * f64::from(k) + 0.75_f64.log10(), 0.0]);
    let run = Iterates::of_log10_slacks(logs.collect()).run(&triangle).unwrap();
    assert_close(
        &[run.orbit.unwrap().rate.unwrap(), run.log10_slacks[1]],
        &[-30.0 * 10.0_f64.ln(), -1170.0 + 0.75_f64.log10()],
        1e-9,
    );
    assert_close(&run.asymptotics.unwrap().direction, &[0.8, 0.6], 1e-9);
    let run = Iterates::of_slacks(vec![vec![-0.3, 0.9, 0.8]]).run(&triangle).unwrap();
    assert_close(
        &[&run.x[..], &[run.orbit.unwrap().residuals.unwrap().primal]].concat(),
        &[-0.3, 0.9, 0.8, 0.5],
        1e-12,
    );
}

#[test]
fn our_own_path_of_pdhg_reads_back_with_its_multipliers_in_every_figure() {
    let kinds = [
        "paths",
        "visits",
        "slacks",
        "vanishing",
        "active",
        "residuals",
        "convergence",
        "duals",
        "zoom",
        "arrival",
        "duality",
        "portrait",
    ];
    let figures: String = kinds.map(|kind| format!("[[figure]]\nkind = '{kind}'\n")).concat();
    let figures = figures + "[[figure]]\nkind = 'paths'\nlens = true\nlayers = ['ellipsoids']";
    let sandbox =
        Sandbox::new().with("a.toml", format!("{KITE}[[primal_dual]]\nname = 'p'\nmethod = 'pdhg'\n{figures}")).with(
            "b.toml",
            format!(
                "{KITE}[[iterates]]\nx = 'output/a/p.path.csv'\ninequality_duals = 'output/a/p.path.csv'\n{figures}"
            ),
        );
    let own = sandbox.run("run a.toml --json").expect_status(0).json()["primal_duals"][0].clone();
    let read = sandbox.run("run b.toml --json").expect_status(0).json()["iterates"][0].clone();
    for key in ["active", "identified_at", "dual_estimate", "infeasible_count", "visit_count"] {
        assert_eq!(own[key], read[key], "{key}");
    }
    assert_close(&[read["rate"].as_f64().unwrap()], &[own["rate"].as_f64().unwrap()], 1e-7);
    for folder in ["a", "b"] {
        assert!(sandbox.read(&format!("output/{folder}/residuals.svg")).contains("fitted slope"));
        assert!(sandbox.read(&format!("output/{folder}/zoom.svg")).contains("its multiplier"));
    }
}

#[test]
fn last_rows_that_are_no_numbers_end_the_run() {
    for ending in ["nan,nan\n", "NaN,0.5\nNA,NA\n", "inf,-inf\nnan,nan\n", "0.9,\n"] {
        let sandbox = Sandbox::new()
            .with("x.csv", format!("x1,x2\n0.5,0.5\n0.7,0.8\n{ending}"))
            .with("a.toml", format!("{SQUARE}[[iterates]]\nx = 'x.csv'"));
        let run = &sandbox.run("run a.toml --json").expect_status(0).json()["iterates"][0];
        assert_eq!(numbers(&run["x"]), [0.7, 0.8], "{ending}");
        assert!(run["warnings"][0].as_str().unwrap().contains("row 3 is not finite"));
    }
}

#[test]
fn multipliers_of_the_wrong_shape_or_sign_are_named() {
    for (keys, words) in [
        ("inequality_duals = [[1, 0, 0, 0]]", &["1 row", "`x` has 2"][..]),
        ("inequality_duals = [[1, 0], [1, 0]]", &["4 inequalities", "bounds"]),
        ("inequality_duals = [[-1, 0, 0, 0], [-1, -1, 0, 0]]", &["opposite sign"]),
    ] {
        run_scenario(&format!("{KITE}[[iterates]]\nx = [[0, 0], [1, 1]]\n{keys}"))
            .expect_status(2)
            .expect_message(words);
    }
    let triangle = Problem::new(Polytope::simplex(2).unwrap().minimize(&[3.0, 2.0, 1.0]).unwrap()).unwrap();
    let optimal = Iterates::of_points(vec![vec![0.1, 0.1, 0.8]]).inequality_duals(vec![vec![2.0, 1.0, 0.0]]);
    assert_eq!(optimal.run(&triangle).unwrap().dual_estimate.unwrap().equations, [1.0]);
    assert!(optimal.equation_duals(vec![vec![-1.0]]).run(&triangle).unwrap().warnings[0].contains("negated"));
}

#[test]
fn mehrotras_method_identifies_the_optimum_and_is_drawn_against_the_flow() {
    let run = "[[primal_dual]]\nmethod = 'mehrotra'\nexpect = { active = [1, 2], primal_residual = 0 }\n";
    let sandbox = Sandbox::new().with("a.toml", format!("{KITE}{run}[[figure]]\nkind = 'arrival'"));
    sandbox.run("run a.toml").expect_status(0);
    assert!(sandbox.read("output/a/arrival.svg").contains("as the flow arrives"));
}
