//! Sets that are empty, unbounded, flat, redundant, badly scaled or large, and their centers.

use nalgebra::{DMatrix, DVector};
use polyflow::{Center, CenterStatus, Centering, Extent, Polytope, Problem};
use serde_json::{Value, json};

use crate::fields::KarmarkarForm;
use crate::support::*;

fn info(constraints: &[&str]) -> Value {
    Sandbox::new()
        .with("t.toml", format!("[polytope]\nconstraints = {constraints:?}"))
        .run("info t.toml --json")
        .expect_status(0)
        .json()
}

pub fn center(polytope: Polytope) -> Center {
    Centering::new().run(&Problem::new(polytope).unwrap()).unwrap()
}

#[test]
fn an_empty_set_names_just_the_constraints_in_conflict() {
    let empty = info(&["0 <= z <= 1", "x + y <= 1", "x >= 1", "y = 1", "x <= 9"]);
    assert_eq!(
        (&empty["status"], &empty["dimension"], &empty["vertex_count"]),
        (&json!("empty"), &json!(-1), &json!(0))
    );
    assert_eq!(empty["conflict"], json!(["inequality 3 (x + y <= 1)", "inequality 4 (x >= 1)", "equation 1 (y = 1)"]));
    for constraints in [
        &["x + y = 1", "2x + 2y = 3", "x >= 0", "y >= 0"][..],
        &["0 <= x <= 1", "0 x >= 1"],
        &["0 <= x <= 1", "0 x = 1"],
        &["x >= 1.000001", "x <= 1"],
    ] {
        assert_eq!(info(constraints)["status"], "empty", "{constraints:?}");
    }
}

#[test]
fn an_unbounded_set_gives_a_ray() {
    let strip = info(&["x >= 0", "0 <= y - 2x <= 1"]);
    assert_close(&numbers(&strip["ray"]), &[0.2_f64.sqrt(), 0.8_f64.sqrt()], 1e-12);
    assert_eq!((&strip["status"], &strip["vertex_count"]), (&json!("unbounded"), &json!(2)));
    let slab = info(&["0 <= x + y <= 1"]);
    assert_close(&[numbers(&slab["ray"]).iter().sum()], &[0.0], 1e-12);
    assert_eq!((&slab["dimension"], &slab["vertex_count"]), (&json!(2), &json!(0)));
    let sandbox = Sandbox::new().with("t.lp", "min\n x\nst\n x + y >= 1\nend");
    assert_eq!(sandbox.run("center t.lp --json").expect_status(1).json()["status"], "unbounded");
}

#[test]
fn hidden_equations_lower_the_dimension_and_stay_out_of_the_center() {
    let constraints = ["0 <= x <= 4", "x <= y", "y <= z", "z <= x", "2x <= 8"];
    let flat = info(&constraints);
    assert_eq!(
        (&flat["dimension"], &flat["hidden_equations"], &flat["vertex_count"]),
        (&json!(1), &json!([3, 4, 5]), &json!(2))
    );
    let found = center(Polytope::from_constraints(constraints).unwrap());
    assert_close(&found.x.unwrap(), &[4.0 / 3.0; 3], 1e-12);
    assert_close(&[found.log_slack_sum.unwrap()], &[(4.0 / 3.0 * 8.0 / 3.0 * 16.0 / 3.0_f64).ln()], 1e-12);
    let point = center(Polytope::from_constraints(["x >= 0", "y >= 0", "x + y <= 0"]).unwrap());
    assert_eq!((point.x, point.log_slack_sum), (Some(vec![0.0, 0.0]), Some(0.0)));
}

#[test]
fn vertex_counts_match_a_search_over_all_bases() {
    for seed in 0..24 {
        let program = if seed % 2 == 0 { Program::degenerate } else { Program::random }(seed, 2 + seed as usize % 3);
        let described = Sandbox::new().with("t.toml", program.to_toml()).run("info t.toml --json").json();
        let vertices = program.vertices();
        assert_eq!(described["vertex_count"], vertices.len(), "seed {seed}");
        for vertex in described["vertices"].as_array().unwrap() {
            assert!(vertices.iter().any(|known| (known - DVector::from(numbers(&vertex["x"]))).norm() < 1e-9));
        }
    }
}

#[test]
fn the_center_balances_the_reciprocal_slacks_under_any_scaling() {
    for seed in 0..60 {
        let (program, random) = (Program::random(seed, 2 + seed as usize % 6), &mut seeded(seed));
        let x = DVector::from(center(program.polytope()).x.unwrap());
        assert!((program.a.transpose() * program.slacks(&x).map(f64::recip)).norm() < 1e-10);
        let [row_scales, units] = [program.b.len(), x.len()]
            .map(|length| uniform(random, length, -9.0, 9.0).map(|power| 10.0_f64.powf(power)));
        let shift = uniform(random, x.len(), -1e3, 1e3);
        let a = DMatrix::from_diagonal(&row_scales) * &program.a;
        let mut scaled = Program {
            b: program.b.component_mul(&row_scales) + &a * &shift,
            a: a * DMatrix::from_diagonal(&units),
            c: program.c.clone(),
        };
        if seed % 2 == 0 {
            // One more variable, pinned by two inequalities, makes the linear programs take part.
            let (count, last) = scaled.a.shape();
            scaled = Program {
                a: scaled.a.resize(count + 2, last + 1, 0.0),
                b: scaled.b.push(3.0).push(-3.0),
                c: scaled.c.push(0.0),
            };
            (scaled.a[(count, last)], scaled.a[(count + 1, last)]) = (1.0, -1.0);
        }
        let found = DVector::from_column_slice(
            &center(scaled.polytope()).x.unwrap_or_else(|| panic!("seed {seed}"))[..x.len()],
        );
        assert_close((found.component_mul(&units) - shift).as_slice(), x.as_slice(), 1e-8);
    }
}

#[test]
fn thin_sets_are_not_mistaken_for_flat_ones() {
    let slab = center(Polytope::from_constraints(["0 <= x - y <= 1e-9", "0 <= x + y <= 2"]).unwrap());
    assert_close(&[slab.log_slack_sum.unwrap()], &[2.0 * 5e-10_f64.ln()], 1e-5);
    assert!(slab.warnings[0].contains("conditioning"));
    let cuboid = center(Polytope::from_constraints(["0 <= x <= 1e-12", "0 <= y <= 1e12", "0 <= z <= 0"]).unwrap());
    assert_relatively_close(&cuboid.x.unwrap(), &[5e-13, 5e11, 0.0], 1e-10);
}

#[test]
fn dependent_and_ill_conditioned_equations() {
    for seed in 0..10 {
        let a = KarmarkarForm::random(seed).with_sum();
        let solve = |mixing: DMatrix<f64>| {
            center(Polytope::from_standard_form(&rows(&(&mixing * &a)), mixing.column(2).as_slice()).unwrap())
        };
        let plain = solve(DMatrix::identity(3, 3));
        let repeated = solve(DMatrix::from_row_slice(
            5,
            3,
            &[1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.3, 0.7, 0.1, 0.0, 0.0, 0.0],
        ));
        let nearly_parallel = solve(DMatrix::from_row_slice(3, 3, &[1e-8, 0.0, 1.0, 0.0, 1e-5, 1.0, 0.0, 0.0, 1.0]));
        assert_close(repeated.x.as_ref().unwrap(), plain.x.as_ref().unwrap(), 1e-12);
        assert_close(nearly_parallel.x.as_ref().unwrap(), plain.x.as_ref().unwrap(), 1e-6);
        assert!(repeated.warnings.is_empty() && nearly_parallel.warnings[0].contains("ill-conditioned"));
    }
}

/// A ring of nodes with two arcs between neighbors. The flows are equal by symmetry.
#[test]
fn a_large_sparse_network_has_its_center_found() {
    let nodes = 3000;
    let balances = (0..nodes).map(|node| format!("a{node} + b{node} = a{0} + b{0}", (node + 1) % nodes));
    let bounds = (0..nodes).flat_map(|node| {
        [format!("0 <= a{node} <= 2"), format!("0 <= b{node} <= 6"), format!("-1 <= free{node} - a{node} <= 1")]
    });
    let problem = Problem::new(Polytope::from_constraints(bounds.chain(balances)).unwrap()).unwrap();
    let found = Centering::new().run(&problem).unwrap();
    assert_eq!(
        (problem.extent(), problem.dimension(), found.status),
        (Extent::Bounded, Some(2 * nodes + 1), CenterStatus::Found)
    );
    assert_close(&found.x.unwrap(), &[1.0, 3.0, 1.0].repeat(nodes), 1e-9);
}

#[test]
fn center_and_info_ignore_a_scenarios_runs() {
    let sandbox = Sandbox::new().with("t.toml", "[polytope]\nconstraints = [\"0 <= x <= 3\"]\n[[flow]]\nnonsense = 1");
    assert!(sandbox.run("center t.toml").expect_status(0).stdout.ends_with("x  1.5\n"));
    assert!(sandbox.run("info t.toml").expect_status(0).stdout.contains("bounded"));
}

#[test]
fn a_problem_file_alone_gets_three_fields_and_figures_with_its_names() {
    let text = "max\n tea + 2 milk + 3 rum + sugar\nst\n cup: tea + milk + rum + sugar <= 4\n rum - milk <= 0\n sugar <= 0\nend";
    let sandbox = Sandbox::new().with("mix.lp", text);
    let result = sandbox.run("run mix.lp --json").expect_status(0).json();
    assert_eq!(result["flows"].as_array().unwrap().len(), 3);
    assert_close(&numbers(&result["flows"][1]["x"]), &[0.0, 2.0, 2.0, 0.0], 1e-9);
    assert!(sandbox.read("output/mix/linear.path.csv").starts_with("time,arc_length,objective,tea,milk,rum,sugar,"));
    assert!(sandbox.read("output/mix/levels.svg").contains("cup"));
}

#[test]
fn an_unbounded_set_is_drawn_clipped_and_an_escape_is_reported() {
    for (constraints, start) in [
        ("\"x >= 0\", \"y >= 0\"", "[1, 1]"),
        ("\"x >= 0\", \"y >= 0\", \"z >= x - 1\"", "\"interior\""),
        ("\"x >= 0\", \"y >= 0\", \"z >= 0\", \"w >= 0\"", "[1, 1, 1, 1]"),
    ] {
        let runs =
            format!("[[flow]]\nfield = \"affine\"\nstart = {start}\n[[orbit]]\nfield = \"affine\"\nstart = {start}\n");
        let sandbox = Sandbox::new().with(
            "t.toml",
            format!("[polytope]\nconstraints = [{constraints}]\n[objective]\nminimize = \"x - y\"\n{runs}"),
        );
        let result = sandbox.run("run t.toml --json").expect_status(1).json();
        assert_eq!(
            (&result["flows"][0]["status"], &result["orbits"][0]["status"], &result["polytope"]["optimum"]),
            (&json!("unbounded"), &json!("unbounded"), &Value::Null)
        );
        assert!(sandbox.read("output/t/paths.svg").contains("class=\"path\""));
    }
}

#[cfg(unix)]
#[test]
fn an_interrupt_leaves_earlier_results_whole_and_nothing_else() {
    let sandbox = Sandbox::new();
    sandbox.run("run klee-minty-tour").expect_status(0);
    let before = (sandbox.list("output/klee-minty-tour"), sandbox.read("output/klee-minty-tour/tour.visits.csv"));
    // The first run ends at once and leaves a draft; the second would take days.
    let sandbox = sandbox.with("klee-minty-tour.toml", "[polytope]\nfamily = \"klee-minty\"\ndimension = 30\n[[flow]]\nname = \"tour\"\nfield = \"affine\"\n[[flow]]\nfield = \"affine\"\nstart = \"tour\"");
    let mut child = sandbox.command("run klee-minty-tour.toml").spawn().unwrap();
    while sandbox.list("output/klee-minty-tour") == before.0 {
        std::thread::yield_now();
    }
    std::process::Command::new("kill").args(["-INT", &child.id().to_string()]).status().unwrap();
    // Only a child that dies of the signal stops a shell's loop.
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&child.wait().unwrap()), Some(2));
    assert_eq!(
        (sandbox.list("output/klee-minty-tour"), sandbox.read("output/klee-minty-tour/tour.visits.csv")),
        before
    );
}

#[test]
fn an_unbounded_sets_start_is_well_inside_and_a_distant_sets_vertices_are_told_apart() {
    let sandbox = Sandbox::new()
        .with("open.lp", "min\n x + y\nst\n x - y <= 1\nend\n")
        .with("far.toml", "[polytope]\nconstraints = ['100000000 <= x <= 100000001', '0 <= y <= 1']");
    sandbox.run("run open.lp").expect_status(0);
    let path = sandbox.read("output/open/linear.path.csv");
    assert!(path.lines().nth(1).unwrap().split(',').skip(3).all(|cell| cell.parse::<f64>().unwrap() > 0.1));
    assert!(sandbox.run("info far.toml").stdout.contains("(100000001, 1)"));
}
