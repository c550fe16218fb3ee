//! Finding the point for given prices, from a guess at its loose slacks.

use super::basis::{Basis, Row};
use super::jacobian::{Jacobian, Linearization};
use super::relaxation::relax;
use super::slacks::Slacks;
use crate::algebra::{LAST_DIGITS, OBSERVED};
use crate::fields::halved;
use crate::polytope::log_unit;

/// A tight slack may yield more than a loose one of its column by this logarithm. A lower one costs pivots, and a higher one digits.
const BALANCE: f64 = 3.0;
/// A row whose sides differ by this factor is relaxed, up to so many times between two of Newton's steps.
const FAR_OFF: f64 = 4.0;
const MOST_RELAXATIONS: u32 = 3;
/// One of those steps changes a logarithm that counts by no more than this.
const STEEPEST: f64 = 3.0;
/// A guess is given up after so many rounds of either.
const MOST_ROUNDS: u32 = 40;
const MOST_SWEEPS: usize = 100;

pub(super) struct Corrector {
    pub basis: Basis,
    pub factorizations: u64,
}

impl Corrector {
    /// Gives the tight slacks the multipliers that those of the loose ones leave them.
    fn place(&self, slacks: &mut Slacks<'_>, prices: &[f64]) -> Option<()> {
        let mut slopes = prices.to_vec();
        for row in &self.basis.rows {
            let excess = slacks.slopes[row.own] - prices[row.own];
            row.entries().iter().for_each(|entry| slopes[entry.column()] -= entry.value * excess);
        }
        let mut tight = slopes.into_iter().enumerate().filter(|pair| self.basis.is_tight[pair.0]);
        tight.try_for_each(|(index, slope)| slacks.set(index, slope))
    }

    /// The column that unbalances a row most, if any does.
    fn heaviest(&self, row: &Row, log_yields: &[f64]) -> Option<usize> {
        let (own, mut worst) = (log_yields[row.own], (BALANCE, None));
        let unit = log_unit(own);
        let least = own + unit * (BALANCE - 2.0 * row.log_peak);
        for entry in row.entries().iter().filter(|entry| log_yields[entry.column()] > least) {
            let size = 2.0 * entry.value.abs().ln() + (log_yields[entry.column()] - own) / unit;
            if size > worst.0 {
                worst = (size, Some(entry.column()));
            }
        }
        worst.1
    }

    /// Pivots until the tableau suits the `slacks`. Each pivot multiplies a volume that is bounded, so few are needed.
    fn balance(&mut self, slacks: &Slacks<'_>) -> Option<()> {
        for _ in 0..MOST_SWEEPS {
            let before = self.basis.pivots;
            for position in 0..self.basis.rows.len() {
                let mut column = self.heaviest(&self.basis.rows[position], &slacks.log_yields);
                if column.is_some() && self.basis.refresh(position)? {
                    column = self.heaviest(&self.basis.rows[position], &slacks.log_yields);
                }
                if let Some(column) = column {
                    self.basis.pivot(position, column)?;
                }
            }
            if self.basis.pivots == before && !self.basis.settle()? {
                return Some(());
            }
        }
        None
    }

    /// The share of a Newton step that leaves no slack far above those that it must be balanced with.
    fn step_length(&self, slacks: &Slacks<'_>, changes: &[f64]) -> f64 {
        let mut length = 1.0_f64;
        for row in &self.basis.rows {
            let (own, unit) = (slacks.log_yields[row.own], log_unit(slacks.logs[row.own]));
            length = length.min(STEEPEST * unit / changes[row.own].abs());
            for entry in row.entries().iter().filter(|entry| changes[entry.column()] > STEEPEST * unit) {
                let room = own - slacks.log_yields[entry.column()] - 2.0 * unit * entry.value.abs().ln();
                length = length.min((room.max(0.0) + STEEPEST * unit) / changes[entry.column()]);
            }
        }
        length
    }

    /// Moves the loose slacks by a multiple of these changes of their logarithms, as their multipliers would move.
    pub fn shifted<'a>(
        &self,
        slacks: &Slacks<'a>,
        (multiple, changes): (f64, &[f64]),
        prices: &[f64],
    ) -> Option<Slacks<'a>> {
        let mut next = slacks.clone();
        for own in self.basis.rows.iter().map(|row| row.own) {
            next.set(own, slacks.slopes[own] - slacks.stiffness[own] * multiple * changes[own])?;
        }
        self.place(&mut next, prices).map(|()| next)
    }

    /// The point, whose last correction was below `accuracy`; the system there; and the rounds that it took.
    pub fn correct<'a>(
        &mut self,
        mut slacks: Slacks<'a>,
        prices: &[f64],
        accuracy: f64,
    ) -> Option<(Slacks<'a>, Jacobian, u32)> {
        let (mut last_size, mut relaxations) = (f64::INFINITY, 0);
        for round in 1..=MOST_ROUNDS {
            self.balance(&slacks)?;
            let equations = Linearization::new(&self.basis, &slacks, FAR_OFF);
            if !equations.far_off.is_empty()
                && (relaxations < MOST_RELAXATIONS || equations.misses.iter().any(|miss| !miss.is_finite()))
            {
                equations.far_off.iter().try_for_each(|&position| relax(&self.basis.rows[position], &mut slacks))?;
                relaxations += 1;

                continue;
            }
            relaxations = 0;
            let jacobian = equations.factor(&self.basis, &slacks)?;
            self.factorizations += 1;
            let changes = jacobian.correction(&self.basis, &slacks);
            // A logarithm is rounded in proportion to its size.
            let beyond_rounding = changes
                .iter()
                .zip(&slacks.logs)
                .map(|(change, log)| (change.abs() - LAST_DIGITS * log.abs()) / log_unit(*log).powi(2));
            let size = beyond_rounding.fold(0.0, f64::max);
            let length = self.step_length(&slacks, &changes);
            slacks = halved(length).take(12).find_map(|length| self.shifted(&slacks, (length, &changes), prices))?;
            if size <= accuracy || (size <= OBSERVED && size > 0.25 * last_size) {
                return Some((slacks, jacobian, round));
            }
            last_size = size;
        }
        None
    }
}
