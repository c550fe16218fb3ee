//! Starts that follow a route, the list of routes, and predicted visits.

use polyflow::{Polytope, Problem};
use rand::RngExt;
use serde_json::{Value, json};

use crate::support::*;

const CUBE: &str = "[polytope]\nfamily = 'klee-minty'\ndimension = 3\n";

fn routes(polytope: &str) -> Ran {
    Sandbox::new().with("t.toml", polytope).run("routes t.toml --json")
}

fn counts(polytope: &str) -> (u64, u64) {
    let listing = routes(polytope).expect_status(0).json();
    (listing["monotone_count"].as_u64().unwrap(), listing["followed_count"].as_u64().unwrap())
}

fn flow(route: &Value, keys: &str) -> String {
    format!("[[flow]]\nfield = 'affine'\nstart = {{ route = {route} }}\n{keys}\n")
}

fn following(polytope: &str, route: &str, keys: &str) -> Ran {
    run_scenario(&(polytope.to_owned() + &flow(&json!(route.split_whitespace().collect::<Vec<_>>()), keys)))
}

#[test]
fn the_families_have_their_known_counts() {
    let family =
        |name: &str, dimension: usize| counts(&format!("[polytope]\nfamily = '{name}'\ndimension = {dimension}"));
    assert_eq!([family("hypercube", 3), family("hypercube", 4), family("klee-minty", 3)], [(6, 6), (24, 24), (7, 5)]);
    assert_eq!(family("simplex", 4), (8, 8));
    for dimension in 2..=6 {
        assert_eq!(family("cross-polytope", dimension).1, 3_u64.pow(dimension as u32 - 1) - 1);
    }
    assert_eq!(counts(&format!("{CUBE}nu = 1e-30")), (7, 5));
}

#[test]
fn every_printed_start_follows_its_route_in_any_units() {
    for seed in 0..12 {
        let mut program = if seed % 2 == 0 { Program::random(seed, 3) } else { Program::degenerate(seed, 3) };
        program.c[0] += 0.5;
        let plain = counts(&program.to_toml());
        let random = &mut seeded(seed);
        for column in 0..3 {
            let unit = 2.0_f64.powi(random.random_range(-40..40));
            program.a.column_mut(column).scale_mut(unit);
            program.c[column] *= unit;
        }
        let (mut text, listing) = (program.to_toml(), routes(&program.to_toml()).json());
        assert_eq!(counts(&text), plain, "seed {seed}");
        for route in listing["routes"].as_array().unwrap().iter().filter(|route| route["followed"] == true) {
            assert!(route["start"].is_object(), "{text}{route}");
            let slacks = route["start"]["slacks"].to_string().replace(':', "=");
            let (radius, labels) = (&route["visit_radius"], &route["labels"]);
            text += &format!(
                "[[flow]]\nfield = 'affine'\nstart.slacks = {slacks}\nvisit_radius = {radius}\nexpect.visits = {labels}\n"
            );
        }
        run_scenario(&text).expect_status(0);
    }
}

#[test]
fn from_deep_starts_the_measured_visits_are_the_predicted_ones() {
    let mut longest = 0;
    for seed in 0..24 {
        let dimension = 2 + seed as usize % 5;
        let mut program =
            if seed % 3 == 0 { Program::degenerate(seed, dimension) } else { Program::random(seed, dimension) };
        let random = &mut seeded(seed);
        program.c += uniform(random, dimension, -0.5, 0.5);
        let many_sided =
            format!("[polytope]\nfamily = 'random'\ndimension = {dimension}\ninequalities = 24\nseed = {seed}\n");
        let mut text = if seed % 3 == 1 { many_sided } else { program.to_toml() };
        let listed = Sandbox::new().with("t.toml", &text).run("info t.toml --json").json();
        let labels = listed["vertices"].as_array().unwrap().iter().map(|vertex| vertex["label"].as_str().unwrap());
        let simple = labels.filter(|label| label.split('-').count() == dimension);
        for (label, method) in simple.zip(["dopri5", "dop853", "continuation"]) {
            let slacks: Vec<String> =
                label.split('-').map(|number| format!("{number} = {:e}", random.random_range(1e-41..1e-40))).collect();
            text += &format!(
                "[[flow]]\nfield = 'affine'\nmethod = '{method}'\nstart.slacks = {{ {} }}\n",
                slacks.join(", ")
            );
            text += "visit_radius = 1e-25\nexpect.visits = 'predicted'\n";
        }
        let result = run_scenario(&text).expect_status(0).json();
        longest = result["flows"]
            .as_array()
            .unwrap()
            .iter()
            .filter_map(|flow| flow["visit_count"].as_u64())
            .fold(longest, u64::max);
    }
    assert!(longest >= 8, "{longest}");
}

#[test]
fn a_prediction_stands_beside_the_visits_and_can_fail() {
    let shallow = format!("{CUBE}[[flow]]\nname = 'f'\nfield = 'affine'\nstart = 'tour'\ndepth = 0.2\n");
    assert_eq!(run_scenario(&shallow).json()["flows"][0]["prediction"], Value::Null);
    run_scenario(&format!("{shallow}expect.visits = 'predicted'")).expect_status(1).expect_message(&["the prediction"]);
    let sandbox = Sandbox::new().with("t.toml", shallow.replace("depth = 0.2", "predict = true"));
    let result = sandbox.run("run t.toml --json --set polytope.dimension=11 --set flow.method=continuation").json();
    let prediction = &result["flows"][0]["prediction"];
    assert_eq!((&prediction["visit_count"], &prediction["agrees"]), (&json!(2048), &json!(true)));
    let table = sandbox.read("output/t/f.visits.csv");
    assert!(table.lines().skip(1).all(|row| row.split(',').nth(1) == row.split(',').next_back()));
    assert!(sandbox.run("visits t.toml").stdout.contains("110  110"));
    let barrier = shallow.replace("'affine'", "'barrier'\nmu = 1");
    run_scenario(&format!("{barrier}predict = true")).expect_status(2).expect_message(&["only for linear rescaling"]);
}

#[test]
fn ties_faces_and_time_reversed_are_predicted() {
    let cube = "[polytope]\nfamily = 'hypercube'\ndimension = 3\n[[flow]]\nfield = 'affine'\n";
    for (keys, visits) in [
        ("start.slacks = { 1 = 1e-9, 3 = 1e-9, 5 = 1e-9 }", json!(["000", "111"])),
        ("start.slacks = { 1 = 1e-9, 3 = 1e-5, 5 = 0 }", json!(["000", "010", "110"])),
        ("start.slacks = { 2 = 1e-9, 4 = 1e-5, 6 = 1e-7 }\ntime = -inf", json!(["111", "101", "100", "000"])),
        ("start.slacks = { 1 = 1e-9, 3 = 1e-5, 5 = 1e-7 }\ntime = 1e6", json!(["000", "010"])),
        ("start = 'center'", json!(["111"])),
    ] {
        let result = run_scenario(&format!("{cube}{keys}\nexpect.visits = 'predicted'")).expect_status(0).json();
        assert_eq!(result["flows"][0]["prediction"]["visits"], visits);
    }
}

#[test]
fn orbits_and_the_simplex_method_take_a_route_and_depth_deepens_it() {
    let route = json!(["000", "100", "110", "111", "101", "001"]);
    let others = format!("start.route = {route}\nexpect.visits = {route}\n");
    let text = [CUBE, &flow(&route, ""), &flow(&route, "depth = 1e-100")].concat()
        + &format!(
            "[[orbit]]\nfield = 'affine'\nstep = 0.1\n{others}[[simplex_path]]\nrule = 'shadow-vertex'\n{others}"
        );
    let sandbox = Sandbox::new().with("t.toml", text);
    let result = sandbox.run("run t.toml --json").expect_status(0).json();
    let farthest = |flow: usize| result["flows"][flow]["farthest_visit"].as_f64().unwrap();
    assert!(farthest(0) < 0.05 && result["flows"][1]["visit_count"] == 6);
    let first_distance = |name: &str| -> f64 {
        let table = sandbox.read(&format!("output/t/{name}.visits.csv"));
        table.lines().nth(1).unwrap().split(',').nth(3).unwrap().parse().unwrap()
    };
    assert_relatively_close(&[first_distance("flow-2")], &[1e-100 * first_distance("flow-1")], 0.05);
}

#[test]
fn a_route_needs_no_list_of_vertices_and_no_bounded_set() {
    let labels: Vec<String> = (0..=40).map(|ones| "0".repeat(40 - ones) + &"1".repeat(ones)).collect();
    let cube = "[polytope]\nfamily = 'hypercube'\ndimension = 40\n";
    following(cube, &labels.join(" "), &format!("method = 'continuation'\nexpect.visits = {}", json!(labels)))
        .expect_status(0);
    let simplex = "[polytope]\nfamily = 'simplex'\ndimension = 3\n";
    following(simplex, "e1 e2 e4", "expect.visits = ['e1', 'e2', 'e4']").expect_status(0);
    let open = "[polytope]\nconstraints = ['x >= 0', 'x + y >= 2', 'x + 3y >= 3', 'y >= 0']\n[objective]\nminimize = 'x + 9y'\n";
    following(open, "1-2 2-3 3-4", "expect.visits = ['1-2', '2-3', '3-4']").expect_status(0);
}

#[test]
fn a_vertex_beside_the_route_narrows_the_default_radius() {
    let lens =
        "[polytope]\nconstraints = ['y >= 0', 'y <= 0.01 x', 'y <= 0.01 - 0.01 x']\n[objective]\nmaximize = 'x'\n";
    let wide = following(lens, "1-2 1-3", "visit_radius = 0.1").expect_status(0);
    wide.expect_message(&["leaves its route", "visit 2 is 2-3"]);
    let wedge = "[polytope]\nconstraints = ['y >= 0', 'x >= 0', 'y <= 0.001 + x', 'x + y <= 2']\n[objective]\nmaximize = 'x + 0.5y'\n";
    let steep = wedge.replace("y <= 0.001 + x", "y <= x").replace("'x >= 0'", "'x - 0.1y >= 0.001'");
    for set in [wedge, &steep] {
        for route in routes(set).json()["routes"].as_array().unwrap() {
            let labels = &route["labels"];
            run_scenario(&(set.to_owned() + &flow(labels, &format!("expect.visits = {labels}")))).expect_status(0);
        }
    }
}

#[test]
fn a_route_that_cannot_be_followed_is_refused_with_the_reason() {
    let refused = |route: &str, keys: &str, words: &[&str]| {
        _ = following(CUBE, route, keys).expect_status(2).expect_message(words)
    };
    refused("000 110", "", &["no trajectory", "from 000 to 110", "no edge"]);
    refused("000 100 000", "", &["no trajectory", "from 100 to 000", "does not improve"]);
    refused("000 000", "", &["same vertex"]);
    refused("000 010 011 111 101 001", "", &["no trajectory", "edges: 000 to 010, 111 to 101\n"]);
    refused("000 1000", "", &["`1000` is not the label"]);
    refused("1-2-3", "", &["no vertex"]);
    refused("", "", &["at least one vertex"]);
    refused("000 100", "depth = 1e-299", &["f64", "1e-300"]);
    refused("000 100", "visit_radius = 1e-305", &["f64", "1e-300"]);
    let level = "[polytope]\nfamily = 'hypercube'\ndimension = 2\n[objective]\nmaximize = [1, 0]\n";
    following(level, "00 01", "").expect_status(2).expect_message(&["level"]);
}

#[test]
fn a_listing_says_what_it_does_with_ties_and_refuses_what_is_too_large() {
    let cube = |dimension: usize, rest: &str| {
        routes(&format!("[polytope]\nfamily = 'hypercube'\ndimension = {dimension}\n{rest}"))
    };
    let tied = cube(3, "[objective]\nmaximize = [1, 1, 0]")
        .expect_status(0)
        .expect_message(&["level on 4 edges", "2 best vertices"]);
    assert_eq!(tied.json()["followed_count"], 4);
    cube(3, "[objective]\nmaximize = [0, 0, 0]").expect_status(2).expect_message(&["the same all over"]);
    routes("[polytope]\nfamily = 'klee-minty'\ndimension = 9").expect_status(2).expect_message(&["too many routes"]);
    cube(40, "").expect_status(2).expect_message(&["5,000"]);
    run_scenario("[polytope]\nfamily = 'hypercube'\ndimension = 2\n[[figure]]\nkind = 'atlas'")
        .expect_status(2)
        .expect_message(&["dimension 3"]);
}

#[test]
fn a_tie_sends_the_shadow_vertex_rule_on_no_tour() {
    let text = "[polytope]\nfamily = 'klee-minty'\ndimension = 24\n[[simplex_path]]\nrule = 'shadow-vertex'\nstart = 'center'\n";
    assert!(run_scenario(text).expect_status(0).json()["simplex_paths"][0]["steps"].as_u64().unwrap() <= 24);
}

#[test]
fn an_atlas_does_not_deny_a_route_whose_sector_is_too_narrow() {
    let sandbox = Sandbox::new().with("t.toml", format!("{CUBE}nu = 1e-12\n[[figure]]\nkind = 'atlas'"));
    sandbox.run("run t.toml").expect_status(0);
    assert_eq!(sandbox.read("output/t/atlas.svg").matches("no trajectory").count(), 2);
}

#[test]
fn a_level_edge_stays_level_far_from_the_origin() {
    for offset in [0.0, 1e7, 1e8, 1e11] {
        let bounds = ["x", "y", "z"].map(|name| format!("{name} >= {offset}"));
        let rows = [&bounds[..], &[format!("x + 2y + 3z <= {}", 6.0 * offset + 1.0)]].concat();
        let simplex = Polytope::from_constraints(rows).unwrap().minimize(&[1.0, 2.0, 3.0]).unwrap();
        let listed = Problem::new(simplex).unwrap().routes().unwrap();
        assert!(listed.followed_count == 3 && listed.warnings[0].contains("level on 3 edges"), "{listed:?}");
    }
}
