//! Flows by ode_solvers' Runge-Kutta methods.
//!
//! Leaving a vertex from slack 1e-200 takes time 1e200, so the unknowns are the tight slacks'
//! logarithms, the variable is arc length, and time is one more unknown. The solver keeps every
//! step it takes, so it is restarted after a few, and whenever the chart must change.

use std::cell::RefCell;

use nalgebra::allocator::Allocator;
use nalgebra::{DVector, DefaultAllocator, Dim, OVector, SVector};
use ode_solvers::{Dop853, Dopri5, OutputType, System};

use super::anchor::{Anchor, Invariants};
use super::hermite::Hermite;
use super::method::{Course, Method};
use crate::algebra::lanes::Padded;
use crate::algebra::{NEGLIGIBLE, ROUNDING};
use crate::fields::{Chart, Law, State};
use crate::paths::step::{Sink, Status, Step};
use crate::polytope::BALANCE;

/// Longer steps would outrun the chart and the interpolation between their ends.
const LONGEST_STEP: f64 = 1.0;
/// Up to so many unknowns are kept on the stack, since the solver makes some forty vectors in a step.
const FEW: usize = 16;
const FIRST_STEP: f64 = 0.05;
const STEPS_IN_A_LEG: u32 = 32;
/// Counts rejected steps too.
const ATTEMPTS_IN_A_LEG: u32 = 2_000;
/// A slack that grows magnifies the errors so far. Past this factor, the anchor is asked.
const MOST_GROWTH: f64 = 30.0;
/// The path is mended when it misses the anchor by so many times the tolerance, or by the second number.
const ALLOWED_TOLERANCES: f64 = 100.0;
const MOST_ALLOWED: f64 = 1e-3;
/// An arc length that the steps of a leg never reach.
const LONGEST_LEG: f64 = 1e6;
/// A scaled time that changes no slack by a bit.
const NO_TIME: f64 = 1e-18;

pub(super) fn follow(chart: &mut Chart, course: Course, anchor: &mut Anchor, sink: Sink<'_>) -> Status {
    let dimension = chart.tableau.dimension();
    (chart.evaluator.demand.accuracy, chart.evaluator.demand.is_graded) = (0.2 * course.tolerance, false);
    let mut run = Integration {
        trial: chart.state.clone(),
        has_varying_mu: matches!(chart.evaluator.demand.law, Law::Projective(_)),
        anchor,
        misses: Invariants::zeros(dimension),
        allowed_miss: (ALLOWED_TOLERANCES * course.tolerance).min(MOST_ALLOWED),
        growth: 1.0,
        is_astray: false,
        chart,
        sink,
        direction: 1.0_f64.copysign(course.time),
        remaining: course.time.abs(),
        step_size: FIRST_STEP,
        by_time: false,
        outcome: None,
        base: Padded::zeros(dimension),
        changes: Padded::zeros(dimension),
        units: Vec::new(),
        local: vec![0.0; dimension],
        unit_speed: 0.0,
        reached: [0.0; 3],
        steps: 0,
    };
    loop {
        let landing = run.by_time;
        let succeeded = run.integrate_leg(course);
        match run.outcome {
            Some(status) => return status,
            None if !succeeded => return Status::Stalled,
            None if landing => return Status::ReachedTime,
            None => {}
        }
        let Chart { tableau, state, evaluator } = &mut *run.chart;
        let is_on_path = !std::mem::take(&mut run.is_astray) || run.misses.mend(tableau, evaluator, state);
        if !(is_on_path && run.chart.settle(|_, _, _| {})) {
            return Status::Stalled;
        }
    }
}

struct Integration<'a, 'b> {
    chart: &'a mut Chart,
    sink: Sink<'b>,
    /// Where the field was last evaluated.
    trial: State,
    /// Then the integral of mu is one more unknown.
    has_varying_mu: bool,
    anchor: &'a mut Anchor,
    /// By how much the invariants miss the anchor's, where that is more than allowed.
    misses: Invariants,
    allowed_miss: f64,
    /// By how much a slack may have grown since they were compared.
    growth: f64,
    is_astray: bool,
    direction: f64,
    remaining: f64,
    step_size: f64,
    /// The end time lies within the next step, so time is the variable.
    by_time: bool,
    outcome: Option<Status>,
    /// The tight slacks where this leg began. The unknowns are the logarithms of ratios to these.
    base: Padded,
    changes: Padded,
    /// If the slacks are held by their logarithms, the unit of each unknown. The tolerance must not ask for more than a
    /// huge logarithm's last digit.
    units: Vec<f64>,
    local: Vec<f64>,
    /// The speed there. Time is counted in units of its reciprocal.
    unit_speed: f64,
    /// The variable, the scaled time and the integral of mu at the last accepted step.
    reached: [f64; 3],
    steps: u32,
}

impl Integration<'_, '_> {
    fn integrate_leg(&mut self, course: Course) -> bool {
        let Chart { tableau, state, .. } = &*self.chart;
        self.base.iter_mut().zip(tableau.tight()).for_each(|(base, &index)| *base = state.held(index));
        if !state.is_plain() {
            let unit =
                |log: &f64| if log.is_finite() { (ROUNDING * log.abs() / course.tolerance).max(1.0) } else { 1.0 };
            self.units = self.base.iter().map(unit).collect();
        }
        (self.unit_speed, self.reached, self.steps) = (state.speed(), [0.0; 3], 0);
        let end = if self.by_time { self.remaining * self.unit_speed } else { LONGEST_LEG };
        if end < NO_TIME {
            return true;
        }
        let (count, first) = (self.base.len() + 1 + usize::from(self.has_varying_mu), self.step_size.min(end));
        let leg = Leg(RefCell::new(self));
        // The solver's own defaults, but for sparse output and no stiffness test, which fires on plain convergence.
        macro_rules! integrate {
            ($solver:ident, $start:expr, $($control:literal),+) => {{
                // The error is a mean over the unknowns, to which spare ones add nothing.
                let start = $start;
                let tolerance = course.tolerance * (count as f64 / start.len() as f64).sqrt();
                $solver::from_param(
                    leg, 0.0, end, 0.0, start, tolerance, tolerance, $($control),+,
                    LONGEST_STEP, first, ATTEMPTS_IN_A_LEG, u32::MAX, OutputType::Sparse,
                )
                .integrate()
            }};
        }
        match course.method {
            Method::Dop853 => integrate!(Dop853, DVector::zeros(count), 0.9, 0.0, 0.333, 6.0),
            _ if count <= FEW => integrate!(Dopri5, SVector::<f64, FEW>::zeros(), 0.9, 0.04, 0.2, 10.0),
            _ => integrate!(Dopri5, DVector::zeros(count), 0.9, 0.04, 0.2, 10.0),
        }
        .is_ok()
    }

    fn derivative(&mut self, unknowns: &[f64], slopes: &mut [f64]) {
        let Chart { tableau, evaluator, .. } = &mut *self.chart;
        self.changes.copy_from_slice(&unknowns[..self.base.len()]);
        self.changes.iter_mut().zip(&self.units).for_each(|(change, unit)| *change *= unit);
        // NaN makes the solver reject the step; NaN input must give NaN too.
        let is_number = unknowns.iter().fold(true, |is_number, unknown| is_number & !unknown.is_nan());
        let shifted = (&self.base, &self.changes);
        let Some(rates) = is_number
            .then(|| evaluator.hessian.rates_at(&evaluator.demand, tableau, shifted, &mut self.trial))
            .flatten()
        else {
            return slopes.fill(f64::NAN);
        };
        let time_rate = time_rate(self.by_time.then_some(self.unit_speed), &self.trial);
        // A rejected step may have left NaN in the spare ones.
        slopes[rates.len()..].fill(0.0);
        slopes.iter_mut().zip(rates).for_each(|(slope, rate)| *slope = rate * (self.direction * time_rate));
        slopes.iter_mut().zip(&self.units).for_each(|(slope, unit)| *slope /= unit);
        slopes[self.base.len()] = self.unit_speed * time_rate;
        if self.has_varying_mu {
            slopes[self.base.len() + 1] = self.direction * self.trial.mu * time_rate;
        }
    }

    /// Passes on a step that the solver accepted, whose end was the last point evaluated.
    /// Returns whether the leg is over.
    fn accept(&mut self, variable: f64, unknowns: &[f64], slopes: &[f64]) -> bool {
        let (length, scaled_time) = (variable - self.reached[0], unknowns[self.base.len()]);
        // Dop853 evaluates a step's end only after accepting it.
        if slopes.iter().any(|slope| !slope.is_finite()) {
            self.step_size = 0.25 * length;
            self.outcome = (self.by_time || length < NEGLIGIBLE).then_some(Status::Stalled);
            return true;
        }
        let elapsed = (scaled_time - self.reached[1]) / self.unit_speed;
        if elapsed >= self.remaining && !self.by_time {
            self.by_time = true;
            return true;
        }
        let fixed_speed = self.by_time.then_some(self.unit_speed);
        let spans = [&self.chart.state, &self.trial].map(|end| self.direction * length * time_rate(fixed_speed, end));
        let Chart { tableau, state, evaluator } = &mut *self.chart;
        evaluator.hessian.complete(tableau, &mut self.trial);
        self.trial.time = state.time + self.direction * elapsed;
        let (from, to, signed) = (&*state, &self.trial, self.direction * elapsed);
        let decay =
            if self.has_varying_mu { unknowns[self.base.len() + 1] } else { self.reached[2] + state.mu * signed };
        let (anchor, local) = (&*self.anchor, &mut self.local[..]);
        let mut curve = Hermite {
            tableau,
            evaluator,
            anchor,
            decay: decay - self.reached[2],
            from,
            to,
            spans,
            elapsed: signed,
            local,
        };
        self.outcome = (self.sink)(&mut Step {
            tableau: Some(tableau),
            from,
            to,
            elapsed: signed,
            curve: Some(&mut curve),
            turned: None,
            multipliers: None,
        });
        self.growth *= self.anchor.growth(tableau, state, &self.trial);
        self.anchor.decay += decay - self.reached[2];
        std::mem::swap(state, &mut self.trial);
        self.remaining -= elapsed;
        (self.reached, self.step_size, self.steps) = ([variable, scaled_time, decay], length, self.steps + 1);
        let is_unbalanced = evaluator.hessian.peaks().iter().any(|&peak| peak > BALANCE);
        if self.growth > MOST_GROWTH && !self.by_time {
            let Chart { tableau, state, .. } = &*self.chart;
            self.is_astray = self.anchor.compare(tableau, state, self.allowed_miss, &mut self.misses);
            self.growth = 1.0;
        }
        self.outcome.is_some() || (!self.by_time && (is_unbalanced || self.is_astray || self.steps == STEPS_IN_A_LEG))
    }
}

/// How much time passes for a unit of the variable, which is arc length unless the speed is fixed.
fn time_rate(fixed_speed: Option<f64>, state: &State) -> f64 {
    fixed_speed.unwrap_or_else(|| state.speed()).recip()
}

/// The solver asks for derivatives through a shared reference.
struct Leg<'a, 'b, 'c>(RefCell<&'a mut Integration<'b, 'c>>);

impl<D: Dim> System<f64, OVector<f64, D>> for Leg<'_, '_, '_>
where
    DefaultAllocator: Allocator<D>,
{
    fn system(&self, _: f64, unknowns: &OVector<f64, D>, slopes: &mut OVector<f64, D>) {
        self.0.borrow_mut().derivative(unknowns.as_slice(), slopes.as_mut_slice());
    }

    fn solout(&mut self, variable: f64, unknowns: &OVector<f64, D>, slopes: &OVector<f64, D>) -> bool {
        self.0.get_mut().accept(variable, unknowns.as_slice(), slopes.as_slice())
    }
}
