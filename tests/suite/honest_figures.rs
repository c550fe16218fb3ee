//! Figures that could be misread: their axes, their strokes, and what their labels belong to.

use crate::support::Sandbox;

const WORKSHOP: &str =
    "[polytope]\nconstraints = ['0 <= x <= 4', '0 <= y <= 6', '3x + 2y <= 18']\n[objective]\nmaximize = [3, 5]\n";

/// The SVG of each of the figures `names`.
fn drawn<const N: usize>(scenario: &str, names: [&str; N]) -> [String; N] {
    let sandbox = Sandbox::new().with("s.toml", scenario);
    sandbox.run("run s.toml").expect_status(0);
    names.map(|name| sandbox.read(&format!("output/s/{name}.svg")))
}

#[test]
fn convergence_has_one_axis_and_marks_a_zero() {
    let runs = "[[flow]]\nname = 'smooth'\nfield = 'affine'\n[[flow]]\nfield = 'affine'\nbarrier = 'entropy'\n[[simplex_path]]\nname = 'edges'\n";
    let figures = "[[figure]]\nkind = 'convergence'\n[[figure]]\nkind = 'convergence'\nacross = 'iteration'";
    let [by_time, by_steps] = drawn(&[WORKSHOP, runs, figures].concat(), ["convergence", "convergence-2"]);
    assert!(
        by_time.contains("value of time: “edges”") && !by_time.contains("arc length") && !by_time.contains("exactly 0")
    );
    assert!(by_steps.contains("exactly 0") && by_steps.contains("value of iteration: “smooth”"));
    let sandbox =
        Sandbox::new().with("s.toml", [WORKSHOP, runs, "[[figure]]\nkind = 'convergence'\nacross = 'mu'"].concat());
    sandbox.run("run s.toml").expect_message(&["none of these runs has a value of mu"]);
}

#[test]
fn an_even_sweep_has_a_linear_axis() {
    let is_log = |values: &str| {
        let sweep = format!(
            "[[orbit]]\nfield = 'affine'\niterations = 3\nsweep = {{ step = {values} }}\n[[figure]]\nkind = 'sweep'\nquantity = 'objective'"
        );
        !drawn(&[WORKSHOP, &sweep].concat(), ["sweep"])[0].contains(">\n0.4\n<")
    };
    assert!(!is_log("{ from = 0.01, to = 0.9, count = 9 }") && is_log("[0.001, 0.01, 0.1, 0.9]"));
}

#[test]
fn a_run_keeps_its_dashes_and_a_name_that_tells_its_method() {
    let runs = "[[flow]]\nname = 'affine scaling'\nfield = 'affine'\n[[flow]]\nname = 'second'\nfield = 'karmarkar'\nstart = [1, 1]\n";
    let figures = "[[figure]]\nkind = 'convergence'\n[[figure]]\nkind = 'convergence'\nruns = ['second']";
    let [both, alone] = drawn(&[WORKSHOP, runs, figures].concat(), ["convergence", "convergence-2"]);
    assert!(
        both.contains("affine scaling")
            && !both.contains("(linear rescaling)")
            && both.contains("(projective rescaling)")
    );
    let dashes =
        |svg: &str| svg.split("stroke-dasharray=").nth(1).map(|rest| rest.split('"').nth(1).unwrap().to_owned());
    assert!(dashes(&alone).is_some() && dashes(&alone) == dashes(&both));
}

#[test]
fn visits_that_fall_on_one_spot_share_a_label() {
    let cube = "[polytope]\na_ub = [[1, 0, 0, 0, 0], [20, 1, 0, 0, 0], [200, 20, 1, 0, 0], [2000, 200, 20, 1, 0], [20000, 2000, 200, 20, 1]]\nb_ub = [1, 100, 1e4, 1e6, 1e8]\nnonnegative = true\n[objective]\nmaximize = [1e4, 1e3, 100, 10, 1]\n";
    let [paths] = drawn(
        &format!("{cube}[[simplex_path]]\nrule = 'dantzig'\n[[figure]]\nkind = 'paths'\naxes = ['x4', 'x5']"),
        ["paths"],
    );
    assert!(["visits 1–8", "visits 9–12", "visits 21–24", "visits 25–32"].iter().all(|label| paths.contains(label)));
}

#[test]
fn no_zero_of_a_portrait_hides_another() {
    let scenario = "[polytope]\nfamily = 'simplex'\ndimension = 2\n[objective]\nmaximize = [3, 2.5, 0]\n[[probe]]\nfield = 'barrier'\nbarrier = 'entropy'\nmu = 0.5\n[[figure]]\nkind = 'portrait'";
    let [svg] = drawn(scenario, ["portrait"]);
    let number = |circle: &str, key: &str| circle.split(key).nth(1)?.split('"').next()?.parse::<f64>().ok();
    let circles = svg.split("<circle").filter(|circle| number(circle, " r=\"") == Some(70.0));
    let zeros: Vec<[f64; 2]> =
        circles.map(|circle| [" cx=\"", " cy=\""].map(|key| number(circle, key).unwrap())).collect();
    // Three vertices, three saddles and the attractor, and the legend's three.
    assert_eq!(zeros.len(), 10);
    for (position, a) in zeros.iter().enumerate() {
        assert!(zeros[..position].iter().all(|b| (a[0] - b[0]).hypot(a[1] - b[1]) > 130.0));
    }
}
