//! Solver files and spreadsheets, as people and programs write them.

use std::io::Write;

use serde_json::{Value, json};

use crate::support::*;

pub fn info(name: &str, content: impl AsRef<[u8]>) -> Ran {
    Sandbox::new().with(name, content).run(&format!("info {name} --json"))
}

pub fn described(name: &str, content: &str) -> Value {
    info(name, content).expect_status(0).json()
}

const MPS: &str =
    "NAME BOX\nROWS\n N gain\n L cap\nCOLUMNS\n u gain -1 cap 1\n v gain -2 cap 1\nRHS\n r cap 6\nENDATA\n";

#[test]
fn mps_ranges_bounds_sense_and_constant() {
    let text = "NAME T\nOBJSENSE\n    MAX\nROWS\n N gain\n L less\n G more\n E up\n E down\n E flat\n L void\nCOLUMNS\n a gain 1 less 1\n b gain 1 more 1\n c up 1 gain 1\n d down 1 gain 1D0\n \
        e flat 1 void 1\n f gain 1\n g gain 1\n h gain -1\nRHS\n r gain -100 less 5\n r more 2 up 1\n r down 1 flat 3\n r void 1e30\nRANGES\n r less -2 more 1\n r up 4 down -4\n r flat 0\n\
        BOUNDS\n FR s a\n MI s d\n FX s f 7\n BV s g\n LO s h -2\n UP s h 1e20\n PL s b\nENDATA\n";
    let polytope = described("t.mps", text);
    assert_eq!(polytope["optimum"], 100.0 + 5.0 + 3.0 + 5.0 + 1.0 + 7.0 + 1.0 + 2.0);
    let names = [
        "less >= 3",
        "less <= 5",
        "more >= 2",
        "more <= 3",
        "up >= 1",
        "up <= 5",
        "down >= -3",
        "down <= 1",
        "b >= 0",
        "c >= 0",
        "e >= 0",
        "g >= 0",
        "g <= 1",
        "h >= -2",
    ];
    assert_eq!((&polytope["inequalities"], &polytope["equation_count"]), (&json!(names), &json!(2)));
    assert_eq!(
        described("t.mps", &text.replace("OBJSENSE\n    MAX", "objsense Maximize"))["optimum"],
        polytope["optimum"]
    );
}

#[test]
fn fixed_mps_may_have_spaces_in_names_and_no_set_name() {
    let text = "NAME          MY MODEL\nROWS\n N  THE GAIN\n L  CAP 1\nCOLUMNS\n    X 1       THE GAIN  -1.            CAP 1     2.\nRHS\n              CAP 1     8.\nBOUNDS\n UP           X 1       3.\nENDATA\n";
    let polytope = described("t.mps", text);
    assert_eq!((&polytope["variables"], &polytope["optimum"]), (&json!(["X 1"]), &json!(-3.0)));
}

#[test]
fn choices_on_which_solvers_disagree_are_told() {
    let negative = info("t.mps", MPS.replace("ENDATA", "BOUNDS\n UP b u -1\nENDATA")).expect_message(&[
        "negative upper bound",
        "minus infinity",
        "u)",
    ]);
    assert_eq!(negative.json()["status"], "unbounded");
    let integer = info("t.mps", MPS.replace(" v gain", " m 'MARKER' 'INTORG'\n v gain"))
        .expect_message(&["integrality is dropped", "between 0 and 1"]);
    assert_eq!(integer.json()["optimum"], -7.0);
    assert_eq!(
        info("t.mps", MPS.replace("ENDATA", " other cap 9\nENDATA")).expect_message(&["`other` is ignored"]).json()["optimum"],
        -12.0
    );
    assert_eq!(
        info("t.lp", "min\n x\nst\nbounds\n x <= -1\nend").expect_message(&["kept at 0"]).json()["status"],
        "empty"
    );
}

#[test]
fn lp_constants_wrapping_ranges_and_order_of_columns() {
    let text = "\\ note\nMAXIMIZE\n obj: 2b + 0 z\n + a + 10\nsubject to\n a + 1 <= 5 - b\n -a + b <= 2\n r: -1 <= a\n - b <= 3\n 7 >= z + st\n 1 <= z\n -st >= -4\nBounds\n -inf <= a <= 1e30\n 0.5 <= st\n bin free\n bin = 2\nBinaries\n k\nEnd\n";
    let polytope = described("t.lp", text);
    assert_eq!(polytope["variables"], json!(["b", "z", "a", "st", "bin", "k"]));
    assert_eq!((&polytope["optimum"], &polytope["dimension"]), (&json!(16.5), &json!(5)));
    assert_eq!(
        polytope["inequalities"],
        json!(["c1", "c2", "r >= -1", "r <= 3", "c4", "c5", "c6", "b >= 0", "z >= 0", "st >= 0.5", "k >= 0", "k <= 1"])
    );
}

#[test]
fn ine_fractions_wrapped_rows_and_options_on_either_side() {
    let (body, options) =
        ("begin\n4 4 rational\n0 1 0 0\n0 0 1\n 0\n1/2 -1 -1 0\n1 0 0 -1\nend\n", "linearity 1 4\nmaximize\n1 1 4 1\n");
    for text in [
        format!("maximize me\n* note\n{options}{body}"),
        format!("{body}{options}"),
        format!("{}{options}", body.replace("4 4", "***** 4")),
    ] {
        let polytope = described("t.ine", &text);
        assert_eq!(
            (&polytope["optimum"], &polytope["dimension"], &polytope["vertex_count"]),
            (&json!(4.0), &json!(2), &json!(3))
        );
    }
}

#[test]
fn faults_show_the_file_the_line_and_a_caret() {
    for (name, text, line, words) in [
        ("t.mps", MPS.replace("ENDATA\n", ""), 9, "cut short"),
        ("t.mps", MPS.replace("r cap", "r cpa"), 9, "did you mean `cap`"),
        ("t.mps", MPS.replace("cap 6", "cap 6,5"), 9, "as a point"),
        ("t.mps", MPS.replace("RHS", "RSH"), 8, "did you mean `RHS`"),
        ("t.mps", MPS.replace("RHS", "QUADOBJ"), 8, "not linear"),
        ("t.mps", MPS.replace(" v gain -2", " u gain -2"), 7, "two entries"),
        ("t.mps", MPS.replace("ENDATA", "BOUNDS\n LO b u 1e30\nENDATA"), 11, "infinite"),
        ("t.lp", "min\n x\nst\n x + y >= 1\n".into(), 4, "cut short"),
        ("t.lp", "min\n x\nst\n x y >= 1\nend".into(), 4, "found `y`"),
        ("t.lp", "min\n x\nst\n 0,5 x >= 1\nend".into(), 4, "with a point"),
        ("t.lp", "min\n [ x^2 ]\nst\nend".into(), 2, "not linear"),
        ("t.lp", "max: 3x;\nc1: x <= 1;".into(), 1, "lp_solve"),
        ("t.ine", "V-representation\nbegin\n1 2 real\n1 0\nend".into(), 1, "vertices"),
        ("t.ine", "begin\n2 2 real\n1 0\nend".into(), 4, "promises 2 rows"),
        ("t.ine", "linearity 1 3\nbegin\n1 2 real\n1 1\nend".into(), 1, "from 1 to 1"),
        ("t.ine", "begin\n1 2 rational\n1/0 1\nend".into(), 3, "finite"),
    ] {
        info(name, text).expect_status(2).expect_message(&[&format!("{name}:{line}:"), "^", words]);
    }
}

fn gzipped(bytes: &[u8], times: usize) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap().repeat(times)
}

#[test]
fn encodings_line_ends_and_letter_case_change_nothing() {
    let toml = "[polytope]\nconstraints = [\"é ≥ 0\", \"−y ≤ 0\", \"é + 2y <= 3\"]\n";
    for (name, text) in
        [("t.MPS", MPS.replace(" u ", " é ")), ("t.Lp", "MIN\n é\nST\n é ≥ −1\nEND\n".into()), ("t.TOML", toml.into())]
    {
        let clean = described(&name.to_lowercase(), &text);
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let legacy = text.replace('≥', ">=").replace('≤', "<=").replace('−', "-").chars().map(|c| c as u8).collect();
        for bytes in [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            text.replace('\n', "\r").into_bytes(),
            legacy,
        ] {
            assert_eq!(info(name, bytes).expect_status(0).json(), clean, "{name}");
        }
        assert_eq!(info(&format!("{name}.GZ"), gzipped(text.as_bytes(), 1)).json(), clean);
    }
    info("t.mps", b"\x7fELF\0\0\0\0\0\0\0\0").expect_status(2).expect_message(&["not a text file"]);
    info("t.mps.gz", &gzipped(MPS.as_bytes(), 1)[..40]).expect_status(2).expect_message(&["cannot decompress"]);
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused() {
    info("t.mps.gz", gzipped(&vec![b' '; 1 << 20], 300))
        .expect_status(2)
        .expect_message(&["after decompression", "limit is 256 MB"]);
}

fn center_of_tables(matrix: &str, sides: &str) -> Ran {
    let sandbox = Sandbox::new()
        .with("in/a.csv", matrix)
        .with("in/b.csv", sides)
        .with("in/t.toml", "[polytope]\na_ub = \"a.csv\"\nb_ub = \"b.csv\"");
    sandbox.run("center in/t.toml --json")
}

#[test]
fn spreadsheets_are_read_however_they_are_saved() {
    let matrices = [
        "0.5,2\n-1,0\n0,-1\n",
        "x,y\n0.5, 2,\n\n-1, 0,\n0, -1,\n,,\n",
        "Plan for 2026, draft 3\n\n\"x, wide\",y\n\"0,5\",2\n-1,0\n0,-1",
        "sep=;\nx;y\n0,5;2\n−1;0\n0;-1,0\n;\n",
        "Title;;\n;x;y\ncap;5,0E-01;2\nleft;-1;0\nfloor;0;-1\n",
        "1/2\t2\n-1\t0\n0\t-1\n",
        "# made by a script\n  0,5   2\n -1     0\n  0    -1\n",
        ",0,1\n0,0.5,2\n1,-1,0\n2,0,-1\n",
    ];
    for (matrix, sides) in matrices.iter().zip(
        ["1.5\n0\n0", "1.5,0,0", "b\n1,5\n0\n0", "1,5;0;0", "1,5\n0,0\n0,0", "cap,1.5\nleft,0\nfloor,0"].iter().cycle(),
    ) {
        assert_close(&numbers(&center_of_tables(matrix, sides).expect_status(0).json()["x"]), &[1.0, 0.25], 1e-10);
    }
    assert_close(&numbers(&center_of_tables("1\n-1", "1.234,5\n-1 000,5").json()["x"]), &[1117.5], 1e-9);
}

#[test]
fn an_ambiguous_or_damaged_spreadsheet_is_refused_with_the_cause() {
    for (matrix, words) in [
        ("1\t2\n1,234\t0\n0\t-1", "ambiguous"),
        ("0,5;2\n1.234;0\n0;-1", "ambiguous"),
        ("1,2\n-1\n0,-1", "column 2 of this row is empty"),
        ("x,y\n1,\n-1,\n0,", "column 2 of this row is empty"),
        ("1,2\n(1),0\n0,-1", "`(1)` is not a finite number"),
        ("1,2\n#DIV/0!,0\n0,-1", "`#DIV/0!` is not"),
        ("1,2\nNaN,0\n0,-1", "not a finite number"),
    ] {
        center_of_tables(matrix, "1,1,1").expect_status(2).expect_message(&["a.csv:2:", words]);
    }
}
