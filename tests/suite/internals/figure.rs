use polyflow::{Polytope, Problem};

use polyflow_engine::figure::lens::{Lens, SHARP};

#[test]
fn on_a_square_the_lens_has_a_closed_form_and_keeps_the_edges() {
    let lens = Lens::new(&Problem::new(Polytope::hypercube(2).unwrap()).unwrap(), false).unwrap();
    for slack in [0.5, 0.3, 1e-3, 1e-30, 1e-300] {
        let shown = lens.show([[slack, 1.0 - slack, 0.0, 1.0]]).remove(0);
        let gradient = 2.0 * ((1.0 - slack) / slack).ln();
        assert!((1.0 / shown[0] - 1.0 / (1.0 - shown[0]) - gradient).abs() <= SHARP * SHARP * 10.0 * (1.0 + gradient));
        assert!(shown[1] < 1e-5);
    }
}

#[test]
fn the_lens_can_be_undone_down_to_deep_slacks() {
    let problem = Problem::new(Polytope::from_constraints(["x >= 0", "y >= 0", "x + 2y <= 4", "3x + y <= 6"]).unwrap());
    let lens = Lens::new(&problem.unwrap(), false).unwrap();
    for [x, y] in [[0.7, 0.6], [1e-3, 1.9], [1e-200, 1e-20], [1.5, 1e-60]] {
        let slacks = [x, y, 4.0 - x - 2.0 * y, 6.0 - 3.0 * x - y];
        let found = lens.slacks_shown_at(&lens.show([slacks]).remove(0)).unwrap();
        assert!(found.iter().zip(slacks).all(|(found, slack)| (found / slack - 1.0).abs() < 1e-4), "{found:?}");
    }
}
