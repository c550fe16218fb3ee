//! Reading a scenario's results.

use std::fmt;

use super::figure::Figure;
use super::scenario::UNNAMED;
use crate::center::Center;
use crate::decomposition::Decomposed;
use crate::error::{Error, Result};
use crate::fields::Probe;
use crate::observers::Trajectory;
use crate::problem::{Info, Problem};
use crate::report;
use crate::routes::Routes;
use crate::scenario::{Check, FigurePlan, Finding, Outcome, Rendering, RunResult};
use crate::text::capitalized;

impl Outcome {
    /// The scenario's title, or else its name.
    pub fn title(&self) -> &str {
        &self.scenario.title
    }

    /// The set on which it ran.
    pub fn problem(&self) -> &Problem {
        &self.scenario.problem
    }

    /// What is known of that set.
    pub fn info(&self) -> &Info {
        self.counted.get_or_init(|| {
            let mut info = self.polytope.clone();
            info.vertex_count = self.problem().vertex_count();
            info
        })
    }

    /// The runs: flows, orbits, primal-dual runs, iterates, simplex paths, probes, centers, decompositions and lists of routes.
    pub fn runs(&self) -> &[RunResult] {
        &self.results
    }

    /// The first run of this name. An unnamed one is called `flow-1`, `orbit-2` and so on.
    pub fn run(&self, name: &str) -> Result<&RunResult> {
        let unknown =
            || Error::new(format!("no run is named `{name}`")).suggest(name, self.results.iter().map(RunResult::name));
        self.results.iter().find(|result| result.name() == name).ok_or_else(unknown)
    }

    /// What is doubtful in the input or in the results.
    pub fn warnings(&self) -> Vec<String> {
        [self.scenario.warnings.clone(), self.later_warnings()].concat()
    }

    /// The expected and the actual value of each miss, as the command prints them. It is empty if all passed.
    pub fn misses(&self) -> String {
        report::misses(self, self.title())
    }

    /// The text of `result.json`, without its list of files.
    pub fn to_json(&self) -> String {
        report::json::result(self).to_string()
    }

    /// The scenario's figures, or those that suit its results. Each is drawn as it is reached.
    pub fn figures(&self) -> impl Iterator<Item = Result<Figure>> {
        self.figure_plans().into_iter().map(|plan| self.figure(plan))
    }

    /// Another figure, from the keys of a `[[figure]]` table as TOML, like `kind = "slacks"`.
    /// Without a `kind`, it has that of the first figure that suits its `runs`, and its view, lens and layers.
    pub fn draw(&self, keys: &str) -> Result<Figure> {
        self.figure(self.extra_figure(keys)?)
    }

    fn figure(&self, mut plan: FigurePlan) -> Result<Figure> {
        if plan.request.sheet.title == UNNAMED {
            plan.request.sheet.title = capitalized(&plan.request.kind.to_string());
        }
        let warnings = plan.request.warnings().filter(|warning| !self.scenario.warnings.contains(warning)).collect();
        Ok(Figure { name: plan.name.clone(), warnings, scene: self.scene(plan, Rendering::default())? })
    }
}

impl RunResult {
    /// Its name in the scenario.
    pub fn name(&self) -> &str {
        &self.run.name
    }

    /// The table that it is written in: `flow`, `orbit`, `primal_dual` and so on.
    pub fn kind(&self) -> String {
        self.run.kind.to_string()
    }

    /// The verdict on each of its expectations. A run that did not finish has missed one, unless that was expected.
    pub fn checks(&self) -> &[Check] {
        &self.checks
    }

    /// Its path, if it has one; of a bundle or sweep, the first.
    pub fn trajectory(&self) -> Option<&Trajectory> {
        self.trajectories().next()
    }

    /// The paths of all its members.
    pub fn trajectories(&self) -> impl Iterator<Item = &Trajectory> {
        self.findings.iter().filter_map(Finding::trajectory)
    }

    /// If it is a probe, those of all its members.
    pub fn probes(&self) -> impl Iterator<Item = &Probe> {
        self.findings.iter().filter_map(Finding::probe)
    }

    /// If it is a center.
    pub fn center(&self) -> Option<&Center> {
        self.findings[0].center()
    }

    /// If it is a decomposition.
    pub fn decomposed(&self) -> Option<&Decomposed> {
        self.findings[0].decomposed()
    }

    /// If it is a list of routes.
    pub fn routes(&self) -> Option<&Routes> {
        if let Finding::Routes(routes) = &self.findings[0] { Some(routes) } else { None }
    }

    /// Its object in `result.json`.
    pub fn to_json(&self) -> String {
        report::json::run(self).to_string()
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&report::summary(self))
    }
}

/// As in the command's summary.
impl fmt::Display for RunResult {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&report::run_summary(self))
    }
}

impl fmt::Debug for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl fmt::Debug for RunResult {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
