//! A progress bar that appears only on a terminal, and only once a run has taken a while.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::paths::Flow;
use crate::problem::Start;
use crate::scenario::Run;
use crate::text::{counted, printable};

const QUIET_START: Duration = Duration::from_millis(400);

pub(super) struct ProgressLine {
    name: String,
    /// The number of visits that the run should make, if that is known.
    expected_visits: Option<u64>,
    visits: u64,
    /// `None` if nothing is to be shown.
    started: Option<Instant>,
    bar: Option<ProgressBar>,
}

impl ProgressLine {
    pub fn new(run: &Run, is_wanted: bool) -> Self {
        let member = &run.members[0];
        let is_tour = member.settings().is_some_and(|flow: &Flow| flow.start == Start::Tour);
        Self {
            name: printable(&run.name),
            expected_visits: member
                .problem
                .polytope
                .family
                .filter(|_| is_tour)
                .and_then(|_| member.problem.vertex_count()),
            visits: 0,
            started: (is_wanted && std::io::stderr().is_terminal()).then(Instant::now),
            bar: None,
        }
    }

    /// Shows how many members of a bundle or sweep are done.
    pub fn members_done(&mut self, done: usize, run: &Run) {
        if self.is_due() {
            let length = Some(run.members.len() as u64);
            self.bar.get_or_insert_with(|| new_bar(&self.name, length, "members")).set_position(done as u64);
        }
    }

    fn is_due(&self) -> bool {
        self.started.is_some_and(|started| started.elapsed() >= QUIET_START)
    }

    pub fn visit(&mut self) {
        self.visits += 1;
    }

    pub fn tick(&mut self, steps: u64) {
        if !self.is_due() {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| new_bar(&self.name, self.expected_visits, "vertices"));
        if self.expected_visits.is_none() {
            bar.set_message(format!("{}, {}", counted(steps, "step"), counted(self.visits, "visit")));
        }
        bar.set_position(self.visits);
    }
}

/// Does `work`, which cannot tell how far it is, under a spinner if it takes a while.
pub(super) fn spinning<T>(name: &str, what: &str, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (is_working, has_ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (mut bar, mut pause) = (None, QUIET_START);
            while has_ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                bar.get_or_insert_with(|| new_bar(&printable(name), None, "").with_message(what.to_owned())).tick();
                pause = QUIET_START / 4;
            }
        });
        let outcome = work();
        drop(is_working);
        outcome
    })
}

fn new_bar(name: &str, length: Option<u64>, unit: &str) -> ProgressBar {
    let (bar, template) = match length {
        Some(length) => (
            ProgressBar::new(length),
            format!("{{prefix}} [{{bar:30}}] {{human_pos}} of {{human_len}} {unit}, {{eta}} left"),
        ),
        None => (ProgressBar::new_spinner(), "{prefix} {spinner} {msg}, {elapsed}".to_owned()),
    };
    let style = ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_bar());
    bar.with_style(style.progress_chars("=> ")).with_prefix(name.to_owned()).with_finish(ProgressFinish::AndClear)
}
