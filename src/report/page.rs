//! A scenario's results as one HTML page that needs no other file.

use super::html;
use super::html::element;
use super::sentences::sentence;
use super::summary::{run_summary, setting, verdict};
use crate::observers::Visit;
use crate::scenario::{Check, Finding, Outcome, RunResult};
use crate::summary::{Section, program};
use crate::text::{capitalized, markup_escaped, point, rounded};

pub(super) const PAGE_FILE: &str = "report.html";
const VISITS_SHOWN: usize = 128;

pub(super) fn page(outcome: &Outcome, figures: &[String]) -> String {
    let scenario = &outcome.scenario;
    let mut parts = vec![format!(
        "<p class=\"note\">{}. {}: {}.</p>",
        markup_escaped(&capitalized(&setting(outcome))),
        markup_escaped(&verdict(outcome)),
        html::verdict(outcome.passed())
    )];
    let paragraphs = scenario.description.split("\n\n").filter(|text| !text.is_empty());
    parts.extend(paragraphs.map(|text| element("p", "", text)));
    let warnings = outcome.warnings().into_iter();
    parts.extend(warnings.map(|warning| element("p", "note", &format!("Warning: {warning}"))));
    parts.extend([element("h2", "", "The problem"), section(&program::statement(&scenario.problem))]);
    let solution = program::solution(&scenario.problem, &outcome.polytope);
    parts.extend((!solution.is_empty()).then(|| element("h2", "", "Its solution")));
    parts.extend(solution.iter().map(section));
    if !outcome.results.is_empty() {
        let item = |result: &RunResult| element("dt", "", &result.run.name) + &element("dd", "", &sentence(result));
        parts.push(element("h2", "", "The runs"));
        parts.push(format!("<dl>\n{}\n</dl>", outcome.results.iter().map(item).collect::<Vec<_>>().join("\n")));
    }
    parts.extend(figures.iter().map(|svg| format!("<figure>\n{svg}</figure>")));
    parts.extend((!outcome.results.is_empty()).then(|| element("h2", "", "Details")));
    for result in &outcome.results {
        let summary = run_summary(result);
        let (heading, lines) = summary.split_once('\n').unwrap_or_default();
        parts.extend([element("h3", "", heading), element("pre", "", lines), expectations(result), visits(result)]);
    }
    html::document(&scenario.title, &parts.join("\n"))
}

fn section(Section { lead, rows, remarks }: &Section) -> String {
    let signs = |text: &str| text.replace("<=", "≤").replace(">=", "≥");
    let row = |cells: &Vec<String>| {
        format!("<tr>{}</tr>\n", cells.iter().map(|cell| element("td", "", &signs(cell))).collect::<String>())
    };
    let table = (!rows.is_empty())
        .then(|| format!("\n<table class=\"plain\">\n{}</table>", rows.iter().map(row).collect::<String>()));
    let remarks = remarks.iter().map(|remark| element("p", "note", &(capitalized(remark) + ".")));
    element("p", "", &capitalized(lead)) + &table.unwrap_or_default() + &remarks.collect::<String>()
}

fn expectations(result: &RunResult) -> String {
    let row = |Check { key, passed, expected, actual }: &Check| {
        [markup_escaped(key), markup_escaped(expected), markup_escaped(actual), html::verdict(*passed)]
    };
    html::table("Expectations", ["key", "expected", "actual", "verdict"], result.checks.iter().map(row).collect())
}

/// Of a bundle or sweep, the visits of the member that has the most.
fn visits(result: &RunResult) -> String {
    let paths = result.findings.iter().filter_map(Finding::trajectory).enumerate();
    let Some((member, path)) = paths.min_by_key(|(_, path)| std::cmp::Reverse(path.visit_count)) else {
        return String::new();
    };
    let row = |(position, Visit { label, x, time, distance, .. }): (usize, &Visit)| {
        [(position + 1).to_string(), markup_escaped(label), point(x, 4), rounded(*time, 4), rounded(*distance, 3)]
    };
    let rows: Vec<_> = path.visits.iter().take(VISITS_SHOWN).enumerate().map(row).collect();
    let whose = if result.run.is_many { format!(", at {}", result.run.describe_member(member)) } else { String::new() };
    let caption = html::first_of(rows.len(), path.visit_count, "visit") + &whose;
    html::table(&caption, ["visit", "label", "vertex", result.run.kind.clock, "closest distance"], rows)
}
