//! One block's share of the work. Blocks never look at each other, so they run in parallel.

use crate::algebra::newton::damping::step_length;
use nalgebra::{DMatrix, DVector};

const MOST_INNER_STEPS: usize = 200;
/// A block is solved at this relative step, since the next would be its square.
const SOLVED: f64 = 1e-7;
/// Below this step, one that fails to halve has met rounding.
const NEARLY_SOLVED: f64 = 1e-2;

/// `B x = b`, `x >= 0`, with the block's columns of the coupling rows A and of the gains c.
#[derive(Clone, Debug)]
pub struct Block {
    /// Its variables' positions in the whole form.
    pub variables: Vec<usize>,
    /// B and A, transposed.
    pub own: DMatrix<f64>,
    pub coupling: DMatrix<f64>,
    pub sides: DVector<f64>,
    pub gains: DVector<f64>,
    pub point: BlockPoint,
}

/// The primal x, the block's multipliers y and the dual slacks z; or a change of them.
#[derive(Clone, Debug)]
pub struct BlockPoint {
    pub x: DVector<f64>,
    pub y: DVector<f64>,
    pub z: DVector<f64>,
}

/// The block's part of the paper's (13) at its present point, with `D = x/z` and `sqrt(D) B' = Q R`.
pub struct Linearization {
    root: DVector<f64>,
    basis: DMatrix<f64>,
    triangle: DMatrix<f64>,
    /// `A'w + B'y - z - c`.
    dual_miss: DVector<f64>,
    /// The step that would be taken without any equations, over `-sqrt(D)`.
    free_step: DVector<f64>,
    /// `R'^-1 (B x - b) - Q' free_step`.
    balance: DVector<f64>,
}

impl Block {
    pub fn linearize(&self, t: f64, w: &DVector<f64>) -> Option<Linearization> {
        let BlockPoint { x, y, z } = &self.point;
        let root = x.component_div(z).map(f64::sqrt);
        let (basis, triangle) = scaled_rows(&self.own, &root).qr().unpack();
        let dual_miss = &self.coupling * w + &self.own * y - z - &self.gains;
        let free_step = root.component_mul(&dual_miss) + (x - z.map(|z| t / z)).component_div(&root);
        let balance =
            triangle.tr_solve_upper_triangular(&(self.own.tr_mul(x) - &self.sides))? - basis.tr_mul(&free_step);
        Some(Linearization { root, basis, triangle, dual_miss, free_step, balance })
    }

    /// A factor F of the block's term `F'F` of the Hessian H, and its term of the right side.
    pub fn contribution(&self, at: &Linearization) -> (DMatrix<f64>, DVector<f64>) {
        let scaled = scaled_rows(&self.coupling, &at.root);
        let side = self.coupling.tr_mul(&self.point.x) - scaled.tr_mul(&(&at.free_step + &at.basis * &at.balance));
        (&scaled - &at.basis * at.basis.tr_mul(&scaled), side)
    }

    /// The block's change that goes with the change `dw` of the coupling multipliers.
    pub fn change(&self, at: &Linearization, dw: &DVector<f64>) -> Option<BlockPoint> {
        let push = (&self.coupling * dw).component_mul(&at.root);
        let balance = &at.balance - at.basis.tr_mul(&push);
        let response = push + &at.basis * &balance;
        let x = -(&response + &at.free_step).component_mul(&at.root);
        let change = BlockPoint {
            x,
            y: at.triangle.solve_upper_triangular(&balance)?,
            z: response.component_div(&at.root) + &at.dual_miss,
        };
        change.x.iter().chain(&change.z).all(|entry| entry.is_finite()).then_some(change)
    }

    /// The longest safe shares of `change`, for x and for y and z.
    pub fn reach(&self, change: &BlockPoint) -> [f64; 2] {
        [(&change.x, &self.point.x), (&change.z, &self.point.z)]
            .map(|(change, value)| step_length(change.iter().zip(value).map(|(change, value)| change / value)))
    }

    pub fn advance(&mut self, change: &BlockPoint, [primal, dual]: [f64; 2]) {
        self.point.x.axpy(primal, &change.x, 1.0);
        self.point.y.axpy(dual, &change.y, 1.0);
        self.point.z.axpy(dual, &change.z, 1.0);
    }

    /// Solves the paper's system (4) at these t and w, from the present point. Returns the steps taken.
    pub fn solve(&mut self, t: f64, w: &DVector<f64>) -> Option<u64> {
        let mut before = f64::INFINITY;
        for steps in 1..=MOST_INNER_STEPS as u64 {
            let change = self.change(&self.linearize(t, w)?, &DVector::zeros(w.len()))?;
            let size = change.x.component_div(&self.point.x).amax().max(change.z.component_div(&self.point.z).amax());
            self.advance(&change, self.reach(&change));
            // For small t, rounding in w alone moves x, and the steps stop shrinking.
            if size <= SOLVED || (size <= NEARLY_SOLVED && size > 0.5 * before) {
                return Some(steps);
            }
            before = size;
        }
        None
    }
}

fn scaled_rows(matrix: &DMatrix<f64>, factors: &DVector<f64>) -> DMatrix<f64> {
    let mut scaled = matrix.clone();
    scaled.column_iter_mut().for_each(|mut column| column.component_mul_assign(factors));
    scaled
}
