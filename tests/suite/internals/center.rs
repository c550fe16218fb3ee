use nalgebra::DVector;
use polyflow::{Polytope, Problem};
use polyflow_engine::algebra::Random;
use polyflow_engine::center::lagrangian::marginal::Marginal;
use polyflow_engine::center::standard_form::StandardForm;

#[test]
fn gradient_and_hessian_match_differences() {
    for seed in 0..12 {
        let problem = Problem::new(Polytope::random(3, 9, seed).unwrap()).unwrap();
        let random = &mut Random::new(seed);
        let prices = (seed % 2 == 0).then(|| random.direction(9));
        let weights: Vec<f64> = (0..9).map(|index| f64::from(1 + index % (1 + seed as u32 % 3))).collect();
        let marginal = Marginal::new(&StandardForm::of(problem.survey.system()), &weights, prices.as_deref()).unwrap();
        let [y, direction] = [20.0, 1e-4].map(|length| length * DVector::from(random.direction(5)));
        let (here, ahead, behind) =
            (marginal.at(y.clone()), marginal.at(&y + &direction), marginal.at(&y - &direction));
        let factor = marginal.hessian_factor(&here);
        assert!((0.5 * (ahead.value - behind.value) - here.gradient.dot(&direction)).abs() < 1e-12);
        assert!((0.5 * (ahead.gradient - behind.gradient) - factor.tr_mul(&(&factor * &direction))).norm() < 1e-12);
    }
}
