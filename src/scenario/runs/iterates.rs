//! `[[iterates]]`: points from elsewhere.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};

use super::kind::{RunKind, RunTable, Task, Variation, shared_keys};
use crate::error::{Error, Result, require};
use crate::finding::Finding;
use crate::formats::{CsvFile, Guesses, Table};
use crate::observers::Listener;
use crate::paths::Iterates;
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::run::Traced;
use crate::scenario::schema::claims::{ARRIVAL_KEYS, Claim, DUAL_KEYS, ITERATE_KEYS, Key, PATH_KEYS};
use crate::scenario::schema::values::{Extended, ListOrFile, Number, Tables};
use crate::text::counted;

pub(crate) const KIND: RunKind = RunKind {
    has_path: true,
    has_multipliers: true,
    has_iterates: true,
    ..RunKind::new("iterates", &[PATH_KEYS, ARRIVAL_KEYS, DUAL_KEYS, ITERATE_KEYS, GIVEN_KEYS])
};

const GIVEN_KEYS: &[Key] =
    &[("infeasible_count", "/infeasible_count", Claim::Whole, None), ("proximity", "/proximity", Claim::Real, None)];

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [[iterates]] table")]
pub(crate) struct IteratesTable {
    pub name: Option<String>,
    pub x: Option<ListOrFile<Vec<Extended>>>,
    pub slacks: Option<ListOrFile<Vec<Extended>>>,
    pub iteration: Option<Vec<Number>>,
    pub visit_radius: Option<Number>,
    #[serde(default)]
    pub expect: Tables,
}

/// The reading of `csv` that has a column for each variable, or else for each slack.
pub(crate) fn read_iterates(
    polytope: &Polytope,
    are_slacks: bool,
    csv: &CsvFile,
    read: impl Fn(&CsvFile) -> Result<Vec<Table>>,
) -> Result<Table> {
    let slacks = || (1..=polytope.inequalities.len()).map(|number| format!("slack{number}")).collect();
    let csv = CsvFile { columns: if are_slacks { slacks() } else { polytope.variables.clone() }, ..csv.clone() };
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
        let (key, given) = match (&self.x, &self.slacks) {
            (Some(x), None) => ("x", x),
            (None, Some(slacks)) => ("slacks", slacks),
            _ => return Err(Error::new("iterates need exactly one of `x` and `slacks`")),
        };
        let table = match (given, variation.read) {
            (ListOrFile::List(rows), _) => Ok(Table {
                rows: rows.iter().map(|row| row.iter().map(|number| number.0).collect()).collect(),
                ..Table::default()
            }),
            (ListOrFile::File(csv), Some(read)) => read_iterates(&problem.polytope, self.slacks.is_some(), csv, read),
            _ => Err(Error::new("iterates are an array of rows, or a CSV file")),
        };
        let Table { rows, iterations, warnings, .. } = table.map_err(|error| error.in_key(key))?;
        let given = self.iteration.as_ref().map(|numbers| counted_up(numbers, rows.len())).transpose()?;
        let iterations = given.or(iterations);
        let visit_radius = self.visit_radius.map(|radius| radius.0);
        Ok(Arc::new(Iterates { rows, iterations, are_slacks: self.slacks.is_some(), visit_radius, warnings }))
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
        format!(
            "{} given by {}",
            counted(self.rows.len(), "point"),
            if self.are_slacks { "slacks" } else { "coordinates" }
        )
    }

    fn has_coordinates(&self) -> bool {
        !self.are_slacks
    }
}
