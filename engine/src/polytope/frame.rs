//! The original data from which every tableau is computed, and that computation.

use super::tight_rows::{TightRows, evaluate};
use crate::algebra::{Affine, Cancellation, Elimination, ROUNDING, Refined, SUM_ROUNDING, SparseRow, Tally};

/// A constant whose terms at the vertex are this many times its own size is sought another way.
const FAR: f64 = 1e3;

/// A nonempty polytope that has vertices, with its equations made independent.
#[derive(Debug)]
pub struct Frame {
    pub variables: usize,
    /// Independent, and including the inequalities that are tight on the whole set.
    pub equations: Vec<Affine>,
    /// Slacks, in the polytope's order. One that is tight on the whole set is the zero form.
    pub inequalities: Vec<Affine>,
    pub cost: Affine,
    /// One for each inequality, unless all are 1.
    pub weights: Option<Vec<f64>>,
}

impl Frame {
    pub fn dimension(&self) -> usize {
        self.variables - self.equations.len()
    }

    #[inline]
    pub fn weight(&self, index: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights[index])
    }

    /// The count of the inequalities that are not tight on the whole set, each by its weight.
    pub fn total_weight(&self) -> f64 {
        self.open().map(|index| self.weight(index)).sum()
    }

    /// The least and the greatest of their weights.
    pub fn weight_range(&self) -> (f64, f64) {
        let weights = || self.weights.iter().flat_map(|weights| self.open().map(|index| weights[index]));
        (weights().reduce(f64::min).unwrap_or(1.0), weights().reduce(f64::max).unwrap_or(1.0))
    }

    /// The inequalities that are not tight on the whole set.
    pub fn open(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.inequalities.len()).filter(|&index| self.inequalities[index] != Affine::default())
    }

    /// As many inequalities as are independent of each other and of the equations, ascending.
    pub(super) fn independent_inequalities(&self) -> Vec<usize> {
        let count = self.inequalities.len();
        let rows: Vec<&SparseRow> =
            self.inequalities.iter().chain(&self.equations).map(|form| &form.terms[..]).collect();
        let factors = Elimination::of(&rows, self.variables, Cancellation::OF_FEW_ROWS);
        let mut chosen = factors.independent_rows();
        // An equation that was passed over takes the place of an inequality on which it depends.
        for equation in count..rows.len() {
            if chosen.contains(&equation) {
                continue;
            }
            let basis: Vec<&SparseRow> = chosen.iter().map(|&row| rows[row]).collect();
            let factors = Elimination::of(&basis, self.variables, Cancellation::ROUNDING_ONLY);
            let mut target = vec![Tally::starting_at(0.0); self.variables];
            Tally::add_row(&mut target, 1.0, rows[equation]);
            let weights = factors.refine_transposed(&basis, &target);
            let clarity = |at: usize| (weights.values[at].abs() / weights.noise(at)).max(0.0);
            let inequalities = (0..chosen.len()).filter(|&at| chosen[at] < count);
            inequalities
                .max_by(|&a, &b| clarity(a).total_cmp(&clarity(b)))
                .into_iter()
                .for_each(|at| chosen[at] = equation);
        }
        chosen.retain(|&row| row < count);
        chosen
    }

    /// The point in which the `tight` inequalities meet. With an `opening` one, the direction along
    /// them in which that grows at rate 1. `None` if they fix no such thing.
    pub(super) fn meet(&self, tight: impl Iterator<Item = usize>, opening: Option<usize>) -> Option<Refined> {
        let forms: Vec<&Affine> =
            tight.chain(opening).map(|index| &self.inequalities[index]).chain(&self.equations).collect();
        let opened = opening.map(|_| forms.len() - self.equations.len() - 1);
        let side = |(row, form): (usize, &&Affine)| match opened {
            None => Tally::starting_at(-form.constant),
            Some(opened) => Tally::starting_at(f64::from(row == opened)),
        };
        let sides: Vec<Tally> = forms.iter().enumerate().map(side).collect();
        let rows: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
        let factors = Elimination::of(&rows, self.variables, Cancellation::OF_FEW_ROWS);
        let is_fixed = factors.rank() == self.variables
            && opened.is_none_or(|opened| factors.pivots().any(|(row, _)| row == opened));
        is_fixed.then(|| factors.refine(&rows, &sides))
    }

    /// About how many operations that takes, with the slacks there.
    pub(super) fn work_to_meet(&self) -> usize {
        20 * self.inequalities.iter().chain(&self.equations).map(|form| form.terms.len()).sum::<usize>()
    }

    /// Writes the `loose` slacks, the cost and the coordinates as functions of the `tight` slacks:
    /// a row of coefficients and a constant for each. Every entry has full relative accuracy or is
    /// exactly zero. Returns `None` if the tight inequalities are dependent.
    pub(super) fn express(&self, tight: &[usize], loose: &[usize]) -> Option<Vec<f64>> {
        let basis =
            TightRows::new(tight.iter().map(|&index| &self.inequalities[index]).chain(&self.equations).collect())?;
        let forms: Vec<&Affine> = loose.iter().map(|&index| &self.inequalities[index]).chain([&self.cost]).collect();
        let multipliers = basis.multiplier_magnitudes(&forms);
        let width = tight.len() + 1;
        let side = |column: usize, row: usize, form: &Affine| {
            if column == tight.len() { form.constant } else { -f64::from(row == column) }
        };
        let solutions: Vec<_> = (0..width).map(|column| basis.solve(|row, form| side(column, row, form))).collect();
        let (mut entries, magnitudes) = evaluate(&forms, &multipliers, &solutions);
        let cleaned = |value: f64, magnitude: f64| if value.abs() <= ROUNDING * magnitude { 0.0 } else { value };
        entries.iter_mut().zip(&magnitudes).for_each(|(entry, &magnitude)| *entry = cleaned(*entry, magnitude));
        entries.extend((0..self.variables).flat_map(|variable| solutions.iter().map(move |found| found.x[variable])));
        // A far vertex adds rounding errors even to the constants that do not depend on the inequality that puts it so
        // far. Those follow from the row's coefficients and the tight inequalities' own constants.
        let mut at_base = None;
        for (row, (entries, magnitudes)) in
            entries.chunks_exact_mut(width).zip(magnitudes.chunks_exact(width)).enumerate()
        {
            let (last, term_size) = (tight.len(), magnitudes[tight.len()]);
            let used =
                (0..last).filter(|&column| entries[column] != 0.0).map(|column| (column, basis.rows[column].constant));
            let terms: f64 = used.clone().map(|(column, constant)| (magnitudes[column] * constant).abs()).sum();
            if term_size <= FAR * entries[last].abs().max(terms).max(forms[row].constant.abs()) {
                continue;
            }
            let base = || [basis.solve(|row, form| if row < last { 0.0 } else { form.constant })];
            let (values, sizes) = at_base.get_or_insert_with(|| evaluate(&forms, &multipliers, &base()));
            let (value, magnitude) = (values[row], sizes[row]);
            if FAR * (terms + magnitude) < term_size {
                let value = used.fold(value, |value, (column, constant)| value - entries[column] * constant);
                entries[last] = cleaned(value, terms + magnitude);
            }
        }
        let sides = || basis.rows.iter().map(|form| form.constant.abs()).filter(|&side| side > 0.0);
        if sides().fold(f64::INFINITY, f64::min) < SUM_ROUNDING * sides().fold(0.0, f64::max) {
            let coordinates = (0..self.variables).map(|variable| Affine::new([(variable, 1.0)], 0.0));
            let all = forms.iter().map(|&form| form.clone()).chain(coordinates);
            for (form, row) in all.zip(entries.chunks_exact_mut(width)).filter(|pair| pair.1[tight.len()] == 0.0) {
                row[tight.len()] = basis.value_beside_huge_sides(&form);
            }
        }
        let costs = &mut entries[loose.len() * width..][..width];
        for (column, cost) in costs.iter_mut().enumerate().filter(|pair| *pair.1 == 0.0) {
            let constant = if column == tight.len() { self.cost.constant } else { 0.0 };
            *cost = solutions[column].value_beside_huge_terms(&self.cost, constant);
        }
        entries.iter().all(|entry| entry.is_finite()).then_some(entries)
    }
}
