//! The source keeps the shape that `docs/development.md` describes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::support::file_names;

/// Each source file's module path, as in `paths::flow::ode`, and its text apart from comments and tests.
fn modules(folder: &Path, path: &[String]) -> Vec<(Vec<String>, String)> {
    let names = file_names(folder);
    let files = names.iter().filter(|name| name.ends_with(".rs") && *name != "tests.rs");
    assert!(files.clone().count() <= 16, "{} is too full to take in at a glance", folder.display());
    let below = |name: &str| [path, &[name.trim_end_matches(".rs").to_owned()]].concat();
    let code = |name: &String| {
        let text = std::fs::read_to_string(folder.join(name)).unwrap();
        let lines =
            text.lines().take_while(|line| *line != "mod tests {").filter(|line| !line.trim().starts_with("//"));
        (below(name), lines.collect::<Vec<_>>().join("\n"))
    };
    let folders = names.iter().filter(|name| folder.join(name).is_dir());
    files.map(code).chain(folders.flat_map(|name| modules(&folder.join(name), &below(name)))).collect()
}

/// The words that follow `prefix`.
fn named<'a>(code: &'a str, prefix: &str) -> BTreeSet<&'a str> {
    code.split(prefix)
        .skip(1)
        .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric() && c != '_').next())
        .collect()
}

#[test]
fn floors_run_one_way_and_no_two_files_import_each_other() {
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    let manual = std::fs::read_to_string(root.join("docs/development.md")).unwrap();
    let table = manual.split("| Module | Job |").nth(1).unwrap().split("\n\n").next().unwrap();
    let floors: Vec<&str> = table
        .lines()
        .filter_map(|row| row.split('|').nth(1))
        .flat_map(|cell| cell.split('`').skip(1).step_by(2))
        .collect();
    let floor =
        |name: &str| floors.iter().position(|floor| *floor == name).unwrap_or_else(|| panic!("no floor `{name}`"));
    let all = [modules(&root.join("engine/src"), &[]), modules(&root.join("src"), &[])].concat();
    for (path, code) in all.iter().filter(|(path, _)| path[0] != "lib" && path[0] != "main") {
        for used in named(code, "crate::") {
            assert!(floor(used) <= floor(&path[0]), "{path:?} uses {used}");
        }
        let (name, folder) = path.split_last().unwrap();
        for (other, theirs) in all.iter().filter(|(other, _)| other.len() == path.len() && other.starts_with(folder)) {
            let uses = |code: &str, name: &str| named(code, "super::").contains(name);
            assert!(
                !(uses(code, &other[folder.len()]) && uses(theirs, name)),
                "{path:?} and {other:?} import each other"
            );
        }
    }
}
