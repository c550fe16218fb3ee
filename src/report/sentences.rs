//! One sentence for each run: what it did, and why it ended where it did.

use crate::algebra::ALIKE;
use crate::center::{CenterStatus, Centering};
use crate::observers::{Asymptotics, Motion, PathPoint, Trajectory};
use crate::paths::Status;
use crate::problem::{Problem, Start};
use crate::scenario::{Finding, Outcome, RunResult};
use crate::summary::has_ties;
use crate::survey::Extent;
use crate::text::{counted, listed, rounded};

/// A smaller coordinate comes from a slack that only stands for one beyond the range of `f64`.
const BEYOND_RANGE: f64 = 1e3 * f64::MIN_POSITIVE;

/// Each run's name and sentence.
pub(crate) fn sentences(outcome: &Outcome) -> Vec<(&str, String)> {
    outcome.results.iter().map(|result| (&result.run.name[..], sentence(result))).collect()
}

pub(super) fn sentence(result: &RunResult) -> String {
    let member = &result.run.members[0];
    match &result.findings[0] {
        Finding::Path(first) if result.run.is_many => {
            let optimal = result.findings.iter().filter_map(Finding::trajectory).filter(|path| is_optimal(path));
            let each =
                result.run.parameter.map_or_else(|| "start".to_owned(), |parameter| format!("value of {parameter}"));
            let count = counted(result.findings.len(), "path");
            format!(
                "{} made {count}, one for each {each}, and {} of them reached the optimum.",
                first.kind.doer,
                optimal.count()
            )
        }
        Finding::Path(path) => {
            let is_from_center = matches!(member.task.origin(), Some(Start::Center | Start::Interior))
                && path.kind.field().is_some()
                && (path.kind.barrier().is_log() || !path.kind.is_central())
                && member.problem.extent() == Extent::Bounded;
            format!("{} {}, and {}.", path.kind.doer, course(path, is_from_center), ending(&member.problem, path))
        }
        Finding::Center(center) => {
            match (center.status, &center.known_x(&member.problem.polytope), member.settings::<Centering>()) {
                (CenterStatus::Found, Some(x), Some(centering)) if centering.mu.is_some() => {
                    format!("The barrier's push balances the objective at {}.", point(x, 4))
                }
                (CenterStatus::Found, Some(x), _) => {
                    format!(
                        "The analytic center is {} at which the product of the slacks is greatest.",
                        point(x, 4) + if x.len() <= 8 { "," } else { "" }
                    )
                }
                (CenterStatus::Empty | CenterStatus::Unbounded, ..) => {
                    format!("The set is {}, so it has no center.", center.status)
                }
                _ => format!("The search for the center gave up after {}.", counted(center.iterations, "iteration")),
            }
        }
        Finding::Probe(probe) => format!("The field was evaluated at {}; nothing moves.", point(&probe.x, 4)),
        Finding::Decomposed(run) => {
            let (blocks, steps) = (counted(run.blocks.len(), "block"), counted(run.iterations, "step"));
            format!(
                "Prices on the shared equations steered {blocks} for {steps}, and the run ended as \"{}\".",
                run.status
            )
        }
        Finding::Routes(listing) => {
            let paths = counted(listing.monotone_count, "improving edge path");
            format!("Of {paths}, a trajectory can follow {}.", listing.followed_in_words())
        }
    }
}

/// Many coordinates would say nothing.
fn point(x: &[f64], digits: usize) -> String {
    let x: Vec<f64> = x.iter().map(|&part| if part.abs() < BEYOND_RANGE { 0.0 } else { part }).collect();
    if x.len() <= 8 { crate::text::point(&x, digits) } else { "a point".to_owned() }
}

/// Rounded coordinates would put a deep start on the boundary.
fn start(first: &PathPoint) -> String {
    let logs = || (0..first.slacks.len()).map(|index| first.log10_slack(index)).filter(|log| log.is_finite());
    let (least, most) = (logs().fold(f64::INFINITY, f64::min), logs().fold(f64::NEG_INFINITY, f64::max));
    let place = point(&first.x, 3);
    if least < most + ALIKE.log10() { format!("about {place}, with a slack near 1e{least:.0}") } else { place }
}

fn course(path: &Trajectory, is_from_center: bool) -> String {
    let labels = listed(path.visits.iter().map(|visit| &visit.label), 8);
    let from = if is_from_center { "the center".to_owned() } else { start(&path.path[0]) };
    let past = match path.visit_count {
        0 | 1 => String::new(),
        2..=8 if path.x.len() <= 8 => format!(", close by the vertices {labels}"),
        count => format!(", close by {}", counted(count, "vertex")),
    };
    let keeps_central = is_from_center && path.kind.barrier().is_log() && path.time > 0.0;
    match path.kind.motion {
        Motion::Edges if path.steps == 0 => format!("began at the vertex {labels}"),
        Motion::Edges => format!("walked {}, through the vertices {labels}", counted(path.steps, "edge")),
        _ if path.kind.is_central() => format!("led from {from} as the barrier faded{past}"),
        Motion::Flow if keeps_central => format!("flowed from the center along the central path{past}"),
        Motion::Flow => format!("flowed {}from {from}{past}", if path.time < 0.0 { "backward " } else { "" }),
        _ => format!("took {} from {from}{past}", counted(path.time as u64, "step")),
    }
}

pub(crate) fn describe_limit(arrival: &Asymptotics) -> String {
    match (arrival.face_dimension, arrival.dual_dimension) {
        (0, _) if arrival.is_on_face => "the best vertex of the face on which it began".to_owned(),
        (dimension, _) if arrival.is_on_face => {
            format!("one of the best points of the face on which it began, which have dimension {dimension}")
        }
        (0, 0) => "the optimal vertex".to_owned(),
        (0, _) => format!("the optimal vertex, where {} inequalities meet", arrival.tight.len()),
        (dimension, _) => format!("a point inside the optimal face, which has dimension {dimension}"),
    }
}

/// Which multipliers the path chooses.
pub(super) fn describe_choice(path: &Trajectory, arrival: &Asymptotics) -> String {
    let claim = if arrival.is_on_face { "prove it best on that face" } else { "prove the optimum" };
    let which = match path.kind.barrier().power() {
        _ if arrival.dual_dimension == 0 => return format!("the only ones that {claim}"),
        Some(1.0) => "the analytic center",
        Some(_) => "its barrier's center",
        None => "the most even",
    };
    format!("{which} of all that {claim}, which have dimension {}", arrival.dual_dimension)
}

/// A primal-dual method that stops at its `final_mu` has converged, but need not be there.
fn is_optimal(path: &Trajectory) -> bool {
    path.status == Status::Converged && path.is_at_optimum
}

fn ending(problem: &Problem, path: &Trajectory) -> String {
    let has_vanished = |now: f64, first: f64| path.status == Status::Converged && now.abs() <= ALIKE * first.abs();
    let end: Vec<f64> = path
        .x
        .iter()
        .zip(&path.path[0].x)
        .map(|(&now, &first)| if has_vanished(now, first) { 0.0 } else { now })
        .collect();
    let (end, is_simplex) = (point(&end, 4), path.kind.motion == Motion::Edges);
    let is_on_face = || problem.survey.open.iter().any(|&index| path.path[0].slacks[index] == 0.0);
    match (path.status, path.kind.field()) {
        (Status::Converged, _) if is_simplex => {
            "stopped at an optimum, where no edge improves the objective".to_owned()
        }
        (Status::Converged, _)
            if let Some(arrival) = path.asymptotics.as_ref().filter(|arrival| {
                is_optimal(path) && (arrival.dual_dimension > 0 || (arrival.face_dimension > 0 && path.x.len() > 8))
            }) =>
        {
            let choice = format!("; its multipliers are {}", describe_choice(path, arrival));
            format!(
                "closed in on {}{}",
                describe_limit(arrival),
                if arrival.reduced_costs.is_empty() { "" } else { &choice }
            )
        }
        _ if is_optimal(path) && has_ties(problem) => {
            format!("ended at {end}, one of many optimal points, since nothing draws it to a vertex among them")
        }
        _ if is_optimal(path) => "closed in on the optimum, where no improving direction is left".to_owned(),
        (Status::Converged, _) if path.time < 0.0 => format!("came to rest at {end}, from which the path sets out"),
        (Status::Converged, None) => {
            format!("stopped at {end}, once mu had fallen to {}", rounded(path.mu.unwrap_or_default(), 3))
        }
        (Status::Converged, _) if is_on_face() => {
            format!("came to rest at {end}, since it cannot leave the face on which it began")
        }
        (Status::Converged, Some(field)) if let Some(mu) = field.kind.mu().filter(|&mu| mu > 0.0) => {
            format!("came to rest at {end}, where the barrier's push at mu = {} balances the objective", rounded(mu, 4))
        }
        (Status::Converged, _) => format!("came to rest at {end}, where its field is zero"),
        (Status::ReachedTime | Status::ReachedIterations, _) => {
            format!("was at {end} when it had gone as far as asked")
        }
        (Status::Unbounded, _) if is_simplex => {
            "found an edge along which the objective improves without end".to_owned()
        }
        (Status::Unbounded, _) => "went off to infinity, since no inequality bars the way".to_owned(),
        (Status::OutOfRange, _) => format!("was lost at {end}, where its numbers left the range of f64"),
        (Status::Drifted, _) => format!("ended at {end}, which rounding errors put in doubt"),
        (Status::Stalled, _) => format!("stalled at {end}, where it could take no further step"),
        _ => format!("was stopped at {end}, before its limit"),
    }
}
