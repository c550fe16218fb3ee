//! `polyflow run`.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::folders::{Job, expand};
use super::progress::{ProgressLine, spinning};
use super::{Exit, RunArguments, print, report_error, tell, warn, warn_about};
use crate::api::Scenario;
use crate::error::{Error, Result};
use crate::observers::{Listener, Visit};
use crate::report;
use crate::report::{Card, Folder, VisitRows, VisitTables, Written};
use crate::scenario::{Plan, Rendering, Run, Watcher};
use crate::text::{counted, listed, printable};

pub(super) fn run(arguments: &RunArguments) -> Result<Exit> {
    let named = arguments.scenarios.iter().map(|argument| expand(argument)).collect::<Result<Vec<_>>>()?;
    let jobs: Vec<Job> = named.into_iter().flatten().chain(Job::all_built_in().filter(|_| arguments.all)).collect();
    let is_batch = jobs.len() > 1 || !jobs.iter().map(|job| &job.path).eq(&arguments.scenarios);
    // All input is checked before any run starts. A bad scenario does not stop the good ones.
    let mut stems = Vec::new();
    let mut load = |job: &Job| load(job, arguments, &mut stems).inspect_err(|error| _ = report_error(error)).ok();
    let loaded: Vec<Option<(String, Plan)>> = jobs.iter().map(&mut load).collect();

    let width = jobs.iter().map(|job| shown_stem(job).chars().count()).max().unwrap_or(0);
    let (mut exits, mut results, mut cards) = (Vec::new(), Vec::new(), Vec::new());
    for (job, loaded) in jobs.iter().zip(loaded) {
        let finished = loaded.and_then(|(stem, scenario)| {
            run_one(&stem, scenario, arguments).inspect_err(|error| _ = report_error(error)).ok()
        });
        let exit = finished.as_ref().map_or(Exit::BadInput, |finished| finished.exit);
        if is_batch && !arguments.json {
            let word = ["ok", "FAILED", "ERROR"][exit as usize];
            print(&format!(
                "{word:<7}{:<width$}  {}\n",
                shown_stem(job),
                finished.as_ref().map_or("see the message above", |finished| &finished.verdict)
            ))?;
        }
        if let Some(finished) = finished {
            if !is_batch && !arguments.json {
                print(&finished.summary)?;
            }
            tell(&finished.misses);
            cards.push(finished.card);
            results.extend(arguments.json.then_some(finished.json));
        }
        exits.push(exit);
    }
    if is_batch && !cards.is_empty() {
        warn(report::write_index(&arguments.out, &cards)?.as_slice());
    }
    match (arguments.json, is_batch) {
        (true, true) => {
            print(&format!("[\n{}\n]\n", results.iter().map(|json| json.trim_end()).collect::<Vec<_>>().join(",\n")))?
        }
        (true, false) => print(results.first().map_or("", String::as_str))?,
        (false, true) => {
            let passed = exits.iter().filter(|&&exit| exit == Exit::Done).count();
            print(&format!(
                "{passed} of {} passed; the results are in {}\n",
                counted(exits.len(), "scenario"),
                arguments.out.display()
            ))?
        }
        (false, false) => true,
    };
    Ok(exits.into_iter().max().unwrap_or(Exit::Done))
}

fn shown_stem(job: &Job) -> String {
    printable(&(job.prefix.clone() + &job.path.file_stem().unwrap_or_default().to_string_lossy()))
}

fn load(job: &Job, arguments: &RunArguments, taken_stems: &mut Vec<String>) -> Result<(String, Plan)> {
    let Job { path, prefix, is_built_in } = job;
    let scenario = if *is_built_in { Scenario::built_in(&path.to_string_lossy()) } else { Scenario::open(path) };
    let mut scenario = scenario?.overridden(&arguments.overrides.all());
    scenario.0.stem.insert_str(0, prefix);
    let source = &scenario.0;
    if taken_stems.contains(&source.stem.to_lowercase()) {
        let folder = arguments.out.join(&source.stem);
        return Err(Error::new(format!(
            "{} would overwrite another scenario's results in {}",
            path.display(),
            folder.display()
        ))
        .help("rename one of them, or run them apart with --out"));
    }
    let plan = spinning(&source.stem, "examining the set", || scenario.plan())?;
    taken_stems.push(source.stem.to_lowercase());
    Ok((scenario.0.stem, plan))
}

struct Finished {
    exit: Exit,
    summary: String,
    verdict: String,
    misses: String,
    json: String,
    card: Card,
}

fn run_one(stem: &str, scenario: Plan, arguments: &RunArguments) -> Result<Finished> {
    warn_about(stem, &scenario.warnings);
    let place = arguments.out.join(stem);
    let folder = Folder::create(place.clone())?.sparing(&scenario.inputs);
    let mut recorder = Recorder { tables: VisitTables::new(folder), members: Mutex::new(None) };
    let outcome = scenario.execute(&mut recorder)?;
    warn_about(stem, &outcome.later_warnings());
    let mut warnings = Vec::new();
    let Written { json, names, remarks } = report::write_results(
        &outcome,
        recorder.tables.folder,
        &arguments.format,
        Rendering { animate: arguments.animate, size: arguments.size },
        &mut warnings,
    )?;
    warn_about(stem, &warnings);
    warn_about(stem, &remarks);
    let (figures, others): (Vec<&str>, Vec<&str>) =
        names.iter().map(String::as_str).partition(|name| !name.ends_with(".csv"));
    let figure = figures.first().filter(|name| name.ends_with(".svg")).map(|&name| name.to_owned());
    let card = Card { stem: stem.to_owned(), title: outcome.title().to_owned(), figure, passed: outcome.passed() };
    let files = listed(figures.into_iter().chain(["result.json"]).chain(others), 8);
    let finished = Finished {
        exit: Exit::of(outcome.passed()),
        summary: format!("{outcome}\n{}\n", printable(&format!("wrote in {}: {files}", place.display()))),
        verdict: report::verdict(&outcome),
        misses: report::misses(&outcome, stem),
        json,
        card,
    };
    // Freeing a large bundle's paths takes a fifth as long as following them, and need not be waited for.
    let findings: Vec<_> = outcome.results.into_iter().map(|result| (result.findings, result.facts)).collect();
    rayon::spawn(|| drop(findings));
    Ok(finished)
}

struct Recorder {
    tables: VisitTables,
    /// The progress of a bundle or sweep as a whole, and how many of its members have begun.
    members: Mutex<Option<(ProgressLine, usize)>>,
}

struct Recording {
    rows: VisitRows,
    progress: ProgressLine,
}

impl Listener for Recording {
    fn visit(&mut self, visit: &Visit) -> ControlFlow<()> {
        self.progress.visit();
        self.rows.add(visit)
    }

    fn tick(&mut self, steps: u64) -> ControlFlow<()> {
        self.progress.tick(steps);
        ControlFlow::Continue(())
    }
}

impl Watcher for Recorder {
    type Listener = Recording;

    fn begin(&self, run: &Run, member: usize) -> Recording {
        if let Some(mut members) = run.is_many.then(|| self.members.lock().ok()).flatten() {
            let (progress, begun) = members.get_or_insert_with(|| (ProgressLine::new(run, true), 0));
            progress.members_done(*begun, run);
            *begun += 1;
        }
        Recording { rows: self.tables.begin(run, member), progress: ProgressLine::new(run, !run.is_many) }
    }

    fn end(&mut self, run: &Run, member: usize, listener: Recording) -> Result<()> {
        if member + 1 == run.members.len() {
            self.members = Mutex::new(None);
        }
        if run.kind.has_path { self.tables.end(run, member, listener.rows) } else { Ok(()) }
    }
}
