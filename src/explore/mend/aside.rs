//! Runs that the program cannot have wait in comments at the end of the scenario, which then still runs.

use toml_edit::{Table, Value};

use crate::explore::draft::{Draft, SET_ASIDE};
use crate::scenario::KINDS;

impl Draft {
    pub fn set_aside(&mut self, kind: &str, table: &Table) {
        // Through `toml`, which writes it on one line, without its comments.
        let Ok(keys) = table.clone().into_inline_table().to_string().trim().parse::<toml::Value>() else { return };
        let line = format!("{SET_ASIDE}{kind} = {keys}").replace('\n', " ");
        let before = self.0.trailing().as_str().unwrap_or_default().trim_end().to_owned();
        self.0.set_trailing(format!("{before}\n{line}\n"));
    }

    /// Gives them another try.
    pub fn bring_back(&mut self) {
        let mut rest = String::new();
        for line in self.0.trailing().as_str().unwrap_or_default().to_owned().lines() {
            let waiting = line.strip_prefix(SET_ASIDE).and_then(|line| line.split_once(" = "));
            let run = waiting.and_then(|(kind, keys)| Some((kind, keys.parse::<Value>().ok()?)));
            match run {
                Some((kind, Value::InlineTable(mut keys))) => {
                    // A new path may have taken its name meanwhile.
                    if let Some(name) = keys.get_mut("name") {
                        *name = self.free_name(name.as_str().unwrap_or(kind)).into();
                    }
                    self.add_table(kind, keys.into_table());
                }
                _ => rest += &format!("{line}\n"),
            }
        }
        self.0.set_trailing(rest);
    }

    /// The text with every run set aside, and without figures.
    pub fn text_without_runs(&self) -> String {
        let mut bare = Self(self.0.clone());
        for kind in KINDS.iter().map(|kind| kind.name).chain(["figure"]) {
            let tables: Vec<Table> = bare.tables(kind).map(|table| table.clone()).collect();
            tables.iter().for_each(|table| bare.set_aside(kind, table));
            bare.0.remove(kind);
        }
        bare.text()
    }
}
