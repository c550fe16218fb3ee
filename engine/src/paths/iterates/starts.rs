//! The first iterate of an orbit or a primal-dual method, on either engine.

use super::orbit::{Orbit, StepRule};
use super::position::Position;
use super::primal_dual::{PrimalDual, PrimalDualMethod};
use super::sparse_point::SparsePoint;
use crate::algebra::dot;
use crate::error::{Error, Result, require};
use crate::fields::{Field, Law, State};
use crate::paths::judge::Judge;
use crate::paths::launch::Launch;
use crate::paths::limit::Limit;
use crate::paths::sparse::{KktCorrector, KktPoint, ScaledProgram};
use crate::paths::step::{Multipliers, Progress};
use crate::polytope::{Family, Optimum};
use crate::problem::{Gap, Problem, Start};
use crate::text::rounded;

/// Mehrotra's start raises its least slack and its least multiplier by this multiple of what they lack.
const CLEARANCE: f64 = 1.5;

/// A sparse run that is ready to go.
pub(crate) type SparseLaunch<'a> = (SparsePoint<'a>, Limit);

fn not_found() -> Error {
    Error::new("Newton's method does not find this point: its slacks are too far apart in size").in_key("start")
}

fn state_at(rows: &ScaledProgram<'_>, point: &KktPoint) -> State {
    State { x: rows.problem.survey.scaled.restore(&point.x), ..State::at(rows.slacks_as_written(&point.slacks)) }
}

fn ready<'a>(
    rows: &ScaledProgram<'_>,
    point: SparsePoint<'a>,
    visit_radius: Option<f64>,
    mu_vanishes: bool,
) -> Result<SparseLaunch<'a>> {
    let limit = rows.limit(visit_radius)?.under(rows.problem, point.law(), &point.state.slacks, mu_vanishes);
    Ok((point, limit))
}

impl Orbit {
    /// Checks the settings and places the start in a chart.
    #[doc(hidden)]
    pub fn launch(&self, problem: &Problem) -> Result<Launch> {
        self.check(problem.geometry()?.tableau.frame())?;
        let mut launch = Launch::new(problem, &self.field, &self.start, self.visit_radius, 1.0, self.shrink < 1.0)?;
        launch.chart.evaluator.demand.may_scale = true;
        launch.chart.settle(|_, _, _| {});
        self.require_end(problem, &launch.chart, &launch.limit, problem.geometry()?.optimum.as_ref())?;
        launch.with_forecast(&self.forecast, f64::INFINITY)
    }

    fn require_end(
        &self,
        problem: &Problem,
        start: &dyn Position,
        limit: &Limit,
        optimum: Option<&Optimum>,
    ) -> Result<()> {
        let is_at_rest = || Judge::new(problem, limit, start.law(), start.state()).progress == Progress::AtRest;
        let (key, why) = match start.law() {
            _ if self.iterations.is_some() || is_at_rest() => return Ok(()),
            Law::Projective(gap) if optimum.is_some_and(|best| gap.at(&best.slacks) > 0.0) => {
                ("level", "with a level short of the optimum")
            }
            _ if self.rule == StepRule::Long && limit.goal.is_none() && optimum.is_some() => {
                ("rule", "with long steps toward a point that is no optimum")
            }
            _ => return Ok(()),
        };
        Err(Error::new(format!("{why}, the orbit can swing about for ever")).help("set `iterations`").in_key(key))
    }

    /// `None` if it is to take its steps in charts.
    #[doc(hidden)]
    pub fn sparse<'a>(&self, problem: &'a Problem) -> Result<Option<ScaledProgram<'a>>> {
        let has_level = matches!(self.field.kind, Field::ProjectiveRescaling { level: Some(_) });
        if !self.field.barrier.is_log() || has_level || self.forecast.predicts || self.start == Start::Outside {
            return Ok(None);
        }
        let Some(rows) = ScaledProgram::for_start(problem, &self.start)? else { return Ok(None) };
        self.check(&problem.survey.frame(&problem.polytope))?;
        self.field.barrier_law()?;
        problem.visit_radius(self.visit_radius.or(Some(1.0)))?;
        Ok(Some(rows))
    }

    pub(crate) fn launch_sparse<'a>(&self, rows: &'a ScaledProgram<'a>) -> Result<SparseLaunch<'a>> {
        let law = match self.field.kind {
            Field::ProjectiveRescaling { .. } => Law::Projective(Gap::above(&rows.optimum())),
            _ => self.field.barrier_law()?,
        };
        let (mut corrector, inside) = KktCorrector::new(rows);
        let state = state_at(rows, &corrector.place(&self.start, &inside).ok_or_else(not_found)?);
        let mut point = SparsePoint::new(rows, corrector, law, state);
        require!(point.evaluate(), "start", "the {} field has no finite value at this point", self.field);
        let (point, limit) = ready(rows, point, self.visit_radius, self.shrink < 1.0)?;
        self.require_end(rows.problem, &point, &limit, Some(&point.optimum))?;
        Ok((point, limit))
    }
}

/// What a primal-dual method's first multipliers are made from.
struct Beginning {
    start: Start,
    /// The default mu.
    usual: f64,
    gap: Option<Gap>,
    /// Where the optimal points go on for ever, no positive multipliers are feasible, and Mehrotra's method starts without.
    is_dual_infeasible: bool,
}

impl Beginning {
    /// Any point takes the multipliers of the central point that has about its gap. `central` finds that point's slacks.
    fn multipliers(
        &self,
        position: &dyn Position,
        central: impl FnOnce(f64) -> Result<Vec<f64>>,
    ) -> Result<Multipliers> {
        let (state, frame) = (position.state(), position.frame());
        let gap = self.gap.as_ref().map(|gap| gap.at(&state.slacks)).filter(|&gap| gap > 0.0);
        let (mu, central) = match (&self.start, gap.map_or(self.usual, |gap| gap / frame.total_weight())) {
            (&Start::Central(mu), _) => (mu, state.slacks.clone()),
            (_, mu) if self.is_dual_infeasible => (mu, state.slacks.clone()),
            (_, mu) => (mu, central(mu).map_err(|error| error.in_key("start"))?),
        };
        let dual = |(index, &slack): (usize, &f64)| if slack > 0.0 { frame.weight(index) * mu / slack } else { 0.0 };
        let mut multipliers = Multipliers::feasible(central.iter().enumerate().map(dual).collect());
        if let Some(gap) = self.gap.as_ref().filter(|_| self.is_dual_infeasible) {
            multipliers.excess = Some(multipliers.duals.clone());
            gap.weights.iter().for_each(|&(index, cost)| multipliers.duals[index] += cost);
        }
        Ok(multipliers)
    }
}

impl PrimalDual {
    /// `usual` has the slacks at the point inside.
    fn beginning(&self, problem: &Problem, optimum: Option<&Optimum>, usual: &[f64]) -> Result<Beginning> {
        let (gap, is_mehrotra) = (optimum.map(Gap::above), self.method == PrimalDualMethod::Mehrotra);
        let usual = match problem.polytope.family {
            Some(Family::LongAndWinding { t }) => t * t,
            _ => gap.as_ref().map(|gap| gap.at(usual)).filter(|&gap| gap > 0.0).unwrap_or(1.0),
        };
        let is_dual_infeasible = gap.is_some()
            && is_mehrotra
            && self.start != Some(Start::Outside)
            && problem.require_central_path().is_err();
        let start =
            self.start.clone().unwrap_or(if is_dual_infeasible { Start::Interior } else { Start::Central(usual) });
        self.check_multipliers(problem)?;
        if !is_mehrotra && self.inequality_duals.is_none() && !matches!(start, Start::Central(_)) {
            return Err(Error::new("the predictor-corrector method must start on the central path")
                .help("write, say, start = { mu = 10 }, or give `inequality_duals` too")
                .in_key("start"));
        }
        Ok(Beginning { start, usual, gap, is_dual_infeasible })
    }

    fn settle_start(&self, position: &mut dyn Position, multipliers: &mut Multipliers) -> Result<()> {
        require!(position.settle_pair(multipliers), "start", "f64 cannot hold the multipliers at this start");
        self.require_neighborhood(position, &multipliers.duals)?;
        let first = position.state().mu;
        require!(
            self.final_mu.is_none_or(|mu| mu <= first),
            "final_mu",
            "final_mu must be below the start's mu, which is {}",
            rounded(first, 4)
        );
        Ok(())
    }

    /// Checks the settings and places the start in a chart.
    #[doc(hidden)]
    pub fn launch(&self, problem: &Problem) -> Result<(Launch, Multipliers)> {
        problem.require_objective()?;
        let geometry = problem.geometry()?;
        self.check(geometry.tableau.frame())?;
        require!(
            geometry.tableau.dimension() > 0,
            "method",
            "the polytope is a single point, so there is no step to take"
        );
        let beginning = self.beginning(problem, geometry.optimum.as_ref(), &geometry.interior_slacks)?;
        let mut launch =
            Launch::new(problem, &Field::LinearRescaling.into(), &beginning.start, self.visit_radius, 1.0, false)?;
        require!(
            geometry.tableau.frame().open().all(|index| launch.chart.state.slacks[index] > 0.0),
            "start",
            "a primal-dual method must start strictly inside"
        );
        let mut multipliers = match self.warm_start(problem, &mut launch.chart)? {
            Some(given) => given,
            None => beginning.multipliers(&launch.chart, |mu| Ok(problem.central_point(mu)?.slacks))?,
        };
        self.settle_start(&mut launch.chart, &mut multipliers)?;
        Ok((launch, multipliers))
    }

    /// `None` if it is to take its steps in charts.
    #[doc(hidden)]
    pub fn sparse<'a>(&self, problem: &'a Problem) -> Result<Option<ScaledProgram<'a>>> {
        // Only a chart tells whether multipliers are feasible.
        if self.method == PrimalDualMethod::PredictorCorrector && self.inequality_duals.is_some() {
            return Ok(None);
        }
        let Some(rows) = ScaledProgram::for_start(problem, self.start.as_ref().unwrap_or(&Start::Interior))? else {
            return Ok(None);
        };
        self.check(&problem.survey.frame(&problem.polytope))?;
        problem.visit_radius(self.visit_radius.or(Some(1.0)))?;
        if let Start::Central(mu) = self.beginning(problem, Some(&rows.optimum()), &rows.usual_slacks())?.start {
            problem.require_central_point(mu).map_err(|error| error.in_key("start"))?;
        }
        let is_level = rows.prices.iter().all(|&price| price == 0.0);
        require!(
            !is_level || self.start != Some(Start::Outside),
            "start",
            "a start outside needs an objective that is not constant"
        );
        Ok(Some(rows))
    }

    pub(crate) fn launch_sparse<'a>(&self, rows: &'a ScaledProgram<'a>) -> Result<(SparseLaunch<'a>, Multipliers)> {
        let beginning = self.beginning(rows.problem, Some(&rows.optimum()), &rows.usual_slacks())?;
        let (mut corrector, mut start) = KktCorrector::new(rows);
        if beginning.start != Start::Outside {
            start = corrector.place(&beginning.start, &start).ok_or_else(not_found)?;
        }
        let mut point = SparsePoint::new(rows, corrector, Law::LINEAR_RESCALING, state_at(rows, &start));
        let is_outside = beginning.start == Start::Outside;
        let own = is_outside.then(|| start_outside(rows, &mut point).ok_or_else(not_found)).transpose()?;
        let central = |mu: f64| KktCorrector::new(rows).0.central(mu, &start).ok_or_else(not_found);
        let mut multipliers = match self.warm_start(rows.problem, &mut point)?.or(own) {
            Some(multipliers) => multipliers,
            None => beginning.multipliers(&point, |mu| Ok(rows.slacks_as_written(&central(mu)?.slacks)))?,
        };
        self.settle_start(&mut point, &mut multipliers)?;
        Ok((ready(rows, point, self.visit_radius, false)?, multipliers))
    }
}

/// Mehrotra's own start: the least slacks and the least multipliers that meet the equations, each shifted to be well positive.
fn start_outside(rows: &ScaledProgram<'_>, point: &mut SparsePoint<'_>) -> Option<Multipliers> {
    let (open, prices) = (&rows.problem.survey.open, rows.by_inequality(rows.prices.iter().copied()));
    point.projector.weigh_evenly()?;
    let shifts = point.projector.project(&rows.by_inequality(rows.best_slacks.iter().copied()))?;
    let least_prices = point.projector.project(&prices)?.image;
    let positive = |values: Vec<f64>| {
        let shift = -CLEARANCE * values.iter().copied().fold(0.0, f64::min);
        values.iter().map(|value| value + shift).collect::<Vec<_>>()
    };
    let mut slacks =
        positive(open.iter().zip(&rows.best_slacks).map(|(&index, slack)| slack - shifts.image[index]).collect());
    let mut duals = positive(open.iter().map(|&index| least_prices[index]).collect());
    // Where the least pair is optimal already, the scaled program's own unit serves.
    let (product, sums) = (dot(&slacks, &duals), [&duals, &slacks].map(|values| values.iter().sum::<f64>()));
    for (values, sum) in [&mut slacks, &mut duals].into_iter().zip(sums) {
        values.iter_mut().for_each(|value| *value += if product > 0.0 { 0.5 * product / sum } else { 1.0 });
    }
    let mu = rows.price_unit * dot(&slacks, &duals) / slacks.len() as f64;
    let state = &mut point.state;
    state.x = point.optimum.x.iter().zip(&shifts.step).map(|(best, shift)| best - shift).collect();
    state.slacks = rows.slacks_as_written(&slacks);
    let mut written: Vec<f64> = state.slacks.iter().map(|&slack| if slack > 0.0 { mu / slack } else { 0.0 }).collect();
    for ((&index, dual), unit) in open.iter().zip(duals).zip(&rows.units) {
        written[index] = dual * rows.price_unit / unit;
    }
    point.usual = Some(rows.usual_slacks());
    Some(Multipliers::feasible(written))
}
