//! The logarithm's fields in a chart.
//!
//! With `q = e + G'e`, the tight slacks' log rates are `-M^-1 (s c - mu q)`, and the loose ones'
//! are G times those. Megiddo and Shub, "Boundary behavior of interior point algorithms in linear
//! programming", section 4, Proposition 7.4 and Appendix D.

use super::metric::Metric;
use super::traits::{Demand, Hessian};
use crate::algebra::lanes::{Padded, banded, banded_dot, each, exponentials, product, unrolled, where_positive};
use crate::algebra::{SAFE_SQUARES, dot, norm_of, peak, vectorized};
use crate::fields::field::Law;
use crate::fields::state::State;
use crate::polytope::Tableau;

#[derive(Clone, Debug)]
pub struct LogHessian {
    pub metric: Metric,
    /// The tight slacks' log rates.
    local_rates: Padded,
    pub scratch: Padded,
    /// The projective gap at the origin, and the version of the tableau it belongs to.
    origin_gap: Option<(u64, f64)>,
    /// Where a step begins: G's column peaks, the tight slacks and their log rates. Observers move the metric elsewhere.
    pub beginning: [Padded; 3],
}

impl Hessian for LogHessian {
    fn boxed(&self) -> Box<dyn Hessian> {
        Box::new(self.clone())
    }

    fn factorizations(&self) -> u64 {
        self.metric.factorizations
    }

    fn peaks(&self) -> &[f64] {
        &self.metric.column_peaks
    }

    fn evaluate(&mut self, demand: &Demand, tableau: &Tableau, state: &mut State) -> bool {
        self.metric.read(tableau, &state.slacks);
        let is_finite = self.evaluate_local(demand, tableau, state);
        if is_finite {
            self.complete(tableau, state);
        }
        is_finite
    }

    fn rates_at(
        &mut self,
        demand: &Demand,
        tableau: &Tableau,
        (held, changes): (&Padded, &Padded),
        state: &mut State,
    ) -> Option<&[f64]> {
        banded!(held.count(), |bands| {
            let (held, changes) = (held.bands(bands), changes.bands(bands));
            for (band, local) in self.metric.local.bands_mut(bands).iter_mut().enumerate() {
                *local = where_positive(held[band], product(held[band], exponentials(changes[band])));
            }
        });
        self.evaluate_local(demand, tableau, state).then_some(&self.local_rates)
    }

    fn complete(&self, tableau: &Tableau, state: &mut State) {
        let (Metric { local, loose, image, .. }, State { slacks, rates, mu, .. }) = (&self.metric, state);
        let rates = &mut rates[..slacks.len()];
        for (indices, own_slacks, own_rates) in
            [(tableau.tight(), local, &self.local_rates), (tableau.loose(), loose, image)]
        {
            for ((&index, &slack), &rate) in indices.iter().zip(&**own_slacks).zip(&**own_rates) {
                // Every slack that tends to zero has the rate mu in the limit, at a degenerate face too.
                (slacks[index], rates[index]) = (slack, if slack > 0.0 { rate } else { *mu });
            }
        }
    }

    fn respond(&mut self, demand: &Demand, changes: &mut [f64]) -> f64 {
        self.metric.scale_all();
        let factor = if self.metric.factor() { -1.0 } else { 0.0 };
        self.scratch.copy_from_slice(changes);
        self.metric.solve(&mut self.scratch, demand.accuracy);
        changes.iter_mut().zip(&*self.scratch).for_each(|(change, solved)| *change = factor * solved);
        peak(&self.metric.image).max(peak(changes))
    }

    fn shrink_mu(&mut self, demand: &mut Demand, factor: f64) {
        if let Law::Barrier { mu, .. } = &mut demand.law {
            *mu *= factor;
        }
    }

    /// A rate can be the square of a tiny slack and underflow, where its share of the pace does not.
    fn magnify_rates(&mut self, tableau: &Tableau, state: &mut State) {
        self.scratch.iter_mut().zip(&*self.local_rates).for_each(|(share, rate)| *share = rate / state.pace);
        self.metric.spread(&mut self.scratch);
        let all = tableau.tight().iter().zip(&*self.scratch).chain(tableau.loose().iter().zip(&*self.metric.image));
        all.for_each(|(&index, &share)| state.rates[index] = share);
    }

    /// They are found from the slacks alone, without the cancellation of that difference.
    fn lags(&mut self, demand: &Demand, tableau: &Tableau) -> Option<Vec<f64>> {
        let (metric, k) = (&mut self.metric, &mut self.scratch);
        metric.gather(k, |row, slack| offset(tableau, row, slack));
        metric.solve(k, demand.accuracy);
        let mut lags = vec![0.0; tableau.frame().inequalities.len()];
        tableau.tight().iter().zip(&**k).for_each(|(&index, k)| lags[index] = -k);
        for (row, &index) in tableau.loose().iter().enumerate() {
            lags[index] = offset(tableau, row, metric.loose[row]) - metric.image[row];
        }
        Some(lags)
    }

    fn rate(&self, column: usize) -> f64 {
        self.local_rates[column]
    }
}

impl LogHessian {
    pub fn new(tableau: &Tableau) -> Self {
        let zeros = || Padded::zeros(tableau.dimension());
        let beginning = std::array::from_fn(|_| zeros());
        Self { metric: Metric::new(tableau), local_rates: zeros(), scratch: zeros(), origin_gap: None, beginning }
    }

    /// At the metric's tight slacks.
    fn evaluate_local(&mut self, demand: &Demand, tableau: &Tableau, state: &mut State) -> bool {
        if !self.metric.place_local(tableau) {
            return false;
        }
        let solved = match demand.law {
            Law::Barrier { mu, .. } => self.solve_log(demand, mu),
            Law::Projective(_) => self.solve_projective(demand, tableau),
        };
        solved.is_some_and(|mu| self.write_pace(state, mu))
    }

    /// Evaluates the log barrier's field at the metric's tight slacks, when G was last formed where they differ by the
    /// share `moved`, and was factored there unless that is zero. Sweeps give the rates only to the `accuracy`, so an
    /// older G can serve them.
    pub fn evaluate_near(&mut self, demand: &Demand, tableau: &Tableau, state: &mut State, moved: f64) -> bool {
        let mu = state.mu;
        let can_serve = mu == 0.0 && self.metric.has_light() && moved <= demand.accuracy;
        let is_finite = if moved > 0.0 && !can_serve {
            self.evaluate_local(demand, tableau, state)
        } else {
            (if moved > 0.0 { self.metric.place_local(tableau) } else { self.metric.factor() }) && {
                self.solve_factored_log(demand, mu);
                self.write_pace(state, mu)
            }
        };
        self.complete(tableau, state);
        is_finite
    }

    /// It leaves a zero slack no rate.
    fn write_pace(&mut self, state: &mut State, mu: f64) -> bool {
        let Metric { local, loose, image, .. } = &mut self.metric;
        let squares = vectorized(
            #[inline(always)]
            || squares_of_moving(local, &mut self.local_rates) + squares_of_moving(loose, image),
        );
        state.mu = mu;
        state.pace = if SAFE_SQUARES.contains(&squares) {
            squares.sqrt()
        } else {
            norm_of(self.local_rates.iter().chain(&**image).copied())
        };
        state.pace.is_finite() && mu.is_finite()
    }

    fn scale(&mut self, demand: &Demand) {
        if demand.is_graded { self.metric.scale_all() } else { self.metric.scale() }
    }

    /// Each of these leaves the tight slacks' rates in `local_rates`, and the loose ones' in the metric's `image`.
    fn solve_log(&mut self, demand: &Demand, mu: f64) -> Option<f64> {
        self.scale(demand);
        self.metric.factor().then_some(())?;
        self.solve_factored_log(demand, mu);
        Some(mu)
    }

    fn solve_factored_log(&mut self, demand: &Demand, mu: f64) {
        let Metric { local, column_sums, per_weight, costs, .. } = &self.metric;
        let costs = demand.costs.as_ref().unwrap_or(costs);
        banded!(local.count(), |bands| {
            let [local, sums, shares, costs] = [local, column_sums, per_weight, costs].map(|each| each.bands(bands));
            for (band, side) in self.local_rates.bands_mut(bands).iter_mut().enumerate() {
                let pulls = product(product(local[band], costs[band]), shares[band]);
                *side = where_positive(local[band], each(|lane| mu * (1.0 + sums[band][lane]) - pulls[lane]));
            }
        });
        self.metric.solve(&mut self.local_rates, demand.accuracy);
    }

    /// Here `mu = (f - q'u) / (m - q'v)`, with `u = M^-1 (s c)` and `v = M^-1 q`. Both differences
    /// cancel near the optimum. With `k = v - e = M^-1 G'(h/r)` they are `f(origin) - (s c)'k` and
    /// `|k|^2 + |h/r - G k|^2`, which do not.
    fn solve_projective(&mut self, demand: &Demand, tableau: &Tableau) -> Option<f64> {
        self.scale(demand);
        let Law::Projective(gap) = &demand.law else { return None };
        let cached = self.origin_gap.filter(|&(version, _)| version == tableau.version());
        let (_, origin_gap) =
            *self.origin_gap.insert(cached.unwrap_or_else(|| (tableau.version(), gap.at_origin(tableau))));
        let (metric, k, rates) = (&mut self.metric, &mut self.scratch, &mut self.local_rates);
        metric.factor().then_some(())?;
        metric.gather(k, |row, slack| offset(tableau, row, slack));
        metric.solve(k, demand.accuracy);
        for ((rate, slack), cost) in rates.iter_mut().zip(&*metric.local).zip(tableau.reduced_costs()) {
            *rate = -slack * cost;
        }
        let (frame, numerator) = (tableau.frame(), origin_gap + dot(rates, k));
        let loose_part = metric.loose.iter().zip(&*metric.image).zip(tableau.loose()).enumerate();
        let loose_part = loose_part.map(|(row, ((&slack, spread), &index))| {
            frame.weight(index) * (offset(tableau, row, slack) - spread).powi(2)
        });
        let tight_part = match frame.weights {
            None => dot(k, k),
            Some(_) => k.iter().zip(&*metric.per_weight).map(|(k, share)| k * k / share).sum(),
        };
        let denominator = tight_part + loose_part.sum::<f64>();
        rates.iter_mut().zip(&*metric.per_weight).for_each(|(rate, share)| *rate *= share);
        let mu = if numerator == 0.0 { 0.0 } else { numerator / denominator };
        metric.solve(rates, demand.accuracy);
        rates.iter_mut().zip(&**k).for_each(|(rate, k)| *rate = *rate + mu * k + mu);
        metric.spread(rates);
        Some(mu)
    }
}

/// Clears the rates of zero slacks, and returns the sum of the others' squares.
#[inline(always)]
fn squares_of_moving(slacks: &Padded, rates: &mut Padded) -> f64 {
    unrolled!(slacks.count(), |bands| {
        let rates = rates.bands_mut(bands);
        for (rates, &slacks) in rates.iter_mut().zip(slacks.bands(bands)) {
            *rates = where_positive(slacks, *rates);
        }
        banded_dot(rates, rates)
    })
}

/// A loose slack's value at the origin, as a share of its value here.
fn offset(tableau: &Tableau, row: usize, slack: f64) -> f64 {
    if slack > 0.0 { tableau.constant(row) / slack } else { 0.0 }
}
