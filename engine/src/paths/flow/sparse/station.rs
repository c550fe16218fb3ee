//! Points of a sparse flow with their velocities, and the path between two of them.

use super::SparseFlow;
use crate::algebra::{largest_magnitude, norm, unit};
use crate::fields::{Clock, Field, State, Tangent};
use crate::paths::sparse::{KktCorrector, KktPoint};
use crate::paths::step::Curve;

/// Points on the way are only observed, so they may be this inaccurate.
pub(super) const SAMPLE_TOLERANCE: f64 = 1e-7;
/// A step or a sample is given up after so many of Newton's steps.
pub(super) const MOST_NEWTON_STEPS: u32 = 24;

/// A point, and its changes for a unit more of b.
pub(super) struct Station {
    pub point: KktPoint,
    pub velocity: Vec<f64>,
    /// Those of the slacks' logarithms.
    pub rates: Vec<f64>,
    /// That of a.
    pub share_rate: f64,
    pub time: f64,
}

impl Station {
    pub fn cost_share(&self) -> f64 {
        self.point.shares[1]
    }

    /// `-d log slack / d log b`, which tends to 1 or 0.
    pub fn pace(&self, index: usize) -> f64 {
        -self.cost_share() * self.rates[index]
    }

    /// Whether that pace is nearer to 1, so that the slack is one that vanishes.
    pub fn falls(&self, index: usize) -> bool {
        self.pace(index) > 0.5
    }

    pub fn paces(&self) -> impl Iterator<Item = f64> {
        (0..self.rates.len()).map(|index| self.pace(index))
    }

    /// How far each pace is from the nearer of its two limits.
    pub fn misfits(&self) -> impl Iterator<Item = f64> {
        self.paces().map(|pace| pace.abs().min((1.0 - pace).abs()))
    }

    pub fn fastest_rate(&self) -> f64 {
        largest_magnitude(self.rates.iter().copied())
    }
}

impl SparseFlow<'_> {
    /// By how much a falls for a unit more of b.
    pub(super) fn fall(&self) -> f64 {
        self.mu / self.rows.price_unit
    }

    /// a and b at the end.
    pub(super) fn last_shares(&self) -> [f64; 2] {
        self.shares_at(self.flow.time)
    }

    pub(super) fn shares_at(&self, time: f64) -> [f64; 2] {
        let mu = self.mu;
        [
            if mu > 0.0 { (-mu * time).exp() } else { 1.0 },
            self.rows.price_unit * if mu > 0.0 { -(-mu * time).exp_m1() / mu } else { time },
        ]
    }

    /// It leaves the corrector factored at `point`.
    pub(super) fn station(
        &self,
        corrector: &mut KktCorrector<'_>,
        point: KktPoint,
        before: Option<&Station>,
    ) -> Option<Station> {
        corrector.factor(&point)?;
        let (solution, share_rate) = corrector.velocity(&point, self.fall(), false)?;
        let rates = solution.changes.iter().zip(&point.slacks).map(|(change, slack)| change / slack).collect();
        let [start_share, cost_share] = point.shares;
        let plain_time = cost_share / self.rows.price_unit;
        let time = match self.mu {
            _ if point.shares == self.last_shares() && self.flow.time.is_finite() => self.flow.time,
            0.0 => plain_time,
            mu if start_share > 0.5 => -(-mu * plain_time).ln_1p() / mu,
            mu => -(if start_share > 0.0 { start_share } else { f64::EPSILON }).ln() / mu,
        };
        let mut station = Station { point, velocity: solution.step, rates, share_rate, time };
        if let (Field::ProjectiveRescaling { .. }, Some(before)) = (self.flow.field.kind, before) {
            station.time = before.time + self.projective_time(before, &station);
        }
        // A velocity that has underflowed is no sign of rest.
        (cost_share == 0.0 || self.mu > 0.0 || station.fastest_rate() > 0.0).then_some(station)
    }

    /// Karmarkar's time runs as `db - b d log a`. This is Hermite's rule for it, in log b.
    fn projective_time(&self, from: &Station, to: &Station) -> f64 {
        let log_share = |station: &Station| {
            let [start_share, cost_share] = station.point.shares;
            (cost_share, start_share.ln(), cost_share * station.share_rate / start_share)
        };
        let ((first, first_log, first_slope), (last, last_log, last_slope)) = (log_share(from), log_share(to));
        let pieces = (0..16).map(|piece| {
            let at = |share: f64| {
                let cubic = if first > 0.0 {
                    (last / first).ln() * share * (1.0 - share) * ((1.0 - share) * first_slope - share * last_slope)
                } else {
                    0.0
                };
                let blend = if first > 0.0 { share * share * (3.0 - 2.0 * share) } else { share };
                (
                    if first > 0.0 { first * (last / first).powf(share) } else { share * last },
                    first_log + blend * (last_log - first_log) + cubic,
                )
            };
            let [before, middle, after] = [0.0, 0.5, 1.0].map(|part| at((f64::from(piece) + part) / 16.0));
            middle.0 * (after.1 - before.1)
        });
        (last - first - pieces.sum::<f64>()) / self.rows.price_unit
    }

    /// Karmarkar's flow has `dt = db - b d log a`, and `mu = -d log a / dt`.
    fn clock(&self, station: &Station) -> Clock {
        let fall = -station.share_rate / station.point.shares[0];
        let pace = 1.0 + station.cost_share() * fall;
        Clock { mu: self.rows.price_unit * fall / pace, pace }
    }

    /// The station in the user's terms. On Karmarkar's flow, its rates are by the time of linear rescaling.
    pub(super) fn state(&self, station: &Station, with_heading: bool) -> State {
        let scaled = &self.problem.survey.scaled;
        let per_time = self.rows.price_unit * if self.mu > 0.0 { station.point.shares[0] } else { 1.0 };
        let rates = self.rows.by_inequality(station.rates.iter().map(|rate| rate * per_time));
        let heading = with_heading.then(|| scaled.restore(&station.velocity));
        State {
            time: station.time,
            slacks: self.rows.slacks_as_written(&station.point.slacks),
            mu: self.mu,
            pace: norm(&rates),
            rates,
            x: scaled.restore(&station.point.x),
            tangent: Tangent {
                heading: heading.filter(|velocity| norm(velocity) > 0.0).map(unit),
                error: 0.0,
                clock: matches!(self.flow.field.kind, Field::ProjectiveRescaling { .. }).then(|| self.clock(station)),

                lags: Some(self.rows.by_inequality(station.paces().map(|pace| 1.0 - pace))),
            },
            ..State::default()
        }
    }
}

/// The exact path between two stations.
pub(super) struct StationSpan<'a, 'b> {
    pub flow: &'a SparseFlow<'b>,
    pub corrector: &'a mut KktCorrector<'b>,
    pub ends: [&'a Station; 2],
    pub with_heading: bool,
}

impl StationSpan<'_, '_> {
    /// Hermite's cubic in log b, or in b from the start.
    fn interpolate(&self, fraction: f64) -> KktPoint {
        let ([from, to], rest) = (self.ends, 1.0 - fraction);
        let (first, last) = (from.cost_share(), to.cost_share());
        let (cost_share, spans) = match (last / first).ln() {
            length if length.is_finite() => (first * (fraction * length).exp(), [first * length, last * length]),
            _ => (fraction * last, [last; 2]),
        };
        let whole = fraction * fraction * (1.0 + 2.0 * rest);
        let (leaving, arriving) = (fraction * rest * rest * spans[0], -fraction * fraction * rest * spans[1]);
        let share = (cost_share - first) / (last - first);
        let start_share = from.point.shares[0] + share * (to.point.shares[0] - from.point.shares[0]);
        let mut point = KktPoint { shares: [start_share, cost_share], ..from.point.clone() };
        for (index, (slack, dual)) in point.slacks.iter_mut().zip(&mut point.duals).enumerate() {
            let change = whole * (to.point.slacks[index] / *slack).ln();
            *slack *= (change + leaving * from.rates[index] + arriving * to.rates[index]).exp();
            *dual = self.flow.rows.weights[index] / *slack;
        }
        for (j, x) in point.x.iter_mut().enumerate() {
            *x += whole * (to.point.x[j] - *x) + leaving * from.velocity[j] + arriving * to.velocity[j];
        }
        point
            .multipliers
            .iter_mut()
            .zip(&to.point.multipliers)
            .for_each(|(entry, last)| *entry += share * (last - *entry));
        point
    }

    /// The point at a `time` between its ends, to the flow's tolerance.
    pub fn at_time(&mut self, time: f64) -> Option<State> {
        let (shares, [first, last]) = (self.flow.shares_at(time), self.ends.map(Station::cost_share));
        let fraction = if first > 0.0 { (shares[1] / first).ln() / (last / first).ln() } else { shares[1] / last };
        let guess = KktPoint { shares, ..self.interpolate(if fraction < 1.0 { fraction.max(0.0) } else { 1.0 }) };
        let station = self.solve(&guess, self.flow.flow.tolerance.min(SAMPLE_TOLERANCE))?;
        Some(self.flow.state(&Station { time, ..station }, false))
    }

    fn solve(&mut self, guess: &KktPoint, tolerance: f64) -> Option<Station> {
        self.corrector.factor(guess)?;
        let (point, _) = self.corrector.reach(guess, guess.shares, 1.0, tolerance, MOST_NEWTON_STEPS)?;
        self.flow.station(self.corrector, point, Some(self.ends[0]))
    }
}

impl Curve for StationSpan<'_, '_> {
    fn sample(&mut self, fraction: f64, state: &mut State) {
        let (guess, [from, to]) = (self.interpolate(fraction), self.ends);
        *state = match self.solve(&guess, SAMPLE_TOLERANCE) {
            Some(station) => self.flow.state(&station, self.with_heading),
            None => State {
                time: from.time
                    + (to.time - from.time) * (guess.shares[1] - from.cost_share())
                        / (to.cost_share() - from.cost_share()),
                ..State::at(self.flow.rows.slacks_as_written(&guess.slacks))
            },
        };
    }

    fn estimate(&mut self, fraction: f64, state: &mut State) {
        state.slacks = self.flow.rows.slacks_as_written(&self.interpolate(fraction).slacks);
    }
}
