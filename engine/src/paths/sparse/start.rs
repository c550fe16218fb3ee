//! The points from which paths start, by Newton's method from the point inside.

use super::corrector::{KktCorrector, KktPoint};
use crate::algebra::newton::damping::STAGE;
use crate::algebra::{NEGLIGIBLE, add_scaled, dot};
use crate::problem::Start;

const MOST_NEWTON_STEPS: u32 = 300;
/// The accuracy of the central points on the way to a start.
const ON_THE_WAY: f64 = 0.3;

impl KktCorrector<'_> {
    /// The center is found afresh, at no prices.
    pub fn place(&mut self, start: &Start, inside: &KktPoint) -> Option<KktPoint> {
        let problem = self.rows.problem;
        match start {
            Start::Central(mu) => return self.central(*mu, inside),
            Start::Point(_) => {}
            Start::Interior if problem.polytope.weights.is_some() || problem.survey.center.is_none() => {}
            _ => self.start_prices.fill(0.0),
        }
        self.settle(inside, [1.0, 0.0], 1.0, NEGLIGIBLE)
    }

    /// Makes `point` the one at which the path has its own prices alone.
    pub fn restart(&mut self, point: &mut KktPoint) {
        self.start_prices.clone_from(&point.duals);
        point.multipliers.fill(0.0);
        point.shares = [1.0, 0.0];
    }

    /// The central path's point at `mu`, `from` another of its points or any with no share of the cost.
    pub fn central(&mut self, mu: f64, from: &KktPoint) -> Option<KktPoint> {
        let (rows, mut point) = (self.rows, from.clone());
        let (last, total) = (rows.price_unit / mu, rows.weights.iter().sum::<f64>());
        self.start_prices.fill(0.0);
        if point.shares[1] == 0.0 {
            point.shares[1] = last.min(total / dot(&rows.prices, &point.slacks));
            add_scaled(&mut point.duals, point.shares[1], &rows.prices);
            point = self.settle(&point, point.shares, 1.0, ON_THE_WAY)?;
        }
        loop {
            let share = last.clamp(point.shares[1] / STAGE, point.shares[1] * STAGE);
            let tolerance = if share == last { NEGLIGIBLE } else { ON_THE_WAY };
            point = self.settle(&point, [1.0, share], share / point.shares[1], tolerance)?;
            if share == last {
                return Some(point);
            }
        }
    }

    fn settle(&mut self, from: &KktPoint, shares: [f64; 2], raise: f64, tolerance: f64) -> Option<KktPoint> {
        self.factor(from)?;
        Some(self.reach(from, shares, raise, tolerance, MOST_NEWTON_STEPS)?.0)
    }
}
