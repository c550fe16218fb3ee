//! Sparse steps first, and charts where those fail.

use crate::error::Result;
use crate::observers::{Listener, Rehearsal, Trajectory};
use crate::paths::Status;

/// A sparse path may keep so many times the numbers of another. Its points are wide, and few.
pub(super) const SPARSE_ROOM: usize = 32;

type Trace<'a> = &'a dyn Fn(&mut dyn Listener) -> Result<Trajectory>;

pub(super) fn on_either_engine(
    has_charts: bool,
    listener: &mut dyn Listener,
    sparse: Trace<'_>,
    in_charts: Trace<'_>,
) -> Result<Trajectory> {
    if !has_charts {
        return sparse(listener);
    }
    // Charts may have to start again, and the listener must hear of one path only.
    let mut rehearsal = Rehearsal { audience: listener, visits: Vec::new() };
    let (run, visits) = (sparse(&mut rehearsal), rehearsal.visits);
    let Some(run) = run.ok().filter(|run| !matches!(run.status, Status::Stalled | Status::Drifted)) else {
        return in_charts(listener);
    };
    if listener.watch().is_some() {
        return sparse(listener);
    }
    let is_cancelled = visits.iter().any(|visit| listener.visit(visit).is_break());
    Ok(Trajectory { status: if is_cancelled { Status::Cancelled } else { run.status }, ..run })
}
