//! Every shipped scenario passes, is built in, and has its figures in `output/`.

use std::path::Path;

use crate::support::*;

/// Another processor rounds differently, so figures that differ are compared by their words and pixels.
fn look_alike(left: &str, right: &str) -> bool {
    let words = |svg: &str| -> Vec<String> {
        let document = roxmltree::Document::parse(svg).unwrap();
        document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text().map(str::to_owned)).collect()
    };
    let pixels = |svg: &str| {
        let tree = resvg::usvg::Tree::from_str(svg, &resvg::usvg::Options::default()).unwrap();
        let size = tree.size().to_int_size();
        let mut image = resvg::tiny_skia::Pixmap::new(size.width(), size.height()).unwrap();
        resvg::render(&tree, resvg::tiny_skia::Transform::identity(), &mut image.as_mut());
        image.take()
    };
    left == right || {
        let (a, b) = (pixels(left), pixels(right));
        let changed = a.iter().zip(&b).filter(|(a, b)| a.abs_diff(**b) > 96).count();
        words(left) == words(right) && a.len() == b.len() && changed < 100
    }
}

#[test]
fn a_figure_is_stale_if_a_line_or_a_word_has_changed() {
    let figure = |height: &str, word: &str| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="200" height="99"><path d="M0 9L200 {height}" stroke="red"/><text>{word}</text></svg>"#
        )
    };
    let alike = [("50.1", "a"), ("55", "a"), ("50", "b")]
        .map(|(height, word)| look_alike(&figure("50", "a"), &figure(height, word)));
    assert_eq!(alike, [true, false, false]);
}

#[test]
fn every_shipped_scenario_passes_and_has_its_figures_in_git() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let sandbox = Sandbox::new();
    let results = finish(sandbox.command("run --json").arg(root.join("scenarios"))).expect_status(0).json();
    let (built_in, ignore_rules) =
        (sandbox.run("examples").stdout, std::fs::read_to_string(root.join("output/.gitignore")).unwrap());
    for (file, result) in file_names(&root.join("scenarios")).iter().zip(results.as_array().unwrap()) {
        let name = file.trim_end_matches(".toml");
        assert!(
            built_in.lines().any(|line| line.starts_with(&format!("{name} "))),
            "{name} is not built in: touch src/scenario/read/built_in.rs"
        );
        assert!(result.to_string().contains("\"expected\""), "{name} expects nothing");
        let figures = |folder: &Path| {
            file_names(&folder.join("output").join(name))
                .into_iter()
                .filter(|file| file.ends_with(".svg") && !file.contains(".yours"))
                .collect::<Vec<_>>()
        };
        assert!(
            !figures(root).is_empty() && figures(root) == figures(&sandbox.path("")),
            "output/{name} is out of date"
        );
        for figure in figures(root) {
            let file = format!("output/{name}/{figure}");
            let committed = std::fs::read_to_string(root.join(&file)).unwrap();
            assert!(look_alike(&committed, &sandbox.read(&file)), "{file} is out of date");
        }
        assert!(ignore_rules.contains(&format!("!/{name}/")), "output/.gitignore lacks {name}");
    }
    assert!(ignore_rules.trim_end().ends_with("!/*/*.svg\n*.yours*.svg"), "in output/.gitignore the last rule wins");
}
