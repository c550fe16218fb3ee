//! Any set as `A s = b`, `s >= 0` in its own slacks, which has the same center.

use nalgebra::{DMatrix, DVector};

use crate::algebra::{Affine, DenseSolver, Independent, LAST_DIGITS};
use crate::survey::{Survey, System};

pub struct StandardForm {
    pub matrix: DMatrix<f64>,
    pub sides: DVector<f64>,
    lift: Lift,
}

/// The way back from slacks to coordinates.
enum Lift {
    /// Each variable has one bound and there are no other inequalities: for each slack, its
    /// variable, coefficient and constant.
    Bounds(Vec<(usize, f64, f64)>),
    /// `x = origin + inverse (s - slacks)`, a least-squares fit where `A s = b` does not hold.
    Fit { origin: DVector<f64>, slacks: DVector<f64>, inverse: DMatrix<f64> },
}

impl StandardForm {
    /// The set with its hidden equations still hidden, for a method that must cope with them itself.
    pub fn as_written(survey: &Survey) -> Self {
        let inequalities: Vec<Affine> =
            survey.scaled.inequalities.iter().filter(|row| !row.is_constant()).cloned().collect();
        let system = System {
            variables: survey.scaled.variables(),
            inequalities: &inequalities,
            equations: &survey.scaled.equations,
        };
        Self::from_bounds(system).unwrap_or_else(|| {
            Self::of(System { equations: &Independent::among(system.equations, system.variables).rows, ..system })
        })
    }

    /// The set must hold no line.
    pub fn of(system: System<'_>) -> Self {
        Self::from_bounds(system).unwrap_or_else(|| {
            let hull = DenseSolver::new(system.inequalities, system.equations, system.variables);
            let origin = hull
                .onto_equations(&system.residuals(&vec![0.0; system.variables]))
                .unwrap_or_else(|| DVector::zeros(system.variables));
            let slacks = DVector::from(system.slacks(origin.as_slice()));
            let (count, dimension) = hull.reduced.shape();
            let (mut orthogonal, mut inverse) = (DMatrix::identity(count, count), DMatrix::zeros(0, count));
            if dimension > 0 {
                let factors = hull.reduced.qr();
                factors.q_tr_mul(&mut orthogonal);
                inverse = orthogonal.rows(0, dimension).into_owned();
                factors.r().solve_upper_triangular_mut(&mut inverse);
            }
            let matrix = orthogonal.rows(dimension, count - dimension).into_owned();
            let noise = LAST_DIGITS * slacks.amax();
            let sides = (&matrix * &slacks).map(|side| if side.abs() <= noise { 0.0 } else { side });
            Self { matrix, sides, lift: Lift::Fit { origin, slacks, inverse: hull.null_space * inverse } }
        })
    }

    fn from_bounds(system: System<'_>) -> Option<Self> {
        let bound = |row: &Affine| {
            if let [(variable, coefficient)] = row.terms[..] {
                Some((variable, coefficient, row.constant))
            } else {
                None
            }
        };
        let bounds: Vec<(usize, f64, f64)> = system.inequalities.iter().map(bound).collect::<Option<_>>()?;
        let mut slack_of = vec![None; system.variables];
        bounds.iter().enumerate().for_each(|(slack, bound)| slack_of[bound.0] = Some(slack));
        let slack_of: Vec<usize> =
            slack_of.into_iter().collect::<Option<_>>().filter(|_| bounds.len() == system.variables)?;
        let mut matrix = DMatrix::zeros(system.equations.len(), bounds.len());
        let mut sides = DVector::from_iterator(matrix.nrows(), system.equations.iter().map(|row| -row.constant));
        for (row, equation) in system.equations.iter().enumerate() {
            for &(variable, value) in &equation.terms {
                let (_, coefficient, constant) = bounds[slack_of[variable]];
                matrix[(row, slack_of[variable])] = value / coefficient;
                sides[row] += value * constant / coefficient;
            }
        }
        Some(Self { matrix, sides, lift: Lift::Bounds(bounds) })
    }

    pub fn coordinates(&self, slacks: &DVector<f64>) -> Vec<f64> {
        match &self.lift {
            Lift::Bounds(bounds) => {
                let mut x = vec![0.0; bounds.len()];
                bounds.iter().zip(slacks).for_each(|(&(variable, coefficient, constant), slack)| {
                    x[variable] = (slack - constant) / coefficient
                });
                x
            }
            Lift::Fit { origin, slacks: at_origin, inverse } => (origin + inverse * (slacks - at_origin)).data.into(),
        }
    }

    /// A price for each slack such that their total differs from `cost` by a constant.
    pub fn prices(&self, cost: &Affine) -> Vec<f64> {
        match &self.lift {
            Lift::Bounds(bounds) => {
                let dense = cost.to_dense(bounds.len());
                bounds.iter().map(|&(variable, coefficient, _)| dense[variable] / coefficient).collect()
            }
            Lift::Fit { inverse, .. } => inverse.column_iter().map(|column| cost.slope(column.as_slice())).collect(),
        }
    }
}
