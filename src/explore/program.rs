//! The upper box and the scenario, each changed only where the other has changed.

use serde_json::json;
use toml_edit::{Array, Decor, Item, RawString, Value};

use super::draft::Draft;
use super::typed::{Entry, TypedProgram, are_read_as_written, is_variable};
use crate::error::Result;
use crate::polytope::{
    Constraint, Polytope, Relation, Sense, Statement, Variables, Writer, natural_key, parse_constraint,
};
use crate::survey::bounds;
use crate::text::listed;

/// A longer program is edited in the scenario.
const MOST_LINES: usize = 200;
const INDENT: &str = "\n  ";

/// Solver files allow names that an expression cannot hold.
fn readable(names: &[String]) -> Vec<String> {
    let mut taken = Variables::default();
    names.iter().for_each(|name| _ = taken.intern(name));
    let rename = |name: &String| {
        if is_typable(name) {
            return name.clone();
        }
        let plain = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let mut plain = if is_typable(&plain) { plain.trim_end_matches('_').to_owned() } else { format!("v_{plain}") };
        while taken.contains(&plain) || !is_typable(&plain) {
            plain.push('_');
        }
        taken.intern(&plain);
        plain
    };
    names.iter().map(rename).collect()
}

/// A word like `where` means something else in the upper box.
fn is_typable(variable: &str) -> bool {
    is_variable(variable) && are_read_as_written(&format!("{variable} + 1 >= 0\n1 + {variable} >= 0"))
}

/// A row's name as the upper box can hold it.
fn label(name: &str) -> String {
    let worded = name.replace(">=", "at least").replace("<=", "at most");
    let plain = worded.replace(|c: char| !c.is_alphanumeric(), "_");
    let fits = |label: &String| label.is_empty() || are_read_as_written(&format!("{label}: x >= 0"));
    [name.to_owned(), worded, plain.clone()].into_iter().find(fits).unwrap_or_else(|| format!("row_{plain}"))
}

/// A line for each inequality, in order, and then one for each equation. `renamed` differs in its variables' names.
fn lines_of(polytope: &Polytope, renamed: &Polytope) -> Vec<String> {
    let (mut writer, new) = (Writer::new(polytope), Writer::new(renamed));
    let line = |row: &Constraint| {
        let Statement { name, formula } = writer.statement(row);
        let is_renamed = polytope.variables != renamed.variables;
        let formula = if is_renamed { new.formula(&row.form, row.relation) } else { formula };
        Statement { name: label(&name), formula }.to_string()
    };
    polytope.inequalities.iter().chain(&polytope.equations).map(line).collect()
}

fn is_short(polytope: &&Polytope) -> bool {
    polytope.inequalities.len() + polytope.equations.len() <= MOST_LINES
}

fn plain(text: String) -> Entry {
    Entry { text, ..Entry::default() }
}

/// Those above a passage's last, without their comments.
fn bare_lines(passage: &str) -> String {
    let lines = passage.lines().take(passage.lines().count() - 1).filter_map(|line| line.split('#').next());
    lines.filter(|line| !line.trim().is_empty()).map(|line| format!("{}\n", line.trim_end())).collect()
}

fn raw(text: Option<&RawString>) -> &str {
    text.and_then(RawString::as_str).unwrap_or_default()
}

/// Those in the space between two values.
fn comments_in(space: &str) -> Vec<String> {
    space.lines().filter_map(|line| Some(line[line.find('#')?..].trim_end().to_owned())).collect()
}

/// The program as the engine has understood it: each term once, and each inequality by its number.
pub(super) fn reading(polytope: &Polytope) -> serde_json::Value {
    let Some(polytope) = Some(polytope).filter(is_short) else { return json!([]) };
    let (writer, names) = (Writer::new(polytope), &polytope.variables);
    let formula = |row: &Constraint| match row.form.terms[..] {
        [(_, factor)] if row.relation != Relation::Equal => {
            writer.formula(&row.form, if factor > 0.0 { Relation::AtLeast } else { Relation::AtMost })
        }
        _ => writer.formula(&row.form, row.relation),
    };
    let numbered =
        polytope.inequalities.iter().enumerate().map(|(index, row)| format!("({}) {}", index + 1, formula(row)));
    let ranges = bounds(polytope.inequalities.iter().map(|row| &row.form), names.len());
    let free: Vec<_> = names.iter().zip(ranges).filter(|(_, range)| range.0.is_infinite()).map(|pair| pair.0).collect();
    let free =
        (!free.is_empty() && polytope.family.is_none()).then(|| format!("no sign is assumed for {}", listed(free, 6)));
    writer.goal().into_iter().chain(numbered).chain(polytope.equations.iter().map(formula)).chain(free).collect()
}

impl TypedProgram {
    fn is_same(&self, other: &Self) -> bool {
        self.goal() == other.goal() && self.constraints() == other.constraints() && self.closing == other.closing
    }

    /// As text, in the words of `typed` wherever those still say the same.
    pub fn text(&self, typed: &str) -> String {
        let old = Self::read(typed).unwrap_or_default();
        if self.is_same(&old) {
            return typed.to_owned();
        }
        let mut entries = &old.entries[..];
        let passages: Vec<_> =
            old.passages.iter().map(|(text, count)| (text, entries.split_off(..*count).unwrap_or_default())).collect();
        // A line like "subject to" outlasts the constraint under it.
        let is_lost = |entries: &[Entry]| !self.entries.windows(entries.len()).any(|window| window == entries);
        let lost =
            passages.iter().enumerate().filter(|(_, (_, entries))| entries[0].sense.is_none() && is_lost(entries));
        let mut headings = lost.map(|(position, (text, _))| (position, bare_lines(text))).peekable();
        let (mut rest, mut text) = (&self.entries[..], String::new());
        while let Some(Entry { sense, text: formula, above, beside }) = rest.first() {
            let kept = passages.iter().position(|(_, entries)| rest.starts_with(entries));
            let due = kept.or(headings.peek().map(|heading| heading.0)).filter(|_| sense.is_none());
            text.extend(
                std::iter::from_fn(|| headings.next_if(|heading| Some(heading.0) <= due)).map(|heading| heading.1),
            );
            let words: Vec<&str> =
                sense.map(Sense::keyword).into_iter().chain([&formula[..]]).chain(beside.as_deref()).collect();
            let anew = || above.iter().chain([&words.join(" ")]).map(|line| format!("{line}\n")).collect();
            text += &kept.map_or_else(anew, |position| passages[position].0.clone());
            rest = &rest[kept.map_or(1, |position| passages[position].1.len())..];
        }
        text.extend(headings.map(|heading| heading.1));
        match self.closing == old.closing {
            true => text + &old.tail,
            false => self.closing.iter().fold(text, |text, comment| text + comment + "\n"),
        }
    }

    pub fn comments(&self) -> impl Iterator<Item = &String> {
        self.entries.iter().flat_map(|entry| entry.above.iter().chain(&entry.beside)).chain(&self.closing)
    }
}

impl Draft {
    fn list(&self) -> Option<&Array> {
        self.0.get("polytope")?.get("constraints")?.as_array()
    }

    /// Its `constraints`, and the comments after them.
    pub fn constraints(&self) -> Option<(Vec<Entry>, Vec<String>)> {
        let (list, mut entries, mut space) = (self.list()?, Vec::<Entry>::new(), String::new());
        let divide = |entries: &mut Vec<Entry>, space: &str| match entries.last_mut() {
            Some(last) => {
                let (same_line, rest) = space.split_once('\n').unwrap_or((space, ""));
                last.beside = comments_in(same_line).pop();
                comments_in(rest)
            }
            None => comments_in(space),
        };
        for value in list {
            let above = divide(&mut entries, &(space + raw(value.decor().prefix())));
            entries.push(Entry { above, ..plain(value.as_str()?.to_owned()) });
            space = raw(value.decor().suffix()).to_owned();
        }
        let closing = divide(&mut entries, &(space + raw(Some(list.trailing()))));
        Some((entries, closing))
    }

    fn goal(&self, polytope: Option<&Polytope>) -> Option<Entry> {
        let written =
            |sense: Sense| Some((sense, self.0.get("objective")?.as_table_like()?.get_key_value(sense.keyword())?));
        let given = written(Sense::Maximize).or_else(|| written(Sense::Minimize));
        let computed = || {
            let objective = polytope?.objective.as_ref()?;
            Some((objective.sense, Writer::new(polytope?).sum(&objective.form)))
        };
        let (sense, text) =
            given.and_then(|(sense, (_, item))| Some((sense, item.as_str()?.to_owned()))).or_else(computed)?;
        let (above, beside) = given.map_or(("", ""), |(_, (key, item))| {
            (raw(key.leaf_decor().prefix()), raw(item.as_value().and_then(|value| value.decor().suffix())))
        });
        Some(Entry { sense: Some(sense), text, above: comments_in(above), beside: comments_in(beside).pop() })
    }

    fn is_nonnegative(&self) -> bool {
        self.0.get("polytope").and_then(|table| table.get("nonnegative")?.as_bool()) == Some(true)
    }

    /// The objective and the constraints, even if they are faulty. Those of a family or a matrix stand
    /// under the comments at the head of its table.
    pub fn program(&self, polytope: Option<&Polytope>) -> Option<TypedProgram> {
        self.require_primal().ok()?;
        let mut program = TypedProgram::default();
        let mut entries;
        if let Some(written) = self.constraints() {
            (entries, program.closing) = written;
            for Entry { text, .. } in entries.iter_mut().take(MOST_LINES) {
                if let Some((name, formula)) = text.rsplit_once(':') {
                    *text = format!("{}:{formula}", label(name));
                }
            }
            let signed = if self.is_nonnegative() { &polytope?.variables[..] } else { &[] };
            entries.extend(signed.iter().map(|name| plain(format!("{name} >= 0"))));
        } else {
            let lines =
                self.points().or_else(|| polytope.filter(is_short).map(|polytope| lines_of(polytope, polytope)));
            entries = lines?.into_iter().map(plain).collect();
            let table = self.0.get("polytope")?.as_table_like()?;
            entries.first_mut()?.above = comments_in(raw(table.key(table.iter().next()?.0)?.leaf_decor().prefix()));
        }
        program.entries = self.goal(polytope).into_iter().chain(entries).collect();
        (program.entries.len() <= MOST_LINES + 1).then_some(program)
    }

    /// The polytope's table then has only these, its variables and its weights.
    pub fn set_constraints(&mut self, entries: &[Entry], closing: &[String]) -> Result<()> {
        let old = self.list().cloned();
        let is_tall = old.as_ref().is_none_or(|old| old.to_string().trim().contains('\n'))
            || !closing.is_empty()
            || entries.iter().any(|entry| entry.beside.is_some() || !entry.above.is_empty());
        let space = |last: Option<&Entry>, comments: &[String]| {
            let beside = last.and_then(|last| last.beside.as_ref()).map(|comment| format!(" {comment}"));
            comments.iter().fold(beside.unwrap_or_default(), |space, comment| space + INDENT + comment)
        };
        let mut list = Array::new();
        for (position, entry) in entries.iter().enumerate() {
            let same = old.iter().flatten().find(|value| value.as_str() == Some(&entry.text));
            let before = match entries[..position].last() {
                last if is_tall => space(last, &entry.above) + INDENT,
                last => last.map_or("", |_| " ").to_owned(),
            };
            list.push_formatted(same.cloned().unwrap_or_else(|| entry.text.as_str().into()).decorated(before, ""));
        }
        if is_tall {
            list.set_trailing_comma(true);
            list.set_trailing(space(entries.last(), closing) + "\n");
        }
        let table = self.polytope()?;
        let others: Vec<String> = table.iter().map(|entry| entry.0.to_owned()).collect();
        others
            .iter()
            .filter(|key| !["weights", "constraints", "variables"].contains(&&key[..]))
            .for_each(|key| _ = table.remove(key));
        *table.entry("constraints").or_insert(Item::None) = Value::from(list).into();
        Ok(())
    }

    /// Makes the variables these, in this order, whatever the constraints become.
    fn set_variables(&mut self, names: &[String]) -> Result<()> {
        let item = self.polytope()?.entry("variables").or_insert(Item::None);
        if item.as_array().is_none_or(|old| !old.iter().map(Value::as_str).eq(names.iter().map(|name| Some(&name[..]))))
        {
            *item = Value::from_iter(names).into();
        }
        Ok(())
    }

    /// Writes out the polytope so that `constraints` begins with a line for each inequality.
    pub fn spell_out(&mut self, polytope: &Polytope) -> Result<()> {
        let renamed = Polytope { variables: readable(&polytope.variables), ..polytope.clone() };
        let is_written = self.list().is_some_and(|lines| lines.len() == polytope.inequalities.len());
        if !is_written || !polytope.equations.is_empty() || self.is_nonnegative() {
            let has_objective =
                self.list().is_some() || (self.0.contains_key("objective") && renamed.variables == polytope.variables);
            let mut entries: Vec<Entry> = lines_of(polytope, &renamed).into_iter().map(plain).collect();
            let (old, closing) = self.constraints().filter(|_| polytope.equations.is_empty()).unwrap_or_default();
            // A chain becomes several lines, of which the first keeps the comments.
            let mut position = 0;
            for Entry { text, above, beside, .. } in old {
                if let Some(entry) = entries.get_mut(position) {
                    (entry.above, entry.beside) = (above, beside);
                }
                position += parse_constraint(&text, &mut Variables::default())?.len();
            }
            self.set_constraints(&entries, &closing)?;
            if let Some(objective) = polytope.objective.as_ref().filter(|_| !has_objective) {
                self.set_objective(objective.sense, Writer::new(&renamed).sum(&objective.form).into());
            }
        }
        self.set_variables(&renamed.variables)
    }

    pub fn set_program(&mut self, typed: &TypedProgram, polytope: Option<&Polytope>) -> Result<()> {
        let (old, before) =
            (self.program(polytope).unwrap_or_default(), polytope.map_or(&[][..], |polytope| &polytope.variables));
        let (mut names, constraints) = (typed.variables(), typed.constraints());
        // One that is in no line cannot have been deleted from them, unless another program is typed.
        let shown = TypedProgram::read(&old.text("")).map_or_else(|_| before.to_vec(), |old| old.variables());
        let is_kept = constraints.iter().filter(|new| !old.entries.iter().any(|old| old.text == new.text)).count() <= 1;
        let unused = before.iter().filter(|name| is_kept && !shown.contains(name) && !names.contains(name));
        names.extend(unused.cloned().collect::<Vec<_>>());
        // A variable that is renamed keeps its place, and so its axis and its coordinate of every point.
        let (mut places, mut fresh) = (before.to_vec(), names.iter().filter(|name| !before.contains(name)));
        for place in places.iter_mut().filter(|known| before.len() == names.len() && !names.contains(known)) {
            fresh.next().into_iter().for_each(|name| place.clone_from(name));
        }
        names.sort_by_cached_key(|name| {
            let (letters, number) = natural_key(name);
            (places.iter().position(|known| known == name).unwrap_or(usize::MAX), letters.to_owned(), number)
        });
        let texts = |entries: &[Entry]| entries.iter().map(|entry| entry.text.clone()).collect::<Vec<_>>();
        let is_same_set = names == before && texts(&constraints) == texts(&old.constraints());
        if typed.has_points && !is_same_set {
            self.set_points(&texts(&constraints), before, typed.variables())?;
        }
        if (is_same_set || typed.has_points) && self.list().is_none() {
            let comments =
                constraints.iter().flat_map(|entry| entry.above.iter().chain(&entry.beside)).chain(&typed.closing);
            let head: String = comments.map(|comment| format!("{comment}\n")).collect();
            let first = self.0["polytope"].as_table_mut().and_then(|table| table.iter_mut().next());
            first.into_iter().for_each(|(mut key, _)| key.leaf_decor_mut().set_prefix(&head));
        } else if !is_same_set || constraints != old.constraints() || typed.closing != old.closing {
            self.set_constraints(&constraints, &typed.closing)?;
            self.set_variables(&names)?;
        }
        match typed.goal() {
            goal if goal == old.goal() && is_same_set => {}
            Some(Entry { sense: Some(sense), text, above, beside }) => {
                let beside = beside.as_ref().map_or_else(String::new, |comment| format!(" {comment}"));
                self.set_objective(*sense, Value::from(text).decorated(" ", beside));
                let above: String = above.iter().map(|comment| format!("{comment}\n")).collect();
                let key = self.0["objective"].as_table_mut().and_then(|table| table.key_mut(sense.keyword()));
                key.into_iter().for_each(|mut key| *key.leaf_decor_mut() = Decor::new(&above, " "));
            }
            _ => _ = self.0.remove("objective"),
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_without_a_constraint_outlast_their_neighbors() {
        let typed = "max x\nsubject to\n0 <= x <= 4\ny <= 1\nz free\nend\n";
        let edited = TypedProgram::read("max x\n0 <= x\nx <= 4\ny <= 1\nx + y <= 3").unwrap();
        assert_eq!(edited.text(typed), "max x\nsubject to\n0 <= x\nx <= 4\ny <= 1\nx + y <= 3\nz free\nend\n");
    }

    #[test]
    fn awkward_names_become_readable_and_stay_apart() {
        let names = ["x(1)", "x_1", "1a", "inf", "y[2]", "where"].map(str::to_owned);
        assert_eq!(readable(&names), ["x_1_", "x_1", "v_1a", "v_inf", "y[2]", "v_where"]);
        let rows = ["2x4 lumber", "c#1", "c,2", "LIM >= 1", "min"].map(label);
        assert_eq!(rows, ["2x4 lumber", "c_1", "c_2", "LIM at least 1", "row_min"]);
    }
}
