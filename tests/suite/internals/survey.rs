use polyflow_engine::algebra::Affine;

use polyflow_engine::survey::lp::mehrotra::minimize;

#[test]
fn it_solves_a_heavy_program_and_leaves_a_light_one() {
    // Variables that are in every equation fill the factors: x_j + t_1 + t_2 + ... = j + 1, where t_1 is cheapest.
    let solve = |count: usize| {
        let shared = count..count + count / 10;
        let bounds: Vec<Affine> = (0..shared.end).map(|j| Affine::new([(j, 1.0)], 0.0)).collect();
        let terms = |j: usize| shared.clone().chain([j]).map(|variable| (variable, 1.0));
        let equations: Vec<Affine> = (0..count).map(|j| Affine::new(terms(j), -1.0 - j as f64)).collect();
        let cost: Vec<f64> = (0..shared.end).map(|j| if j > count { 2.0 } else { 1.0 }).collect();
        minimize(&bounds, &equations, &cost)
    };
    assert!(solve(100).is_none());
    let (x, multipliers) = solve(900).unwrap();
    assert!((x[900] - 1.0).abs() < 1e-6 && (x[7] - 7.0).abs() < 1e-6, "{}", x[900]);
    assert!((multipliers[900] / 899.0 - 1.0).abs() < 1e-6, "{}", multipliers[900]);
}
