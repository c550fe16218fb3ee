//! The barriers: the term g(s) that each slack adds, and all that depends on it.
//!
//! A slack may be far too small for `f64`, so each is a function of its logarithm.

use std::str::FromStr;
use std::sync::Arc;

use super::formula::Formula;
use super::state::{Clock, State};
use crate::algebra::ALIKE;
use crate::error::{Error, Result};
use crate::keyword::normalized;
use crate::text::rounded;

/// A formula's law is read from these logarithms of a slack.
const DEPTHS: [f64; 3] = [-1e4, -2e4, -4e4];
/// The slope is finite at 0 if its growth for an e-fold of the slack has fallen to this logarithm of what it is at 1e-17, at
/// this logarithm of the slack.
const FADED: (f64, f64) = (-25.0, -1e9);
/// Past this logarithm of `s g''`, a formula may overflow.
const STEEP: f64 = 700.0;
/// A formula that first fails at these logarithms of a slack has lost it to rounding.
const CANCELLING: std::ops::Range<f64> = -39.0..-35.0;
/// Convexity is checked from this logarithm of a slack on, each time at this multiple of the last.
const CHECKED_LOGS: (f64, f64) = (-1e-3, 1.02);
/// A slope that passes through zero has no reach, and would make the elasticity infinite.
const LEAST_REACH: f64 = 1e-3;
const MOST_SEARCHES: usize = 100;

/// A convex function of a slack, whose slope is infinite at 0. The default is `-log s`.
///
/// It is parsed from `"log"`, `"inverse"`, `"entropy"`, or a formula in `s` like `"-2 sqrt(s)"`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Barrier(Definition);

#[derive(Clone, Debug, Default, PartialEq)]
enum Definition {
    #[default]
    Log,
    /// `1/s`
    Inverse,
    /// `s log s - s`
    Entropy,
    /// With the logarithm of the first slack above 1 at which it fails. Beyond that it is no barrier.
    Formula(Arc<Formula>, Growth, f64),
}

/// How the slope `-g'` grows as a slack vanishes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Growth {
    /// As `s^-p`.
    Power(f64),
    /// As `-log s`.
    Logarithmic,
    Other,
}

/// A barrier at one slack.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Terms {
    /// The logarithm of the stiffness `s g''`, by which the slope grows for an e-fold fall of the slack.
    pub log_stiffness: f64,
    /// The slope over the stiffness.
    pub reach: f64,
}

impl Terms {
    pub fn slope(self) -> f64 {
        self.reach * self.log_stiffness.exp()
    }

    /// The change of the slack's logarithm that changes the slope by about its own size.
    pub fn span(self) -> f64 {
        (1.0 + self.reach * self.reach).sqrt().min(1.0 + self.reach.abs())
    }
}

impl Barrier {
    #[doc(hidden)]
    pub const LOG: Self = Self(Definition::Log);
    #[doc(hidden)]
    pub const INVERSE: Self = Self(Definition::Inverse);

    #[inline]
    #[doc(hidden)]
    pub fn is_log(&self) -> bool {
        matches!(self.0, Definition::Log)
    }

    pub(crate) fn growth(&self) -> Growth {
        match self.0 {
            Definition::Log => Growth::Power(1.0),
            Definition::Inverse => Growth::Power(2.0),
            Definition::Entropy => Growth::Logarithmic,
            Definition::Formula(_, growth, _) => growth,
        }
    }

    /// The p of a slope that grows as `s^-p`.
    #[doc(hidden)]
    pub fn power(&self) -> Option<f64> {
        if let Growth::Power(power) = self.growth() { Some(power) } else { None }
    }

    pub(crate) fn value(&self, slack: f64) -> f64 {
        match &self.0 {
            _ if slack <= 0.0 => f64::INFINITY,
            Definition::Log => -slack.ln(),
            Definition::Inverse => slack.recip(),
            Definition::Entropy => slack * (slack.ln() - 1.0),
            Definition::Formula(formula, ..) => formula.at(slack.ln())[0].plain(),
        }
    }

    /// `None` where it is not convex, or has no value. A zero slack gets what a very small one has.
    #[inline]
    pub(crate) fn at(&self, log: f64) -> Option<Terms> {
        if log == f64::NEG_INFINITY {
            return self.at(DEPTHS[0]).or(Some(Terms { log_stiffness: f64::INFINITY, reach: 0.0 }));
        }
        match &self.0 {
            Definition::Log => Some(Terms { log_stiffness: -log, reach: 1.0 }),
            Definition::Inverse => Some(Terms { log_stiffness: std::f64::consts::LN_2 - 2.0 * log, reach: 0.5 }),
            Definition::Entropy => Some(Terms { log_stiffness: 0.0, reach: -log }),
            Definition::Formula(formula, _, ceiling) => terms(formula, log).filter(|_| log < *ceiling),
        }
    }

    /// The logarithm of the slack at which the slope is this, if there is one. A formula's is sought from a `guess`.
    #[inline]
    pub(crate) fn log_at_slope(&self, slope: f64, guess: f64) -> Option<f64> {
        let log = match self.0 {
            Definition::Log => -slope.ln(),
            Definition::Inverse => -0.5 * slope.ln(),
            Definition::Entropy => -slope,
            Definition::Formula(..) => self.search_slope(slope, guess)?,
        };
        log.is_finite().then_some(log)
    }

    fn search_slope(&self, slope: f64, mut log: f64) -> Option<f64> {
        for _ in 0..MOST_SEARCHES {
            let terms = self.at(log)?;
            let fall = terms.reach - slope * (-terms.log_stiffness).exp();
            let shift = self.shift(terms, fall);
            log += if shift.is_finite() { shift } else { 1.0 + fall.ln_1p() };
            if fall.abs() <= ALIKE * terms.span() {
                return Some(log);
            }
        }
        None
    }

    /// The relative growth of the stiffness for a relative fall of the slack.
    pub(crate) fn elasticity(&self, terms: Terms) -> f64 {
        match self.growth() {
            Growth::Power(power) => power,
            Growth::Logarithmic => 0.0,
            Growth::Other => terms.reach.max(LEAST_REACH).recip(),
        }
    }

    /// The change of a slack's logarithm at which its slope has fallen by `fall` times the stiffness.
    pub(crate) fn shift(&self, terms: Terms, fall: f64) -> f64 {
        match self.elasticity(terms) {
            0.0 => fall,
            elasticity => -(-elasticity * fall).ln_1p() / elasticity,
        }
    }

    /// The slope `-g'` at a slack of `state`, and 0 on a face.
    #[inline]
    pub(crate) fn slope(&self, state: &State, index: usize) -> f64 {
        match state.slacks[index] {
            0.0 => 0.0,
            slack if self.is_log() => slack.recip(),
            _ => self.at(state.log(index)).map_or(f64::NAN, Terms::slope),
        }
    }

    /// One over the slope's size there, which unlike the slope never passes through 0. For the logarithm it is the slack.
    #[inline]
    pub(crate) fn inverse_slope(&self, state: &State, index: usize) -> f64 {
        match state.slacks[index] {
            slack if self.is_log() || slack == 0.0 => slack,
            _ => self.inverse_slope_at(state.log(index)),
        }
    }

    #[inline(never)]
    fn inverse_slope_at(&self, log: f64) -> f64 {
        self.at(log).map_or(f64::NAN, |terms| (-terms.log_stiffness).exp() / terms.span())
    }

    /// The multiplier `-mu g' - g'' ds/dt` of a slack that is not zero.
    pub(crate) fn multiplier(&self, state: &State, index: usize) -> f64 {
        if state.is_plain() {
            let Clock { mu, pace } = state.tangent.clock.unwrap_or(Clock { mu: state.mu, pace: 1.0 });
            return (mu - state.rates[index] / pace) / state.slacks[index];
        }
        let each = |terms: Terms| {
            let net = state.mu * terms.reach - state.rates[index];
            (net.abs().ln() + terms.log_stiffness + state.log_scale).exp().copysign(net)
        };
        self.at(state.log(index)).map_or(f64::NAN, each)
    }

    /// Why there are no [`Terms`] at this logarithm of a slack.
    pub(crate) fn fault(&self, log: f64) -> String {
        let log = match &self.0 {
            Definition::Formula(formula, _, ceiling) if terms(formula, log).is_some() => log.min(*ceiling),
            _ => log,
        };
        let slack =
            if log > -STEEP { rounded(log.exp(), 3) } else { format!("1e{:.0}", log / std::f64::consts::LN_10) };
        match &self.0 {
            Definition::Formula(formula, ..) if formula.at(log)[2].sign() <= 0.0 => {
                format!("the barrier {self} is not strictly convex at s = {slack}")
            }
            _ => format!("the barrier {self} has no finite value at s = {slack}"),
        }
    }

    /// It must be convex for all slacks below 1. One that fails above that ends a path which comes there.
    fn of_formula(formula: Formula) -> Result<Self> {
        let formula = Arc::new(formula);
        let stiffness = |log: f64| terms(&formula, log).map_or(f64::NAN, |terms| terms.log_stiffness);
        let powers =
            [0, 1].map(|at| (stiffness(DEPTHS[at + 1]) - stiffness(DEPTHS[at])) / (DEPTHS[at] - DEPTHS[at + 1]));
        let growth = match powers {
            [first, second] if first.abs().max(second.abs()) < ALIKE * ALIKE && first == second => Growth::Logarithmic,
            [first, second] if first > 0.0 && (first - second).abs() <= ALIKE * first => {
                Growth::Power(crate::text::nearest(second, 11))
            }
            _ => Growth::Other,
        };
        let checked = std::iter::successors(Some(CHECKED_LOGS.0), |&log: &f64| Some(CHECKED_LOGS.1 * log));
        let mut large = checked.clone().map(|log| -log).take_while(|&log| log < STEEP);
        let ceiling = large.find(|&log| stiffness(log).is_nan()).unwrap_or(f64::INFINITY);
        let barrier = Self(Definition::Formula(Arc::clone(&formula), growth, ceiling));
        let logs = checked.take_while(|&log| log > FADED.1);
        let mut is_steep = false;
        let fault = logs
            .take_while(|&log| !std::mem::replace(&mut is_steep, stiffness(log) > STEEP))
            .find(|&log| stiffness(log).is_nan());
        // A constant factor changes nothing but the unit of time.
        let deepest = formula.at(FADED.1)[2];
        let has_faded = deepest.log_over(FADED.1) < FADED.0 + stiffness(CANCELLING.start).min(0.0);
        let has_finite_slope = (!is_steep && deepest.sign() == 0.0) || has_faded;
        match fault {
            Some(log) if CANCELLING.contains(&log) && !formula.at(log)[0].plain().is_finite() => {
                let slack = rounded(log.exp(), 1);
                Err(Error::new(format!(
                    "the barrier {barrier} cannot be computed at s = {slack}, where s is lost beside 1"
                ))
                .help("write it without a term like 1 - exp(-s) or log(1 + s), whose digits cancel as s vanishes"))
            }
            Some(log) if !has_finite_slope || formula.at(log)[2].sign() < 0.0 => Err(Error::new(barrier.fault(log))
                .help("a barrier is convex and falls steeply from 0, like -log(s), 1/s or s log(s)")),
            _ if has_finite_slope => Err(Error::new(format!(
                "the barrier {barrier} has a finite slope at s = 0, so paths would strike the boundary"
            ))
            .help("its slope must tend to minus infinity there, as those of -log(s), -sqrt(s) and s log(s) do")),
            _ => Ok(barrier),
        }
    }
}

fn terms(formula: &Formula, log: f64) -> Option<Terms> {
    let [value, first, second] = formula.at(log);
    let terms = Terms { log_stiffness: second.log_over(log), reach: -first.over(second) };
    (terms.log_stiffness.is_finite() && terms.reach.is_finite() && !value.sign().is_nan()).then_some(terms)
}

impl FromStr for Barrier {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match &normalized(text)[..] {
            "log" | "logarithmic" => Ok(Self::LOG),
            "inverse" => Ok(Self::INVERSE),
            "entropy" => Ok(Self(Definition::Entropy)),
            word if word.len() > 2 && word.chars().all(char::is_alphabetic) => {
                Err(Error::new(format!("unknown barrier `{text}`, which is no formula in s either"))
                    .suggest(text, ["log", "inverse", "entropy"]))
            }
            _ => Self::of_formula(text.parse()?),
        }
    }
}

impl std::fmt::Display for Barrier {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(match &self.0 {
            Definition::Log => "log",
            Definition::Inverse => "inverse",
            Definition::Entropy => "entropy",
            Definition::Formula(formula, ..) => &formula.text,
        })
    }
}

impl<'de> serde::Deserialize<'de> for Barrier {
    fn deserialize<D: serde::Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
    }
}
