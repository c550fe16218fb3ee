//! Many starts at once: a grid, seeded random points, or a ring round a vertex.

use nalgebra::{DMatrix, DVector};

use super::examined::{Geometry, Problem};
use super::start::Start;
use crate::algebra::{ALIKE, Affine, Random, RowSpace, add_scaled, dot, orthonormalized};
use crate::error::{Error, Result, require};
use crate::limits::{MEMBERS, SMALLEST_SLACK};
use crate::polytope::Tableau;
use crate::survey::Extent;
use crate::text::{exact, grouped};

/// In three dimensions and more, a ring lies this share of the way from the cone's axis to its wall.
const RING_OPENING: f64 = 0.75;
/// A ring's slacks are smaller than its radius, and must stay in range.
const LEAST_RADIUS: f64 = 1e6 * SMALLEST_SLACK;

#[derive(Clone, Debug)]
pub enum Bundle {
    /// The points inside, of a grid with this many along each axis.
    Grid(usize),
    Random {
        count: usize,
        seed: u64,
    },
    Ring {
        count: usize,
        vertex: Start,
        radius: f64,
    },
}

impl Bundle {
    pub fn starts(&self, problem: &Problem) -> Result<Vec<Start>> {
        let geometry = problem.geometry()?;
        let dimension = geometry.tableau.dimension();
        let (key, count) = match *self {
            Self::Grid(side) => {
                ("grid", u32::try_from(dimension).ok().and_then(|power| side.checked_pow(power)).unwrap_or(usize::MAX))
            }
            Self::Random { count, .. } => ("random", count),
            Self::Ring { count, .. } => ("ring", count),
        };
        require!(dimension > 0, key, "the polytope is a single point, so it has only one start");
        require!(count > 0, key, "a bundle needs at least one start");
        require!(count <= MEMBERS, key, "the bundle is too large: the limit is {} starts", grouped(MEMBERS as u64));
        require!(
            problem.extent() == Extent::Bounded || key == "ring",
            key,
            "the set is unbounded, so starts cannot be spread over it; list them, or use a ring"
        );
        let starts = match self {
            &Self::Grid(side) => grid(problem, geometry, side, count)?,
            &Self::Random { count, seed } => random(geometry, count, seed),
            Self::Ring { count, vertex, radius } => ring(problem, *count, vertex, *radius)?,
        };
        require!(
            !starts.is_empty(),
            key,
            "no point of the grid lies inside the polytope; use a finer grid, or random starts"
        );
        Ok(starts)
    }
}

fn with_slacks(tableau: &Tableau, local: &[f64]) -> Start {
    Start::Slacks(tableau.tight().iter().map(|index| index + 1).zip(local.iter().copied()).collect())
}

/// The grid's axes are the first variables that the equations leave free.
fn grid(problem: &Problem, geometry: &Geometry, side: usize, count: usize) -> Result<Vec<Start>> {
    let tableau = &geometry.tableau;
    let rows: Vec<usize> = tableau.coordinate_rows().collect();
    let mut span = RowSpace::new(tableau.dimension());
    let free: Vec<usize> = (0..rows.len())
        .filter(|&j| !span.extend([&Affine::from_dense(tableau.coefficients(rows[j]), 0.0)]).is_empty())
        .collect();
    let extreme = |variable: usize, sign: f64| {
        Ok(problem.survey.minimizer(&Affine::new([(variable, sign)], 0.0))?.map_or(f64::NAN, |x| x[variable]))
    };
    let ranges = free
        .iter()
        .map(|&variable| Ok((extreme(variable, 1.0)?, extreme(variable, -1.0)?)))
        .collect::<Result<Vec<_>>>()?;
    let to_slacks = DMatrix::from_fn(free.len(), tableau.dimension(), |axis, column| {
        tableau.coefficients(rows[free[axis]])[column]
    })
    .lu();
    let start = |cell: usize| {
        let offset = |axis: usize, _| {
            let share = ((cell / side.pow(axis as u32) % side) as f64 + 0.5) / side as f64;
            ranges[axis].0 + share * (ranges[axis].1 - ranges[axis].0) - tableau.constant(rows[free[axis]])
        };
        let local = to_slacks.solve(&DVector::from_fn(free.len(), offset))?;
        let loose =
            tableau.loose().iter().enumerate().map(|(row, &index)| (index, tableau.value(row, local.as_slice())));
        let mut slacks = tableau.tight().iter().copied().zip(local.iter().copied()).chain(loose);
        slacks
            .all(|(index, slack)| slack >= ALIKE * geometry.interior_slacks[index])
            .then(|| with_slacks(tableau, local.as_slice()))
    };
    Ok((0..count).filter_map(start).collect())
}

/// Nearly uniform points, by a hit-and-run walk in the chart, where the polytope is well rounded.
fn random(geometry: &Geometry, count: usize, seed: u64) -> Vec<Start> {
    let (tableau, mut random) = (&geometry.tableau, Random::new(seed));
    let scales = tableau.local(&geometry.interior_slacks);
    let mut local = scales.clone();
    let mut hop = |local: &mut [f64]| {
        let direction: Vec<f64> =
            random.direction(scales.len()).iter().zip(&scales).map(|(part, scale)| part * scale).collect();
        let loose = (0..tableau.loose().len())
            .map(|row| (tableau.value(row, local), dot(tableau.coefficients(row), &direction)));
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        for (slack, slope) in local.iter().copied().zip(direction.iter().copied()).chain(loose) {
            if slope > 0.0 {
                low = low.max(-slack / slope);
            } else if slope < 0.0 {
                high = high.min(-slack / slope);
            }
        }
        add_scaled(local, low + random.uniform() * (high - low), &direction);
    };
    let start = |_| {
        (0..10 + 5 * scales.len()).for_each(|_| hop(&mut local));
        with_slacks(tableau, &local)
    };
    (0..count).map(start).collect()
}

/// Points at one distance from a vertex: across its angle in the plane, and round its cone above that.
fn ring(problem: &Problem, count: usize, vertex: &Start, radius: f64) -> Result<Vec<Start>> {
    require!(
        radius >= LEAST_RADIUS,
        "radius",
        "the ring's radius must be at least 1e-294, but it is {}",
        exact(radius)
    );
    let (tableau, slacks) = vertex.locate(problem, radius).map_err(|error| error.in_key("vertex"))?;
    require!(tableau.local(&slacks).iter().all(|&slack| slack == 0.0), "vertex", "this point is not a vertex");
    let inward = tableau.displacement(&tableau.local(&problem.geometry()?.interior_slacks));
    let basis = orthonormalized([inward].into_iter().chain(tableau.edges()));
    let forms = &tableau.frame().inequalities;
    let wall = |sideways: &[f64]| {
        let walls = forms.iter().zip(&slacks).filter(|&(form, &slack)| slack == 0.0 && form.slope(&basis[0]) > 0.0);
        walls.map(|(form, _)| form.slope(&basis[0]).atan2(-form.slope(sideways))).fold(std::f64::consts::PI, f64::min)
    };
    let mixed = |a: &[f64], b: &[f64], angle: f64| -> Vec<f64> {
        a.iter().zip(b).map(|(a, b)| angle.cos() * a + angle.sin() * b).collect()
    };
    let start = |member: usize| {
        let share = (member as f64 + 0.5) / count as f64;
        let direction = match &basis[..] {
            [axis, sideways] => {
                let (left, right) = (wall(&mixed(sideways, sideways, std::f64::consts::PI)), wall(sideways));
                mixed(axis, sideways, share * (left + right) - left)
            }
            [axis, first, second, ..] => {
                let sideways = mixed(first, second, std::f64::consts::TAU * share);
                mixed(axis, &sideways, RING_OPENING * wall(&sideways))
            }
            _ => basis[0].clone(),
        };
        let start = with_slacks(
            &tableau,
            &tableau.tight().iter().map(|&index| radius * forms[index].slope(&direction)).collect::<Vec<_>>(),
        );
        match start.locate(problem, radius) {
            Ok(_) => Ok(start),
            Err(_) => Err(Error::new(format!("a ring of radius {} leaves the polytope", exact(radius)))
                .help("use a smaller radius")
                .in_key("radius")),
        }
    };
    (0..count).map(start).collect()
}
