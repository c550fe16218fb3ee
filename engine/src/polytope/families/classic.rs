//! Cubes, simplices, and other sets that one number describes.

use super::Family;
use crate::algebra::{Affine, Random, add_scaled, unit};
use crate::error::{Error, Result, require};
use crate::limits::{CROSS_DIMENSION, FAMILY_DIMENSION, RANDOM_ENTRIES};
use crate::polytope::{Objective, Polytope, Relation, Sense, numbered_variables};
use crate::text::{exact, grouped};

impl Polytope {
    /// The Klee-Minty cube `nu <= x1 <= 1 - nu`, `nu x(j-1) <= xj <= 1 - nu x(j-1)`, on which the
    /// last coordinate is maximized. `nu` lies strictly between 0 and 1/2.
    ///
    /// The inequalities are the lower then the upper bound of `x1`, of `x2`, and so on.
    pub fn klee_minty(dimension: usize, nu: f64) -> Result<Self> {
        if !(nu > 0.0 && nu < 0.5) {
            return Err(Error::new(format!("nu must lie strictly between 0 and 1/2, but it is {}", exact(nu)))
                .help("at 1/2 the cube is flat; the usual choice is nu = \"1/4\"")
                .in_key("nu"));
        }
        let mut cube = Self::of_family(Family::KleeMinty { nu }, dimension, 0)?;
        require!(
            nu.powi(dimension as i32) >= crate::limits::SMALLEST_SLACK,
            "dimension",
            "nu to the power {dimension} is below 1e-300, too small for f64: lower the dimension or raise nu"
        );
        cube.bound(0, Relation::AtLeast, nu);
        cube.bound(0, Relation::AtMost, 1.0 - nu);
        for j in 1..dimension {
            let (this, tilt) = (format!("x{}", j + 1), format!("{} x{j}", crate::text::rounded(nu, 6)));
            cube.constrain(Affine::new([(j, 1.0), (j - 1, -nu)], 0.0), Relation::AtLeast, format!("{this} >= {tilt}"));
            cube.constrain(
                Affine::new([(j, 1.0), (j - 1, nu)], -1.0),
                Relation::AtMost,
                format!("{this} <= 1 - {tilt}"),
            );
        }
        cube.objective = Some(Objective { sense: Sense::Maximize, form: Affine::new([(dimension - 1, 1.0)], 0.0) });
        Ok(cube)
    }

    /// The unit cube, on which the sum of the coordinates is maximized.
    ///
    /// The inequalities are the lower then the upper bound of `x1`, of `x2`, and so on.
    pub fn hypercube(dimension: usize) -> Result<Self> {
        let mut cube = Self::of_family(Family::Hypercube, dimension, 0)?;
        for variable in 0..dimension {
            cube.bound(variable, Relation::AtLeast, 0.0);
            cube.bound(variable, Relation::AtMost, 1.0);
        }
        cube.maximize(&vec![1.0; dimension])
    }

    /// The simplex `x1 + ... + x(d+1) = 1`, `x >= 0` of dimension d, on which
    /// `d x1 + (d-1) x2 + ... + 0 x(d+1)` is minimized.
    pub fn simplex(dimension: usize) -> Result<Self> {
        let mut simplex = Self::of_family(Family::Simplex, dimension, 1)?;
        let sum = Affine::from_dense(&vec![1.0; dimension + 1], -1.0);
        simplex.constrain(sum, Relation::Equal, "the coordinates sum to 1".to_owned());
        simplex.make_nonnegative();
        simplex.minimize(&(0..=dimension).rev().map(|cost| cost as f64).collect::<Vec<_>>())
    }

    /// The cross-polytope `|x1| + ... + |xd| <= 1`, on which `x1 + 2 x2 + ... + d xd` is maximized.
    /// Above dimension 2 every vertex is degenerate.
    ///
    /// Its 2^d inequalities have the signs `+++`, `++-`, `+-+`, and so on.
    pub fn cross_polytope(dimension: usize) -> Result<Self> {
        require!(
            dimension <= CROSS_DIMENSION,
            "dimension",
            "a cross-polytope of dimension {dimension} has too many inequalities: the limit is dimension {CROSS_DIMENSION}"
        );
        let mut cross = Self::of_family(Family::CrossPolytope, dimension, 0)?;
        for code in 0..1_usize << dimension {
            let is_negative = |j: usize| code >> (dimension - 1 - j) & 1 == 1;
            let sum: String =
                (0..dimension).map(|j| format!("{}x{}", if is_negative(j) { '-' } else { '+' }, j + 1)).collect();
            let form = Affine::new((0..dimension).map(|j| (j, if is_negative(j) { -1.0 } else { 1.0 })), -1.0);
            cross.constrain(form, Relation::AtMost, format!("{} <= 1", sum.trim_start_matches('+')));
        }
        cross.maximize(&(1..=dimension).map(|gain| gain as f64).collect::<Vec<_>>())
    }

    /// A bounded polytope whose `inequalities` touch the unit ball at random points, with a random
    /// unit objective to maximize. A seed gives the same polytope in every version.
    pub fn random(dimension: usize, inequalities: usize, seed: u64) -> Result<Self> {
        let mut polytope = Self::of_family(Family::Random, dimension, 0)?;
        require!(
            inequalities > dimension,
            "inequalities",
            "a polytope of dimension {dimension} needs at least {} inequalities",
            dimension + 1
        );
        require!(
            inequalities <= RANDOM_ENTRIES / dimension,
            "inequalities",
            "too many inequalities: in dimension {dimension} the limit is {}",
            grouped((RANDOM_ENTRIES / dimension) as u64)
        );
        let mut random = Random::new(seed);
        let gains = random.direction(dimension);
        let mut opposite = vec![0.0; dimension];
        for row in 0..inequalities {
            // One normal opposes the sum of the first d, which closes the set on every side.
            let normal = if row == dimension { unit(opposite.clone()) } else { random.direction(dimension) };
            add_scaled(&mut opposite, -1.0, &normal);
            polytope.constrain(Affine::from_dense(&normal, -1.0), Relation::AtMost, format!("facet {}", row + 1));
        }
        polytope.maximize(&gains)
    }

    /// The set `[H, sign H] x = H e`, `x >= 0`, where H is the Hilbert matrix of order `size`: the
    /// test problem of Wang, Dai and Xu. With `sign` 1 its center has all coordinates 1/2, and with
    /// -1 it is unbounded.
    pub fn hilbert(size: usize, sign: i8) -> Result<Self> {
        require!(sign.unsigned_abs() == 1, "sign", "the sign must be 1 or -1");
        let mut set = Self::of_family(Family::Hilbert, size, size.min(FAMILY_DIMENSION))?;
        for row in 0..size {
            let entries = (0..size).map(|column| ((row + column + 1) as f64).recip());
            let terms = entries.clone().chain(entries.clone().map(|entry| f64::from(sign) * entry));
            set.constrain(
                Affine::new(terms.enumerate(), -entries.sum::<f64>()),
                Relation::Equal,
                format!("row {}", row + 1),
            );
        }
        set.make_nonnegative();
        Ok(set)
    }

    pub(super) fn of_family(family: Family, dimension: usize, extra_variables: usize) -> Result<Self> {
        require!(dimension >= 1, "dimension", "the dimension must be at least 1");
        require!(
            dimension <= FAMILY_DIMENSION,
            "dimension",
            "dimension {} is too large: the limit is {}",
            grouped(dimension as u64),
            grouped(FAMILY_DIMENSION as u64)
        );
        Ok(Self { family: Some(family), ..Self::over(numbered_variables(dimension + extra_variables)) })
    }
}
