//! A long path on two cores: a scout finds the steps, while the caller's thread observes them.
//!
//! That thread makes the scout's pivots again, which costs less than passing tableaus. It sees the same bits as if
//! it had walked alone, and whatever the scout has found past the path's end is dropped.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

use super::walk::{Stride, Walk};
use crate::fields::State;
use crate::paths::step::{Sink, Status};
use crate::polytope::balance;

/// Steps are passed in batches of about this many numbers, which go round between the threads.
const BATCH_NUMBERS: usize = 16_384;
const BATCHES: usize = 4;

/// One step as the scout found it.
#[derive(Clone, Copy)]
struct FoundStep {
    stride: Stride,
    /// Whether the chart was balanced anew before it. Only then does it not begin with the last step's end.
    is_rebalanced: bool,
    factorizations: u64,
}

#[derive(Default)]
struct Batch {
    legs: Vec<FoundStep>,
    /// For each leg, its beginning if that is new, its end, and the gradients at both.
    numbers: Vec<f64>,
}

impl Batch {
    /// Each thread works on a copy of its own, since memory that the other core has touched is quick only in bulk.
    fn copy_from(&mut self, other: &Self) {
        self.legs.clone_from(&other.legs);
        self.numbers.clone_from(&other.numbers);
    }

    fn write(&mut self, state: &State) {
        for part in [&[state.time, state.mu, state.pace], &state.slacks[..], &state.rates] {
            self.numbers.extend_from_slice(part);
        }
    }
}

/// The numbers of a batch that are still to be read.
struct Unread<'a>(&'a [f64]);

impl Unread<'_> {
    fn fill(&mut self, target: &mut [f64]) {
        let (first, rest) = self.0.split_at(target.len());
        target.copy_from_slice(first);
        self.0 = rest;
    }

    fn read(&mut self, state: &mut State) {
        let mut scalars = [0.0; 3];
        [&mut scalars, &mut state.slacks[..], &mut state.rates].into_iter().for_each(|part| self.fill(part));
        [state.time, state.mu, state.pace] = scalars;
    }
}

/// Follows the rest of the path, unless no thread can be started.
pub(super) fn follow(walk: &mut Walk<'_>, sink: Sink<'_>) -> Option<Status> {
    let (mut chart, mut anchor) = (walk.chart.clone(), walk.anchor.clone());
    let scout = walk.twin(&mut chart, &mut anchor);
    std::thread::scope(|scope| {
        let ((give_back, spent), (hand_over, found)) = (sync_channel(BATCHES), sync_channel(BATCHES));
        (0..BATCHES).try_for_each(|_| give_back.send(Batch::default())).ok()?;
        std::thread::Builder::new().spawn_scoped(scope, move || run_ahead(scout, &spent, &hand_over)).ok()?;
        let mut own = Batch::default();
        for batch in found {
            own.copy_from(&batch);
            _ = give_back.send(batch);
            let mut numbers = Unread(&own.numbers);
            if let Some(status) = own.legs.iter().find_map(|leg| retrace(walk, leg, &mut numbers, sink)) {
                return Some(status);
            }
        }
        Some(Status::Stalled)
    })
}

/// Fills batches until it can go no further, or nobody listens.
fn run_ahead(mut scout: Walk<'_>, spent: &Receiver<Batch>, hand_over: &SyncSender<Batch>) {
    let (mut own, mut can_go_on, mut is_rebalanced) = (Batch::default(), true, false);
    let mut counted = scout.chart.evaluator.factorizations();
    while can_go_on {
        if let Some(stride) = scout.find_next() {
            let factorizations = scout.chart.evaluator.factorizations();
            own.legs.push(FoundStep { stride, is_rebalanced, factorizations: factorizations - counted });
            if is_rebalanced {
                own.write(&scout.chart.state);
            }
            own.write(&scout.next);
            own.numbers.extend_from_slice(&scout.gradient);
            own.numbers.extend_from_slice(&scout.next_gradient);
            (counted, is_rebalanced) = (factorizations, !scout.is_balanced);
            can_go_on = scout.take(stride, &mut |_| None).is_none() && scout.get_ready();
        } else {
            can_go_on = false;
        }
        if own.numbers.len() >= BATCH_NUMBERS || !can_go_on {
            let Ok(mut batch) = spent.recv() else { return };
            batch.copy_from(&own);
            can_go_on &= hand_over.send(batch).is_ok();
            own.legs.clear();
            own.numbers.clear();
        }
    }
}

fn retrace(walk: &mut Walk<'_>, leg: &FoundStep, numbers: &mut Unread<'_>, sink: Sink<'_>) -> Option<Status> {
    if leg.is_rebalanced {
        balance(&mut walk.chart.tableau, &walk.chart.state.slacks, |_, _, _| {});
        numbers.read(&mut walk.chart.state);
    }
    numbers.read(&mut walk.next);
    numbers.fill(&mut walk.gradient);
    numbers.fill(&mut walk.next_gradient);
    walk.chart.evaluator.other_factorizations += leg.factorizations;
    walk.take(leg.stride, sink)
}
