//! Paths and visits as rows of a CSV file. There are millions of them, so they are written in this crate.

use std::io::Write;

use crate::algebra::unsigned_zero;
use crate::observers::{PathPoint, Trajectory, Visit};
use crate::text::{FORMULA_SIGNS, no_formula};

/// A column that only some runs have.
pub type ExtraColumn = (&'static str, fn(&PathPoint) -> Option<f64>);

/// How many columns of each kind a path's table has. In a sweep of the dimension, the smaller members leave cells empty.
pub struct PathColumns {
    pub variables: usize,
    pub slacks: usize,
    pub duals: usize,
    pub equation_duals: usize,
    /// Otherwise the multipliers follow the slacks.
    pub has_duals_last: bool,
    pub extra: Vec<ExtraColumn>,
    pub logs: usize,
}

impl PathColumns {
    /// Of `extra`, those that some point of the `paths` fills. The turning is among them only if it `has_turning`.
    pub fn extra(paths: &[&Trajectory], has_turning: bool) -> Vec<ExtraColumn> {
        let mut columns: Vec<ExtraColumn> = vec![
            ("proximity", |point| point.proximity),
            ("potential", |point| point.potential),
            ("mu", |point| point.mu),
        ];
        if has_turning {
            columns.push(("total_curvature", |point| Some(point.turning.curvature)));
            columns.push(("sonnevend_integral", |point| Some(point.turning.sonnevend)));
        }
        columns.extend::<[ExtraColumn; 5]>([
            ("gap", |point| point.residuals.as_ref().and(point.gap)),
            ("primal_residual", |point| Some(point.residuals.as_ref()?.primal)),
            ("dual_residual", |point| point.residuals.as_ref()?.dual),
            ("duality_gap", |point| point.residuals.as_ref()?.duality_gap),
            ("distance", |point| point.residuals.as_ref()?.distance),
        ]);
        columns.retain(|(_, value)| paths.iter().flat_map(|path| &path.path).any(|point| value(point).is_some()));
        columns
    }

    /// Each row begins with the `member_cells`.
    pub fn rows(&self, member_cells: &[u8], trajectory: &Trajectory) -> Vec<u8> {
        let (mut rows, mut numbers) = (Vec::new(), Vec::new());
        for point in &trajectory.path {
            let estimate = point.dual_estimate.as_ref();
            numbers.clear();
            numbers.extend([point.time, point.arc_length, point.objective]);
            numbers.extend(padded(&point.x, self.variables));
            numbers.extend(padded(&point.slacks, self.slacks));
            let after_slacks = numbers.len();
            numbers.extend(self.extra.iter().map(|(_, value)| value(point).unwrap_or(f64::NAN)));
            let log = |index: usize| if index < point.slacks.len() { point.log10_slack(index) } else { f64::NAN };
            numbers.extend((0..self.logs).map(log));
            let place = if self.has_duals_last { numbers.len() } else { after_slacks };
            let inequalities = padded(estimate.map_or(&[], |duals| &duals.inequalities), self.duals);
            let equations = padded(estimate.map_or(&[], |duals| &duals.equations), self.equation_duals);
            numbers.splice(place..place, inequalities.chain(equations));
            rows.extend_from_slice(member_cells);
            push_row(&mut rows, &numbers);
        }
        rows
    }
}

/// The same for a table of visits.
pub struct VisitColumns {
    pub member_cells: Vec<u8>,
    pub variables: usize,
    pub has_mu: bool,
    pub has_predictions: bool,
}

impl VisitColumns {
    pub fn write(&self, row: &mut Vec<u8>, number: u64, visit: &Visit) {
        row.clone_from(&self.member_cells);
        _ = write!(row, "{number}");
        push_text(row, &visit.label);
        push_numbers(row, [visit.time, visit.distance].into_iter().chain(padded(&visit.x, self.variables)));
        push_numbers(row, self.has_mu.then(|| visit.time.recip()));
        if self.has_predictions {
            push_text(row, visit.predicted.as_deref().unwrap_or_default());
        }
        row.push(b'\n');
    }
}

/// Appends a comma and a label, which may be the user's own.
fn push_text(row: &mut Vec<u8>, text: &str) {
    row.push(b',');
    if text.starts_with(FORMULA_SIGNS) || text.contains([',', '"']) {
        _ = write!(row, "\"{}\"", no_formula(text).replace('"', "\"\""));
    } else {
        row.extend_from_slice(text.as_bytes());
    }
}

/// Appends each number, after a comma, in the shortest form that reads back exactly.
pub fn push_numbers(row: &mut Vec<u8>, numbers: impl IntoIterator<Item = f64>) {
    let mut digits = zmij::Buffer::new();
    for number in numbers {
        let text = if number.is_nan() { "" } else { digits.format(unsigned_zero(number)) };
        row.push(b',');
        row.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
    }
}

/// Appends the numbers as the rest of a row. NaN stands for an empty cell.
pub fn push_row(table: &mut Vec<u8>, numbers: &[f64]) {
    let start = table.len();
    push_numbers(table, numbers.iter().copied());
    table.remove(start);
    table.push(b'\n');
}

fn padded(numbers: &[f64], width: usize) -> impl Iterator<Item = f64> {
    numbers.iter().copied().chain(std::iter::repeat(f64::NAN)).take(width)
}
