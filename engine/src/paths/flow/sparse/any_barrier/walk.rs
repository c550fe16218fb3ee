//! Choosing the steps, and showing them.

use super::basis::Basis;
use super::corrector::Corrector;
use super::slacks::Slacks;
use crate::algebra::{Affine, norm_of, peak};
use crate::fields::{Barrier, Field, State};
use crate::paths::flow::continuation::distance_for;
use crate::paths::flow::settings::verdict;
use crate::paths::flow::sparse::SparseFlow;
use crate::paths::flow::sparse::ending::Walked;
use crate::paths::judge::Judge;
use crate::paths::limit::Limit;
use crate::paths::step::{Curve, Engine, PathEnd, Sink, Status, Step};
use crate::problem::Start;

/// The greatest and the least change of the time's logarithm in a step.
const STRIDES: (f64, f64) = (0.6, 1e-9);
/// A step is meant to take so many of the corrector's rounds.
const ROUNDS: f64 = 10.0;
/// A slack is well within its reach at this logarithm of a factor.
const WELL_NEAR: f64 = 2.0;
const MOST_STEPS: u64 = 20_000;

/// The prices `exp(-mu t) start + (1 - exp(-mu t)) / mu * cost`, on which the first integral keeps the multipliers.
struct Line {
    start: Vec<f64>,
    cost: Vec<f64>,
    mu: f64,
}

impl Line {
    fn mixed(&self, of_start: f64, of_cost: f64) -> Vec<f64> {
        self.start.iter().zip(&self.cost).map(|(start, cost)| of_start * start + of_cost * cost).collect()
    }

    fn fading(&self, time: f64) -> f64 {
        if self.mu > 0.0 { (-self.mu * time).exp() } else { 1.0 }
    }

    fn at(&self, time: f64) -> Vec<f64> {
        self.mixed(self.fading(time), distance_for(self.mu, time))
    }

    fn rates(&self, time: f64) -> Vec<f64> {
        self.mixed(-self.mu * self.fading(time), self.fading(time))
    }
}

/// A point, and the rates of its slacks' logarithms.
#[derive(Clone)]
struct Station<'a> {
    time: f64,
    slacks: Slacks<'a>,
    rates: Vec<f64>,
}

/// Finds the points of one line of prices.
struct Tracer<'a> {
    flow: &'a SparseFlow<'a>,
    corrector: Corrector,
    line: Line,
    stride: f64,
    drift: f64,
}

impl<'a> Tracer<'a> {
    /// The point at `time`, and the rounds that it took. Its rates have the flow's tolerance only if it `is_exact`.
    fn reach(&mut self, from: &Station<'a>, time: f64, is_exact: bool) -> Option<(Station<'a>, u32)> {
        let (prices, tolerance) = (self.line.at(time), self.flow.flow.tolerance);
        let guess = self.corrector.shifted(
            &from.slacks,
            (distance_for(self.line.mu, time - from.time), &from.rates),
            &prices,
        )?;
        let accuracy = if is_exact { tolerance } else { 0.1 * tolerance.sqrt() };
        let (slacks, jacobian, rounds) = self.corrector.correct(guess, &prices, accuracy)?;
        let rates = jacobian.rates(&self.corrector.basis, &slacks, &self.line.rates(time));
        rates.iter().all(|rate| rate.is_finite()).then_some((Station { time, slacks, rates }, rounds))
    }

    /// The next point that `is_fit`, which is not after the time `end`.
    fn step(&mut self, here: &Station<'a>, end: f64, is_fit: impl Fn(&Station<'a>) -> bool) -> Option<Station<'a>> {
        let (mu, fastest) = (self.line.mu, peak(&here.rates));
        while self.stride >= STRIDES.1 {
            let elapsed = (here.time * self.stride.exp_m1()).max(self.stride / fastest).min(2.0 * self.stride / mu);
            let time = (here.time + elapsed).min(end);
            let found = self.reach(here, time, time == end).filter(|(next, _)| is_fit(next));
            if let Some((next, rounds)) = found {
                self.stride = (self.stride * (ROUNDS / f64::from(rounds)).clamp(0.6, 2.0)).min(STRIDES.0);
                return Some(next);
            }
            self.stride *= 0.3;
            // The tableau has moved on with the guess, and must suit the point again.
            self.corrector.correct(here.slacks.clone(), &self.line.at(here.time), 1.0)?;
        }
        None
    }

    /// From `slacks` to the point that has these `prices`.
    fn home(&mut self, slacks: Slacks<'a>, prices: Vec<f64>) -> Option<Slacks<'a>> {
        self.line = Line { start: slacks.slopes.clone(), cost: prices, mu: 1.0 };
        let mut here = self.first(slacks, 0.0)?;
        for _ in 0..MOST_STEPS {
            // What is left of the way is about the rates.
            if peak(&here.rates) <= self.stride
                && let Some((end, _)) = self.reach(&here, f64::INFINITY, true)
            {
                return Some(end.slacks);
            }
            here = self.step(&here, f64::INFINITY, |_| true)?;
        }
        None
    }

    fn first(&mut self, slacks: Slacks<'a>, time: f64) -> Option<Station<'a>> {
        self.stride = STRIDES.0;
        let (slacks, jacobian, _) = self.corrector.correct(slacks, &self.line.at(time), self.flow.flow.tolerance)?;
        let rates = jacobian.rates(&self.corrector.basis, &slacks, &self.line.rates(time));
        Some(Station { time, slacks, rates })
    }

    /// All slacks in the user's numbering.
    fn spread(&self, logs: &[f64]) -> State {
        let mut all: Vec<f64> = self.flow.rows.slacks_as_written(&[]).into_iter().map(f64::ln).collect();
        self.flow.problem.survey.open.iter().zip(logs).for_each(|(&index, &log)| all[index] = log);
        State::of_logs(all)
    }

    /// The tableau must suit the `station`.
    fn state(&mut self, station: &Station<'a>) -> Option<State> {
        let Station { time, slacks, rates } = station;
        let (x, miss) = self.corrector.basis.point(&slacks.plain())?;
        self.drift = self.drift.max(miss);
        let span = |index: usize| 1.0_f64.hypot(slacks.slopes[index] / slacks.stiffness[index]);
        let paces: Vec<f64> = rates.iter().enumerate().map(|(index, rate)| rate / span(index)).collect();
        Some(State {
            time: *time,
            x: self.flow.problem.survey.scaled.restore(&x),
            mu: self.line.mu,
            pace: norm_of(paces.into_iter()),
            rates: self.flow.rows.by_inequality(rates.iter().copied()),
            ..self.spread(&slacks.logs)
        })
    }
}

/// The exact path between two stations.
struct Span<'a, 'b> {
    tracer: &'b mut Tracer<'a>,
    ends: [&'b Station<'a>; 2],
}

impl Curve for Span<'_, '_> {
    fn sample(&mut self, fraction: f64, state: &mut State) {
        let [from, to] = self.ends;
        let found = self.tracer.reach(
            self.ends[usize::from(fraction > 0.5)],
            from.time + fraction * (to.time - from.time),
            false,
        );
        match found.and_then(|(station, _)| self.tracer.state(&station)) {
            Some(found) => *state = found,
            None => self.estimate(fraction, state),
        }
    }

    fn estimate(&mut self, fraction: f64, state: &mut State) {
        let [from, to] = self.ends;
        let logs = from.slacks.logs.iter().zip(&to.slacks.logs).map(|(from, to)| from + fraction * (to - from));
        *state = State {
            time: from.time + fraction * (to.time - from.time),
            ..self.tracer.spread(&logs.collect::<Vec<_>>())
        };
    }
}

pub(crate) struct BarrierWalk<'a> {
    tracer: Tracer<'a>,
    here: Station<'a>,
    /// The last point that was shown.
    pub state: State,
    /// For each inequality, the logarithm of the slack above which none of its vertices is near.
    log_reach: Vec<f64>,
    steps: u64,
}

impl SparseFlow<'_> {
    /// `None` if the start cannot be found.
    pub(crate) fn begin_with_barrier(&self, limit: &Limit) -> Option<BarrierWalk<'_>> {
        let (rows, survey) = (&self.rows, &self.problem.survey);
        let written =
            |scaled: &[f64]| scaled.iter().zip(&rows.units).map(|(slack, unit)| slack * unit).collect::<Vec<_>>();
        let logs = written(&rows.misses(&rows.start, &[])).into_iter().map(f64::ln).collect();
        let mut slacks = Slacks::new(&self.flow.field.barrier, &rows.weights, logs)?;
        let frame = survey.frame(&self.problem.polytope);
        let forms = survey.open.iter().map(|&index| &frame.inequalities[index]).chain(&frame.equations);
        let forms: Vec<Affine> = forms.map(|form| form.in_units(&survey.scaled.units)).collect();
        let sizes: Vec<f64> = slacks.log_yields.iter().map(|log| 0.5 * log).collect();
        let mut basis = Basis::new(forms, frame.variables, written(&rows.best_slacks), &sizes)?;
        basis.keeps_to_optimum = self.flow.time.is_infinite() && self.mu == 0.0;
        let cost: Vec<f64> =
            rows.prices.iter().zip(&rows.units).map(|(price, unit)| price * rows.price_unit / unit).collect();
        let line = Line { start: Vec::new(), cost: Vec::new(), mu: 0.0 };
        let mut tracer =
            Tracer { flow: self, corrector: Corrector { basis, factorizations: 0 }, line, stride: 0.0, drift: 0.0 };

        let (start, time) = &self.beginning;
        if *start == Start::Center && self.problem.polytope.weights.is_some() {
            // The survey's center knows nothing of weights.
            static LOG: Barrier = Barrier::LOG;
            let center = tracer.home(Slacks::new(&LOG, &rows.weights, slacks.logs)?, vec![0.0; cost.len()])?;
            slacks = Slacks::new(&self.flow.field.barrier, &rows.weights, center.logs)?;
        }
        let mut prices = slacks.slopes.clone();
        if let Start::Central(mu) = start {
            prices = cost.iter().map(|cost| cost / mu).collect();
            slacks = tracer.home(slacks, prices.clone())?;
        }
        if self.flow.field.kind == Field::CentralPath {
            prices.fill(0.0);
        }
        tracer.line = Line { start: prices, cost, mu: self.mu };
        let here = tracer.first(slacks, *time)?;
        let log_reach =
            survey.open.iter().map(|&index| (limit.visit_radius.greatest * limit.gradients[index]).ln()).collect();
        Some(BarrierWalk { state: tracer.state(&here)?, tracer, here, log_reach, steps: 0 })
    }
}

impl BarrierWalk<'_> {
    /// Shows each step to `observe`, which may end the walk. It stops at each sample, and goes on from there.
    pub fn follow(mut self, judge: &mut Judge<'_>, observe: Sink<'_>) -> Walked {
        let (flow, mut samples) = (self.tracer.flow.flow, Vec::new());
        let stopped = flow.stops().into_iter().find_map(|time| match self.go_to(time, judge, observe) {
            Status::ReachedTime => {
                samples.push(self.state.clone());
                None
            }
            status => Some(status),
        });
        let mut status = stopped.unwrap_or_else(|| self.go_to(flow.time, judge, observe));
        if status == Status::Stalled && judge.progress.has_converged() && flow.time.is_infinite() {
            status = Status::Converged;
        }
        let factorizations = self.tracer.corrector.factorizations;
        let end =
            PathEnd { status, progress: judge.progress, state: self.state, factorizations, engine: Engine::Sparse };
        Walked { end, samples, drift: self.tracer.drift, doubt: None }
    }

    fn go_to(&mut self, end: f64, judge: &mut Judge<'_>, observe: Sink<'_>) -> Status {
        loop {
            let status =
                verdict(end, judge.progress, &self.state).or((self.state.time >= end).then_some(Status::ReachedTime));
            if let Some(status) = status {
                self.state.time = if status == Status::ReachedTime { end } else { self.state.time };
                return status;
            }
            if self.steps >= self.tracer.flow.flow.max_steps.min(MOST_STEPS) {
                return if self.steps < MOST_STEPS { Status::StepLimit } else { Status::Stalled };
            }
            let (here, log_reach, dimension) = (&self.here, &self.log_reach, self.tracer.flow.problem.dimension());
            let next = self.tracer.step(here, end, |next| !may_hide_visit([here, next], log_reach, dimension));
            let Some((to, next)) = next.and_then(|next| Some((self.tracer.state(&next)?, next))) else {
                return Status::Stalled;
            };
            let mut span = Span { tracer: &mut self.tracer, ends: [here, &next] };
            let mut step = Step { curve: Some(&mut span), ..Step::jump(None, &self.state, &to) };
            let stopped = observe(&mut step);
            judge.step(&step);
            (self.state, self.here, self.steps) = (to, next, self.steps + 1);
            if let Some(status) = stopped {
                return status;
            }
        }
    }
}

/// Whether the path could pass a vertex between two points that are both far from it.
fn may_hide_visit(ends: [&Station<'_>; 2], log_reach: &[f64], dimension: Option<usize>) -> bool {
    let [from, to] = ends.map(|end| end.slacks.logs.iter().zip(log_reach).map(|(log, reach)| log - reach));
    let (mut near, mut comes, mut leaves) = (0, false, false);
    for (from, to) in from.zip(to) {
        near += usize::from(from.min(to) <= 0.0);
        comes |= from > 0.0 && to < -WELL_NEAR;
        leaves |= to > 0.0 && from < -WELL_NEAR;
    }
    comes && leaves && Some(near) >= dimension
}
