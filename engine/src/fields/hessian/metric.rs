//! The log barrier's Hessian in a chart, `M = I + G'G`, in buffers that are reused.
//!
//! Near the boundary most tight slacks are tiny, and so are their columns of G. Only the other,
//! *heavy* columns are formed and factored. The *light* ones act through the tableau, and a few
//! sweeps of block Gauss-Seidel take them in to full accuracy.
//!
//! With weights, G is formed from the slacks over their weights' roots, and every column is heavy.
//! Callers still see plain log rates, and gradients for a unit of their column's weight.

use crate::algebra::lanes::{
    LANES, Lanes, Padded, ZEROS, banded, banded_dot, banded_peak, each, greatest, plus_product, product, raised, total,
    unrolled, where_positive,
};
use crate::algebra::{Gram, Packed, dot, peak, vectorized};
use crate::polytope::Tableau;

/// The most that the norm of all light columns together can be. A sweep gains its square.
const LIGHT: f64 = 0.05;
/// Fewer light columns than this save nothing.
const FEWEST_LIGHT: usize = 5;
const MOST_SWEEPS: usize = 9;
/// Beside a smaller loose slack, the products that stand for light columns could leave `f64`'s range.
const TINY: f64 = 1e-100;
/// A smaller vector is multiplied by this power of two, and its image divided, for the same reason.
const BOOST: f64 = f64::from_bits((1023 + 664) << 52);

#[derive(Clone, Debug)]
pub struct Metric {
    /// The tight slacks.
    pub local: Padded,
    /// The loose slacks, and their reciprocals with zero for a zero slack.
    pub loose: Padded,
    inverses: Padded,
    greatest_inverse: f64,
    /// `G'e`, and the largest magnitude in each column of G.
    pub column_sums: Padded,
    pub column_peaks: Padded,
    /// The reciprocals of the tight inequalities' weights.
    pub per_weight: Padded,
    /// The root of the greatest weight over the least. Errors can grow by this factor.
    pub lopsidedness: f64,
    roots: Option<Roots>,
    pub factorizations: u64,
    /// h, T, T' and the reduced costs, and the revision of the tableau that they are from.
    constants: Padded,
    slopes: Packed,
    transposed: Packed,
    pub costs: Padded,
    revision: Option<u64>,
    heavy: Vec<usize>,
    heavy_columns: Vec<Lanes>,
    gram: Gram,
    /// The tight slacks, with zero for the heavy ones.
    light: Padded,
    /// A bound on the norm of the light columns.
    light_norm: f64,
    /// G times the last vector spread, or about G times the last solution.
    pub image: Padded,
    /// That over the loose slacks.
    by_row: Padded,
    /// A vector's light entries, those times their slacks, and its heavy entries.
    light_part: Padded,
    by_column: Padded,
    by_heavy: Vec<f64>,
}

/// The roots of the weights, by column and by row.
#[derive(Clone, Debug)]
struct Roots {
    tight: Vec<f64>,
    loose: Vec<f64>,
}

impl Metric {
    pub fn new(tableau: &Tableau) -> Self {
        let (height, width) = (tableau.loose().len(), tableau.dimension());
        let [loose, inverses, constants, image, by_row] = std::array::from_fn(|_| Padded::zeros(height));
        let [local, column_sums, column_peaks, mut per_weight, costs, light, light_part, by_column] =
            std::array::from_fn(|_| Padded::zeros(width));
        per_weight.fill(1.0);
        let (least, greatest) = tableau.frame().weight_range();
        Self {
            heavy_columns: vec![ZEROS; loose.count() * width],
            per_weight,
            lopsidedness: (greatest / least).sqrt(),
            roots: None,
            local,
            loose,
            inverses,
            greatest_inverse: 0.0,
            column_sums,
            column_peaks,
            factorizations: 0,
            constants,
            slopes: Packed::zeros(height, width),
            transposed: Packed::zeros(width, height),
            costs,
            revision: None,
            heavy: Vec::with_capacity(width),
            gram: Gram::for_at_most(width),
            light,
            light_norm: 0.0,
            image,
            by_row,
            light_part,
            by_column,
            by_heavy: vec![0.0; width],
        }
    }

    /// Reads the tight slacks and computes the loose ones. Returns whether the point is in the set.
    pub fn place(&mut self, tableau: &Tableau, slacks: &mut [f64]) -> bool {
        self.read(tableau, slacks);
        let is_inside = self.place_local(tableau);
        tableau.loose().iter().zip(&*self.loose).for_each(|(&index, &slack)| slacks[index] = slack);
        is_inside
    }

    pub fn read(&mut self, tableau: &Tableau, slacks: &[f64]) {
        self.local.iter_mut().zip(tableau.tight()).for_each(|(local, &index)| *local = slacks[index]);
    }

    #[cold]
    fn pack(&mut self, tableau: &Tableau) {
        let rows = (0..self.loose.len()).map(|row| tableau.coefficients(row));
        self.slopes.set_rows(rows.clone());
        self.transposed.set_columns(rows);
        self.costs.copy_from_slice(tableau.reduced_costs());
        self.constants.iter_mut().enumerate().for_each(|(row, constant)| *constant = tableau.constant(row));
        if let Some(weights) = &tableau.frame().weights {
            let roots = |indices: &[usize]| indices.iter().map(|&index| weights[index].sqrt()).collect();
            self.roots = Some(Roots { tight: roots(tableau.tight()), loose: roots(tableau.loose()) });
            self.per_weight.iter_mut().zip(tableau.tight()).for_each(|(share, &at)| *share = weights[at].recip());
        }
    }

    /// Computes `loose` from `local`. Returns whether none is negative.
    pub fn place_local(&mut self, tableau: &Tableau) -> bool {
        if self.revision.replace(tableau.revision()) != Some(tableau.revision()) {
            self.pack(tableau);
        }
        banded!(self.loose.count(), |bands| {
            let (loose, inverses) = (self.loose.bands_mut(bands), self.inverses.bands_mut(bands));
            let (constants, mut outside, mut peaks) = (self.constants.bands(bands), ZEROS, ZEROS);
            self.slopes.multiply(&self.local, loose);
            for band in 0..bands {
                let slacks = each(|lane| constants[band][lane] + loose[band][lane]);
                (loose[band], inverses[band]) = (slacks, where_positive(slacks, each(|lane| slacks[lane].recip())));
                outside = each(|lane| if slacks[lane] >= 0.0 { outside[lane] } else { 1.0 });
                peaks = raised(peaks, inverses[band]);
            }
            self.greatest_inverse = greatest(peaks);
            total(outside) == 0.0
        })
    }

    /// Forms G at the point last placed, as far as it is needed.
    pub fn scale(&mut self) {
        let (height, width) = (self.loose.len(), self.local.len());
        if width < FEWEST_LIGHT || self.roots.is_some() || self.greatest_inverse > TINY.recip() {
            return self.scale_all();
        }
        let most = LIGHT * LIGHT / (height * width) as f64;
        let squares = banded!(self.local.count(), |bands| {
            let (local, light, mut squares) = (self.local.bands(bands), self.light.bands_mut(bands), ZEROS);
            let (sums, peaks) = (self.column_sums.bands_mut(bands), self.column_peaks.bands_mut(bands));
            self.transposed.multiply_with_peaks(&self.inverses, sums, peaks);
            for band in 0..bands {
                let (local, peak) = (local[band], product(peaks[band], local[band]));
                let square = product(peak, peak);
                (sums[band], peaks[band]) = (product(sums[band], local), peak);
                light[band] = each(|lane| if square[lane] <= most { local[lane] } else { 0.0 });
                squares = each(|lane| squares[lane] + if square[lane] <= most { square[lane] } else { 0.0 });
            }
            total(squares)
        });
        self.light_norm = (height as f64 * squares).sqrt();
        self.heavy.clear();
        let bands = self.local.count();
        for (band, (light, local)) in self.light.bands(bands).iter().zip(self.local.bands(bands)).enumerate() {
            let differences: [u64; LANES] = std::array::from_fn(|lane| light[lane].to_bits() ^ local[lane].to_bits());
            if differences.iter().fold(0, |any, bits| any | bits) != 0 {
                (0..LANES).filter(|&lane| differences[lane] != 0).for_each(|lane| self.heavy.push(band * LANES + lane));
            }
        }
        if self.heavy.len() + FEWEST_LIGHT > width {
            self.make_all_heavy();
        }
        self.form_heavy_columns();
    }

    /// Forms all of G.
    pub fn scale_all(&mut self) {
        self.make_all_heavy();
        self.form_heavy_columns();
        if self.roots.is_some() {
            return self.weigh_columns();
        }
        banded!(self.loose.count(), |bands| {
            for (column, (sum, peak)) in self.column_sums.iter_mut().zip(&mut *self.column_peaks).enumerate() {
                let (entries, mut sums) = (&self.heavy_columns[column * bands..][..bands], ZEROS);
                for entries in entries {
                    sums = each(|lane| sums[lane] + entries[lane]);
                }
                (*sum, *peak) = (total(sums), banded_peak(entries));
            }
        });
    }

    fn weigh_columns(&mut self) {
        let Some(Roots { tight, loose }) = &self.roots else { return };
        for (position, column) in self.heavy_columns.chunks_exact_mut(self.loose.count().max(1)).enumerate() {
            let column = column.as_flattened_mut();
            column.iter_mut().zip(loose).for_each(|(entry, root)| *entry *= root / tight[position]);
            (self.column_sums[position], self.column_peaks[position]) =
                (dot(column, loose) / tight[position], peak(column));
        }
    }

    fn make_all_heavy(&mut self) {
        self.heavy.clear();
        self.heavy.extend(0..self.local.len());
    }

    pub fn has_light(&self) -> bool {
        self.heavy.len() < self.local.len()
    }

    fn form_heavy_columns(&mut self) {
        banded!(self.loose.count(), |bands| {
            let (inverses, local) = (self.inverses.bands(bands), &*self.local);
            for (position, &column) in self.heavy.iter().enumerate() {
                let slack = [local[column]; LANES];
                for (band, scaled) in self.heavy_columns[position * bands..][..bands].iter_mut().enumerate() {
                    *scaled = product(product(self.slopes.band(bands, band, column), slack), inverses[band]);
                }
            }
        });
    }

    /// Returns false if that fails, as it does when G is not finite.
    pub fn factor(&mut self) -> bool {
        let (bands, count) = (self.loose.count(), self.heavy.len());
        self.factorizations += 1;
        self.gram.factor(&self.heavy_columns[..bands * count], bands, count)
    }

    /// Replaces `side`, which is zero for a zero slack, by `M^-1 side`. Returns a bound on the error, which is at most
    /// `accuracy` times the side's size. It leaves G times the solution in `image`, as accurately.
    pub fn solve(&mut self, side: &mut Padded, accuracy: f64) -> f64 {
        if !self.has_light() {
            self.weighed(side, |metric, side| {
                metric.gram.solve(side);
                metric.by_heavy.copy_from_slice(side);
                metric.spread_parts(false);
            });
            return 0.0;
        }
        let size = side.peak();
        if size > 0.0 && size < TINY {
            return self.boosted(side, |metric, side| metric.sweep(side, accuracy * size * BOOST)) / BOOST;
        }
        self.sweep(side, accuracy * size)
    }

    fn sweep(&mut self, side: &mut Padded, allowed_error: f64) -> f64 {
        let mut error = 0.0;
        vectorized(
            #[inline(always)]
            || {
                for sweep in 0..MOST_SWEEPS {
                    self.form_image(sweep > 0, Some(side));
                    error = self.light_norm * self.solve_light(side, sweep == 0);
                    if error <= allowed_error {
                        break;
                    }
                }
            },
        );
        std::mem::swap(side, &mut self.light_part);
        self.heavy.iter().zip(&self.by_heavy).for_each(|(&column, &entry)| side[column] = entry);
        error
    }

    /// Finds the light entries that go with `by_row`, and returns the norm of their change.
    #[inline(always)]
    fn solve_light(&mut self, side: &Padded, is_first: bool) -> f64 {
        unrolled!(side.count(), |bands| {
            let (side, light, mut squares) = (side.bands(bands), self.light.bands(bands), ZEROS);
            let (solution, by_column) = (self.light_part.bands_mut(bands), self.by_column.bands_mut(bands));
            self.transposed.multiply(&self.by_row, by_column);
            if is_first {
                solution.fill(ZEROS);
            }
            for band in 0..bands {
                let (light, last, pulls) = (light[band], solution[band], product(by_column[band], light[band]));
                let next = where_positive(light, each(|lane| side[band][lane] - pulls[lane]));
                let change = each(|lane| next[lane] - last[lane]);
                (solution[band], by_column[band]) = (next, product(next, light));
                squares = plus_product(squares, change, change);
            }
            total(squares).sqrt()
        })
    }

    fn spread_parts(&mut self, has_light: bool) {
        vectorized(
            #[inline(always)]
            || self.form_image(has_light, None),
        );
    }

    /// Forms `image` and `by_row` from the heavy entries, and if `has_light` from `by_column`. With a `side`, the heavy
    /// entries are first solved for.
    #[inline(always)]
    fn form_image(&mut self, has_light: bool, side: Option<&[f64]>) {
        unrolled!(self.loose.count(), |bands| {
            let (image, inverses) = (self.image.bands_mut(bands), self.inverses.bands(bands));
            if has_light {
                self.slopes.multiply(&self.by_column, image);
                for (image, &inverses) in image.iter_mut().zip(inverses) {
                    *image = product(*image, inverses);
                }
            } else {
                image.fill(ZEROS);
            }
            let entries = &mut self.by_heavy[..self.heavy.len()];
            let columns = self.heavy_columns.chunks_exact(bands.max(1));
            if let Some(side) = side {
                for ((entry, &column), scaled) in entries.iter_mut().zip(&self.heavy).zip(columns.clone()) {
                    *entry = side[column] - if has_light { banded_dot(scaled, image) } else { 0.0 };
                }
                self.gram.solve(entries);
            }
            for (&entry, scaled) in entries.iter().zip(columns) {
                for (image, &scaled) in image.iter_mut().zip(scaled) {
                    *image = plus_product(*image, [entry; LANES], scaled);
                }
            }
            for (band, by_row) in self.by_row.bands_mut(bands).iter_mut().enumerate() {
                *by_row = product(image[band], inverses[band]);
            }
        });
    }

    /// Puts `G vector` in `image`.
    pub fn spread(&mut self, vector: &mut Padded) {
        let size = vector.peak();
        if self.has_light() && size > 0.0 && size < TINY {
            return self.boosted(vector, Self::spread);
        }
        self.weighed(vector, |metric, vector| {
            metric.by_heavy.iter_mut().zip(&metric.heavy).for_each(|(entry, &column)| *entry = vector[column]);
            multiply(&mut metric.by_column, vector, &metric.light);
            metric.spread_parts(metric.has_light());
        });
    }

    /// Does `work` on a vector times the weights' roots, and divides them out of it and its image.
    #[inline]
    fn weighed(&mut self, vector: &mut [f64], work: impl FnOnce(&mut Self, &mut [f64])) {
        if let Some(roots) = &self.roots {
            vector.iter_mut().zip(&roots.tight).for_each(|(entry, root)| *entry *= root);
        }
        work(self, vector);
        if let Some(roots) = &self.roots {
            let pairs = vector.iter_mut().zip(&roots.tight).chain(self.image.iter_mut().zip(&roots.loose));
            pairs.for_each(|(entry, root)| *entry /= root);
        }
    }

    fn boosted<T>(&mut self, vector: &mut Padded, work: impl FnOnce(&mut Self, &mut Padded) -> T) -> T {
        vector.iter_mut().for_each(|entry| *entry *= BOOST);
        let outcome = work(self, vector);
        vector.iter_mut().chain(&mut *self.image).for_each(|entry| *entry /= BOOST);
        outcome
    }

    /// `target = G' values`, where `value` gives that of each row from its number and slack.
    pub fn gather(&mut self, target: &mut Padded, value: impl Fn(usize, f64) -> f64) {
        let rows = self.image.iter_mut().zip(&*self.loose).enumerate();
        rows.for_each(|(row, (entry, &slack))| *entry = value(row, slack));
        if let Some(roots) = &self.roots {
            self.image.iter_mut().zip(&roots.loose).for_each(|(entry, root)| *entry *= root);
        }
        if self.has_light() {
            multiply(&mut self.by_row, &self.image, &self.inverses);
            self.transposed.multiply(&self.by_row, self.by_column.bands_mut(target.count()));
            multiply(target, &self.by_column, &self.light);
        }
        let bands = self.loose.count();
        for (position, &column) in self.heavy.iter().enumerate() {
            target[column] = dot(self.heavy_columns[position * bands..][..bands].as_flattened(), &self.image);
        }
        if let Some(roots) = &self.roots {
            target.iter_mut().zip(&roots.tight).for_each(|(entry, root)| *entry /= root);
        }
    }
}

fn multiply(products: &mut [f64], left: &[f64], right: &[f64]) {
    products.iter_mut().zip(left.iter().zip(right)).for_each(|(product, (left, right))| *product = left * right);
}
