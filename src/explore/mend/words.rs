//! Titles, names and labels that an edit has made false.

use toml_edit::{Item, Value};

use crate::explore::draft::Draft;
use crate::scenario::{built_in_names, built_in_title};

/// A name with one of these words tells a method.
const METHODS: [&str; 12] = [
    "central",
    "linear",
    "affine",
    "dikin",
    "projective",
    "karmarkar",
    "barrier",
    "log",
    "entropy",
    "inverse",
    "replicator",
    "newton",
];

impl Draft {
    /// An example's title and description are about its own program. `opening` is the title of the page's first one.
    pub fn forget_examples_words(&mut self, opening: &str) {
        let title = self.0.get("title").and_then(Item::as_str).unwrap_or_default().to_owned();
        if title == opening || built_in_names().into_iter().filter_map(built_in_title).any(|known| known == title) {
            self.0["title"] = "My linear program".into();
            self.0.remove("description");
        }
    }

    /// The path called `name` has another method now. Its label goes, and so does a name that told the old one.
    pub fn forget_method(&mut self, name: &mut String, notes: &mut Vec<String>) {
        let styles = self.tables("figure").filter_map(|figure| figure.get_mut("styles")?.as_table_like_mut());
        let labels = styles.filter_map(|styles| styles.get_mut(name)?.as_table_like_mut()?.remove("label"));
        if labels.count() > 0 {
            notes.push(format!("The label of “{name}” was about its old method, and was removed."));
        }
        if !name.to_lowercase().split([' ', '-', '_']).any(|word| METHODS.contains(&word)) {
            return;
        }
        let new = self.free_name("path");
        self.path(name).into_iter().for_each(|table| table["name"] = new.as_str().into());
        for figure in self.tables("figure") {
            let runs = figure.get_mut("runs").and_then(Item::as_array_mut).into_iter().flat_map(|runs| runs.iter_mut());
            runs.filter(|run| run.as_str() == Some(name)).for_each(|run| *run = Value::from(&new));
            if let Some(styles) = figure.get_mut("styles").and_then(Item::as_table_like_mut) {
                styles.remove(name).into_iter().for_each(|style| _ = styles.insert(&new, style));
            }
        }
        notes.push(format!("The name “{name}” told its old method, so it is now “{new}”."));
        *name = new;
    }
}
