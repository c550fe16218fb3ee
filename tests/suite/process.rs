//! Signals, leftovers, links, and names that some systems refuse.

use crate::support::*;

#[test]
fn a_run_named_as_a_device_writes_files_that_windows_takes() {
    let text = "[polytope]\nfamily = 'cube'\ndimension = 2\n[[flow]]\nname = 'con'\nfield = 'affine'\n[[figure]]\nkind = 'paths'\nname = 'AUX'";
    let sandbox = Sandbox::new().with("t.toml", text);
    assert_eq!(sandbox.run("run t.toml --json").expect_status(0).json()["flows"][0]["name"], "con");
    assert_eq!(
        sandbox.list("output/t"),
        ["_AUX.svg", "_con.path.csv", "_con.visits.csv", "report.html", "result.json"]
    );
}

const SQUARE: &str = "[polytope]\nfamily = 'cube'\ndimension = 2\n";

#[test]
fn a_file_that_the_user_wrote_or_edited_is_kept_beside_the_new_one() {
    let sandbox = Sandbox::new()
        .with("t.toml", format!("{SQUARE}[[flow]]\nfield = 'affine'"))
        .with("output/t/report.html", "mine");
    sandbox.run("run t.toml").expect_status(0).expect_message(&["report.yours.html"]);
    assert_eq!(sandbox.run("run t.toml --set flow.time=1").expect_status(0).stderr, "");
    let noted = sandbox.read("output/t/result.json").replacen('{', "{ \"note\": 1,", 1);
    let sandbox = sandbox.with("output/t/paths.svg", "first").with("output/t/result.json", &noted);
    sandbox.run("run t.toml").expect_status(0).expect_message(&["paths.yours.svg", "result.yours.json"]);
    let sandbox = sandbox.with("output/t/paths.svg", "second");
    sandbox.run("run t.toml").expect_status(0);
    let kept = ["report.yours.html", "paths.yours.svg", "paths.yours-2.svg", "result.yours.json"];
    assert_eq!(kept.map(|name| sandbox.read(&format!("output/t/{name}"))), ["mine", "first", "second", &noted]);
    assert!(sandbox.read("output/t/paths.svg").starts_with("<svg"));
}

#[test]
fn a_run_leaves_its_own_input_where_it_is() {
    let sandbox = Sandbox::new().with("t.toml", format!("{SQUARE}[[orbit]]\nname = 'o'\nfield = 'affine'"));
    sandbox.run("run t.toml").expect_status(0);
    let path = sandbox.read("output/t/o.path.csv");
    let sandbox = sandbox.with("t.toml", format!("{SQUARE}[[iterates]]\nslacks = 'output/t/o.path.csv'"));
    for _ in 0..2 {
        sandbox.run("run t.toml").expect_status(0);
        assert_eq!(sandbox.read("output/t/o.path.csv"), path);
    }
}

#[test]
fn a_figure_that_cannot_be_drawn_costs_no_result() {
    let thin = "[polytope]\nconstraints = ['x + y = 1', 'x + z = 1e-30', 'x >= 0', 'z >= 0']\n[objective]\nminimize = 'x'\n\
        [[flow]]\nfield = 'affine'\n[[figure]]\nkind = 'paths'\naxes = ['x', 'y']\n[[figure]]\nkind = 'slacks'";
    let sandbox = Sandbox::new().with("t.toml", thin);
    sandbox.run("run t.toml").expect_status(0).expect_message(&["the figure paths is left out", "rounding"]);
    assert!(sandbox.path("output/t/slacks.svg").exists() && sandbox.path("output/t/result.json").exists());
}

#[cfg(unix)]
mod unix {
    use std::process::{Child, Command, Stdio};

    use super::*;

    const FOLDER: &str = "output/klee-minty-tour";

    /// A run that would take hours, once it has begun to write.
    fn endless(sandbox: &Sandbox) -> Child {
        let mut command = Command::new("nohup");
        command.arg(env!("CARGO_BIN_EXE_polyflow")).args(["run", "klee-minty-tour.toml"]);
        // The first run ends at once, and leaves its visits in a temporary file.
        let text = "[polytope]\nfamily = 'klee-minty'\ndimension = 30\n[[flow]]\nfield = 'affine'\n[[flow]]\nfield = 'affine'\nstart = 'tour'";
        std::fs::write(sandbox.path("klee-minty-tour.toml"), text).unwrap();
        let child = command.current_dir(sandbox.path("")).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        while !sandbox.path(FOLDER).exists() || leftovers(sandbox) < 2 {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        child
    }

    fn leftovers(sandbox: &Sandbox) -> usize {
        sandbox.list(FOLDER).iter().filter(|name| name.starts_with(".polyflow-")).count()
    }

    fn signal(child: &Child, name: &str) {
        assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
    }

    #[test]
    fn under_nohup_a_run_outlives_its_terminal_and_only_a_dead_ones_files_are_removed() {
        let sandbox = Sandbox::new();
        let mut child = endless(&sandbox);
        signal(&child, "HUP");
        sandbox.run("run klee-minty-tour").expect_status(0);
        let (is_alive, kept) = (child.try_wait().unwrap().is_none(), leftovers(&sandbox));
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(is_alive && kept >= 2 && leftovers(&sandbox) == kept);
        let sandbox = sandbox.with(&format!("{FOLDER}/.polyflow-my notes.tmp"), "");
        sandbox.run("run klee-minty-tour").expect_status(0);
        assert_eq!(leftovers(&sandbox), 1);

        let sandbox = Sandbox::new();
        let mut child = endless(&sandbox);
        signal(&child, "TERM");
        assert_eq!((child.wait().unwrap().code(), leftovers(&sandbox)), (Some(130), 0));
    }

    #[test]
    fn a_run_writes_through_a_link_and_keeps_what_the_user_had_there() {
        let sandbox = Sandbox::new().with("paper/figure.svg", "mine").with(&format!("{FOLDER}/notes"), "");
        let link = sandbox.path(&format!("{FOLDER}/paths.svg"));
        std::os::unix::fs::symlink("../../paper/figure.svg", &link).unwrap();
        sandbox.run("run klee-minty-tour").expect_status(0).expect_message(&["paths.yours.svg"]);
        assert_eq!(sandbox.run("run klee-minty-tour --size column").expect_status(0).stderr, "");
        assert!(link.is_symlink() && sandbox.read("paper/figure.svg").starts_with("<svg"));
        assert_eq!(sandbox.read(&format!("{FOLDER}/paths.yours.svg")), "mine");
    }

    #[test]
    fn saving_to_a_link_writes_its_target() {
        let sandbox = Sandbox::new().with("paper/old.svg", "");
        let figure = polyflow::Scenario::built_in("klee-minty-tour").unwrap().run().unwrap().draw("").unwrap();
        for (link, target) in [("a.svg", "paper/old.svg"), ("b.svg", "paper/new.svg"), ("loop.svg", "loop.svg")] {
            std::os::unix::fs::symlink(target, sandbox.path(link)).unwrap();
            assert_eq!(figure.save(sandbox.path(link)).is_ok(), link != target);
            assert!(sandbox.path(link).is_symlink() && (link == target || sandbox.read(target).starts_with("<svg")));
        }
    }
}
