//! Any barrier, and slacks beyond `f64`.

use std::f64::consts::LN_10;

use nalgebra::{DMatrix, DVector};
use polyflow::{Barrier, Field, Flow, Method, Orbit, Polytope, Problem, Start, Status, StepRule};

use crate::support::*;

/// Each barrier's text, and its first and second derivative.
type Derivatives = (&'static str, fn(f64) -> f64, fn(f64) -> f64);
const BARRIERS: [Derivatives; 7] = [
    ("entropy", f64::ln, f64::recip),
    ("inverse", |s| -s.powi(-2), |s| 2.0 * s.powi(-3)),
    ("-2 sqrt(s)", |s| -s.powf(-0.5), |s| 0.5 * s.powf(-1.5)),
    ("s^-2", |s| -2.0 * s.powi(-3), |s| 6.0 * s.powi(-4)),
    ("s log(s) - log(s)", |s| s.ln() + 1.0 - 1.0 / s, |s| 1.0 / s + s.powi(-2)),
    ("-ln(s/(1+s))", |s| 1.0 / (1.0 + s) - 1.0 / s, |s| s.powi(-2) - (1.0 + s).powi(-2)),
    ("3 s ln s + exp(-s) + 7", |s| 3.0 * s.ln() + 3.0 - (-s).exp(), |s| 3.0 / s + (-s).exp()),
];

fn barrier(text: &str) -> Barrier {
    text.parse().unwrap()
}

fn linear(text: &str) -> Flow {
    Flow::new(Field::LinearRescaling).barrier(barrier(text))
}

#[test]
fn the_field_is_newtons_direction_and_its_flow_keeps_the_first_integral() {
    for (seed, (text, first, second)) in (0..21).zip(BARRIERS.into_iter().cycle()) {
        let program = Program::random(seed, 2 + seed as usize % 3);
        let (problem, x, mu) = (program.problem(), program.point(seed, 0.6).0, [0.0, 0.3][seed as usize % 2]);
        let gradient = |slacks: &DVector<f64>| -program.a.transpose() * slacks.map(first);
        let hessian = program.a.transpose() * DMatrix::from_diagonal(&program.slacks(&x).map(second)) * &program.a;
        let start = gradient(&program.slacks(&x));
        let wanted = -hessian.lu().solve(&(&program.c + mu * &start)).unwrap();
        let probe = Field::LogBarrier { mu }.probe_with(barrier(text), &problem, &at(&x)).unwrap();
        assert_close(&probe.velocity, wanted.as_slice(), 1e-10 * wanted.norm());
        for (method, time) in METHODS.into_iter().zip([3.0, -1.5, 7.0]) {
            let run = Flow::new(Field::LogBarrier { mu })
                .barrier(barrier(text))
                .start(at(&x))
                .method(method)
                .time(time)
                .run(&problem)
                .unwrap();
            let along = if mu > 0.0 { -(-mu * time).exp_m1() / mu } else { time };
            let wanted = (-mu * time).exp() * &start - along * &program.c;
            assert_eq!(run.status, Status::ReachedTime, "{text}, {method}");
            assert_close(
                gradient(&DVector::from(run.slacks)).as_slice(),
                wanted.as_slice(),
                1e-6 * (1.0 + wanted.norm()),
            );
        }
    }
}

#[test]
fn every_barrier_reaches_a_degenerate_optimum_by_every_method() {
    for (seed, (text, ..)) in (0..14).zip(BARRIERS.into_iter().cycle()) {
        let problem = Program::degenerate(seed, 2 + seed as usize % 3).problem();
        let optimum = problem.info().unwrap().optimum.unwrap();
        let orbit = Orbit::new(Field::LinearRescaling).barrier(barrier(text)).rule(StepRule::Long).run(&problem);
        let central = Flow::new(Field::CentralPath).barrier(barrier(text)).run(&problem);
        for run in METHODS.map(|method| linear(text).method(method).run(&problem)).into_iter().chain([central, orbit]) {
            let run = run.unwrap();
            assert_eq!(run.status, Status::Converged, "{text}, seed {seed}: {:?}", run.warnings);
            assert_close(&[run.objective], &[optimum], 1e-8);
        }
    }
}

#[test]
fn the_replicator_keeps_its_closed_form_far_beyond_f64_and_on_a_face() {
    let costs = [0.5, 2.0, 1.25, 3.0];
    let problem = Problem::new(Polytope::simplex(3).unwrap().minimize(&costs).unwrap()).unwrap();
    for (method, text) in METHODS.into_iter().zip(["entropy", "s log(s)", "s log(s) - s"]) {
        let start = Start::Log10Slacks(vec![(1, -4e5), (2, f64::NEG_INFINITY), (3, -1e5)]);
        let run = linear(text).start(start).method(method).time(3e6).run(&problem).unwrap();
        let logs = [-4e5, f64::NEG_INFINITY, -1e5, 0.0]
            .into_iter()
            .zip(costs)
            .map(|(log, cost)| log + 4e5 - 3e6 * (cost - 0.5) / LN_10);
        let logs: Vec<f64> = logs.collect();
        assert_close(
            &[run.log10_slacks[0], run.log10_slacks[2], run.log10_slacks[3]],
            &[logs[0], logs[2], logs[3]],
            1e-2,
        );
        assert_eq!(run.visits.iter().map(|visit| &visit.label).collect::<Vec<_>>(), ["e4", "e3", "e1"]);
        assert!(run.slacks[1] == 0.0 && run.log10_slacks[1] == f64::NEG_INFINITY && run.slacks[3] > 0.0);
    }
}

#[test]
fn every_barrier_has_a_tour_an_order_and_a_route() {
    for (text, ..) in BARRIERS {
        let flow = format!("[[flow]]\nfield = 'affine'\nbarrier = '{text}'\nmethod = 'continuation'");
        for (polytope, keys) in [
            (
                "family = 'klee-minty'\ndimension = 5\nweights = [1, 2, 1, 1, 3, 1, 1, 2, 1, 1]",
                "start = { route = ['00000', '10000', '11000'] }",
            ),
            (
                "family = 'klee-minty'\ndimension = 5",
                "start = 'tour'\nexpect = [{ visits = 'gray-code' }, { visits = 'predicted' }]",
            ),
            (
                "family = 'hypercube'\ndimension = 3",
                "start = { order = [2, 3, 1] }\nexpect = { visits = ['000', '010', '011', '111'] }",
            ),
        ] {
            assert_eq!(
                run_scenario(&format!("[polytope]\n{polytope}\n{flow}\n{keys}")).expect_status(0).stderr,
                "",
                "{text}"
            );
        }
    }
}

#[test]
fn a_faulty_formula_is_refused_with_its_cause_and_place() {
    for (text, cause) in [
        ("log(s)", "not strictly convex at s = 0.999"),
        ("-log(s) - 5 s^2 + s^4", "not strictly convex at s = 0."),
        ("s^1.5", "finite slope"),
        ("1 - s", "finite slope"),
        ("1/(s + 1)", "finite slope"),
        ("s log(x)", "character 7 of the barrier s log(x): unknown name `x`"),
        ("log(-s)", "at s = 0.999"),
        ("1/(s", "expected `)`"),
        ("entropie", "did you mean `entropy`"),
        (&format!("{}s", "(".repeat(70)), "nested too deeply"),
        (&"1/s + ".repeat(40), "too long"),
    ] {
        let error = text.parse::<Barrier>().unwrap_err().to_string();
        assert!(error.contains(cause), "{text}: {error}");
    }
    assert!(
        ["exp(1/s)", "s log s + (1 - s) log(1 - s)", "s^s", "-s^0.99"]
            .into_iter()
            .all(|text| text.parse::<Barrier>().is_ok())
    );
    let square = Problem::new(Polytope::hypercube(2).unwrap()).unwrap();
    let deep = linear("inverse").start(Start::Log10Slacks(vec![(1, -400.0), (3, -1.0)]));
    assert!(deep.run(&square).unwrap_err().message().contains("slope is beyond 1e300"));
}

#[test]
fn a_formula_that_fails_on_the_way_stops_the_path() {
    let problem = Polytope::from_constraints(["0 <= x <= 8", "0 <= y <= 1"]).unwrap().maximize(&[1.0, 1.0]).unwrap();
    let problem = Problem::new(problem).unwrap();
    for method in METHODS {
        let run = linear("-log(s) - s^2/50").method(method).run(&problem).unwrap();
        assert!(
            run.status == Status::Stalled && run.warnings[0].contains("not strictly convex at s = 5"),
            "{:?}",
            run.warnings
        );
    }
}

#[test]
fn a_depth_given_by_its_logarithm_is_the_same_depth_and_goes_on_past_f64() {
    let flow = |keys: &str| {
        run_scenario(&format!("[polytope]\nfamily = 'klee-minty'\ndimension = 3\n[[flow]]\nfield = 'affine'\n{keys}"))
    };
    let logs = |keys: String| -> Vec<f64> {
        serde_json::from_value(flow(&(keys + "\ntime = 0")).expect_status(0).json()["flows"][0]["log10_slacks"].clone())
            .unwrap()
    };
    for barrier in ["log", "entropy"] {
        for start in ["'tour'", "{ slacks = { 1 = 0.1, 3 = 0.2, 5 = 0.3 }, toward = [3] }"] {
            let keys = format!("barrier = '{barrier}'\nstart = {start}\n");
            assert_relatively_close(&logs(keys.clone() + "log10_depth = -40"), &logs(keys + "depth = 1e-40"), 1e-9);
        }
    }
    let deep = "start = 'tour'\nlog10_depth = -5000\n";
    assert_close(&logs(format!("{deep}barrier = 'entropy'"))[..1], &[-5000.0], 1.0);
    flow(&format!("{deep}barrier = 'entropy'\nexpect = {{ visits = 'gray-code' }}")).expect_status(0);
    flow(deep).expect_status(2).expect_message(&["gentler barrier"]);
    flow(&format!("{deep}depth = 0.1")).expect_status(2).expect_message(&["log10_depth"]);
    flow("log10_depth = -3").expect_status(2).expect_message(&["applies to"]);
}

#[test]
fn the_tour_is_whole_whatever_linear_term_or_weights_the_barrier_has() {
    let cube = Polytope::klee_minty(4, 0.25).unwrap();
    for polytope in [cube.clone(), cube.with_weights(&[1.0, 9.0, 0.2, 3.0, 5.0, 0.1, 1.0, 2.0]).unwrap()] {
        let problem = Problem::new(polytope).unwrap();
        for text in ["-s^0.9", "-s^0.99", "s log(s) + 50 s"] {
            assert_eq!(linear(text).start(Start::Tour).run(&problem).unwrap().visit_count, 16, "{text}");
        }
    }
}

#[test]
fn no_method_steps_over_a_slack_at_which_the_formula_fails() {
    let ray = Problem::new(Polytope::from_constraints(["x >= 0"]).unwrap().minimize(&[1.0]).unwrap()).unwrap();
    for (text, cause) in [("-log(s) + exp(-(s-3)^2)", "not strictly convex"), ("-log(s) - log(2-s)", "no finite value")]
    {
        for method in [Method::Continuation, Method::Dopri5] {
            let beyond = linear(text).method(method).start(Start::Point(vec![10.0])).run(&ray);
            assert!(beyond.unwrap_err().to_string().contains(cause), "{text}");
        }
    }
    let rising = linear("-log(s) + exp(-(s-3)^2)").method(Method::Continuation).start(Start::Point(vec![0.5]));
    let run = rising.time(f64::NEG_INFINITY).run(&ray).unwrap();
    assert!(run.status == Status::Stalled && run.x[0] < 3.0, "{:?} at {:?}", run.status, run.x);
    assert!("-log(1 - exp(-s))".parse::<Barrier>().unwrap_err().to_string().contains("lost beside 1"));
}

#[test]
fn the_entropy_has_a_central_path_where_the_logarithm_has_none() {
    for costs in [[1.0, 0.0], [1.0, -1.0]] {
        let quadrant = Polytope::from_constraints(["x >= 0", "y >= 0"]).unwrap().minimize(&costs).unwrap();
        let path = Flow::new(Field::CentralPath).barrier(barrier("entropy")).time(2.0);
        let end = path.run(&Problem::new(quadrant).unwrap()).unwrap().x;
        assert_relatively_close(&end, &costs.map(|cost: f64| (-2.0 * cost).exp()), 1e-8);
    }
}

#[test]
fn a_deep_start_has_just_its_predicted_visits_with_any_barrier() {
    for (text, scale) in [("entropy", 1e7), ("inverse", 1.0)] {
        let random = &mut seeded(7);
        let probe = Problem::new(Polytope::random(12, 48, 7).unwrap()).unwrap();
        let worst = Flow::new(Field::LinearRescaling).time(f64::NEG_INFINITY).run(&probe).unwrap();
        let tight = (0..48).filter(|&index| worst.slacks[index] < 1e-9);
        let depths = uniform(random, 48, 40.0, 41.0);
        let logs: Vec<String> = tight.map(|index| format!("{} = {}", index + 1, -scale * depths[index])).collect();
        run_scenario(&format!(
            "[polytope]\nfamily = 'random'\ndimension = 12\nseed = 7\n[[flow]]\nfield = 'affine'\nbarrier = '{text}'\n\
            method = 'continuation'\nstart = {{ log10_slacks = {{ {} }} }}\nexpect = {{ visits = 'predicted' }}",
            logs.join(", ")
        ))
        .expect_status(0);
    }
}

#[test]
fn the_entropy_turns_until_it_runs_along_its_cheapest_edges() {
    let cube = ["x >= 0", "y >= 0", "z >= 0", "x <= 1", "y <= 1", "z <= 1"];
    for costs in [[1.0, 1.01, 1.03], [1.0, 1.0, 1.0001], [1.0, 1.0, 1.0], [1.0, 2.0, 5.0]] {
        // From the center, a coordinate is `1 / (1 + exp(c t))`. The common factor `exp(-t)` is left out.
        let heading = |time: f64| {
            let speed = |cost: f64| cost * ((1.0 - cost) * time).exp() / (1.0 + (-cost * time).exp()).powi(2);
            DVector::from_iterator(3, costs.map(speed)).normalize()
        };
        let headings: Vec<_> = (-800..1600).map(|k| heading((f64::from(k) / 100.0).exp())).collect();
        let curvature: f64 = headings.windows(2).map(|pair| (&pair[1] - &pair[0]).norm()).sum();
        for method in METHODS {
            let run = linear("entropy").start(Start::Center).method(method).run(&padded(&cube, &costs, 0)).unwrap();
            assert_close(&[run.total_curvature.unwrap()], &[curvature], (1e-3 * curvature).max(1e-4));
        }
    }
}
