//! What the page's controls do to a scenario.

use std::sync::Arc;

use toml_edit::{Array, InlineTable, Item, Table, Value};

use super::draft::{Draft, SET_ASIDE, number, numbers, path_tables, says};
use super::patience::Patience;
use super::question::{Edit, Insertion, Question};
use super::sides::Sides;
use super::starts::{self, WrittenStart};
use crate::algebra::{Affine, unsigned_zero};
use crate::error::{Error, Result};
use crate::figure::Pixel;
use crate::formats::{CsvFile, TextFile};
use crate::limits::SMALLEST_SLACK;
use crate::polytope::{Sense, Writer};
use crate::problem::{Problem, Start};
use crate::scenario::{FieldName, Plan, off_center, read_iterates};
use crate::text::nearest;

/// What an edit is made in.
pub(super) struct Editor<'a> {
    pub draft: &'a mut Draft,
    /// The name of the chosen path.
    pub chosen: &'a mut String,
    /// It tells how the page shows the polytope.
    pub question: &'a Question,
    pub patience: &'a Patience,
    /// What has been changed beside what was asked for.
    pub notes: &'a mut Vec<String>,
}

/// A point inside from which a path is worth seeing.
pub(super) fn new_start(problem: &Problem) -> Value {
    let by_slacks = |slacks: Vec<(usize, f64)>| {
        let given: InlineTable = slacks.into_iter().map(|(key, slack)| (key.to_string(), number(slack))).collect();
        InlineTable::from_iter([("slacks", given)]).into()
    };
    (!problem.survey.is_large).then(|| off_center(problem)).flatten().map_or_else(|| "interior".into(), by_slacks)
}

pub(super) fn new_path(name: &str, problem: &Problem) -> Table {
    Table::from_iter([("name", name.into()), ("field", "linear-rescaling".into()), ("start", new_start(problem))])
}

fn remove(table: &mut Table, keys: &[&str]) {
    keys.iter().for_each(|key| _ = table.remove(key));
}

/// Sets a key that a sweep may have been varying.
fn fix(table: &mut Table, key: &str, value: f64) {
    stop_sweeping(table, key);
    table[key] = number(value).into();
}

fn stop_sweeping(table: &mut Table, key: &str) {
    if table.get("sweep").is_some_and(|sweep| sweep.get(key).is_some()) {
        table.remove("sweep");
    }
}

pub(super) fn is_central_path(table: &Table) -> bool {
    says(table, "field", "central-path")
}

fn enter_central_path(table: &mut Table) {
    stop_sweeping(table, "mu");
    stop_sweeping(table, "step");
    remove(table, &["mu", "level", "predict", "step", "rule", "shrink", "iterations"]);
    let is_swept = table.get("sweep").is_some_and(|sweep| sweep.get("depth").is_some());
    let keys = ["start", "starts", "depth", "log10_depth"].into_iter().chain(is_swept.then_some("sweep"));
    let mut aside: InlineTable = keys.filter_map(|key| Some((key, table.remove(key)?.into_value().ok()?))).collect();
    aside.fmt();
    // Through `toml`, which leaves out the comments and line breaks within.
    let aside = aside.to_string().parse::<toml::Value>().ok().filter(|_| !aside.is_empty());
    table["field"] = Value::from("central-path")
        .decorated(" ", aside.map_or_else(String::new, |keys| format!(" {SET_ASIDE}{keys}")))
        .into();
}

/// Makes it linear rescaling, from the start that it had before.
fn leave_central_path(table: &mut Table) {
    if is_central_path(table) {
        let comment = table["field"].as_value().and_then(|field| field.decor().suffix()?.as_str());
        let aside = comment.and_then(|comment| comment.trim().strip_prefix(SET_ASIDE)?.parse::<Value>().ok());
        table["field"] = "linear-rescaling".into();
        table.remove("final_mu");
        for (key, value) in aside.iter().filter_map(Value::as_inline_table).flatten() {
            table[key] = value.clone().decorated(" ", "").into();
        }
    }
}

pub(super) fn set_start(table: &mut Table, start: Value) {
    leave_central_path(table);
    set_point(table, "start", start);
}

/// The depth and the bundle belonged to the old point.
pub(super) fn set_point(table: &mut Table, key: &str, point: Value) {
    stop_sweeping(table, "depth");
    remove(table, &["starts", "depth", "log10_depth"]);
    table[key] = point.into();
}

/// The logarithms of those of the first point of the path called `name`, and its visit radius.
fn slacks_at_start(plan: &Plan, name: &str, patience: &Patience) -> Result<(Vec<f64>, f64)> {
    let run = plan.runs.iter().find(|run| run.name == name && run.kind.has_path);
    let member = &run.ok_or_else(|| Error::new("there is no path to change"))?.members[0];
    let radius = member.problem.default_visit_radius()?;
    // The run is stopped as soon as it can be, since its start is all that is wanted.
    let (finding, _) = member.task.compute(
        &member.problem,
        0,
        &mut Patience { is_cancelled: Arc::new(true.into()), ..patience.clone() },
    )?;
    Ok((finding.trajectory().map(|path| path.path[0].logs()).unwrap_or_default(), radius))
}

impl Editor<'_> {
    pub fn apply(&mut self, edit: &Edit) -> Result<()> {
        let Self { draft, chosen, question, notes, .. } = self;
        match *edit {
            Edit::Start(click) => self.place_start(click, &[])?,
            Edit::Slide(to) => {
                let (logs, _) = slacks_at_start(&draft.scenario(self.patience)?, chosen, self.patience)?;
                self.place_start(to, &logs)?;
            }
            Edit::Objective(angle) => {
                draft.require_primal()?;

                let problem = draft.problem()?;
                let cost = question
                    .bare_picture(&problem)?
                    .cost_at(angle)
                    .ok_or_else(|| Error::new("there is no objective to turn"))?;
                let (sense, writer) = (problem.polytope.sense(), Writer::new(&problem.polytope));
                let turned: Vec<f64> = cost.iter().map(|part| unsigned_zero(nearest(sense.sign() * part, 4))).collect();
                let constant = problem.polytope.objective.as_ref().map_or(0.0, |objective| objective.form.constant);
                let is_text =
                    draft.0.get("objective").is_some_and(|table| table.get(sense.keyword()).is_some_and(Item::is_str));
                let sum = || writer.sum(&Affine::from_dense(&turned, constant)).into();
                draft.set_objective(sense, if is_text || constant != 0.0 { sum() } else { numbers(turned.clone()) });
                path_tables().for_each(|kind| draft.tables(kind).for_each(|table| remove(table, &["level"])));
            }
            Edit::Depth(depth) => self.set_depth(depth.log10())?,
            Edit::Log10Depth(power) => self.set_depth(power)?,
            Edit::Iterates(ref rows, are_slacks) => self.paste(rows, are_slacks)?,
            Edit::Insert(kind) => self.insert(kind)?,
            Edit::Program(_) | Edit::Look(_) | Edit::Turn(_) => {}
            Edit::Edge(number, to) => self.reshape(|sides, draft| sides.move_edge(draft, number, to))?,
            Edit::Vertex(ref label, to) => self.reshape(|sides, draft| sides.move_vertex(draft, label, to))?,
            Edit::Cut(is_asked) => {
                self.reshape(|sides, draft| if is_asked { sides.cut_corner(draft) } else { Ok(()) })?
            }
            Edit::Drop(number) => self.reshape(|sides, draft| sides.remove(draft, number))?,
            Edit::Route(ref labels) => self.follow(labels)?,
            Edit::Field(ref field) if field == "central-path" => {
                let table = draft.move_path(chosen, "flow")?;
                if !is_central_path(table) {
                    enter_central_path(table);
                }
            }
            Edit::Field(ref field) => {
                let (mu, table) = (draft.problem()?.usual_mu()?, draft.path(chosen)?);
                leave_central_path(table);
                if !field.ends_with("barrier") {
                    stop_sweeping(table, "mu");
                }
                remove(table, &["level", "shrink", "predict"]);
                if field == "projective-rescaling" && says(table, "method", "continuation") {
                    table.remove("method");
                }
                if field == "projective-rescaling"
                    && let Some(barrier) = table.remove("barrier")
                {
                    let barrier = barrier.as_str().unwrap_or_default();
                    notes.push(format!("The barrier “{barrier}” was removed: this field has only the logarithm."));
                }
                let barrier = field.strip_suffix("-barrier");
                table["field"] = barrier.map_or(&field[..], |_| "barrier").into();
                if !field.ends_with("barrier") {
                    table.remove("mu");
                } else if table.get("sweep").is_none_or(|sweep| sweep.get("mu").is_none()) {
                    _ = table.entry("mu").or_insert(number(mu).into());
                }
                table.extend(barrier.map(|name| ("barrier", name)));
            }
            Edit::Barrier(ref barrier) if barrier == "log" => _ = draft.path(chosen)?.remove("barrier"),
            Edit::Barrier(ref barrier) => draft.path(chosen)?["barrier"] = barrier.as_str().into(),
            Edit::Orbit(is_orbit) => {
                let table = draft.move_path(chosen, if is_orbit { "orbit" } else { "flow" })?;
                leave_central_path(table);
                stop_sweeping(table, "step");
                remove(
                    table,
                    &[
                        "curvature",
                        "samples",
                        "time",
                        "method",
                        "tolerance",
                        "max_steps",
                        "step",
                        "rule",
                        "shrink",
                        "iterations",
                        "level",
                    ],
                );
            }
            Edit::Mu(mu) => fix(draft.path(chosen)?, "mu", mu),
            Edit::Step(step) => fix(draft.path(chosen)?, "step", step),
            Edit::Nu(nu) => _ = draft.polytope()?.insert("nu", number(nu).into()),
            Edit::Dimension(dimension) => set_dimension(draft, dimension, notes)?,
            Edit::Add(true) => self.insert(Insertion::Path)?,
            Edit::Add(false) => {
                let (kind, position) = draft.find(chosen)?;
                draft.remove_table(kind, position);
            }
        }
        Ok(())
    }

    /// `old_logs` are those of the slacks of a start that is to keep its depth.
    fn place_start(&mut self, at: Pixel, old_logs: &[f64]) -> Result<()> {
        let problem = self.draft.problem()?;
        let pick = self.question.bare_picture(&problem)?.pick(at);
        let pick = pick.ok_or_else(|| Error::new("a start can be placed only in a polygon"))?;
        set_start(self.draft.path(self.chosen)?, starts::written(&problem, pick, old_logs)?);
        Ok(())
    }

    fn set_depth(&mut self, power: f64) -> Result<()> {
        let plan = self.draft.scenario(self.patience)?;
        let ((logs, visit_radius), table) =
            (slacks_at_start(&plan, self.chosen, self.patience)?, self.draft.path(self.chosen)?);
        let (start, written) =
            WrittenStart { table, problem: plan.problem.across(), logs: &logs, visit_radius }.at_depth(power)?;
        start.into_iter().for_each(|start| table["start"] = start.into());
        stop_sweeping(table, "depth");
        let is_plain = (-power).max(written.abs()) <= -SMALLEST_SLACK.log10();
        let (key, other, value) = match is_plain {
            true => ("depth", "log10_depth", nearest(10.0_f64.powf(written), 3)),
            false => ("log10_depth", "depth", nearest(written, 7)),
        };
        table.remove(other);
        table[key] = number(value).into();
        Ok(())
    }

    /// The rows are a table, or lists or tuples as Python or NumPy prints it.
    fn paste(&mut self, rows: &str, are_slacks: bool) -> Result<()> {
        let mut parts = rows.trim().split("np.float64(");
        let first = parts.next().unwrap_or_default().to_owned();
        let mut text = parts.fold(first, |text, rest| text + &rest.replacen(')', "", 1));
        if text.trim_start_matches("np.").trim_start_matches("array").starts_with(['[', '(']) {
            let bare = text.replace("np.array", "").replace("array", "").replace(['[', '(', ','], " ");
            let row = |row: &str| row.split_whitespace().collect::<Vec<_>>().join(" ");
            text = bare.split([']', ')']).map(row).filter(|row| !row.is_empty()).collect::<Vec<_>>().join("\n");
        }
        let key = if are_slacks { "slacks" } else { "x" };
        let file = TextFile::decode("the pasted text".to_owned(), text.as_bytes())?;
        let read = read_iterates(&self.draft.problem()?, key, &CsvFile::default(), |csv| csv.parse(&file, false))?;
        let mut rows: Array = read.rows.into_iter().map(numbers).collect();
        rows.iter_mut().for_each(|row| row.decor_mut().set_prefix("\n  "));
        rows.set_trailing_comma(true);
        rows.set_trailing("\n");
        self.notes.extend(read.warnings);
        let mut table = Table::from_iter([("name", Value::from("")), (key, rows.into())]);
        if let Some(iterations) = read.iterations {
            table["iteration"] =
                toml_edit::value(iterations.into_iter().map(|number| number as i64).collect::<Array>());
        }
        self.add("iterates", "iterates", table);
        Ok(())
    }

    fn reshape(&mut self, change: impl Fn(&Sides<'_>, &mut Draft) -> Result<()>) -> Result<()> {
        self.draft.require_primal()?;
        let problem = self.draft.problem()?;
        change(&Sides::new(&problem, &self.question.bare_picture(&problem)?)?, self.draft)
    }

    fn insert(&mut self, insertion: Insertion) -> Result<()> {
        let count = self.draft.problem()?.polytope.variables.len();
        if self.draft.problem()?.require_objective().is_err() {
            self.draft.set_objective(Sense::Maximize, numbers(vec![1.0; count]));
            self.notes.push("A path needs an objective, so the sum of the variables is now maximized.".to_owned());
        }
        let problem = self.draft.problem()?;
        let (kind, stem, table) = match insertion {
            Insertion::Path => ("flow", "path", new_path("", &problem)),
            Insertion::CentralPath => {
                ("flow", "central path", Table::from_iter([("name", ""), ("field", "central-path")]))
            }
            Insertion::Simplex => ("simplex_path", "simplex", Table::new()),
            Insertion::PredictorCorrector => ("primal_dual", "predictor-corrector", Table::new()),
            Insertion::Pdhg => {
                let keys = [("name", "".into()), ("method", "pdhg".into()), ("start", new_start(&problem))];
                ("primal_dual", "PDHG", Table::from_iter(keys))
            }
            Insertion::Mehrotra => {
                let keys = [("name", "".into()), ("method", "mehrotra".into()), ("start", new_start(&problem))];
                ("primal_dual", "Mehrotra", Table::from_iter(keys))
            }
        };
        self.add(kind, stem, table);
        Ok(())
    }

    /// Adds a run under a name that is free, and chooses it.
    fn add(&mut self, kind: &str, stem: &str, mut table: Table) {
        *self.chosen = self.draft.free_name(stem);
        table["name"] = self.chosen.as_str().into();
        self.draft.add_table(kind, table);
    }

    /// The chosen path takes the route if it is a flow of linear rescaling, and else a new one does.
    fn follow(&mut self, labels: &[String]) -> Result<()> {
        let problem = self.draft.problem()?;
        Start::route(&problem, labels)?;
        let is_flow = self.draft.find(self.chosen).is_ok_and(|(kind, _)| kind == "flow");
        let field = self.draft.path(self.chosen).ok().and_then(|table| table.get("field")?.as_str()?.parse().ok());
        if !is_flow || field != Some(FieldName::Linear) {
            self.insert(Insertion::Path)?;
        }
        let table = self.draft.path(self.chosen)?;
        remove(table, &["time", "sweep", "visit_radius"]);
        set_start(table, InlineTable::from_iter([("route", Value::from_iter(labels))]).into());
        Ok(())
    }
}

/// Whatever names coordinates or inequalities belongs to the old dimension, and goes.
fn set_dimension(draft: &mut Draft, dimension: u32, notes: &mut Vec<String>) -> Result<()> {
    let polytope = draft.polytope()?;
    *polytope.entry("dimension").or_insert(Item::None) = i64::from(dimension).into();
    polytope.remove("inequalities");
    let mut gone: Vec<&str> = polytope.remove("weights").map(|_| "weights").into_iter().collect();
    let has_tour =
        polytope.get("family").and_then(Item::as_str).is_some_and(|name| name.to_lowercase().starts_with("klee"));
    gone.extend(["objective", "probe", "decomposition"].into_iter().filter(|key| draft.0.remove(key).is_some()));
    let is_placed = |item: &Item| {
        item.is_array()
            || ["slacks", "log10_slacks", "order", "route", "ring"].iter().any(|key| item.get(key).is_some())
    };
    for kind in path_tables() {
        for table in draft
            .tables(kind)
            .filter(|table| ["start", "starts"].iter().any(|key| table.get(key).is_some_and(is_placed)))
        {
            gone.push("start");
            stop_sweeping(table, "depth");
            remove(table, &["start", "starts", "depth", "log10_depth"]);
            if has_tour && table.contains_key("field") {
                table.extend([("start", "tour".into()), ("depth", number(0.1))]);
            }
        }
    }
    gone.dedup();
    notes.extend(
        (!gone.is_empty()).then(|| format!("What belonged to the old dimension has gone: {}.", gone.join(", "))),
    );
    Ok(())
}
