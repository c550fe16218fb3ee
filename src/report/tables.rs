//! The CSV files: each run's path and visits, or its history.

use std::collections::HashSet;
use std::io::{self, Seek, Write};
use std::ops::ControlFlow;

use rayon::prelude::*;
use tempfile::SpooledTempFile;

use super::folder::{Folder, PendingFile};
use crate::error::Result;
use crate::observers::{Trajectory, Visit};
use crate::run::rows::{PathColumns, VisitColumns, push_numbers, push_row};
use crate::scenario::{Finding, Run, RunResult};
use crate::text::{no_formula, printable};

/// A member's visits wait in memory up to this size, and then in a nameless file.
const SPOOL_BYTES: usize = 1 << 16;
/// The paths of so many members are formatted in parallel, and then written.
const MEMBERS_AT_ONCE: usize = 64;

/// A header row in which the variables' names stay text, and stay apart from the fixed columns.
fn header(run: &Run, before: &[&str], has_variables: bool, after: &[String]) -> Vec<u8> {
    let before: Vec<String> =
        member_columns(run).into_iter().chain(before.iter().map(|&name| name.to_owned())).collect();
    let variables = if has_variables { &run.largest_polytope().variables[..] } else { &[] };
    let fixed: HashSet<&String> = before.iter().chain(after).collect();
    let column = |name: &String| match printable(name) {
        name if fixed.contains(&name) => format!("variable {name}"),
        name => no_formula(&name),
    };
    let names = before.iter().cloned().chain(variables.iter().map(column)).chain(after.iter().cloned());
    let mut writer = csv::Writer::from_writer(Vec::new());
    _ = writer.write_record(names);
    writer.into_inner().unwrap_or_default()
}

/// The iterates of a center or a decomposition that has any.
pub(super) fn history_table(result: &RunResult) -> Option<Vec<u8>> {
    let or_empty = |value: Option<f64>| value.unwrap_or(f64::NAN);
    let mut table;
    if let Some(center) = result.findings[0].center() {
        let names = center.method.quantities();
        table =
            header(&result.run, &[&["iteration", "error"], names].concat(), center.history.first()?.x.is_some(), &[]);
        for iterate in &center.history {
            let mut numbers = vec![iterate.iteration as f64, or_empty(iterate.error)];
            numbers.extend(names.iter().map(|name| or_empty(iterate.values.get(name).copied())));
            numbers.extend_from_slice(iterate.x.as_deref().unwrap_or_default());
            push_row(&mut table, &numbers);
        }
    } else {
        let run = result.findings[0].decomposed()?;
        let multipliers: Vec<String> =
            (1..=run.multipliers.len()).map(|number| format!("multiplier{number}")).collect();
        table = header(
            &result.run,
            &["iteration", "t", "decrement", "horizontal", "vertical", "bound", "objective"],
            false,
            &multipliers,
        );
        for step in &run.history {
            let values = [
                step.iteration as f64,
                step.t,
                step.decrement,
                step.horizontal,
                step.vertical,
                step.bound,
                or_empty(step.objective),
            ];
            push_row(&mut table, &[&values[..], &step.multipliers].concat());
        }
    }
    Some(table)
}

/// The columns that tell the members of a bundle or sweep apart.
fn member_columns(run: &Run) -> Vec<String> {
    run.is_many
        .then(|| "member".to_owned())
        .into_iter()
        .chain(run.parameter.map(|parameter| parameter.to_string()))
        .collect()
}

/// Their cells, each followed by a comma.
fn member_cells(run: &Run, member: usize) -> Vec<u8> {
    let mut cells = Vec::new();
    push_numbers(&mut cells, run.is_many.then_some((member + 1) as f64).into_iter().chain(run.members[member].value));
    cells.rotate_left(usize::from(run.is_many));
    cells
}

pub(super) fn write_path_table(result: &RunResult, folder: &mut Folder) -> Result<()> {
    let run = &result.run;
    let widest = run.largest_polytope();
    let paths: Vec<&Trajectory> = result.findings.iter().filter_map(Finding::trajectory).collect();
    let inequalities = widest.inequalities.len();
    let equations = run.members.iter().map(|member| member.problem.equation_count()).max().unwrap_or(0);
    let has_turning = run.is_central() && paths.iter().all(|path| path.total_curvature.is_some());
    let has_logs = paths.iter().flat_map(|path| path.path.last()).any(|point| point.kind.logs().is_some());
    let columns = PathColumns {
        variables: widest.variables.len(),
        slacks: inequalities,
        duals: if run.kind.has_multipliers { inequalities } else { 0 },
        equation_duals: if run.kind.has_multipliers { equations } else { 0 },
        has_duals_last: !run.kind.has_iterates,
        extra: PathColumns::extra(&paths, has_turning),
        logs: if has_logs { inequalities } else { 0 },
    };
    let numbered = |name: &'static str, count: usize| (1..=count).map(move |number| format!("{name}{number}"));
    let mut after: Vec<String> = numbered("slack", columns.slacks).collect();
    after.extend(columns.extra.iter().map(|column| column.0.to_owned()));
    after.extend(numbered("log10_slack", columns.logs));
    let place = if columns.has_duals_last { after.len() } else { columns.slacks };
    after
        .splice(place..place, numbered("dual", columns.duals).chain(numbered("equation_dual", columns.equation_duals)));
    let head = header(run, &[run.kind.clock, "arc_length", "objective"], true, &after);
    let rows = |(member, trajectory): (usize, &Trajectory)| columns.rows(&member_cells(run, member), trajectory);
    let name = format!("{}.path.csv", run.name);
    let members: Vec<_> = paths.into_iter().enumerate().collect();
    let mut draft = folder.draft(&name)?;
    let batches =
        members.chunks(MEMBERS_AT_ONCE).flat_map(|batch| batch.par_iter().copied().map(rows).collect::<Vec<_>>());
    let written = [head].into_iter().chain(batches).try_for_each(|rows| draft.write_all(&rows));
    written.map_err(|cause| folder.failure(&name, cause))?;
    folder.finish(draft)
}

/// The rows of one member's visits, on their way to the file.
pub(crate) struct VisitRows {
    spool: io::BufWriter<SpooledTempFile>,
    columns: VisitColumns,
    row: Vec<u8>,
    count: u64,
    failure: Option<io::Error>,
}

impl VisitRows {
    pub fn add(&mut self, visit: &Visit) -> ControlFlow<()> {
        self.count += 1;
        self.columns.write(&mut self.row, self.count, visit);
        self.failure = self.spool.write_all(&self.row).err();
        if self.failure.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Collects each run's visits into its file.
pub(crate) struct VisitTables {
    pub folder: Folder,
    open: Option<PendingFile>,
}

impl VisitTables {
    pub fn new(folder: Folder) -> Self {
        Self { folder, open: None }
    }

    pub fn begin(&self, run: &Run, member: usize) -> VisitRows {
        let spool = io::BufWriter::new(tempfile::spooled_tempfile_in(SPOOL_BYTES, self.folder.path()));
        let columns = VisitColumns {
            member_cells: member_cells(run, member),
            variables: run.largest_polytope().variables.len(),
            has_mu: run.is_central(),
            has_predictions: run.predicts(),
        };
        VisitRows { spool, columns, row: Vec::new(), count: 0, failure: None }
    }

    pub fn end(&mut self, run: &Run, member: usize, rows: VisitRows) -> Result<()> {
        let name = format!("{}.visits.csv", run.name);
        let mut draft = self.open.take().map_or_else(|| self.folder.draft(&name), Ok)?;
        let copy = || -> io::Result<u64> {
            rows.failure.map_or(Ok(()), Err)?;
            if member == 0 {
                let after =
                    [("mu", run.is_central()), ("predicted", run.predicts())].into_iter().filter(|column| column.1);
                let after: Vec<String> = after.map(|column| column.0.to_owned()).collect();
                draft.write_all(&header(run, &["visit", "label", run.kind.clock, "distance"], true, &after))?;
            }
            let mut spool = rows.spool.into_inner()?;
            spool.rewind()?;
            io::copy(&mut spool, &mut draft)
        };
        copy().map_err(|cause| self.folder.failure(&name, cause))?;
        if member + 1 == run.members.len() {
            self.folder.finish(draft)?
        } else {
            self.open = Some(draft)
        }
        Ok(())
    }
}
