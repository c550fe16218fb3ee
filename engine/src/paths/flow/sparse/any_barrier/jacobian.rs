//! Newton's system for the changes u of the slacks' logarithms, factored on its smaller side.
//!
//! With `G = T s / r` and `F = T theta(r) / theta(s)` for the stiffness theta, it is `u(r) - G u(s) = miss` and
//! `u(s) + F'u(r) = pull`. Most tight slacks are too small to move a loose one, and are left out of the matrix.

use super::basis::{Basis, Row};
use super::slacks::Slacks;
use crate::algebra::newton::Unpivoted;
use crate::algebra::{NEGLIGIBLE, sparse_dot};
use crate::polytope::log_unit;

/// Within this logarithm, a row's numbers are multiplied as they are.
const PLAIN: f64 = 500.0;
/// The logarithm of a term that `f64` would lose beside 1, with room for many of them.
const LOST: f64 = -60.0;

/// Calls `each` with the columns and entries of a row of G, but for those that are lost. `plain` has the slacks.
#[inline]
fn for_entries(row: &Row, logs: &[f64], plain: &[f64], mut each: impl FnMut(usize, f64)) {
    let own = logs[row.own];
    if own.abs() < PLAIN {
        let inverse = plain[row.own].recip();
        row.entries().iter().for_each(|entry| each(entry.column(), entry.value * inverse * plain[entry.column()]));
        return;
    }
    let unit = log_unit(own);
    for entry in row.entries().iter().filter(|entry| logs[entry.column()] > own + unit * (LOST - row.log_peak)) {
        each(entry.column(), entry.value * ((logs[entry.column()] - own) / unit).exp());
    }
}

/// Zero for those that no plain row needs, whose products would be slow to underflow.
fn plain_slacks(slacks: &Slacks<'_>) -> Vec<f64> {
    slacks.logs.iter().map(|&log| if log > LOST - PLAIN { log.exp() } else { 0.0 }).collect()
}

/// The rows' equations at a point.
pub(super) struct Linearization {
    /// `(h + T s) / r - 1`, in the unit of the row's logarithms.
    pub misses: Vec<f64>,
    /// The rows whose two sides differ by a great factor.
    pub far_off: Vec<usize>,
    /// The tight inequalities that count, and G in their order.
    heavy: Vec<usize>,
    g: Vec<Vec<(usize, f64)>>,
    plain: Vec<f64>,
}

impl Linearization {
    /// A row is far off if one side exceeds the other by this `factor`.
    pub fn new(basis: &Basis, slacks: &Slacks<'_>, factor: f64) -> Self {
        let (plain, mut places) = (plain_slacks(slacks), vec![usize::MAX; slacks.logs.len()]);
        let light = NEGLIGIBLE / basis.rows.iter().map(|row| row.log_peak).fold(0.0, f64::max).exp();
        let (mut misses, mut far_off, mut heavy, mut g) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (position, row) in basis.rows.iter().enumerate() {
            let own = slacks.logs[row.own];
            let constant =
                if row.constant == 0.0 { 0.0 } else { (row.constant.abs().ln() - own).exp().copysign(row.constant) };
            let (mut sum, mut size, mut kept) = (constant - 1.0, constant.abs() + 1.0, Vec::new());
            for_entries(row, &slacks.logs, &plain, |column, entry| {
                (sum, size) = (sum + entry, size + entry.abs());
                if entry.abs() > light {
                    if places[column] == usize::MAX {
                        places[column] = heavy.len();
                        heavy.push(column);
                    }
                    kept.push((places[column], entry));
                }
            });
            if !sum.is_finite() || size + sum.abs() > factor * (size - sum.abs()) {
                far_off.push(position);
            }
            misses.push(log_unit(own) * sum);
            // The rounding of a huge logarithm would part slacks that fall together.
            if log_unit(own) > 1.0 {
                let (fall, total) = (sum + 1.0, kept.iter().map(|entry| entry.1).sum::<f64>());
                kept.iter_mut().filter(|_| (fall - 1.0).abs() < 0.5).for_each(|entry| entry.1 /= total);
            }
            g.push(kept);
        }
        Self { misses, far_off, heavy, g, plain }
    }

    pub fn factor(self, basis: &Basis, slacks: &Slacks<'_>) -> Option<Jacobian> {
        let mut places = vec![usize::MAX; slacks.logs.len()];
        self.heavy.iter().enumerate().for_each(|(place, &column)| places[column] = place);
        let mut f = vec![Vec::new(); self.heavy.len()];
        for (position, row) in basis.rows.iter().enumerate() {
            for entry in row.entries().iter().filter(|entry| places[entry.column()] != usize::MAX) {
                let ratio = slacks.stiffness[row.own] / slacks.stiffness[entry.column()];
                f[places[entry.column()]].push((position, entry.value * ratio));
            }
        }
        let work = |left: &[Vec<(usize, f64)>], right: &[Vec<(usize, f64)>]| {
            let products: usize = left.iter().flatten().map(|term| right[term.0].len()).sum();
            // The factors fill in at worst as the product does.
            products as f64 + (products as f64).min((left.len() as f64).powi(2)) * left.len() as f64 / 10.0
        };
        let is_by_rows = work(&self.g, &f) <= work(&f, &self.g);
        let factors = if is_by_rows { Unpivoted::of_product(&self.g, &f) } else { Unpivoted::of_product(&f, &self.g) }?;
        Some(Jacobian { equations: self, f, is_by_rows, factors })
    }
}

pub(super) struct Jacobian {
    pub equations: Linearization,
    /// F' by rows, for the tight inequalities that count.
    f: Vec<Vec<(usize, f64)>>,
    /// Whether the factors are those of `I + G F'`, or else of `I + F'G`.
    is_by_rows: bool,
    factors: Unpivoted,
}

impl Jacobian {
    /// Solves `(I + G F') u = side`.
    fn solve(&self, mut side: Vec<f64>) -> Vec<f64> {
        if self.is_by_rows {
            self.factors.solve(&mut side);
            return side;
        }
        let mut tight: Vec<f64> = self.f.iter().map(|row| sparse_dot(row, &side)).collect();
        self.factors.solve(&mut tight);
        side.iter_mut().zip(&self.equations.g).for_each(|(loose, row)| *loose -= sparse_dot(row, &tight));
        side
    }

    /// The changes of all logarithms that meet the equations.
    pub fn correction(&self, basis: &Basis, slacks: &Slacks<'_>) -> Vec<f64> {
        completed(basis, slacks, &self.solve(self.equations.misses.clone()), vec![0.0; slacks.logs.len()])
    }

    /// Their rates, if the prices change at these.
    pub fn rates(&self, basis: &Basis, slacks: &Slacks<'_>, prices: &[f64]) -> Vec<f64> {
        let mut pulls = prices.to_vec();
        for row in basis.rows.iter().filter(|row| prices[row.own] != 0.0) {
            row.entries().iter().for_each(|entry| pulls[entry.column()] += entry.value * prices[row.own]);
        }
        pulls.iter_mut().zip(&slacks.stiffness).for_each(|(pull, stiffness)| *pull /= -stiffness);
        let image = |row: &Row| {
            let mut sum = 0.0;
            for_entries(row, &slacks.logs, &self.equations.plain, |column, entry| sum += entry * pulls[column]);
            sum
        };
        let loose = self.solve(basis.rows.iter().map(image).collect());
        completed(basis, slacks, &loose, pulls)
    }
}

/// All changes, from those of the `loose` slacks and the `pulls` on the tight ones.
fn completed(basis: &Basis, slacks: &Slacks<'_>, loose: &[f64], mut pulls: Vec<f64>) -> Vec<f64> {
    let mut pushes = vec![0.0; pulls.len()];
    for (row, &change) in basis.rows.iter().zip(loose) {
        let push = slacks.stiffness[row.own] * change;
        row.entries().iter().for_each(|entry| pushes[entry.column()] += entry.value * push);
        pulls[row.own] = change;
    }
    for ((change, push), stiffness) in pulls.iter_mut().zip(pushes).zip(&slacks.stiffness) {
        *change -= push / stiffness;
    }
    pulls
}
