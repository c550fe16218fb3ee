//! Centers of a set that is known to have an interior, in units that suit them, and their check.

use std::borrow::Cow;

use super::chart_center::center_in_chart;
use super::evidence::SURE;
use super::primal_dual::Centered;
use super::system::System;
use super::{Extent, Survey};
use crate::algebra::{Affine, NEGLIGIBLE, peak};
use crate::error::Result;
use crate::polytope::Frame;

/// A center whose evidence is not sharp is sought again in a chart, up to these sizes.
const CHART_VARIABLES: usize = 600;
const CHART_ENTRIES: usize = 1_000_000;
/// A point with a greater backward error, or Newton decrement, does not count as the center.
pub(crate) const OFF_CENTER: f64 = 1e-2;

impl Survey {
    /// Finds the center of a bounded set unless it is known well already, and changes to units that suit it.
    pub(super) fn settle_center(&mut self) {
        if self.center.as_ref().is_none_or(|center| center.error > NEGLIGIBLE && self.suits_chart()) {
            self.rescale_at_interior();
            let found = self.weighted_center(&vec![1.0; self.open.len()]);
            if found.error < self.center.as_ref().map_or(OFF_CENTER, |known| known.error) {
                // The coordinates of a very thin set's center may not lie inside it.
                if self.system().is_strictly_inside(&found.x) {
                    self.interior.clone_from(&found.x);
                }
                self.center = Some(found);
            }
        }
        self.rescale_at_interior();
    }

    /// Measures each variable by the room that it has at the interior point, if the present units are far from that.
    fn rescale_at_interior(&mut self) {
        let Some(factors) = self.scaled.better_units(&self.open_rows, &self.all_equations(), &self.interior) else {
            return;
        };
        let convert = |x: &mut Vec<f64>| x.iter_mut().zip(&factors).for_each(|(value, factor)| *value /= factor);
        convert(&mut self.interior);
        let row_factors = self.scaled.change_units(&factors);
        if let Some(center) = &mut self.center {
            convert(&mut center.x);
            center.history.points_mut().for_each(convert);
            center.slacks.iter_mut().zip(&self.open).for_each(|(slack, &index)| *slack *= row_factors[index]);
        }
        self.hide(Vec::new());
    }

    fn suits_chart(&self) -> bool {
        let variables = self.scaled.variables();
        variables <= CHART_VARIABLES && variables * self.open.len() <= CHART_ENTRIES && !self.is_ill_conditioned()
    }

    /// The least of `weights` is 1.
    pub fn weighted_center(&self, weights: &[f64]) -> Centered {
        let mut found = self.system().center_from(&self.interior, weights, None);
        self.check(&mut found, weights, None);
        // Light inequalities alone may place the center along a heavy one, far below what the check sees.
        let is_lopsided = peak(weights) * found.sensitivity > SURE && peak(weights) > 1.0;
        let better =
            (found.error > NEGLIGIBLE || is_lopsided).then(|| self.in_chart(weights, &Affine::default())).flatten();
        better.filter(|better| better.error < found.error.max(NEGLIGIBLE)).unwrap_or(found)
    }

    /// The point of the central path for a cost that has been divided by mu. On an unbounded set it needs a chart.
    pub fn central_point(&self, weights: &[f64], cost: &Affine) -> Result<Option<Centered>> {
        let cost = cost.in_units(&self.scaled.units);
        let in_chart = self.in_chart(weights, &cost);
        if in_chart.is_some() || self.extent != Extent::Bounded {
            return Ok(in_chart);
        }
        let center = self.weighted_center(weights);
        let optimum = self.for_programs().minimize(&cost)?;
        let Some(minimum) = optimum.answer.filter(|_| center.is_converged) else { return Ok(None) };
        // On the set, the cost is a constant plus the optimum's multipliers times the slacks.
        let position = |(open, &written): (usize, &usize)| if self.is_ill_conditioned() { open } else { written };
        let prices: Vec<f64> = self.open.iter().enumerate().map(|pair| minimum.multipliers[position(pair)]).collect();
        let mut found = self.system().center_from(&center.x, weights, Some(&prices));
        self.check(&mut found, weights, Some(&prices));
        found.error = found.error.max(optimum.error);
        Ok(Some(found))
    }

    fn in_chart(&self, weights: &[f64], cost: &Affine) -> Option<Centered> {
        self.suits_chart().then_some(())?;
        let equations = self.chosen_equations().into_owned();
        let (variables, inequalities) = (self.scaled.variables(), self.open_rows.to_vec());
        let frame = Frame { variables, equations, inequalities, cost: cost.clone(), weights: Some(weights.to_vec()) };
        let mut found = center_in_chart(frame, &self.interior, self.extent == Extent::Bounded)?;
        found.error = self.error_for_cost(weights, cost, &mut found.x, &found.duals, &found.multipliers);
        Some(found)
    }

    pub(super) fn check(&self, found: &mut Centered, weights: &[f64], prices: Option<&[f64]>) {
        if found.is_converged {
            found.error = self.center_error(weights, prices, &mut found.x, &found.duals, &found.multipliers);
        }
    }

    /// The backward error of a center, against all the equations as written. The `multipliers`
    /// combine the equations of [`Self::system`] into its inequalities times `duals` less `prices`.
    pub fn center_error(
        &self,
        weights: &[f64],
        prices: Option<&[f64]>,
        x: &mut Vec<f64>,
        duals: &[f64],
        multipliers: &[f64],
    ) -> f64 {
        let priced = self.open_rows.iter().zip(prices.unwrap_or_default());
        let terms = priced.flat_map(|(row, price)| row.terms.iter().map(move |&(j, value)| (j, price * value)));
        self.error_for_cost(weights, &Affine::new(terms, 0.0), x, duals, multipliers)
    }

    fn error_for_cost(
        &self,
        weights: &[f64],
        cost: &Affine,
        x: &mut Vec<f64>,
        duals: &[f64],
        multipliers: &[f64],
    ) -> f64 {
        let (all, chosen) = (self.all_equations(), self.chosen_equations());
        let proposed = if self.equations.is_rewritten { &[] } else { multipliers };
        let balance = System { equations: &chosen, ..self.system() }.stationarity_error(duals, cost, proposed);
        System { equations: &all, ..self.system() }.centering_error(weights, duals, x).max(balance)
    }

    /// The independent equations as they were written.
    pub fn chosen_equations(&self) -> Cow<'_, [Affine]> {
        if !self.equations.is_rewritten {
            return Cow::Borrowed(&self.equations.rows);
        }
        let all = self.all_equations();
        self.equations.chosen.iter().map(|&position| all[position].clone()).collect()
    }

    /// The scaled point at which paths start if they are to start anywhere inside. It is the center if there is one.
    /// A linear program's point hugs a vertex, so a better one is sought, on a large set only once it is needed.
    pub fn well_inside(&self) -> &[f64] {
        if self.center.is_some() || self.holds_line {
            return &self.interior;
        }
        self.well_inside.get_or_init(|| {
            let found = self.system().inside_from_anywhere().or_else(|| self.system().inside_from(&self.interior));
            found.unwrap_or_else(|| self.interior.clone())
        })
    }
}
