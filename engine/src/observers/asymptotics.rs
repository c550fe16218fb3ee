//! How a path arrives at an optimum, measured and predicted.

use serde::{Serialize, Serializer};

use crate::algebra::unit_of_logs;
use crate::fields::{Barrier, State};
use crate::paths::Limit;
use crate::problem::Problem;

/// A path is arriving once the slacks that vanish are below this share of their usual size.
const ARRIVING: f64 = 1e-2;

/// The approach to an optimal vertex or face.
///
/// Megiddo and Shub, "Boundary behavior of interior point algorithms in linear programming",
/// Proposition 5.4, predict that the slacks end up proportional to the reduced costs' reciprocals.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Asymptotics {
    /// The inequalities that are tight at every optimal point, hidden equations aside; numbered from 1, ascending.
    pub tight: Vec<usize>,
    /// The unit vector of their slacks at the end of the path; with the entropy, of those that fall most slowly. It is
    /// empty if the path was to run to its limit, and this did not settle.
    #[serde(serialize_with = "null_if_empty")]
    pub direction: Vec<f64>,
    /// What the reduced costs predict for it. A slack that is zero on the path stays zero. It is empty where there is no law.
    #[serde(serialize_with = "null_if_empty")]
    pub predicted_direction: Vec<f64>,
    /// The multipliers of the same inequalities. Of many that prove the optimum, they are those that the path is
    /// predicted to choose, and empty where there is no law.
    #[serde(serialize_with = "null_if_empty")]
    pub reduced_costs: Vec<f64>,
    /// The dimension of the optimal points, which is 0 for a vertex.
    pub face_dimension: usize,
    /// The dimension of the multipliers that prove the optimum, which is 0 if they are unique.
    pub dual_dimension: usize,
    /// For an orbit, the measured mean log contraction of the objective gap in a step, at the end.
    pub rate: Option<f64>,
    /// What it would be with the direction settled as predicted (Corollary 8.7), or for PDHG at a nondegenerate vertex.
    pub predicted_rate: Option<f64>,
    /// For PDHG at a nondegenerate vertex, what [`crate::OrbitEnd::rotation`] is predicted to be.
    pub predicted_rotation: Option<f64>,
    /// For an orbit, after how many steps the direction repeats, if it does: 1 when settled.
    pub period: Option<usize>,
    /// For an orbit, the greatest Lyapunov exponent of that direction, as a natural logarithm for a step.
    pub lyapunov: Option<f64>,
    /// For a method without a law, the direction in which the logarithm's flows arrive.
    #[serde(skip)]
    pub(crate) flow_direction: Vec<f64>,
    /// The path keeps to a face, and all of this is about that face's optimum.
    #[serde(skip)]
    #[doc(hidden)]
    pub is_on_face: bool,
}

fn null_if_empty<S: Serializer>(values: &[f64], output: S) -> Result<S::Ok, S::Error> {
    Some(values).filter(|values| !values.is_empty()).serialize(output)
}

impl Asymptotics {
    /// `barrier` is `None` for a method that follows no barrier's law.
    pub(crate) fn measure(problem: &Problem, limit: &Limit, barrier: Option<&Barrier>, end: &State) -> Option<Self> {
        if end.is_outside() {
            let mut arrival = Self::measure(problem, limit, barrier, &end.mirrored())?;
            let parts = arrival.direction.iter_mut().zip(&arrival.tight);
            parts.for_each(|(part, number)| *part = part.copysign(end.slacks[number - 1]));
            return Some(arrival);
        }
        let is_small = |&index: &usize| end.slacks[index] <= ARRIVING * limit.usual_slacks[index];
        let point = &limit.goal.as_ref()?.point;
        let mut priced = point.tight.iter().filter(|pair| pair.1 > 0.0).map(|pair| pair.0).peekable();
        (priced.peek().is_some() && priced.all(|index| is_small(&index))).then_some(())?;
        let face = problem.dual_face(point).filter(|face| face.vanishing.iter().all(is_small))?;
        let mut tight: Vec<usize> =
            face.vanishing.iter().copied().chain(point.frozen.iter().map(|pair| pair.0)).collect();
        tight.sort_unstable();
        let spread = |indices: &mut dyn Iterator<Item = usize>, values: Option<Vec<f64>>| {
            let mut all = vec![0.0; end.slacks.len()];
            indices.zip(values?).for_each(|(index, value)| all[index] = value);
            Some(tight.iter().map(|&index| all[index]).collect())
        };
        let multipliers =
            barrier.or(face.choices.is_none().then_some(&Barrier::LOG)).and_then(|barrier| barrier.multipliers(&face));
        let predicted = barrier.and_then(|barrier| barrier.direction(&problem.polytope, &face));
        let of_flows = barrier.is_none().then(|| Barrier::LOG.direction(&problem.polytope, &face)).flatten();
        let fading = barrier.map_or_else(Vec::new, |barrier| barrier.fading(&problem.polytope, &face));
        let lasting = |index: &usize| if fading.contains(index) { f64::NEG_INFINITY } else { end.log(*index) };
        Some(Self {
            direction: unit_of_logs(tight.iter().map(lasting).collect()),
            predicted_direction: spread(&mut face.vanishing.iter().copied(), predicted).unwrap_or_default(),
            flow_direction: spread(&mut face.vanishing.iter().copied(), of_flows).unwrap_or_default(),
            reduced_costs: spread(&mut point.tight.iter().chain(&point.frozen).map(|pair| pair.0), multipliers)
                .unwrap_or_default(),
            tight: tight.iter().map(|index| index + 1).collect(),
            face_dimension: face.primal_dimension,
            dual_dimension: face.choices.as_ref().and_then(Problem::dimension).unwrap_or(0),
            rate: None,
            predicted_rate: None,
            predicted_rotation: None,
            period: None,
            lyapunov: None,
            is_on_face: !point.frozen.is_empty(),
        })
    }
}
