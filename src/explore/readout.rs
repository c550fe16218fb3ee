//! The numbers behind the picture: the chosen path's points and visits, and the vertices.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::draft::Draft;
use super::question::improving_ray;
use super::starts::WrittenStart;
use crate::algebra::{distance, largest_magnitude, unsigned_zero};
use crate::error::Result;
use crate::fields::{Barrier, Field};
use crate::figure::DualSide;
use crate::figure::{Live, slack_chart};
use crate::observers::{Asymptotics, Motion, PathPoint, Trajectory, Visit};
use crate::paths::{Iterates, Orbit};
use crate::polytope::Sense;
use crate::problem::{Info, Problem, Start};
use crate::report::{describe_limit, has_ties};
use crate::scenario::RunResult;
use crate::text::{listed, nearest, point, rounded};

const DIGITS: usize = 10;
const MOST_VERTICES: usize = 256;
const MOST_READ_OUT: usize = 12;
/// The points of a path that can be marked.
const MOST_POINTS: usize = 500;

/// The answer to the linear program: a word for its kind, and a sentence.
pub(super) fn verdict(problem: &Problem, info: &Info) -> Option<[String; 2]> {
    let polytope = &problem.polytope;
    let named = |x: &[f64]| {
        listed(polytope.variables.iter().zip(x).map(|(name, &value)| format!("{name} = {}", rounded(value, DIGITS))), 8)
    };
    if let Some(conflict) = &info.conflict {
        return Some(["Infeasible".to_owned(), format!("No point satisfies all of {}.", listed(conflict, 6))]);
    }
    let Some((value, x)) = info.optimum.zip(info.optimal_point.as_ref()) else {
        polytope.objective.as_ref()?;
        let whole = |ray: Vec<f64>| {
            ray.iter().map(|part| unsigned_zero(part / largest_magnitude(ray.iter().copied()))).collect::<Vec<_>>()
        };
        let ray = improving_ray(problem)
            .map(|ray| format!(" along the ray ({}) = {}", listed(&polytope.variables, 8), point(&whole(ray), 4)));
        return Some([
            "Unbounded".to_owned(),
            format!("The objective improves without end{}.", ray.unwrap_or_default()),
        ]);
    };
    let goal = if polytope.sense() == Sense::Minimize { "Minimum" } else { "Maximum" };
    let ties = if has_ties(problem) { "; other points are just as good" } else { "" };
    Some([format!("{goal} {}", rounded(value, DIGITS)), format!("at {}{ties}", named(x))])
}

/// Whether any point will do as its start.
pub(super) fn is_movable(result: &RunResult, run: &Trajectory) -> bool {
    !run.kind.starts_on_central_path && !result.run.is::<Iterates>()
}

pub(super) fn path(
    problem: &Problem,
    (live, dual): (&Live<'_>, Option<&(&DualSide<'_>, Live<'_>)>),
    (result, run): (&RunResult, &Trajectory),
    draft: &mut Draft,
    is_held: bool,
) -> Result<Value> {
    let (kind, barrier) = (run.kind.field().map(|field| field.kind), run.kind.barrier());
    let (field, mu) = match kind {
        _ if run.kind.is_central() => (Field::CentralPath.keyword(), None),
        Some(Field::LogBarrier { mu }) if *barrier == Barrier::INVERSE => ("inverse-barrier", Some(mu)),
        kind => (kind.map_or("", Field::keyword), kind.and_then(Field::mu)),
    };
    draft.name_paths();
    let start = WrittenStart {
        table: draft.path(&result.run.name)?,
        problem: problem.across(),
        logs: &run.path[0].logs(),
        visit_radius: run.visit_radius,
    };
    let depth = start
        .log10_depth()
        .filter(|_| is_movable(result, run) && run.kind.motion != Motion::Edges && !run.path[0].is_outside());
    let read_out = read_out(run);
    let (chart, colors, across) = slack_chart(problem, run, &read_out)?;
    let (stride, last) = (run.path.len().div_ceil(if is_held { 1 } else { MOST_POINTS }), run.path.len() - 1);
    let at_visit = |visit: &Visit| run.point_at(visit.time).min(last);
    let marked: BTreeSet<usize> =
        (0..last).step_by(stride).chain([last]).chain(run.visits.iter().map(at_visit)).collect();
    let marked: Vec<usize> = marked.into_iter().collect();
    let points =
        marked.iter().zip(live.path_places(marked.iter().map(|&index| &run.path[index]))).map(|(&index, at)| {
            let (here, across) = (&run.path[index], across[index]);
            let slacks: Vec<f64> = read_out.iter().map(|&index| here.slacks[index]).collect();
            let logs: Option<Vec<f64>> = slacks
                .contains(&f64::MIN_POSITIVE)
                .then(|| read_out.iter().map(|&index| here.log10_slack(index)).collect());
            let in_dual = dual.and_then(|(side, live)| live.path_places(&side.point(here)).pop());
            json!({ "at": at, "inDual": in_dual, "across": across, "time": here.time, "slacks": slacks, "logs": logs })
        });
    let visits = run.visits.iter().zip(live.places(run.visits.iter().map(|visit| &visit.x[..]))).map(|(visit, at)| {
        let about = format!("within {} at {} {}", rounded(visit.distance, 2), result.run.kind.clock, rounded(visit.time, 3));
        // Of a long path so few points are kept that some visits have none.
        let is_kept = distance(&run.path[at_visit(visit)].x, &visit.x) <= run.visit_radius;
        json!({ "label": visit.label, "at": at, "time": visit.time, "isKept": is_kept, "point": marked.partition_point(|&index| index < at_visit(visit)), "about": about })
    });
    let names = read_out.iter().map(|&index| &problem.polytope.inequalities[index].name);
    let mut path = json!({
        "name": result.run.name,
        "clock": result.run.kind.clock,
        "field": field,
        "mu": mu,
        "barrier": kind.filter(|kind| !matches!(kind, Field::ProjectiveRescaling { .. })).map(|_| barrier.to_string()),
        "step": result.run.settings().map(Orbit::step_size),
        "depth": depth.map(|power| nearest(10.0_f64.powf(power), 12)),
        "log10Depth": depth,
        "deepest": start.deepest(barrier),
        "hasDepth": depth.is_some(),
        "arrival": run.asymptotics.as_ref().map(|arrival| self::arrival(problem, arrival)),
        "slackCount": run.slacks.len(),
        "chart": chart,
        "inequalities": names.zip(colors).collect::<Vec<_>>(),
        "visits": visits.collect::<Vec<_>>(),
        "visitCount": run.visit_count,
    });
    // `json!` would copy them.
    path["points"] = points.collect();
    Ok(path)
}

/// Where a path arrives, and the greatest parts of its direction: each inequality, as measured, and as predicted.
fn arrival(problem: &Problem, arrival: &Asymptotics) -> Value {
    let mut parts: Vec<usize> = (0..arrival.tight.len()).collect();
    let size = |at: usize| arrival.direction.get(at).or(arrival.predicted_direction.get(at)).copied().unwrap_or(0.0);
    parts.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
    parts.truncate(MOST_READ_OUT);
    parts.sort_unstable();
    let row = |&at: &usize| {
        let predicted =
            arrival.predicted_direction.get(at).map_or_else(|| "no law".to_owned(), |&part| rounded(part, 4));
        [
            problem.polytope.inequalities[arrival.tight[at] - 1].name.clone(),
            arrival.direction.get(at).map_or_else(|| "not settled".to_owned(), |&part| rounded(part, 4)),
            predicted,
        ]
    };
    let part = if parts.len() < arrival.tight.len() {
        format!("The {MOST_READ_OUT} greatest parts of the")
    } else {
        "The".to_owned()
    };
    json!({
        "about": format!("It arrives at {}. {part} direction of its vanishing slacks:", describe_limit(arrival)),
        "rows": parts.iter().map(row).collect::<Vec<_>>(),
    })
}

/// The inequalities whose slacks are shown: of many, those that start smallest and those that get smallest.
fn read_out(run: &Trajectory) -> Vec<usize> {
    let by_least_slack = |points: &[PathPoint]| {
        let least = |index: usize| points.iter().map(|point| point.slacks[index]).fold(f64::INFINITY, f64::min);
        let mut all: Vec<(usize, f64)> = (0..run.slacks.len()).map(|index| (index, least(index))).collect();
        all.sort_by(|a, b| a.1.total_cmp(&b.1));
        all.into_iter().map(|pair| pair.0)
    };
    let mut shown = BTreeSet::new();
    for index in by_least_slack(&run.path[..1]).take(MOST_READ_OUT / 4).chain(by_least_slack(&run.path)) {
        shown.extend((shown.len() < MOST_READ_OUT).then_some(index));
    }
    shown.into_iter().collect()
}

/// Each vertex's place, and the lines that describe it.
pub(super) fn vertices(problem: &Problem, live: &Live<'_>) -> Value {
    let all =
        problem.generators().map(|all| &all.vertices[..]).filter(|all| all.len() <= MOST_VERTICES).unwrap_or_default();
    let name = |index: usize| &problem.polytope.inequalities[index].name;
    let described = all.iter().zip(live.places(all.iter().map(|vertex| &vertex.x[..]))).map(|(vertex, at)| {
        let label = problem.polytope.vertex_label(&vertex.tight());
        let mut lines = vec![format!("vertex {label} at {}", point(&vertex.x, 4))];
        let mut others = vertex.tight();
        if let Ok((tableau, _)) = Start::Point(vertex.x.clone()).locate(problem, 1.0) {
            let mut costs: Vec<_> = tableau.tight().iter().zip(tableau.reduced_costs()).collect();
            costs.sort_by_key(|pair| pair.0);
            lines.extend(
                costs.iter().map(|&(&index, &cost)| format!("{}: reduced cost {}", name(index), rounded(cost, 4))),
            );
            others.retain(|index| !tableau.tight().contains(index));
        }
        lines.extend((!others.is_empty()).then(|| format!("also tight: {}", listed(others.into_iter().map(name), 6))));
        json!({ "at": at, "label": label, "lines": lines })
    });
    described.collect()
}
