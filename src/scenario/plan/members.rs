//! The members of a run: one, or one for each start of a bundle or value of a sweep.

use std::sync::Arc;

use rayon::prelude::*;

use super::run::Member;
use crate::algebra::unsigned_zero;
use crate::error::{Error, Result, require};
use crate::limits::{MEMBER_ENTRIES, MEMBERS};
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::scenario::runs::kind::{ReadTable, RunTable, Variation};
use crate::scenario::schema::tables::{Parameter, RangeTable, Spacing, SweepTable, SweepValues, refuse_keys};
use crate::scenario::schema::values::{ListOrTable, plain};
use crate::text::{grouped, nearest, rounded};

/// The scenario's polytope, with one of its keys set to another value.
pub(crate) type Rebuild<'a> = &'a (dyn Fn(Parameter, f64) -> Result<Polytope> + Sync);

/// Is told a run's name and a member's position before that is checked, and can end the checking with an error.
pub(crate) type Proceed<'a> = &'a (dyn Fn(&str, usize) -> Result<()> + Sync);

/// The checked members, and the parameter if it is a sweep. `room` counts down the scenario's size.
pub(crate) fn members(
    table: &dyn RunTable,
    (problem, rebuild, read): (&Arc<Problem>, Rebuild<'_>, ReadTable<'_>),
    room: &mut usize,
    proceed: &(dyn Fn(usize) -> Result<()> + Sync),
) -> Result<(Vec<Member>, Option<Parameter>)> {
    refuse_keys("a bundle of starts", &[("sweep", table.sweep().is_some() && table.starts().is_some())])?;
    let sweep = table.sweep().map(SweepTable::values).transpose().map_err(|error| error.in_key("sweep"))?;
    let spread = match table.starts() {
        Some(ListOrTable::Table(bundle)) => bundle.starts(problem).map_err(|error| error.in_key("starts"))?,
        _ => Vec::new(),
    };
    let variations: Vec<Variation<'_>> = match (&sweep, table.starts()) {
        (Some((parameter, values)), _) => {
            values.iter().map(|&value| Variation { swept: Some((*parameter, value)), ..Default::default() }).collect()
        }
        (_, Some(ListOrTable::List(points))) => {
            points.iter().map(|point| Variation { point: Some(point), ..Default::default() }).collect()
        }
        (_, Some(ListOrTable::Table(_))) => {
            spread.iter().map(|start| Variation { start: Some(start), ..Default::default() }).collect()
        }
        (None, None) => vec![Variation { read: Some(read), ..Default::default() }],
    };
    let key = if sweep.is_some() { "sweep" } else { "starts" };
    require!(
        (1..=MEMBERS).contains(&variations.len()),
        key,
        "a run needs at least one member, and the limit is {}",
        grouped(MEMBERS as u64)
    );
    if variations.len() > 1 {
        let usual = problem.polytope.variables.len() + problem.polytope.inequalities.len();
        let size = |variation: &Variation<'_>| match variation.swept {
            Some((parameter, value)) if parameter.is_of_size() => {
                (value.abs() as usize).saturating_pow(2).min(MEMBER_ENTRIES / 4)
            }
            _ => usual,
        };
        let size: usize = variations.iter().map(size).sum();
        require!(
            size <= *room,
            key,
            "the scenario's bundles and sweeps are too large: the limit is {} for members times variables and inequalities",
            grouped(MEMBER_ENTRIES as u64)
        );
        *room -= size;
    }
    let member = |(position, &variation): (usize, &Variation<'_>)| {
        proceed(position)?;
        member(table, (problem, rebuild), variation).map_err(|error| match variation {
            Variation { swept: Some((parameter, value)), .. } => blame_sweep(error, parameter, value),
            Variation { point: Some(_), .. } if error.key().is_some_and(|key| key.starts_with("start")) => {
                error.rekeyed(format!("starts.{position}"))
            }
            _ => error,
        })
    };
    let members: Vec<Result<Member>> = variations.par_iter().enumerate().map(member).collect();
    Ok((members.into_iter().collect::<Result<_>>()?, sweep.map(|sweep| sweep.0)))
}

fn member(
    table: &dyn RunTable,
    (problem, rebuild): (&Arc<Problem>, Rebuild<'_>),
    variation: Variation<'_>,
) -> Result<Member> {
    let problem = match variation.swept {
        Some((parameter, value)) if parameter.is_of_polytope() => {
            let problem = rebuild(parameter, value).and_then(Problem::new);
            Arc::new(problem.map_err(|error| {
                error.prefixed(format!("at {parameter} = {}", rounded(value, 6))).rekeyed(parameter.to_string())
            })?)
        }
        _ => Arc::clone(problem),
    };
    let task = table.task(&problem, variation)?;
    let problem = if problem.is_section() { problem.section_for(task.origin())?.unwrap_or(problem) } else { problem };
    let member = Member { task, problem, value: variation.swept.map(|swept| swept.1) };
    member.task.validate(&member.problem).map(|()| member)
}

fn blame_sweep(error: Error, parameter: Parameter, value: f64) -> Error {
    match error.key() {
        Some(key) if key == parameter.to_string() => error.in_key("sweep"),
        Some("start" | "at" | "start.route") => error.prefixed(format!("at {parameter} = {}", rounded(value, 6))),
        _ => error,
    }
}

impl SweepTable {
    fn values(&self) -> Result<(Parameter, Vec<f64>)> {
        let given = [
            (Parameter::Step, &self.step),
            (Parameter::Mu, &self.mu),
            (Parameter::Nu, &self.nu),
            (Parameter::Depth, &self.depth),
            (Parameter::T, &self.t),
            (Parameter::Dimension, &self.dimension),
            (Parameter::Inequalities, &self.inequalities),
            (Parameter::Neighborhood, &self.neighborhood),
        ];
        let given: Vec<(Parameter, &SweepValues)> =
            given.into_iter().filter_map(|(parameter, values)| Some((parameter, values.as_ref()?))).collect();
        match given[..] {
            [(parameter, ListOrTable::List(values))] => Ok((parameter, plain(values))),
            [(parameter, ListOrTable::Table(range))] => {
                Ok((parameter, range.values().map_err(|error| error.in_key(parameter))?))
            }
            _ => Err(Error::new(
                "a sweep varies exactly one of `step`, `mu`, `depth`, `neighborhood`, `nu`, `t`, `dimension` and `inequalities`",
            )),
        }
    }
}

impl RangeTable {
    fn values(&self) -> Result<Vec<f64>> {
        let (from, to, count) = (self.from.0, self.to.0, self.count.size());
        require!(
            (2..=MEMBERS).contains(&count),
            "count",
            "a range needs at least 2 values, and the limit is {}",
            grouped(MEMBERS as u64)
        );
        let is_log = self.scale == Some(Spacing::Log);
        require!(!is_log || (from > 0.0 && to > 0.0), "scale", "a range on a log scale needs positive ends");
        let value = |position: usize| {
            let share = position as f64 / (count - 1) as f64;
            let value = if is_log {
                10.0_f64.powf((1.0 - share) * from.log10() + share * to.log10())
            } else {
                (1.0 - share) * from + share * to
            };
            // Rounding makes 0.3 of 0.30000000000000004, as it would have been typed.
            unsigned_zero(nearest(value, 12))
        };
        Ok((0..count).map(value).collect())
    }
}
