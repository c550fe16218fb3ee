//! A field's value in a chart.
//!
//! With `q = e + G'e`, the tight slacks' log rates are `-M^-1 (s c - mu q)`, and the loose ones'
//! are G times those. Megiddo and Shub, "Boundary behavior of interior point algorithms in linear
//! programming", section 4, Proposition 7.4 and Appendix D.

use super::field::Law;
use super::metric::Metric;
use super::state::State;
use super::stiffness::Stiffness;
use crate::algebra::lanes::{Padded, banded, banded_dot, each, exponentials, product, unrolled, where_positive};
use crate::algebra::{SAFE_SQUARES, dot, norm_of, peak, vectorized};
use crate::polytope::Tableau;

/// A few rounding errors.
const FULL_ACCURACY: f64 = 1e-15;

/// Evaluates a field without allocating.
#[derive(Clone, Debug)]
pub struct Evaluator {
    pub law: Law,
    pub(crate) metric: Metric,
    /// It takes the metric's place for any barrier but the logarithm.
    pub(crate) stiffness: Option<Box<Stiffness>>,
    /// Only the rates' ratios are needed, so they may be given a common scale.
    pub(crate) may_scale: bool,
    /// The rates' error may be this share of their size.
    pub(crate) accuracy: f64,
    /// Each rate is to be accurate by itself, however small beside the others. That takes all of G.
    pub(crate) is_graded: bool,
    /// They stand in for the chart's reduced costs, in a barrier's field.
    pub(crate) costs: Option<Padded>,
    /// The tight slacks' log rates.
    local_rates: Padded,
    scratch: Padded,
    /// The projective gap at the origin, and the version of the tableau it belongs to.
    origin_gap: Option<(u64, f64)>,
}

impl Evaluator {
    pub fn new(law: Law, tableau: &Tableau) -> Self {
        let scratch = Padded::zeros(tableau.dimension());
        Self {
            stiffness: (!law.barrier().is_log()).then(|| Box::new(Stiffness::new(law.barrier().clone(), tableau))),
            may_scale: false,
            law,
            metric: Metric::new(tableau),
            accuracy: FULL_ACCURACY,
            is_graded: true,
            costs: None,
            local_rates: scratch.clone(),
            scratch,
            origin_gap: None,
        }
    }

    pub fn factorizations(&self) -> u64 {
        self.stiffness.as_ref().map_or(self.metric.factorizations, |stiffness| stiffness.factorizations)
    }

    /// Where the barrier last failed, if it has.
    pub fn fault(&self) -> Option<String> {
        Some(self.law.barrier().fault(self.stiffness.as_ref()?.fault?))
    }

    /// The greatest magnitude in each column of G, at the point last evaluated.
    pub fn peaks(&self) -> &[f64] {
        self.stiffness.as_ref().map_or(&*self.metric.column_peaks, |stiffness| &stiffness.peaks)
    }

    /// Completes `state` from its tight slacks. Returns false outside the set, and wherever the
    /// field has no finite value.
    pub fn evaluate(&mut self, tableau: &Tableau, state: &mut State) -> bool {
        if let (Some(stiffness), &Law::Barrier { mu, .. }) = (&mut self.stiffness, &self.law) {
            let costs = self.costs.as_deref().unwrap_or(tableau.reduced_costs());
            return stiffness.form(tableau, state)
                && stiffness.factor(self.is_graded)
                && stiffness.write_rates(tableau, state, (mu, costs), self.may_scale);
        }
        self.metric.read(tableau, &state.slacks);
        self.evaluate_local(tableau, state) && {
            self.complete(tableau, state);
            true
        }
    }

    /// The tight slacks' log rates, where those slacks are `held` with these `changes` of their logarithms. A zero slack
    /// gets none. Until [`Self::complete`] is called, `state` is sure to have only mu and the pace.
    pub(crate) fn rates_at(
        &mut self,
        tableau: &Tableau,
        (held, changes): (&Padded, &Padded),
        state: &mut State,
    ) -> Option<&[f64]> {
        if self.stiffness.is_some() {
            for ((&index, &held), &change) in tableau.tight().iter().zip(&**held).zip(&**changes) {
                state.shift(index, held, change);
            }
            self.evaluate(tableau, state).then_some(())?;
            for (rate, &index) in self.local_rates.iter_mut().zip(tableau.tight()) {
                *rate = if state.slacks[index] > 0.0 { state.rates[index] } else { 0.0 };
            }
        } else {
            banded!(held.count(), |bands| {
                let (held, changes) = (held.bands(bands), changes.bands(bands));
                for (band, local) in self.metric.local.bands_mut(bands).iter_mut().enumerate() {
                    *local = where_positive(held[band], product(held[band], exponentials(changes[band])));
                }
            });
            self.evaluate_local(tableau, state).then_some(())?;
        }
        Some(&self.local_rates)
    }

    /// Writes the slacks and rates of the point last evaluated.
    pub(crate) fn complete(&self, tableau: &Tableau, state: &mut State) {
        if self.stiffness.is_some() {
            return;
        }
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

    /// At the metric's tight slacks.
    fn evaluate_local(&mut self, tableau: &Tableau, state: &mut State) -> bool {
        if !self.metric.place_local(tableau) {
            return false;
        }
        let solved = match self.law {
            Law::Barrier { mu, .. } => self.solve_log(mu),
            Law::Projective(_) => self.solve_projective(tableau),
        };
        solved.is_some_and(|mu| self.write_pace(state, mu))
    }

    /// Evaluates the log barrier's field at the metric's tight slacks, when G was last formed where they differ by the
    /// share `moved`, and was factored there unless that is zero. Sweeps give the rates only to the `accuracy`, so an
    /// older G can serve them.
    pub(crate) fn evaluate_near(&mut self, tableau: &Tableau, state: &mut State, moved: f64) -> bool {
        let mu = state.mu;
        let can_serve = mu == 0.0 && self.metric.has_light() && moved <= self.accuracy;
        let is_finite = if moved > 0.0 && !can_serve {
            self.evaluate_local(tableau, state)
        } else {
            (if moved > 0.0 { self.metric.place_local(tableau) } else { self.metric.factor() }) && {
                self.solve_factored_log(mu);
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

    /// After [`Self::evaluate`], the rates as shares of the `pace`. A rate can be the square of a
    /// tiny slack and underflow, where its share does not.
    pub(crate) fn shares(&mut self, tableau: &Tableau, pace: f64) -> Vec<f64> {
        self.scratch.iter_mut().zip(&*self.local_rates).for_each(|(share, rate)| *share = rate / pace);
        self.metric.spread(&mut self.scratch);
        let mut shares = vec![0.0; tableau.frame().inequalities.len()];
        let all = tableau.tight().iter().zip(&*self.scratch).chain(tableau.loose().iter().zip(&*self.metric.image));
        all.for_each(|(&index, &share)| shares[index] = share);
        shares
    }

    /// After [`Self::evaluate`], turns small changes of the barrier's gradient, scaled as the anchor's invariants are,
    /// into the changes of the tight slacks' logarithms that bring them about. Returns about the greatest relative change of a slack that matters.
    pub(crate) fn respond(&mut self, changes: &mut [f64]) -> f64 {
        if let Some(stiffness) = &mut self.stiffness {
            changes.iter_mut().zip(&stiffness.tight).for_each(|(change, terms)| *change *= -terms.span());
            stiffness.solve(changes);
            return peak(&stiffness.image);
        }
        self.metric.scale_all();
        let factor = if self.metric.factor() { -1.0 } else { 0.0 };
        self.scratch.copy_from_slice(changes);
        self.metric.solve(&mut self.scratch, self.accuracy);
        changes.iter_mut().zip(&*self.scratch).for_each(|(change, solved)| *change = factor * solved);
        peak(&self.metric.image).max(peak(changes))
    }

    /// After [`Self::evaluate`] on the central path, `1 - d log slack / d log mu` for each inequality.
    /// It is found from the slacks alone, without the cancellation of that difference.
    pub fn lags(&mut self, tableau: &Tableau) -> Vec<f64> {
        let (metric, k) = (&mut self.metric, &mut self.scratch);
        metric.gather(k, |row, slack| offset(tableau, row, slack));
        metric.solve(k, self.accuracy);
        let mut lags = vec![0.0; tableau.frame().inequalities.len()];
        tableau.tight().iter().zip(&**k).for_each(|(&index, k)| lags[index] = -k);
        for (row, &index) in tableau.loose().iter().enumerate() {
            lags[index] = offset(tableau, row, metric.loose[row]) - metric.image[row];
        }
        lags
    }

    fn scale(&mut self) {
        if self.is_graded { self.metric.scale_all() } else { self.metric.scale() }
    }

    /// Each of these leaves the tight slacks' rates in `local_rates`, and the loose ones' in the metric's `image`.
    fn solve_log(&mut self, mu: f64) -> Option<f64> {
        self.scale();
        self.metric.factor().then_some(())?;
        self.solve_factored_log(mu);
        Some(mu)
    }

    fn solve_factored_log(&mut self, mu: f64) {
        let Metric { local, column_sums, per_weight, costs, .. } = &self.metric;
        let costs = self.costs.as_ref().unwrap_or(costs);
        banded!(local.count(), |bands| {
            let [local, sums, shares, costs] = [local, column_sums, per_weight, costs].map(|each| each.bands(bands));
            for (band, side) in self.local_rates.bands_mut(bands).iter_mut().enumerate() {
                let pulls = product(product(local[band], costs[band]), shares[band]);
                *side = where_positive(local[band], each(|lane| mu * (1.0 + sums[band][lane]) - pulls[lane]));
            }
        });
        self.metric.solve(&mut self.local_rates, self.accuracy);
    }

    /// Here `mu = (f - q'u) / (m - q'v)`, with `u = M^-1 (s c)` and `v = M^-1 q`. Both differences
    /// cancel near the optimum. With `k = v - e = M^-1 G'(h/r)` they are `f(origin) - (s c)'k` and
    /// `|k|^2 + |h/r - G k|^2`, which do not.
    fn solve_projective(&mut self, tableau: &Tableau) -> Option<f64> {
        self.scale();
        let Law::Projective(gap) = &self.law else { return None };
        let cached = self.origin_gap.filter(|&(version, _)| version == tableau.version());
        let (_, origin_gap) =
            *self.origin_gap.insert(cached.unwrap_or_else(|| (tableau.version(), gap.at_origin(tableau))));
        let (metric, k, rates) = (&mut self.metric, &mut self.scratch, &mut self.local_rates);
        metric.factor().then_some(())?;
        metric.gather(k, |row, slack| offset(tableau, row, slack));
        metric.solve(k, self.accuracy);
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
        metric.solve(rates, self.accuracy);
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
