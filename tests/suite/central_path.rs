//! The central path, curvature, and the primal-dual methods.

use std::f64::consts::{FRAC_PI_4, PI};

use nalgebra::{DMatrix, DVector};
use polyflow::{Field, Flow, Method, Orbit, Polytope, Problem, Start, Status};
use serde_json::{Value, json};

use crate::support::*;

fn problem(constraints: &[&str], costs: &[f64]) -> Problem {
    Problem::new(Polytope::from_constraints(constraints).unwrap().minimize(costs).unwrap()).unwrap()
}

fn first(text: &str, kind: &str) -> Value {
    run_scenario(text).expect_status(0).json()[kind][0].clone()
}

#[test]
fn curvature_on_the_orthant_is_the_angle_between_the_first_and_last_velocity() {
    // Each coordinate is 1/(1/x + c t), so the velocity turns one way, from -c x^2 toward -1/c.
    for (costs, x) in [([1.0, 1.0], [1.0, 0.1]), ([1e-9, 3.0], [1e-200, 1e-190]), ([2.0, 1e12], [1e-6, 5.0])] {
        let angle = |x: f64, y: f64| y.atan2(x);
        let turn = (angle(costs[0] * (x[0] / x[1]) * (x[0] / x[1]), costs[1]) - angle(costs[1], costs[0])).abs();
        for method in METHODS {
            let flow = Flow::new(Field::LinearRescaling).start(Start::Point(x.to_vec())).method(method);
            let run = flow.run(&problem(&["x >= 0", "y >= 0"], &costs)).unwrap();
            assert_relatively_close(&[run.total_curvature.unwrap()], &[turn], 1e-5);
        }
    }
}

#[test]
fn a_deep_path_turns_by_the_angles_between_its_edges() {
    let cube = Problem::new(Polytope::hypercube(3).unwrap()).unwrap();
    for method in METHODS {
        let start = Start::Slacks(vec![(1, 1e-20), (3, 1e-90), (5, 1e-250)]);
        let run = Flow::new(Field::LinearRescaling).start(start).method(method).run(&cube).unwrap();
        // It turns a right angle, settles along (1, 1, 0), turns another, and settles along (1, 1, 1).
        let last = 2.0_f64.sqrt().atan();
        assert_relatively_close(&[run.total_curvature.unwrap()], &[5.0 * FRAC_PI_4 + last], 1e-3);
    }
}

#[test]
fn sonnevends_integral_on_a_segment_is_that_of_the_paths_closed_form() {
    let integrand = |mu: f64| {
        let x = |mu: f64| 2.0 * mu / (1.0 + 2.0 * mu + (1.0 + 4.0 * mu * mu).sqrt());
        let slope = 1.0 / (mu / x(mu).powi(2) + mu / (1.0 - x(mu)).powi(2));
        [slope / x(mu), -slope / (1.0 - x(mu))].iter().map(|u| (u * (1.0 - u)).powi(2)).sum::<f64>().powf(0.25)
    };
    let integral: f64 = (-3000..6000).map(|step| 0.01 * integrand((0.01 * f64::from(step)).exp())).sum();
    for (method, length) in METHODS.into_iter().zip(["1", "1e-100", "1e40"]) {
        let run = Flow::new(Field::CentralPath)
            .method(method)
            .run(&problem(&[&format!("0 <= x <= {length}")], &[1.0]))
            .unwrap();
        assert_relatively_close(&[run.sonnevend_integral.unwrap()], &[integral], 3e-4);
        assert_eq!((run.status, run.total_curvature), (Status::Converged, Some(0.0)));
    }
}

#[test]
fn the_central_paths_points_balance_the_cost_at_any_mu() {
    for seed in 0..8 {
        let program = if seed % 2 == 0 { Program::random(seed, 4) } else { Program::degenerate(seed, 3) };
        for mu in [1e6, 0.3, 1e-20, 1e-250] {
            let point = Field::LinearRescaling.probe(&program.problem(), &Start::Central(mu)).unwrap();
            let duals = DVector::from(point.slacks.clone()).map(|slack| mu / slack);
            let miss = program.a.tr_mul(&duals) + &program.c;
            assert!(miss.amax() <= 1e-10 * duals.amax(), "seed {seed}, mu {mu}: {miss}");
            let run = Flow::new(Field::CentralPath).time(mu.recip()).run(&program.problem()).unwrap();
            assert_relatively_close(&run.slacks, &point.slacks, 1e-7);
        }
    }
}

#[test]
fn an_unbounded_set_has_a_central_path_unless_its_optimum_is_unbounded() {
    let orthant = problem(&["x >= 0", "y >= 0"], &[1.0, 4.0]);
    assert_relatively_close(&Flow::new(Field::CentralPath).time(0.5).run(&orthant).unwrap().x, &[2.0, 0.5], 1e-9);
    // The far inequality turns the path only at a huge mu, which must not be missed.
    let turns = |bound: &str| {
        let run = Flow::new(Field::CentralPath).run(&problem(&["x >= 0", "y >= 0", bound], &[1.0, 1.0])).unwrap();
        [run.total_curvature.unwrap(), run.sonnevend_integral.unwrap()]
    };
    assert_relatively_close(&turns("y <= 1e40"), &turns("y <= 1"), 1e-3);
    assert_relatively_close(&turns("y <= 1")[..1], &[FRAC_PI_4], 1e-3);
    let refusal = |costs: &[f64]| {
        Flow::new(Field::CentralPath).run(&problem(&["x >= 0", "y >= 0"], costs)).unwrap_err().to_string()
    };
    assert!(
        refusal(&[1.0, 0.0]).contains("optimal points go on for ever")
            && refusal(&[1.0, -1.0]).contains("improves without end")
    );
}

/// The textbook's Newton direction in coordinates: the changes of x, the slacks and the multipliers.
fn newton(program: &Program, x: &DVector<f64>, z: &DVector<f64>, change: DVector<f64>) -> [DVector<f64>; 3] {
    let (a, s) = (&program.a, program.slacks(x));
    let normal = a.transpose() * DMatrix::from_diagonal(&z.component_div(&s)) * a;
    let dx = -normal.lu().solve(&a.tr_mul(&change.component_div(&s))).unwrap();
    let ds = -a * &dx;
    let dz = (change - z.component_mul(&ds)).component_div(&s);
    [dx, ds, dz]
}

#[test]
fn both_methods_take_the_textbooks_steps() {
    for (seed, method) in (0..8).zip(["mehrotra", "predictor-corrector"].into_iter().cycle()) {
        let program = Program::random(seed, 3);
        let mut x = DVector::from(Field::LinearRescaling.probe(&program.problem(), &Start::Central(5.0)).unwrap().x);
        let mut z = program.slacks(&x).map(|slack| 5.0 / slack);
        let products = |x: &DVector<f64>, z: &DVector<f64>| program.slacks(x).component_mul(z);
        let reach = |values: &DVector<f64>, change: &DVector<f64>, share: f64| {
            share / (-change.component_div(values)).max().max(share)
        };
        for _ in 0..3 {
            let (s, now) = (program.slacks(&x), products(&x, &z));
            let [dx, ds, dz] = newton(&program, &x, &z, -&now);
            if method == "mehrotra" {
                let reached = products(&(&x + reach(&s, &ds, 1.0) * &dx), &(&z + reach(&z, &dz, 1.0) * &dz)).mean();
                let change = (-&now - ds.component_mul(&dz)).add_scalar((reached / now.mean()).powi(3) * now.mean());
                let [dx, ds, dz] = newton(&program, &x, &z, change);
                (x, z) = (&x + reach(&s, &ds, 0.99) * dx, &z + reach(&z, &dz, 0.99) * dz);
                continue;
            }
            let (mut length, mut stride) = (0.0, 0.5);
            while stride > 1e-15 {
                let tried = products(&(&x + (length + stride) * &dx), &(&z + (length + stride) * &dz));
                length += if (&tried / tried.mean()).add_scalar(-1.0).norm() <= 0.5 { stride } else { 0.0 };
                stride /= 2.0;
            }
            (x, z) = (&x + length * dx, &z + length * dz);
            let [dx, _, dz] = newton(&program, &x, &z, (-products(&x, &z)).add_scalar(products(&x, &z).mean()));
            (x, z) = (x + dx, z + dz);
        }
        let run = first(
            &format!("{}[[primal_dual]]\nmethod = '{method}'\nstart.mu = 5\niterations = 3", program.to_toml()),
            "primal_duals",
        );
        assert_relatively_close(&numbers(&run["slacks"]), program.slacks(&x).as_slice(), 1e-8);
        assert_relatively_close(&numbers(&run["dual_estimate"]["inequalities"]), z.as_slice(), 1e-8);
    }
}

#[test]
fn deep_iterates_are_still_central_also_on_degenerate_sets() {
    for seed in 0..10 {
        let mut program = Program::degenerate(seed, 4);
        program.c[0] += 3.0;
        let text = format!(
            "{}[[primal_dual]]\nfinal_mu = 1e-120\n[[primal_dual]]\nmethod = 'mehrotra'\nfinal_mu = 1e-250",
            program.to_toml()
        );
        let result = run_scenario(&text).expect_status(0).json();
        for run in result["primal_duals"].as_array().unwrap() {
            let duals = DVector::from(numbers(&run["dual_estimate"]["inequalities"]));
            assert!((program.a.tr_mul(&duals) + &program.c).amax() <= 1e-12 && duals.min() > 0.0);
            assert_relatively_close(
                &[run["objective"].as_f64().unwrap()],
                &[result["polytope"]["optimum"].as_f64().unwrap()],
                1e-12,
            );
        }
        let run = &result["primal_duals"][0];
        let central =
            Field::LinearRescaling.probe(&program.problem(), &Start::Central(run["mu"].as_f64().unwrap())).unwrap();
        assert_relatively_close(&numbers(&run["slacks"]), &central.slacks, 0.25);
    }
}

#[test]
fn dikins_whole_step_is_exact_where_it_takes_nearly_all_of_a_slack() {
    let step = |problem: &Problem, x: &[f64], count: u64| {
        Orbit::new(Field::LinearRescaling)
            .step(1.0)
            .start(Start::Point(x.to_vec()))
            .iterations(count)
            .run(problem)
            .unwrap()
    };
    // x becomes x (1 - x / hypot(x, y)), which is y^2 / 2x for a small y.
    assert_relatively_close(
        &step(&problem(&["x >= 0", "y >= 0"], &[1.0, 1.0]), &[1.0, 1e-30], 1).slacks,
        &[5e-61, 1e-30],
        1e-12,
    );
    assert_eq!(step(&problem(&["x >= 0", "0 <= y <= 1"], &[1.0, 0.0]), &[3.0, 0.25], 5).x, [0.0, 0.25]);
    let program = Program::random(3, 3);
    let (whole, flow) = (Orbit::new(Field::LinearRescaling).step(1.0), Flow::new(Field::LinearRescaling));
    assert_close(&whole.run(&program.problem()).unwrap().x, &flow.run(&program.problem()).unwrap().x, 1e-9);
}

#[test]
fn results_and_files_have_mu_and_a_sweep_may_change_the_size() {
    let text = "[polytope]\nfamily = 'long-and-winding'\ndimension = 4\n[[flow]]\nname = 'f'\nfield = 'central-path'\nfinal_mu = 2\n\
        sweep.dimension = [2, 6]\n[[primal_dual]]\nname = 'p'\nsweep.t = [10, 1e20]\n";
    let sandbox = Sandbox::new().with("t.toml", text);
    assert_eq!(sandbox.run("run t.toml --json").expect_status(0).json()["flows"][0]["members"][1]["mu"], json!(2.0));
    for name in ["f", "p"] {
        let table = sandbox.read(&format!("output/t/{name}.path.csv"));
        let header: Vec<&str> = table.lines().next().unwrap().split(',').collect();
        assert!(header.contains(&"mu") && table.lines().all(|row| row.split(',').count() == header.len()));
    }
}

#[test]
fn curvature_is_left_out_of_long_tours_unless_it_is_asked_for() {
    let tour = "[polytope]\nfamily = 'klee-minty'\ndimension = 8\n[[flow]]\nfield = 'affine'\nstart = 'tour'\nmethod = 'continuation'\n";
    assert_eq!(first(tour, "flows")["total_curvature"], Value::Null);
    assert!(first(&format!("{tour}curvature = true"), "flows")["total_curvature"].as_f64().unwrap() > 254.0);
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    let square = "[polytope]\nfamily = 'hypercube'\ndimension = 2\n";
    for (keys, words) in [
        ("[[primal_dual]]\nstart = [0.2, 0.3]", "must start on the central path"),
        ("[[primal_dual]]\nmethod = 'mehrotra'\nstart = [0, 0.3]", "strictly inside"),
        ("[[primal_dual]]\nmethod = 'mehrotra'\nneighborhood = 0.1", "does not apply"),
        ("[[primal_dual]]\nneighborhood = 0.9", "between 1e-10 and 0.7"),
        ("[[primal_dual]]\nstart.mu = 1\nfinal_mu = 2", "below the start's mu"),
        ("[[flow]]\nfield = 'central-path'\nstart = [0.2, 0.3]", "its own points"),
        ("[[flow]]\nfield = 'affine'\nstart.mu = -1", "mu must lie"),
        ("[[orbit]]\nfield = 'central-path'", "is a flow"),
        ("[[flow]]\nfield = 'affine'\nsweep.t = [2, 3]", "`t` does not apply"),
        ("[[flow]]\nfield = 'affine'\nsweep.dimension = [2.5]", "whole numbers"),
        ("[[flow]]\nfield = 'affine'\nsweep.dimension = [2, 3]\nexpect.holds = ['x1 = 1']", "different variables"),
        ("weights = [1, 2]", "2 weights for 4 inequalities"),
        ("weights = [1, 1, 1, 0.01]\n[[orbit]]\nfield = 'affine'", "below 0.1"),
    ] {
        run_scenario(&format!("{square}{keys}")).expect_status(2).expect_message(&[words]);
    }
    run_scenario("[polytope]\nfamily = 'long-and-winding'\ndimension = 14")
        .expect_status(2)
        .expect_message(&["set `t`"]);
}

#[test]
fn huge_bounds_and_weights_do_not_end_a_run_early_or_late() {
    let runs = "[[flow]]\nfield = 'central-path'\nexpect.x = [1, 0]\n[[primal_dual]]\nexpect.x = [1, 0]\n\
        [[primal_dual]]\nmethod = 'mehrotra'\nexpect.x = [1, 0]\n[[simplex_path]]\nexpect.x = [1, 0]\n";
    for bound in ["1e12", "1e17", "1e100"] {
        let set = format!("[polytope]\nconstraints = ['0 <= x <= {bound}', '0 <= y <= {bound}', 'x + y >= 1']\n");
        let flow = first(&format!("{set}[objective]\nminimize = 'x + 2y'\n{runs}"), "flows");
        assert_eq!(flow["asymptotics"]["tight"], json!([3, 5]));
    }
    let square = "[polytope]\nfamily = 'hypercube'\ndimension = 2\nweights = [0.1, 1e4, 1, 1]\n[objective]\nmaximize = [1, -2]\n";
    run_scenario(&format!("{square}{runs}")).expect_status(0);
    let far = Flow::new(Field::CentralPath).start(Start::Central(1e200));
    assert_close(&far.run(&problem(&["x >= 0", "y >= 0", "x + y >= 1"], &[1.0, 2.0])).unwrap().x, &[1.0, 0.0], 1e-9);
}

#[test]
fn a_hidden_equations_multiplier_is_not_negative() {
    let set =
        "[polytope]\nconstraints = ['x >= 0', 'x - z <= 0', '0 <= y <= 1', 'z = 0']\n[objective]\nmaximize = 'x - y'\n";
    let duals = &first(&format!("{set}[[primal_dual]]"), "primal_duals")["dual_estimate"];
    assert_close(
        &[numbers(&duals["inequalities"]), numbers(&duals["equations"])].concat(),
        &[0.0, 1.0, 1.0, 0.0, 1.0],
        1e-9,
    );
}

#[test]
fn a_curvature_that_rounding_spoils_is_not_given() {
    let flow = |t: &str| {
        first(
            &format!(
                "[polytope]\nfamily = 'long-and-winding'\ndimension = 4\nt = {t}\n[[flow]]\nfield = 'central-path'"
            ),
            "flows",
        )
    };
    for t in ["1e20", "1e70", "1e76", "1e78", "1e80", "1e89"] {
        match flow(t)["total_curvature"].as_f64() {
            Some(angle) => assert_relatively_close(&[angle], &[2.0 * FRAC_PI_4], 1e-3),
            None => assert!(t > "1e70" && flow(t)["warnings"][0].as_str().unwrap().contains("rounding")),
        }
    }
}

#[test]
fn the_last_turn_between_nearly_parallel_facets_counts_once_on_either_engine() {
    // By Newton's method with 60 digits, at every 2% of mu.
    let curvature = 1.7127;
    for (n, fixed) in [(1e4, 0), (1e6, 0), (1e6, 160), (1e8, 0)] {
        let near = format!("{n} x + {} y <= {}", n + 2.0, n + 1.0);
        let problem = crate::support::padded(&["x >= 0", "y >= 0", "x + y <= 1", &near], &[-n, -n - 1.0], fixed);
        let path = Flow::new(Field::CentralPath).run(&problem).unwrap();
        assert_relatively_close(&[path.total_curvature.unwrap()], &[curvature], 1e-3);
    }
}

#[test]
fn a_path_turns_along_a_nearly_flat_roof_and_then_up_into_its_ridge() {
    for (slope, right) in [(1e-7, 1.001), (1e-8, 2.0), (1e-10, 1.001), (1e-11, 1.1)] {
        let roof = [slope, -slope].map(|slope| format!("y {slope:+e} x <= 1"));
        let rows = ["x >= -1", &format!("x <= {right}"), "y >= 0", &roof[0], &roof[1]];
        let central = Flow::new(Field::CentralPath);
        for (flow, fixed) in [
            (central.clone(), 0),
            (central.clone(), 160),
            (central.method(Method::Dopri5), 0),
            (Flow::new(PROJECTIVE).start(Start::Center), 0),
        ] {
            let path = flow.run(&padded(&rows, &[0.0, -1.0], fixed)).unwrap();
            assert_relatively_close(&[path.total_curvature.unwrap()], &[PI], 1e-3);
            assert_close(&path.x[..2], &[0.0, 1.0], 1e-6);
        }
    }
}
