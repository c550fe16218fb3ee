//! Polytopes whose vertices are permutations, and the cyclic polytope.

use super::Family;
use crate::algebra::Affine;
use crate::error::{Result, require};
use crate::limits::{BIRKHOFF_ORDER, PERMUTAHEDRON_ORDER};
use crate::polytope::{Polytope, Relation, numbered_variables};

impl Polytope {
    /// The hull of all orders of `1, ..., order`, on which `x1 + 2 x2 + 4 x3 + ...` is maximized.
    /// A vertex's label is its coordinates, like `2413`.
    ///
    /// Inequality k bounds from below the sum of the coordinates whose bits are set in k.
    pub fn permutahedron(order: usize) -> Result<Self> {
        require!(
            (2..=PERMUTAHEDRON_ORDER).contains(&order),
            "order",
            "the order must be from 2 to {PERMUTAHEDRON_ORDER}"
        );
        let mut set = Self { family: Some(Family::Permutahedron { order }), ..Self::over(numbered_variables(order)) };
        for subset in 1..1_usize << order {
            let members: Vec<usize> = (0..order).filter(|j| subset >> j & 1 == 1).collect();
            let least = members.len() * (members.len() + 1) / 2;
            let relation = if members.len() == order { Relation::Equal } else { Relation::AtLeast };
            let sum = members.iter().map(|&j| &set.variables[j][..]).collect::<Vec<_>>().join(" + ");
            let form = Affine::new(members.iter().map(|&j| (j, 1.0)), -(least as f64));
            set.constrain(form, relation, format!("{sum} {relation} {least}"));
        }
        set.maximize(&(0..order).map(|j| f64::from(1 << j)).collect::<Vec<_>>())
    }

    /// The doubly stochastic matrices of this `order`, row by row, on which the sum of `i j x_ij` is maximized.
    /// A vertex's label is the column of each row's 1, like `2413`.
    pub fn birkhoff(order: usize) -> Result<Self> {
        require!((2..=BIRKHOFF_ORDER).contains(&order), "order", "the order must be from 2 to {BIRKHOFF_ORDER}");
        let costs: Vec<Vec<f64>> = (1..=order).map(|i| (1..=order).map(|j| (i * j) as f64).collect()).collect();
        let plans = Self::transport(&vec![1.0; order], &vec![1.0; order], &costs)?;
        Self { family: Some(Family::Birkhoff { order }), ..plans }.maximize(&costs.concat())
    }

    /// The hull of `(t, t^2, ..., t^dimension)` for `t = 1, ..., points`, on which `x1` is maximized.
    /// A vertex's label is its t.
    pub fn cyclic(dimension: usize, points: usize) -> Result<Self> {
        require!(dimension >= 2, "dimension", "the dimension must be at least 2");
        require!(points > dimension, "points", "dimension {dimension} needs more than {dimension} points");
        require!(
            (points as f64).powf(dimension as f64) <= 1e12 && points <= 1_000,
            "points",
            "too many points: the limit is 1,000, and 1e12 for their number to the power {dimension}"
        );
        let curve = |t: usize| (1..=dimension).map(|power| (t as f64).powi(power as i32)).collect::<Vec<_>>();
        let (rows, names): (Vec<_>, Vec<_>) = (1..=points).map(|t| (curve(t), t.to_string())).unzip();
        let hull = Self::from_named_vertices(&rows, &names).map_err(|error| error.without_place().in_key("points"))?;
        let mut gains = vec![0.0; dimension];
        gains[0] = 1.0;
        Self { family: Some(Family::Cyclic), ..hull }.maximize(&gains)
    }
}

/// From order 10 on, hyphens keep the numbers apart.
pub(super) fn label(permutation: impl Iterator<Item = usize>, order: usize) -> String {
    permutation.map(|number| number.to_string()).collect::<Vec<_>>().join(if order < 10 { "" } else { "-" })
}

pub(super) fn read(label: &str, order: usize) -> Option<Vec<usize>> {
    let parts: Vec<&str> = if order < 10 { label.matches(|_| true).collect() } else { label.split('-').collect() };
    let numbers: Vec<usize> = parts.iter().map(|part| part.parse().ok()).collect::<Option<_>>()?;
    (numbers.len() == order && (1..=order).all(|number| numbers.contains(&number))).then_some(numbers)
}
