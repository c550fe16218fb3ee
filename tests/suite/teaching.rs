//! A student's linear program: its report, its figures, and the tutorial.

use crate::support::*;

const HOMEWORK: &str = "max\n 3 x + 5 y\nst\n one: x <= 4\n two: 2 y <= 12\n three: 3 x + 2 y <= 18\nend\n";

fn run(program: &str) -> (Sandbox, Ran) {
    let sandbox = Sandbox::new().with("a.lp", program);
    let ran = sandbox.run("run a.lp").expect_status(0);
    (sandbox, ran)
}

#[track_caller]
fn assert_in_order(text: &str, parts: &[&str]) {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let mut rest = &text[..];
    for part in parts {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in its place in:\n{text}")).1;
    }
}

#[test]
fn the_report_goes_from_the_program_to_its_prices_to_the_runs() {
    let (sandbox, ran) = run(HOMEWORK);
    let story = ["3x + 5y", "(3) three 3x + 2y <= 18", "maximum is 36", "x = 2 y = 6", "(2) two 2y <= 12 1.5"];
    assert_in_order(&ran.stdout, &[&story[..], &["18 1 ", "walked 3 edges", "details", "drift"]].concat());
    assert_in_order(
        &sandbox.read("output/a/report.html"),
        &["3x + 5y", "x = 2", "1.5", "walked 3 edges", "<svg", "drift"],
    );
    assert_in_order(&sandbox.run("info a.lp").stdout, &["(2) two", "(3) three", "2-3 (2, 6)"]);

    let result = sandbox.run("run a.lp --json").json();
    let names: Vec<_> = result["flows"].as_array().unwrap().iter().map(|flow| flow["name"].as_str().unwrap()).collect();
    assert_eq!((names, result["centers"].as_array().unwrap().len()), (vec!["linear", "projective", "barrier"], 1));
    assert_in_order(
        &upright(&sandbox.read("output/a/paths.svg")),
        &["affine-scaling", "simplex method", "central path", "three: 3x + 2y ≤ 18"],
    );
}

#[test]
fn each_shadow_price_is_the_gain_from_loosening_its_inequality() {
    for seed in 0..8 {
        let program = Program::random(seed, 2 + seed as usize % 3);
        let optimum =
            |program: &Program| run_scenario(&program.to_toml()).json()["polytope"]["optimum"].as_f64().unwrap();
        let sandbox = Sandbox::new().with("a.toml", program.to_toml());
        sandbox.run("run a.toml").expect_status(0);
        let page = sandbox.read("output/a/report.html");
        let table = page.split_once("shadow prices").unwrap().1.split("</table>").next().unwrap();
        let rows: Vec<Vec<&str>> = table.split("<tr>").skip(1).map(|row| row.split(['<', '>']).collect()).collect();
        assert_eq!(rows.len(), program.c.len());
        for cells in rows {
            let (number, price) =
                (cells[2].trim_matches(['(', ')']).parse::<usize>().unwrap(), cells[14].parse().unwrap());
            let mut looser = program.clone();
            looser.b[number - 1] += 1e-6;
            assert_relatively_close(&[(optimum(&program) - optimum(&looser)) / 1e-6], &[price], 1e-5);
        }
    }
}

#[test]
fn a_program_with_slack_variables_is_drawn_in_its_original_ones() {
    let (sandbox, ran) = run("max\n 3 x + 5 y\nst\n x + s = 4\n 2 y + t = 12\n - 3 x - 2 y - u = -18\nend\n");
    assert_in_order(
        &upright(&sandbox.read("output/a/paths.svg")),
        &[">y<", ">x<", "x ≤ 4 (s ≥ 0)", "−3x − 2y ≥ −18 (u ≥ 0)"],
    );
    assert_in_order(&ran.stdout, &["shadow prices", "= 12 1.5", "= -18 -1"]);
}

#[test]
fn ties_degeneracy_and_open_sets_are_told() {
    for (program, words) in [
        ("max\n x + y\nst\n x + y <= 4\nend", "other points are just as good"),
        ("max\n x + y\nst\n x <= 1\n y <= 1\n x + y <= 2\nend", "prices are not unique"),
        ("min\n 2 x + 3 y\nst\n x + y >= 4\n x + 3 y >= 6\nend", "The simplex method walked"),
    ] {
        assert_in_order(&run(program).1.stdout, &[words]);
    }
}

/// A block after "Save this as `NAME`:" is a file, a block of `sh` is run, and a block of text after that is in its output.
#[test]
fn the_tutorials_commands_print_what_it_shows() {
    let (mut sandbox, mut printed, mut commands) = (Sandbox::new(), String::new(), 0);
    let pieces: Vec<&str> = include_str!("../../docs/tutorial.md").split("```").collect();
    for pair in pieces.chunks_exact(2) {
        let (language, block) = pair[1].split_once('\n').unwrap();
        match (pair[0].split_once("Save this as `"), language) {
            (Some((_, name)), _) => sandbox = sandbox.with(name.split('`').next().unwrap(), block),
            (None, "sh") => {
                printed = sandbox.run(block.trim().strip_prefix("polyflow ").unwrap()).expect_status(0).stdout;
                commands += 1;
            }
            _ => assert!(printed.contains(block), "no\n{block}\nin\n{printed}"),
        }
    }
    assert_eq!(commands, 8);
    let wrong = sandbox.read("my-test.toml").replace("[2, 6]", "[4, 3]");
    sandbox.with("my-test.toml", wrong).run("run my-test.toml").expect_status(1);
}
