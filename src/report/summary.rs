//! What the terminal shows of a scenario's results.

use super::sentences::{describe_choice, describe_limit, sentence};
use crate::decomposition::Decomposed;
use crate::fields::Probe;
use crate::observers::{Asymptotics, Motion, OrbitEnd, Prediction, Residuals, Trajectory};
use crate::scenario::{Check, Finding, Outcome, RunResult};
use crate::summary::{Paragraph, Section, describe_center, no_optimum, program};
use crate::text::{counted, grouped, listed, point, rounded};

const DIGITS: usize = 7;
/// Up to this many visits are listed.
const VISITS_LISTED: usize = 32;

/// Of a bundle or sweep, this many members are listed, evenly spread.
const MEMBERS_LISTED: usize = 8;

pub(crate) fn summary(outcome: &Outcome) -> String {
    let mut block = Paragraph::default();
    block.heading(&outcome.scenario.title);
    block.heading(setting(outcome));
    if outcome.scenario.is_problem_file {
        return block.into_text() + &story(outcome);
    }
    let polytope = &outcome.scenario.problem.polytope;
    if polytope.family.is_none() {
        block.heading(format!("points are ({})", listed(&polytope.variables, 8)));
    }
    for result in &outcome.results {
        block.heading("");
        describe_run(&mut block, result);
    }
    block.into_text()
}

/// For a problem file, whose reader has asked for no run in particular.
fn story(outcome: &Outcome) -> String {
    let (problem, mut block) = (&outcome.scenario.problem, Paragraph::default());
    let by_run = |lead: &str, tell: fn(&RunResult) -> String| Section {
        lead: lead.to_owned(),
        rows: outcome.results.iter().map(|result| vec![result.run.name.clone(), tell(result)]).collect(),
        remarks: Vec::new(),
    };
    let details = |result: &RunResult| match &result.findings[..] {
        [Finding::Path(path)] => format!("{}: {}", method(result), status(path)),
        [Finding::Center(center)] => {
            format!("{}: {} after {}", method(result), center.status, counted(center.iterations, "iteration"))
        }
        _ => method(result),
    };
    let sections = [program::statement(problem)].into_iter().chain(program::solution(problem, &outcome.polytope));
    for section in sections.chain([by_run("runs", sentence), by_run("details", details)]) {
        block.heading("");
        block.section(&section);
    }
    block.into_text()
}

/// The polytope and its optimum.
pub(super) fn setting(outcome: &Outcome) -> String {
    let optimum = outcome.polytope.optimum.map(|optimum| format!("; optimum {}", rounded(optimum, 10)));
    let absence = no_optimum(&outcome.scenario.problem, &outcome.polytope)
        .map(|(name, cause)| format!("; the LP is {name}: {cause}"));
    outcome.scenario.problem.describe() + &optimum.or(absence).unwrap_or_default()
}

/// Whether a run fell short only because the set is empty or unbounded, which is no fault of the run.
fn is_about_the_set(check: &Check) -> bool {
    check.expected == Check::FINISHING && ["empty", "unbounded"].iter().any(|status| check.actual.starts_with(status))
}

/// A heading, and the lines under it.
pub(crate) fn run_summary(result: &RunResult) -> String {
    let mut block = Paragraph::default();
    describe_run(&mut block, result);
    block.into_text()
}

/// The run's settings.
fn method(result: &RunResult) -> String {
    let mut heading = result.run.members[0].task.describe(&result.findings[0]);
    if let Some(parameter) = result.run.parameter {
        heading = format!(
            "{}, for {} of {parameter}",
            heading.split(',').next().unwrap_or_default(),
            counted(result.findings.len(), "value")
        );
    } else if result.run.is_many {
        heading += &format!(", from {}", counted(result.findings.len(), "start"));
    }
    heading
}

fn describe_run(block: &mut Paragraph, result: &RunResult) {
    block.heading(format!("{} {}: {}", result.run.kind, result.run.name, method(result)));
    match &result.findings[..] {
        _ if result.run.is_many => describe_members(block, result),
        [Finding::Path(path)] => describe_path(block, path),
        [Finding::Probe(probe)] => describe_probe(block, probe),
        [Finding::Center(center)] => {
            describe_center(block, center);
            if let Some(x) = center.known_x(&result.run.members[0].problem.polytope) {
                block.line("x", point(&x, DIGITS));
            }
        }
        [Finding::Decomposed(run)] => describe_decomposition(block, run),
        [Finding::Routes(listing)] => {
            block.line("paths", grouped(listing.monotone_count as u64));
            block.line("followed", listing.followed_in_words());
        }
        _ => {}
    }
    let checks: Vec<&Check> = result.checks.iter().filter(|check| !is_about_the_set(check)).collect();
    let failed: Vec<&str> = checks.iter().filter(|check| !check.passed).map(|check| check.key).collect();
    if !failed.is_empty() {
        block.line("FAILED", listed(failed, 8));
    } else if !checks.is_empty() {
        let mut keys: Vec<&str> = Vec::new();
        checks.iter().for_each(|check| keys.extend((!keys.contains(&check.key)).then_some(check.key)));
        block.line("as expected", listed(keys, 8));
    }
}

fn describe_members(block: &mut Paragraph, result: &RunResult) {
    let count = result.findings.len();
    let shown: Vec<usize> = (0..count.min(MEMBERS_LISTED))
        .map(|line| line * (count - 1) / (count.min(MEMBERS_LISTED) - 1).max(1))
        .collect();
    let width = shown.iter().map(|&member| result.run.describe_member(member).len()).max().unwrap_or(0);
    for &member in &shown {
        let outcome = match &result.findings[member] {
            Finding::Path(path)
                if path.kind.is_central()
                    && let Some(angle) = path.total_curvature =>
            {
                format!(
                    "{}, {}, curvature {}",
                    path.status,
                    counted(path.visit_count, "visit"),
                    describe_curvature(angle)
                )
            }
            Finding::Path(path) if path.kind.is_discrete() && path.mu.is_some() => {
                format!("{} after {}, at {}", path.status, counted(path.time as u64, "iteration"), point(&path.x, 4))
            }
            Finding::Path(path) => {
                let period = path.orbit.as_ref().map_or_else(String::new, |end| match end.identified_at {
                    Some(iteration) => format!(", identified at iteration {}", grouped(iteration)),
                    None => format!(", {}", describe_period(end.period)),
                });
                format!("{} at {}, {}{period}", path.status, point(&path.x, 4), counted(path.visit_count, "visit"))
            }
            Finding::Probe(probe) => format!("velocity {}", point(&probe.velocity, DIGITS)),
            Finding::Center(_) | Finding::Decomposed(_) | Finding::Routes(_) => String::new(),
        };
        let prediction = result.findings[member].trajectory().and_then(|path| path.prediction.as_ref());
        let verdict =
            prediction.map_or("", |prediction| if prediction.agrees { ", as predicted" } else { ", not as predicted" });
        block.line(&format!("{:<width$}  ", result.run.describe_member(member)), outcome + verdict);
    }
    if count > shown.len() {
        block.line("", format!("and {} more, in result.json", count - shown.len()));
    }
}

fn describe_period(period: Option<usize>) -> String {
    match period {
        Some(1) => "direction settled".to_owned(),
        Some(period) => format!("direction of period {period}"),
        None => "direction not settled".to_owned(),
    }
}

fn status(path: &Trajectory) -> String {
    let drift = path.drift.map_or_else(String::new, |drift| format!(", drift {}", rounded(drift, 2)));
    let length = match path.kind.motion {
        _ if path.kind.is_central() => {
            format!("{}, at mu {}{drift}", counted(path.steps, "step"), rounded(path.time.recip(), 4))
        }
        Motion::Iterates if let Some(mu) = path.mu => {
            format!("{}, at mu {}", counted(path.time as u64, "iteration"), rounded(mu, 4))
        }
        Motion::Flow => format!("{}, at time {}{drift}", counted(path.steps, "step"), rounded(path.time, 4)),
        Motion::Iterates => counted(path.time as u64, "iteration"),
        Motion::Edges => counted(path.steps, "edge"),
    };
    format!("{} after {length}", path.status)
}

fn describe_path(block: &mut Paragraph, path: &Trajectory) {
    block.line("status", status(path));
    block.line("x", point(&path.x, DIGITS));
    block.line("objective", rounded(path.objective, 10));
    block.line("visits", sequence(path.visit_count, path.visits.iter().map(|visit| &visit.label)));
    match &path.prediction {
        Some(Prediction { agrees: true, .. }) => block.line("predicted", "the same visits"),
        Some(Prediction { visit_count: Some(count), visits, .. }) => {
            block.line("predicted", sequence(*count, visits.iter()))
        }
        Some(_) => block.line("predicted", "far more visits"),
        None => {}
    }
    path.total_curvature.into_iter().for_each(|angle| block.line("curvature", describe_curvature(angle)));
    if let Some(integral) = path.sonnevend_integral {
        let scaled = path.orbit.as_ref().and_then(|end| end.scaled_iterations);
        let scaled = scaled.map_or_else(String::new, |count| {
            format!("; iterations times the neighborhood's root, {}", rounded(count, 4))
        });
        block.line("Sonnevend", format!("{}{scaled}", rounded(integral, 4)));
    }
    if let Some(asymptotics) = &path.asymptotics {
        let direction = if asymptotics.direction.is_empty() {
            "not settled".to_owned()
        } else {
            point(&asymptotics.direction, DIGITS)
        };
        let has_none = asymptotics.direction.is_empty() && path.goes_outside();
        match has_none {
            true => block.line("tight", listed(&asymptotics.tight, 8)),
            false => block.line("direction", format!("{direction} in the slacks of {}", listed(&asymptotics.tight, 8))),
        }
        if !asymptotics.predicted_direction.is_empty() && !has_none {
            block.line("predicted", point(&asymptotics.predicted_direction, DIGITS));
        }
        block.line("limit", describe_limit(asymptotics));
        if !asymptotics.reduced_costs.is_empty() {
            block.line(
                "multipliers",
                format!("{}, {}", point(&asymptotics.reduced_costs, DIGITS), describe_choice(path, asymptotics)),
            );
        }
        asymptotics
            .lyapunov
            .into_iter()
            .for_each(|exponent| block.line("Lyapunov", format!("{} a step", rounded(exponent, 4))));
    }
    if let Some(end) = &path.orbit {
        describe_iterates(block, path, end);
    }
    if let Some(duals) = &path.dual_estimate {
        block.line("duals", point(if duals.equations.is_empty() { &duals.inequalities } else { &duals.equations }, 5));
    }
    for sample in path.samples.iter().take(MEMBERS_LISTED) {
        let when = sample
            .mu
            .map_or_else(|| format!("time {}", rounded(sample.time, 6)), |mu| format!("mu {}", rounded(mu, 6)));
        block.line("sample", format!("at {when}, x = {}", point(&sample.x, DIGITS)));
    }
    if path.samples.len() > MEMBERS_LISTED {
        block.line("", format!("and {} more, in result.json", path.samples.len() - MEMBERS_LISTED));
    }
}

fn describe_iterates(block: &mut Paragraph, path: &Trajectory, end: &OrbitEnd) {
    let outside = end.infeasible_count.unwrap_or(0);
    if outside > 0 {
        block.line("outside", counted(outside, "point"));
    }
    if let Some(distance) = end.proximity.filter(|_| 2 * outside <= path.steps) {
        block.line("proximity", format!("at most {} from the central path", rounded(distance, 4)));
    }
    if let Some(Residuals { primal, dual, duality_gap, distance, .. }) = end.residuals.as_ref().filter(|_| outside > 0)
    {
        let parts = [("primal", Some(*primal)), ("dual", *dual), ("gap", *duality_gap), ("distance", *distance)];
        let parts = parts.into_iter().filter_map(|(name, value)| Some(format!("{name} {}", rounded(value?, 2))));
        block.line("residuals", parts.collect::<Vec<_>>().join(", "));
    }
    if let Some((active, iteration)) = end.active.as_ref().zip(end.identified_at) {
        let numbers = if active.is_empty() { "none".to_owned() } else { listed(active, 8) };
        block.line("active", format!("{numbers}, from iteration {} on", grouped(iteration)));
    }
    let beside = |prediction: fn(&Asymptotics) -> Option<f64>| {
        let predicted = path.asymptotics.as_ref().and_then(prediction);
        predicted.map_or_else(String::new, |value| format!(", predicted {}", rounded(value, 6)))
    };
    let rotation = end.rotation.filter(|&angle| angle > 0.0);
    match (end.rate, end.period) {
        (Some(rate), period) => {
            let has_direction = rotation.is_none() && (period.is_some() || end.residuals.is_none());
            let direction = if has_direction { format!("; {}", describe_period(period)) } else { String::new() };
            block.line("rate", format!("{}{}{direction}", rounded(rate, 6), beside(|arrival| arrival.predicted_rate)));
        }
        (None, Some(period @ 2..)) if path.asymptotics.is_none() => block.line("cycle", counted(period, "point")),
        _ => {}
    }
    if let Some(angle) = rotation {
        let predicted = beside(|arrival| arrival.predicted_rotation);
        block.line("rotation", format!("{} radians a step{predicted}", rounded(angle, 6)));
    }
    if let Some(potential) = end.potential {
        block.line("potential", rounded(potential, DIGITS));
    }
}

fn describe_curvature(angle: f64) -> String {
    format!("{} radians, or {} pi", rounded(angle, 4), rounded(angle / std::f64::consts::PI, 3))
}

fn sequence<'a>(count: u64, labels: impl Iterator<Item = &'a String>) -> String {
    let shown = if count <= VISITS_LISTED as u64 { VISITS_LISTED } else { 4 };
    let labels: Vec<String> = labels.take(shown).map(|label| shortened(label)).collect();
    let more = if count > labels.len() as u64 { " ..." } else { "" };
    if labels.is_empty() { "none".to_owned() } else { format!("{}: {}{more}", grouped(count), labels.join(" ")) }
}

fn shortened(label: &str) -> String {
    if label.chars().count() > 48 { label.chars().take(44).collect::<String>() + "..." } else { label.to_owned() }
}

fn describe_decomposition(block: &mut Paragraph, run: &Decomposed) {
    block.line(
        "status",
        format!(
            "{} after {} on {}",
            run.status,
            counted(run.iterations, "iteration"),
            counted(run.blocks.len(), "block")
        ),
    );
    if let (Some(x), Some(objective), Some(bound)) = (&run.x, run.objective, run.bound) {
        block.line("x", point(x, DIGITS));
        block.line("objective", format!("{}, and none is better than {}", rounded(objective, 10), rounded(bound, 10)));
        block.line("multipliers", point(&run.multipliers, DIGITS));
    }
}

fn describe_probe(block: &mut Paragraph, probe: &Probe) {
    block.line("x", point(&probe.x, DIGITS));
    block.line("velocity", point(&probe.velocity, DIGITS));
    block.line("log rates", point(&probe.log_rates, 4));
    if let Some((eigenvalues, verdict)) = probe.eigenvalues.as_ref().zip(probe.verdict) {
        block.line("eigenvalues", format!("{}: {verdict}", point(eigenvalues, 6)));
    }
}

/// Expected and actual for each miss.
pub(crate) fn misses(outcome: &Outcome, stem: &str) -> String {
    let mut block = Paragraph::default();
    for result in &outcome.results {
        for check in result.checks.iter().filter(|check| !check.passed) {
            let Check { key, expected, actual, .. } = check;
            if is_about_the_set(check) {
                let (kind, name) = (result.run.kind, &result.run.name);
                let cause = match no_optimum(&outcome.scenario.problem, &outcome.polytope) {
                    Some((what, cause)) if result.run.kind.has_path || what == "infeasible" => {
                        format!("the LP is {what}: {cause}")
                    }
                    _ if result.run.kind.has_path => {
                        "the set is unbounded, and the path goes off to infinity".to_owned()
                    }
                    _ => "the set is unbounded, so it has no center".to_owned(),
                };
                let run = if *name == kind.to_string() { format!("the {kind}") } else { format!("{kind} {name}") };
                block.heading(format!("no answer for {run} in {stem}: {cause}"));
                continue;
            }
            block.heading(format!("failed: {key} of {} {} in {stem}", result.run.kind, result.run.name));
            block.line("expected", expected);
            block.line("actual", actual);
        }
    }
    block.into_text()
}

/// A few words for a list of scenarios.
pub(crate) fn verdict(outcome: &Outcome) -> String {
    let checks = || outcome.results.iter().flat_map(|result| &result.checks);
    let (runs, expectations) = (counted(outcome.results.len(), "run"), counted(checks().count(), "expectation"));
    match checks().filter(|check| !check.passed).count() {
        1.. if checks().all(|check| check.passed || is_about_the_set(check)) => {
            format!("{runs}; the set is {}", outcome.polytope.status)
        }
        0 => format!("{runs}, {expectations}"),
        failed => format!("{runs}, {failed} of {expectations} missed"),
    }
}
