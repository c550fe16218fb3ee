//! The families whose central paths turn often.

use super::Family;
use crate::algebra::Affine;
use crate::error::{Result, require};
use crate::limits::SNAKE_INEQUALITIES;
use crate::polytope::{Objective, Polytope, Relation, Sense};
use crate::text::{exact, rounded};

/// The greatest coordinate of a long-and-winding polytope is about `t^(r + 1)`.
const GREATEST_EXPONENT: f64 = 270.0;

impl Polytope {
    /// The polytope of Allamigeon, Benchimol, Gaubert and Joswig in `dimension = 2r` variables, on
    /// which x1 is minimized. By default `t = 10^(2^(r-1))`, at which each turn of the path shows.
    pub fn long_and_winding(dimension: usize, t: Option<f64>) -> Result<Self> {
        require!(
            dimension >= 2 && dimension.is_multiple_of(2),
            "dimension",
            "the dimension must be even and at least 2"
        );
        let r = dimension / 2;
        let exponent = t.map_or(2.0_f64.powi(r.min(64) as i32 - 1), f64::log10);
        require!(exponent > 0.0, "t", "t must be above 1, but it is {}", exact(t.unwrap_or_default()));
        require!(
            exponent * (r + 1) as f64 <= GREATEST_EXPONENT,
            if t.is_some() { "t" } else { "dimension" },
            "the coordinates reach t^{}, which is too large for f64: in this dimension, set `t` to at most {}",
            r + 1,
            rounded(10.0_f64.powf((10.0 * GREATEST_EXPONENT / (r + 1) as f64).floor() / 10.0 - 0.03), 2)
        );
        let t = t.unwrap_or_else(|| format!("1e{exponent}").parse().unwrap_or(f64::MAX));
        let mut set = Self::of_family(Family::LongAndWinding { t }, dimension, 0)?;
        let mut below = |variable: usize, terms: &[(usize, f64)], constant: f64, side: String| {
            let form = Affine::new(terms.iter().copied().chain([(variable, -1.0)]), constant);
            set.constrain(form, Relation::AtLeast, format!("x{} <= {side}", variable + 1));
        };
        below(0, &[], t * t, "t^2".to_owned());
        below(1, &[], t, "t".to_owned());
        for j in 1..r {
            let (odd, even, power) = (2 * j - 2, 2 * j - 1, 1.0 - 0.5_f64.powi(j as i32));
            [odd, even].into_iter().for_each(|source| below(2 * j, &[(source, t)], 0.0, format!("t x{}", source + 1)));
            let side = format!("t^{} (x{} + x{})", rounded(power, 6), odd + 1, even + 1);
            below(2 * j + 1, &[(odd, t.powf(power)), (even, t.powf(power))], 0.0, side);
        }
        (dimension - 2..dimension).for_each(|variable| set.bound(variable, Relation::AtLeast, 0.0));
        set.objective = Some(Objective { sense: Sense::Minimize, form: Affine::new([(0, 1.0)], 0.0) });
        Ok(set)
    }

    /// The limit, as t grows, of the logarithms to base t of that central path's point at `mu = t^level`.
    pub(crate) fn tropical_point(dimension: usize, level: f64) -> Vec<f64> {
        let mut point = vec![level.min(2.0), 1.0];
        for j in 1..dimension / 2 {
            let (odd, even) = (point[2 * j - 2], point[2 * j - 1]);
            point.extend([1.0 + odd.min(even), 1.0 - 0.5_f64.powi(j as i32) + odd.max(even)]);
        }
        point
    }

    /// A polygon after Deza, Terlaky and Zinchenko, on which x2 is minimized. Its sides lean in
    /// from left and right by turns, each ten times flatter than the last.
    pub fn snake(inequalities: usize) -> Result<Self> {
        require!(
            (4..=SNAKE_INEQUALITIES).contains(&inequalities),
            "inequalities",
            "a snake has from 4 to {SNAKE_INEQUALITIES} inequalities"
        );
        let mut snake = Self::of_family(Family::Snake, 2, 0)?;
        snake.bound(1, Relation::AtMost, 1.0);
        for number in 2..=inequalities {
            let (sign, size) = (if number % 2 == 0 { 1.0 } else { -1.0 }, inequalities as f64);
            let (slope, side) = match number {
                2 => (0.1, 0.5),
                3 => (1.0 / 3.0, 1.0 / 3.0),
                _ => (10.0_f64.powi(number as i32 - 2) / 11.0, 5.0 / 11.0 - 1e-4 * number as f64 / (size * size)),
            };
            snake.constrain(Affine::new([(0, sign), (1, -slope)], -side), Relation::AtMost, format!("facet {number}"));
        }
        snake.minimize(&[0.0, 1.0])
    }
}
