//! Sets that hold a whole line.

use polyflow::{Field, Flow, Orbit, PrimalDual, PrimalDualMethod, Start, Status};

use crate::support::*;

const STRIP: &str = "max\n y - x\nst\n y - x <= 2\n y - x >= -1\nbounds\n x free\n y free\nend";

#[test]
fn a_path_runs_straight_across_a_strip_from_wherever_it_starts() {
    let (strip, start) = (padded(&["-1 <= y - x <= 2"], &[-1.0, 1.0], 0), Start::Point(vec![7.0, 7.0]));
    let runs = [
        Flow::new(Field::LinearRescaling).start(start.clone()).run(&strip),
        Orbit::new(PROJECTIVE).start(start.clone()).run(&strip),
        PrimalDual::new(PrimalDualMethod::Mehrotra).start(start.clone()).run(&strip),
    ];
    for run in runs.map(Result::unwrap) {
        assert_eq!(run.status, Status::Converged);
        assert_close(&[run.x[0], run.x[1], run.objective], &[8.0, 6.0, -2.0], 1e-9);
        assert!(run.orbit.is_none_or(|end| end.dual_estimate.equations.is_empty()));
    }
    let velocity = Field::LinearRescaling.probe(&strip, &start).unwrap().velocity;
    assert_close(&velocity, &[0.4, -0.4], 1e-12);
    assert_close(&Flow::new(Field::CentralPath).run(&strip).unwrap().x, &[1.0, -1.0], 1e-9);
    let tilted = Flow::new(Field::LinearRescaling).run(&padded(&["-1 <= y - x <= 2"], &[1.0, 0.0], 0));
    assert!(tilted.unwrap_err().message().contains("whole line"));
}

#[test]
fn unused_free_variables_change_no_path() {
    let model = |more: &str| format!("max\n 3x + 5y\nst\n x <= 4\n 2y <= 12\n 3x + 2y <= 18\nbounds\n{more}end");
    let flows = |text: String| {
        Sandbox::new().with("t.lp", text).run("run t.lp --json").expect_status(0).json()["flows"].clone()
    };
    let (plain, loose) = (flows(model("")), flows(model(" u free\n v free\n")));
    for flow in 0..3 {
        assert_close(&numbers(&loose[flow]["x"]), &[numbers(&plain[flow]["x"]), vec![0.0; 2]].concat(), 1e-7);
    }
}

#[test]
fn a_strip_is_drawn_and_what_needs_a_vertex_is_refused() {
    let sandbox = Sandbox::new().with("t.lp", STRIP);
    sandbox.run("run t.lp").expect_status(0).expect_message(&["whole line", "runs across it"]);
    assert!(sandbox.read("output/t/paths.svg").contains("optimal face"));
    for change in ["figure.kind=portrait", "figure.layers=['barrier']", "route_list={}"] {
        sandbox.run(&format!("run t.lp --set {change}")).expect_status(2).expect_message(&["whole line"]);
    }
}
