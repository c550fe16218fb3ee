//! What `info` and `center` show on the terminal.

use super::paragraph::Paragraph;
use super::program;
use super::program::{MOST_ROWS, Section};
use crate::center::Center;
use crate::error::Result;
use crate::polytope::Sense;
use crate::problem::{Info, Problem, Vertex};
use crate::text::{counted, grouped, listed, point, printable, rounded};

/// More vertices than this are listed only on request.
const VERTICES_LISTED: usize = 64;

impl Problem {
    /// The text that `polyflow info` prints.
    pub fn report(&self) -> Result<String> {
        Ok(info(self, &self.info()?, false))
    }
}

pub fn info(problem: &Problem, description: &Info, lists_all: bool) -> String {
    let (polytope, mut block) = (&problem.polytope, Paragraph::default());
    block.heading(problem.describe());
    block.line("status", description.status.to_string());
    block.line("dimension", description.dimension.to_string());
    block
        .line("variables", format!("{}: {}", grouped(polytope.variables.len() as u64), listed(&polytope.variables, 8)));
    block.line(
        "constraints",
        format!(
            "{}, {}",
            counted(polytope.inequalities.len(), "inequality"),
            counted(polytope.equations.len(), "equation")
        ),
    );
    let most = if lists_all { usize::MAX } else { MOST_ROWS };
    let Section { rows, remarks, .. } = program::inequalities(problem, most);
    block.columns(&rows, "    ");
    remarks.iter().for_each(|more| block.heading(format!("    {more}; --vertices lists them")));
    if !description.hidden_equations.is_empty() {
        let names = description
            .hidden_equations
            .iter()
            .map(|number| format!("{number} ({})", polytope.inequalities[number - 1].name));
        block.line("always tight", listed(names, 8));
    }
    explain_absence(&mut block, problem, description);
    let goal = if polytope.sense() == Sense::Minimize { "minimum" } else { "maximum" };
    match description.optimum.zip(description.optimal_point.as_ref()) {
        Some((value, x)) => {
            block.line("optimum", format!("{}, the {goal}, at {}", rounded(value, 12), sparse(problem, x)))
        }
        None if polytope.objective.is_none() => block.line("optimum", "none, since there is no objective"),
        None if description.dimension >= 0 => {
            block.line("optimum", "none, since the LP is unbounded: the objective improves without end")
        }
        None => block.line("optimum", "none, since the LP is infeasible"),
    }
    block.line("evidence", evidence(description.backward_error));
    let shown = problem.vertices().filter(|all| lists_all || all.len() <= VERTICES_LISTED);
    let hint = if shown.is_none() && problem.generators().is_some() { "; --vertices lists them" } else { "" };
    block.line(
        "vertices",
        description.vertex_count.map_or_else(
            || "too many to count quickly, or too close to tell apart".to_owned(),
            |count| format!("{}{hint}", grouped(count)),
        ),
    );
    let width = shown.iter().flatten().map(|vertex| vertex.label.len()).max().unwrap_or(0).min(30);
    for Vertex { label, x } in shown.iter().flatten() {
        block.heading(format!(
            "    {label:<width$}  ({})",
            x.iter().map(|&value| rounded(value, 9)).collect::<Vec<_>>().join(", ")
        ));
    }
    block.into_text()
}

/// Why an empty or unbounded set is so.
fn explain_absence(block: &mut Paragraph, problem: &Problem, description: &Info) {
    for (position, name) in description.conflict.iter().flatten().enumerate() {
        block.line(if position == 0 { "conflict" } else { "" }, name);
    }
    if let Some(ray) = &description.ray {
        block.line(if problem.survey.holds_line { "line" } else { "ray" }, sparse(problem, ray));
    }
}

/// A short point in full, and a long one by the names of its nonzero coordinates.
fn sparse(problem: &Problem, x: &[f64]) -> String {
    if x.len() <= 6 || x.iter().all(|&value| value == 0.0) {
        return point(x, 7);
    }
    let named = problem.polytope.variables.iter().zip(x).filter(|(_, value)| **value != 0.0);
    listed(named.map(|(name, &value)| format!("{name} = {}", rounded(value, 7))), 6)
}

pub fn describe_center(block: &mut Paragraph, center: &Center) {
    let work = if center.iterations > 0 {
        format!(" after {}", counted(center.iterations, "iteration"))
    } else {
        String::new()
    };
    block.line("status", format!("{}{work}", center.status));
    center.log_slack_sum.into_iter().for_each(|sum| block.line("log slacks", format!("{} in sum", rounded(sum, 12))));
    center.residual.into_iter().for_each(|residual| block.line("residual", rounded(residual, 2)));
    center.newton_decrement.into_iter().for_each(|decrement| block.line("decrement", rounded(decrement, 2)));
    center.backward_error.into_iter().for_each(|error| block.line("evidence", evidence(error)));
}

fn evidence(backward_error: f64) -> String {
    format!("checked, with a backward error of {}", rounded(backward_error, 1))
}

pub fn center(problem: &Problem, center: &Center) -> crate::error::Result<String> {
    let mut block = Paragraph::default();
    block.heading(format!("analytic center by {}: {}", center.variant, problem.describe()));
    describe_center(&mut block, center);
    if center.x.is_none() {
        explain_absence(&mut block, problem, &problem.info()?);
    }
    let names = &problem.polytope.variables;
    let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(40);
    let lines = names
        .iter()
        .zip(center.known_x(&problem.polytope).into_iter().flatten())
        .map(|(name, value)| format!("{:<width$}  {}\n", printable(name), rounded(value, 12)));
    Ok(block.into_text() + if center.x.is_some() { "\n" } else { "" } + &lines.collect::<String>())
}

/// A line for each method, with the time it took.
pub fn comparison(problem: &Problem, centers: &[(Center, std::time::Duration)]) -> String {
    let shown =
        |value: Option<f64>, digits: usize| value.map_or_else(|| "-".to_owned(), |value| rounded(value, digits));
    let line = |cells: [String; 7]| {
        let [method, status, iterations, sum, residual, decrement, time] = cells;
        format!("{method:<31} {status:<15} {iterations:>10}  {sum:<19} {residual:<9} {decrement:<9} {time:>8}\n")
    };
    let row = |(center, time): &(Center, std::time::Duration)| {
        let (sum, time) = (shown(center.log_slack_sum, 12), format!("{:.1}", 1e3 * time.as_secs_f64()));
        line([
            center.variant.clone(),
            center.status.to_string(),
            grouped(center.iterations),
            sum,
            shown(center.residual, 2),
            shown(center.newton_decrement, 2),
            time,
        ])
    };
    let heading =
        line(["method", "status", "iterations", "log slack sum", "residual", "decrement", "ms"].map(str::to_owned));
    format!("analytic center of the {}\n\n{heading}{}", problem.describe(), centers.iter().map(row).collect::<String>())
}
