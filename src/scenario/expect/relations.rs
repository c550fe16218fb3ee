//! Linear relations as expectations: among a run's coordinates, and those of other runs.

use serde_json::Value;

use crate::algebra::{Affine, largest_magnitude};
use crate::error::{Error, Result};
use crate::polytope::{Polytope, Variables};

/// Constraints over the run's own variables, followed by `run.variable` for each run named.
#[derive(Clone, Debug)]
pub(crate) struct Relations {
    constraints: Polytope,
    /// Positions of the other runs whose points follow the run's own.
    others: Vec<usize>,
    pub text: String,
}

impl Relations {
    /// `runs` holds each one's name and number of members. In a name, a hyphen or space is written as an underscore.
    pub fn parse(texts: &[String], variables: &[String], runs: &[(&str, usize)]) -> Result<Self> {
        let prefix = |run: &(&str, usize)| format!("{}.", run.0.replace(['-', ' '], "_"));
        let others: Vec<usize> =
            (0..runs.len()).filter(|&run| texts.iter().any(|text| text.contains(&prefix(&runs[run])))).collect();
        if let Some(&many) = others.iter().find(|&&run| runs[run].1 > 1) {
            return Err(Error::new(format!(
                "`{}` has many members, so it has no one point to compare with",
                runs[many].0
            )));
        }
        let foreign = others
            .iter()
            .flat_map(|&run| variables.iter().map(move |variable| format!("{}{variable}", prefix(&runs[run]))));
        let names: Vec<String> = variables.iter().cloned().chain(foreign).collect();
        Ok(Self {
            constraints: Polytope::from_written(texts, Variables::declared(&names)?)?,
            others,
            text: texts.join(", "),
        })
    }

    /// By how much a relation is violated at `own`, beyond this share of its largest term. `facts` holds each run's results.
    pub fn violation(&self, own: &[f64], facts: &[&[Value]], share: f64) -> f64 {
        let point: Vec<f64> =
            own.iter().copied().chain(self.others.iter().flat_map(|&run| subject(&facts[run][0]))).collect();
        if point.len() != self.constraints.variables.len() || point.iter().any(|value| value.is_nan()) {
            return f64::INFINITY;
        }
        let allowed = |form: &Affine| {
            share * largest_magnitude(form.terms.iter().map(|&(j, value)| value * point[j]).chain([form.constant]))
        };
        let misses = self.constraints.equations.iter().map(|row| row.form.at(&point).abs() - allowed(&row.form));
        misses
            .chain(self.constraints.inequalities.iter().map(|row| -row.form.at(&point) - allowed(&row.form)))
            .fold(0.0, f64::max)
    }
}

/// What a run's variables stand for: a probe's velocity, and any other run's last point.
pub(crate) fn subject(facts: &Value) -> Vec<f64> {
    let vector = facts.get("velocity").unwrap_or(&facts["x"]);
    vector.as_array().into_iter().flatten().map(|value| value.as_f64().unwrap_or(f64::NAN)).collect()
}
