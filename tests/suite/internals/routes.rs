use polyflow::Problem;
use std::f64::consts::TAU;

use polyflow_engine::polytope::Polytope;
use polyflow_engine::routes::Atlas;

#[test]
fn the_measured_route_changes_at_the_predicted_borders() {
    for seed in 0..6 {
        let solid = Problem::new(Polytope::random(3, 9, seed).unwrap()).unwrap();
        let atlas = Atlas::new(&solid, Some(1e-5)).unwrap();
        assert!((atlas.sectors.iter().map(|sector| sector.angle).sum::<f64>() - TAU).abs() < 1e-9);
        for (sector, share) in atlas.sectors.iter().flat_map(|sector| [(sector, 0.01), (sector, 0.99)]) {
            let predicted: Vec<Vec<usize>> = sector.route.iter().map(|stay| stay.tight.clone()).collect();
            assert_eq!(atlas.measure(sector.from + share * sector.angle, 1e12), Some(predicted));
        }
    }
}
