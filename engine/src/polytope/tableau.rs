//! The polytope as seen from one vertex: everything as a function of d chosen slacks.

use std::sync::Arc;

use super::frame::Frame;
use crate::algebra::{Affine, NEGLIGIBLE, RowSpace, dot, norm, peak_product};

/// Loss of relative accuracy at which a tableau is no longer good for following a path.
const PATH_LOSS: f64 = 1e3;
/// Loss at which it is no longer good for choosing the next pivot.
const PIVOT_LOSS: f64 = 1e6;
/// Below this angle, the choice of a first basis is left to elimination, to which units are nothing.
const NEARLY_PARALLEL: f64 = 1e-8;
const PIVOTS_BETWEEN_REFRESHES: u32 = 256;

/// The simplex method's tableau. Its columns are d independent inequalities, the *tight* ones,
/// which meet in its origin. The origin is a vertex if no loose slack is negative there.
///
/// Each row holds d coefficients and a constant: first the loose slacks (`r = h + T s`), then the
/// cost (the reduced costs), then the coordinates.
#[derive(Clone, Debug)]
pub struct Tableau {
    frame: Arc<Frame>,
    tight: Vec<usize>,
    loose: Vec<usize>,
    entries: Vec<f64>,
    /// For each entry, the largest number that went into it; its error is proportional to this.
    peaks: Vec<f64>,
    wear: Wear,
    /// Counts pivots, so that others can tell when what they derived is out of date.
    version: u64,
    refreshes: u64,
    /// Room for a pivot row's columns that are not zero, and for the tight slacks.
    used_columns: Vec<usize>,
    gathered: Vec<f64>,
}

/// What the pivots since the last refresh have done to the entries.
#[derive(Clone, Copy, Debug, Default)]
struct Wear {
    pivots: u32,
    worst_loss: f64,
    /// An entry became zero, or perhaps only very small: 1e-18 - 1 + 1.
    cancelled: bool,
}

impl Tableau {
    /// Some tableau of `frame`, or `None` if the set holds a whole line and so has no vertex.
    pub fn new(frame: Arc<Frame>, column_scales: &[f64]) -> Option<Self> {
        let rescaled = |rows: &[Affine]| -> Vec<_> { rows.iter().map(|row| row.in_units(column_scales)).collect() };
        let mut span = RowSpace::new(frame.variables);
        span.extend(&rescaled(&frame.equations));
        let mut tight = span.extend(&rescaled(&frame.inequalities));
        if tight.len() != frame.dimension() || span.weakest_accepted < NEARLY_PARALLEL {
            tight = frame.independent_inequalities();
        }
        Self::with_tight(frame, tight)
    }

    /// `None` unless the inequalities `tight`, which ascend, fix a point.
    fn with_tight(frame: Arc<Frame>, tight: Vec<usize>) -> Option<Self> {
        if tight.len() != frame.dimension() {
            return None;
        }
        let loose: Vec<usize> =
            (0..frame.inequalities.len()).filter(|index| tight.binary_search(index).is_err()).collect();
        let entries = frame.express(&tight, &loose)?;
        let peaks = entries.iter().map(|entry| entry.abs()).collect();
        let (wear, used_columns, gathered) = (Wear::default(), vec![0; tight.len() + 1], vec![0.0; tight.len()]);
        Some(Self { frame, tight, loose, entries, peaks, wear, version: 0, refreshes: 0, used_columns, gathered })
    }

    /// Another tableau of the same frame.
    pub(super) fn moved_to(&self, tight: Vec<usize>) -> Option<Self> {
        Self::with_tight(Arc::clone(&self.frame), tight)
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    pub fn dimension(&self) -> usize {
        self.tight.len()
    }

    /// The inequality of each column.
    pub fn tight(&self) -> &[usize] {
        &self.tight
    }

    /// The inequality of each row.
    pub fn loose(&self) -> &[usize] {
        &self.loose
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    /// Changes whenever an entry may have.
    pub fn revision(&self) -> u64 {
        self.version + self.refreshes
    }

    pub fn coefficients(&self, row: usize) -> &[f64] {
        &self.entries[row * (self.dimension() + 1)..][..self.dimension()]
    }

    /// The row's value at the origin.
    pub fn constant(&self, row: usize) -> f64 {
        self.entries[row * (self.dimension() + 1) + self.dimension()]
    }

    /// The row's value where the tight inequalities have the slacks `local`.
    pub fn value(&self, row: usize, local: &[f64]) -> f64 {
        self.constant(row) + dot(self.coefficients(row), local)
    }

    pub fn cost_row(&self) -> usize {
        self.loose.len()
    }

    pub fn coordinate_rows(&self) -> std::ops::Range<usize> {
        self.cost_row() + 1..self.cost_row() + 1 + self.frame.variables
    }

    pub fn reduced_costs(&self) -> &[f64] {
        self.coefficients(self.cost_row())
    }

    pub fn origin(&self) -> Vec<f64> {
        self.coordinate_rows().map(|row| self.constant(row)).collect()
    }

    /// For each column, the change of coordinates that opens it by 1 and keeps the others tight.
    pub fn edges(&self) -> impl Iterator<Item = Vec<f64>> {
        (0..self.dimension()).map(|column| self.coordinate_rows().map(|row| self.coefficients(row)[column]).collect())
    }

    pub fn origin_is_feasible(&self) -> bool {
        (0..self.loose.len()).all(|row| self.constant(row) >= 0.0)
    }

    /// Every inequality's slack at the origin.
    pub fn origin_slacks(&self) -> Vec<f64> {
        let mut slacks = vec![0.0; self.frame.inequalities.len()];
        self.loose.iter().enumerate().for_each(|(row, &index)| slacks[index] = self.constant(row));
        slacks
    }

    /// The inequalities that have no slack at the origin, ascending.
    pub fn tight_at_origin(&self) -> Vec<usize> {
        let slacks = self.origin_slacks();
        (0..slacks.len()).filter(|&index| slacks[index] == 0.0).collect()
    }

    /// Each inequality whose slack can change, with its change along `column` and along `other`.
    pub fn slopes(&self, column: usize, other: usize) -> impl Iterator<Item = (usize, f64, f64)> {
        let own = [(self.tight[column], 1.0, f64::from(column == other))];
        let second = (column != other).then_some((self.tight[other], 0.0, 1.0));
        let rows = self.loose.iter().enumerate();
        let loose =
            rows.map(move |(row, &index)| (index, self.coefficients(row)[column], self.coefficients(row)[other]));
        own.into_iter().chain(second).chain(loose)
    }

    /// The tight inequalities' entries of a vector over all inequalities.
    pub fn local(&self, all: &[f64]) -> Vec<f64> {
        self.tight.iter().map(|&index| all[index]).collect()
    }

    /// The point that has these slacks, of which only the tight ones are read.
    pub fn coordinates(&self, slacks: &[f64]) -> Vec<f64> {
        let local = self.local(slacks);
        self.coordinate_rows().map(|row| self.value(row, &local)).collect()
    }

    /// The change of coordinates that changes the tight slacks by `local`.
    pub fn displacement(&self, local: &[f64]) -> Vec<f64> {
        self.coordinate_rows().map(|row| dot(self.coefficients(row), local)).collect()
    }

    /// For each inequality, how much its slack can change over a unit distance within the set's
    /// affine hull. It is zero for one that is constant there.
    pub fn slack_gradients(&self) -> Vec<f64> {
        let mut equations = RowSpace::new(self.frame.variables);
        equations.extend(&self.frame.equations);
        let normals: Vec<Vec<f64>> =
            equations.orthonormal_rows().iter().map(|row| row.to_dense(self.frame.variables)).collect();
        let along_hull = |form: &Affine| {
            let mut gradient = form.to_dense(self.frame.variables);
            normals.iter().for_each(|normal| crate::algebra::add_scaled(&mut gradient, -form.slope(normal), normal));
            norm(&gradient)
        };
        let mut gradients: Vec<f64> = self.frame.inequalities.iter().map(along_hull).collect();
        for (row, &index) in self.loose.iter().enumerate() {
            if self.coefficients(row).iter().all(|&entry| entry == 0.0) {
                gradients[index] = 0.0;
            }
        }
        gradients
    }

    /// The row and column of the largest entry of `diag(1/r) T diag(s)` at these slacks, if it exceeds `bound`.
    pub fn largest_scaled_entry(&mut self, slacks: &[f64], bound: f64) -> Option<(usize, usize)> {
        self.gathered.iter_mut().zip(&self.tight).for_each(|(local, &index)| *local = slacks[index]);
        let mut worst = (bound, None);
        for (row, &index) in self.loose.iter().enumerate() {
            let entries = self.coefficients(row);
            let largest = peak_product(entries, &self.gathered);
            // A zero slack that still depends on a positive one gives infinity here, and goes first.
            if largest / slacks[index] > worst.0 {
                let column =
                    entries.iter().zip(&self.gathered).position(|(entry, local)| entry.abs() * local == largest);
                worst = (largest / slacks[index], column.map(|column| (row, column)));
            }
        }
        worst.1
    }

    /// Exchanges the inequalities of `row` and `column`, whose entry must not be zero.
    pub fn pivot(&mut self, row: usize, column: usize) {
        let width = self.dimension() + 1;
        let (entries_before, entries_rest) = self.entries.split_at_mut(row * width);
        let (peaks_before, peaks_rest) = self.peaks.split_at_mut(row * width);
        let (solved, entries_after) = entries_rest.split_at_mut(width);
        let (solved_peaks, peaks_after) = peaks_rest.split_at_mut(width);

        let pivot = solved[column];
        let pivot_loss = solved_peaks[column] / pivot.abs();
        (solved[column], solved_peaks[column]) = (-1.0, 1.0);
        for (entry, peak) in solved.iter_mut().zip(solved_peaks.iter_mut()) {
            *peak = peak.max(entry.abs() * pivot_loss) / pivot.abs();
            *entry /= -pivot;
        }

        let mut count = 0;
        for (k, &entry) in solved.iter().enumerate() {
            self.used_columns[count] = k;
            count += usize::from(entry != 0.0);
        }
        let entries = entries_before.chunks_exact_mut(width).chain(entries_after.chunks_exact_mut(width));
        let peaks = peaks_before.chunks_exact_mut(width).chain(peaks_after.chunks_exact_mut(width));
        for (position, (entries, peaks)) in entries.zip(peaks).enumerate() {
            let (factor, factor_peak) = (entries[column], peaks[column]);
            if factor == 0.0 {
                continue;
            }
            // Coordinates and the cost's constant are only output: absolute accuracy is enough.
            let watched = match (position + 1).cmp(&self.loose.len()) {
                std::cmp::Ordering::Less => width,
                std::cmp::Ordering::Equal => width - 1,
                std::cmp::Ordering::Greater => 0,
            };
            (entries[column], peaks[column]) = (0.0, 0.0);
            for &k in &self.used_columns[..count] {
                let value = entries[k] + factor * solved[k];
                let peak = peaks[k].max(factor.abs() * solved_peaks[k]).max(factor_peak * solved[k].abs());
                let floor = if k < watched { NEGLIGIBLE } else { 4.0 * f64::EPSILON };
                (entries[k], peaks[k]) = if value.abs() <= floor * peak { (0.0, 0.0) } else { (value, peak) };
                if k < watched && entries[k] == 0.0 {
                    self.wear.cancelled = true;
                } else if k < watched && peak > self.wear.worst_loss * value.abs() {
                    self.wear.worst_loss = peak / value.abs();
                }
            }
        }
        std::mem::swap(&mut self.tight[column], &mut self.loose[row]);
        self.wear.pivots += 1;
        self.version += 1;
    }

    /// Recomputes the entries from the original data. If rounding has let dependent inequalities
    /// into the columns, the updated entries stay, and the path's drift shows the damage.
    pub fn refresh(&mut self) {
        if self.wear.pivots == 0 {
            return;
        }
        if let Some(entries) = self.frame.express(&self.tight, &self.loose) {
            self.entries = entries;
        }
        self.peaks.iter_mut().zip(&self.entries).for_each(|(peak, entry)| *peak = entry.abs());
        self.wear = Wear::default();
        self.refreshes += 1;
    }

    /// Refreshes unless every entry is still accurate. Returns whether it did.
    pub fn refresh_if_in_doubt(&mut self) -> bool {
        let Wear { pivots, worst_loss, cancelled } = self.wear;
        let in_doubt = cancelled || worst_loss > PATH_LOSS || pivots >= PIVOTS_BETWEEN_REFRESHES;
        if in_doubt {
            self.refresh();
        }
        in_doubt
    }

    /// A pivot within a series, whose end is checked with [`Self::refresh_if_in_doubt`].
    pub fn pivot_in_series(&mut self, row: usize, column: usize) {
        self.pivot(row, column);
        if self.wear.worst_loss > PIVOT_LOSS {
            self.refresh();
        }
    }

    /// Makes the inequalities `wanted` tight. Fails with the first that depends on those before it.
    pub fn make_tight(&mut self, wanted: &[usize]) -> Result<(), usize> {
        for &index in wanted {
            self.tighten(index, wanted).then_some(()).ok_or(index)?;
        }
        self.refresh();
        Ok(())
    }

    /// Makes tight each of `order` that is independent of those before it, and returns these.
    pub fn tighten_in_order(&mut self, order: &[usize]) -> Vec<usize> {
        let mut kept = Vec::new();
        for &index in order {
            if kept.len() < self.dimension() && !kept.contains(&index) && self.tighten(index, &kept) {
                kept.push(index);
            }
        }
        self.refresh();
        kept
    }

    /// Makes an inequality tight in place of one that is not `kept`. Returns whether it could.
    fn tighten(&mut self, index: usize, kept: &[usize]) -> bool {
        let Some(row) = self.loose.iter().position(|&loose| loose == index) else { return true };
        let best_column = |tableau: &Self| {
            let size = |column: usize| tableau.coefficients(row)[column].abs();
            let free = (0..tableau.dimension()).filter(|&column| !kept.contains(&tableau.tight[column]));
            free.filter(|&column| size(column) > 0.0).max_by(|&a, &b| size(a).total_cmp(&size(b)))
        };
        if best_column(self).is_none() {
            self.refresh();
        }
        best_column(self).map(|column| self.pivot_in_series(row, column)).is_some()
    }
}
