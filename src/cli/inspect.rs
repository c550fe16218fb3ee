//! `polyflow info`, `routes` and `center`, which read a polytope and ignore any runs beside it.

use std::time::Instant;

use serde_json::json;

use super::progress::spinning;
use super::{Exit, FileArguments, print, warn_about};
use crate::api::Scenario;
use crate::center::{Center, CenterMethod, CenterStatus, Centering, Minimizer};
use crate::error::{Error, Result};
use crate::finding::json::{of_center, of_info, pretty};
use crate::problem::Problem;
use crate::report;

#[derive(clap::Args)]
pub(super) struct CenterOptions {
    /// auto, newton, projective, lagrangian or iip-mty; or all, to compare them
    #[arg(long, default_value = "auto")]
    method: Choice,
    /// A positive weight for each inequality, as in 1,2,1
    #[arg(long, value_delimiter = ',', allow_hyphen_values = true)]
    weights: Option<Vec<f64>>,
    /// For projective: search along each direction, in place of the fixed step
    #[arg(long)]
    line_search: bool,
    /// For lagrangian: armijo, shrinking-step, conjugate-gradient, bfgs or newton [default: newton]
    #[arg(long)]
    minimizer: Option<Minimizer>,
}

#[derive(Clone, Copy)]
enum Choice {
    One(CenterMethod),
    All,
}

impl std::str::FromStr for Choice {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.eq_ignore_ascii_case("all") { Ok(Self::All) } else { text.parse().map(Self::One) }
    }
}

/// The scenario's name, and its polytope.
fn open(arguments: &FileArguments) -> Result<(String, Problem)> {
    let scenario = Scenario::open(&arguments.file)?.overridden(&arguments.overrides.all());
    let source = &scenario.0;
    let problem = spinning(&source.stem, "examining the set", || scenario.problem())?;
    warn_about(&source.stem, &source.file.warnings);
    warn_about(&source.stem, problem.polytope.warnings());
    Ok((scenario.0.stem, problem))
}

pub(super) fn info(arguments: &FileArguments, lists_vertices: bool) -> Result<Exit> {
    let (name, problem) = open(arguments)?;
    let description = spinning(&name, "finding the optimum", || problem.info())?;
    warn_about(&name, &description.warnings);
    if arguments.json {
        let mut object = of_info(&description);
        object["vertices"] = json!(problem.vertices());
        print(&pretty(&object))?;
    } else {
        print(&report::info(&problem, &description, lists_vertices))?;
    }
    Ok(Exit::Done)
}

pub(crate) fn routes(arguments: &FileArguments) -> Result<Exit> {
    let (name, problem) = open(arguments)?;
    warn_about(&name, &problem.survey.warnings());
    let listing = problem.routes().map_err(|error| error.prefixed(&name))?;
    warn_about(&name, &listing.warnings);
    print(&if arguments.json { pretty(&json!(listing)) } else { report::routes(&problem, &listing) })?;
    Ok(Exit::Done)
}

pub(super) fn center(arguments: &FileArguments, options: &CenterOptions) -> Result<Exit> {
    let settings = Centering {
        weights: options.weights.clone(),
        minimizer: options.minimizer,
        line_search: options.line_search.then_some(true),
        ..Centering::new()
    };
    let Choice::One(method) = options.method else { return compare(arguments, settings) };
    let (name, problem) = open(arguments)?;
    let center = settings.method(method).run(&problem)?;
    warn_about(&name, &center.warnings);
    print(&if arguments.json { pretty(&of_center(&center)) } else { report::center(&problem, &center)? })?;
    Ok(Exit::of(center.status == CenterStatus::Found))
}

/// `--method all`. A method that cannot take this polytope or these weights is left out, with the reason.
fn compare(arguments: &FileArguments, settings: Centering) -> Result<Exit> {
    if settings.minimizer.is_some() || settings.line_search.is_some() {
        return Err(Error::new("--method all runs every minimizer, and with and without the line search")
            .help("leave out --minimizer and --line-search"));
    }
    let started = Instant::now();
    let (name, problem) = open(arguments)?;
    // `auto` does its work while the polytope is examined.
    let mut centers = vec![(settings.run(&problem)?, started.elapsed())];
    let with = |method: CenterMethod| settings.clone().method(method);
    let minimizers =
        [Minimizer::Armijo, Minimizer::ShrinkingStep, Minimizer::ConjugateGradient, Minimizer::Bfgs, Minimizer::Newton];
    let others =
        [with(CenterMethod::Newton), with(CenterMethod::Projective), with(CenterMethod::Projective).line_search(true)];
    let mut warnings = Vec::new();
    for centering in others
        .into_iter()
        .chain(minimizers.map(|minimizer| with(CenterMethod::Lagrangian).minimizer(minimizer)))
        .chain([with(CenterMethod::IipMty)])
    {
        let started = Instant::now();
        match centering.run(&problem) {
            Ok(center) => centers.push((center, started.elapsed())),
            Err(error) => warnings.push(error.message().to_owned()),
        }
    }
    warnings.extend(centers.iter().flat_map(|(center, _)| center.warnings.iter().cloned()));
    warnings.sort();
    warnings.dedup();
    warn_about(&name, &warnings);
    let all: Vec<&Center> = centers.iter().map(|(center, _)| center).collect();
    print(&if arguments.json { pretty(&json!(all)) } else { report::comparison(&problem, &centers) })?;
    Ok(Exit::of(all.iter().all(|center| center.status == CenterStatus::Found)))
}
