//! Flows by continuation along their first integral.
//!
//! The barrier's gradient `y = 1/s + T'(1/r)` obeys `dy/dt = c - mu y`, so it moves on a straight
//! line. Each step advances y exactly and solves for the slacks by Newton's method in `1/s`, which
//! is exact near a vertex. Steps and pivots allocate nothing. A long path is handed to `relay`, which
//! finds the steps on one core and has them observed on another.

mod any_barrier;
mod corrector;
mod line;
mod relay;
mod segment;
mod walk;

use super::anchor::Anchor;
use super::method::Course;
use crate::fields::Chart;
use crate::paths::step::{Sink, Status};
use walk::Walk;

/// A shorter path would not repay a second thread.
const STEPS_ALONE: u64 = 2048;

pub(super) fn follow(chart: &mut Chart, course: Course, anchor: &mut Anchor, sink: Sink<'_>) -> Status {
    if chart.evaluator.stiffness.is_some() {
        return any_barrier::follow(chart, course, anchor, sink).unwrap_or(Status::Stalled);
    }
    let (mut walk, mut steps) = (Walk::new(chart, anchor, course), 0);
    loop {
        if steps == STEPS_ALONE
            && rayon::current_num_threads() > 1
            && let Some(status) = relay::follow(&mut walk, sink)
        {
            return status;
        }
        let Some(stride) = walk.find_next() else { return Status::Stalled };
        if let Some(status) = walk.take(stride, sink) {
            return status;
        }
        if !walk.get_ready() {
            return Status::Stalled;
        }
        steps += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use crate::{Field, Flow, Method, Polytope, Problem, Start, Status};

    #[test]
    fn steps_and_pivots_allocate_nothing() {
        let cube = Problem::new(Polytope::klee_minty(8, 0.25).unwrap()).unwrap();
        let allocations = |steps: u64| {
            let flow =
                Flow::new(Field::LinearRescaling).start(Start::Tour).method(Method::Continuation).max_steps(steps);
            let mut launch = flow.launch(&cube).unwrap();
            let mut judge =
                crate::paths::Judge::new(&cube, &launch.limit, &launch.chart.evaluator.law, &launch.chart.state);
            let follow = || assert_eq!(flow.follow(&mut launch.chart, &mut judge, &mut |_| None).0, Status::StepLimit);
            allocation_counter::measure(follow).count_total
        };
        assert_eq!(allocations(5), allocations(500));
    }

    #[test]
    fn a_second_core_changes_no_bit_wherever_the_path_ends() {
        let cube = Problem::new(Polytope::klee_minty(10, 0.25).unwrap()).unwrap();
        let tour = Flow::new(Field::LinearRescaling).start(Start::Tour).method(Method::Continuation);
        let late = tour.run(&cube).unwrap().visits[800].time;
        for (flow, most_visits, status) in [
            (tour.clone(), usize::MAX, Status::Converged),
            (tour.clone().time(late), usize::MAX, Status::ReachedTime),
            (tour.clone().max_steps(3000), usize::MAX, Status::StepLimit),
            (tour, 700, Status::Cancelled),
        ] {
            let [alone, relayed] = [1, 2].map(|threads| {
                let mut visits = Vec::new();
                let run = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                    flow.run_with(&cube, |visit| {
                        visits.push(visit.clone());
                        if visits.len() < most_visits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
                    })
                });
                let run = run.unwrap();
                assert!(run.status == status && run.steps > super::STEPS_ALONE, "{} after {}", run.status, run.steps);
                (visits, run.path, run.slacks, run.steps, run.factorizations, run.drift)
            });
            assert!(alone == relayed, "{status}");
        }
    }
}
