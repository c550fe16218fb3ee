//! The shipped scenarios, compiled in so that an installed binary has them anywhere.

use include_dir::{Dir, include_dir};

static SCENARIOS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/scenarios");

pub(crate) fn built_in_names() -> Vec<&'static str> {
    let mut names: Vec<_> = SCENARIOS.files().filter_map(|file| file.path().to_str()?.strip_suffix(".toml")).collect();
    names.sort_unstable();
    names
}

/// The scenario's own spelling of `name`, and its text.
pub(crate) fn built_in(name: &str) -> Option<(&'static str, &'static str)> {
    let wanted = crate::keyword::normalized(name);
    let name = built_in_names().into_iter().find(|name| *name == wanted.trim_end_matches(".toml"))?;
    Some((name, SCENARIOS.get_file(format!("{name}.toml"))?.contents_utf8()?))
}

pub(crate) fn built_in_title(name: &str) -> Option<String> {
    let table: toml::Table = built_in(name)?.1.parse().ok()?;
    Some(table.get("title")?.as_str()?.to_owned())
}

/// Each topic, and words by which its scenarios' names are known. The first match counts, and the last topic takes the rest.
const TOPICS: [(&str, &[&str]); 9] = [
    ("First pictures", &["lecture", "three-fields", "open-solid"]),
    ("Other barriers", &["entrop", "four-barriers", "replicator", "policy", "inverse-barrier"]),
    ("Tours of the vertices", &["tour", "symmetry", "shortcut", "any-order", "simplex-every-vertex"]),
    ("Routes", &["-route", "polygon-every-vertex"]),
    ("The central path", &["winding", "redundant-klee", "snake", "sonnevend", "primal-dual", "shrinking", "vanishing"]),
    (
        "Short and long steps",
        &["discrete", "doubling", "long-step", "chaos", "two-thirds", "wrong-vertex", "karmarkar"],
    ),
    ("First-order methods", &["pdhg"]),
    ("Centers", &["center-", "block-angular"]),
    ("Fields at the boundary", &[""]),
];

/// The names, by topic.
pub(crate) fn topics() -> Vec<(&'static str, Vec<&'static str>)> {
    let topic_of =
        |name: &str| TOPICS.iter().find(|topic| topic.1.iter().any(|word| name.contains(word))).map(|topic| topic.0);
    let names = |topic: &str| built_in_names().into_iter().filter(|name| topic_of(name) == Some(topic)).collect();
    TOPICS.iter().map(|&(topic, _)| (topic, names(topic))).collect()
}
