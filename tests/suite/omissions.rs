//! A figure shows names as they were written and lines that were walked, and says what it leaves out.

use polyflow::{ImageFormat, Scenario};

use crate::support::*;

const SQUARE: &str = "[polytope]\nfamily = 'cube'\ndimension = 2\n";

fn words(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts
        .map(|text| {
            text.descendants()
                .filter_map(|node| node.text().filter(|_| node.is_text()))
                .collect::<String>()
                .trim()
                .to_owned()
        })
        .collect()
}

fn drawn(runs: &str, figure: &str) -> String {
    Scenario::from_text(&format!("{SQUARE}{runs}")).run().unwrap().draw(figure).unwrap().to_svg().unwrap()
}

fn flows(names: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    names.into_iter().map(|name| format!("[[flow]]\nname = '{name}'\nfield = 'affine'\n")).collect()
}

#[test]
fn a_legend_has_each_name_as_it_was_written() {
    let names = ["mu=1e-3", "a", "x1", "$x$", "long-steps"];
    let shown = words(&drawn(&flows(names), "kind = 'paths'"));
    assert!(names.iter().all(|name| shown.contains(&(*name).to_owned())), "{shown:?}");
    let sandbox = Sandbox::new().with("$a_1$.lp", "max\n x + y\nst\n c$p$q: x + 2y <= 4\nend");
    sandbox.run("run $a_1$.lp").expect_status(0);
    let shown = words(&sandbox.read("output/$a_1$/paths.svg"));
    assert!(shown[0] == "$a_1$" && shown.iter().any(|text| text.contains("c$p$q")), "{shown:?}");
}

#[test]
fn what_does_not_fit_is_counted_on_the_figure_at_any_size() {
    let many = |count: usize| flows((0..count).map(|number| format!("a-run-with-a-long-name-{number}")));
    let sweep = "[[flow]]\nname = 's'\nfield = 'barrier'\nsweep = { mu = { from = 0.1, to = 1, count = 300 } }\n";
    for (runs, figure, note) in [
        (&many(12)[..], "kind = 'slacks'", "9 of the 12 runs"),
        (&many(7), "kind = 'slacks'\nsize = 'column'", "4 of the 7 runs"),
        (&many(7), "kind = 'paths'\npanels = true", "6 of the 7 runs"),
        (&many(7), "kind = 'visits'", "3 of the 7 runs"),
        (&many(2), "kind = 'vanishing'", "1 of the 2 runs"),
        (&many(60), "kind = 'convergence'", "of its 60 entries"),
        (sweep, "kind = 'paths'\nlegend = false\nsize = 'column'", "101 of the 300 paths"),
        (sweep, "kind = 'slacks'", "Of the 300 paths of “s”, the last"),
    ] {
        let shown = words(&drawn(runs, figure)).join(" ");
        assert!(shown.contains(note), "{figure}: {shown}");
    }
    let shown = words(&drawn(&many(7), "kind = 'slacks'")).join(" ");
    assert!(shown.contains("name-6") && !shown.contains("of the 7"));
}

#[test]
fn the_lens_leaves_a_simplex_path_on_the_edges_that_it_walks() {
    let line = |lens: bool| {
        let svg = drawn("[[simplex_path]]\n", &format!("kind = 'paths'\nlens = {lens}\nlegend = false"));
        let document = roxmltree::Document::parse(&svg).unwrap();
        let group = document.descendants().find(|node| node.attribute("class") == Some("path")).unwrap();
        group.descendants().find_map(|node| node.attribute("points")).unwrap().split_whitespace().count()
    };
    assert_eq!([line(false), line(true)], [3, 3]);
}

#[test]
fn the_portrait_of_an_unbounded_polygon_has_streamlines_in_each_panel() {
    let text = "[polytope]\nconstraints = ['x >= 0', 'y >= 0', 'x + y >= 1']\n[objective]\nminimize = 'x + 2y'";
    let svg = Scenario::from_text(text).run().unwrap().draw("kind = 'portrait'").unwrap().to_svg().unwrap();
    assert!(svg.matches("<polyline").count() > 40);
}

#[test]
fn an_infeasible_program_in_two_variables_is_drawn_by_its_conflict() {
    let sandbox = Sandbox::new().with("t.lp", "max\n x\nst\n cap: x + y <= 2\n need: x >= 3\n y <= 9\nend");
    sandbox.run("run t.lp").expect_status(1);
    let shown = words(&sandbox.read("output/t/paths.svg"));
    let named: Vec<&String> = shown.iter().filter(|text| text.starts_with('(')).collect();
    assert_eq!(named, ["(1) cap: x + y ≤ 2", "(2) need: x ≥ 3", "(5) y ≥ 0"]);
}

#[test]
fn text_that_cannot_be_shown_as_written_gets_a_warning() {
    let text = format!("title = '$\\oops x$ 多面体'\n{SQUARE}");
    let sandbox = Sandbox::new().with("t.toml", &text);
    assert!(!sandbox.run("run t.toml").expect_message(&["`\\oops`"]).stderr.contains("font"));
    sandbox.run("run t.toml --format pdf").expect_status(0).expect_message(&["font", "多"]);
    assert!(std::fs::read(sandbox.path("output/t/paths.pdf")).unwrap().starts_with(b"%PDF-1.4"));
    let outcome = Scenario::from_text(&text).run().unwrap();
    let figure = outcome.draw("title = 'שלום $\\hat x \\in \\mathbb{R}$'\nx_label = '$\\no$'").unwrap();
    assert!(matches!(&figure.warnings(ImageFormat::Png)[..], [only] if only.contains("`\\no`")));
}
