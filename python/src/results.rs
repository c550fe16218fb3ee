//! A scenario's results and figures.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use polyflow::{Figure, Outcome, PathPoint, Trajectory, Visit};
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::background::{Failure, in_background};

#[pyclass(frozen)]
pub struct Ran {
    pub outcome: Arc<Outcome>,
    /// By the run's name and the member. A trajectory keeps only its first ones.
    pub visits: HashMap<(String, usize), Vec<Visit>>,
}

pub fn raw(py: Python<'_>, values: impl IntoIterator<Item = f64>) -> Bound<'_, PyBytes> {
    PyBytes::new(py, &values.into_iter().flat_map(f64::to_ne_bytes).collect::<Vec<u8>>())
}

/// A quantity's values at one point of a path, if the path has it.
type Column = fn(&PathPoint) -> Option<Vec<f64>>;

const COLUMNS: [(&str, Column); 16] = [
    ("time", |point| Some(vec![point.time])),
    ("arc_length", |point| Some(vec![point.arc_length])),
    ("objective", |point| Some(vec![point.objective])),
    ("x", |point| Some(point.x.clone())),
    ("slacks", |point| Some(point.slacks.clone())),
    ("log10_slacks", |point| Some((0..point.slacks.len()).map(|index| point.log10_slack(index)).collect())),
    ("gap", |point| Some(vec![point.gap?])),
    ("proximity", |point| Some(vec![point.proximity?])),
    ("primal_residual", |point| Some(vec![point.residuals.as_ref()?.primal])),
    ("dual_residual", |point| Some(vec![point.residuals.as_ref()?.dual?])),
    ("duality_gap", |point| Some(vec![point.residuals.as_ref()?.duality_gap?])),
    ("distance", |point| Some(vec![point.residuals.as_ref()?.distance?])),
    ("mu", |point| Some(vec![point.mu?])),
    ("potential", |point| Some(vec![point.potential?])),
    ("inequality_duals", |point| Some(point.dual_estimate.as_ref()?.inequalities.clone())),
    ("equation_duals", |point| Some(point.dual_estimate.as_ref()?.equations.clone())),
];

impl Ran {
    fn trajectory(&self, run: usize, member: usize) -> PyResult<&Trajectory> {
        let found = self.outcome.runs().get(run).and_then(|run| run.trajectories().nth(member));
        found.ok_or_else(|| PyIndexError::new_err("there is no such path"))
    }
}

#[pymethods]
impl Ran {
    fn title(&self) -> &str {
        self.outcome.title()
    }

    fn passed(&self) -> bool {
        self.outcome.passed()
    }

    fn summary(&self) -> String {
        self.outcome.to_string()
    }

    fn misses(&self) -> String {
        self.outcome.misses()
    }

    fn warnings(&self) -> Vec<String> {
        self.outcome.warnings()
    }

    fn info(&self) -> String {
        serde_json::json!(self.outcome.info()).to_string()
    }

    fn variables(&self) -> Vec<String> {
        self.outcome.problem().polytope().variables().to_vec()
    }

    fn run_count(&self) -> usize {
        self.outcome.runs().len()
    }

    /// Each run's kind, its JSON and its summary.
    fn runs(&self) -> Vec<(String, String, String)> {
        self.outcome.runs().iter().map(|run| (run.kind(), run.to_json(), run.to_string())).collect()
    }

    /// The number of points, and each quantity that the path has as `f64` by rows. Where a point lacks it, it is NaN.
    fn path<'py>(
        &self,
        py: Python<'py>,
        run: usize,
        member: usize,
    ) -> PyResult<(usize, HashMap<&'static str, Bound<'py, PyBytes>>)> {
        let points = &self.trajectory(run, member)?.path;
        let column = |(name, read): (&'static str, Column)| {
            let missing = vec![f64::NAN; points.iter().find_map(read)?.len()];
            Some((name, raw(py, points.iter().flat_map(|point| read(point).unwrap_or_else(|| missing.clone())))))
        };
        Ok((points.len(), COLUMNS.into_iter().filter_map(column).collect()))
    }

    /// Each visit's label, vertex, time and distance.
    fn visits(&self, name: String, member: usize) -> Vec<(&str, Vec<f64>, f64, f64)> {
        let visits = self.visits.get(&(name, member)).into_iter().flatten();
        visits.map(|visit| (&visit.label[..], visit.x.clone(), visit.time, visit.distance)).collect()
    }

    /// The first `most` of the scenario's figures.
    fn figures(&self, py: Python<'_>, most: usize) -> PyResult<Vec<Drawn>> {
        let outcome = Arc::clone(&self.outcome);
        in_background(py, move |_| outcome.figures().take(most).map(|figure| figure.map(Drawn)).collect())
    }

    fn draw(&self, py: Python<'_>, keys: String) -> PyResult<Drawn> {
        let outcome = Arc::clone(&self.outcome);
        in_background(py, move |_| outcome.draw(&keys).map(Drawn))
    }
}

#[pyclass(frozen)]
pub struct Drawn(Figure);

#[pymethods]
impl Drawn {
    fn name(&self) -> &str {
        self.0.name()
    }

    fn warnings(&self, format: &str) -> PyResult<Vec<String>> {
        Ok(self.0.warnings(format.parse().map_err(Failure::of)?))
    }

    fn artists(&self, py: Python<'_>) -> String {
        py.detach(|| polyflow::binding::artists(&self.0))
    }

    fn image(&self, py: Python<'_>, format: &str) -> PyResult<Vec<u8>> {
        py.detach(|| self.0.to_image(format.parse()?)).map_err(Failure::of)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).map_err(Failure::of)
    }
}
