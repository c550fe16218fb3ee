//! Writing a start into a scenario so that it means exactly the point that was shown.

use std::f64::consts::LN_10;

use toml_edit::{InlineTable, Item, Table, Value};

use super::draft::{as_number, number, numbers};
use crate::algebra::{ALIKE, OBSERVED, from_log, unsigned_zero};
use crate::error::{Error, Result};
use crate::fields::Barrier;
use crate::figure::Pick;
use crate::limits::SMALLEST_SLACK;
use crate::polytope::{Tableau, balance, fill_loose_slacks};
use crate::problem::{Problem, Start};
use crate::text::nearest;

/// Shares that differ by less than this differ only by the rounding of what was written.
const TIED: f64 = 1e-3;

/// The powers of ten at which the depth slider may end, and the greatest slope that a barrier may have there.
const DEEPEST: [f64; 6] = [-100.0, -500.0, -1e3, -1e4, -1e5, -1e6];
/// A slack below this share of its usual size is too small for the picture.
const UNSEEN: f64 = 1e-3;
const STEEPEST: f64 = 1e280;

/// Enough digits for a thousandth of `scale`.
fn short(value: f64, scale: f64) -> f64 {
    let digits = (4.0 + (value.abs() / scale).log10().ceil()).clamp(1.0, 17.0);
    unsigned_zero(nearest(value, digits as usize))
}

/// The slacks with those on a face made zero, and a tableau that suits them.
fn settled(problem: &Problem, mut slacks: Vec<f64>) -> Result<(Tableau, Vec<f64>)> {
    let geometry = problem.geometry()?;
    for (slack, usual) in slacks.iter_mut().zip(&geometry.interior_slacks) {
        *slack = if *slack <= ALIKE * usual || *usual == 0.0 { 0.0 } else { *slack };
    }
    let mut tableau = geometry.tableau.clone();
    balance(&mut tableau, &slacks, |_, _, _| {});
    Ok((tableau, slacks))
}

fn by_slacks(tableau: &Tableau, slack: impl Fn(usize) -> f64) -> InlineTable {
    let mut tight = tableau.tight().to_vec();
    tight.sort_unstable();
    let given: InlineTable = tight
        .into_iter()
        .map(|index| ((index + 1).to_string(), number(short(slack(index), slack(index).max(SMALLEST_SLACK)))))
        .collect();
    InlineTable::from_iter([("slacks", given)])
}

/// A point of a polygon: by its coordinates if they can be rounded, and else by slacks, which are exact on an edge.
/// Where it lands on an edge that the slacks of `old_logs` only seemed to be on, it keeps those.
pub(super) fn written(problem: &Problem, pick: Pick, old_logs: &[f64]) -> Result<Value> {
    let geometry = problem.geometry()?;
    let (mut tableau, slacks) = match &pick {
        Pick::Point(x) => settled(problem, problem.polytope.slacks_at(x))?,
        Pick::Slacks(slacks) => (geometry.tableau.clone(), slacks.clone()),
    };
    balance(&mut tableau, &slacks, |_, _, _| {});
    if let Pick::Point(x) = &pick
        && x.len() == 2
        && !slacks.contains(&0.0)
    {
        let room = slacks.iter().zip(&geometry.gradients).map(|(slack, gradient)| slack / gradient);
        let room = room.fold(f64::INFINITY, f64::min);
        return Ok(numbers(x.iter().map(|&part| short(part, 10.0 * room))));
    }
    let kept = |index: usize| {
        let is_unseen = |log: &f64| *log < (UNSEEN * geometry.interior_slacks[index]).ln();
        old_logs.get(index).copied().filter(|log| is_unseen(log) && slacks[index] <= SMALLEST_SLACK)
    };
    let is_beyond_range = |log: f64| log.is_finite() && log < SMALLEST_SLACK.ln();
    if !tableau.tight().iter().any(|&index| kept(index).is_some_and(is_beyond_range)) {
        return Ok(by_slacks(&tableau, |index| kept(index).map_or(slacks[index], f64::exp)).into());
    }
    let log10 = |index: usize| number(nearest(kept(index).unwrap_or(slacks[index].ln()) / LN_10, 7));
    let given: InlineTable = tableau.tight().iter().map(|&index| ((index + 1).to_string(), log10(index))).collect();
    Ok(InlineTable::from_iter([("log10_slacks", given)]).into())
}

/// How the slider sets the depth of a run's start.
#[derive(Clone, Copy, PartialEq)]
enum Depth {
    /// It is the key `depth`, which is the first slack of a tour or an order, or divides the slopes of a route's own barrier.
    FirstSlack,
    /// The key multiplies slacks, and the slider shows the least share of its usual size that one has.
    Factor,
    /// The start moves on its ray from the center, and the slider shows the same share.
    Share,
}

/// A run's start as it is written, with its slacks.
pub(super) struct WrittenStart<'a> {
    pub table: &'a Table,
    pub problem: &'a Problem,
    /// Their logarithms.
    pub logs: &'a [f64],
    pub visit_radius: f64,
}

impl WrittenStart<'_> {
    /// A bundle that is spread over the set has no one depth.
    fn kind(&self) -> Option<Depth> {
        let start = self.table.get("start");
        let has = |key: &str| start.is_some_and(|start| start.get(key).is_some());
        let is_tour = start.and_then(Item::as_str).is_some_and(|word| word.eq_ignore_ascii_case("tour"));
        match self.written() {
            _ if is_tour || has("order") => Some(Depth::FirstSlack),
            _ if has("route") && self.table.contains_key("barrier") => Some(Depth::FirstSlack),
            written if has("route") || (written.is_some() && !has("toward")) => Some(Depth::Factor),
            _ => (!self.table.contains_key("starts")).then_some(Depth::Share),
        }
    }

    /// The logarithm of the key. Of a sweep, that of the first value.
    fn written(&self) -> Option<f64> {
        let swept = self.table.get("sweep").and_then(|sweep| sweep.get("depth"));
        let plain = swept.and_then(|values| values.get(0).or(values.get("from"))).or(self.table.get("depth"));
        plain.and_then(as_number).map(f64::log10).or_else(|| as_number(self.table.get("log10_depth")?))
    }

    fn is_route(&self) -> bool {
        self.table.get("start").is_some_and(|start| start.get("route").is_some())
    }

    fn slacks(&self) -> Vec<f64> {
        self.logs.iter().map(|&log| from_log(log)).collect()
    }

    /// Its logarithm.
    fn least_share(&self) -> Option<f64> {
        let shares = self.logs.iter().zip(&self.problem.geometry().ok()?.interior_slacks);
        Some(
            shares.map(|(log, usual)| (log - usual.ln()) / LN_10).filter(|share| share.is_finite()).fold(0.0, f64::min),
        )
    }

    /// The logarithm of what the slider shows.
    pub fn log10_depth(&self) -> Option<f64> {
        match self.kind()? {
            Depth::FirstSlack if self.is_route() => self.written().or(Some(0.0)),
            Depth::FirstSlack => {
                self.written().or_else(|| Some(Start::default_depth(self.problem, self.visit_radius).log10()))
            }
            _ => {
                self.least_share().map(|share| share.floor() + nearest(10.0_f64.powf(share - share.floor()), 2).log10())
            }
        }
    }

    /// That of the slider's end.
    pub fn deepest(&self, barrier: &Barrier) -> f64 {
        let is_allowed =
            |&power: &f64| !self.is_route() && barrier.slope_at(power).is_some_and(|slope| slope <= STEEPEST);
        DEEPEST.into_iter().rfind(is_allowed).unwrap_or(DEEPEST[0])
    }

    /// The key `start`, if that must change, and the logarithm of the depth to write, for the slider to show 10 to this `power`.
    pub fn at_depth(&self, power: f64) -> Result<(Option<Value>, f64)> {
        match self.kind().zip(self.least_share()) {
            Some((Depth::FirstSlack, _)) => Ok((None, power)),
            Some((Depth::Factor, share)) => {
                Ok((None, self.written().filter(|factor| factor.is_finite()).unwrap_or(0.0) - share + power))
            }
            Some((Depth::Share, _)) => Ok((Some(self.on_ray(10.0_f64.powf(power).max(SMALLEST_SLACK))?), power)),
            None => Err(Error::new("a bundle of starts has no depth")),
        }
    }

    /// The point at this share of the way in from the boundary that lies behind the start, as seen from the center.
    /// For the center itself, that is opposite the optimum.
    fn on_ray(&self, depth: f64) -> Result<Value> {
        let geometry = self.problem.geometry()?;
        let center = &geometry.interior_slacks;
        let outward = |from: &[f64]| {
            let share = from
                .iter()
                .zip(center)
                .map(|(slack, usual)| slack / usual)
                .filter(|&share| share != 0.0)
                .fold(1.0, f64::min);
            let foot = |(&slack, usual): (&f64, &f64)| {
                Some((slack - share * usual) / (1.0 - share))
                    .filter(|&foot| foot > (TIED * slack.abs()).max(SMALLEST_SLACK))
                    .unwrap_or(0.0)
            };
            (share < 1.0 - OBSERVED).then(|| from.iter().zip(center).map(foot).collect::<Vec<f64>>())
        };
        let opposite = || {
            outward(
                &geometry
                    .optimum
                    .as_ref()?
                    .slacks
                    .iter()
                    .zip(center)
                    .map(|(best, usual)| usual + 0.5 * (usual - best))
                    .collect::<Vec<_>>(),
            )
        };
        let any_facet = || {
            let (tableau, mut beyond) = (&geometry.tableau, center.clone());
            beyond[*tableau.tight().first()?] *= 0.5;
            fill_loose_slacks(tableau, &tableau.local(&beyond), &mut beyond);
            outward(&beyond)
        };
        let foot = outward(&self.slacks()).or_else(opposite).or_else(any_facet);
        let foot = foot.ok_or_else(|| Error::new("the set is a single point, so a start has no depth"))?;
        let moved = |index: usize| {
            if self.logs[index].is_infinite() { 0.0 } else { (1.0 - depth) * foot[index] + depth * center[index] }
        };
        let (slacks, mut tableau): (Vec<f64>, _) = ((0..foot.len()).map(moved).collect(), geometry.tableau.clone());
        balance(&mut tableau, &slacks, |_, _, _| {});
        let mut toward: Vec<usize> =
            tableau.tight().iter().copied().filter(|&index| foot[index] == 0.0 && slacks[index] > 0.0).collect();
        toward.sort_unstable();
        let mut start =
            by_slacks(&tableau, |index| if toward.contains(&index) { center[index] } else { slacks[index] });
        start.insert("toward", Value::from_iter(toward.iter().map(|&index| index as i64 + 1)));
        Ok(start.into())
    }
}
