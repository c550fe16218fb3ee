//! A program sees every step of any run, and can stop it.

use std::ops::ControlFlow;

use polyflow::{Engine, Field, Flow, Iterates, Orbit, PrimalDual, PrimalDualMethod, Status, Step, Trajectory};

use crate::engines::SQUARE;
use crate::support::*;

type OnStep<'a> = &'a mut dyn FnMut(&Step<'_>) -> ControlFlow<()>;

/// Checks a run on the unit square, and returns its engine.
fn check(run: impl Fn(OnStep<'_>) -> polyflow::Result<Trajectory>) -> Engine {
    let mut seen = Vec::new();
    let whole = run(&mut |step| {
        let [x, y] = [step.x()[0], step.x()[1]];
        assert_close(step.slacks(), &[x, 1.0 - x, y, 1.0 - y], 1e-7);
        seen.push((step.time(), step.slacks().to_vec()));
        ControlFlow::Continue(())
    })
    .unwrap();
    assert_eq!((whole.status, whole.steps), (Status::Converged, seen.len() as u64));
    assert!(seen.is_sorted_by(|a, b| a.0 < b.0) && seen.last() == Some(&(whole.time, whole.slacks)));
    let stopped =
        run(&mut |step| if step.time() < seen[2].0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) });
    let stopped = stopped.unwrap();
    assert_eq!((stopped.status, stopped.steps, &stopped.slacks), (Status::Cancelled, 3, &seen[2].1));
    whole.engine
}

#[test]
fn every_kind_of_run_shows_each_step_once_and_stops_when_told() {
    let (square, flow) = (padded(&SQUARE, &[1.0, 2.0], 0), Flow::new(Field::LinearRescaling));
    for method in METHODS {
        check(|on_step| flow.clone().method(method).watch(&square, on_step));
    }
    check(|on_step| Orbit::new(PROJECTIVE).watch(&square, on_step));
    for method in [PrimalDualMethod::PredictorCorrector, PrimalDualMethod::Mehrotra] {
        check(|on_step| PrimalDual::new(method).watch(&square, on_step));
    }
    // The second is begun without a chart, and none of those steps may be shown.
    for (cost, engine) in [(2.0, Engine::Sparse), (1e-250, Engine::Charts)] {
        let large = padded(&SQUARE, &[1.0, cost], 150);
        assert_eq!(check(|on_step| flow.watch(&large, on_step)), engine);
    }
}

#[test]
fn given_iterates_are_watched_outside_the_set_too() {
    let square = polyflow::Problem::new(polyflow::Polytope::hypercube(2).unwrap()).unwrap();
    let rows = vec![vec![-1.0, 0.5], vec![0.5, 0.5], vec![0.7, 0.6], vec![1.5, 0.5], vec![0.9, 0.9]];
    let (iterates, mut seen) = (Iterates::of_points(rows.clone()), Vec::new());
    let watched = iterates.watch(&square, |step| {
        seen.push(step.x());
        ControlFlow::Continue(())
    });
    assert_eq!(watched.unwrap().status, Status::ReachedIterations);
    assert_close(&seen.concat(), &rows[1..].concat(), 1e-15);
    let stopped = iterates
        .watch(&square, |step| if step.time() < 3.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) });
    let stopped = stopped.unwrap();
    assert_eq!((stopped.status, &stopped.x), (Status::Cancelled, &rows[3]));
}
