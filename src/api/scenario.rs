//! Loading a scenario, changing its keys, and running it.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::observers::{Listener, Visit};
use crate::problem::Problem;
use crate::scenario::{Outcome, Override, Plan, Run, Source, Watcher, built_in, built_in_names, load_problem};

/// The name of a scenario that comes from text.
pub(super) const UNNAMED: &str = "scenario";

/// A polytope with its runs, expectations and figures, as `polyflow run` takes them.
///
/// ```
/// use polyflow::Scenario;
///
/// let outcome = Scenario::built_in("klee-minty-tour")?.set("polytope.dimension", "4")?.run()?;
/// assert!(outcome.passed(), "{}", outcome.misses());
/// assert_eq!(outcome.run("tour")?.trajectory().map(|path| path.visit_count), Some(16));
/// # Ok::<(), polyflow::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Scenario(pub(crate) Source);

/// A moment of a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event<'a> {
    /// The run's name.
    pub run: &'a str,
    /// The position in its bundle or sweep, from 0.
    pub member: usize,
    /// The visit that has just ended; `None` if the run has only got further.
    pub visit: Option<&'a Visit>,
}

impl Scenario {
    /// Reads a scenario file, or takes a problem file with the runs that the command gives it.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Source::from_file(path.as_ref()).map(Self)
    }

    /// From TOML, whose faults are found when it is run. Files that it names are relative to the current folder.
    pub fn from_text(text: &str) -> Self {
        Self::named(UNNAMED, text)
    }

    /// One of [`Self::built_in_names`].
    pub fn built_in(name: &str) -> Result<Self> {
        built_in(name).map(|(name, text)| Self::named(name, text)).ok_or_else(|| unknown(name, "no built-in scenario"))
    }

    /// The scenarios that ship with polyflow.
    pub fn built_in_names() -> Vec<&'static str> {
        built_in_names()
    }

    /// The file of this name if there is one, and else the built-in scenario, as on the command line.
    pub fn open(name: impl AsRef<Path>) -> Result<Self> {
        let (path, text) = (name.as_ref(), name.as_ref().to_string_lossy());
        if !path.is_file() && built_in(&text).is_some() {
            return Self::built_in(&text);
        }
        if !path.exists() && path.extension().is_none() && path.components().count() == 1 {
            return Err(unknown(&text, "no file or built-in scenario"));
        }
        Self::from_file(path)
    }

    fn named(name: &str, text: &str) -> Self {
        Self(Source { folder: Some(PathBuf::new()), ..Source::from_text(name, text) })
    }

    /// Overrides a key, as `--set KEY=VALUE` does. The value is TOML or a bare word, and an empty one removes the key.
    pub fn set(self, key: &str, value: &str) -> Result<Self> {
        Ok(self.overridden(&[format!("{key}={value}").parse()?]))
    }

    pub(crate) fn overridden(mut self, overrides: &[Override]) -> Self {
        self.0.overrides.extend_from_slice(overrides);
        self
    }

    /// Runs on a problem that has been examined already. Its own `[polytope]` and `[objective]` may then be left out.
    pub fn on(self, problem: Arc<Problem>) -> Self {
        Self(Source { problem: Some(problem), ..self.0 })
    }

    /// Examines its polytope, whatever its runs may be.
    pub fn problem(&self) -> Result<Problem> {
        load_problem(&self.0)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn plan(&self) -> Result<Plan> {
        Plan::load(&self.0)
    }

    /// Checks it, runs it, and judges its expectations. A missed one is no error: see [`Outcome::passed`].
    pub fn run(&self) -> Result<Outcome> {
        self.run_with(|_| ControlFlow::Continue(()))
    }

    /// The same, and calls `on_event` at every visit and every few steps, perhaps from several threads.
    /// Breaking cancels the scenario, which is then an error.
    pub fn run_with(&self, on_event: impl Fn(Event<'_>) -> ControlFlow<()> + Sync) -> Result<Outcome> {
        let proceed = |run: &str, member: usize| unless_cancelled(on_event(Event { run, member, visit: None }));
        Plan::load_with(&self.0, &proceed)?.execute(&mut Reporter {
            on_event: &on_event,
            run: String::new(),
            member: 0,
            is_cancelled: false,
        })
    }
}

fn unknown(name: &str, what: &str) -> Error {
    let (error, names) = (Error::new(format!("{what} is named `{name}`")), built_in_names());
    if names.iter().any(|known| strsim::damerau_levenshtein(known, name) <= name.len() / 3) {
        error.suggest(name, names)
    } else {
        error.help("`polyflow examples` lists the built-in scenarios, and `polyflow run --all` runs them")
    }
}

struct Reporter<'a> {
    on_event: &'a (dyn Fn(Event<'_>) -> ControlFlow<()> + Sync),
    run: String,
    member: usize,
    is_cancelled: bool,
}

impl Reporter<'_> {
    fn report(&mut self, visit: Option<&Visit>) -> ControlFlow<()> {
        self.is_cancelled |= (self.on_event)(Event { run: &self.run, member: self.member, visit }).is_break();
        if self.is_cancelled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Listener for Reporter<'_> {
    fn visit(&mut self, visit: &Visit) -> ControlFlow<()> {
        self.report(Some(visit))
    }

    fn tick(&mut self, _: u64) -> ControlFlow<()> {
        self.report(None)
    }
}

impl Watcher for Reporter<'_> {
    type Listener = Self;

    fn begin(&self, run: &Run, member: usize) -> Self {
        Self { run: run.name.clone(), member, ..*self }
    }

    fn end(&mut self, _: &Run, _: usize, mut listener: Self) -> Result<()> {
        unless_cancelled(listener.report(None))
    }
}

fn unless_cancelled(answer: ControlFlow<()>) -> Result<()> {
    if answer.is_break() { Err(Error::new("the run was cancelled")) } else { Ok(()) }
}
