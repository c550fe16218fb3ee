//! `polyflow visits`.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::path::Path;

use super::progress::ProgressLine;
use super::{Exit, print, tell, warn_about};
use crate::api::Scenario;
use crate::error::{Error, Result};
use crate::observers::{Listener, Visit};
use crate::report;
use crate::scenario::{Override, Run, Watcher};
use crate::text::{printable, rounded};

pub(crate) fn visits(argument: &Path, overrides: &[Override]) -> Result<Exit> {
    let written = Scenario::open(argument)?.overridden(overrides);
    let (scenario, source) = (written.plan()?, written.0);
    if scenario.runs.iter().all(|run| !run.kind.has_path) {
        return Err(Error::new(format!("{} has no flow or orbit, so there are no visits to print", source.file.name)));
    }
    warn_about(&source.stem, &scenario.warnings);
    let mut printer = Printer { reader_left: false };
    let outcome = match scenario.execute(&mut printer) {
        Err(_) if printer.reader_left => return Ok(Exit::Done),
        outcome => outcome?,
    };
    warn_about(&source.stem, &outcome.later_warnings());
    tell(&report::misses(&outcome, &source.stem));
    Ok(Exit::of(outcome.passed()))
}

struct Printer {
    reader_left: bool,
}

struct Lines {
    count: u64,
    has_predictions: bool,
    progress: ProgressLine,
    /// What the last write returned.
    written: Result<bool>,
}

impl Watcher for Printer {
    type Listener = Lines;

    /// Lines are printed as they come, so members must take turns.
    const IS_PARALLEL: bool = false;

    fn begin(&self, run: &Run, member: usize) -> Lines {
        let which = if run.is_many { format!(", {}", run.describe_member(member)) } else { String::new() };
        let clock = run.kind.clock;
        let labels = if run.predicts() { "label, predicted" } else { "label" };
        let heading =
            format!("# {} {}{which}: visit, {labels}, {clock}, distance, vertex\n", run.kind, printable(&run.name));
        let written = if run.kind.has_path { print(&heading) } else { Ok(true) };
        Lines {
            count: 0,
            has_predictions: run.predicts(),
            progress: ProgressLine::new(run, !std::io::stdout().is_terminal()),
            written,
        }
    }

    fn end(&mut self, _run: &Run, _member: usize, lines: Lines) -> Result<()> {
        self.reader_left = !lines.written?;
        if self.reader_left { Err(Error::new("standard output is closed")) } else { Ok(()) }
    }
}

impl Listener for Lines {
    fn visit(&mut self, visit: &Visit) -> ControlFlow<()> {
        self.count += 1;
        self.progress.visit();
        let vertex: Vec<String> = visit.x.iter().map(|&coordinate| rounded(coordinate, 7)).collect();
        let (time, distance) = (rounded(visit.time, 6), rounded(visit.distance, 3));
        let predicted = visit.predicted.as_deref().or(self.has_predictions.then_some("-"));
        let predicted = predicted.map_or_else(String::new, |label| format!("  {label}"));
        self.written = print(&format!(
            "{:<7} {}{predicted}  {time:<11}  {distance:<9}  ({})\n",
            self.count,
            visit.label,
            vertex.join(", ")
        ));
        if matches!(self.written, Ok(true)) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn tick(&mut self, steps: u64) -> ControlFlow<()> {
        self.progress.tick(steps);
        ControlFlow::Continue(())
    }
}
