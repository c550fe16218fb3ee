//! What comes of a sparse flow, whatever its barrier.

use crate::fields::State;
use crate::paths::step::PathEnd;

pub(crate) struct Walked {
    pub end: PathEnd,
    /// Those that were reached.
    pub samples: Vec<State>,
    pub drift: f64,
    pub doubt: Option<String>,
}
