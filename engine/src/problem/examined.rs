//! A polytope together with what every run on it needs to know.

use std::sync::{Arc, Mutex, OnceLock};

use super::gap::Gap;
use crate::algebra::{Affine, Elimination, dot, unsigned_zero};
use crate::error::{Error, Result};
use crate::limits::{CHART_ENTRIES, CHART_VARIABLES, fits_chart};
use crate::polytope::{
    Budget, Family, Generator, Generators, Optimum, PivotRule, Polytope, Tableau, balance, fill_loose_slacks,
};
use crate::survey::{Best, Checked, Extent, Minimum, Prices, Survey};
use crate::text;
use crate::text::counted;

/// Enough for some thousands of vertices in well under a second.
const ENUMERATION: Budget = Budget { generators: 20_000, operations: 120_000_000 };
/// Up to this many variables, the optimum and the vertices come from exact tableaus.
const SMALL: usize = 200;
/// With so many dimensions, and so many more inequalities, a large set's vertices are not even begun on.
const HOPELESS: usize = 24;
/// From this dimension on, the simplex method on tableaus takes longer than a linear program.
const MANY_PIVOTS: usize = 24;

/// A polytope that has been examined: whether it is bounded, its dimension, its center.
///
/// Examine it once, and run any number of flows on it, from any number of threads.
#[derive(Debug)]
pub struct Problem {
    #[doc(hidden)]
    pub polytope: Polytope,
    #[doc(hidden)]
    pub survey: Survey,
    least: OnceLock<Result<Checked<Option<Minimum>>>>,
    geometry: OnceLock<Result<Geometry>>,
    generators: OnceLock<Option<Generators>>,
    pub(super) dual_faces: Mutex<Vec<(OptimalPoint, Option<Arc<DualFace>>)>>,
    /// `None` if there is no optimum.
    pub(super) has_bounded_optima: OnceLock<Result<Option<bool>>>,
    pub(super) section: OnceLock<Option<Arc<Self>>>,
    pub(super) dual: OnceLock<Result<Arc<Self>>>,
    /// In a cross-section, how many of the last equations cut across lines.
    pub(super) cuts: usize,
}

/// The dense data on which paths are followed.
#[derive(Debug)]
pub struct Geometry {
    /// Balanced at the interior point.
    pub tableau: Tableau,
    /// The slacks there, which show each slack's usual size.
    pub interior_slacks: Vec<f64>,
    /// Each slack's change over a unit distance.
    pub gradients: Vec<f64>,
    pub optimum: Option<Optimum>,
}

/// An optimal point of the set, or of one of its faces. Each list ascends.
#[derive(Clone, Debug, PartialEq)]
pub struct OptimalPoint {
    /// The inequalities that are tight there, each with its multiplier in one proof.
    pub tight: Vec<(usize, f64)>,
    /// Independent inequalities that define the face, with theirs, which may have any sign.
    pub frozen: Vec<(usize, f64)>,
}

/// The multipliers that prove an optimum.
#[derive(Debug)]
pub struct DualFace {
    pub point: OptimalPoint,
    /// The inequalities that are tight at every optimal point. They are those that some proof uses.
    pub vanishing: Vec<usize>,
    /// That of the optimal points.
    pub primal_dimension: usize,
    /// The factors of the vanishing inequalities, followed by what else holds there, in the scaled variables.
    pub(super) factors: Elimination,
    pub(super) row_count: usize,
    /// `None` if there is one proof only. Its inequalities are the multipliers of `point.tight`.
    pub choices: Option<Problem>,
    /// Those and the multipliers of `point.frozen`, in its variables.
    pub multipliers: Vec<Affine>,
    /// The multipliers that have been chosen among them, each for the power of a barrier's slope.
    pub chosen: Mutex<Vec<(f64, Option<Vec<f64>>)>>,
}

impl Problem {
    /// Examines `polytope`. An empty or unbounded set is no error: see [`Self::extent`].
    pub fn new(polytope: Polytope) -> Result<Self> {
        let (least, geometry, generators, dual_faces, has_bounded_optima, section, dual, cuts) = Default::default();
        let mut problem = Self {
            survey: Survey::new(&polytope)?,
            polytope,
            least,
            geometry,
            generators,
            dual_faces,
            has_bounded_optima,
            section,
            dual,
            cuts,
        };
        if problem.polytope.primal_variables.is_some() && problem.extent() == Extent::Empty {
            problem.polytope.warnings.push(problem.why_dual_is_empty().to_owned());
        }
        Ok(problem)
    }

    /// The set as written.
    pub fn polytope(&self) -> &Polytope {
        &self.polytope
    }

    /// Whether the set is bounded, unbounded or empty.
    pub fn extent(&self) -> Extent {
        self.survey.extent
    }

    /// The true dimension, hidden equations counted; `None` for the empty set.
    pub fn dimension(&self) -> Option<usize> {
        self.survey.dimension()
    }

    /// Whether it is a polygon or a solid.
    #[doc(hidden)]
    pub fn is_drawn_whole(&self) -> bool {
        matches!(self.dimension(), Some(2 | 3))
    }

    /// A phrase such as "Klee-Minty cube of dimension 3 (nu = 0.25)".
    #[doc(hidden)]
    pub fn describe(&self) -> String {
        let Some(dimension) = self.dimension() else { return "empty set".to_owned() };
        match self.polytope.family {
            Some(Family::KleeMinty { nu }) => {
                format!("Klee-Minty cube of dimension {dimension} (nu = {})", text::rounded(nu, 9))
            }
            Some(Family::LongAndWinding { t }) => {
                format!("long-and-winding polytope of dimension {dimension} (t = {})", text::compact(t))
            }
            Some(Family::Transport { sources, sinks }) => format!("transport polytope of {sources} by {sinks}"),
            Some(family @ (Family::Permutahedron { order } | Family::Birkhoff { order })) => {
                format!("{} of order {order}", family.name())
            }
            Some(Family::Snake) => format!("snake with {}", counted(self.polytope.inequalities.len(), "inequality")),
            Some(Family::Hilbert) => format!("Hilbert set with {}", counted(self.polytope.equations.len(), "equation")),
            Some(family) => format!("{} of dimension {dimension}", family.name()),
            None if dimension == 2 && self.extent() == Extent::Bounded && self.polytope.primal_variables.is_none() => {
                format!("polygon with {}", counted(self.polytope.inequalities.len(), "inequality"))
            }
            None => {
                let kind = match self.extent() {
                    _ if self.polytope.primal_variables.is_some() => "dual program",
                    Extent::Bounded => "polytope",
                    _ => "unbounded set",
                };
                format!(
                    "{kind} of dimension {dimension} with {}",
                    counted(self.polytope.inequalities.len(), "inequality")
                )
            }
        }
    }

    /// The objective's best value and a point that has it; `None` if there is none.
    pub(crate) fn optimum(&self) -> Result<Checked<Option<Best>>> {
        let Some(objective) = self.polytope.objective.as_ref().filter(|_| self.extent() != Extent::Empty) else {
            return Ok(Checked { answer: None, error: 0.0 });
        };
        // Among optimal points, the one that paths and figures use comes first.
        let vertex = self.cheap_geometry().and_then(|geometry| geometry.optimum.as_ref());
        let Checked { answer, error } =
            self.survey.best(&self.polytope.cost(), self.least()?, vertex.map(|best| &best.x[..]));
        Ok(Checked { answer: answer.map(|(cost, x)| (unsigned_zero(objective.sense.sign() * cost), x)), error })
    }

    /// The linear program's answer, on a set that is not empty.
    #[doc(hidden)]
    pub fn least(&self) -> Result<&Checked<Option<Minimum>>> {
        let find = || self.survey.known_least.clone().unwrap_or_else(|| self.survey.least(&self.polytope.cost()));
        self.least.get_or_init(find).as_ref().map_err(Error::clone)
    }

    /// Whether the best vertex of a face is as good as that of the whole set.
    pub(crate) fn is_optimal_vertex(&self, vertex: &Optimum) -> bool {
        let best = self.cheap_geometry().map(|geometry| geometry.optimum.as_ref());
        best.is_none_or(|best| best.is_some_and(|best| Gap::above(best).at(&vertex.slacks) == 0.0))
    }

    /// The shadow prices, if there is an optimum.
    pub(crate) fn prices(&self) -> Option<Prices> {
        (self.polytope.objective.is_some() && self.extent() != Extent::Empty).then_some(())?;
        self.survey.prices(&self.polytope, self.least().ok()?.answer.as_ref()?)
    }

    pub(crate) fn fits_chart(&self) -> bool {
        fits_chart(self.polytope.variables.len(), self.polytope.inequalities.len())
    }

    /// The vertices and rays, unless there are too many to list quickly.
    #[doc(hidden)]
    pub fn generators(&self) -> Option<&Generators> {
        let enumerate = || {
            let dimension = self.dimension()?;
            let surplus = self.survey.open.len().saturating_sub(dimension);
            (self.polytope.variables.len() <= SMALL / 2 || dimension.min(surplus) < HOPELESS).then_some(())?;
            let is_affordable = self.polytope.variables.len() <= SMALL;
            let tableau = &if is_affordable { self.geometry().ok() } else { self.cheap_geometry() }?.tableau;
            let generators = ENUMERATION.generators.min(10_000_000 / (self.polytope.inequalities.len() + 1));
            // A solid has few vertices for its facets, and its figures need them.
            let operations = ENUMERATION.operations * if dimension <= 3 { 16 } else { 1 };
            tableau.all_generators(Budget { generators, operations })
        };
        self.generators.get_or_init(enumerate).as_ref()
    }

    /// The one of greatest cost, if the vertices can be listed.
    #[doc(hidden)]
    pub fn worst_vertex(&self) -> Option<&Generator> {
        let cost = self.polytope.cost();
        self.generators()?.vertices.iter().max_by(|a, b| cost.at(&a.x).total_cmp(&cost.at(&b.x)))
    }

    #[doc(hidden)]
    pub fn vertex_count(&self) -> Option<u64> {
        let Some(dimension) = self.dimension().filter(|_| !self.survey.holds_line) else { return Some(0) };
        let by_formula = self.polytope.family.and_then(|family| family.vertex_count(dimension));
        by_formula.or_else(|| self.generators().map(|generators| generators.vertices.len() as u64))
    }

    /// `None` if it would take long, or no field is defined.
    #[doc(hidden)]
    pub fn cheap_geometry(&self) -> Option<&Geometry> {
        let is_cheap =
            (self.polytope.variables.len() <= SMALL && !self.survey.is_large) || self.geometry.get().is_some();
        is_cheap.then(|| self.geometry().ok()).flatten()
    }

    /// Fails, with the reason, if no field is defined on this set.
    #[doc(hidden)]
    pub fn geometry(&self) -> Result<&Geometry> {
        self.geometry.get_or_init(|| self.build_geometry()).as_ref().map_err(Error::clone)
    }

    fn build_geometry(&self) -> Result<Geometry> {
        let (variables, inequalities) = (self.polytope.variables.len(), self.polytope.inequalities.len());
        if self.extent() == Extent::Empty {
            let conflict = text::listed(self.survey.conflict(&self.polytope), 6);
            let hair = self.survey.near_miss().map_or_else(String::new, |hair| format!("; {hair}"));
            return Err(Error::new("the polytope is empty, so there is no path to follow")
                .help(format!("these constraints contradict each other: {conflict}{hair}")));
        }
        if self.survey.holds_line {
            return Err(self.holds_line());
        }
        if !self.fits_chart() {
            let size = format!("{} and {}", counted(variables, "variable"), counted(inequalities, "inequality"));
            let limit = format!(
                "{}, and {} variables times inequalities",
                counted(CHART_VARIABLES, "variable"),
                text::grouped(CHART_ENTRIES as u64)
            );
            return Err(Error::new(format!(
                "a polytope of {size} is too large for this: the limit is {limit}"
            ))
            .help("flows, orbits and primal-dual methods with the log barrier take more, forward from \"center\", \"interior\", { mu = ... } or coordinates inside"));
        }
        let frame = Arc::new(self.survey.frame(&self.polytope));
        let mut slacks = self.survey.interior_slacks(&frame);
        let mut tableau = Tableau::new(frame, &self.survey.scaled.units).ok_or_else(|| self.holds_line())?;
        balance(&mut tableau, &slacks, |_, _, _| {});
        // Pivots do not watch the coordinates, from which vertices are listed.
        tableau.refresh();
        fill_loose_slacks(&tableau, &tableau.local(&slacks), &mut slacks);
        let optimum = match self.proposed_optimum(&tableau, &slacks) {
            None => face_optimum(&tableau, &slacks, 1.0)?,
            proposed => proposed,
        };
        Ok(Geometry { gradients: tableau.slack_gradients(), tableau, interior_slacks: slacks, optimum })
    }

    /// The linear program's answer, if it is a vertex whose tableau shows it to be optimal.
    fn proposed_optimum(&self, tableau: &Tableau, interior_slacks: &[f64]) -> Option<Optimum> {
        (tableau.dimension() >= MANY_PIVOTS && self.polytope.objective.is_some()).then_some(())?;
        let prices = self.prices()?.inequalities;
        let slacks = self.polytope.slacks_at(&self.survey.scaled.restore(&self.least().ok()?.answer.as_ref()?.x));
        let looseness =
            |index: usize| if prices[index] > 0.0 { f64::NEG_INFINITY } else { slacks[index] / interior_slacks[index] };
        let mut order = self.survey.open.clone();
        order.sort_by(|&a, &b| looseness(a).total_cmp(&looseness(b)));
        tableau.optimum_near(&order, prices)
    }

    /// "the set holds a whole line, along ...".
    #[doc(hidden)]
    pub fn describe_line(&self) -> String {
        let line = self.survey.ray.as_deref().unwrap_or_default();
        let moving = self.polytope.variables.iter().zip(line).filter(|pair| *pair.1 != 0.0).map(|pair| pair.0);
        let along = match line.len() {
            0 => String::new(),
            1..=8 => format!(", along {}", text::point(line, 4)),
            _ => format!(", on which these variables move: {}", text::listed(moving, 6)),
        };
        format!("the set holds a whole line{along}")
    }

    fn holds_line(&self) -> Error {
        let why = if self.section().is_some() {
            "so it has no vertex, which this needs"
        } else {
            "so the fields are not defined on it"
        };
        Error::new(format!("{}, {why}", self.describe_line()))
            .help("bound the variables that are free to move both ways")
    }

    /// A round mu at which the barrier's minimum lies well between the center and the optimum.
    #[doc(hidden)]
    pub fn usual_mu(&self) -> Result<f64> {
        if let Some(prices) = (self.survey.is_large && !self.survey.holds_line).then(|| self.prices()).flatten() {
            let gap = dot(&prices.inequalities, &self.polytope.slacks_at(&self.survey.interior_point()));
            let weight: f64 = self.survey.open.iter().map(|&index| self.polytope.weight(index)).sum();
            return Ok(round_mu(gap, self.dimension().unwrap_or(0), weight / self.survey.open.len() as f64));
        }
        let Geometry { tableau, interior_slacks, optimum, .. } = self.geometry()?;
        let gap = match optimum {
            Some(optimum) => Gap::above(optimum).at(interior_slacks),
            None => tableau
                .reduced_costs()
                .iter()
                .zip(tableau.local(interior_slacks))
                .map(|(cost, slack)| (cost * slack).abs())
                .sum(),
        };
        let mean_weight = tableau.frame().total_weight() / tableau.frame().open().count() as f64;
        Ok(round_mu(gap, tableau.dimension(), mean_weight))
    }

    #[doc(hidden)]
    pub fn require_objective(&self) -> Result<()> {
        match self.polytope.objective {
            Some(_) => Ok(()),
            None => Err(Error::new("the fields need an objective, and this polytope has none")
                .help("add an [objective] table with `minimize` or `maximize`")),
        }
    }
}

fn round_mu(gap: f64, dimension: usize, mean_weight: f64) -> f64 {
    text::nearest(if gap > 0.0 && dimension > 0 { 0.4 * gap / dimension as f64 / mean_weight } else { 1.0 }, 1)
}

/// The least of `sign` times the cost on the smallest face that holds the point with these slacks.
pub(crate) fn face_optimum(balanced: &Tableau, slacks: &[f64], sign: f64) -> Result<Option<Optimum>> {
    let mut tableau = balanced.clone();
    tableau.move_to_vertex(slacks);
    tableau.minimize(sign, |index| slacks[index] == 0.0, PivotRule::GreatestImprovement, |_| true)
}
