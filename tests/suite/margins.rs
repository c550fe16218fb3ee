//! Headers, indices and titles of CSV files, as pandas, R and people write them.

use serde_json::{Value, json};

use crate::support::*;

/// The square with corners (0, 0) and (3, 5), without a header or an index.
const MATRIX: [&str; 4] = ["0,1", "1,0", "0,-1", "-1,0"];
const SIDES: &str = "[5, 3, 0, 0]";

fn info(a_ub: &str, matrix: &str, b_ub: &str, sides: &str, more: &str) -> Ran {
    let scenario = format!("[polytope]\na_ub = {a_ub}\nb_ub = {b_ub}\n{more}");
    Sandbox::new().with("a.csv", matrix).with("b.csv", sides).with("t.toml", scenario).run("info t.toml --json")
}

fn with_matrix(matrix: &str, more: &str) -> Ran {
    info("'a.csv'", matrix, SIDES, "", more)
}

fn with_sides(b_ub: &str, sides: &str) -> Ran {
    info("'a.csv'", &MATRIX.join("\n"), b_ub, sides, "")
}

fn lines(line: impl Fn(usize, &str) -> String) -> String {
    MATRIX.iter().enumerate().map(|(position, row)| line(position, row) + "\n").collect()
}

#[track_caller]
fn square(ran: Ran) -> Value {
    let said = ran.expect_status(0).json();
    let corners: Vec<Vec<f64>> =
        said["vertices"].as_array().unwrap().iter().map(|corner| numbers(&corner["x"])).collect();
    assert!(corners.len() == 4 && corners.contains(&vec![3.0, 5.0]), "{corners:?}");
    said
}

#[test]
fn an_index_of_numbers_is_no_variable() {
    let numbered = |from: usize| lines(|position, row| format!("{},{row}", position + from));
    let by_r = lines(|position, row| format!("\"{}\" {}", position + 1, row.replace(',', " ")));
    for matrix in [
        format!("index,u,v\n{}", numbered(0)),
        format!("\"\",\"u\",\"v\"\n{}", numbered(1)),
        format!("\"u\" \"v\"\n{by_r}"),
    ] {
        assert_eq!(square(with_matrix(&matrix, ""))["variables"], json!(["u", "v"]));
    }
    with_matrix(&numbered(0), "").expect_status(2).expect_message(&["ambiguous", "index = true"]);
    square(with_matrix(&numbered(0), "[objective]\nmaximize = [1, 1]").expect_message(&["taken for one"]));
    square(info("{ file = 'a.csv', index = true }", &numbered(1), SIDES, "", ""));
    let as_data = info("{ file = 'a.csv', index = false }", &numbered(0), SIDES, "", "");
    assert_eq!(as_data.json()["variables"], json!(["x1", "x2", "x3"]));
}

#[test]
fn an_index_beside_a_vector_is_no_whole_part() {
    let indexed = "0,5\n1,3\n2,0\n3,0\n";
    for header in ["index,b", ",0", "k,side"] {
        square(with_sides("'b.csv'", &format!("{header}\n{indexed}")));
    }
    with_sides("'b.csv'", indexed).expect_status(2).expect_message(&["ambiguous"]);
    square(with_sides("{ file = 'b.csv', index = true }", indexed));
    let decimals = with_sides("{ file = 'b.csv', decimal = ',' }", indexed).json();
    assert!(decimals["vertices"].as_array().unwrap().iter().any(|corner| corner["x"] == json!([1.3, 0.5])));
    with_sides("'b.csv'", "low,high\n7,5\n2,3\n2,0\n4,0\n").expect_status(2).expect_message(&["one row or one column"]);
}

#[test]
fn a_header_of_numbers_is_no_constraint() {
    let (whole, decimals) = (format!("0,1\n{}", MATRIX.join("\n")), lines(|_, row| row.replace(',', ".0,") + ".0"));
    square(with_matrix(&whole, ""));
    square(info("'a.csv'", &format!("0,1\n{decimals}"), "'b.csv'", "0\n5.0\n3.0\n0.0\n0.0", ""));
    info("'a.csv'", &whole, "'b.csv'", "0\n5\n3\n0\n0", "")
        .expect_status(2)
        .expect_message(&["ambiguous", "header = true"]);
    square(info("{ file = 'a.csv', header = true }", &whole, "'b.csv'", "0\n5\n3\n0\n0", ""));
    assert_eq!(with_sides("'b.csv'", "5\n3\n0\n0").stderr, "");
}

#[test]
fn titles_units_and_row_names() {
    let named = lines(|position, row| format!("_C{position},{row}"));
    for units in ["", ",m,m\n", ",,kg\n", "unit,cm,kg\n"] {
        let said = square(with_matrix(&format!("A plan\nrow,wide,tall\n{units}{named}"), ""));
        assert_eq!((&said["variables"], &said["inequalities"][1]), (&json!(["wide", "tall"]), &json!("_C1")));
    }
    for title in ["Table 1", "Table 2: 4 rows of 2", "2026 plan"] {
        square(with_matrix(&format!("{title}\n{}", lines(|_, row| row.replace(',', " "))), ""));
    }
    let remarked = lines(|position, row| format!("{row},as agreed,side {position}"));
    let said =
        square(with_matrix(&format!("u,v,remark,name\n{remarked}"), "").expect_message(&["column 3", "only text"]));
    assert_eq!(said["inequalities"][1], "side 1");
    with_sides("'b.csv'", "index\n0\n1\n2\n3").expect_status(2).expect_message(&["no column beside its index"]);
    let shuffled = "_C1,3\n_C0,5\n_C2,0\n_C3,0";
    info("'a.csv'", &named, "'b.csv'", shuffled, "").expect_status(2).expect_message(&["`_C0`", "one order"]);
}

#[test]
fn a_first_row_of_missing_numbers_is_no_header() {
    let rows = lines(|position, row| format!("r{position},{row}"));
    for gap in ["NA", "n/a", "#DIV/0!", "#N/A", "None"] {
        for first in [format!("{gap},{gap}"), format!("7,{gap}")] {
            with_matrix(&format!("row,u,v\nlost,{first}\n{rows}"), "")
                .expect_status(2)
                .expect_message(&[gap, "a.csv:2"]);
        }
        with_sides("'b.csv'", &format!("b\n{gap}\n5\n3\n0\n0")).expect_status(2).expect_message(&[gap, "b.csv:2"]);
    }
    assert_eq!(square(with_matrix(&format!("row,NA,EU\n{rows}"), ""))["variables"], json!(["NA", "EU"]));
}

#[test]
fn every_level_of_an_index_is_dropped() {
    for header in [",,u,v", ",index,u,v", "level_0,index,u,v"] {
        let rows = lines(|position, row| format!("{},{},{row}", position / 2, position % 2));
        assert_eq!(square(with_matrix(&format!("{header}\n{rows}"), ""))["variables"], json!(["u", "v"]));
    }
    square(with_matrix(&format!(",2020,2021\n{}", lines(|position, row| format!("{position},{row}"))), ""));
}

#[test]
fn truth_values_are_numbers_and_a_row_that_looks_like_a_comment_is_remarked() {
    let text = "u,v\nFalse,1\nTRUE,0\nfalse,-1\n-1,FALSE";
    assert_eq!(square(with_matrix(text, ""))["variables"], json!(["u", "v"]));
    let rows = lines(|position, row| format!("r{position},{row}"));
    square(
        with_matrix(&format!("name,u,v\n{}", rows.replacen(',', " ,", 1)).replacen("\n", "\n#", 1), "")
            .expect_message(&["line 2", "read as a row"]),
    );
    square(
        with_matrix(&format!("# 1,1\n{}", MATRIX.join("\n")), "").expect_message(&["line 1", "skipped as a comment"]),
    );
    assert_eq!(with_matrix(&format!("# a note, 1\nname,u,v\n{rows}"), "").stderr, "");
}

#[test]
fn rows_keep_their_numbers_and_columns_their_names_however_the_rows_are_labelled() {
    let labelled = |header: &str, labels: [&str; 4]| {
        header.to_owned() + &lines(|position, row| format!("{},{row}", labels[position]))
    };
    for text in [
        labelled("part,u,v\n", ["glue", "2x4 lumber", "# of hands", "5 kg"]),
        labelled("part,u,v\n", ["#1", "#2", "#3", "#4"]),
        labelled("part,u,v\n", ["2x4", "2x6", "1st shift", "3M tape"]),
        labelled("day,u,v\n", ["2026-01-05", "2026-01-06", "2026-01-07", "2026-01-08"]),
        labelled("part,u,v\n", ["\"oak,\nin m3\"", "2\" nails", "3\" nails", "\"glue\n2 kg\""]),
        labelled(",,u,v\n", ["east,oak", "east,ash", "west,oak", "west,ash"]),
        labelled("site,part,u,v\n", ["east,oak", ",ash", "west,oak", ",ash"]),
        labelled("#,u,v\n", ["1", "2", "3", "4"]),
        labelled("u,v\n", ["0", "1", "2", "3"]),
        labelled(" u,v\n", ["0", "1", "2", "3"]).replace(',', " "),
        labelled("\"u\",\"v\"\n", ["\"red_oak\"", "\"b\"", "\"c\"", "\"d\""]).replace([',', '_'], " "),
    ] {
        assert_eq!(square(with_matrix(&text, ""))["variables"], json!(["u", "v"]), "{text}");
    }
    for sides in [
        "\"x\"\n\"1\",5\n\"2\",3\n\"3\",0\n\"4\",0",
        "\"\",\"x\"\n\"1\",5\n\"2\",3\n\"3\",0\n\"4\",0",
        ",,limit\ne,a,5\ne,b,3\nw,a,0\nw,b,0",
        ",,0\ne,1,5\ne,2,3\nw,1,0\nw,2,0",
    ] {
        square(with_sides("'b.csv'", sides));
    }
    with_matrix("u,v\n5 kg,1\n3 kg,0\n1 kg,-1\n2 kg,0", "")
        .expect_status(2)
        .expect_message(&["`5 kg` is not", "index = true"]);
}
