//! A method's result, checked by other means than the method's own.

use serde::Serialize;

use super::ellipsoids::Ellipsoids;
use super::lagrangian::{Marginal, Minimizer};
use super::method::CenterMethod;
use super::search::{Ending, Iterate};
use crate::algebra::{Direction, largest_magnitude, norm, norm_of, unit, unsigned_zero};
use crate::keyword::keywords;
use crate::polytope::Polytope;
use crate::survey::{Extent, History, OFF_CENTER, Record, Survey, doubt};
use crate::text::{nearest, rounded};

/// Errors above this share of a slack are worth a warning.
const NOTICEABLE: f64 = 1e-5;
/// Iterates keep their coordinates up to this many variables.
pub(super) const MOST_COORDINATES: usize = 100;

keywords! {
    /// How the search for a center ended.
    #[non_exhaustive]
    pub enum CenterStatus as "status" {
        /// It converged, and a Newton step confirms the point.
        Found = "found",
        /// The set is unbounded, so it has no center.
        Unbounded = "unbounded",
        /// The set is empty.
        Empty = "empty",
        /// The method could make no more progress, or stopped at a point that is not the center.
        Stalled = "stalled",
        /// The method used up its iterations.
        IterationLimit = "iteration-limit",
    }
}

/// An analytic center, or why there is none.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Center {
    /// How the search ended.
    pub status: CenterStatus,
    /// The method used.
    pub method: CenterMethod,
    /// The method and its options in words, such as "lagrangian, bfgs".
    pub variant: String,
    /// The center, or the point at `mu`. If the method gave up, its last point; `None` if the set has no such point.
    pub x: Option<Vec<f64>>,
    /// The unweighted sum of the slacks' logarithms there.
    pub log_slack_sum: Option<f64>,
    /// The 2-norm of the equations' residuals there.
    pub residual: Option<f64>,
    /// The length of the Newton step there, in the barrier's metric. When small, it is about the
    /// relative error of the slacks, if the data is exact.
    pub newton_decrement: Option<f64>,
    /// The least relative change of the data's numbers for which the evidence proves `x` to be the
    /// center, or the set to be empty or unbounded. Above 1e-9 there is a warning.
    pub backward_error: Option<f64>,
    /// The number of iterations.
    pub iterations: u64,
    /// For an unbounded set, a unit direction in which it goes on for ever.
    pub ray: Option<Vec<f64>>,
    /// What limits the accuracy, or went wrong.
    pub warnings: Vec<String>,
    /// Ellipsoids round the center, if the polytope has at most 100 variables.
    pub ellipsoids: Option<Ellipsoids>,
    /// For Freund's method, those round the first iterate whose gamma is at most 1/8.
    pub ellipsoids_near: Option<Ellipsoids>,
    /// At most 400 of the iterates, evenly spread, the first and last among them.
    pub history: Vec<Iterate>,
    /// For the Lagrangian method, the function it minimized, if that has two variables.
    #[serde(skip)]
    pub(crate) marginal: Option<Marginal>,
}

impl Center {
    /// The center, without the digits that its error hides. That is a share of the room that each variable has.
    #[doc(hidden)]
    pub fn known_x(&self, polytope: &Polytope) -> Option<Vec<f64>> {
        let x = self.x.as_ref()?;
        let mut rooms = vec![f64::INFINITY; x.len()];
        for row in &polytope.inequalities {
            let slack = row.form.at(x).abs();
            row.form.terms.iter().for_each(|&(j, factor)| rooms[j] = rooms[j].min(slack / factor.abs()));
        }
        if let Some(Ellipsoids { axes, inner_radius, .. }) = &self.ellipsoids {
            rooms = (0..x.len()).map(|j| inner_radius * norm_of(axes.iter().map(|axis| axis[j]))).collect();
        }
        let share = f64::EPSILON + self.newton_decrement.filter(|_| self.status == CenterStatus::Found).unwrap_or(0.0);
        let known = |(&value, room): (&f64, f64)| match (value.abs() / (share * room)).log10() {
            _ if room == 0.0 || room.is_infinite() => value,
            digits if digits > 0.0 => nearest(value, (digits as usize).clamp(1, 17)),
            _ => 0.0,
        };
        Some(x.iter().zip(rooms).map(known).collect())
    }
}

/// What a result is judged against.
pub(super) struct Judge<'a> {
    pub polytope: &'a Polytope,
    pub survey: &'a Survey,
    pub weights: &'a [f64],
    /// For the barrier variant, each slack's share of the objective, divided by mu.
    pub prices: Option<Vec<f64>>,
    /// The scaled center by `auto`.
    pub reference: Option<&'a [f64]>,
}

/// A scaled point, the length of the Newton step there, and its backward error.
pub(super) struct Measured {
    pub x: Vec<f64>,
    pub decrement: Option<f64>,
    pub error: f64,
}

impl Judge<'_> {
    /// The result before any method has run: right already if the set has no center.
    pub fn blank(&self, method: CenterMethod, line_search: bool, minimizer: Minimizer) -> Center {
        let status = match self.survey.extent {
            Extent::Empty => CenterStatus::Empty,
            Extent::Unbounded => CenterStatus::Unbounded,
            Extent::Bounded => CenterStatus::Stalled,
        };
        let variant = match method {
            CenterMethod::Projective if line_search => format!("{method}, line search"),
            CenterMethod::Lagrangian => format!("{method}, {minimizer}"),
            _ => method.to_string(),
        };
        let (x, log_slack_sum, residual, newton_decrement, ellipsoids, ellipsoids_near, history, marginal) =
            Default::default();
        let (ray, warnings) = (self.survey.ray.clone(), self.survey.warnings());
        Center {
            status,
            method,
            variant,
            x,
            log_slack_sum,
            residual,
            newton_decrement,
            backward_error: (self.survey.extent != Extent::Bounded).then(|| self.survey.backward_error()),
            iterations: 0,
            ray,
            warnings,
            ellipsoids,
            ellipsoids_near,
            history,
            marginal,
        }
    }

    /// Fills in `center` from a method's history. `measured` is its last point, if that has been checked.
    pub fn conclude(&self, center: &mut Center, ending: Ending, history: &History, measured: Option<Measured>) {
        center.history = history.records().iter().map(|record| self.iterate(record)).collect();
        center.iterations = history.records().last().map_or(0, |last| last.iteration);
        match (self.survey.extent, ending) {
            (Extent::Unbounded, Ending::Ray(ray)) => center.ray = Some(unit(self.survey.scaled.restore(&ray))),
            (Extent::Unbounded | Extent::Empty, Ending::UnboundedOrEmpty) | (Extent::Empty, Ending::Empty) => {}
            // An unbounded set can have a central path.
            (Extent::Unbounded | Extent::Empty, _) if measured.is_none() => {
                center.warnings.push(format!(
                    "{} did not notice that the set is {}; a linear program shows it",
                    center.method, center.status
                ));
            }
            (_, ending) => {
                let Some(last) = history.records().last() else { return };
                let unmeasured = || Measured { x: last.x.clone(), decrement: None, error: 1.0 };
                let Measured { x, decrement, error } =
                    measured.or_else(|| self.measure(last.x.clone())).unwrap_or_else(unmeasured);
                (center.newton_decrement, center.backward_error) = (decrement, Some(error));
                self.place(center, &x);
                self.rule(center, &ending);
            }
        }
    }

    /// By how much the weighted mean of the slacks' logarithms is greater as written than as scaled.
    pub fn shift_of_mean_log(&self) -> f64 {
        let Self { polytope, survey, weights, .. } = self;
        let written = polytope.slacks_at(&survey.scaled.restore(&survey.interior));
        let ratios = survey
            .open
            .iter()
            .zip(survey.system().slacks(&survey.interior))
            .map(|(&index, scaled)| written[index] / scaled);
        ratios.zip(*weights).map(|(ratio, weight)| weight * ratio.ln()).sum::<f64>() / weights.iter().sum::<f64>()
    }

    fn rule(&self, center: &mut Center, ending: &Ending) {
        let error = center.backward_error.unwrap_or(1.0);
        let decrement = center.newton_decrement.filter(|_| error <= OFF_CENTER).unwrap_or(f64::INFINITY);
        let (status, remark) = match ending {
            Ending::IterationLimit => (CenterStatus::IterationLimit, None),
            Ending::Converged if decrement <= NOTICEABLE => (CenterStatus::Found, None),
            Ending::Converged if decrement <= OFF_CENTER => (
                CenterStatus::Found,
                Some(format!("met its tolerance, but the slacks are right only to about {}", rounded(decrement, 1))),
            ),
            Ending::Converged => {
                (CenterStatus::Stalled, Some("met its tolerance at a point that is not the center".to_owned()))
            }
            Ending::Stalled => (CenterStatus::Stalled, None),
            Ending::Ray(_) | Ending::Empty | Ending::UnboundedOrEmpty => {
                (CenterStatus::Stalled, Some("took the set for empty or unbounded, which it is not".to_owned()))
            }
        };
        center.status = status;
        if status == CenterStatus::Found && remark.is_none() {
            center.warnings.extend(doubt(&format!("the last digits of the center by {}", center.method), error));
        }
        center.warnings.extend(remark.map(|remark| format!("{} {remark}", center.method)));
    }

    /// Takes a Newton step at a scaled point. Its length includes what it takes to satisfy the equations.
    fn measure(&self, mut x: Vec<f64>) -> Option<Measured> {
        let system = self.survey.system();
        let slacks = system.slacks(&x);
        slacks.iter().all(|&slack| slack > 0.0).then_some(())?;
        let price = |row: usize| self.prices.as_ref().map_or(0.0, |prices| prices[row]);
        let curvatures: Vec<f64> =
            slacks.iter().zip(self.weights).map(|(slack, weight)| weight / (slack * slack)).collect();
        let targets: Vec<f64> =
            slacks.iter().enumerate().map(|(row, slack)| slack - price(row) / curvatures[row]).collect();
        let Direction { step, multipliers } =
            system.solvers().next()?.solve(&curvatures, &targets, &system.residuals(&x))?;
        let growth: Vec<f64> =
            system.inequalities.iter().zip(&slacks).map(|(row, slack)| row.slope(&step) / slack).collect();
        let duals: Vec<f64> =
            (0..slacks.len()).map(|row| self.weights[row] / slacks[row] * (1.0 - growth[row])).collect();
        let error = self.survey.center_error(self.weights, self.prices.as_deref(), &mut x, &duals, &multipliers);
        Some(Measured { x, decrement: Some(norm(&growth)).filter(|length| length.is_finite()), error })
    }

    /// Fills in the scaled point `x` and what is measured there, in the user's own numbers.
    fn place(&self, center: &mut Center, x: &[f64]) {
        let Self { polytope, survey, .. } = self;
        let mut x = survey.scaled.restore(x);
        // A variable that one constraint pins has that value exactly.
        for pin in polytope.equations.iter().chain(survey.hidden.iter().map(|&index| &polytope.inequalities[index])) {
            if let [(variable, coefficient)] = pin.form.terms[..] {
                x[variable] = unsigned_zero(-pin.form.constant / coefficient);
            }
        }
        let slacks = polytope.slacks_at(&x);
        let counted = (0..slacks.len()).filter(|index| survey.hidden.binary_search(index).is_err());
        center.log_slack_sum =
            Some(unsigned_zero(counted.map(|index| slacks[index].ln()).sum::<f64>())).filter(|sum| sum.is_finite());
        (center.residual, center.x) = (Some(polytope.residual_at(&x)), Some(x));
    }

    fn iterate(&self, record: &Record) -> Iterate {
        let rows = self.survey.system().inequalities;
        let error = |center: &[f64]| largest_magnitude(rows.iter().map(|row| row.at(&record.x) / row.at(center) - 1.0));
        Iterate {
            iteration: record.iteration,
            x: (1..=MOST_COORDINATES).contains(&record.x.len()).then(|| self.survey.scaled.restore(&record.x)),
            error: self.reference.filter(|_| !record.x.is_empty()).map(error),
            values: record.values.iter().copied().filter(|(_, value)| value.is_finite()).collect(),
        }
    }
}
