//! The shadow-vertex path of a point: the vertices that minimize `(y + t c)'x` as t grows from 0,
//! where y is the barrier's gradient there. It takes only pivots, and no step of any flow.

use std::cmp::Reverse;

use crate::algebra::{ATTAINABLE, ROUNDING};
use crate::fields::{Barrier, State};
use crate::paths::step::Status;
use crate::polytope::{PivotRule, Tableau};

/// A slack's change along one column, while a second moves `-ratio` times as far to keep the cost.
#[inline]
pub(crate) fn level_slope(own: f64, other: f64, ratio: f64) -> f64 {
    let slope = own - ratio * other;
    if slope.abs() <= 16.0 * ROUNDING * own.abs() { 0.0 } else { slope }
}

/// One vertex of the path.
pub struct Stay {
    pub tight: Vec<usize>,
    pub x: Vec<f64>,
    /// It alone is best for some time. Otherwise a trajectory crosses a face that holds it.
    pub is_held: bool,
    /// The time at which the path leaves it.
    pub until: f64,
}

#[derive(Clone, Debug)]
pub struct Shadow {
    pub tableau: Tableau,
    /// Why the path has ended, once it has.
    pub ending: Option<Status>,
    gradient: Gradient,
    /// 1 forward in time, -1 backward.
    direction: f64,
    /// The column of the last pivot.
    arrival: Option<usize>,
}

/// y as a price for each slack. An infinite price keeps the slack at zero.
#[derive(Clone, Debug)]
struct Gradient {
    prices: Vec<f64>,
    /// The true prices are these divided by the unit, which keeps products in range.
    unit: f64,
}

impl Gradient {
    fn is_frozen(&self, tableau: &Tableau, column: usize) -> bool {
        self.prices[tableau.tight()[column]].is_infinite()
    }

    /// y along `column`; with `keeping_cost`, while that other column makes up for the change of cost.
    fn along(&self, tableau: &Tableau, column: usize, keeping_cost: Option<usize>) -> f64 {
        let ratio = keeping_cost.map_or(0.0, |other| tableau.reduced_costs()[column] / tableau.reduced_costs()[other]);
        let (mut sum, mut size) = (0.0, 0.0);
        for (index, own, other) in tableau.slopes(column, keeping_cost.unwrap_or(column)) {
            let term =
                if self.prices[index].is_finite() { level_slope(own, other, ratio) * self.prices[index] } else { 0.0 };
            (sum, size) = (sum + term, size + term.abs());
        }
        if sum.abs() <= ATTAINABLE * size { 0.0 } else { sum }
    }
}

impl Shadow {
    /// The path of the point of this state, at which `tableau` is balanced.
    pub fn of_point(mut tableau: Tableau, (barrier, state): (&Barrier, &State), direction: f64) -> Self {
        let slacks = &state.slacks;
        tableau.move_to_vertex(slacks);
        let roots =
            || (0..slacks.len()).map(|index| barrier.inverse_slope(state, index).sqrt()).filter(|&root| root > 0.0);
        let unit = roots().reduce(f64::min).unwrap_or(1.0) * roots().reduce(f64::max).unwrap_or(1.0);
        let price = |index: usize| {
            if slacks[index] > 0.0 {
                unit * barrier.slope(state, index) * tableau.frame().weight(index)
            } else {
                f64::INFINITY
            }
        };
        let prices = (0..slacks.len()).map(price).collect();
        Self::from_vertex(tableau, Gradient { prices, unit }, direction)
    }

    /// The path of the gradient with these prices. The origin of `tableau` must be a vertex.
    pub fn of_prices(tableau: Tableau, prices: Vec<f64>, direction: f64) -> Self {
        Self::from_vertex(tableau, Gradient { prices, unit: 1.0 }, direction)
    }

    fn from_vertex(mut tableau: Tableau, gradient: Gradient, direction: f64) -> Self {
        let gain = |tableau: &Tableau, column: usize| {
            if gradient.is_frozen(tableau, column) { f64::NEG_INFINITY } else { -gradient.along(tableau, column, None) }
        };
        let is_found = matches!(tableau.climb(gain, PivotRule::GreatestImprovement, |_| true), Ok(true));
        Self { tableau, ending: (!is_found).then_some(Status::Stalled), gradient, direction, arrival: None }
    }

    /// Goes on to the first vertex that is still best just after time 0.
    pub fn past_first_ties(mut self) -> Self {
        let mut ahead = self.clone();
        while ahead.next().is_some_and(|stay| stay.until == 0.0) {
            self = ahead.clone();
        }
        self
    }

    fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.tableau.dimension()).filter(|&column| !self.gradient.is_frozen(&self.tableau, column))
    }

    /// The improving column whose multiplier reaches zero first. Of tied ones it is the one that gains
    /// most, since Bland's rule alone could take every vertex of a tied face.
    fn leaving(&self) -> Option<usize> {
        let Self { tableau, gradient, .. } = self;
        let improving = self.free_columns().filter(|&column| self.direction * tableau.reduced_costs()[column] < 0.0);
        let merit = |column: usize| {
            let length = tableau.end_of_edge(column).map_or(f64::INFINITY, |(_, length)| length);
            (length * tableau.reduced_costs()[column].abs(), Reverse(tableau.tight()[column]))
        };
        improving.reduce(|first, column| match gradient.along(tableau, column, Some(first)) {
            lead if lead < 0.0 || (lead == 0.0 && merit(column) > merit(first)) => column,
            _ => first,
        })
    }

    /// Whether this chart is best for some time before `leaving`, with no other vertex as good.
    fn is_held(&self, leaving: Option<usize>) -> bool {
        let Self { tableau, gradient, .. } = self;
        let is_level = |column: usize| {
            tableau.reduced_costs()[column] == 0.0
                && gradient.along(tableau, column, None) == 0.0
                && tableau.end_of_edge(column).is_none_or(|(_, length)| length > 0.0)
        };
        let has_waited = |leaving: usize| match self.arrival {
            Some(arrival) => gradient.along(tableau, arrival, Some(leaving)) > 0.0,
            None => gradient.along(tableau, leaving, None) > 0.0,
        };
        leaving.is_none_or(has_waited) && !self.free_columns().any(is_level)
    }
}

/// Each item leaves the tableau at the vertex after it.
impl Iterator for Shadow {
    type Item = Stay;

    fn next(&mut self) -> Option<Stay> {
        self.ending.is_none().then_some(())?;
        let mut stay = Stay {
            tight: self.tableau.tight_at_origin(),
            x: self.tableau.origin(),
            is_held: false,
            until: f64::INFINITY,
        };
        for _ in 0..10_000 + 100 * self.gradient.prices.len() {
            let leaving = self.leaving();
            stay.is_held |= self.is_held(leaving);
            let Some((column, (row, length))) =
                leaving.and_then(|column| Some((column, self.tableau.end_of_edge(column)?)))
            else {
                self.ending = Some(if leaving.is_some() { Status::Unbounded } else { Status::Converged });
                return Some(stay);
            };
            let time = self.gradient.along(&self.tableau, column, None) / self.tableau.reduced_costs()[column].abs();
            self.tableau.walk_edge(row, column);
            self.arrival = Some(column);
            if length > 0.0 {
                return Some(Stay { until: time / self.gradient.unit, ..stay });
            }
        }
        self.ending = Some(Status::Stalled);
        None
    }
}
