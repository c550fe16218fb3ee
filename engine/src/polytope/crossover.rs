//! From a linear program's answer to an optimal tableau, which spares the simplex method its many slow pivots.

use super::simplex::{Optimum, PivotRule};
use super::tableau::Tableau;

impl Tableau {
    /// The least cost, sought from a vertex thought to have it. `order` lists the inequalities from
    /// the tightest on, with those first that have a price. The answer is given only if its tableau proves it.
    pub fn optimum_near(&self, order: &[usize], prices: Vec<f64>) -> Option<Optimum> {
        let mut first = order.get(..self.dimension())?.to_vec();
        first.sort_unstable();
        let mut there = self.moved_to(first).unwrap_or_else(|| {
            let mut there = self.clone();
            there.tighten_in_order(order);
            there
        });
        // From the middle of an optimal face, these meet far outside the set, and the way back is long.
        there.origin_is_feasible().then_some(())?;
        there.gather_prices(prices);
        let optimum = there.minimize(1.0, |_| false, PivotRule::GreatestImprovement, |_| true).ok()??;
        (there.origin_is_feasible() && there.reduced_costs().iter().all(|&cost| cost >= 0.0)).then_some(optimum)
    }

    /// At a degenerate vertex, more inequalities have a price than there are columns, and the simplex method
    /// can stall for long. This shifts each row's price to the columns, and pivots where one's price would run out.
    fn gather_prices(&mut self, mut prices: Vec<f64>) {
        for row in 0..self.loose().len() {
            let price = prices[self.loose()[row]];
            if price <= 0.0 {
                continue;
            }
            let columns = || self.tight().iter().copied().zip(self.coefficients(row)).enumerate();
            let falling = columns().filter(|(_, (_, entry))| **entry < 0.0);
            let rooms = falling.map(|(column, (index, entry))| (column, prices[index] / -entry));
            let exhausted = rooms.filter(|pair| pair.1 < price).min_by(|a, b| a.1.total_cmp(&b.1));
            let shifted = exhausted.map_or(price, |pair| pair.1);
            columns().for_each(|(_, (index, entry))| prices[index] = (prices[index] + shifted * entry).max(0.0));
            prices[self.loose()[row]] -= shifted;
            if let Some((column, _)) = exhausted {
                prices[self.tight()[column]] = 0.0;
                self.pivot_in_series(row, column);
            }
        }
        self.refresh_if_in_doubt();
    }
}
