//! The projective transformation that makes a given point the center: Freund's Theorem 4.1.

use crate::algebra::{Affine, dot};
use crate::error::{Error, Result};
use crate::polytope::{Constraint, Polytope};

/// `z = x0 + (x - x0) / (1 - y'(x - x0))`, where -y is the weighted barrier's gradient at x0.
pub(crate) struct Transformation {
    point: Vec<f64>,
    pull: Vec<f64>,
}

impl Transformation {
    /// Inequalities that are tight at `point` are taken to be hidden equations, and get no weight.
    pub fn new(polytope: &Polytope, point: &[f64], weights: Option<&[f64]>, hidden: &[usize]) -> Self {
        let weight = |index: usize| weights.map_or(1.0, |weights| weights[index]);
        let open = || (0..polytope.inequalities.len()).filter(|index| !hidden.contains(index));
        let (total, mut pull) = (open().map(weight).sum::<f64>(), vec![0.0; point.len()]);
        for index in open() {
            let form = &polytope.inequalities[index].form;
            form.add_gradient(-weight(index) / total / form.at(point), &mut pull);
        }
        Self { point: point.to_vec(), pull }
    }

    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        let offset: Vec<f64> = x.iter().zip(&self.point).map(|(x, point)| x - point).collect();
        let divisor = 1.0 - dot(&self.pull, &offset);
        self.point.iter().zip(&offset).map(|(point, offset)| point + offset / divisor).collect()
    }

    pub fn image(&self, polytope: &Polytope) -> Polytope {
        let tilt = Affine::from_dense(&self.pull, -dot(&self.pull, &self.point));
        let tilted = |row: &Constraint| Constraint {
            form: row.form.plus(row.form.at(&self.point).max(0.0), &tilt),
            ..row.clone()
        };
        Polytope {
            inequalities: polytope.inequalities.iter().map(tilted).collect(),
            objective: None,
            family: None,
            ..polytope.clone()
        }
    }
}

impl Polytope {
    /// The image under the projective transformation that leaves `point` and its slacks as they
    /// are, and makes it the center for these `weights` (equal ones if `None`).
    ///
    /// The point must lie strictly inside. The image has no objective.
    pub fn centered_at(&self, point: &[f64], weights: Option<&[f64]>) -> Result<Self> {
        self.check_vector(point, "the point")?;
        self.check_equations(point, &[])?;
        weights.into_iter().try_for_each(|weights| self.check_weights(weights))?;
        match self.slacks_at(point).iter().position(|&slack| slack <= 0.0) {
            Some(index) => Err(Error::new(format!(
                "the point must lie strictly inside, but it is on or outside {}",
                self.describe_inequality(index)
            ))),
            None => Ok(Transformation::new(self, point, weights, &[]).image(self)),
        }
    }
}
