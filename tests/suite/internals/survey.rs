use polyflow_engine::algebra::Affine;

use polyflow_engine::survey::lp::mehrotra::minimize;

#[test]
fn it_solves_a_heavy_program_and_leaves_a_light_one() {
    // One variable is in every equation, which fills the factors: x_j + t = j + 1, at the least sum.
    let solve = |count: usize| {
        let bounds: Vec<Affine> = (0..=count).map(|j| Affine::new([(j, 1.0)], 0.0)).collect();
        let equations: Vec<Affine> =
            (0..count).map(|j| Affine::new([(j, 1.0), (count, 1.0)], -1.0 - j as f64)).collect();
        minimize(&bounds, &equations, &vec![1.0; count + 1])
    };
    assert!(solve(100).is_none());
    let (x, multipliers) = solve(900).unwrap();
    assert!((x[900] - 1.0).abs() < 1e-6 && (x[7] - 7.0).abs() < 1e-6, "{}", x[900]);
    assert!((multipliers[900] / 899.0 - 1.0).abs() < 1e-6, "{}", multipliers[900]);
}
