//! The manual's links lead somewhere, and the README leads to every page.

use std::path::{Path, PathBuf};

fn pages(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.split("](").next().unwrap().trim_start_matches('#').trim().to_lowercase();
    words.replace(|c: char| !c.is_alphanumeric() && !" -_".contains(c), "").replace(' ', "-")
}

#[test]
fn every_link_has_its_target_and_every_page_is_listed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let read = |path: &Path| std::fs::read_to_string(path).unwrap();
    let (manual, readme) = (pages(&root.join("docs")), read(&root.join("README.md")));
    for page in &manual {
        let name = page.strip_prefix(root).unwrap().to_string_lossy().replace('\\', "/");
        assert!(readme.contains(&format!("({name})")), "the README does not lead to {name}");
    }
    for page in manual.into_iter().chain(["README.md", "CHANGELOG.md"].map(|name| root.join(name))) {
        for link in read(&page).split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || read(&target).lines().any(|line| line.starts_with('#') && anchor(line) == wanted);
            assert!(
                link.starts_with("http") || (target.exists() && (wanted.is_empty() || has_anchor())),
                "{page:?}: {link}"
            );
        }
    }
}

#[test]
fn the_changelog_and_the_citation_have_this_version() {
    let version = env!("CARGO_PKG_VERSION");
    assert!(include_str!("../../CHANGELOG.md").contains(&format!("\n## {version}\n")));
    assert!(include_str!("../../CITATION.cff").contains(&format!("\nversion: {version}\n")));
}
