//! A scenario's text while it is edited. Comments and layout are kept.

use toml_edit::{Array, ArrayOfTables, DocumentMut, Item, Table, TableLike, Value};

use super::patience::Patience;
use crate::error::{Error, Result, require};
use crate::keyword::normalized;
use crate::limits::{EXPLORE_DIMENSION, EXPLORE_INEQUALITIES, EXPLORE_ITERATIONS, EXPLORE_ORDER};
use crate::polytope::{Sense, parse_number};
use crate::problem::Problem;
use crate::scenario::{KINDS, Plan, Source, load_problem};

/// Begins a comment that holds what cannot be used just now: the start of a central path, or a whole run.
pub(super) const SET_ASIDE: &str = "# set aside: ";

/// The kinds of run that give a path.
pub(super) fn path_tables() -> impl Iterator<Item = &'static str> {
    KINDS.iter().filter(|kind| kind.has_path).map(|kind| kind.name)
}

pub(super) struct Draft(pub DocumentMut);

/// It has no folder, so it can open no file.
pub(super) fn source(text: &str) -> Source {
    Source::from_text("scenario", text)
}

impl Draft {
    /// The scenario reader words a syntax error better, so it is asked for the message.
    pub fn parse(text: &str) -> Result<Self> {
        let worded = |cause: toml_edit::TomlError| {
            load_problem(&source(text)).err().unwrap_or_else(|| Error::new(cause.message()))
        };
        text.parse().map(Self).map_err(worded)
    }

    pub fn text(&self) -> String {
        self.0.to_string()
    }

    /// Refuses work that could not be cancelled in good time.
    pub fn check_size(&self) -> Result<()> {
        let runs = KINDS
            .iter()
            .filter_map(|kind| self.0.get(kind.name))
            .flat_map(|list| (0..).map_while(|at| list.get(at)).chain([list]));
        let tables = runs.flat_map(|run| [Some(run), run.get("sweep")]).chain([self.0.get("polytope")]).flatten();
        for table in tables {
            let limits = [
                ("dimension", EXPLORE_DIMENSION),
                ("order", EXPLORE_ORDER),
                ("inequalities", EXPLORE_INEQUALITIES),
                ("max_iterations", EXPLORE_ITERATIONS),
            ];
            for (key, most) in limits {
                let is_small = table.get(key).is_none_or(|item| is_at_most(item, most as f64));
                require!(
                    is_small,
                    key,
                    "the explorer takes a plain `{key}` of up to {most}; `polyflow run` takes more"
                );
            }
        }
        Ok(())
    }

    pub fn is_dual(&self) -> bool {
        self.0.get("polytope").and_then(|table| table.get("dual")?.as_bool()).unwrap_or(false)
    }

    /// The upper box, the sides and the objective's dial write the program that is shown, which a dual one is not.
    pub fn require_primal(&self) -> Result<()> {
        match self.is_dual() {
            true => Err(Error::new("with `dual = true`, the program can be changed only in the scenario")),
            false => Ok(()),
        }
    }

    pub fn problem(&self) -> Result<Problem> {
        self.check_size()?;
        load_problem(&source(&self.text()))
    }

    pub fn scenario(&self, patience: &Patience) -> Result<Plan> {
        self.check_size()?;
        Plan::load_with(&source(&self.text()), &|_, _| patience.check())
    }

    /// The set alone, with a picture of it if it can have one.
    pub fn without_runs(&self, patience: &Patience) -> Result<Plan> {
        let mut bare = Self(self.0.clone());
        KINDS.iter().map(|kind| kind.name).chain(["figure"]).for_each(|kind| _ = bare.0.remove(kind));
        let plain = bare.scenario(patience);
        bare.add_table("figure", Table::from_iter([("kind", "paths")]));
        bare.scenario(patience).or(plain)
    }

    /// The figure that the live picture stands for, which is added if there is none.
    pub fn live_figure(&mut self) -> Option<&mut Table> {
        let is_live = |table: &&mut Table| {
            says(table, "kind", "paths") && !says(table, "scale", "log") && !table.contains_key("axes")
        };
        if self.tables("figure").find(is_live).is_none() {
            self.add_table("figure", Table::from_iter([("kind", "paths")]));
        }
        self.tables("figure").find(is_live)
    }

    pub fn polytope(&mut self) -> Result<&mut dyn TableLike> {
        self.0
            .get_mut("polytope")
            .and_then(Item::as_table_like_mut)
            .ok_or_else(|| Error::new("there is no [polytope] table"))
    }

    pub fn tables(&mut self, kind: &str) -> impl Iterator<Item = &mut Table> {
        let item = self.0.get_mut(kind).and_then(|item| {
            *item = std::mem::take(item).into_array_of_tables().map_or_else(|other| other, Item::ArrayOfTables);
            item.as_array_of_tables_mut()
        });
        item.into_iter().flat_map(ArrayOfTables::iter_mut)
    }

    /// Gives each path the name that it has by default, so that it keeps it when tables move.
    pub fn name_paths(&mut self) -> Vec<String> {
        let mut names = Vec::new();
        for kind in path_tables() {
            for (position, table) in self.tables(kind).enumerate() {
                let name = table.entry("name").or_insert(format!("{kind}-{}", position + 1).into());
                names.push(name.as_str().unwrap_or_default().to_owned());
            }
        }
        names
    }

    /// `stem`, with a number if some path has that name.
    pub fn free_name(&mut self, stem: &str) -> String {
        let names = self.name_paths();
        let mut choices = [stem.to_owned()].into_iter().chain((2..).map(|count| format!("{stem}-{count}")));
        choices.find(|name| !names.iter().any(|taken| taken.eq_ignore_ascii_case(name))).unwrap_or_default()
    }

    /// The kind of the path called `name`, and its position among that kind.
    pub fn find(&mut self, name: &str) -> Result<(&'static str, usize)> {
        let is_named = |table: &mut Table| table.get("name").and_then(Item::as_str) == Some(name);
        let found = path_tables().find_map(|kind| Some((kind, self.tables(kind).position(is_named)?)));
        found.ok_or_else(no_path)
    }

    pub fn path(&mut self, name: &str) -> Result<&mut Table> {
        let (kind, position) = self.find(name)?;
        self.tables(kind).nth(position).ok_or_else(no_path)
    }

    /// Makes a path one of another kind. It keeps its place in the text.
    pub fn move_path(&mut self, name: &str, kind: &str) -> Result<&mut Table> {
        let ((old, position), table) = (self.find(name)?, self.path(name)?.clone());
        if old != kind {
            self.remove_table(old, position);
            self.add_table(kind, table);
        }
        self.path(name)
    }

    pub fn add_table(&mut self, kind: &str, table: Table) {
        if self.tables(kind).next().is_none() {
            self.0.insert(kind, ArrayOfTables::new().into());
        }
        self.0[kind].as_array_of_tables_mut().into_iter().for_each(|tables| tables.push(table.clone()));
    }

    /// They were about the scenario as it was. Returns whether there were any.
    pub fn forget_expectations(&mut self) -> bool {
        KINDS
            .iter()
            .map(|kind| self.tables(kind.name).filter_map(|table| table.remove("expect")).count())
            .sum::<usize>()
            > 0
    }

    pub fn remove_table(&mut self, kind: &str, position: usize) {
        if position < self.tables(kind).count() {
            self.0[kind].as_array_of_tables_mut().into_iter().for_each(|tables| _ = tables.remove(position));
        }
    }

    pub fn set_objective(&mut self, sense: Sense, value: Value) {
        let item = self.0.entry("objective").or_insert(Item::None);
        let mut table = std::mem::take(item).into_table().unwrap_or_default();
        table.retain(|key, _| key == sense.keyword());
        table[sense.keyword()] = value.into();
        *item = table.into();
    }
}

/// Whether the key has this keyword, in any spelling.
pub(super) fn says(table: &Table, key: &str, keyword: &str) -> bool {
    table.get(key).and_then(Item::as_str).is_some_and(|given| normalized(given) == keyword)
}

/// Of a list or a range, each value.
fn is_at_most(item: &Item, most: f64) -> bool {
    let parts: Vec<&Item> = (0..).map_while(|at| item.get(at)).chain(item.get("from")).chain(item.get("to")).collect();
    let is_small = |item: &Item| {
        item.as_str()
            .map_or(as_number(item), |text| text.trim().parse().ok().or(Some(f64::NAN)))
            .is_none_or(|number| number <= most)
    };
    is_small(item) && parts.into_iter().all(is_small)
}

pub(super) fn as_number(item: &Item) -> Option<f64> {
    item.as_float()
        .or_else(|| item.as_integer().map(|whole| whole as f64))
        .or_else(|| parse_number(item.as_str()?).ok())
}

fn no_path() -> Error {
    Error::new("there is no path to change").help("add one from the menu")
}

/// Written as people would, where toml_edit would write 1e-100 with a hundred zeros.
pub(super) fn number(value: f64) -> Value {
    crate::text::exact(value).parse().unwrap_or_else(|_| value.into())
}

pub(super) fn numbers(values: impl IntoIterator<Item = f64>) -> Value {
    values.into_iter().map(number).collect::<Array>().into()
}
