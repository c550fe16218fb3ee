//! The scenarios that the page starts from.

use std::path::Path;

use toml_edit::{Item, Table, Value};

use super::comments::with_comments;
use super::draft::Draft;
use super::edit::new_path;
use crate::error::{Error, Result};
use crate::formats::{Format, TextFile};
use crate::limits::{EXPLORE_BYTES, EXPLORE_MEGABYTES};
use crate::problem::Problem;
use crate::scenario::{Override, Source, load_problem};

/// What the page opens on: a start that the depth slider turns into the tour.
pub(crate) const OPENING: &str = r#"title = "Slide the depth, and watch the path break into edges"
description = "The nearer the start is to the boundary, the more of the corners the path visits."

[polytope]
family = "klee-minty"
dimension = 3

[[flow]]
name = "path"
field = "linear-rescaling"
start = "tour"
depth = 0.1

[[figure]]
kind = "paths"
"#;

/// A linear program to type over.
pub(super) const TEMPLATE: &str = r#"title = "My linear program"

[polytope]
constraints = [
  "x <= 4",
  "2y <= 12",
  "3x + 2y <= 18",
  "x >= 0",
  "y >= 0",
]

[objective]
maximize = "3x + 5y"

[[flow]]
name = "path"
field = "linear-rescaling"
start = [1, 0.2]

[[figure]]
kind = "paths"
layers = ["inequalities", "objective"]
"#;

/// The scenario with any polytope that it reads from files written into it, since the page may name no file.
pub(crate) fn self_contained(source: &Source, is_dual: bool) -> Result<String> {
    let mut primal = source.clone();
    primal.overrides.push(Override { key: "polytope.dual".to_owned(), value: String::new() });
    holding(source, &load_problem(&primal)?, is_dual)
}

/// The same for a file that the page has read. A faulty scenario is opened too, to be mended there.
pub(super) fn opened(name: &str, bytes: &[u8]) -> Result<String> {
    let path = Path::new(name);
    let read = || TextFile::unpack(path, bytes.to_vec(), EXPLORE_MEGABYTES);
    let source = Source { folder: None, ..Source::named(path, read)? };
    let Some(format) = Format::of(path) else { return if_small(&source, source.file.text.clone()) };
    holding(&source, &Problem::new(format.parse(&read()?)?)?, false)
}

fn if_small(source: &Source, text: String) -> Result<String> {
    let too_large = || Error::new(format!("{} is too large to explore", source.file.name)).help("use `polyflow run`");
    Some(text).filter(|text| text.len() <= EXPLORE_BYTES / 2).ok_or_else(too_large)
}

/// `problem` is the primal.
fn holding(source: &Source, problem: &Problem, is_dual: bool) -> Result<String> {
    let mut draft = Draft::parse(&source.file.text)?;
    let is_dual = is_dual || draft.is_dual();
    let table = draft.polytope()?;
    let names_file = |item: &Item| item.is_str() || item.is_table_like();
    if ["file", "a_ub", "b_ub", "a_eq", "b_eq", "vertices", "supply", "demand", "costs"]
        .iter()
        .any(|key| table.get(key).is_some_and(names_file))
    {
        draft.spell_out(&problem.polytope)?;
    }
    if is_dual {
        draft.polytope()?.insert("dual", Value::from(true).into());
    }
    let problem = if is_dual { problem.dual()? } else { problem };
    _ = draft.0.entry("title").or_insert(source.stem.as_str().into());
    if source.is_problem_file {
        if !problem.polytope.warnings.is_empty() {
            draft.0["description"] = format!("From reading the file: {}.", problem.polytope.warnings.join("; ")).into();
        }
        if problem.require_objective().is_ok() {
            let mut path = new_path("path", problem);
            path.extend((!problem.is_drawn_whole()).then_some(("method", "continuation")));
            draft.add_table("flow", path);
        }
        if problem.is_drawn_whole() && problem.geometry().is_ok() {
            let keys = [("kind", Value::from("paths")), ("layers", Value::from_iter(["inequalities"]))];
            draft.add_table("figure", Table::from_iter(keys));
        }
    }
    if_small(source, with_comments(&source.file.text, &draft.text(), |_| false))
}
