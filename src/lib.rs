//! What interior-point methods do at the boundary of a polytope.
//!
//! The linear-rescaling, projective-rescaling and barrier directions are treated as vector fields
//! on the closed polytope, and followed accurately down to slacks of 1e-300.
//!
//! ```
//! use polyflow::{Field, Flow, Polytope, Problem, Start, draw_paths};
//!
//! let cube = Problem::new(Polytope::klee_minty(3, 0.25)?)?;
//! let tour = Flow::new(Field::LinearRescaling).start(Start::Tour).run(&cube)?;
//!
//! let labels: Vec<&str> = tour.visits.iter().map(|visit| visit.label.as_str()).collect();
//! assert_eq!(labels, ["000", "100", "110", "010", "011", "111", "101", "001"]);
//!
//! let svg = draw_paths(&cube, "Past every corner", &[("tour", &tour)])?;
//! assert!(svg.starts_with("<svg"));
//! # Ok::<(), polyflow::Error>(())
//! ```
//!
//! Write a [`Polytope`], examine it once as a [`Problem`], and run any number of [`Flow`]s and
//! [`Orbit`]s on it. Each gives a [`Trajectory`]. [`Field::probe`] evaluates a field at one point,
//! [`Centering`] finds the analytic center, and a [`Decomposition`] optimizes block by block.
//! [`PrimalDual`] runs the methods of today's solvers, [`Iterates`] takes your own method's points,
//! [`Problem::info`] tells what kind of set it
//! is, and [`Problem::routes`] which orders of vertices a flow can follow.
//!
//! The mathematics is that of Megiddo and Shub, "Boundary behavior of interior point algorithms in
//! linear programming".
//!
//! The feature `scenarios` adds `Polytope::from_file`, and `Scenario`, which runs what the command runs
//! and gives its results and figures. The default feature `cli` adds the command too.

// What only the command calls is checked for use when the command is built.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(all(doctest, feature = "scenarios"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

#[cfg(feature = "scenarios")]
mod api;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "explore")]
mod explore;
#[cfg(feature = "scenarios")]
mod report;
#[cfg(feature = "scenarios")]
mod scenario;

use polyflow_engine::{
    algebra, center, decomposition, error, fields, figure, keyword, limits, observers, paths, polytope, problem,
    routes, run, scene, summary, survey, text,
};
#[cfg(feature = "scenarios")]
use polyflow_engine::{finding, formats};

#[cfg(feature = "scenarios")]
#[doc(hidden)]
pub use api::binding;
#[cfg(feature = "scenarios")]
pub use api::{Event, Figure, Scenario};
pub use center::{Center, CenterMethod, CenterStatus, Centering, Ellipsoids, Iterate, Minimizer};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::{run_command, run_command_line};
pub use decomposition::{Decomposed, Decomposition, DecompositionStatus, DecompositionStep, Schedule};
pub use error::{Error, Result};
#[cfg(feature = "explore")]
#[doc(hidden)]
pub use explore::reply_to_page;
pub use fields::{Barrier, Field, Probe, Verdict};
pub use figure::{draw_paths, draw_visits};
pub use observers::{Asymptotics, OrbitEnd, PathPoint, Residuals, Sample, Trajectory, Visit};
pub use paths::{Engine, Flow, Iterates, Method, Orbit, PrimalDual, PrimalDualMethod, Status, Step, StepRule};
pub use polytope::Polytope;
pub use problem::{DualEstimate, Info, Problem, Start, Vertex};
pub use routes::{EdgePath, Routes};
#[cfg(feature = "scenarios")]
pub use scenario::{Check, Outcome, RunResult};
#[cfg(feature = "scenarios")]
pub use scene::ImageFormat;
pub use survey::Extent;
