//! Solving a route's conditions: prices that leave the most room for error, or edges that conflict.
//!
//! There are few unknowns and perhaps many conditions, so these enter only once they are violated.

use std::collections::BTreeSet;

use super::conditions::Conditions;
use crate::algebra::{Affine, ROUNDING};
use crate::survey::{Checked, Interior, SURE, System};

/// A route must survive relative changes of its start's prices by the least margin. More than the
/// greatest is not sought.
const LEAST_MARGIN: f64 = 1e-13;
const GREATEST_MARGIN: f64 = 0.5;
/// The search for the margin ends when it is known to this factor.
const MARGIN_ACCURACY: f64 = 1.3;
/// A price leaves room for its reciprocal to be a slack.
const GREATEST_PRICE: f64 = 1e299;
/// So many smaller sets of edges are tried, once a conflict has none to spare.
const MOST_SUBSETS: f64 = 3_000.0;

pub(super) enum Answer {
    /// The price of each variable that is one, and the relative change of them that the route survives.
    Prices(Vec<f64>, f64),
    /// Positions of edges that no line crosses together.
    Conflict(Vec<usize>),
    /// There are prices, but they overflow.
    TooDeep,
    /// Rounding decides whether there are any.
    TooFine,
}

/// A condition: the position of its edge, and its own among that edge's.
type ConditionIndex = (usize, usize);

struct RowGeneration<'a> {
    conditions: &'a Conditions,
    edges: Vec<usize>,
    /// The start may lie anywhere, so each price is the difference of two variables.
    is_free: bool,
    active: BTreeSet<ConditionIndex>,
}

impl Conditions {
    pub fn solve(&self) -> Answer {
        let mut search = RowGeneration::new(self, (0..self.edges.len()).collect(), false);
        let exact = search.with_margin(0.0);
        if let Answer::Conflict(_) = exact {
            return exact;
        }
        let mut best = search.with_margin(LEAST_MARGIN);
        if let Answer::Conflict(_) | Answer::TooFine = best {
            // Room that rounding the data can close is a tie, and no room.
            let rounded = search.with_margin(ROUNDING);
            return if let Answer::Conflict(_) = rounded { rounded } else { Answer::TooFine };
        }
        // Most routes have a wide margin, so the search starts there.
        let (mut holds, mut fails, mut margin) = (LEAST_MARGIN, GREATEST_MARGIN, GREATEST_MARGIN);
        while matches!(best, Answer::Prices(..)) && fails > MARGIN_ACCURACY * holds {
            match search.with_margin(margin) {
                found @ Answer::Prices(..) => (holds, best) = (margin, found),
                _ => fails = margin,
            }
            margin = (holds * fails).sqrt().max(0.25 * fails * fails);
        }
        best
    }

    /// A conflict among these edges from which none can be spared. On a short route no conflict is smaller.
    pub fn smallest_conflict(&self, edges: Vec<usize>) -> Vec<usize> {
        let conflicts = |edges: &[usize]| {
            let mut search = RowGeneration::new(self, edges.to_vec(), true);
            [0.0, ROUNDING].into_iter().any(|margin| matches!(search.with_margin(margin), Answer::Conflict(_)))
        };
        let mut kept = edges;
        for edge in kept.clone() {
            let others: Vec<usize> = kept.iter().copied().filter(|&other| other != edge).collect();
            if conflicts(&others) {
                kept = others;
            }
        }
        let (count, mut subsets) = (self.edges.len(), (0..self.edges.len()).map(|edge| vec![edge]).collect::<Vec<_>>());
        for size in 2..kept.len() {
            if (subsets.len() * (count + 1 - size)) as f64 / size as f64 > MOST_SUBSETS {
                break;
            }
            let extended = |subset: &Vec<usize>| {
                (subset[size - 2] + 1..count).map(|edge| [&subset[..], &[edge]].concat()).collect::<Vec<_>>()
            };
            subsets = subsets.iter().flat_map(extended).collect();
            if let Some(smaller) = subsets.iter().find(|subset| conflicts(subset)) {
                return smaller.clone();
            }
        }
        kept
    }
}

impl<'a> RowGeneration<'a> {
    fn new(conditions: &'a Conditions, edges: Vec<usize>, is_free: bool) -> Self {
        let mut search = Self { conditions, edges, is_free, active: BTreeSet::new() };
        // A degenerate edge's own multipliers have no value until all its conditions are in.
        let is_degenerate = |rows: &[Affine]| {
            rows.iter().any(|row| row.terms.last().is_some_and(|term| term.0 >= conditions.prices.len()))
        };
        search.active = search.rows().filter(|row| is_degenerate(&conditions.edges[row.0])).collect();
        search
    }

    fn rows(&self) -> impl Iterator<Item = ConditionIndex> {
        self.edges.iter().flat_map(|&edge| (0..self.conditions.edges[edge].len()).map(move |position| (edge, position)))
    }

    /// The condition that remains if each price changes for the worse by the `margin`.
    fn tightened(&self, (edge, position): ConditionIndex, margin: f64) -> Affine {
        let (row, Conditions { prices, floors, .. }) = (&self.conditions.edges[edge][position], self.conditions);
        let worst =
            |variable: usize, value: f64| if variable < prices.len() { value - margin * value.abs() } else { value };
        let opposites = row.terms.iter().filter(|term| self.is_free && term.0 < prices.len());
        let opposites = opposites.map(|&(variable, value)| (floors.len() + variable, worst(variable, -value)));
        Affine::new(
            row.terms.iter().map(|&(variable, value)| (variable, worst(variable, value))).chain(opposites),
            row.constant,
        )
    }

    fn with_margin(&mut self, margin: f64) -> Answer {
        let Conditions { prices, floors, .. } = self.conditions;
        let floors = if self.is_free { vec![0.0; floors.len() + prices.len()] } else { floors.clone() };
        let bounds: Vec<Affine> =
            floors.iter().enumerate().map(|(variable, floor)| Affine::new([(variable, 1.0)], -floor)).collect();
        let all: Vec<(ConditionIndex, Affine)> = self.rows().map(|row| (row, self.tightened(row, margin))).collect();
        if !all.iter().all(|(_, form)| form.is_finite()) {
            return Answer::TooDeep;
        }
        loop {
            let (rows, mut inequalities): (Vec<ConditionIndex>, Vec<Affine>) =
                all.iter().filter(|pair| self.active.contains(&pair.0)).cloned().unzip();
            inequalities.extend_from_slice(&bounds);
            let x = match (System { variables: floors.len(), inequalities: &inequalities, equations: &[] }).any_point()
            {
                Ok(Checked { answer: Interior::Point { x, .. }, error }) if error <= SURE => x,
                Ok(Checked { answer: Interior::Conflict(positions), error }) if error <= SURE => {
                    // The prices' floors say what the first edge does: that the line meets the first vertex's cone.
                    let edges = positions.iter().map(|&position| rows.get(position).map_or(0, |row| row.0));
                    return Answer::Conflict(edges.collect::<BTreeSet<_>>().into_iter().collect());
                }
                _ => return Answer::TooFine,
            };
            let shortfall = |form: &Affine| -(form.constant + form.slope(&x)) / form.magnitude(&x);
            let waiting = all.iter().filter(|pair| !self.active.contains(&pair.0));
            let mut violated: Vec<(f64, ConditionIndex)> = waiting.map(|(row, form)| (shortfall(form), *row)).collect();
            violated.retain(|pair| pair.0 > ROUNDING);
            violated.sort_by(|a, b| b.0.total_cmp(&a.0));
            self.active.extend(violated.iter().take(2 * prices.len()).map(|pair| pair.1));
            let found: Vec<f64> = x.iter().zip(prices).map(|(value, (_, unit))| value * unit).collect();
            if violated.is_empty() {
                return if found.iter().all(|&price| price <= GREATEST_PRICE) {
                    Answer::Prices(found, margin)
                } else {
                    Answer::TooDeep
                };
            }
        }
    }
}
