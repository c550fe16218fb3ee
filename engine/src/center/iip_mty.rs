//! Algorithms 3.2 and 3.3 of Wang, Dai and Xu, for `A x = b`, `x >= 0` with ill-conditioned A.
//!
//! The center is the limit of the central path of `min e'y` on `A x + y = b`, `x, y >= 0`, whose
//! matrix `B = [A, I]` has full rank however bad A is. An infeasible interior-point method (IIP)
//! reaches that path, and Mizuno, Todd and Ye's predictor-corrector method (MTY) follows it.

use std::rc::Rc;

use nalgebra::{DMatrix, DVector};

use super::search::{Ending, Search};
use super::standard_form::StandardForm;
use crate::algebra::{LAST_DIGITS, LowRank, NEGLIGIBLE, least_change};
use crate::survey::History;

const TOLERANCE: f64 = 1e-8;
const MOST_ITERATIONS: u64 = 300;
/// The paper's tau0: below this infeasibility the target is frozen and unboundedness is watched for.
const NEARLY_FEASIBLE: f64 = 1e-4;
/// Its theta, by which a step is cut back.
const BACKTRACK: f64 = 0.9;
/// Its M: so many signs of unboundedness in a row are believed.
const SIGNS_NEEDED: u32 = 3;
/// The share of mu below which no product may fall, unless one starts there.
const EVENNESS: f64 = 1e-8;

pub(super) fn run(form: &StandardForm, search: &Search<'_>, history: &mut History) -> Ending {
    let (tolerance, most) = (search.tolerance.unwrap_or(TOLERANCE), search.max_iterations.unwrap_or(MOST_ITERATIONS));
    let program = match NormalizedForm::scaled(form, &search.weights) {
        Ok(program) => program,
        Err(ending) => {
            history.record(form.coordinates(&DVector::zeros(form.matrix.ncols())), &[]);
            // A cone is unbounded unless it is its apex alone, which then is its center.
            return if ending == Ending::Converged && search.system.variables > search.system.equations.len() {
                Ending::UnboundedOrEmpty
            } else {
                ending
            };
        }
    };
    let mut solver = MtySystem { point: program.start(), program, infeasibility: 1.0, form, history, tolerance, most };
    solver.reach_path().and_then(|()| solver.follow_path()).err().unwrap_or(Ending::Converged)
}

/// `A x + y = b` with rows of 1-norm 1 and b in (0, 1/2], so that the tolerance is relative.
struct NormalizedForm {
    /// A, transposed.
    columns: DMatrix<f64>,
    low_rank: Option<LowRank>,
    sides: DVector<f64>,
    /// A slack of the form is this times x.
    unit: f64,
    /// Those of x, and 1 for each y.
    weights: Rc<DVector<f64>>,
}

/// The primal `u = (x, y)`, the multipliers w, and the dual slacks d; or a change of them.
#[derive(Clone)]
struct MtyPoint {
    primal: DVector<f64>,
    multipliers: DVector<f64>,
    dual: DVector<f64>,
    weights: Rc<DVector<f64>>,
}

impl MtyPoint {
    fn moved(&self, length: f64, change: &Self) -> Self {
        Self {
            primal: &self.primal + length * &change.primal,
            multipliers: &self.multipliers + length * &change.multipliers,
            dual: &self.dual + length * &change.dual,
            weights: Rc::clone(&self.weights),
        }
    }

    /// For a unit of weight.
    fn products(&self) -> DVector<f64> {
        self.primal.component_mul(&self.dual).component_div(&self.weights)
    }

    fn gap(&self) -> f64 {
        self.primal.component_mul(&self.dual).sum()
    }

    fn mu(&self) -> f64 {
        self.gap() / self.weights.sum()
    }

    /// A vector whose plain norm is this one's weighted norm.
    fn weighed(&self, vector: DVector<f64>) -> DVector<f64> {
        vector.zip_map(&self.weights, |entry, weight| entry * weight.sqrt())
    }

    /// The distance from the central path.
    fn spread(&self) -> f64 {
        self.weighed(self.products().add_scalar(-self.mu())).norm()
    }
}

impl NormalizedForm {
    fn scaled(form: &StandardForm, weights: &[f64]) -> Result<Self, Ending> {
        let (mut rows, mut sides) = (Vec::new(), Vec::new());
        for (row, &side) in form.matrix.transpose().column_iter().zip(&form.sides) {
            match row.lp_norm(1) {
                0.0 if side == 0.0 => {}
                0.0 => return Err(Ending::Empty),
                length => {
                    rows.push(row / length.copysign(side));
                    sides.push(side.abs() / length);
                }
            }
        }
        let mut sides = DVector::from(sides);
        if sides.iter().all(|&side| side == 0.0) {
            return Err(Ending::Converged);
        }
        let (fullest, largest) = sides.argmax();
        for row in (0..sides.len()).filter(|&row| sides[row] <= NEGLIGIBLE * largest).collect::<Vec<_>>() {
            (rows[row], sides[row]) = (0.5 * (&rows[row] + &rows[fullest]), 0.5 * (sides[row] + largest));
        }
        let weights = Rc::new(DVector::from([weights, &vec![1.0; sides.len()]].concat()));
        let columns = DMatrix::from_columns(&rows);
        Ok(Self {
            low_rank: LowRank::of(&columns),
            columns,
            sides: sides / (2.0 * largest),
            unit: 2.0 * largest,
            weights,
        })
    }

    fn variables(&self) -> usize {
        self.columns.nrows()
    }

    fn start(&self) -> MtyPoint {
        let sums = self.columns.row_sum_tr();
        let height = sums
            .iter()
            .zip(&self.sides)
            .filter(|(sum, _)| **sum > 0.0)
            .map(|(sum, side)| 0.5 * side / sum)
            .fold(1.0, f64::min);
        let surplus = &self.sides - height * sums;
        let primal = DVector::from_iterator(
            self.variables() + surplus.len(),
            std::iter::repeat_n(height, self.variables()).chain(surplus.iter().copied()),
        );
        MtyPoint {
            multipliers: DVector::zeros(surplus.len()),
            dual: (*self.weights).clone(),
            primal,
            weights: Rc::clone(&self.weights),
        }
    }

    /// Newton's step toward products all equal to `target`.
    fn direction(&self, point: &MtyPoint, target: f64) -> Result<MtyPoint, Ending> {
        let (n, m) = self.columns.shape();
        let MtyPoint { primal, multipliers, dual, weights } = point;
        let scaling = primal.component_div(dual).map(f64::sqrt);
        let mut dual_miss = dual.clone();
        dual_miss.rows_mut(0, n).gemv(1.0, &self.columns, multipliers, 1.0);
        dual_miss.rows_mut(n, m).axpy(1.0, &multipliers.add_scalar(-1.0), 1.0);
        let shortfall = (-point.products()).add_scalar(target).component_mul(weights);
        let pull = (&shortfall + primal.component_mul(&dual_miss)).component_div(&dual.component_mul(&scaling));

        let primal_miss = &self.sides - self.columns.tr_mul(&primal.rows(0, n)) - primal.rows(n, m);
        let (scaled_change, multipliers) = match &self.low_rank {
            Some(factors) => factors.least_change(&scaling, pull, primal_miss),
            None => least_change(&self.columns, &scaling, pull, primal_miss),
        };
        let primal_change = scaled_change.component_mul(&scaling);
        let dual_change = (shortfall - dual.component_mul(&primal_change)).component_div(primal);
        let change = MtyPoint { primal: primal_change, multipliers, dual: dual_change, weights: Rc::clone(weights) };
        if change.multipliers.iter().chain(&change.dual).all(|entry| entry.is_finite()) {
            Ok(change)
        } else {
            Err(Ending::Stalled)
        }
    }
}

struct MtySystem<'a> {
    program: NormalizedForm,
    point: MtyPoint,
    /// The paper's nu: the share that is left of the start's dual infeasibility.
    infeasibility: f64,
    form: &'a StandardForm,
    history: &'a mut History,
    tolerance: f64,
    most: u64,
}

impl MtySystem<'_> {
    /// Records the point, and returns the weighted sums of x and of y, and whether iterations remain.
    fn record(&mut self) -> (f64, f64, Result<(), Ending>) {
        let (n, m) = self.program.columns.shape();
        let (x, y) = (self.point.primal.rows(0, n), self.point.primal.rows(n, m));
        let values =
            [("mu", self.point.mu()), ("infeasibility", self.infeasibility), ("residual", y.norm()), ("size", x.sum())];
        let iteration = self.history.record(self.form.coordinates(&(x * self.program.unit)), &values);
        (
            x.component_mul(&self.program.weights.rows(0, n)).sum(),
            y.sum(),
            if iteration < self.most { Ok(()) } else { Err(Ending::IterationLimit) },
        )
    }

    /// A lower bound on `e'y`, once the dual is feasible. If it is positive, the set is empty.
    fn dual_value(&self) -> f64 {
        self.program.sides.dot(&self.point.multipliers)
    }

    /// Algorithm 3.2.
    fn reach_path(&mut self) -> Result<(), Ending> {
        let mut target = self.point.mu();
        let floor = (0.1 * target).min(0.5);
        let evenness = (self.point.products().min() / (2.0 * target)).min(EVENNESS);
        let (mut last_size, mut last_merit, mut signs) = (f64::INFINITY, f64::NEG_INFINITY, 0);
        loop {
            let (size, surplus, may_go_on) = self.record();
            let (spread, mu, before) = (self.point.spread(), self.point.mu(), self.infeasibility);
            if before <= self.tolerance && self.dual_value() > self.tolerance + before * size {
                return Err(Ending::Empty);
            }
            if before <= self.tolerance && spread <= 0.25 * mu {
                return may_go_on;
            }
            let merit = before * size + surplus
                - target * self.point.primal.map(f64::ln).component_mul(&self.program.weights).sum();
            let is_running_off =
                before <= NEARLY_FEASIBLE && size > 1.1 * last_size && merit < last_merit - 0.01 * target;
            (last_size, last_merit, signs) = (size, merit, if is_running_off { signs + 1 } else { 0 });
            if signs == SIGNS_NEEDED {
                return Err(Ending::UnboundedOrEmpty);
            }
            may_go_on?;

            let change = self.program.direction(&self.point, target)?;
            let steepest = change
                .primal
                .component_div(&self.point.primal)
                .min()
                .min(change.dual.component_div(&self.point.dual).min());
            let mut length = (-0.9995 / steepest.min(-0.5)).min(1.0);
            let is_acceptable = |length: f64| {
                let next = self.point.moved(length, &change);
                next.products().min() >= evenness * next.mu()
                    && next.mu() >= floor
                    && (spread <= 0.25 * mu || next.spread() <= (1.0 - 0.01 * length) * spread)
            };
            while length < 1.0 && !is_acceptable(length) {
                length *= BACKTRACK;
                if length < LAST_DIGITS {
                    return Err(Ending::Stalled);
                }
            }
            self.point = self.point.moved(length, &change);
            self.infeasibility *= 1.0 - length;
            let mu = self.point.mu();
            if before > NEARLY_FEASIBLE {
                let can_press_on = self.infeasibility > NEARLY_FEASIBLE && mu > 10.0 * floor && length > 0.5;
                target = if can_press_on { 0.2 * mu } else { mu.max(2.0 * floor) };
            }
        }
    }

    /// Algorithm 3.3. Emptiness is tested again at each step, which the paper omits.
    fn follow_path(&mut self) -> Result<(), Ending> {
        let mut may_go_on = Ok(());
        loop {
            let (mu, gap) = (self.point.mu(), self.point.gap());
            if self.dual_value() > self.tolerance {
                return Err(Ending::Empty);
            }
            if gap <= self.tolerance {
                return Ok(());
            }
            may_go_on?;
            let predictor = self.program.direction(&self.point, 0.0)?;
            let (off_path, bend) = (
                self.point.weighed((self.point.products() / mu).add_scalar(-1.0)),
                self.point.weighed(predictor.products() / mu),
            );
            let (room, overlap) = (0.25 - off_path.norm_squared(), off_path.dot(&bend));
            let crowding = (overlap + (overlap * overlap + room * bend.norm_squared()).sqrt()) / room;
            // A full step would leave mu zero and the corrector singular.
            let length = (2.0 / (1.0 + (1.0 + 4.0 * crowding).sqrt())).min(1.0 - 0.001 * self.tolerance / gap);
            let predicted = self.point.moved(length, &predictor);
            let corrected = predicted.moved(1.0, &self.program.direction(&predicted, (1.0 - length) * mu)?);
            if !(room > 0.0 && length >= LAST_DIGITS && corrected.primal.min() > 0.0 && corrected.dual.min() > 0.0) {
                return Err(Ending::Stalled);
            }
            self.point = corrected;
            may_go_on = self.record().2;
        }
    }
}
