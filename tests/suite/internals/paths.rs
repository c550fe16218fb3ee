use polyflow_engine::paths::flow::continuation::STEPS_ALONE;

use std::ops::ControlFlow;

use polyflow::{Field, Flow, Method, Polytope, Problem, Start, Status};

#[test]
fn steps_and_pivots_allocate_nothing() {
    let cube = Problem::new(Polytope::klee_minty(8, 0.25).unwrap()).unwrap();
    let allocations = |steps: u64| {
        let flow = Flow::new(Field::LinearRescaling).start(Start::Tour).method(Method::Continuation).max_steps(steps);
        let mut launch = flow.launch(&cube).unwrap();
        let mut judge = polyflow_engine::paths::Judge::new(
            &cube,
            &launch.limit,
            &launch.chart.evaluator.demand.law,
            &launch.chart.state,
        );
        let follow = || assert_eq!(flow.follow(&mut launch.chart, &mut judge, &mut |_| None).status, Status::StepLimit);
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
            assert!(run.status == status && run.steps > STEPS_ALONE, "{} after {}", run.status, run.steps);
            (visits, run.path, run.slacks, run.steps, run.factorizations, run.drift)
        });
        assert!(alone == relayed, "{status}");
    }
}
