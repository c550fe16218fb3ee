//! Flows by continuation along their first integral.
//!
//! The barrier's gradient y, which for the logarithm is `1/s + T'(1/r)`,
//! obeys `dy/dt = c - mu y`, so it moves on a straight
//! line. Each step advances y exactly and solves for the slacks by Newton's method.
//! With the logarithm, steps and pivots allocate nothing, and a long path is handed to `relay`, which
//! finds the steps on one core and has them observed on another.

mod line;
mod relay;
mod segment;
mod walk;

pub(super) use line::distance_for;

use super::anchor::Anchor;
use super::method::Course;
use crate::fields::Chart;
use crate::paths::step::{Sink, Status};
use walk::Walk;

/// A shorter path would not repay a second thread.
pub const STEPS_ALONE: u64 = 2048;

pub(super) fn follow(chart: &mut Chart, course: Course, anchor: &mut Anchor, sink: Sink<'_>) -> Status {
    let (mut walk, mut steps) = (Walk::new(chart, anchor, course), 0);
    loop {
        if steps == STEPS_ALONE
            && walk.next.is_plain()
            && rayon::current_num_threads() > 1
            && let Some(status) = relay::follow(&mut walk, sink)
        {
            return status;
        }
        let Some(stride) = walk.find_next() else { return Status::Stalled };
        if let Some(status) = walk.take(stride, sink) {
            return status;
        }
        if !walk.get_ready() {
            return Status::Stalled;
        }
        steps += 1;
    }
}
