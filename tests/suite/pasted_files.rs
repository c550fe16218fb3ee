//! Files that were pasted, misnamed or summed up in a spreadsheet.

use crate::support::{Sandbox, run_scenario};

const PROGRAM: &str = "Maximize\n obj: 3 x + 5 y\nSubject To\n c1: x + y <= 4\nEnd\n";

#[test]
fn a_markdown_fence_is_taken_off_or_named() {
    let scenario = "```toml\n[polytope]\nfile = 'm.lp'\n```\n";
    let sandbox = Sandbox::new().with("m.lp", format!("\n```\n{PROGRAM}```")).with("s.toml", scenario);
    assert_eq!(sandbox.run("info s.toml --json").expect_status(0).json()["optimum"], 20.0);
    run_scenario(&format!("Here is the file:\n{scenario}")).expect_status(2).expect_message(&["Markdown fence"]);
}

#[test]
fn a_windows_path_in_double_quotes_is_named_as_the_cause() {
    for path in [r"C:\Users\me\a.lp", r"models\afiro.lp", r"data\new\test.lp"] {
        run_scenario(&format!("[polytope]\nfile = \"{path}\"")).expect_status(2).expect_message(&["single quotes"]);
    }
}

#[test]
fn a_problem_file_under_another_name_is_recognized() {
    for (text, extension) in
        [(PROGRAM, ".lp"), ("NAME a\nROWS\n N c\nCOLUMNS\nENDATA", ".mps"), ("begin\n1 2 real\n1 1\nend", ".ine")]
    {
        Sandbox::new()
            .with("m.txt", text)
            .run("run m.txt")
            .expect_status(2)
            .expect_message(&["problem file", extension]);
    }
}

#[test]
fn a_spreadsheets_total_is_pointed_out() {
    let with_sides = |sides: &str| {
        let scenario = format!("[polytope]\na_ub = 'a.csv'\nb_ub = {sides}\nnonnegative = true");
        Sandbox::new()
            .with("a.csv", ",x,y\nwood,1,2\nlabor,3,1\nTotal,4,3\n")
            .with("s.toml", scenario)
            .run("info s.toml")
    };
    with_sides("[4, 6]").expect_status(2).expect_message(&["`Total`, seems to be a total"]);
    with_sides("[4, 6, 10]").expect_status(0).expect_message(&["only adds up the others"]);
    let points = Sandbox::new()
        .with("p.csv", ",x,y\nA,0,0\nB,1,0\nC,0,1\nSum,1,1\n")
        .with("s.toml", "[polytope]\nvertices = 'p.csv'");
    points.run("info s.toml").expect_status(2).expect_message(&["`Sum` only adds up"]);
}
