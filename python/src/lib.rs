//! The compiled part of the Python package. Scenarios come in as TOML and raw numbers, and results go out as JSON and raw numbers.

mod background;
mod results;

use std::collections::HashMap;
use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use background::{Failure, in_background};
use polyflow::{Problem, Scenario, binding};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use results::{Drawn, Ran, raw};

/// The most visits of one path that are kept.
const MOST_VISITS: usize = 1 << 20;

/// The name that a scenario's text has for it, its `f64` by rows, their width, and the shape if they are a sparse matrix's entries.
type Array = (String, PyBackedBytes, usize, Option<[usize; 2]>);

fn numbers(bytes: &Bound<'_, PyBytes>) -> Vec<f64> {
    bytes.as_bytes().as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

fn with_arrays(mut scenario: Scenario, arrays: Vec<Array>) -> Scenario {
    for (name, bytes, width, sparse_shape) in arrays {
        binding::attach(&mut scenario, name, (bytes, width), sparse_shape);
    }
    scenario
}

/// A polytope that has been examined.
#[pyclass(frozen)]
struct Examined(Arc<Problem>);

#[pymethods]
impl Examined {
    #[new]
    fn new(py: Python<'_>, text: &str, arrays: Vec<Array>) -> PyResult<Self> {
        let scenario = with_arrays(Scenario::from_text(text), arrays);
        in_background(py, move |_| scenario.problem()).map(|problem| Self(Arc::new(problem)))
    }

    fn variables(&self) -> Vec<String> {
        self.0.polytope().variables().to_vec()
    }

    fn inequalities(&self) -> Vec<String> {
        self.0.polytope().inequalities.iter().map(|row| row.name.clone()).collect()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.polytope().warnings().to_vec()
    }

    fn status_and_dimension(&self) -> (String, Option<usize>) {
        (self.0.extent().to_string(), self.0.dimension())
    }

    /// As JSON, and as the command prints it.
    fn info(&self, py: Python<'_>) -> PyResult<(String, String)> {
        let problem = Arc::clone(&self.0);
        in_background(py, move |_| {
            let mut info = serde_json::json!(problem.info()?);
            info["vertices"] = serde_json::json!(problem.vertices());
            Ok((info.to_string(), problem.report()?))
        })
    }

    fn matrices<'py>(&self, py: Python<'py>) -> [[Bound<'py, PyBytes>; 2]; 3] {
        binding::matrices(self.0.polytope()).map(|(entries, sides)| [entries, sides].map(|values| raw(py, values)))
    }

    fn lens<'py>(
        &self,
        py: Python<'py>,
        rows: Bound<'py, PyBytes>,
        width: usize,
        are_slacks: bool,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (problem, rows) = (Arc::clone(&self.0), numbers(&rows).chunks(width.max(1)).map(<[f64]>::to_vec).collect());
        Ok(raw(py, in_background(py, move |_| binding::lens(&problem, rows, are_slacks))?.concat()))
    }

    fn run(&self, py: Python<'_>, text: &str, arrays: Vec<Array>) -> PyResult<Ran> {
        run_scenario(py, with_arrays(Scenario::from_text(text), arrays).on(Arc::clone(&self.0)))
    }
}

fn run_scenario(py: Python<'_>, scenario: Scenario) -> PyResult<Ran> {
    in_background(py, move |is_wanted| {
        let visits = Mutex::new(HashMap::<_, Vec<_>>::new());
        let outcome = scenario.run_with(|event| {
            if let Some(visit) = event.visit {
                let mut visits = visits.lock().unwrap_or_else(PoisonError::into_inner);
                let kept = visits.entry((event.run.to_owned(), event.member)).or_default();
                kept.extend((kept.len() < MOST_VISITS).then(|| visit.clone()));
            }
            if is_wanted() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(Ran { outcome: Arc::new(outcome), visits: visits.into_inner().unwrap_or_else(PoisonError::into_inner) })
    })
}

/// Runs the scenario of this name, or else of this text.
#[pyfunction]
fn run(
    py: Python<'_>,
    name: Option<PathBuf>,
    text: &str,
    overrides: Vec<(String, String)>,
    arrays: Vec<Array>,
) -> PyResult<Ran> {
    let scenario = name.map_or_else(|| Ok(Scenario::from_text(text)), Scenario::open);
    let overridden =
        overrides.iter().try_fold(scenario.map_err(Failure::of)?, |scenario, (key, value)| scenario.set(key, value));
    run_scenario(py, with_arrays(overridden.map_err(Failure::of)?, arrays))
}

#[pyfunction]
fn built_in_names() -> Vec<&'static str> {
    Scenario::built_in_names()
}

#[pyfunction]
fn path_kinds() -> Vec<&'static str> {
    polyflow::binding::path_kinds()
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| polyflow::run_command(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::{Drawn, Examined, Failure, Ran, built_in_names, path_kinds, run, run_command};
}
