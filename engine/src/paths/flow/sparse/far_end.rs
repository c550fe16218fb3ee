//! Where the central path of a large, unbounded set begins.

use super::SparseFlow;
use super::station::Station;
use crate::paths::flow::far_end::{STRAIGHT, STRIDE};
use crate::paths::sparse::{KktCorrector, KktPoint};

impl SparseFlow<'_> {
    /// A point above which the path is straight.
    pub(super) fn far_end(&self, corrector: &mut KktCorrector<'_>, inside: KktPoint) -> Option<Station> {
        let (survey, mut point) = (&self.problem.survey, inside);
        let (mut mu, grows) = (self.problem.usual_mu().ok()?.max(self.flow.least_first_mu()), survey.growing().ok()?);
        loop {
            let central = corrector.central(mu, &point)?;
            let station = self.station(corrector, central, None)?;
            let is_straight = |(pace, &index): (f64, &usize)| (pace - f64::from(grows[index])).abs() <= STRAIGHT;
            if station.paces().zip(&survey.open).all(is_straight) {
                return Some(station);
            }
            (mu, point) = (STRIDE * mu, station.point);
        }
    }
}
