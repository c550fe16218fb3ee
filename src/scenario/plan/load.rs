//! Checking a scenario and planning its runs.

use std::sync::Arc;

use super::default_runs::default_runs;
use super::figures;
use super::illustrative_runs::illustrative_runs;
use super::members::{Proceed, Rebuild, members};
use super::planned::Plan;
use super::run::Run;
use crate::error::{Error, Result};
use crate::limits::{MEMBER_ENTRIES, RUNS};
use crate::problem::Problem;
use crate::scenario::expect::expectation::Expectation;
use crate::scenario::read::source::Source;
use crate::scenario::runs::Document;
use crate::scenario::runs::kind::{RunKind, RunTable};
use crate::scenario::schema::names::check_name;
use crate::scene::math;
use crate::text::printable;

/// The scenario's polytope, whatever its runs may be.
pub(crate) fn load_problem(source: &Source) -> Result<Problem> {
    let document = source.parse(false)?;
    let mut problem = document.problem(source)?;
    problem.polytope.warnings.extend(document.surprising_order(&problem, &[]));
    Ok(problem)
}

impl Plan {
    pub fn load(source: &Source) -> Result<Self> {
        Self::load_with(source, &|_, _| Ok(()))
    }

    pub fn load_with(source: &Source, proceed: Proceed<'_>) -> Result<Self> {
        if !source.is_problem_file {
            let document = source.parse(true)?;
            let problem = source.problem.clone().map_or_else(|| document.problem(source).map(Arc::new), Ok)?;
            let hint = document.forgotten_signs(&problem);
            return Self::of_document(source, &document, problem, proceed)
                .map_err(|error| source.locate(error.with_note(hint)));
        }
        let (problem, mut source) =
            (source.problem.clone().map_or_else(|| load_problem(source).map(Arc::new), Ok)?, source.clone());
        let (runs, remark) = default_runs(&problem);
        source.file.text += &(runs + &illustrative_runs(problem.across()));
        source.file.warnings.extend(remark);
        source.file.name = format!("the default runs of {}", source.file.name);
        Self::of_document(&source, &source.parse(true)?, problem, proceed).map_err(|error| source.locate(error))
    }

    fn of_document(source: &Source, document: &Document, problem: Arc<Problem>, proceed: Proceed<'_>) -> Result<Self> {
        let tables = document.run_tables();
        if tables.len() > RUNS || document.figure.len() > RUNS {
            return Err(Error::new(format!("the scenario is too large: the limit is {RUNS} runs and as many figures")));
        }
        let mut scenario = Self {
            title: document.title.clone().unwrap_or_else(|| source.stem.clone()),
            heading: document.title.as_deref().map_or_else(|| printable(&source.stem), math::typeset),
            description: document.description.as_deref().unwrap_or_default().trim().to_owned(),
            warnings: [&source.file.warnings[..], &problem.polytope.warnings, &problem.survey.warnings()].concat(),
            problem,
            is_problem_file: source.is_problem_file,
            inputs: Vec::new(),
            runs: Vec::new(),
            figures: Vec::new(),
        };
        let mut room = MEMBER_ENTRIES;
        let rebuild =
            |parameter, value| document.polytope.with(parameter, value)?.build(document.objective.as_ref(), source);
        for &(kind, position, table) in &tables {
            let run = scenario
                .plan_run((kind, position, table), (&rebuild, source), &mut room, proceed)
                .map_err(|error| error.in_key(position).in_key(kind))?;
            scenario.runs.push(run);
        }
        // Expectations come after all runs, since they may compare with any.
        for (run, &(kind, position, table)) in tables.iter().enumerate() {
            let expectations = Expectation::parse_all(table.expect(), &scenario.runs[run], &scenario.runs);
            scenario.runs[run]
                .expect(expectations.map_err(|error| error.in_key("expect").in_key(position).in_key(kind))?);
        }
        scenario.warnings.extend(document.surprising_order(&scenario.problem, &scenario.runs));
        if scenario.problem.section().is_some() && scenario.runs.iter().any(|run| run.kind.crosses_lines) {
            let rest = "the objective is level along it, so each path runs across it, and \"center\" and the vertices are those of a cross-section";
            scenario.warnings.push(format!("{}; {rest}", scenario.problem.describe_line()));
        }
        scenario.figures = figures::plan(&document.figure, &mut scenario)?;
        for plan in scenario.figures.iter().filter(|plan| plan.request.shows_curvature()) {
            plan.runs.iter().for_each(|&run| scenario.runs[run].default_curvature(true));
        }
        scenario.runs.iter_mut().for_each(Run::spare_curvature);
        let mut unknown: Vec<String> = scenario.figures.iter().flat_map(|plan| plan.request.warnings()).collect();
        unknown.extend(document.title.as_ref().and_then(|_| math::unknown_command(&scenario.heading)));
        unknown.sort();
        unknown.dedup();
        scenario.warnings.extend(unknown);
        scenario.inputs = source.inputs.lock().map(|inputs| inputs.clone()).unwrap_or_default();
        Ok(scenario)
    }

    fn plan_run(
        &self,
        (kind, position, table): (RunKind, usize, &dyn RunTable),
        (rebuild, source): (Rebuild<'_>, &Source),
        room: &mut usize,
        proceed: Proceed<'_>,
    ) -> Result<Run> {
        let name = table.name().map_or_else(|| format!("{kind}-{}", position + 1), str::to_owned);
        // Runs that write the same kinds of file share one set of names.
        let files = |kind: RunKind| (kind.has_path, kind.has_history);
        let rivals = self.runs.iter().filter(|run| files(run.kind) == files(kind));
        check_name(&name, rivals.map(|run| &run.name[..]))?;
        let problem = self.problem.section().filter(|_| kind.crosses_lines).unwrap_or(&self.problem);
        let (members, parameter) =
            members(table, (problem, rebuild, &|csv| source.table(csv, false)), room, &|member| {
                proceed(&name, member)
            })?;
        Ok(Run {
            name,
            kind,
            members,
            parameter,
            is_many: parameter.is_some() || table.starts().is_some(),
            expectations: Vec::new(),
        })
    }
}

impl Document {
    fn problem(&self, source: &Source) -> Result<Problem> {
        let polytope = self.polytope.build(self.objective.as_ref(), source);
        let problem = polytope.and_then(|polytope| Problem::new(polytope).map_err(|error| error.in_key("polytope")));
        let mut problem = problem.map_err(|error| source.locate(error))?;
        problem.polytope.warnings.extend(self.forgotten_signs(&problem));
        if self.polytope.family.is_none() && self.polytope.dual != Some(true) {
            problem.polytope.warnings.extend(problem.polytope.repeats());
        }
        Ok(problem)
    }
}
