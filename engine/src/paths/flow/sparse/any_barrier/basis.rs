//! A tableau that is kept sparse: each loose slack as `r = h + T s`, in the tight slacks s.
//!
//! The equations have columns too, and stay tight.

use crate::algebra::{
    ATTAINABLE, Affine, Cancellation, Elimination, LAST_DIGITS, Refined, SparseRow, Tally, sum_past_cancellations,
};
use crate::limits::TABLEAU_ENTRIES;

/// A row is computed anew once an entry's terms exceed it by this factor.
const MOST_LOSS: f32 = 1e3;
/// An entry that its correction changes by more than this share is rounding error.
const UNSETTLED: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub value: f64,
    column: u32,
    /// The factor by which the largest number that went into it exceeds it.
    loss: f32,
}

impl Entry {
    #[inline]
    pub fn column(self) -> usize {
        self.column as usize
    }
}

pub(super) struct Row {
    /// The constraint whose slack it gives.
    pub own: usize,
    /// Ascending by column, which is the index of a constraint. Those of the equations come last.
    entries: Vec<Entry>,
    inequality_count: usize,
    pub constant: f64,
    /// The logarithm of the greatest magnitude among the inequalities' entries.
    pub log_peak: f64,
    worst_loss: f32,
}

impl Row {
    /// Those of the tight inequalities.
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        &self.entries[..self.inequality_count]
    }
}

pub(super) struct Basis {
    /// The inequalities and then the equations, and how many are inequalities.
    forms: Vec<Affine>,
    count: usize,
    variables: usize,
    /// The value of each at an optimal point, which is exactly zero where that is tight.
    at_optimum: Vec<f64>,
    /// Where that differs from the data by rounding, it counts. A path to its limit is judged by it.
    pub keeps_to_optimum: bool,
    pub rows: Vec<Row>,
    pub is_tight: Vec<bool>,
    /// The tight constraints and their factors, unless there has been a pivot since.
    factors: Option<(Vec<usize>, Elimination)>,
    pub pivots: u64,
}

impl Basis {
    /// `sizes` has a logarithm for each inequality. Those that are large are to be loose. `None` if the constraints
    /// fix no point, or the tableau has too many entries.
    pub fn new(forms: Vec<Affine>, variables: usize, mut at_optimum: Vec<f64>, sizes: &[f64]) -> Option<Self> {
        let all: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
        let mut is_tight = vec![false; forms.len()];
        Elimination::of(&all, variables, Cancellation::OF_DATA).pivots().for_each(|(row, _)| is_tight[row] = true);
        at_optimum.resize(forms.len(), 0.0);
        let (rows, factors, pivots) = Default::default();
        let mut basis = Self {
            forms,
            count: sizes.len(),
            variables,
            at_optimum,
            keeps_to_optimum: false,
            rows,
            is_tight,
            factors,
            pivots,
        };
        let mut entries = 0;
        for own in (0..basis.forms.len()).filter(|&own| !basis.is_tight[own]).collect::<Vec<_>>() {
            let row = basis.computed(own)?;
            entries += row.entries.len();
            (entries <= TABLEAU_ENTRIES).then_some(())?;
            basis.rows.push(row);
        }
        for position in 0..basis.rows.len() {
            if basis.rows[position].own >= basis.count {
                basis.refresh(position)?;
                let size = |entry: &&Entry| entry.value.abs().ln() + sizes[entry.column()];
                let entry = basis.rows[position].entries().iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
                basis.pivot(position, entry.column())?;
            }
        }
        Some(basis)
    }

    fn factor(&mut self) -> Option<()> {
        if self.factors.is_none() {
            let tight: Vec<usize> = (0..self.forms.len()).filter(|&index| self.is_tight[index]).collect();
            let rows: Vec<&SparseRow> = tight.iter().map(|&index| &self.forms[index].terms[..]).collect();
            let factors = Elimination::of(&rows, self.variables, Cancellation::OF_FEW_ROWS);
            (factors.rank() == self.variables).then_some(())?;
            self.factors = Some((tight, factors));
        }
        Some(())
    }

    /// The row of a loose constraint, from the data.
    fn computed(&mut self, own: usize) -> Option<Row> {
        self.factor()?;
        let ((tight, factors), form) = (self.factors.as_ref()?, &self.forms[own]);
        let mut weights = factors.combination(&form.terms, Cancellation::OF_DATA);
        let mut misses = vec![Tally::starting_at(0.0); self.variables];
        Tally::add_row(&mut misses, 1.0, &form.terms);
        weights.iter().for_each(|&(row, weight)| Tally::add_row(&mut misses, -weight, &self.forms[tight[row]].terms));
        if misses.iter().any(|miss| miss.value() != 0.0) {
            let corrections = factors.solve_transposed(misses.into_iter().map(Tally::value).collect());
            weights.retain(|&(row, weight)| corrections[row].abs() <= UNSETTLED * weight.abs());
            weights.iter_mut().for_each(|(row, weight)| *weight += corrections[*row]);
        }
        let entries = weights.into_iter().map(|(row, value)| Entry { value, column: tight[row] as u32, loss: 1.0 });
        Some(self.row(own, entries.collect()))
    }

    fn row(&self, own: usize, entries: Vec<Entry>) -> Row {
        let inequality_count = entries.partition_point(|entry| entry.column() < self.count);
        let peak = entries[..inequality_count].iter().fold(0.0, |peak, entry| entry.value.abs().max(peak));
        let worst_loss = entries.iter().fold(1.0, |worst, entry| entry.loss.max(worst));
        Row { own, entries, inequality_count, constant: f64::NAN, log_peak: peak.ln(), worst_loss }
    }

    /// Computes a row anew if its entries are in doubt, and returns whether they were.
    pub fn refresh(&mut self, position: usize) -> Option<bool> {
        let is_in_doubt = self.rows[position].worst_loss > MOST_LOSS;
        if is_in_doubt {
            self.rows[position] = self.computed(self.rows[position].own)?;
        }
        Some(is_in_doubt)
    }

    /// After pivots, makes every row accurate and gives it its constant. Returns whether any entry may have changed.
    pub fn settle(&mut self) -> Option<bool> {
        let mut has_changed = false;
        for position in 0..self.rows.len() {
            has_changed |= self.refresh(position)?;
            if self.rows[position].constant.is_nan() {
                self.rows[position].constant = self.constant(&self.rows[position]);
            }
        }
        (self.rows.iter().map(|row| row.entries.len()).sum::<usize>() <= TABLEAU_ENTRIES).then_some(has_changed)
    }

    /// From the constraints' values at the origin or at the optimum, whichever has the smaller terms. The latter makes it
    /// exactly zero among slacks that vanish.
    fn constant(&self, row: &Row) -> f64 {
        let terms = |value: &dyn Fn(usize) -> f64| -> Vec<(f64, f64)> {
            let used = row.entries.iter().filter(|entry| value(entry.column()) != 0.0);
            let terms = used.map(|entry| (-entry.value * value(entry.column()), f64::from(entry.loss)));
            terms.chain([(value(row.own), 1.0)]).map(|(term, loss)| (term, LAST_DIGITS * loss * term.abs())).collect()
        };
        let error = |terms: &[(f64, f64)]| terms.iter().map(|term| term.1).sum::<f64>();
        let (by_data, by_optimum) =
            (terms(&|index| self.forms[index].constant), terms(&|index| self.at_optimum[index]));
        let (data_error, is_whole) = (error(&by_data), row.entries.iter().all(|entry| entry.value.fract() == 0.0));
        let is_nearer = error(&by_optimum) <= data_error;
        let [(by_data, doubt), (by_optimum, _)] = [by_data, by_optimum].map(|terms| {
            let (sum, error) = sum_past_cancellations(terms);
            (if sum.abs() > error { sum } else { 0.0 }, error)
        });
        // Equal sides cancel without error, and can leave a mass of 1e-60 that the optimum has lost.
        let is_lost = is_whole
            && !self.keeps_to_optimum
            && (by_data - by_optimum).abs() > doubt
            && by_data.abs().max(by_optimum.abs()) <= data_error;
        if is_nearer && !is_lost { by_optimum } else { by_data }
    }

    /// Makes the constraint of the row at `position` tight, in place of that of `column`.
    pub fn pivot(&mut self, position: usize, column: usize) -> Option<()> {
        let place = |row: &Row| row.entries.binary_search_by_key(&column, |entry| entry.column()).ok();
        let (own, at) = (self.rows[position].own, place(&self.rows[position])?);
        let mut solved = std::mem::take(&mut self.rows[position].entries);
        let pivot = solved.remove(at);
        let at = solved.partition_point(|entry| entry.column() < own);
        solved.insert(at, Entry { value: -1.0, column: own as u32, loss: 1.0 });
        for entry in &mut solved {
            (entry.value, entry.loss) = (entry.value / -pivot.value, entry.loss.max(pivot.loss));
        }
        for other in 0..self.rows.len() {
            if let Some(at) = place(&self.rows[other]) {
                let factor = self.rows[other].entries.remove(at);
                let entries = sum(&self.rows[other].entries, factor, &solved);
                self.rows[other] = self.row(self.rows[other].own, entries);
            }
        }
        self.rows[position] = self.row(column, solved);
        (self.is_tight[own], self.is_tight[column], self.factors) = (true, false, None);
        self.pivots += 1;
        Some(())
    }

    /// The point at which the tight inequalities have these `slacks`, and the greatest share by which it misses another.
    pub fn point(&mut self, slacks: &[f64]) -> Option<(Vec<f64>, f64)> {
        self.factor()?;
        let (tight, factors) = self.factors.as_ref()?;
        let rows: Vec<&SparseRow> = tight.iter().map(|&index| &self.forms[index].terms[..]).collect();
        let side = |&index: &usize| {
            let mut side = Tally::starting_at(-self.forms[index].constant);
            side.add_product(1.0, slacks.get(index).copied().unwrap_or(0.0));
            side
        };
        let found: Refined = factors.refine(&rows, &tight.iter().map(side).collect::<Vec<_>>());
        let (mut x, mut worst) = (found.values.clone(), 0.0_f64);
        for row in &self.rows {
            let (form, slack) = (&self.forms[row.own], slacks[row.own]);
            let (value, noise) = found.evaluate(form.constant, 1.0, &form.terms);
            let miss = (value - slack).abs() - noise / UNSETTLED - f64::MIN_POSITIVE / ATTAINABLE;
            worst = worst.max(miss / (slack + form.magnitude(&found.values)));
            // A variable near its bound is known better from its slack.
            if let [(variable, factor)] = form.terms[..]
                && slack * ATTAINABLE + f64::EPSILON * form.constant.abs() < noise
            {
                x[variable] = (slack - form.constant) / factor;
            }
        }
        Some((x, worst))
    }
}

/// `first + factor * second`, without the entries that cancel.
fn sum(first: &[Entry], factor: Entry, second: &[Entry]) -> Vec<Entry> {
    let (mut sums, mut next) = (Vec::with_capacity(first.len() + second.len()), 0);
    for added in second {
        while next < first.len() && first[next].column < added.column {
            sums.push(first[next]);
            next += 1;
        }
        let mut entry = Entry { value: factor.value * added.value, loss: factor.loss.max(added.loss), ..*added };
        if let Some(old) = first.get(next).filter(|old| old.column == added.column) {
            next += 1;
            let peak = (f64::from(old.loss) * old.value.abs()).max(f64::from(entry.loss) * entry.value.abs());
            entry.value += old.value;
            if entry.value.abs() <= ATTAINABLE * peak {
                // With so few digits, it may be no true zero.
                if entry.loss.max(old.loss) <= MOST_LOSS {
                    continue;
                }
                entry.value = f64::EPSILON * peak;
            }
            entry.loss = (peak / entry.value.abs()).max(1.0) as f32;
        }
        sums.push(entry);
    }
    sums.extend_from_slice(&first[next..]);
    sums
}
