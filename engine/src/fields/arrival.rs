//! Which multipliers a barrier's paths choose at an optimum, and so how they arrive. Nothing here looks at a path.
//!
//! The first integral makes each vanishing slack's `w slope / t` tend to a multiplier. For the logarithm they are the
//! analytic center of all proofs of the optimum, after Adler and Monteiro.

use std::sync::PoisonError;

use super::barrier::{Barrier, Growth};
use super::fairest::fairest;
use crate::algebra::{ALIKE, ROUNDING, unit_of_logs};
use crate::center::Centering;
use crate::polytope::Polytope;
use crate::problem::{DualFace, Problem, Start};

impl Barrier {
    /// Those of the face's tight inequalities and then of its frozen ones, if this barrier has a law or there is no choice.
    pub(crate) fn multipliers(&self, face: &DualFace) -> Option<Vec<f64>> {
        let Some(choices) = &face.choices else {
            return Some(face.multipliers.iter().map(|form| form.constant).collect());
        };
        let power = match self.growth() {
            Growth::Power(power) => power,
            Growth::Logarithmic => 0.0,
            Growth::Other => return None,
        };
        let mut chosen = face.chosen.lock().unwrap_or_else(PoisonError::into_inner);
        if !chosen.iter().any(|pair| pair.0 == power) {
            let changes = if power == 0.0 { fairest(&choices.polytope) } else { center(choices, power) };
            chosen
                .push((power, changes.map(|changes| face.multipliers.iter().map(|form| form.at(&changes)).collect())));
        }
        chosen.iter().find(|pair| pair.0 == power)?.1.clone()
    }

    /// The vanishing slacks that drop out of the direction, ascending. With the entropy each falls as `exp(-t z/w)`, so
    /// only those with the least `z/w` are left.
    pub(crate) fn fading(&self, polytope: &Polytope, face: &DualFace) -> Vec<usize> {
        let multipliers = (self.growth() == Growth::Logarithmic).then(|| self.multipliers(face)).flatten();
        let used = face.point.tight.iter().zip(multipliers.unwrap_or_default());
        let used = used.filter(|(pair, _)| face.vanishing.binary_search(&pair.0).is_ok());
        let rates: Vec<(usize, f64)> = used.map(|(pair, price)| (pair.0, price / polytope.weight(pair.0))).collect();
        let slowest = rates.iter().map(|pair| pair.1).fold(f64::INFINITY, f64::min);
        let tie = if face.choices.is_some() { ALIKE } else { ROUNDING };
        rates.into_iter().filter(|pair| pair.1 > (1.0 + tie) * slowest).map(|pair| pair.0).collect()
    }

    /// The unit vector of the face's vanishing slacks as they arrive, if the slope grows as a power.
    pub(crate) fn direction(&self, polytope: &Polytope, face: &DualFace) -> Option<Vec<f64>> {
        let (power, multipliers) = (self.power()?, self.multipliers(face)?);
        let used =
            face.point.tight.iter().zip(multipliers).filter(|(pair, _)| face.vanishing.binary_search(&pair.0).is_ok());
        let direction =
            unit_of_logs(used.map(|(pair, price)| (polytope.weight(pair.0) / price).ln() / power).collect());
        direction.iter().all(|part| part.is_finite()).then_some(direction)
    }
}

/// The z for which `(w/z)^(1/power)` are the slacks of a direction: the minimum of a barrier with that slope.
fn center(choices: &Problem, power: f64) -> Option<Vec<f64>> {
    if power == 1.0 {
        return if choices.polytope.weights.is_some() {
            Centering::new().run(choices).ok()?.x
        } else {
            choices.survey.center.as_ref().map(|_| choices.survey.interior_point())
        };
    }
    let weights = choices
        .polytope
        .weights
        .as_ref()
        .map(|weights| weights.iter().map(|weight| weight.powf(power.recip())).collect());
    let weighted = Problem::new(Polytope { weights, ..choices.polytope.clone() }).ok()?;
    let barrier: Barrier = format!("{}s^{}", if power > 1.0 { "-" } else { "" }, 1.0 - power.recip()).parse().ok()?;
    let (tableau, state) = barrier.locate(&weighted, &Start::Central(f64::INFINITY), 1.0).ok()?;
    Some(tableau.coordinates(&state.slacks))
}
