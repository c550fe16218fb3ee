//! Newton's system by sparse LDL', or by conjugate gradients for as long as they are quick.
//!
//! Bounds give a diagonal matrix H. With R the other inequalities and the equations, the system is
//! `[H R'; R -W] [step; multipliers] = sides`, where W is 1/weight for an inequality and 0 for an
//! equation. Bounded variables are eliminated first, as in the normal equations; free variables
//! and dense columns stay in the factorization. A variable that has an equation to itself is just solved for.

use super::conjugate_gradient;
use super::ldl::{Ldl, Pattern};
use super::system::{Direction, NewtonSystem, Refinement, Solution, SparseSystem};
use crate::algebra::OBSERVED;
use crate::algebra::affine::Affine;
use crate::algebra::elimination::transposed;
use crate::algebra::lanes::vectorized;
use crate::algebra::numeric::largest_magnitude;
use crate::algebra::real::Real;

/// A column with more entries than this would fill the normal equations, unless they are small.
const DENSE_COLUMN: usize = 60;
const SMALL_SYSTEM: usize = 1_500;
/// Even then such columns are kept apart, if there are so many rows for each.
const FEW: usize = 16;
/// The diagonal is shifted by so many rounding errors, to keep its signs. Refinement undoes that.
const SHIFT: f64 = 50.0;
/// From this many rows on, conjugate gradients are tried before a factorization.
const WORTH_ITERATING: usize = 400;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Treatment {
    Eliminated,
    Kept,
    /// Free, and in an equation that may have no pivot without it. It is kept, and a multiple of its own
    /// row of the system is added to the others, as if it were eliminated too.
    Shared,
    /// By the row of R at this position.
    Fixed(usize),
}

pub(crate) struct SparseSolver<'a, T: Real = f64> {
    inequalities: &'a [Affine],
    /// Positions of the inequalities that are not bounds; they are the first rows of R.
    general: Vec<usize>,
    rows: Vec<&'a Affine>,
    /// R by columns.
    columns: Vec<Vec<(usize, f64)>>,
    treatments: Vec<Treatment>,
    kept: Vec<usize>,
    /// The reduced system: rows of R, then kept variables.
    pattern: Pattern,
    matrix: Vec<T>,
    factors: Option<Ldl<T>>,
    weights: Vec<f64>,
    curvature: Vec<f64>,
    /// The reciprocal of each eliminated variable's curvature.
    inverse_diagonal: Vec<T>,
    inverse_weights: Vec<f64>,
}

impl<'a, T: Real> SparseSolver<'a, T> {
    pub fn new(inequalities: &'a [Affine], equations: &'a [Affine], variables: usize) -> Self {
        let general: Vec<usize> = (0..inequalities.len()).filter(|&row| inequalities[row].terms.len() != 1).collect();
        let rows: Vec<&Affine> = general.iter().map(|&row| &inequalities[row]).chain(equations).collect();
        let columns = transposed(rows.iter().map(|row| &row.terms[..]), variables);
        let mut treatments = vec![Treatment::Kept; variables];
        let dense_columns = columns.iter().filter(|column| column.len() > DENSE_COLUMN).count();
        let may_fill = rows.len() <= SMALL_SYSTEM && (rows.len() < WORTH_ITERATING || FEW * dense_columns > rows.len());
        for inequality in inequalities {
            if let [(variable, _)] = inequality.terms[..]
                && (columns[variable].len() <= DENSE_COLUMN || may_fill)
            {
                treatments[variable] = Treatment::Eliminated;
            }
        }
        for (treatment, column) in treatments.iter_mut().zip(&columns) {
            if *treatment == Treatment::Kept
                && column.len() <= DENSE_COLUMN
                && column.last().is_some_and(|entry| entry.0 >= general.len())
            {
                *treatment = Treatment::Shared;
            }
        }
        for (position, row) in rows.iter().enumerate().skip(general.len()) {
            if let [(variable, _)] = row.terms[..] {
                treatments[variable] = Treatment::Fixed(position);
            }
        }
        let mut solver = Self {
            inequalities,
            kept: (0..variables)
                .filter(|&variable| matches!(treatments[variable], Treatment::Kept | Treatment::Shared))
                .collect(),
            inverse_weights: vec![0.0; rows.len()],
            general,
            rows,
            columns,
            treatments,
            pattern: Pattern::default(),
            matrix: Vec::new(),
            factors: None,
            weights: Vec::new(),
            curvature: vec![0.0; variables],
            inverse_diagonal: vec![T::ZERO; variables],
        };
        solver.pattern = solver.find_pattern();
        solver
    }

    /// The eliminated variables of a row, each with its coefficient and its entries in the rows up to this one.
    #[inline(always)]
    fn couplings(&self, row: usize) -> impl Iterator<Item = (usize, f64, &[(usize, f64)])> {
        let eliminated = self.rows[row]
            .terms
            .iter()
            .filter(|term| matches!(self.treatments[term.0], Treatment::Eliminated | Treatment::Shared));
        eliminated.map(move |&(variable, value)| {
            let column = &self.columns[variable];
            (variable, value, &column[..column.partition_point(|entry| entry.0 <= row)])
        })
    }

    fn find_pattern(&self) -> Pattern {
        let (mut starts, mut rows) = (vec![0], Vec::new());
        let mut last_seen_by = vec![usize::MAX; self.rows.len()];
        for row in 0..self.rows.len() {
            let others = self.couplings(row).flat_map(|coupling| coupling.2).map(|entry| entry.0).chain([row]);
            rows.extend(others.filter(|&other| std::mem::replace(&mut last_seen_by[other], row) != row));
            rows[starts[row]..].sort_unstable();
            starts.push(rows.len());
        }
        for (position, &variable) in self.kept.iter().enumerate() {
            rows.extend(self.columns[variable].iter().map(|entry| entry.0).chain([self.rows.len() + position]));
            starts.push(rows.len());
        }
        Pattern { starts, rows }
    }

    /// A free variable has no pivot until its rows have given it one, so it waits for all but the dense ones.
    fn order(&self) -> Option<Vec<usize>> {
        let mut order = self.pattern.sparse_order()?;
        let mut position = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &index)| position[index] = place);
        let is_dense = |row: usize| {
            self.rows[row].terms.iter().filter(|term| self.treatments[term.0] == Treatment::Kept).count() > SMALL_SYSTEM
        };
        let is_dense: Vec<bool> = (0..self.rows.len()).map(is_dense).collect();
        order.sort_by_cached_key(|&index| {
            let awaited = self
                .pattern
                .column(index)
                .iter()
                .filter(|&&row| index >= self.rows.len() && is_dense.get(row) == Some(&false));
            (awaited.map(|&row| position[row]).fold(position[index], usize::max), index >= self.rows.len())
        });
        Some(order)
    }

    fn assemble(&mut self) {
        let mut matrix = std::mem::take(&mut self.matrix);
        let mut sums = vec![T::ZERO; self.rows.len()];
        matrix.clear();
        vectorized(
            #[inline(always)]
            || {
                for row in 0..self.rows.len() {
                    for (variable, value, entries) in self.couplings(row) {
                        let factor = self.inverse_diagonal[variable].times(value);
                        for &(other, other_value) in entries {
                            sums[other] += factor.times(other_value);
                        }
                    }
                    let own = sums[row];
                    sums[row] = own + own.times(SHIFT * T::PRECISION) + T::from(self.inverse_weights[row]);
                    matrix.extend(
                        self.pattern.column(row).iter().map(|&other| -std::mem::replace(&mut sums[other], T::ZERO)),
                    );
                }
            },
        );
        let diagonal = |row: usize| self.pattern.starts[row + 1] - 1;
        let mut borrowed = vec![0.0; self.rows.len()];
        for &variable in &self.kept {
            let inverse_weights = |row: usize| -matrix[diagonal(row)].rounded();
            let pivoted = self.columns[variable].iter().filter(|entry| inverse_weights(entry.0) > 0.0);
            let diagonal_estimate = self.curvature[variable]
                + pivoted.map(|&(row, value)| value * value / inverse_weights(row)).sum::<f64>();
            let diagonal_estimate = if diagonal_estimate > 0.0 { diagonal_estimate } else { 1.0 };
            self.columns[variable].iter().for_each(|&(row, value)| borrowed[row] += value * value / diagonal_estimate);
            matrix.extend(self.columns[variable].iter().map(|entry| T::from(entry.1)));
            matrix.push(T::from(self.curvature[variable].max(SHIFT * T::PRECISION * diagonal_estimate)));
        }
        // An equation among free variables has no pivot of its own. It is regularized, with half of the digits.
        for (row, borrowed) in borrowed.into_iter().enumerate() {
            if matrix[diagonal(row)].rounded() == 0.0 {
                matrix[diagonal(row)] = T::from(if borrowed > 0.0 { -T::PRECISION.sqrt() * borrowed } else { -1.0 });
            }
        }
        self.matrix = matrix;
    }

    fn factor(&mut self) -> Option<()> {
        if self.factors.is_none() {
            self.factors =
                Some(Ldl::new(&self.pattern, if self.pattern.size() > 0 { self.order()? } else { Vec::new() }));
        }
        self.factors.as_mut().map(|factors| factors.factor(&self.matrix, self.rows.len()))
    }

    /// Any diagonal is exact for a shared variable. That of the row with the greatest pivot keeps the most digits.
    fn choose_shared_diagonals(&mut self) {
        let own = |row: usize| {
            let eliminated =
                self.rows[row].terms.iter().filter(|term| self.treatments[term.0] == Treatment::Eliminated);
            self.inverse_weights[row]
                + eliminated.map(|&(variable, value)| value * value / self.curvature[variable]).sum::<f64>()
        };
        let mut inverse_weights = vec![None; if self.kept.is_empty() { 0 } else { self.rows.len() }];
        for &variable in self.kept.iter().filter(|&&variable| self.treatments[variable] == Treatment::Shared) {
            let each = self.columns[variable]
                .iter()
                .map(|&(row, value)| *inverse_weights[row].get_or_insert_with(|| own(row)) / (value * value));
            self.inverse_diagonal[variable] =
                T::from(Some(each.fold(0.0, f64::max)).filter(|&most| most > 0.0).unwrap_or(1.0));
        }
    }

    /// Solves the shifted system; the sides become the solution.
    #[inline(always)]
    fn substitute(&mut self, variable_sides: &mut [T], row_sides: &mut [T]) -> Option<()> {
        let mut reduced: Vec<T> =
            row_sides.iter().copied().chain(self.kept.iter().map(|&kept| variable_sides[kept])).collect();
        for (variable, column) in self.columns.iter().enumerate() {
            let free_step = match self.treatments[variable] {
                Treatment::Eliminated | Treatment::Shared => variable_sides[variable] * self.inverse_diagonal[variable],
                Treatment::Fixed(row) => row_sides[row] / T::from(self.rows[row].terms[0].1),
                Treatment::Kept => continue,
            };
            for &(row, value) in column {
                reduced[row] -= free_step.times(value);
            }
        }
        if self.factors.is_none() {
            match conjugate_gradient::solve(&self.pattern, &self.matrix, &reduced) {
                Some(solution) => reduced = solution,
                None => self.factor()?,
            }
        }
        self.factors.iter().for_each(|factors| factors.solve(&mut reduced));
        for (variable, column) in self.columns.iter().enumerate() {
            let mut left = variable_sides[variable];
            for &(row, value) in column {
                left -= reduced[row].times(value);
            }
            match self.treatments[variable] {
                Treatment::Eliminated => variable_sides[variable] = left * self.inverse_diagonal[variable],
                Treatment::Fixed(row) => {
                    let value = T::from(self.rows[row].terms[0].1);
                    variable_sides[variable] = row_sides[row] / value;
                    reduced[row] += (left - variable_sides[variable].times(self.curvature[variable])) / value;
                }
                Treatment::Kept | Treatment::Shared => {}
            }
        }
        row_sides.copy_from_slice(&reduced[..self.rows.len()]);
        self.kept.iter().zip(&reduced[self.rows.len()..]).for_each(|(&kept, &value)| variable_sides[kept] = value);
        Some(())
    }

    /// The step, the multipliers of all of R, and the error.
    fn refine(&mut self, variable_sides: &[T], row_sides: &[T], accuracy: f64) -> Option<(Vec<f64>, Vec<f64>, f64)> {
        let (mut step, mut multipliers) = (vec![T::ZERO; variable_sides.len()], vec![T::ZERO; row_sides.len()]);
        let mut refinement = Refinement::default();
        let (mut step_change, mut multiplier_change) = (variable_sides.to_vec(), row_sides.to_vec());
        vectorized(
            #[inline(always)]
            || {
                loop {
                    self.substitute(&mut step_change, &mut multiplier_change)?;
                    if !refinement.gains(self.length(&step_change)) {
                        break;
                    }
                    step.iter_mut().zip(&step_change).for_each(|(entry, &change)| *entry += change);
                    multipliers.iter_mut().zip(&multiplier_change).for_each(|(entry, &change)| *entry += change);
                    if refinement.is_done(accuracy) {
                        break;
                    }
                    for (j, change) in step_change.iter_mut().enumerate() {
                        *change = variable_sides[j] - step[j].times(self.curvature[j]);
                    }
                    for (position, row) in self.rows.iter().enumerate() {
                        let mut miss =
                            row_sides[position] + multipliers[position].times(self.inverse_weights[position]);
                        for &(variable, value) in &row.terms {
                            step_change[variable] -= multipliers[position].times(value);
                            miss -= step[variable].times(value);
                        }
                        multiplier_change[position] = miss;
                    }
                }
                Some(())
            },
        )?;
        let rounded = |values: Vec<T>| values.into_iter().map(T::rounded).collect();
        Some((rounded(step), rounded(multipliers), refinement.error()))
    }

    /// The greatest change of a slack that a step makes, times the root of its weight.
    #[inline(always)]
    fn length(&self, step: &[T]) -> f64 {
        let squares = self.inequalities.iter().zip(&self.weights).map(|(row, weight)| {
            let change = row.terms.iter().fold(T::ZERO, |sum, &(variable, value)| sum + step[variable].times(value));
            weight * change.rounded() * change.rounded()
        });
        largest_magnitude(squares).sqrt()
    }
}

impl<T: Real> SparseSystem for SparseSolver<'_, T> {
    fn weigh(&mut self, weights: &[f64]) -> Option<()> {
        self.curvature.fill(0.0);
        for (inequality, weight) in self.inequalities.iter().zip(weights) {
            if let [(variable, value)] = inequality.terms[..] {
                self.curvature[variable] += weight * value * value;
            }
        }
        for (variable, inverse_diagonal) in self.inverse_diagonal.iter_mut().enumerate() {
            if self.treatments[variable] == Treatment::Eliminated {
                *inverse_diagonal = T::from(1.0) / T::from(self.curvature[variable]);
            }
        }
        self.inverse_weights
            .iter_mut()
            .zip(&self.general)
            .for_each(|(inverse_weights, &row)| *inverse_weights = 1.0 / weights[row]);
        self.weights = weights.to_vec();
        self.choose_shared_diagonals();
        self.assemble();
        let may_iterate = self.kept.is_empty() && self.rows.len() >= WORTH_ITERATING && T::PRECISION == f64::EPSILON;
        if self.factors.is_some() || !may_iterate { self.factor() } else { Some(()) }
    }

    fn pivot_error(&self) -> f64 {
        self.factors.as_ref().map_or(1.0, |factors| factors.loss) * T::PRECISION
    }

    fn minimize(&mut self, targets: &[f64], residuals: &[f64], gradient: &[f64], accuracy: f64) -> Option<Solution> {
        let mut variable_sides: Vec<T> = gradient.iter().map(|&entry| T::from(entry)).collect();
        for (row, inequality) in self.inequalities.iter().enumerate() {
            if let [(variable, value)] = inequality.terms[..] {
                variable_sides[variable] += T::from(self.weights[row] * value * targets[row]);
            }
        }
        let row_sides = self.general.iter().map(|&row| targets[row]).chain(residuals.iter().map(|residual| -residual));
        let (step, mut multipliers, error) =
            self.refine(&variable_sides, &row_sides.map(T::from).collect::<Vec<_>>(), accuracy)?;
        let mut changes: Vec<f64> = self.inequalities.iter().map(|row| row.slope(&step)).collect();
        let mut dual_changes: Vec<f64> =
            (0..changes.len()).map(|row| self.weights[row] * (changes[row] - targets[row])).collect();
        // A small slack's change cancels in its row, but not in its multiplier.
        for (position, &row) in self.general.iter().enumerate() {
            dual_changes[row] = multipliers[position];
            changes[row] = targets[row] + self.inverse_weights[position] * dual_changes[row];
        }
        Some(Solution { step, changes, dual_changes, multipliers: multipliers.split_off(self.general.len()), error })
    }

    fn products(&self) -> f64 {
        self.factors.as_ref().map_or(f64::INFINITY, Ldl::products)
    }
}

impl<T: Real> NewtonSystem for SparseSolver<'_, T> {
    fn solve(&mut self, weights: &[f64], targets: &[f64], residuals: &[f64]) -> Option<Direction> {
        self.weigh(weights)?;
        let Solution { step, multipliers, .. } =
            self.minimize(targets, residuals, &vec![0.0; self.columns.len()], OBSERVED)?;
        Some(Direction { step, multipliers })
    }
}
