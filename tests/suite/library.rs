//! Scenarios, results and figures from a program.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use polyflow::{ImageFormat, Polytope, Problem, Scenario};
use serde_json::Value;

use crate::support::Sandbox;

fn tour(dimension: u32) -> Scenario {
    Scenario::built_in("klee-minty-tour").unwrap().set("polytope.dimension", &dimension.to_string()).unwrap()
}

#[test]
fn a_program_gets_what_the_command_writes() {
    let (sandbox, outcome) = (Sandbox::new(), tour(3).run().unwrap());
    sandbox.run("run klee-minty-tour").expect_status(0);
    let read = |name: &str| sandbox.read(&format!("output/klee-minty-tour/{name}"));
    let mut written: Value = serde_json::from_str(&read("result.json")).unwrap();
    written.as_object_mut().unwrap().retain(|key, _| key != "files" && key != "crc32");
    assert_eq!(serde_json::from_str::<Value>(&outcome.to_json()).unwrap(), written);
    let figures: Vec<_> = outcome.figures().map(Result::unwrap).collect();
    assert!(!figures.is_empty());
    for figure in figures {
        assert_eq!(figure.to_svg().unwrap(), read(&format!("{}.svg", figure.name())));
    }
}

#[test]
fn a_miss_is_a_verdict_and_bad_input_an_error() {
    let outcome = tour(3).set("flow.expect", "{ visit_count = 7 }").unwrap().run().unwrap();
    assert!(!outcome.passed() && outcome.misses().contains("visit_count"));
    assert_eq!(outcome.run("tour").unwrap().checks().iter().filter(|check| !check.passed).count(), 1);
    assert!(outcome.run("tuor").unwrap_err().to_string().contains("did you mean `tour`"));
    assert_eq!(Scenario::from_text("[polytope]\nfamly = 1\n").run().unwrap_err().line(), Some(2));
}

#[test]
fn events_bring_every_visit_and_can_cancel() {
    let labels = Mutex::new(Vec::new());
    let cancelled = tour(28).run_with(|event| {
        let mut labels = labels.lock().unwrap();
        labels.extend(event.visit.map(|visit| visit.label[..2].to_owned()));
        if labels.len() < 4 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert!(cancelled.unwrap_err().message().contains("cancelled"));
    assert_eq!(labels.into_inner().unwrap()[..4], ["00", "10", "11", "01"]);
}

#[test]
fn a_bundle_can_be_cancelled_while_its_starts_are_checked() {
    let text =
        "[polytope]\nfamily = 'hypercube'\ndimension = 2\n[[flow]]\nfield = 'affine'\nstarts = [[0.5, 0.5], [9, 9]]";
    assert!(Scenario::from_text(text).run().unwrap_err().message().contains("outside"));
    assert!(
        Scenario::from_text(text).run_with(|_| ControlFlow::Break(())).unwrap_err().message().contains("cancelled")
    );
}

#[test]
fn runs_share_an_examined_problem() {
    let cube = Arc::new(Problem::new(Polytope::klee_minty(4, 0.25).unwrap()).unwrap());
    let outcome = Scenario::from_text("[[simplex_path]]").on(Arc::clone(&cube)).run().unwrap();
    assert!(std::ptr::eq(outcome.problem(), &*cube));
    assert_eq!(outcome.runs()[0].trajectory().unwrap().visit_count, 16);
    assert!(outcome.draw("kind = 'paths'\nlens = true").unwrap_err().message().contains("needs a polygon"));
}

#[test]
fn a_figure_is_saved_by_its_extension() {
    let (sandbox, figure) = (Sandbox::new(), tour(2).run().unwrap().draw("kind = 'slacks'").unwrap());
    figure.save(sandbox.path("a.PDF")).unwrap();
    assert_eq!(std::fs::read(sandbox.path("a.PDF")).unwrap(), figure.to_image(ImageFormat::Pdf).unwrap());
    assert!(figure.save(sandbox.path("a.jpg")).is_err() && !sandbox.path("a.jpg").exists());
}

#[test]
fn a_sparse_matrix_is_the_sum_of_its_entries() {
    let optimum = |entries: &str| {
        let text = format!(
            "[polytope]\na_ub = {{ {entries} }}\nb_ub = [6, 4]\nnonnegative = true\n[objective]\nmaximize = [1, 1]"
        );
        Scenario::from_text(&text).problem()?.info().map(|info| info.optimum)
    };
    assert_eq!(
        optimum("shape = [2, 2], rows = [1, 2, 1], columns = [2, 1, 2], values = [1, 4, 2]").unwrap(),
        Some(3.0)
    );
    for (entries, cause) in [
        ("shape = [2, 2], rows = [0], columns = [1], values = [1]", "numbered from 1"),
        ("shape = [2, 2], rows = [1], columns = [1, 2], values = [1]", "equally long"),
        ("shape = [3, 2], rows = [], columns = [], values = []", "3 rows"),
        ("shape = [2, 1e18], rows = [], columns = [], values = []", "too wide"),
        ("shape = [2, 2], rows = [1], cols = [1], values = [1]", "unknown key `cols`"),
    ] {
        let message = optimum(entries).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
