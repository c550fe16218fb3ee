//! Reading `expect` tables.

use std::ops::RangeInclusive;

use serde::Deserialize;
use toml::Value;

use super::run::{Member, Run};
use crate::center::CenterStatus;
use crate::decomposition::DecompositionStatus;
use crate::error::{Error, Result, require};
use crate::fields::Verdict;
use crate::keyword::normalized;
use crate::paths::Status;
use crate::polytope::Family;
use crate::problem::Problem;
use crate::scenario::expect::expectation::{Expectation, Tolerance, VisitOrder, Wanted};
use crate::scenario::expect::relations::Relations;
use crate::scenario::schema::claims::Claim;
use crate::scenario::schema::values::{Number, Tables, plain};
use crate::text::counted;

const DEFAULT_TOLERANCE: f64 = 1e-6;
/// The values of a range are rounded to 12 digits, so `when` finds one within this share.
const AS_TYPED: f64 = 1e-11;
const SETTINGS: [&str; 3] = ["tolerance", "relative_tolerance", "when"];

impl Expectation {
    pub fn parse_all(tables: &Tables, run: &Run, runs: &[Run]) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for (position, table) in tables.0.iter().enumerate() {
            all.extend(Self::parse_table(table, run, runs).map_err(|error| error.in_key(position))?);
        }
        Ok(all)
    }

    fn parse_table(table: &toml::Table, run: &Run, runs: &[Run]) -> Result<Vec<Self>> {
        let setting = |key: &str| {
            table.get(key).map(|value| read::<Number>(value).map_err(|error| error.in_key(key))).transpose()
        };
        let relative = setting("relative_tolerance")?.map(|number| number.0);
        let absolute =
            setting("tolerance")?.map_or(if relative.is_some() { 0.0 } else { DEFAULT_TOLERANCE }, |number| number.0);
        let tolerance = Tolerance { absolute, relative: relative.unwrap_or(0.0) };
        require!(tolerance.absolute >= 0.0 && tolerance.relative >= 0.0, "tolerance", "a tolerance cannot be negative");

        let when =
            table.get("when").map(|value| swept_range(value, run).map_err(|error| error.in_key("when"))).transpose()?;
        let (kind, known) = (run.kind, run.kind.keys.concat());
        let is_chosen =
            |member: &&Member| when.as_ref().zip(member.value).is_none_or(|(range, value)| range.contains(&value));
        let problem = &run.members.iter().find(is_chosen).unwrap_or(&run.members[0]).problem;
        let has_one_size = run
            .members
            .iter()
            .filter(is_chosen)
            .all(|member| member.problem.polytope.variables == problem.polytope.variables);
        let parse = |(name, value): (&String, &Value)| {
            let unknown = || {
                Error::new(format!("unknown key `{name}` in the expectations of this {kind}"))
                    .suggest(name, known.iter().map(|key| key.0).chain(SETTINGS))
            };
            let &(key, pointer, shape, prediction) = known.iter().find(|key| key.0 == name).ok_or_else(unknown)?;
            let wanted = match prediction {
                Some(prediction) if value.as_str().is_some_and(|word| normalized(word) == "predicted") => {
                    Wanted::Predicted(prediction)
                }
                None if key == "visits" && value.as_str().is_some_and(|word| normalized(word) == "predicted") => {
                    if !run.members.iter().all(|member| member.task.can_predict()) {
                        return Err(Error::new("visits are predicted only for flows and orbits of linear rescaling"));
                    }
                    Wanted::PredictedVisits
                }
                _ if !has_one_size
                    && matches!(shape, Claim::Coordinates | Claim::Passes | Claim::Holds | Claim::Along) =>
                {
                    return Err(Error::new("the members of this sweep have different variables")
                        .help("pick one of them with `when`"));
                }
                _ => shape.read(value, problem, runs)?,
            };
            Ok(Self { key, pointer, wanted, tolerance, when: when.clone() })
        };
        let claims = table.iter().filter(|(name, _)| !SETTINGS.contains(&name.as_str()));
        claims.map(|claim| parse(claim).map_err(|error: Error| error.in_key(claim.0))).collect()
    }
}

impl Expectation {
    pub fn applies_to(&self, member: &Member) -> bool {
        self.when.as_ref().zip(member.value).is_none_or(|(range, value)| range.contains(&value))
    }
}

/// One value of a sweep, or the ends of a range of them.
fn swept_range(value: &Value, run: &Run) -> Result<RangeInclusive<f64>> {
    let parameter = run.parameter.ok_or_else(|| Error::new("`when` picks values of a sweep, and this run has none"))?;
    let [Number(a), Number(b)] = if value.is_array() { read(value)? } else { [read(value)?; 2] };
    let range = a.min(b) - AS_TYPED * a.min(b).abs()..=a.max(b) + AS_TYPED * a.max(b).abs();
    if run.members.iter().filter_map(|member| member.value).any(|value| range.contains(&value)) {
        return Ok(range);
    }
    Err(Error::new(format!("the sweep has no such value of {parameter}, so nothing would be checked"))
        .help("give one of its values, or a range like [0.1, 0.5]"))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Bounds {
    at_least: Option<Number>,
    at_most: Option<Number>,
}

impl Claim {
    fn read(self, value: &Value, problem: &Problem, runs: &[Run]) -> Result<Wanted> {
        let vector = |length: usize, noun: &str| {
            let vector = plain(&read::<Vec<Number>>(value)?);
            if vector.len() != length {
                return Err(Error::new(format!(
                    "this has {}, but needs one for each of the {}",
                    counted(vector.len(), "entry"),
                    counted(length, noun)
                )));
            }
            Ok(Wanted::Near(vector.into()))
        };
        match self {
            _ if value.as_str().is_some_and(|word| normalized(word) == "none")
                && !matches!(self, Self::Passes | Self::Holds | Self::Along | Self::Visits) =>
            {
                Ok(Wanted::Exactly(serde_json::Value::Null))
            }
            Self::Real | Self::Whole if value.is_table() => match read(value)? {
                Bounds { at_least: None, at_most: None } => Err(Error::new("give `at_least`, `at_most` or both")),
                Bounds { at_least, at_most } => Ok(Wanted::Between {
                    at_least: at_least.map_or(f64::NEG_INFINITY, |bound| bound.0),
                    at_most: at_most.map_or(f64::INFINITY, |bound| bound.0),
                }),
            },
            Self::Real => Ok(Wanted::Near(read::<Number>(value)?.0.into())),
            Self::Whole => Ok(Wanted::Exactly(read::<crate::scenario::schema::values::Count>(value)?.0.into())),
            Self::Text if value.is_array() => Ok(Wanted::Exactly(read::<Vec<String>>(value)?.into())),
            Self::Text => Ok(Wanted::Exactly(read::<String>(value)?.into())),
            Self::Wholes => Ok(Wanted::Exactly(read::<Vec<u64>>(value)?.into())),
            Self::Coordinates => vector(problem.polytope.variables.len(), "variable"),
            Self::Slacks => vector(problem.polytope.inequalities.len(), "inequality"),
            Self::Direction => vector(problem.dimension().unwrap_or(0), "dimension"),
            Self::Equations => vector(problem.equation_count(), "equation"),
            Self::CenterStatus => Ok(Wanted::Exactly(read::<CenterStatus>(value)?.to_string().into())),
            Self::DecompositionStatus => Ok(Wanted::Exactly(read::<DecompositionStatus>(value)?.to_string().into())),
            Self::Vector => Ok(Wanted::Near(plain(&read::<Vec<Number>>(value)?).into())),
            Self::Verdict => Ok(Wanted::Exactly(read::<Verdict>(value)?.to_string().into())),
            Self::Status => Ok(Wanted::Exactly(read::<Status>(value)?.to_string().into())),
            Self::Passes => {
                let points: Vec<Vec<f64>> = read::<Vec<Vec<Number>>>(value)?.iter().map(|point| plain(point)).collect();
                points.iter().try_for_each(|point| problem.polytope.check_vector(point, "a point to pass"))?;
                Ok(Wanted::Passes(points))
            }
            Self::Holds | Self::Along => {
                let runs: Vec<_> = runs.iter().map(|run| (&run.name[..], run.members.len())).collect();
                let relations =
                    Box::new(Relations::parse(&read::<Vec<String>>(value)?, &problem.polytope.variables, &runs)?);
                Ok(Wanted::Holds { relations, is_along: matches!(self, Self::Along) })
            }
            Self::Visits => visit_order(value, problem).map(Wanted::Visits),
        }
    }
}

fn visit_order(value: &Value, problem: &Problem) -> Result<VisitOrder> {
    let dimension = problem.polytope.variables.len();
    match value.as_str().map(normalized).as_deref() {
        Some("gray-code") if problem.polytope.family.is_some_and(Family::is_cube) && dimension < 64 => {
            Ok(VisitOrder::GrayCode)
        }
        Some("gray-code") => Err(Error::new("\"gray-code\" is an order of a cube's vertices, in dimension 63 at most")
            .help("list the labels instead")),
        _ => read(value).map(VisitOrder::Labels).map_err(|error| {
            error.help("list the labels in quotes, like [\"00\", \"10\"], or write \"gray-code\" or \"predicted\"")
        }),
    }
}

fn read<'de, T: Deserialize<'de>>(value: &Value) -> Result<T> {
    T::deserialize(value.clone()).map_err(|error| match error.message().split_once("\n  = help: ") {
        Some((cause, help)) => Error::new(cause).help(help),
        None => Error::new(error.message().replace("unknown field", "unknown key")),
    })
}
