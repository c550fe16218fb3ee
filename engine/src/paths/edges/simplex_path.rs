//! The simplex method's walk along edges, to set beside the interior paths.

use super::shadow::Shadow;
use crate::error::Result;
use crate::fields::{Barrier, Field, State};
use crate::keyword::keywords;
use crate::limits::{ORBIT_STEPS, SMALLEST_SLACK};
use crate::paths::launch::Launch;
use crate::paths::limit::Goal;
use crate::paths::step::{Sink, Status, Step};
use crate::polytope::{PivotRule, Tableau};
use crate::problem::{Problem, Start, face_optimum};

/// For the shadow-vertex rule, a zero slack of the start is this much deeper than all the others.
const NEARLY_ZERO: f64 = 1e-20;

keywords! {
    /// Which improving edge a simplex path takes.
    pub enum SimplexRule as "rule" {
        LeastIndex = "least-index" | "bland",
        LargestCoefficient = "largest-coefficient" | "dantzig",
        SteepestEdge = "steepest-edge",
        GreatestImprovement = "greatest-improvement",
        ShadowVertex = "shadow-vertex",
    }
}

#[derive(Clone, Debug)]
pub struct SimplexPath {
    /// It begins at a vertex near this point; without one, at the worst vertex.
    pub start: Option<Start>,
    pub rule: SimplexRule,
}

/// What chooses the edges.
pub enum Guide {
    Rule(PivotRule),
    Shadow(Box<Shadow>),
}

impl SimplexPath {
    pub fn launch(&self, problem: &Problem) -> Result<(Launch, Guide)> {
        let geometry = problem.geometry()?;
        let (mut tableau, slacks) =
            match (&self.start, face_optimum(&geometry.tableau, &geometry.interior_slacks, -1.0)?) {
                (Some(start), _) => {
                    start.locate(problem, problem.default_visit_radius()?).map_err(|error| error.in_key("start"))?
                }
                (None, Some(worst)) => {
                    let mut tableau = geometry.tableau.clone();
                    tableau.tighten_in_order(&worst.reduced_costs.iter().map(|pair| pair.0).collect::<Vec<_>>());
                    (tableau, worst.slacks)
                }
                (None, None) => worst_vertex_of_unbounded(problem)?,
            };
        tableau.move_to_vertex(&slacks);
        let guide = match self.rule {
            SimplexRule::LeastIndex => Guide::Rule(PivotRule::LeastIndex),
            SimplexRule::LargestCoefficient => Guide::Rule(PivotRule::LargestCoefficient),
            SimplexRule::SteepestEdge => Guide::Rule(PivotRule::SteepestEdge),
            SimplexRule::GreatestImprovement => Guide::Rule(PivotRule::GreatestImprovement),
            SimplexRule::ShadowVertex => {
                let shadow = Shadow::of_point(
                    tableau,
                    (&Barrier::LOG, &State::at(just_inside(&slacks, &geometry.interior_slacks))),
                    1.0,
                )
                .past_first_ties();
                tableau = shadow.tableau.clone();
                Guide::Shadow(Box::new(shadow))
            }
        };
        let vertex = Start::Slacks(tableau.tight().iter().map(|index| (index + 1, 0.0)).collect());
        let mut launch =
            Launch::new(problem, &Field::LinearRescaling.into(), &vertex, Some(SMALLEST_SLACK), 1.0, false)?;
        launch.limit.goal = geometry.optimum.clone().map(|best| Goal::new(problem, best, &geometry.interior_slacks));
        Ok((launch, guide))
    }
}

/// Where the objective can worsen for ever, no method finds the worst vertex but to list them all. If they are too
/// many, this is one from which no edge leads to a worse vertex.
fn worst_vertex_of_unbounded(problem: &Problem) -> Result<(Tableau, Vec<f64>)> {
    let geometry = problem.geometry()?;
    let mut tableau = geometry.tableau.clone();
    match problem.worst_vertex() {
        Some(worst) => {
            tableau.tighten_in_order(&worst.tight());
        }
        None => {
            let loss = |tableau: &Tableau, column: usize| {
                tableau.end_of_edge(column).map_or(0.0, |_| tableau.reduced_costs()[column])
            };
            tableau.move_to_vertex(&geometry.interior_slacks);
            tableau.climb(loss, PivotRule::GreatestImprovement, |_| true)?;
        }
    }
    let slacks = tableau.origin_slacks();
    Ok((tableau, slacks))
}

/// A point on a face, moved a little toward the one with the `usual` slacks.
fn just_inside(slacks: &[f64], usual: &[f64]) -> Vec<f64> {
    let pairs = || slacks.iter().zip(usual);
    let deepest = pairs().map(|(slack, usual)| slack / usual).filter(|&share| share > 0.0).fold(1.0, f64::min);
    pairs().map(|(&slack, usual)| if slack > 0.0 { slack } else { NEARLY_ZERO * deepest * usual }).collect()
}

impl Guide {
    /// Each step is one edge; pivots that stay at a degenerate vertex are not counted.
    pub fn follow(self, tableau: &mut Tableau, state: &mut State, observe: Sink<'_>) -> Status {
        let mut stopped = None;
        let mut arrive = |tableau: &Tableau| {
            let next = State { time: state.time + 1.0, ..State::at(tableau.origin_slacks()) };
            stopped = observe(&mut Step::jump(Some(tableau), state, &next));
            stopped = stopped.or((next.time as u64 == ORBIT_STEPS).then_some(Status::StepLimit));
            *state = next;
            stopped.is_none()
        };
        let ending = match self {
            Self::Rule(rule) => match tableau.minimize(1.0, |_| false, rule, arrive) {
                Ok(Some(_)) => Status::Converged,
                Ok(None) => Status::Unbounded,
                Err(_) => Status::Stalled,
            },
            Self::Shadow(mut shadow) => {
                while shadow.next().is_some() && shadow.ending.is_none() && arrive(&shadow.tableau) {}
                *tableau = shadow.tableau;
                shadow.ending.unwrap_or(Status::Stalled)
            }
        };
        stopped.unwrap_or(ending)
    }
}
