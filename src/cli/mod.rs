//! The `polyflow` command: arguments, exit status and progress.

mod examples;
mod explore;
mod folders;
mod inspect;
mod progress;
mod run;
mod server;
mod signals;
mod visits;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};

use crate::error::Error;
use crate::scenario::Override;
use crate::scene::{ImageFormat, Size};

/// Follow interior-point trajectories on the closed polytope, and draw them.
#[derive(Parser)]
#[command(
    name = "polyflow",
    version,
    max_term_width = 100,
    after_help = "\
Try:
  polyflow run klee-minty-tour                   one path past all eight corners of a cube
  polyflow explore                               drag a start toward the boundary
  polyflow examples klee-minty-tour > mine.toml  a scenario to start from

Exit status: 0 done; 1 an expectation failed, a run did not finish, or there is no center;
2 bad input or usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run scenarios, write their results and figures, and check their expectations
    Run(RunArguments),
    /// Print each run's vertex visits as they are found, and write no files
    #[command(after_help = "Example:\n  polyflow visits klee-minty-tour --set polytope.dimension=6")]
    Visits {
        /// A scenario file, or the name of a built-in one
        scenario: PathBuf,
        #[command(flatten)]
        overrides: Overrides,
    },
    /// Describe a polytope: bounded or not, its dimension, hidden equations, optimum and vertices
    #[command(after_help = "Example:\n  polyflow info afiro.mps")]
    Info {
        #[command(flatten)]
        arguments: FileArguments,
        /// List the vertices even if there are more than 64
        #[arg(long)]
        vertices: bool,
    },
    /// Print a polytope's analytic center
    #[command(after_help = "Examples:\n  polyflow center afiro.mps --json\n  polyflow center center-race --method all")]
    Center {
        #[command(flatten)]
        arguments: FileArguments,
        #[command(flatten)]
        options: inspect::CenterOptions,
    },
    /// List the improving edge paths from the worst vertex to the best, and starts that follow them
    #[command(after_help = "Example:\n  polyflow routes klee-minty-tour")]
    Routes(FileArguments),
    /// List the built-in scenarios, or print one to start from
    Examples {
        /// The scenario to print
        name: Option<String>,
    },
    /// Explore by hand: serve a page on which the engine answers as you drag
    Explore(explore::ExploreArguments),
}

#[derive(Args)]
#[command(after_help = "\
Examples:
  polyflow run scenarios/klee-minty-tour.toml
  polyflow run klee-minty-tour --set polytope.dimension=14 --set flow.method=continuation
  polyflow run --all --out slides --format png,pdf
  polyflow run klee-minty-tour --size column --format pdf")]
struct RunArguments {
    /// Scenario files, folders of them, names of built-in ones, or problem files (.mps, .lp, .ine, .ext)
    #[arg(required_unless_present = "all", value_name = "SCENARIO")]
    scenarios: Vec<PathBuf>,
    /// Run all the built-in scenarios
    #[arg(long)]
    all: bool,
    /// Write each scenario's results in DIR/<its name>/
    #[arg(long, value_name = "DIR", default_value = "output")]
    out: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Print the result as JSON in place of the summary; for several scenarios, an array
    #[arg(long)]
    json: bool,
    /// Write each figure as png, pdf or both, beside its SVG; later runs keep them up to date
    #[arg(long, value_name = "FORMAT", value_delimiter = ',')]
    format: Vec<ImageFormat>,
    /// Lay out every figure for this size: slide, column, or lengths like 84x60mm, 5x3in or 800x500
    #[arg(long)]
    size: Option<Size>,
    /// In SVG figures of paths, send a point along each and light up the vertices that it visits
    #[arg(long)]
    animate: bool,
}

#[derive(Args)]
struct FileArguments {
    /// A problem file (.mps, .lp, .ine, .ext, perhaps gzipped), a scenario file, or a built-in's name
    file: PathBuf,
    #[command(flatten)]
    overrides: Overrides,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Args)]
struct Overrides {
    /// Override one key, as in polytope.dimension=12
    ///
    /// flow.mu=0.1 sets a key in every flow, and flow.NAME.mu=0.1 or flow.0.mu=0.1 in one.
    /// An empty value, as in flow.expect=, removes the key.
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<Override>,
    /// Take the dual program in place of the polytope
    #[arg(long)]
    dual: bool,
}

impl Overrides {
    fn all(&self) -> Vec<Override> {
        let dual = self.dual.then(|| Override { key: "polytope.dual".to_owned(), value: "true".to_owned() });
        self.set.iter().cloned().chain(dual).collect()
    }
}

/// The exit status. Of several scenarios, the worst counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Done = 0,
    Failed = 1,
    BadInput = 2,
}

impl Exit {
    fn of(passed: bool) -> Self {
        if passed { Self::Done } else { Self::Failed }
    }
}

/// Runs the command on the process's arguments.
pub fn run_command_line() -> ExitCode {
    ExitCode::from(run_command(std::env::args_os()))
}

/// Runs the command on these arguments, of which the first is its name, and returns its exit status. It takes over Ctrl-C.
pub fn run_command(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    let arguments = Arguments::parse_from(arguments);
    signals::listen();
    let outcome = match arguments.command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Visits { scenario, overrides } => visits::visits(&scenario, &overrides.all()),
        Command::Info { arguments, vertices } => inspect::info(&arguments, vertices),
        Command::Center { arguments, options } => inspect::center(&arguments, &options),
        Command::Routes(arguments) => inspect::routes(&arguments),
        Command::Explore(arguments) => explore::explore(&arguments),
        Command::Examples { name } => examples::examples(name.as_deref()),
    };
    outcome.unwrap_or_else(|error| report_error(&error)) as u8
}

/// Writes data to standard output. Returns false once nobody reads it, as after `| head`.
fn print(text: &str) -> crate::error::Result<bool> {
    let mut out = std::io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(Error::new(format!("cannot write to standard output: {cause}"))),
        Ok(()) => Ok(true),
    }
}

/// Writes to standard error, and does not mind if that is closed.
fn tell(text: &str) {
    _ = std::io::stderr().write_all(text.as_bytes());
}

fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| tell(&format!("warning: {}\n", crate::text::printable(warning))));
}

/// Says which scenario the warnings are about, unless they begin with its file's name.
fn warn_about(scenario: &str, warnings: &[String]) {
    let is_named =
        |warning: &str| warning.split([' ', ':']).next().is_some_and(|file| file.contains(&format!("{scenario}.")));
    let named = |warning: &String| if is_named(warning) { warning.clone() } else { format!("{scenario}: {warning}") };
    warn(&warnings.iter().map(named).collect::<Vec<_>>());
}

fn report_error(error: &Error) -> Exit {
    let lines: Vec<String> = error.to_string().lines().map(crate::text::printable).collect();
    tell(&format!("error: {}\n", lines.join("\n")));
    Exit::BadInput
}
