//! Badly scaled sets whose answers are known, and answers that must not be given as sure.

use polyflow::{CenterMethod, CenterStatus, Centering, Extent, Polytope, Problem};
use rand::RngExt;
use serde_json::{Value, json};

use crate::support::*;

/// What `info` says, which must be sure.
fn info(constraints: &[impl std::fmt::Debug], maximize: &str) -> Value {
    let text = format!("[polytope]\nconstraints = {constraints:?}\n[objective]\nmaximize = {maximize:?}");
    let said = Sandbox::new().with("t.toml", text).run("info t.toml --json").expect_status(0).json();
    let doubts =
        said["warnings"].as_array().unwrap().iter().filter(|each| !each.to_string().contains("conflict by only"));
    assert!(said["backward_error"].as_f64().unwrap() <= 1e-9 && doubts.count() == 0, "{}", said["warnings"]);
    said
}

#[track_caller]
fn assert_optimum(said: &Value, optimum: f64) {
    assert_relatively_close(&[said["optimum"].as_f64().unwrap()], &[optimum], 1e-12);
}

fn problem(constraints: &[&str]) -> Problem {
    Problem::new(Polytope::from_constraints(constraints).unwrap()).unwrap()
}

#[test]
fn huge_bounds_hide_neither_a_conflict_nor_the_optimum() {
    let bounds = ["0 <= x <= 1e9", "0 <= y <= 1e9", "0 <= z <= 1e9"];
    let empty = info(&[&["x + y + z <= 4", "x + y + z >= 5"], &bounds[..]].concat(), "x");
    assert_eq!(empty["conflict"], json!(["inequality 1 (x + y + z <= 4)", "inequality 2 (x + y + z >= 5)"]));
    let segment = info(&[&["x + y + z = 4", "x + 3y <= 6", "z <= 0"], &bounds[..]].concat(), "x + 2y + z");
    assert_eq!((&segment["dimension"], numbers(&segment["optimal_point"])), (&json!(1), vec![3.0, 1.0, 0.0]));
    for bound in ["1e12", "9223372036854775807", "1e100"] {
        let boxed = [format!("0 <= p <= {bound}"), format!("0 <= q <= {bound}")];
        let said = info(&[&boxed[..], &["p + 2q >= 4".into(), "3p + q >= 3".into()]].concat(), "-4p - 3q");
        assert_optimum(&said, -7.0);
        assert_eq!(said["vertex_count"], 6);
    }
}

#[test]
fn a_trace_flux_keeps_its_dimension_and_optimum() {
    let flux = ["u - 40 g - s = 0", "t = 1e-6 g", "0 <= u <= 10", "0 <= g <= 1000", "0 <= s <= 1000", "0 <= t <= 1000"];
    let said = info(&flux, "g");
    assert_optimum(&said, 0.25);
    assert_eq!((&said["dimension"], &said["vertex_count"]), (&json!(2), &json!(3)));
}

#[test]
fn thin_and_distant_sets_keep_their_dimension_and_vertices() {
    let far_prism = ["x >= 100000000", "y >= 100000000", "x + y <= 200000001", "z >= 0"];
    let rounded_corner = ["1000 <= x <= 1000.01", "2000 <= y <= 2000.01", "x + y <= 3000.01"];
    let strip = ["x >= 0", "1 <= x - y <= 1.00000001"];
    for (constraints, dimension, vertices) in [(&far_prism[..], 3, 3), (&rounded_corner, 2, 3), (&strip, 2, 2)] {
        let said = info(constraints, "-x");
        assert_eq!((&said["dimension"], &said["vertex_count"]), (&json!(dimension), &json!(vertices)));
    }
    assert_eq!(info(&["x + y >= 0.3", "x <= 0.1", "y <= 0.2"], "x")["dimension"], 0);
    assert_eq!(info(&["0 <= x <= 1", "0 <= y <= 1", "x + y >= 2.000000000001"], "x")["status"], "empty");
    assert_eq!(info(&["0 <= x <= 1", "x + y = 1", "x + y = 1.0000000001"], "x")["status"], "empty");
}

/// After Allamigeon, Benchimol, Gaubert and Joswig.
fn long_and_winding(r: usize, t: f64) -> Vec<String> {
    let mut rows = vec![format!("x1 <= {:e}", t * t), format!("x2 <= {t:e}")];
    for j in 1..r {
        let (odd, even, factor) = (2 * j - 1, 2 * j, t.powf(1.0 - 0.5_f64.powi(j as i32)));
        rows.extend([odd, even].map(|earlier| format!("x{} <= {t:e} x{earlier}", odd + 2)));
        rows.push(format!("x{} <= {factor:e} x{odd} + {factor:e} x{even}", even + 2));
    }
    [rows, vec![format!("x{} >= 0", 2 * r - 1), format!("x{} >= 0", 2 * r)]].concat()
}

#[test]
fn the_long_and_winding_polytope_is_bounded_and_has_a_center() {
    for (r, t) in [(2, 1e6), (3, 1e4), (4, 1e14), (5, 1e16), (6, 1e32)] {
        let said = info(&long_and_winding(r, t), "-x1");
        assert_eq!(json!([said["status"], said["dimension"], said["optimum"]]), json!(["bounded", 2 * r, 0.0]));
        let polytope = Polytope::from_constraints(long_and_winding(r, t)).unwrap();
        let center = Centering::new().run(&Problem::new(polytope).unwrap()).unwrap();
        assert!(center.status == CenterStatus::Found && center.backward_error.unwrap() <= 1e-9, "r = {r}");
    }
    assert_eq!(info(&long_and_winding(2, 1e6), "x1")["vertex_count"], 11);
    let chain: Vec<String> = (2..=6).map(|k| format!("0 <= x{k} <= 1e10 x{}", k - 1)).collect();
    assert_optimum(&info(&[vec!["0 <= x1 <= 1".to_owned()], chain].concat(), "x6"), 1e50);
}

#[test]
fn centers_in_mixed_units_are_right_by_every_method() {
    let segment = problem(&["a >= 0", "b >= 0", "c >= 0", "1e-8 a + 1e8 b = 2", "1e-8 a + 1e-8 c = 2"]);
    let methods = [CenterMethod::Auto, CenterMethod::Newton, CenterMethod::Projective, CenterMethod::Lagrangian];
    for method in methods {
        let center = Centering::new().method(method).run(&segment).unwrap();
        assert_relatively_close(&center.x.unwrap(), &[2e8 / 3.0, 4e-8 / 3.0, 4e8 / 3.0], 1e-8);
    }
}

#[test]
fn a_center_that_is_a_little_off_says_so() {
    let triangle = problem(&["x >= 0", "y >= 0", "x + y <= 1"]);
    let rough = Centering::new().method(CenterMethod::Newton).tolerance(1e-2).run(&triangle).unwrap();
    let miss = rough.x.as_ref().unwrap().iter().map(|x| (3.0 * x - 1.0).abs()).fold(0.0, f64::max);
    let error = rough.backward_error.unwrap();
    assert!(error > 1e-9 && (0.1..10.0).contains(&(error / miss)) && rough.warnings.len() == 1, "{rough:?}");
}

#[test]
fn weights_may_differ_by_twelve_orders() {
    let triangle = problem(&["x >= 0", "y >= 0", "x + y <= 1"]);
    for (method, heavy) in [(CenterMethod::Newton, 1e9), (CenterMethod::Newton, 1e12), (CenterMethod::Auto, 1e12)] {
        for weights in [[heavy, 1.0, 1.0], [1.0, 1.0, heavy], [heavy, 1.0, heavy]] {
            let center = Centering::new().method(method).weights(&weights).run(&triangle).unwrap();
            let total: f64 = weights.iter().sum();
            assert_eq!(center.status, CenterStatus::Found, "{method} with {weights:?}");
            assert_relatively_close(&center.x.unwrap(), &[weights[0] / total, weights[1] / total], 1e-3);
        }
    }
}

/// On a cube each coordinate has its own quadratic. 700 variables are too many for a chart.
#[test]
fn auto_finds_the_central_path_at_any_mu() {
    for (dimension, mu) in [(3, 10.0), (3, 1e-3), (3, 1e-200), (700, 1e-6)] {
        let costs: Vec<f64> = (1..=dimension).map(|j| j as f64).collect();
        let cube = Problem::new(Polytope::hypercube(dimension).unwrap().minimize(&costs).unwrap()).unwrap();
        let point = Centering::new().mu(mu).run(&cube).unwrap();
        let exact: Vec<f64> = costs.iter().map(|c| 2.0 * mu / (c + 2.0 * mu + c.hypot(2.0 * mu))).collect();
        assert_relatively_close(&point.x.unwrap(), &exact, 1e-10);
        assert!(point.status == CenterStatus::Found && point.warnings.is_empty(), "{:?}", point.warnings);
    }
}

/// A transportation problem in random units. Source 0 has nothing, so its arcs are hidden equations.
/// The planted prices make the arcs between equal numbers optimal.
fn transport(size: usize, surplus: f64) -> (Vec<String>, String, f64) {
    let random = &mut seeded(size as u64);
    let arcs = || (0..size).flat_map(|from| [0, 1, 7].map(|offset| (from, (from + offset) % size)));
    let units: Vec<i32> = arcs().map(|_| random.random_range(-8..=8)).collect();
    let sum = |factor: &dyn Fn(usize, usize) -> usize| {
        let terms = arcs().zip(&units).filter(|&((from, to), _)| factor(from, to) > 0);
        terms
            .map(|((from, to), unit)| format!("{}e{unit} f{from}_{to}", factor(from, to)))
            .collect::<Vec<_>>()
            .join(" + ")
    };
    let mut rows: Vec<String> = arcs().map(|(from, to)| format!("f{from}_{to} >= 0")).collect();
    for node in 0..size {
        let amount = node.min(1) as f64;
        rows.push(format!("{} = {amount}", sum(&|from, _| usize::from(from == node))));
        rows.push(format!("{} = {}", sum(&|_, to| usize::from(to == node)), amount * (1.0 + surplus)));
    }
    let gain = |from: usize, to: usize| 1 + from % 5 + to % 3 + usize::from(from == to);
    (rows, sum(&gain), (1..size).map(|node| gain(node, node) as f64).sum())
}

/// The sizes take the careful method alone, the quick passes first, and an interior-point start.
#[test]
fn degenerate_programs_of_every_size_are_solved_and_refuted() {
    for size in [12, 100, 900] {
        let (rows, gains, optimum) = transport(size, 0.0);
        let said = info(&rows, &gains);
        assert_optimum(&said, optimum);
        assert!(said["status"] == "bounded" && said["hidden_equations"].as_array().unwrap().len() >= 5);
        let lacking = Polytope::from_constraints(transport(size, 1e-9).0).unwrap();
        assert_eq!(Problem::new(lacking).unwrap().extent(), Extent::Empty);
    }
}

#[test]
fn an_optimal_face_that_reaches_a_huge_bound_keeps_its_value() {
    for (bound, relation) in [("1e9", ">="), ("1e15", "="), ("1e100", ">=")] {
        let rows = [
            format!("x + y {relation} 0.001"),
            format!("-{bound} <= x <= {bound}"),
            format!("-{bound} <= y <= {bound}"),
        ];
        assert_optimum(&info(&rows, "-x - y"), -0.001);
    }
    let wide = Polytope::from_constraints(["x + y >= 1", "-1e16 <= x <= 1e16", "-1e16 <= y <= 1e16"]).unwrap();
    let wide = Problem::new(wide.minimize(&[1.0, 1.0]).unwrap()).unwrap();
    let end = polyflow::Flow::new(polyflow::Field::LinearRescaling).run(&wide).unwrap();
    assert_relatively_close(&[end.objective], &[1.0], 1e-9);
}

#[test]
fn far_vertices_do_not_blur_the_near_ones() {
    let lists = |constraints: &[&str], near: &[f64]| {
        let said = info(constraints, "x");
        let vertices: Vec<Vec<f64>> =
            said["vertices"].as_array().unwrap().iter().map(|vertex| numbers(&vertex["x"])).collect();
        let is_near = |x: &&Vec<f64>| x.iter().all(|coordinate| coordinate.abs() < 10.0);
        assert_relatively_close(&vertices.iter().filter(is_near).flatten().copied().collect::<Vec<_>>(), near, 1e-14);
    };
    lists(
        &["x + y >= 2", "x - 2y >= 1", "x >= -3", "0 <= x <= 1e200", "0 <= y <= 1e200"],
        &[5.0 / 3.0, 1.0 / 3.0, 2.0, 0.0],
    );
    lists(&["x - y <= -1", "x - y <= 1", "-1e14 <= x <= 1e14", "0 <= y <= 1e14"], &[-1.0, 0.0]);
    lists(&["x + y = -2", "-1e30 <= x <= 1e30", "0 <= y <= 1e30"], &[-2.0, 0.0]);
}

#[test]
fn a_bounded_box_of_extreme_shape_is_never_unbounded() {
    let tall = Polytope::from_constraints(["0 <= x <= 1", "0 <= y <= 1e30"]).unwrap().minimize(&[0.0, 1.0]).unwrap();
    let orbit = polyflow::Orbit::new(polyflow::Field::LinearRescaling).rule(polyflow::StepRule::Long);
    let start = polyflow::Start::Slacks(vec![(1, 0.5), (4, 1e-300)]);
    let end = orbit.start(start).run(&Problem::new(tall).unwrap()).unwrap();
    assert_eq!(end.status, polyflow::Status::OutOfRange);
    assert_optimum(&info(&["0 <= x <= 1e-200", "0 <= y <= 1e200"], "y"), 1e200);
}

#[test]
fn like_terms_that_cancel_leave_no_rounding_behind() {
    for row in ["x + 0.1 + 0.2 <= 0.3", "x + 1000.1 - 1000 <= 0.1"] {
        assert_eq!(info(&["x >= 0", row], "x")["dimension"], 0);
    }
    assert_optimum(&info(&["x >= 0", "x + 4e15 <= 4e15 + 1"], "x"), 1.0);
    assert_optimum(&info(&["x <= 4", "y >= 0"], "x + 0.1 y + 0.2 y - 0.3 y"), 4.0);
    assert_eq!(info(&["x + 0.1 y + 0.2 y <= 4 + 0.3 y", "x >= 0", "y >= 0"], "y")["status"], "unbounded");
    let file = |text: &str| crate::formats::described("t.lp", &format!("max\n{text}\nend"));
    assert_eq!(file("x + 0.1 y + 0.2 y - 0.3 y\nst\nx <= 4")["optimum"], 4.0);
    assert_eq!(file("y\nst\nx + 0.1 y + 0.2 y - 0.3 y <= 4")["status"], "unbounded");
    assert_eq!(file("x\nst\nx + 0.1 + 0.2 <= 0.3")["dimension"], 0);
}

#[test]
fn an_unbounded_set_has_central_points_if_its_optimal_points_are_bounded() {
    let central_point = |costs: [f64; 2], mu: f64| {
        let quadrant = Polytope::from_constraints(["x >= 0", "y >= 0"]).unwrap().minimize(&costs).unwrap();
        Centering::new().mu(mu).weights(&[1.0, 3.0]).run(&Problem::new(quadrant).unwrap()).unwrap()
    };
    for mu in [1e-100, 1.0, 1e50] {
        let point = central_point([1.0, 2.0], mu);
        assert!(point.status == CenterStatus::Found && point.warnings.is_empty(), "{:?}", point.warnings);
        assert_relatively_close(&point.x.unwrap(), &[mu, 1.5 * mu], 1e-12);
    }
    for costs in [[1.0, 0.0], [1.0, -1.0]] {
        let none = central_point(costs, 1.0);
        assert!(none.status == CenterStatus::Unbounded && none.warnings[0].contains("central path"));
    }
}
