//! Solver files as Pyomo, PuLP, HiGHS, cdd and lrs write them.

use serde_json::json;

use crate::formats::{described, info};
use crate::support::*;

#[test]
fn a_variable_or_row_may_have_a_headings_name() {
    let pyomo = "max\no:\n+1 bin\n+2 k\n+4 end\n\ns.t.\n\nend:\n+1 k\n<= 6\n\nbounds:\n+1 bin\n+1 k\n<= 8\n\n\
                 bounds\n   0 <= bin <= 5\n   0 <= k <= 7\ngeneral\n  bin\n  k\nbinary\n  end\nend\n";
    let pulp = "Maximize\nOBJ: bin + 4 end + 2 k\nSubject To\nend: k <= 6\nbounds: bin + k <= 8\nBounds\n bin <= 5\n\
                Generals\nbin\nk\nBinaries\nend\nEnd\n";
    let highs = "max\n obj: +1 bin +2 k +4 end\nst\n end: +1 k <= +6\n r1: +1 bin +1 k <= +8\n void: >= -1\nbounds\n bin <= 5\n\
                 bin\n end\ngen\n bin\n k\nsemi\nend\n";
    let by_hand =
        "max:\n bin + 2 k + 4 end\nst:\n k <= 6\n bin + k <= 8\nBounds:\n bin <= 5\n k >= -3\nBinary:\n end\nEnd";
    for text in [pyomo, pulp, highs, by_hand] {
        assert_eq!(described("t.lp", text)["optimum"], 18.0, "{text}");
    }
    for name in ["bin", "st", "end", "bounds"] {
        let text = format!("Maximize\n {name} + 0 y\nSubject To\n y + 2\n {name}\n <= 6\nEnd");
        assert_eq!(described("t.lp", &text)["optimum"], 3.0, "{name}");
    }
    let torn = "max\n bin + k\nst\n bin + k <= 5\ngeneral\nbin\nk\nend";
    info("t.lp", torn).expect_status(2).expect_message(&["t.lp:6:", "heading", "indent"]);
}

#[test]
fn brackets_belong_to_a_name() {
    let said = described(
        "t.lp",
        "max\n 3 f[Saint-Malo] + g(-1,a+b) + h[New York]\nst\n c[a:b]: f[Saint-Malo] + g(-1,a+b)+h[New York]<= 2\nend",
    );
    assert_eq!(
        (&said["variables"], &said["optimum"]),
        (&json!(["f[Saint-Malo]", "g(-1,a+b)", "h[New York]"]), &json!(6.0))
    );
    info("t.lp", "max\n f[a-b\nst\nend").expect_status(2).expect_message(&["t.lp:2:", "bracket"]);
    info("t.lp", "max\n 2(x + y)\nst\nend").expect_status(2).expect_message(&["t.lp:2:", "brackets"]);
}

#[test]
fn what_is_not_read_is_told() {
    let text = "max\n x\nst\n x <= 4\nUser Cuts\n cut: x <= 3\nEnd\n\n[ a note ]\n x <= 2\n";
    assert_eq!(info("t.lp", text).expect_message(&["user cuts", "after End, from line 9"]).json()["optimum"], 4.0);
    assert_eq!(described("t.lp", "max\n x\nst\n x <= 4\n absurd: >= 1\nend")["status"], "empty");
}

#[test]
fn fixed_mps_may_leave_a_columns_name_blank_and_bound_a_column_without_entries() {
    let text = "NAME\nROWS\n N  GAIN\n L  CAP\nUSERCUTS\n L  CUT\nCOLUMNS\n    U         GAIN      -3.\n              CAP       2.             CUT       9.\n\
                RHS\n    R         CAP       8.\nBOUNDS\n UP B         IDLE      5.\nENDATA\n";
    let said = info("t.mps", text).expect_message(&["only in BOUNDS", "IDLE", "user cuts"]).json();
    assert_eq!(json!([said["variables"], said["optimum"], said["vertex_count"]]), json!([["U", "IDLE"], -12.0, 4]));
}

const TRIANGLE: &str = "begin\n4 4 rational\n0 1 0 0\n0 0 1 0\n0 0 0 1\n2 -1 -1 -1\nend";

#[test]
fn ine_keywords_count_anywhere_but_in_a_title() {
    for text in [
        format!("H-representation linearity 1 4 {TRIANGLE} maximize 0 1 2 3"),
        format!(
            "Equality form of a convex hull\nH-representation\nlinearity 1 4 * not maximize\n{TRIANGLE}\nmaximize\n0 1 2 3"
        ),
        format!("made from a V-representation\nH-representation\nmaximize 0 1 2 3 equality 1 4\n{TRIANGLE}\nincidence"),
        format!(
            "linearity 1 4\n{}\nmaximize 0 1 2 3",
            TRIANGLE.replace("\n0 0", "\nF#1 B#1 h=0 vertices/rays 1 2* I#2 det= 1\n0 0")
        ),
    ] {
        let said = described("t.ine", &text);
        assert_eq!(json!([said["dimension"], said["vertex_count"], said["optimum"]]), json!([2, 3, 6.0]), "{text}");
    }
    for (text, words) in [
        (format!("solid\nhull\n{TRIANGLE}"), "lists vertices"),
        (format!("{TRIANGLE}\nhull"), "lists vertices"),
        (format!("solid V-representation\n{TRIANGLE}"), "vertices"),
        (format!("the hull of four points\n{TRIANGLE}"), "add the line `H-representation`"),
        (format!("{TRIANGLE}\n{TRIANGLE}"), "second matrix"),
    ] {
        info("t.ine", text).expect_status(2).expect_message(&[words]);
    }
}

#[test]
fn a_variable_named_like_infinity_is_refused_as_such() {
    for goal in ["+1 x +2 inf", "inf + x", "x + Infinity"] {
        let text = format!("max\n obj: {goal}\nst\n x <= +inf\nbounds\n -inf <= x <= 1\nend");
        info("t.lp", &text).expect_status(2).expect_message(&["t.lp:2:", "cannot name a variable"]);
    }
}

#[test]
fn an_lp_file_may_have_comments_of_any_style_but_one_objective() {
    let text = "/* a model\n   of 2 * 2 */\nmax\n x/* one */+ y // two\nst \\ no /* here\n x + y <= 4 /* End\n*/ x <= 1\n y <= 2\nend";
    assert_eq!(described("t.lp", text)["optimum"], 3.0);
    info("t.lp", "max\n x /* oh\nst\nend").expect_status(2).expect_message(&["t.lp:2:", "never closed"]);
    info("t.lp", "/* a */ max: 3x;\nc1: x <= 4;").expect_status(2).expect_message(&["lp_solve"]);
    for text in [
        "Maximize multi-objectives\n a: Priority=2 Weight=1\n x\n b: Priority=1\n y\nst\n x + y <= 1\nend",
        "Maximize\n a: x\nMinimize\n b: y\nst\n x + y <= 1\nend",
        "Maximize\n a: x\nst\n x + y <= 1\nMinimize\n b: y\nend",
    ] {
        info("t.lp", text).expect_status(2).expect_message(&["several objectives"]);
    }
}

#[test]
fn a_mark_or_remark_in_an_lp_file_never_becomes_a_variable() {
    let file = |rest: &str| format!("min\n 2 x + 3 y\nst\n c1: x + y >= 4\n{rest}\nend");
    for rest in [" c2: x + 3 y >= 6;", "bounds\n x <= 3;"] {
        info("t.lp", file(rest)).expect_status(2).expect_message(&["semicolon"]);
    }
    for (rest, name) in [
        (" c2: x + 3 y >= 6 #demand", ["`#demand`", "t.lp:5"]),
        (" c2: x >= 1 kg\n c3: y >= 1 kg", ["`kg`", "t.lp:5"]),
        (" c2: x/3 + y >= 2", ["`x/3`", "t.lp:5"]),
        ("generals\n x, y", ["`x,`", "t.lp:6"]),
    ] {
        info("t.lp", file(rest)).expect_status(2).expect_message(&name);
    }
    let plain = info("t.lp", file(" x: a/1 + a/2 <= 4 y\n c3: y <= 2 z\nbounds\n z <= 9"));
    assert_eq!(plain.expect_status(0).stderr, "");
}

#[test]
fn what_glpsol_and_pulp_write_as_comments_is_read_as_meant() {
    let optimum = |ran: Ran| ran.expect_status(0).json()["optimum"].as_f64().unwrap();
    assert_eq!(
        optimum(info("t.lp", "Maximize\n z: + 3 x\n\\* constant term = -2.5 *\\\nSubject To\n a: x <= 4\nEnd")),
        9.5
    );
    let pulp = |one: &str, cost: &str| {
        format!("*SENSE:Maximize\nNAME w\nROWS\n N g\n L c\nCOLUMNS\n x c {one}\n x g {cost}\nRHS\n r c 4\nENDATA")
    };
    assert_eq!(optimum(info("t.mps", pulp("1.000000000000e+00", "3.000000000000e+00"))), 12.0);
    assert_eq!(optimum(info("t.mps", pulp("1.000000000000e0", "-3.000000000000e0"))), 12.0);
    info("t.mps", pulp("1", "3")).expect_status(2).expect_message(&["OBJSENSE", "t.mps:1"]);
    assert_eq!(optimum(info("t.mps", pulp("1", "3").replace("ROWS", "OBJSENSE MAX\nROWS"))), 12.0);
}

#[test]
fn a_typed_constraints_number_or_unit_never_becomes_a_part_of_it() {
    let typed = |row: &str| {
        info("t.toml", format!("[polytope]\nconstraints = ['0 <= x <= 1', '{row}']\n[objective]\nmaximize = 'x + y'"))
    };
    for row in ["(2) y <= 6", "2. y <= 6", "(b) -x + y <= 5", "y <= 6 (2)", "y <= 6 hours", "y = 6 kg"] {
        typed(row).expect_status(2).expect_message(&["t.toml:2"]);
    }
    for row in [
        "2: y <= 6",
        "(1/2) y <= 3",
        "(2) * y <= 12",
        "(2) y + (0) x <= 12",
        "2. y + 0. x <= 12.",
        "y <= 6 x",
        "y <= 2 (x + 2)",
    ] {
        assert_eq!(typed(row).expect_status(0).json()["optimum"], 7.0, "{row}");
    }
}

#[test]
fn no_format_reads_a_number_as_zero_or_infinite_without_a_word() {
    for (number, word) in [("1e-5000", "too small"), ("1e5000", "too large")] {
        for (name, text) in [
            ("t.lp", "max\n x\nst\n x <= #\nend"),
            ("t.mps", "NAME\nROWS\n N g\nCOLUMNS\n x g 1\nBOUNDS\n UP b x #\nENDATA"),
            ("t.ine", "begin\n1 2 real\n# -1\nend"),
            ("t.toml", "[polytope]\na_ub = [[1]]\nb_ub = [#]"),
            ("t.toml", "[polytope]\na_ub = [[1]]\nb_ub = ['#']"),
            ("t.toml", "[polytope]\nconstraints = ['x <= #']"),
            ("t.toml", "[polytope]\na_ub = [[1]]\nb_ub = 'b.csv'"),
        ] {
            let sandbox = Sandbox::new().with("b.csv", number).with(name, text.replace('#', number));
            sandbox.run(&format!("info {name}")).expect_status(2).expect_message(&[number, word]);
        }
    }
    info("t.ine", "begin\n1 2 real\n1e-200/1e200 -1\nend").expect_status(2).expect_message(&["too small"]);
    info("t.lp", "max\n x\nst\n x <= 4e22\nend").expect_message(&["4e22", "infinite"]);
    assert_eq!(described("t.lp", "max\n x\nst\n x <= 1.79769313486232e+308\nend")["status"], "unbounded");
    let deep = "[polytope]\nfamily = 'cube'\ndimension = 1\n[[flow]]\nfield = 'affine'\nstart = { slacks = { 1 = 1e-200 } }\ndepth = 1e-200";
    run_scenario(deep).expect_status(2).expect_message(&["times the depth is too small"]);
}
