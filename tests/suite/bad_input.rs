//! Bad input exits 2, writes nothing, and names the line, the cause and the cure.

use crate::command::SQUARE;
use crate::support::*;

#[track_caller]
pub fn assert_refused(scenario: &str, line: usize, words: &[&str]) {
    let sandbox = Sandbox::new().with("case.toml", scenario);
    let ran = sandbox
        .run("run case.toml")
        .expect_status(2)
        .expect_message(words)
        .expect_message(&[&format!("case.toml:{line}:"), "^"]);
    assert!(ran.stdout.is_empty());
    assert_eq!(sandbox.list(""), ["case.toml"]);
}

#[test]
fn faults_in_a_run() {
    for (last_line, words) in [
        ("strat = [0.5, 0.5]", &["unknown key `strat`", "did you mean `start`"][..]),
        ("start = [0.5, 1.5]", &["outside", "inequality 4 (x2 <= 1)"]),
        ("start = [0.5]", &["1 entry", "2 variables"]),
        ("start = [0.5, nan]", &["finite"]),
        ("start = \"tour\"", &["Klee-Minty"]),
        ("start = { slacks = { 1 = 0.1 } }", &["1 slack", "2 slacks"]),
        ("start = { slacks = { 1 = 0.1, 2 = 0.9 } }", &["do not fix a point"]),
        ("start = { slacks = { 1 = 0.1, 9 = 0.9 } }", &["no inequality 9"]),
        ("start = { slacks = { 1 = 0.1, 3 = 2 } }", &["outside"]),
        ("start = { slacks = { 1 = 0.1, 3 = 1e-310 } }", &["limit is 1e-300"]),
        ("start = { slack = { 1 = 0.1 } }", &["did you mean `slacks`"]),
        ("mu = 0.1", &["does not apply to the linear-rescaling field"]),
        ("method = \"dopri\"", &["did you mean `dopri5`"]),
        ("tolerance = 0", &["between 1e-14 and 0.01"]),
        ("visit_radius = -1", &["positive"]),
        ("time = 1/2", &["in quotes"]),
        ("time = \"1/0\"", &["finite"]),
        ("expect = { visit = 3 }", &["did you mean `visits`"]),
        ("expect = { x = [1, 2, 3] }", &["3 entries", "2 variables"]),
    ] {
        assert_refused(&format!("{SQUARE}{last_line}\n"), 8, words);
    }
    assert_refused(
        &format!("{SQUARE}[[flow]]\nfield = \"karmarkar\"\nmethod = \"continuation\"\n"),
        10,
        &["cannot follow projective rescaling", "dopri5"],
    );
    assert_refused(&format!("{SQUARE}[[flow]]\nfield = \"barrier\"\n"), 9, &["needs its weight `mu`"]);
    assert_refused(&format!("{SQUARE}[[flow]]\nname = \"Path\"\nfield = \"affine\"\n"), 9, &["used twice"]);
    assert_refused(&SQUARE.replace("\"path\"", "\"../path\""), 6, &["name", "'/'"]);
    assert_refused(&format!("{SQUARE}[[figure]]\nkind = \"paths\"\nruns = [\"paht\"]\n"), 10, &["did you mean `path`"]);
}

#[test]
fn faults_in_the_polytope() {
    for (keys, line, words) in [
        ("family = \"klee-minty\"\ndimension = 3\nnu = \"1/2\"", 4, &["strictly between 0 and 1/2"][..]),
        ("family = \"klee-minty\"\ndimension = 0", 3, &["at least 1"]),
        ("family = \"simplex\"\ndimension = 2.5", 3, &["whole number"]),
        ("family = \"simplex\"\ndimension = 4000000000", 3, &["limit is 1,000"]),
        ("family = \"simplex\"", 2, &["needs a `dimension`"]),
        ("family = \"simplex\"\nconstraints = [\"x <= 1\"]", 3, &["both"]),
        ("constraints = [\n\"x <= 1\",\n\"x y <= 1\"]", 4, &["not linear"]),
        ("variables = [\"width\"]\nconstraints = [\"widht <= 1\"]", 3, &["did you mean `width`"]),
        ("a_ub = [[1, 2],\n[1]]\nb_ub = [1, 1]", 3, &["row 2 of a_ub has 1 entry"]),
        ("a_ub = [[1, 2]]\nb_ub = [1, 1]", 3, &["2 entries", "1 row"]),
        ("a_eq = [[1, 2]]", 2, &["needs `b_eq`"]),
        ("constraints = [\"0 <= x <= 1\"]\n[objective]\nminimize = [1, 2]", 4, &["2 entries", "1 variable"]),
        ("constraints = [\"0 <= x <= 1\"]\n[[flow]]\nfield = \"affine\"", 3, &["need an objective"]),
    ] {
        assert_refused(&format!("[polytope]\n{keys}\n"), line, words);
    }
    assert_refused(&format!("format = 2\nnovelty = true\n{SQUARE}"), 1, &["format 1", "newer"]);
}

#[test]
fn a_set_without_a_path_is_refused_with_the_reason() {
    let scenario = |constraints: &str| {
        format!(
            "[polytope]\nconstraints = [{constraints}]\n[objective]\nminimize = \"x\"\n[[flow]]\nfield = \"affine\"\n"
        )
    };
    assert_refused(&scenario("\"x <= 0\", \"y <= 7\", \"x >= 1\""), 5, &["empty", "(x <= 0)", "(x >= 1)"]);
    assert_refused(&scenario("\"x >= 0\""), 5, &["unbounded", "no center"]);
    assert_refused(&scenario("\"0 <= x + y <= 1\""), 5, &["whole line"]);
}

#[test]
fn a_tour_beyond_f64_is_refused() {
    let tour = |keys: &str| {
        format!("[polytope]\nfamily = \"klee-minty\"\n{keys}\n[[flow]]\nfield = \"affine\"\nstart = \"tour\"\n")
    };
    assert_refused(&tour("dimension = 60\nnu = 0.25"), 7, &["cannot resolve", "2^60"]);
    assert_refused(
        &tour("dimension = 9\nnu = 1e-30").replace("start", "visit_radius = 1e-80\nstart"),
        8,
        &["cannot resolve", "1e-300"],
    );
}
