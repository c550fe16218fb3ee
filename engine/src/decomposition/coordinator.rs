//! The horizontal and vertical functions of the coupling multipliers w, and Newton's step in w.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::block::{Block, BlockPoint, Linearization};
use super::form::Form;

/// Blocks with less work than this, in multiplications, are not worth a thread each.
const PARALLEL_WORK: usize = 20_000;

/// The whole primal-dual step (13).
pub struct JointStep {
    pub multipliers: DVector<f64>,
    pub blocks: Vec<BlockPoint>,
    /// Newton's decrement in w, if the blocks are solved.
    pub decrement: f64,
}

#[derive(Clone)]
pub struct Coordinator {
    pub form: Form,
    pub t: f64,
    pub w: DVector<f64>,
    pub inner_steps: u64,
}

impl Coordinator {
    /// Starts at w = 0, with t so large that the objective has little pull.
    pub fn new(mut form: Form) -> Self {
        let pull = form.blocks.iter().map(|block| block.gains.component_mul(&block.point.x).amax()).fold(0.0, f64::max);
        let t = if pull > 0.0 { pull } else { 1.0 };
        form.blocks.iter_mut().for_each(|block| block.point.z *= t);
        Self { w: DVector::zeros(form.sides.len()), form, t, inner_steps: 0 }
    }

    pub fn variables(&self) -> f64 {
        self.sum(|block| block.variables.len() as f64)
    }

    pub fn sum(&self, term: impl Fn(&Block) -> f64) -> f64 {
        self.form.blocks.iter().map(term).sum()
    }

    fn blocks_in_a_task(&self) -> usize {
        let work = self.sum(|block| (block.own.len() * (block.own.ncols() + self.w.len())) as f64) as usize;
        (PARALLEL_WORK * self.form.blocks.len()).div_ceil(work.max(1)).max(1)
    }

    /// Solves the inner problem (4) at the present t and w.
    pub fn solve_blocks(&mut self) -> Option<()> {
        let least = self.blocks_in_a_task();
        self.inner_steps += self
            .form
            .blocks
            .par_iter_mut()
            .with_min_len(least)
            .map(|block| block.solve(self.t, &self.w))
            .sum::<Option<u64>>()?;
        Some(())
    }

    /// `a - A x`, which at solved blocks is the gradient of both functions.
    pub fn gradient(&self) -> DVector<f64> {
        self.form
            .blocks
            .iter()
            .fold(self.form.sides.clone(), |rest, block| rest - block.coupling.tr_mul(&block.point.x))
    }

    /// The horizontal function: the Lagrangian with a barrier, maximized over the blocks.
    pub fn horizontal(&self) -> f64 {
        self.w.dot(&self.gradient())
            + self.sum(|block| block.gains.dot(&block.point.x) + self.t * block.point.x.map(f64::ln).sum())
    }

    /// The vertical function: the dual objective with a barrier, minimized over the blocks.
    pub fn vertical(&self) -> f64 {
        self.bound() - self.t * self.sum(|block| block.point.z.map(f64::ln).sum())
    }

    /// The dual objective, which no feasible point exceeds.
    pub fn bound(&self) -> f64 {
        self.form.sides.dot(&self.w) + self.sum(|block| block.sides.dot(&block.point.y))
    }

    /// The blocks' linearizations, R with `H = R'R`, and the right side of `H dw = ...`.
    /// H is never formed, since for small t its condition number is the square of R's.
    pub fn reduced_system(&self) -> Option<(Vec<Linearization>, DMatrix<f64>, DVector<f64>)> {
        let part = |block: &Block| block.linearize(self.t, &self.w).map(|at| (block.contribution(&at), at));
        let parts: Vec<_> =
            self.form.blocks.par_iter().with_min_len(self.blocks_in_a_task()).map(part).collect::<Option<_>>()?;
        let (mut stacked, mut side, mut row) =
            (DMatrix::zeros(self.variables() as usize, self.w.len()), -&self.form.sides, 0);
        for ((factor, term), _) in &parts {
            stacked.rows_mut(row, factor.nrows()).copy_from(factor);
            (row, side) = (row + factor.nrows(), side + term);
        }
        let triangle = if self.w.is_empty() { DMatrix::zeros(0, 0) } else { stacked.qr().r() };
        Some((parts.into_iter().map(|part| part.1).collect(), triangle, side))
    }

    pub fn direction(&self) -> Option<JointStep> {
        let (linearizations, triangle, side) = self.reduced_system()?;
        let scaled = triangle.tr_solve_upper_triangular(&side)?;
        let multipliers = triangle.solve_upper_triangular(&scaled)?;
        let blocks = self
            .form
            .blocks
            .iter()
            .zip(&linearizations)
            .map(|(block, at)| block.change(at, &multipliers))
            .collect::<Option<_>>()?;
        Some(JointStep { multipliers, blocks, decrement: scaled.norm() / self.t.sqrt() })
    }
}
