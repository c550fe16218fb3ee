//! What a scenario can ask of a figure: its size, words, styles, lens and layers.

use crate::support::*;

const SQUARE: &str = r#"
title = "A square"
[polytope]
constraints = ["0 <= x <= 1", "0 <= y <= 1", "x + y <= 2.5"]
[objective]
maximize = "x + 2y"
[[flow]]
name = "deep"
field = "linear-rescaling"
start = [1e-3, 1e-12]
[[figure]]
kind = "paths"
"#;

fn drawn(keys: &str, flags: &str) -> Sandbox {
    let sandbox = Sandbox::new().with("a.toml", format!("{SQUARE}{keys}"));
    sandbox.run(format!("run a.toml {flags}").trim()).expect_status(0);
    sandbox
}

fn svg(keys: &str) -> String {
    drawn(keys, "").read("output/a/paths.svg")
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    element.split_once(&format!(" {name}=\"")).unwrap().1.split('"').next().unwrap()
}

fn texts(svg: &str) -> Vec<String> {
    let svg = upright(svg);
    let elements = svg.split("<text").skip(1);
    elements.map(|rest| rest.split_once('>').unwrap().1.split("</text>").next().unwrap().trim().to_owned()).collect()
}

/// The points of the first line in the first group of this class.
fn line(svg: &str, class: &str) -> Vec<[f64; 2]> {
    let group = svg.split_once(&format!("<g class=\"{class}\"")).unwrap().1;
    let point = |pair: &str| <[&str; 2]>::from(pair.split_once(',').unwrap()).map(|part| part.parse().unwrap());
    attribute(group, "points").split_whitespace().map(point).collect()
}

#[test]
fn a_page_has_its_true_size_in_every_format_and_no_text_under_seven_points() {
    for (keys, flags) in [("size = [\"84mm\", \"6cm\"]", ""), ("size = \"slide\"", " --size 84x60mm")] {
        let sandbox = drawn(keys, &format!("--format pdf --format png{flags}"));
        let svg = sandbox.read("output/a/paths.svg");
        assert_eq!([attribute(&svg, "width"), attribute(&svg, "height")], ["84mm", "60mm"]);
        let units: f64 = attribute(&svg, "viewBox").split(' ').nth(2).unwrap().parse().unwrap();
        let sizes = svg.split("<text").skip(1).map(|text| attribute(text, "font-size").parse::<f64>().unwrap());
        assert!(sizes.reduce(f64::min).unwrap() * 84.0 / units * 72.0 / 25.4 >= 7.0);

        let read = |name: &str| std::fs::read(sandbox.path(name)).unwrap();
        let pdf = String::from_utf8_lossy(&read("output/a/paths.pdf")).into_owned();
        let page = pdf.split_once("/MediaBox [").unwrap().1.split(']').next().unwrap();
        let millimeters: Vec<f64> =
            page.split(' ').map(|points| points.parse::<f64>().unwrap() * 25.4 / 72.0).collect();
        assert_close(&millimeters, &[0.0, 0.0, 84.0, 60.0], 0.01);
        let pixels = u32::from_be_bytes(read("output/a/paths.png")[16..20].try_into().unwrap());
        assert_close(&[f64::from(pixels)], &[84.0 / 25.4 * 600.0], 1.0);
    }
}

#[test]
fn words_can_be_set_and_removed_and_tex_is_set() {
    let usual = svg("");
    assert!(["A square", "deep", "x", "optimum"].iter().all(|word| texts(&usual).contains(&word.to_string())));
    let bare = svg("title = false\nlegend = false\nx_label = false\ny_label = false");
    assert!(texts(&bare).iter().all(|text| !text.contains(char::is_alphabetic)), "{:?}", texts(&bare));

    let worded = svg(r##"title = '$\mu \le 10^{-4}$ for $5 or <b>$6'
        subtitle = '$\nosuch$'
        x_label = "$x_1$"
        x_range = [-10, 10]
        styles.deep = { color = "#123456", dashes = "dotted", label = '$\rho = 1$' }"##);
    for text in ["μ ≤ 10⁻⁴ for $5 or &lt;b&gt;$6", "$\\nosuch$", "x₁", "−10", "ρ = 1"] {
        assert!(texts(&worded).contains(&text.to_owned()), "no {text} in {:?}", texts(&worded));
    }
    assert!(worded.contains("<g class=\"path\" stroke-dasharray") && worded.contains("#123456"));
}

#[test]
fn a_cropped_page_is_smaller_and_keeps_its_scale() {
    let [whole, cropped] = ["", "crop = true"].map(|crop| svg(&format!("title = false\nlegend = false\n{crop}")));
    let width = |svg: &str| attribute(svg, "width").parse::<f64>().unwrap();
    assert!(width(&cropped) < 0.85 * width(&whole));
    assert_eq!(line(&whole, "path"), line(&cropped, "path"));
}

#[test]
fn the_lens_lifts_a_path_off_its_edge_by_the_closed_form_and_says_so() {
    let height_of_start = |svg: &str| {
        let heights = line(svg, "solid").into_iter().map(|corner| corner[1]);
        let (top, bottom) = (heights.clone().reduce(f64::min).unwrap(), heights.reduce(f64::max).unwrap());
        (bottom - line(svg, "path")[0][1]) / (bottom - top)
    };
    let square = |keys: &str| {
        let sandbox = Sandbox::new().with("a.toml", SQUARE.replace(", \"x + y <= 2.5\"", "") + keys);
        sandbox.run("run a.toml").expect_status(0);
        sandbox.read("output/a/paths.svg")
    };
    let (plain, magnified) = (square(""), square("lens = true"));
    assert!(height_of_start(&plain) < 1e-3 && !plain.contains("Lens on") && magnified.contains("Lens on"));
    let y = height_of_start(&magnified);
    assert_relatively_close(&[1.0 / y - 1.0 / (1.0 - y)], &[2.0 * 1e12_f64.ln()], 0.02);
}

#[test]
fn layers_name_every_inequality_and_mark_levels_and_mu() {
    let svg = svg("layers = [\"inequalities\", \"objective\", \"central-path\", \"barrier\"]");
    for text in ["0 ≤ x", "x ≤ 1", "0 ≤ y", "y ≤ 1", "x + y ≤ 2.5", "redundant inequality", "1.5", "μ = ∞", "μ = 1"]
    {
        assert!(texts(&svg).contains(&text.to_owned()), "no {text} in {:?}", texts(&svg));
    }
}

#[test]
fn a_scenario_with_a_lens_runs_in_any_dimension() {
    let cube = "[polytope]\nfamily = \"hypercube\"\ndimension = 5\n[[flow]]\nfield = \"affine\"\n[[figure]]\nkind = \"paths\"\nlens = true";
    run_scenario(cube).expect_status(0).expect_message(&["without `lens`"]);
}

#[test]
fn what_cannot_be_drawn_is_refused_with_its_cause() {
    for (keys, cause) in [
        ("size = [\"8mm\", \"6mm\"]", "from 40 by 30 mm"),
        ("size = [\"84mm\", 600]", "pixels"),
        ("size = \"poster\"", "unknown size"),
        ("size = [\"3 feet\", \"2 feet\"]", "not a length"),
        ("x_range = [1, 0]", "lower end"),
        ("layers = [\"barier\"]", "barrier"),
        ("layers = [\"ellipsoids\"]", "need an orbit"),
        ("styles.depe = { color = \"red\" }", "deep"),
        ("styles.deep = { color = \"url(#x)\" }", "unknown color"),
        ("lens = true\nscale = \"log\"", "log scales"),
    ] {
        run_scenario(&format!("{SQUARE}{keys}")).expect_status(2).expect_message(&[cause]);
    }
}

#[test]
fn every_side_of_a_badly_scaled_polygon_has_its_own_name_and_the_arrow_is_right() {
    let drawn = |x: &str, y: &str| {
        let rows =
            format!("'a: {x} x >= 0', 'b: {y} y >= 0', 'c: {x} x <= 1', 'd: {y} y <= 1', 'e: {x} x + {y} y <= 1.5'");
        let scenario = format!(
            "[polytope]\nconstraints = [{rows}]\n[objective]\nmaximize = '{x} x + 2*{y} y'\n[[figure]]\nkind = 'paths'\nlayers = ['numbers']"
        );
        let sandbox = Sandbox::new().with("a.toml", scenario);
        sandbox.run("run a.toml").expect_status(0);
        sandbox.read("output/a/paths.svg")
    };
    for svg in [drawn("1e6", "1e-3"), drawn("1e9", "1e-6")] {
        assert!(
            ["(1)", "(2)", "(3)", "(4)", "(5)"].iter().all(|number| texts(&svg).contains(&number.to_string())),
            "{:?}",
            texts(&svg)
        );
        let arrow = svg[..svg.find("\nobjective\n").unwrap()].rsplit_once("<polyline").unwrap().1;
        let shaft = line(&format!("<g class=\"\"{arrow}"), "");
        assert!(shaft[0][1] - shaft[1][1] > shaft[1][0] - shaft[0][0] && shaft[1][0] > shaft[0][0], "{shaft:?}");
    }
}
