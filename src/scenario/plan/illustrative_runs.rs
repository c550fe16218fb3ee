//! Further runs for a problem file that can be drawn, since its flows from the center all take one path.

use crate::algebra::distance;
use crate::error::Result;
use crate::fields::Field;
use crate::observers::Trajectory;
use crate::paths::{Orbit, PrimalDual, PrimalDualMethod, SimplexPath, SimplexRule, StepRule};
use crate::polytope::{Generator, balance, shared};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::survey::Extent;
use crate::text::{exact, nearest};

const MOST_INEQUALITIES: usize = 200;
/// Each step goes this share of the way to the boundary.
const STEP: f64 = 0.5;

/// The runs as TOML. One that would not finish cleanly is left out, so that it changes no exit status.
pub(crate) fn illustrative_runs(problem: &Problem) -> String {
    let is_small = problem.is_drawn_whole() && problem.polytope.inequalities.len() <= MOST_INEQUALITIES;
    let Some(slacks) = is_small.then(|| off_center(problem)).flatten() else { return String::new() };
    let is_clean = |run: Result<Trajectory>| {
        run.is_ok_and(|run| run.status.is_finished() && run.warnings.is_empty() && run.steps > 0)
    };
    let mut runs = String::new();
    // An unbounded set has no worst vertex, so there the simplex method begins at the worst of those that it has.
    let corner = (problem.extent() == Extent::Unbounded).then(|| problem.worst_vertex()).flatten();
    let corner: Option<Vec<(usize, f64)>> =
        corner.map(|vertex| vertex.tight().iter().take(slacks.len()).map(|index| (index + 1, 0.0)).collect());
    let simplex = SimplexPath { start: corner.clone().map(Start::Slacks), rule: SimplexRule::LeastIndex };
    if is_clean(simplex.trace(problem, 0, &mut ())) {
        runs += "\n[[simplex_path]]\nname = \"simplex\"\n";
        runs.extend(corner.as_deref().map(start_key));
    }
    for (name, field) in
        [("affine-scaling", Field::LinearRescaling), ("karmarkar", Field::ProjectiveRescaling { level: None })]
    {
        if is_clean(Orbit::new(field).rule(StepRule::Long).step(STEP).start(Start::Slacks(slacks.clone())).run(problem))
        {
            runs += &format!("\n[[orbit]]\nname = \"{name}\"\nfield = \"{}\"\n", field.keyword());
            runs += &format!("rule = \"long\"\nstep = {STEP}\n{}", start_key(&slacks));
        }
    }
    // Only a primal-dual method stays inside both programs.
    if let Some(mu) = problem.usual_mu().ok().map(|mu| nearest(4.0 * mu, 1)).filter(|_| problem.is_drawn_with_dual())
        && is_clean(PrimalDual::new(PrimalDualMethod::PredictorCorrector).start(Start::Central(mu)).run(problem))
    {
        runs += &format!("\n[[primal_dual]]\nname = \"predictor-corrector\"\nstart = {{ mu = {} }}\n", exact(mu));
    }
    runs
}

fn start_key(slacks: &[(usize, f64)]) -> String {
    let written: Vec<String> = slacks.iter().map(|&(number, slack)| format!("{number} = {}", exact(slack))).collect();
    format!("start = {{ slacks = {{ {} }} }}\n", written.join(", "))
}

/// A start from which the methods part: near the worst vertex, and nearer still to the edge from it that
/// leads farthest from the optimum. It is given as numbered slacks. `None` if there is no optimum.
pub(crate) fn off_center(problem: &Problem) -> Option<Vec<(usize, f64)>> {
    let (geometry, all) = (problem.geometry().ok()?, problem.generators()?);
    let best = geometry.optimum.as_ref().filter(|_| problem.polytope.objective.is_some())?;
    let worst = problem.worst_vertex()?;
    let (tight, usual) = (worst.tight(), &geometry.interior_slacks);
    let is_neighbor = |vertex: &&Generator| {
        !std::ptr::eq(*vertex, worst) && shared(&vertex.tight(), &tight).count() + 1 >= geometry.tableau.dimension()
    };
    let neighbors = all.vertices.iter().filter(is_neighbor);
    let far = neighbors.max_by(|a, b| distance(&a.x, &best.x).total_cmp(&distance(&b.x, &best.x))).unwrap_or(worst);
    // The worst vertex of an unbounded set may be its only one.
    let inward = if all.vertices.len() > 1 { 0.12 } else { 0.7 };
    let mixed =
        |index: usize| (1.0 - inward) * (0.75 * worst.slacks[index] + 0.25 * far.slacks[index]) + inward * usual[index];
    let (slacks, mut tableau): (Vec<f64>, _) = ((0..usual.len()).map(mixed).collect(), geometry.tableau.clone());
    balance(&mut tableau, &slacks, |_, _, _| {});
    let mut given: Vec<(usize, f64)> =
        tableau.tight().iter().map(|&index| (index + 1, nearest(slacks[index], 2))).collect();
    given.sort_by_key(|pair| pair.0);
    Start::Slacks(given.clone()).locate(problem, 1.0).is_ok().then_some(given)
}
