//! Running a checked scenario.

use std::ops::ControlFlow;

use rayon::prelude::*;
use serde_json::Value;

use crate::error::Result;
use crate::figure::{MOST_DRAWN, is_drawn};
use crate::finding::Finding;
use crate::finding::json;
use crate::observers::{Listener, PATH_NUMBERS, Visit};
use crate::problem::{Info, Problem};
use crate::scenario::expect::expectation::Check;
use crate::scenario::expect::visit_checks::VisitMatcher;
use crate::scenario::plan::planned::Plan;
use crate::scenario::plan::run::Run;
use std::sync::OnceLock;

/// Members that run before their visits are written out.
const BATCH: usize = 256;
/// The numbers that the drawn paths of one bundle may keep together. The others keep a few points.
const BUNDLE_NUMBERS: usize = 200_000;
/// Of one run's warnings, so many are shown. The result file has them all.
const MOST_WARNINGS: usize = 5;

/// Follows a scenario's runs as they go: the visit files, the progress bar.
pub(crate) trait Watcher: Sync {
    type Listener: Listener + Send;

    /// Whether members may run at the same time.
    const IS_PARALLEL: bool = true;

    /// The numbers that a path in `problem` may keep.
    fn room(&self, _: &Problem) -> usize {
        PATH_NUMBERS
    }

    /// Called as a member of a run starts.
    fn begin(&self, run: &Run, member: usize) -> Self::Listener;

    /// Called after it has ended, for the members in order.
    fn end(&mut self, run: &Run, member: usize, listener: Self::Listener) -> Result<()>;
}

/// All that came of running a scenario. It prints as the command's summary does.
pub struct Outcome {
    pub(crate) scenario: Plan,
    /// Without its vertices, and then with them, once something has asked.
    pub(crate) polytope: Info,
    pub(crate) counted: OnceLock<Info>,
    pub(crate) results: Vec<RunResult>,
}

/// What came of one of a scenario's runs.
pub struct RunResult {
    pub(crate) run: Run,
    /// One for each member.
    pub(crate) findings: Vec<Finding>,
    /// The same, as they stand in the result file.
    pub(crate) facts: Vec<Value>,
    pub(crate) checks: Vec<Check>,
}

impl Plan {
    pub fn execute(self, watcher: &mut impl Watcher) -> Result<Outcome> {
        let (mut results, visit_checks): (Vec<_>, Vec<_>) =
            self.runs.iter().map(|run| run.execute(watcher)).collect::<Result<_>>()?;
        let all_facts: Vec<&[Value]> = results.iter().map(|result| &result.facts[..]).collect();
        let checks: Vec<_> =
            results.iter().zip(&visit_checks).map(|(result, visits)| result.check(visits, &all_facts)).collect();
        results.iter_mut().zip(checks).for_each(|(result, checks)| result.checks = checks);
        Ok(Outcome {
            polytope: self.problem.info_without_vertices()?,
            counted: OnceLock::new(),
            scenario: self,
            results,
        })
    }
}

impl Outcome {
    /// What the runs found to warn about, beyond what reading the scenario did.
    pub(crate) fn later_warnings(&self) -> Vec<String> {
        let mut warnings = self.polytope.warnings.clone();
        warnings.retain(|warning| !self.scenario.warnings.contains(warning));
        for RunResult { run, findings, .. } in &self.results {
            let of_members = findings.iter().enumerate().flat_map(|(member, finding)| {
                let own = finding.warnings().iter().filter(|warning| !self.scenario.warnings.contains(warning));
                own.map(move |warning| (member, warning))
            });
            if let ([Finding::Path(path)], true) = (&findings[..], run.expectations.is_empty())
                && let Some(reason) = path.why_still()
            {
                warnings.push(format!("{} {}: {reason}", run.kind, run.name));
            }
            warnings.extend(of_members.take(MOST_WARNINGS).map(|(member, warning)| {
                let place = if run.is_many { format!(" at {}", run.describe_member(member)) } else { String::new() };
                format!("{} {}{place}: {warning}", run.kind, run.name)
            }));
        }
        warnings
    }

    /// Whether every run finished and met its expectations.
    pub fn passed(&self) -> bool {
        self.results.iter().flat_map(|result| &result.checks).all(|check| check.passed)
    }
}

/// Shows each visit to the expectations before the watcher.
struct Checking<'a, L> {
    /// One for each expectation, if it is about this member's visits.
    matchers: Vec<Option<VisitMatcher<'a>>>,
    inner: L,
}

impl<L: Listener> Listener for Checking<'_, L> {
    fn visit(&mut self, visit: &Visit) -> ControlFlow<()> {
        self.matchers.iter_mut().flatten().for_each(|matcher| matcher.see(&visit.label));
        self.inner.visit(visit)
    }

    fn tick(&mut self, steps: u64) -> ControlFlow<()> {
        self.inner.tick(steps)
    }
}

/// For each member and each expectation, the verdict if it is about visits.
type VisitChecks = Vec<Vec<Option<Check>>>;

impl Run {
    /// Members run in parallel, but are independent and are reported in order.
    fn execute<W: Watcher>(&self, watcher: &mut W) -> Result<(RunResult, VisitChecks)> {
        let mut result = RunResult { run: self.clone(), findings: Vec::new(), facts: Vec::new(), checks: Vec::new() };
        let mut visit_checks = Vec::new();
        let batch_size = if W::IS_PARALLEL && self.is_many { BATCH } else { 1 };
        for first in (0..self.members.len()).step_by(batch_size) {
            let batch = first..self.members.len().min(first + batch_size);
            let work = |position: usize| self.execute_member(position, &*watcher);
            let done: Vec<_> = if batch_size > 1 {
                batch.clone().into_par_iter().map(work).collect()
            } else {
                batch.clone().map(work).collect()
            };
            for (position, done) in batch.zip(done) {
                let (finding, facts, Checking { matchers, inner }) = done?;
                watcher.end(self, position, inner)?;
                visit_checks.push(matchers.into_iter().map(|matcher| matcher.map(VisitMatcher::verdict)).collect());
                result.facts.push(facts);
                result.findings.push(finding);
            }
        }
        Ok((result, visit_checks))
    }

    fn execute_member<W: Watcher>(
        &self,
        position: usize,
        watcher: &W,
    ) -> Result<(Finding, Value, Checking<'_, W::Listener>)> {
        let member = &self.members[position];
        let matchers = self.expectations.iter().map(|expectation| {
            VisitMatcher::for_expectation(expectation, member.problem.polytope.variables.len())
                .filter(|_| expectation.applies_to(member))
        });
        let mut listener = Checking { matchers: matchers.collect(), inner: watcher.begin(self, position) };
        let (problem, count) = (&member.problem, self.members.len());
        let room = if is_drawn(position, count) {
            (BUNDLE_NUMBERS / count.min(MOST_DRAWN)).min(watcher.room(problem))
        } else {
            0
        };
        let (finding, settings) = member.task.compute(problem, room, &mut listener)?;
        let facts = json::facts(member.value, settings, &finding);
        Ok((finding, facts, listener))
    }
}

impl RunResult {
    /// One verdict for each expectation: that of the first member that misses it, if any does.
    fn check(&self, visit_checks: &VisitChecks, all_facts: &[&[Value]]) -> Vec<Check> {
        let Run { members, expectations, .. } = &self.run;
        let combined = |checks: Vec<(usize, Check)>| {
            let failed = checks.iter().filter(|(_, check)| !check.passed).count();
            let (member, check) = checks.iter().find(|(_, check)| !check.passed).or(checks.first())?.clone();
            let others = if failed > 1 { format!(" and {} more miss", failed - 1) } else { String::new() };
            let place = if self.run.is_many {
                format!(" (at {}{others})", self.run.describe_member(member))
            } else {
                String::new()
            };
            Some(Check { actual: check.actual + &place, ..check })
        };
        // A run must finish unless some status is expected of it.
        let unfinished = (0..members.len()).filter_map(|member| {
            let is_excused = expectations
                .iter()
                .any(|expectation| expectation.key == "status" && expectation.applies_to(&members[member]));
            let actual = self.findings[member].shortfall().filter(|_| !is_excused)?;
            Some((member, Check { key: "status", passed: false, expected: Check::FINISHING.to_owned(), actual }))
        });
        let expected = expectations.iter().enumerate().filter_map(|(position, expectation)| {
            let check = |member: usize| {
                let path = self.findings[member].trajectory();
                Some((
                    member,
                    visit_checks[member][position]
                        .clone()
                        .or_else(|| expectation.check(&self.facts[member], path, all_facts))?,
                ))
            };
            combined(
                (0..members.len())
                    .filter(|&member| expectation.applies_to(&members[member]))
                    .filter_map(check)
                    .collect(),
            )
        });
        combined(unfinished.collect()).into_iter().chain(expected).collect()
    }
}
