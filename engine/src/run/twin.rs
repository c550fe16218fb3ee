//! Where on an optimal face iterates end. They have no first integral to check that against, so a twin is run.

use crate::algebra::{LAST_DIGITS, Random, largest_magnitude};
use crate::fields::Chart;
use crate::observers::{DOUBTFUL, Trajectory, UNCERTAIN_END};
use crate::paths::Status;

/// `twin` is at the start of `run`, and `follow` moves it to the end.
pub(super) fn checked_by_twin(mut run: Trajectory, twin: &mut Chart, follow: impl FnOnce(&mut Chart)) -> Trajectory {
    let on_face = run.asymptotics.as_ref().filter(|arrival| arrival.face_dimension > 0 && run.status.is_finished());
    let Some(arrival) = on_face else { return run };
    let stays = |index: &usize| run.slacks[*index] > 0.0 && arrival.tight.binary_search(&(index + 1)).is_err();
    let staying: Vec<usize> = (0..run.slacks.len()).filter(stays).collect();
    // Only a slack that has grown can have magnified an error.
    let growths =
        run.path.iter().flat_map(|point| staying.iter().map(|&index| run.slacks[index] / point.slacks[index]));
    if largest_magnitude(growths) * DOUBTFUL < 1.0 {
        return run;
    }
    let mut random = Random::new(0);
    for &index in twin.tableau.tight() {
        let held = twin.state.held(index);
        let size = if twin.state.is_plain() || held.is_infinite() { 1.0 } else { held.abs().max(1.0) };
        twin.state.shift(index, held, LAST_DIGITS * size * (2.0 * random.uniform() - 1.0));
    }
    follow(twin);
    let misses = staying.iter().map(|&index| twin.state.log(index) - run.log10_slacks[index] * std::f64::consts::LN_10);
    if largest_magnitude(misses) > DOUBTFUL {
        run.status = Status::Drifted;
        run.warnings.push(UNCERTAIN_END.to_owned());
    }
    run
}
