//! `[[iterates]]`: points from elsewhere.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::{Error, Result, require};
use crate::finding::Finding;
use crate::formats::{CsvFile, Guesses, Table};
use crate::observers::Listener;
use crate::paths::{Iterates, RowForm};

use crate::problem::Problem;
use crate::run::Traced;
use crate::scenario::schema::claims::{ARRIVAL_KEYS, Claim, DUAL_KEYS, ITERATE_KEYS, Key, PAIR_KEYS, PATH_KEYS};
use crate::scenario::schema::values::{Extended, ListOrFile, Number, Tables};
use crate::text::counted;

pub(crate) const KIND: RunKind = RunKind {
    has_path: true,
    has_multipliers: true,
    has_iterates: true,
    ..RunKind::new("iterates", &[PATH_KEYS, ARRIVAL_KEYS, DUAL_KEYS, ITERATE_KEYS, PAIR_KEYS, GIVEN_KEYS])
};

const GIVEN_KEYS: &[Key] = &[("proximity", "/proximity", Claim::Real, None)];

type Rows = ListOrFile<Vec<Extended>>;

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[iterates]] table")]
pub(crate) struct IteratesTable {
    pub name: Option<String>,
    pub x: Option<Rows>,
    pub slacks: Option<Rows>,
    pub log10_slacks: Option<Rows>,
    pub inequality_duals: Option<Rows>,
    pub equation_duals: Option<Rows>,
    pub iteration: Option<Vec<Number>>,
    pub visit_radius: Option<Number>,
    #[serde(default)]
    pub expect: Tables,
}

/// The reading of `csv` that has the columns which the key of this name needs.
pub(crate) fn read_iterates(
    problem: &Problem,
    key: &str,
    csv: &CsvFile,
    read: impl Fn(&CsvFile) -> Result<Vec<Table>>,
) -> Result<Table> {
    let numbered = |stem: &str, count: usize| (1..=count).map(|number| format!("{stem}{number}")).collect();
    let inequalities = problem.polytope.inequalities.len();
    let columns = match key {
        "slacks" => numbered("slack", inequalities),
        "log10_slacks" => numbered("log10_slack", inequalities),
        "inequality_duals" => numbered("dual", inequalities),
        "equation_duals" => numbered("equation_dual", problem.equation_count()),
        _ => problem.polytope.variables.clone(),
    };
    let csv = CsvFile { columns, is_extended: true, ..csv.clone() };
    let mut readings = read(&csv)?;
    let fitting =
        readings.iter().position(|table| table.rows.first().is_some_and(|row| row.len() == csv.columns.len()));
    let mut table = readings.swap_remove(fitting.unwrap_or(0));
    if table.guesses != Guesses::default() {
        let doubt = table.guesses.describe(if csv.file.is_empty() { "the rows" } else { &csv.file }).0;
        table.warnings.push(format!("{doubt}, and is left out, since only then the rows have the right length"));
    }
    Ok(table)
}

fn counted_up(numbers: &[Number], rows: usize) -> Result<Vec<u64>> {
    require!(
        numbers.len() == rows,
        "iteration",
        "there are {}, but {}",
        counted(rows, "row"),
        counted(numbers.len(), "iteration")
    );
    let are_whole = numbers.iter().all(|number| number.0 >= 0.0 && number.0.fract() == 0.0);
    let iterations: Vec<u64> = numbers.iter().map(|number| number.0 as u64).collect();
    require!(
        are_whole && iterations.is_sorted_by(|a, b| a < b),
        "iteration",
        "the iterations must be whole numbers that count up"
    );
    Ok(iterations)
}

impl RunTable for IteratesTable {
    shared_keys!();

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>> {
        let table = |key: &str, given: &Rows| {
            let table = match (given, variation.read) {
                (ListOrFile::List(rows), _) => Ok(Table {
                    rows: rows.iter().map(|row| row.iter().map(|number| number.0).collect()).collect(),
                    ..Table::default()
                }),
                (ListOrFile::File(csv), Some(read)) => read_iterates(problem, key, csv, read),
                _ => Err(Error::new("iterates are an array of rows, or a CSV file")),
            };
            table.map_err(|error| error.in_key(key))
        };
        let (form, given) = match (&self.x, &self.slacks, &self.log10_slacks) {
            (Some(x), None, None) => (RowForm::Coordinates, x),
            (None, Some(slacks), None) => (RowForm::Slacks, slacks),
            (None, None, Some(logs)) => (RowForm::Log10Slacks, logs),
            _ => return Err(Error::new("iterates need exactly one of `x`, `slacks` and `log10_slacks`")),
        };
        let Table { rows, iterations, mut warnings, .. } = table(form.key(), given)?;
        let mut duals = |key: &str, given: &Option<Rows>| -> Result<_> {
            let Some(given) = given else { return Ok(None) };
            let table = table(key, given)?;
            warnings.extend(table.warnings);
            Ok(Some(table.rows))
        };
        let inequality_duals = duals("inequality_duals", &self.inequality_duals)?;
        let equation_duals = duals("equation_duals", &self.equation_duals)?;
        let given = self.iteration.as_ref().map(|numbers| counted_up(numbers, rows.len())).transpose()?;
        let (iterations, visit_radius) = (given.or(iterations), self.visit_radius.map(|radius| radius.0));
        Ok(Arc::new(Iterates { rows, form, inequality_duals, equation_duals, iterations, visit_radius, warnings }))
    }
}

impl Task for Iterates {
    fn validate(&self, problem: &Problem) -> Result<()> {
        self.check(problem)
    }

    fn compute(&self, problem: &Problem, room: usize, listener: &mut dyn Listener) -> Result<(Finding, Value)> {
        let run = self.trace(problem, room, listener)?;
        let fields = json!({ "rule": null, "proximity": run.orbit.as_ref().and_then(|end| end.proximity) });
        Ok((Finding::Path(Box::new(run)), fields))
    }

    fn describe(&self, _: &Finding) -> String {
        let form = match self.form {
            RowForm::Coordinates => "coordinates",
            RowForm::Slacks => "slacks",
            RowForm::Log10Slacks => "the logarithms of slacks",
        };
        let duals = if self.inequality_duals.is_some() { ", with multipliers" } else { "" };
        format!("{} given by {form}{duals}", counted(self.rows.len(), "point"))
    }

    fn has_coordinates(&self) -> bool {
        self.form == RowForm::Coordinates
    }
}
