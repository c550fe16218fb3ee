//! The explorer's server, spoken to as its page does. `tests/browser` works the page itself.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use serde_json::{Value, json};

use crate::support::*;

const POLYGON: &str = "# mine\n[polytope]\nconstraints = ['x >= 0', 'y >= 0', 'x + 2y <= 4', '3x + y <= 6']\n\
    [objective]\nmaximize = 'x + y'\n[[flow]]\nfield = 'affine'\nexpect = { x = [1.6, 1.2] }\n";

struct Explorer {
    server: Child,
    host: String,
}

impl Explorer {
    fn start(sandbox: &Sandbox, file: &str) -> Self {
        let mut command = sandbox.command(format!("explore --port 0 --no-open {file}").trim_end());
        let mut server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let address = BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert!(address.starts_with("http://127.0.0.1:"));
        Self { server, host: address["http://".len()..].trim_end_matches('/').to_owned() }
    }

    fn send(&self, target: &str, headers: &str, body: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let request = format!(
            "{target} HTTP/1.1\r\n{headers}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        // A refusal may close the connection before all is written or read.
        let mut response = String::new();
        _ = stream.write_all(request.as_bytes());
        _ = stream.read_to_string(&mut response);
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn json(&self, target: &str, body: &str) -> Value {
        let (status, text) = self.send(target, &format!("Host: {}", self.host), body);
        assert_eq!(status, 200, "{text}");
        serde_json::from_str(&text).unwrap()
    }

    fn edited(&self, scenario: &Value, edits: Value) -> Value {
        let answer = self.json(
            "POST /run",
            &json!({ "scenario": scenario, "edits": edits, "arrows": true, "center": true, "showing": "", "lens": false }).to_string(),
        );
        assert!(
            answer["error"].is_null(),
            "{edits} gives {} in\n{}",
            answer["error"],
            answer["scenario"].as_str().unwrap()
        );
        answer
    }
}

impl Drop for Explorer {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

#[test]
fn foreign_large_and_malformed_requests_are_refused() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let ours = format!("Host: {}", explorer.host);
    assert_eq!(explorer.send("GET /", &format!("{ours}\r\nOrigin: http://{}", explorer.host), "").0, 200);
    for headers in [
        "Host: example.test".to_owned(),
        format!("{ours}\r\nOrigin: http://example.test"),
        format!("{ours}\r\nOrigin: null"),
    ] {
        assert_eq!(explorer.send("GET /examples", &headers, "").0, 403, "{headers}");
    }
    assert_eq!(explorer.send("GET /../Cargo.toml", &ours, "").0, 404);
    assert_eq!(explorer.send("POST /run", &ours, "{").0, 400);
    assert_eq!(explorer.send("POST /run", &ours, &" ".repeat((1 << 19) + 1)).0, 413);
}

#[test]
fn a_request_opens_no_file_and_the_commands_own_is_written_into_the_scenario() {
    let sandbox = Sandbox::new()
        .with("a.lp", "max\n x(1) + y + 7\nst\n wood: x(1) + 2 y <= 4\n 3 x(1) + y <= 6\nend\n")
        .with("a.csv", "1");
    let explorer = Explorer::start(&sandbox, "a.lp");
    for (keys, cause) in [
        ("file = 'a.lp'", "cannot name a file"),
        ("a_ub = 'a.csv'\nb_ub = [1]", "cannot name a file"),
        ("family = 'random'\ndimension = 1000", "up to 32"),
    ] {
        let answer = explorer.json("POST /run", &json!({ "scenario": format!("[polytope]\n{keys}") }).to_string());
        assert!(answer["error"]["text"].as_str().unwrap().contains(cause), "{answer}");
    }
    let opening = explorer.edited(&explorer.json("GET /examples", "")["opening"], json!([]));
    assert!(
        opening["program"].as_str().unwrap().starts_with("maximize x_1 + y + 7\nwood: x_1 + 2y <= 4\n"),
        "{}",
        opening["program"]
    );
    assert_close(
        &numbers(&run_scenario(opening["scenario"].as_str().unwrap()).json()["flows"][0]["x"]),
        &[1.6, 1.2],
        1e-9,
    );
}

#[test]
fn a_click_lands_where_it_was_made_and_snaps_exactly_onto_edges_and_vertices() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let shown = &explorer.edited(&json!(POLYGON), json!([]))["shown"];
    let corner = |label: &str| {
        let is_it = |vertex: &&Value| vertex["lines"][0].as_str().unwrap().contains(label);
        numbers(&shown["vertices"].as_array().unwrap().iter().find(is_it).unwrap()["at"])
    };
    let (top, best) = (corner("1-3"), corner("3-4"));
    let on_edge = [0.5 * (top[0] + best[0]), 0.5 * (top[1] + best[1])];
    for (click, zeros) in [
        ([on_edge[0], on_edge[1] + 60.0], vec![]),
        ([on_edge[0], on_edge[1] + 4.0], vec![2]),
        ([top[0] - 30.0, top[1] - 30.0], vec![0, 2]),
    ] {
        let answer = explorer.edited(&json!(POLYGON), json!([{ "start": click }]));
        let (start, text) = (&answer["shown"]["path"]["points"][0], answer["scenario"].as_str().unwrap());
        let slacks = numbers(&start["slacks"]);
        assert_eq!((0..4).filter(|&index| slacks[index] == 0.0).collect::<Vec<_>>(), zeros);
        assert_close(&numbers(&start["at"]), &click, [0.3, 4.0, 31.0][zeros.len()]);
        assert!(text.contains("# mine"));
        let result = run_scenario(text).expect_status(0).json();
        assert_eq!(result["flows"][0]["visit_count"], answer["shown"]["path"]["visitCount"]);
    }
    let turned = explorer.edited(&json!(POLYGON), json!([{ "objective": 150 }]));
    assert_close(&[turned["shown"]["objective"].as_f64().unwrap()], &[150.0], 0.01);
}

#[test]
fn every_example_shows_and_takes_the_controls() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    for example in explorer.json("GET /examples", "")["examples"].as_array().unwrap() {
        let shown = &explorer.edited(&example[1], json!([]))["shown"];
        assert!(shown["picture"]["svg"].as_str().unwrap().starts_with("<svg"));
        if shown["path"]["hasDepth"] == true && shown["path"]["field"] != "" {
            let [shallow, deep] =
                [1e-50, 1e-100].map(|depth| explorer.edited(&example[1], json!([{ "depth": depth }])));
            let least = |answer: &serde_json::Value| {
                let slacks = numbers(&answer["shown"]["path"]["points"][0]["slacks"]);
                slacks.into_iter().filter(|&slack| slack > f64::MIN_POSITIVE).fold(f64::INFINITY, f64::min)
            };
            assert!(least(&deep) <= 2e-50 * least(&shallow), "{}", example[0]);
            let edits = json!([{ "orbit": true }, { "field": "inverse-barrier" }, { "mu": 0.5 }, { "step": 0.75 }, { "depth": 0.1 }]);
            let path = &explorer.edited(&deep["scenario"], edits)["shown"]["path"];
            assert_eq!(json!([path["field"], path["mu"], path["step"]]), json!(["inverse-barrier", 0.5, 0.75]));
        }
    }
}

#[test]
fn an_example_opens_on_the_figure_that_shows_its_point_and_is_in_the_menu() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let menu = explorer.json("GET /examples", "");
    let examples = menu["examples"].as_array().unwrap();
    let members = |topic: &Value| topic[1].as_array().unwrap().len();
    assert_eq!(menu["topics"].as_array().unwrap().iter().map(members).sum::<usize>(), examples.len());
    for (name, figure) in
        [("sphere-of-directions", "directions"), ("long-step-chaos", "direction"), ("three-fields", "")]
    {
        let text = &examples.iter().find(|example| example[0] == name).unwrap()[1];
        assert_eq!(explorer.json("POST /run", &json!({ "scenario": text }).to_string())["shown"]["showing"], figure);
    }
}

#[test]
fn a_dragged_vertex_or_edge_lands_under_the_pointer_at_any_scale() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    for rows in [
        "'x >= 0', 'y >= 0', 'a: x + 2y <= 4', '3x + y <= 6'",
        "'x >= 0', 'y >= 0', 'a: 1e9 x + 2e-6 y <= 4', '3e9 x + 1e-6 y <= 6'",
        "'x >= 1e6', 'y >= -1e6', 'a: x + 2y <= -999996', '3x + y <= 2000006'",
        "'x <= 9', 'y <= 9', 'a: x + 2y <= 4', '3x + y <= 6'",
    ] {
        let scenario = format!(
            "title = 'mine'\n[polytope]\nconstraints = [{rows}]\n[objective]\nmaximize = 'x + y'\n[[flow]]\nfield = 'affine'\nstart = 'interior'"
        );
        let shown = &explorer.edited(&json!(scenario), json!([]))["shown"];
        let corner = |shown: &Value| {
            numbers(
                &shown["vertices"].as_array().unwrap().iter().find(|vertex| vertex["label"] == "3-4").unwrap()["at"],
            )
        };
        let held = |edit: Value| {
            let question = json!({ "scenario": scenario, "edits": [edit], "frame": shown["frame"], "isHeld": true });
            explorer.json("POST /run", &question.to_string())
        };
        let to = [corner(shown)[0] + 15.0, corner(shown)[1] - 20.0];
        let moved = held(json!({ "vertex": ["3-4", to] }));
        assert_close(&corner(&moved["shown"]), &to, 4.0);
        assert!(moved["program"].as_str().unwrap().contains("\na: ") && moved["shown"]["title"] == "mine");

        let sides = held(json!({ "edge": [3, to] }))["shown"]["sides"].clone();
        let side = sides.as_array().unwrap().iter().find(|side| side["number"] == 3).unwrap();
        let (a, b) = (numbers(&side["ends"][0]), numbers(&side["ends"][1]));
        let area = (b[0] - a[0]) * (to[1] - a[1]) - (b[1] - a[1]) * (to[0] - a[0]);
        assert!(area.abs() <= 4.0 * (b[0] - a[0]).hypot(b[1] - a[1]), "{rows}");

        let count = |answer: &Value| answer["shown"]["vertices"].as_array().unwrap().len();
        assert_eq!(count(&held(json!({ "cut": true }))), shown["vertices"].as_array().unwrap().len() + 1, "{rows}");
    }
}

#[test]
fn given_iterates_are_drawn_and_read_out_but_cannot_be_moved() {
    let scenario =
        "[polytope]\nfamily = 'cube'\ndimension = 2\n[[iterates]]\nx = [[-1, 0.5], [0.5, 0.5], [0.9, 0.95]]\n";
    let shown = &Explorer::start(&Sandbox::new(), "").edited(&json!(scenario), json!([]))["shown"];
    assert_eq!((&shown["path"]["name"], &shown["movable"]), (&json!("iterates-1"), &json!([false])));
    assert!(shown["picture"].to_string().contains("outside the set"));
}

#[test]
fn a_large_program_that_the_page_opens_is_followed_without_a_chart() {
    let rows: Vec<String> = (1..300).map(|j| format!("x{} + x{j} <= 1", j - 1)).collect();
    let explorer = Explorer::start(&Sandbox::new(), "");
    let opened = explorer.json("POST /open", &format!("chain.lp\0max\nx0 + 3 x1 + x2\nst\n{}\nend", rows.join("\n")));
    let shown = &explorer.edited(&opened["scenario"], json!([]))["shown"];
    assert_eq!((&shown["verdict"][0], &shown["showing"]), (&json!("Maximum 3"), &json!("vanishing")));
}

#[test]
fn points_name_the_same_inequalities_and_variables_after_lines_are_moved_renamed_or_removed() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let scenario = json!(
        "[polytope]\nconstraints = ['x <= 4', 'y <= 5', 'x + y <= 8', 'x >= 0', 'y >= 0']\nweights = [1, 2, 3, 4, 5]\n\
        [objective]\nmaximize = 'x + 2y'\n\
        [[flow]]\nfield = 'affine'\nstart = { slacks = { 4 = 1, 5 = 1 }, toward = [5] } # deep\ndepth = 1e-4\n\
        [[simplex_path]]\nstart = '1-5'\n[[iterates]]\nslacks = [[3, 3, 5, 1, 2], [2, 2, 3, 2, 3]]\n"
    );
    let starts = |edit: Value| {
        let text = explorer.edited(&scenario, json!([edit]))["scenario"].as_str().unwrap().to_owned();
        assert!(text.contains("# deep"), "{text}");
        let sandbox = Sandbox::new().with("s.toml", &text);
        sandbox.run("run s.toml").expect_status(0);
        let first = |run: &str| {
            let table = sandbox.read(&format!("output/s/{run}.path.csv"));
            table.lines().nth(1).unwrap().split(',').skip(3).take(2).map(|cell| cell.parse().unwrap()).collect()
        };
        let mut points: Vec<Vec<f64>> = vec![first("flow-1"), first("simplex_path-1")];
        points.extend(text.contains("[[iterates]]").then(|| first("iterates-1")));
        (points.concat(), text)
    };
    let expected = [1.0, 1e-4, 4.0, 0.0, 1.0, 2.0];
    let (moved, text) = starts(json!({ "program": "max x + 2y\nx, y >= 0\nx <= 4\ny <= 5\nx + y <= 8" }));
    assert_close(&moved, &expected, 1e-12);
    assert!(text.contains("weights = [4, 5, 1, 2, 3]"), "{text}");
    let (renamed, _) = starts(json!({ "program": "max z + 2y\nz <= 4\ny <= 5\nz + y <= 8\nz, y >= 0" }));
    assert_close(&renamed, &expected, 1e-12);
    for removal in [json!({ "drop": 3 }), json!({ "program": "max x + 2y\nx <= 4\ny <= 5\nx, y >= 0" })] {
        let (fewer, text) = starts(removal);
        assert_close(&fewer, &expected, 1e-12);
        assert!(text.contains("weights = [1, 2, 4, 5]"), "{text}");
    }
    let (more, text) = starts(json!({ "program": "max x + 2y\ny <= 9\nx <= 4\ny <= 5\nx + y <= 8\nx, y >= 0" }));
    assert_close(&more, &expected[..4], 1e-12);
    assert!(text.contains("weights = [1, 1, 2, 3, 4, 5]"), "{text}");
    assert!(starts(json!({ "cut": true })).1.contains("weights = [1, 2, 3, 4, 5, 1]"));
    let answer = explorer.edited(&scenario, json!([{ "drop": 1 }]));
    assert!(answer["notes"].to_string().contains("named a constraint that has gone"), "{}", answer["notes"]);
}

#[test]
fn bundles_weights_and_figures_follow_their_constraints_too() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let scenario = json!(
        "[polytope]\nconstraints = ['x <= 4', 'y <= 5', 'x + y <= 8', 'x >= 0', 'y >= 0']\n[objective]\nmaximize = 'x + 2y'\n\
        [[flow]]\nfield = 'affine'\nstarts = { ring = 3, vertex = '1-5' }\n\
        [[flow]]\nfield = 'affine'\nstarts = ['1-3', [1, 2], { slacks = { 1 = 0.5, 5 = 2 } }]\n\
        [[orbit]]\nfield = 'affine'\nsweep = { depth = [1, 0.1] }\n[orbit.start.slacks]\n1 = 0.25\n5 = 1\n\
        [[primal_dual]]\nmethod = 'mehrotra'\nstart = [1, 1]\ninequality_duals = [1, 2, 3, 4, 5]\n\
        [[center]]\nweights = [1, 2, 3, 4, 5]\n[[figure]]\nkind = 'duals'\ncomponent = 1\n"
    );
    let edited = |scenario: &Value, program: &str| {
        let answer = explorer.edited(scenario, json!([{ "program": program }]));
        (answer["scenario"].as_str().unwrap().parse::<toml::Table>().unwrap(), answer["notes"].to_string())
    };
    let value = |text: &str| text.parse::<toml::Value>().unwrap();
    let (moved, notes) = edited(&scenario, "max x + 2y\nx, y >= 0\nx <= 4\ny <= 5\nx + y <= 8");
    assert_eq!(notes, "[]");
    assert_eq!(moved["flow"][0]["starts"], value("{ ring = 3, vertex = '2-3' }"));
    assert_eq!(moved["flow"][1]["starts"], value("['3-5', [1, 2], { slacks = { 3 = 0.5, 2 = 2 } }]"));
    assert_eq!(moved["orbit"][0]["start"], value("{ slacks = { 3 = 0.25, 2 = 1 } }"));
    assert_eq!(moved["center"][0]["weights"], value("[4, 5, 1, 2, 3]"));
    assert_eq!(moved["primal_dual"][0]["inequality_duals"], value("[4, 5, 1, 2, 3]"));
    assert_eq!(moved["figure"][0]["component"], value("3"));
    let (cut, notes) = edited(&scenario, "max x + 2y\ny <= 5\nx + y <= 8\nx, y >= 0");
    assert!(["`starts` of a flow", "`start` of", "`component`"].iter().all(|key| notes.contains(key)), "{notes}");
    assert_eq!(cut["center"][0]["weights"], value("[2, 3, 4, 5]"));
    assert!(cut["figure"][0].get("component").is_none() && cut["orbit"][0].get("sweep").is_none());

    let with_equations = json!(
        "[polytope]\nconstraints = ['x + y + z + w = 4', 'x - w = 0', 'x >= 0', 'y >= 0', 'z >= 0']\n\
        [objective]\nmaximize = 'x + 3y'\n[[orbit]]\nfield = 'affine'\n\
        [[figure]]\nkind = 'duals'\ncomponent = 1\n"
    );
    let (moved, _) = edited(&with_equations, "max x + 3y\nx - w = 0\nx + y + z + w = 4\nx, y, z >= 0");
    assert_eq!(moved["figure"][0]["component"], value("2"));
}

#[test]
fn a_slight_turn_of_the_objective_changes_the_optimum_slightly_in_any_units() {
    let scenario = json!(
        "[polytope]\nconstraints = ['0 <= x <= 1', '0 <= y <= 1e6']\n[objective]\nmaximize = '1000 x + y'\n[[flow]]\nfield = 'affine'"
    );
    let answer = Explorer::start(&Sandbox::new(), "").edited(&scenario, json!([{ "objective": 91 }]));
    let best = answer["shown"]["verdict"][0].as_str().unwrap().trim_start_matches("Maximum ").replace(',', "");
    assert_relatively_close(&[best.parse().unwrap()], &[1e6], 0.01);
}

#[test]
fn an_edit_changes_no_other_line_or_setting_without_a_word() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let scenario = |polytope: &str, flow: &str| {
        json!(format!("[polytope]\n{polytope}\n[objective]\nmaximize = 'x + y'\n[[flow]]\nfield = 'affine'\n{flow}"))
    };
    let has = |answer: &Value, key: &str, part: &str| {
        assert!(answer[key].to_string().contains(part), "no {part} in {}", answer[key]);
    };
    let rows = "constraints = ['x <= 4', 'y <= 6', '3x + 2y <= 18', 'x >= 0', 'y >= 0']";
    let weighted = scenario(&format!("{rows}\nweights = [10, 2, 3, 1, 1]"), "time = 3\ntolerance = 1e-8");
    for last in ["3x + 2y <= 17", "3x + y <= 18"] {
        let program = format!("max x + y\ny <= 6\n{last}\nx, y >= 0");
        has(&explorer.edited(&weighted, json!([{ "program": program }])), "scenario", "weights = [2, 3, 1, 1]");
    }
    has(&explorer.edited(&weighted, json!([{ "orbit": true }])), "notes", "`time`, `tolerance`");
    has(&explorer.edited(&weighted, json!([{ "iterates": ["1 1 2\n2 3 5\n3 4 7", false] }])), "notes", "first column");

    let awkward = scenario("constraints = ['#1: x <= 1', '0 <= y <= 2', 'x >= 0']\nvariables = ['x', 'y', 'z']", "");
    let program = explorer.edited(&awkward, json!([]))["program"].as_str().unwrap().to_owned();
    let commented = explorer.edited(&awkward, json!([{ "program": program + "# a note\n" }]));
    has(&commented["shown"], "verdict", "Maximum 3");
    has(&commented, "scenario", "'z'");

    let cube = json!("[polytope]\nfamily = 'cube'\ndimension = 1\n[[flow]]\nfield = 'affine'");
    has(&explorer.edited(&cube, json!([{ "program": "x1 >= 0\nx1 <= 1" }])), "notes", "objective of its own");
    let aimless = json!(format!("[polytope]\n{rows}"));
    has(&explorer.edited(&aimless, json!([{ "add": true }])), "notes", "now maximized");
}

#[test]
fn pdhg_can_be_added_and_may_start_outside() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let square = "[polytope]\nfamily = 'cube'\ndimension = 2\n";
    let outside = format!("{square}[[primal_dual]]\nmethod = 'pdhg'\nstart = [-1, 3]\n");
    let answer = explorer.edited(&json!(outside), json!([{ "insert": "pdhg" }]));
    let scenario = answer["scenario"].as_str().unwrap();
    assert!(scenario.matches("pdhg").count() == 2 && scenario.contains("[-1, 3]"), "{answer}");
    crate::support::run_scenario(scenario).expect_status(0);
}

#[test]
fn a_set_can_be_typed_as_points_and_as_constraints_again() {
    let explorer = Explorer::start(&Sandbox::new(), "");
    let mut scenario = json!(
        "[polytope]\nconstraints = ['0 <= u <= 1', '0 <= v <= 1']\n[objective]\nmaximize = 'u'\n[[flow]]\nfield = 'affine'"
    );
    for (program, variables, best, optimum) in [
        ("max 3x + 5y\nO = (0, 0), A = (4, 0)\nB: (4, 3)\n(2, 6); (0, 6) # roof", json!(["x", "y"]), "P4", 36.0),
        ("min z - y\n(0, 0, 0), (1, 0, 0), top (0, 1/2, 0), (0, 0, 1)", json!(["x", "y", "z"]), "top", -0.5),
        ("max a + b\n0 <= a <= 1\n0 <= b <= 2", json!(["a", "b"]), "2-4", 3.0),
    ] {
        scenario = explorer.edited(&scenario, json!([{ "program": program }]))["scenario"].clone();
        let sandbox = Sandbox::new().with("s.toml", scenario.as_str().unwrap());
        let said = sandbox.run("info s.toml --json").expect_status(0).json();
        assert_eq!((&said["variables"], &said["optimum"]), (&variables, &json!(optimum)), "{scenario}");
        sandbox.run("run s.toml").expect_status(0);
        let visits = sandbox.read("output/s/flow-1.visits.csv");
        assert_eq!(visits.lines().last().unwrap().split(',').nth(1), Some(best));
        let shown = explorer.edited(&scenario, json!([]))["program"].clone();
        assert_eq!(explorer.edited(&scenario, json!([{ "program": shown }]))["scenario"], scenario);
    }
}
