//! Keeping a scenario valid after an edit, at the least cost to what it says, and telling that cost.

mod aside;
mod words;

use toml_edit::{Array, Item, Table, TableLike, Value};

use super::draft::{Draft, path_tables, says};
use super::edit::{is_central_path, new_start, set_point, set_start};
use super::patience::Patience;
use super::question::possible_layers;
use crate::error::Result;
use crate::polytope::{Constraint, Polytope};
use crate::problem::Problem;
use crate::scenario::{KINDS, Plan};

const MOST_REPAIRS: usize = 40;
/// Without one of these keys, a table would be another or none.
const ESSENTIAL: [&str; 9] = ["kind", "field", "name", "at", "mu", "x", "slacks", "log10_slacks", "coupling"];

pub(super) fn can_have_paths(problem: &Problem) -> bool {
    problem.across().geometry().is_ok() && problem.require_objective().is_ok()
}

type Likeness<'a> = &'a dyn Fn(&Constraint, &Constraint) -> bool;

/// Where an edit has put the inequalities, or the equations.
struct Renumbering {
    /// For each old one, its new index.
    indices: Vec<Option<usize>>,
    /// How many there are now.
    count: usize,
}

impl Renumbering {
    /// One that has changed is known by its name or by what is left of it, and else by its order if none has come or gone.
    fn between(old: &[Constraint], new: &[Constraint]) -> Self {
        let (mut indices, mut left) = (vec![None; old.len()], (0..new.len()).collect::<Vec<_>>());
        let name = |row: &Constraint| row.name.rsplit_once(':').map(|parts| parts.0.to_owned());
        let signs: [Likeness<'_>; 5] = [
            &|a, b| a.form == b.form,
            &|a, b| name(a).is_some() && name(a) == name(b),
            &|a, b| a.form.terms == b.form.terms,
            &|a, b| old.len() != new.len() && a.form.constant == b.form.constant && a.form.constant != 0.0,
            &|_, _| old.len() == new.len(),
        ];
        for is_same in signs {
            for (index, row) in indices.iter_mut().zip(old).filter(|pair| pair.0.is_none()) {
                *index = left.iter().position(|&at| is_same(row, &new[at])).map(|position| left.remove(position));
            }
        }
        Self { indices, count: new.len() }
    }

    fn changes_nothing(&self) -> bool {
        self.indices.iter().copied().eq((0..self.count).map(Some))
    }

    fn number(&self, old: usize) -> Option<usize> {
        self.indices.get(old.checked_sub(1)?).copied().flatten().map(|index| index + 1)
    }

    /// Of one number, or a list of them. Like the next two, it gives `None` if one has gone.
    fn numbers(&self, value: &mut Value) -> Option<()> {
        match value {
            Value::Array(list) => list.iter_mut().try_for_each(|value| self.numbers(value))?,
            Value::Integer(old) => {
                let new = self.number((*old.value()).try_into().ok()?)?;
                replace(value, (new as i64).into());
            }
            _ => {}
        }
        Some(())
    }

    fn label(&self, value: &mut Value) -> Option<()> {
        let old = value.as_str().and_then(|label| label.split('-').map(|part| part.parse().ok()).collect());
        let Some::<Vec<usize>>(old) = old else { return Some(()) };
        let mut new: Vec<usize> = old.into_iter().map(|old| self.number(old)).collect::<Option<_>>()?;
        new.sort_unstable();
        replace(value, new.iter().map(usize::to_string).collect::<Vec<_>>().join("-").into());
        Some(())
    }

    /// Of a point, a list of points or a bundle. A family's vertices have labels that are not numbers.
    fn points(&self, value: &mut Value, has_numbers: bool) -> Option<()> {
        match value {
            Value::String(_) if has_numbers => self.label(value)?,
            Value::Array(list) => list.iter_mut().try_for_each(|value| self.points(value, has_numbers))?,
            Value::InlineTable(table) => {
                for (key, value) in table.iter_mut() {
                    match (key.get(), value) {
                        ("route" | "vertex", labels) => self.points(labels, has_numbers)?,
                        ("toward", numbers) => self.numbers(numbers)?,
                        ("slacks" | "log10_slacks", Value::InlineTable(given)) => {
                            let renamed = |(old, slack): (&str, &Value)| {
                                Some((self.number(old.parse().ok()?)?.to_string(), slack.clone()))
                            };
                            let decor = given.decor().clone();
                            *given = given.iter().map(renamed).collect::<Option<_>>()?;
                            *given.decor_mut() = decor;
                        }
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        Some(())
    }

    /// Of a list with an entry for each constraint. It is left alone if a new one needs an entry and there is no `fresh`.
    fn rearrange(&self, list: &mut Array, fresh: Option<Value>) {
        let mut entries = vec![fresh; self.count];
        for (index, entry) in self.indices.iter().zip(&*list) {
            index.iter().for_each(|&index| entries[index] = Some(entry.clone()));
        }
        let entries = entries.into_iter().collect::<Option<Vec<_>>>().filter(|_| list.len() == self.indices.len());
        if let Some(entries) = entries {
            while list.len() > entries.len() {
                list.remove(entries.len());
            }
            for (index, entry) in entries.into_iter().enumerate() {
                if index < list.len() { _ = list.replace(index, entry) } else { list.push(entry) }
            }
        }
    }
}

fn replace(value: &mut Value, new: Value) {
    let decor = value.decor().clone();
    *value = new;
    *value.decor_mut() = decor;
}

/// The value of a key, also if it was written as a table with a header of its own.
fn value_of<'a>(table: &'a mut Table, key: &str) -> Option<&'a mut Value> {
    let item = table.get_mut(key)?;
    item.make_value();
    item.as_value_mut()
}

/// After the constraints of `old` have been reordered, added to or removed, the scenario goes on naming the same ones.
pub(super) fn renumber(draft: &mut Draft, old: &Polytope, notes: &mut Vec<String>) {
    // The weights may not fit until they are rearranged.
    let mut unweighted = Draft(draft.0.clone());
    unweighted.polytope().into_iter().for_each(|table| _ = table.remove("weights"));
    let Ok(problem) = unweighted.problem() else { return };
    let inequalities = Renumbering::between(&old.inequalities, &problem.polytope.inequalities);
    let equations = Renumbering::between(&old.equations, &problem.polytope.equations);
    if inequalities.changes_nothing() && equations.changes_nothing() {
        return;
    }
    let weigh = |table: &mut dyn TableLike| {
        let weights = table.get_mut("weights").and_then(Item::as_array_mut);
        weights.into_iter().for_each(|list| inequalities.rearrange(list, Some(1.into())));
    };
    draft.polytope().into_iter().for_each(weigh);
    draft.tables("center").for_each(|table| weigh(table));
    for rows in draft.tables("iterates").filter_map(|table| table.get_mut("slacks")?.as_array_mut()) {
        rows.iter_mut().filter_map(Value::as_array_mut).for_each(|row| inequalities.rearrange(row, None));
    }
    for table in draft.tables("primal_dual") {
        for (key, rows, added) in [("inequality_duals", &inequalities, 1), ("equation_duals", &equations, 0)] {
            let given = table.get_mut(key).and_then(Item::as_array_mut);
            given.into_iter().for_each(|list| rows.rearrange(list, Some(added.into())));
        }
    }
    let mut tell = |kind: &str, key: &str, fate: &str| {
        notes.push(format!("The `{key}` of a {kind} named a constraint that has gone, and was {fate}."));
    };
    let starts = path_tables().flat_map(|kind| [(kind, "start"), (kind, "starts")]);
    for (kind, key) in starts.chain([("probe", "at")]) {
        for table in draft.tables(kind) {
            if value_of(table, key).is_some_and(|value| {
                inequalities.points(value, old.family.is_none() && !old.has_named_vertices()).is_none()
            }) {
                let point = if can_have_paths(&problem) { new_start(problem.across()) } else { "interior".into() };
                set_point(table, if kind == "probe" { key } else { "start" }, point);
                tell(kind, key, "replaced");
            }
        }
    }
    for table in draft.tables("figure") {
        let is_dual = [("kind", "duals"), ("quantity", "dual")].iter().any(|(key, word)| says(table, key, word));
        let plotted = if is_dual && !old.equations.is_empty() { &equations } else { &inequalities };
        for (key, rows) in [("face", &inequalities), ("component", plotted)] {
            if value_of(table, key).is_some_and(|value| rows.numbers(value).is_none()) {
                table.remove(key);
                tell("figure", key, "removed");
            }
        }
    }
}

/// Loads the draft, after replacing the starts, dropping the keys and setting aside the runs that an edit has made impossible.
/// With `spares_paths`, a fault in a path is an error instead.
pub(super) fn mended(
    draft: &mut Draft,
    spares_paths: bool,
    patience: &Patience,
    notes: &mut Vec<String>,
) -> Result<Plan> {
    let mut repaired = Vec::new();
    // The table that is being repaired: its key, the draft before that, and the number of notes then.
    let mut untouched: Option<(String, Draft, usize)> = None;
    loop {
        let error = match draft.scenario(patience) {
            Ok(scenario) => return Ok(scenario),
            Err(error) => error,
        };
        let (key, before) = (error.key().unwrap_or_default().to_owned(), draft.text());
        if repaired.len() >= MOST_REPAIRS || (spares_paths && path_tables().any(|kind| key.starts_with(kind))) {
            return Err(error);
        }
        let table = key.split('.').take(2).collect::<Vec<_>>().join(".");
        untouched =
            untouched.filter(|known| known.0 == table).or_else(|| Some((table, Draft(draft.0.clone()), notes.len())));
        let mut note = repair(draft, &key, repaired.contains(&key)).filter(|_| draft.text() != before);
        if let Some((table, mut whole, count)) = untouched.take_if(|_| note.is_none()) {
            note = give_up(&mut whole, &table);
            if note.is_some() {
                *draft = whole;
                notes.truncate(count);
                repaired.iter_mut().filter(|key| key.starts_with(&table)).for_each(String::clear);
            }
        } else {
            repaired.push(key);
        }
        match note.filter(|_| draft.text() != before) {
            Some(note) => notes.push(format!("{note}: {}.", error.message())),
            None => return Err(error),
        }
    }
}

/// Sets aside the run with this key, like `flow.0`, or removes the figure.
fn give_up(draft: &mut Draft, key: &str) -> Option<String> {
    // On a set that can have no paths, nothing else is to blame.
    draft.problem().ok().filter(can_have_paths)?;
    let (kind, position) = key.split_once('.').and_then(|(kind, position)| Some((kind, position.parse().ok()?)))?;
    let table = draft.tables(kind).nth(position)?.clone();
    draft.remove_table(kind, position);
    if kind != "figure" {
        draft.set_aside(kind, &table);
    }
    let fate = if kind == "figure" { "removed" } else { "set aside" };
    Some(format!("{} was {fate}", crate::text::capitalized(&subject(kind, &table))))
}

fn subject(kind: &str, table: &Table) -> String {
    let name = table.get("name").or(table.get("kind")).and_then(Item::as_str);
    name.map_or_else(|| format!("a {kind}"), |name| format!("the {kind} “{name}”"))
}

/// `key` is the setting that an error is about. `is_again` tells that it has been repaired before.
fn repair(draft: &mut Draft, key: &str, is_again: bool) -> Option<String> {
    let parts: Vec<&str> = key.split('.').collect();
    if let ["polytope", "weights", ..] = parts[..] {
        return draft.polytope().ok()?.remove("weights").map(|_| "The weights were removed".to_owned());
    }
    // On a set that can have no paths, nothing else is to blame.
    let problem = draft.problem().ok().filter(can_have_paths)?;
    let (kind, position) = (parts[0], parts.get(1)?.parse().ok()?);
    let has_iterates = KINDS.iter().any(|kind| kind.has_iterates && draft.tables(kind.name).next().is_some());
    let run_kind = KINDS.iter().find(|each| each.name == kind);
    let table = draft.tables(kind).nth(position)?;
    let subject = subject(kind, table);
    let is_central = is_central_path(table)
        || (kind == "primal_dual" && !says(table, "method", "mehrotra") && !says(table, "method", "pdhg"));
    match parts.get(2).copied()? {
        "start" | "starts" | "depth" | "log10_depth"
            if run_kind.is_some_and(|kind| kind.starts_inside) && !is_central && !is_again =>
        {
            set_start(table, new_start(problem.across()));
            Some(format!("The start of {subject} was replaced"))
        }
        "layers" if !is_again => {
            let possible = possible_layers(&problem, has_iterates);
            let is_possible = |name: &str| name.parse().is_ok_and(|layer| possible.contains(&layer));
            table.get_mut("layers")?.as_array_mut()?.retain(|layer| layer.as_str().is_some_and(is_possible));
            Some(format!("A layer of {subject} was removed"))
        }
        key if ESSENTIAL.contains(&key) || (key == "method" && kind == "primal_dual") => None,
        key => table.remove(key).map(|_| format!("`{key}` was removed from {subject}")),
    }
}
