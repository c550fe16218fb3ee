//! How a flow is computed, and how far.

use crate::keyword::keywords;

keywords! {
    /// How a flow is computed.
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Method as "method" {
        /// Dormand and Prince's Runge-Kutta method of order 5.
        #[default]
        Dopri5 = "dopri5",
        /// Their method of order 8, which is faster at tight tolerances.
        Dop853 = "dop853",
        /// Newton's method along the line that the barrier's gradient follows. It is the fastest
        /// and accumulates no truncation error, but does not serve projective rescaling.
        Continuation = "continuation",
    }
}

/// What a method needs of a flow's settings.
#[derive(Clone, Copy)]
pub(super) struct Course {
    pub method: Method,
    pub time: f64,
    pub tolerance: f64,
}
