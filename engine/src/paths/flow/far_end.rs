//! Where the central path of an unbounded set begins.

use crate::error::{Error, Result};
use crate::fields::{Evaluator, Law, State};
use crate::limits::LARGEST_CENTRAL_MU;
use crate::polytope::{Descent, Pull};
use crate::problem::Problem;

/// Far out, each slack is in proportion to mu or stands still, to this share.
pub(super) const STRAIGHT: f64 = 1e-6;
/// The search for such a mu goes up by this factor.
pub(super) const STRIDE: f64 = 100.0;

impl Problem {
    /// On an unbounded set, a mu of at least `least` above which the central path is straight.
    pub(super) fn far_mu(&self, least: f64) -> Result<f64> {
        let mut mu = self.usual_mu()?.max(least);
        let (mut point, grows) = (self.central_point(mu)?, self.survey.growing()?);
        loop {
            let (mut evaluator, mut state) =
                (Evaluator::new(Law::LINEAR_RESCALING, &point.tableau), State::at(point.slacks.clone()));
            let is_straight = evaluator.evaluate(&point.tableau, &mut state)
                && state.moving().all(|(index, _, rate)| (rate / mu + f64::from(grows[index])).abs() <= STRAIGHT);
            if is_straight {
                return Ok(mu);
            }
            mu *= STRIDE;
            point = Descent::new(point.tableau, point.slacks);
            if mu > LARGEST_CENTRAL_MU || point.settle(Pull::Cost(mu.recip()), &mut |_, _| {}).is_none() {
                return Err(Error::new("f64 cannot hold the far end of the central path")
                    .help("start it at a point like { mu = 1e6 }"));
            }
        }
    }
}
