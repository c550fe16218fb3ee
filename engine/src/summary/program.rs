//! The linear program and its solution, as a student would write them down.

use crate::algebra::SUM_ROUNDING;
use crate::polytope::{Constraint, Sense, Statement, Writer};
use crate::problem::{Info, Problem};
use crate::text::{grouped, listed, rounded};

/// Of a longer list, only a sample is given.
pub(super) const MOST_ROWS: usize = 30;
const SAMPLE: usize = 10;
const LONGEST_FORMULA: usize = 100;
const DIGITS: usize = 10;

/// A sentence, a table without headings, and remarks.
#[derive(Default)]
pub struct Section {
    pub lead: String,
    pub rows: Vec<Vec<String>>,
    pub remarks: Vec<String>,
}

impl Section {
    fn of(lead: String, rows: impl Iterator<Item = Vec<String>>, count: usize, most: usize) -> Self {
        let most = if count > most { most.min(SAMPLE) } else { most };
        let more = (count > most).then(|| format!("and {} more", grouped((count - most) as u64)));
        Self { lead, rows: rows.take(most).collect(), remarks: more.into_iter().collect() }
    }
}

fn shortened(text: String) -> String {
    match text.char_indices().nth(LONGEST_FORMULA) {
        Some(_) => {
            let words: Vec<&str> = text.split(' ').collect();
            let (first, last) = (words.len().min(8), words.len().saturating_sub(2));
            format!("{} ... {}", words[..first].join(" "), words[last.max(first)..].join(" "))
        }
        None => text,
    }
}

/// Only inequalities have a number, which is their index plus one.
fn cells(writer: &mut Writer<'_>, index: Option<usize>, row: &Constraint) -> Vec<String> {
    let Statement { name, formula } = writer.statement(row);
    vec![index.map_or_else(String::new, |index| format!("({})", index + 1)), name, shortened(formula)]
}

/// The equations, and then the inequalities.
fn constraints(problem: &Problem) -> impl Iterator<Item = (Option<usize>, &Constraint)> {
    let numbered = problem.polytope.inequalities.iter().enumerate().map(|(index, row)| (Some(index), row));
    problem.polytope.equations.iter().map(|row| (None, row)).chain(numbered)
}

/// By the numbers of which vertex labels are made.
pub(super) fn inequalities(problem: &Problem, most: usize) -> Section {
    let (all, mut writer) = (&problem.polytope.inequalities, Writer::new(&problem.polytope));
    let rows = all.iter().enumerate().map(|(index, row)| cells(&mut writer, Some(index), row));
    Section::of(String::new(), rows, all.len(), most)
}

pub fn statement(problem: &Problem) -> Section {
    let mut writer = Writer::new(&problem.polytope);
    let lead = writer.goal().map_or_else(|| "the points where".to_owned(), |goal| shortened(goal) + ", subject to");
    let rows = constraints(problem).map(|(index, row)| cells(&mut writer, index, row));
    Section::of(lead, rows, constraints(problem).count(), MOST_ROWS)
}

/// The optimal point by name and what is tight there, or why there is no such point.
pub fn solution(problem: &Problem, description: &Info) -> Vec<Section> {
    let (Some(value), Some(x)) = (description.optimum, &description.optimal_point) else {
        let lead = no_optimum(problem, description).map(|(name, cause)| format!("the LP is {name}: {cause}"));
        return lead.map(|lead| Section { lead, ..Section::default() }).into_iter().collect();
    };
    let goal = if problem.polytope.sense() == Sense::Minimize { "minimum" } else { "maximum" };
    let is_long = x.len() > MOST_ROWS;
    let named = problem.polytope.variables.iter().zip(x).filter(|(_, value)| !is_long || **value != 0.0);
    let rows = named.clone().map(|(name, &value)| vec![format!("{name} = {}", rounded(value, DIGITS))]);
    let lead =
        format!("the {goal} is {}, at{}", rounded(value, DIGITS), if is_long { " these nonzero values" } else { "" });
    let mut point = Section::of(lead, rows, named.count(), MOST_ROWS);
    point.remarks.extend(has_ties(problem).then(|| "other points are just as good".to_owned()));
    [Some(point), prices(problem, description, x)].into_iter().flatten().collect()
}

/// Whether more than one point is known to be optimal.
pub fn has_ties(problem: &Problem) -> bool {
    if problem.survey.holds_line {
        return true;
    }
    let Some(best) = problem.cheap_geometry().and_then(|geometry| geometry.optimum.as_ref()) else { return false };
    let is_level = |slacks: &[f64]| best.reduced_costs.iter().all(|&(index, cost)| cost == 0.0 || slacks[index] == 0.0);
    best.reduced_costs.iter().any(|pair| pair.1 == 0.0)
        && problem
            .generators()
            .is_some_and(|all| all.vertices.iter().chain(&all.rays).filter(|each| is_level(&each.slacks)).count() > 1)
}

fn prices(problem: &Problem, description: &Info, x: &[f64]) -> Option<Section> {
    let (prices, mut writer, sense) =
        (description.shadow_prices.as_ref()?, Writer::new(&problem.polytope), problem.polytope.sense());
    let all = prices.equations.iter().chain(&prices.inequalities).copied();
    let is_tight = |((index, row), price): &((Option<usize>, &Constraint), f64)| {
        index.is_none() || *price != 0.0 || row.form.at(x) <= SUM_ROUNDING * row.form.magnitude(x)
    };
    let mut tight: Vec<_> = constraints(problem).zip(all).filter(is_tight).collect();
    let is_long = tight.len() > MOST_ROWS;
    tight.sort_by(|a, b| if is_long { b.1.abs().total_cmp(&a.1.abs()) } else { std::cmp::Ordering::Equal });
    let rows = tight
        .iter()
        .map(|&((index, row), price)| [cells(&mut writer, index, row), vec![rounded(price, DIGITS)]].concat());
    let lead = format!("tight there, with their shadow prices{}", if is_long { ", the greatest first" } else { "" });
    let mut section = Section::of(lead, rows, tight.len(), MOST_ROWS);
    let change = if sense == Sense::Maximize { "maximum rises" } else { "minimum falls" };
    section
        .remarks
        .push(format!("an inequality's price is how much the {change} for each unit by which it is loosened"));
    if !prices.equations.is_empty() {
        section
            .remarks
            .push("an equation's is how much the optimum rises for each unit more on its right side".to_owned());
    }
    let verb = match description.shadow_prices_unique {
        Some(true) => return Some(section),
        Some(false) => "are not",
        None => "may not be",
    };
    section.remarks.push(format!(
        "these prices {verb} unique: more constraints are tight than the optimum needs, so the gain may be less"
    ));
    Some(section)
}

/// What kind of LP it is if it has no optimum, and why.
pub fn no_optimum(problem: &Problem, description: &Info) -> Option<(&'static str, String)> {
    match &description.conflict {
        Some(conflict) => Some(("infeasible", format!("no point satisfies all of {}", listed(conflict, 6)))),
        None if problem.polytope.objective.is_some() && description.optimum.is_none() => {
            Some(("unbounded", "its objective improves without end".to_owned()))
        }
        None => None,
    }
}
