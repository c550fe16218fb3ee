//! Flows: by Runge-Kutta methods or continuation in charts, and by continuation without one.

mod anchor;

pub mod continuation;
mod far_end;
mod hermite;
mod method;
mod ode;
mod settings;
mod sparse;

pub use method::Method;
pub use settings::Flow;
pub(crate) use sparse::{SparseFlow, Walked};
