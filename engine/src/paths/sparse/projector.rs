//! The projection that every method's step is made of: onto the slacks' possible changes, each in its own scale.
//!
//! Near the optimum the scales of the vanishing slacks part from the others, and in the end no precision holds both. But
//! what passes between the two groups is then in proportion to their ratio, and the rest does not depend on it. So the
//! small scales are *lifted* by one factor, and what passes is divided by it.

use super::corrector::KktCorrector;
use super::program::ScaledProgram;
use super::solver::Solver;
use crate::algebra::{Random, Solution, add_scaled, largest_magnitude, peak};
use crate::problem::OptimalPoint;

/// The share that passes between the groups once they are lifted; its square is left out. It is raised toward the second
/// number while the pivots are this much rounding error.
const COUPLING: [f64; 2] = [1e-6, 1e-4];
const PIVOT_ERROR: f64 = 1e-5;
/// It is measured once it is thought to be below this.
const WEAK: f64 = 1e-3;
/// A solve is refined until a correction is this share of it, and has failed above the second number.
const ACCURACY: [f64; 2] = [1e-9, 1e-6];

pub(crate) struct Projector<'a> {
    rows: &'a ScaledProgram<'a>,
    solver: Solver<'a>,
    /// For each open inequality, whether it is tight at every optimal point.
    pub vanishes: Vec<bool>,
    /// Those that were factored, with the lift.
    scales: Vec<f64>,
    lift: f64,
    wanted_coupling: f64,
    /// The share that passed when that was last measured, and the scales then.
    gauge: (f64, Vec<f64>),
}

pub(crate) struct Projection {
    /// For all inequalities, each slack's change over its scale.
    pub image: Vec<f64>,
    /// The change of the user's variables that makes them.
    pub step: Vec<f64>,
}

impl<'a> Projector<'a> {
    /// It goes on with the solver that found the start.
    pub fn new(KktCorrector { rows, solver, .. }: KktCorrector<'a>) -> Self {
        let point = OptimalPoint { tight: rows.optimum().reduced_costs, frozen: Vec::new() };
        let (face, survey) = (rows.problem.dual_face(&point), &rows.problem.survey);
        let vanishes = |(index, &price): (&usize, &f64)| {
            face.as_ref().map_or(price > 0.0, |face| face.vanishing.binary_search(index).is_ok())
        };
        Self {
            rows,
            solver,
            vanishes: survey.open.iter().zip(&rows.prices).map(vanishes).collect(),
            scales: Vec::new(),
            lift: 1.0,
            wanted_coupling: COUPLING[0],
            gauge: (1.0, rows.misses(&survey.interior, &[])),
        }
    }

    pub fn factorizations(&self) -> u64 {
        self.solver.factorizations
    }

    /// The open inequalities' entries of `all`, in the scaled rows' units.
    pub fn reduced(&self, all: &[f64]) -> Vec<f64> {
        self.rows.problem.survey.open.iter().zip(&self.rows.units).map(|(&index, unit)| all[index] / unit).collect()
    }

    /// A bound on the share that passes at these scales.
    fn coupling(&self, scales: &[f64]) -> f64 {
        let ratios = |vanishes: bool| {
            (0..scales.len()).filter(move |&at| self.vanishes[at] == vanishes).map(|at| scales[at] / self.gauge.1[at])
        };
        self.gauge.0 * ratios(true).fold(0.0, f64::max) / ratios(false).reduce(f64::min).unwrap_or(1.0)
    }

    /// Prepares for projections with these scales of all inequalities.
    pub fn weigh(&mut self, scales: &[f64]) -> Option<()> {
        let (scales, mut is_gauged) = (self.reduced(scales), self.lift > 1.0);
        loop {
            let coupling = self.coupling(&scales);
            self.lift = if coupling > 0.0 { (self.wanted_coupling / coupling).max(1.0) } else { 1.0 };
            let lifted = |(scale, &vanishes): (&f64, &bool)| if vanishes { scale * self.lift } else { *scale };
            self.scales = scales.iter().zip(&self.vanishes).map(lifted).collect();
            self.solver.weights = self.scales.iter().map(|scale| scale.powi(-2)).collect();
            let is_lossy = self.solver.factor()? > PIVOT_ERROR && self.solver.is_careful();
            if is_lossy && self.wanted_coupling < COUPLING[1] {
                self.wanted_coupling = (10.0 * self.wanted_coupling).min(COUPLING[1]);
                continue;
            }
            if is_gauged || (coupling > WEAK && !self.solver.is_careful()) {
                return Some(());
            }
            self.measure_coupling(coupling * self.lift)?;
            is_gauged = true;
            if self.lift == 1.0 || self.gauge.0 <= 2.0 * self.wanted_coupling {
                return Some(());
            }
        }
    }

    /// Prepares for projections in the scaled rows' own units.
    pub fn weigh_evenly(&mut self) -> Option<()> {
        (self.lift, self.scales) = (1.0, vec![1.0; self.vanishes.len()]);
        self.solver.weights.clone_from(&self.scales);
        self.solver.factor().map(drop)
    }

    fn measure_coupling(&mut self, expected: f64) -> Option<()> {
        let mut random = Random::new(0);
        let mut probe = |&vanishes: &bool| if vanishes { 2.0 * random.uniform() - 1.0 } else { 0.0 };
        let probe: Vec<f64> = self.vanishes.iter().map(&mut probe).collect();
        let changes = self.solve(&probe, &vec![0.0; self.rows.equations.len()])?.changes;
        let passed = largest_magnitude(changes.iter().zip(&self.vanishes).filter(|pair| !pair.1).map(|pair| *pair.0));
        // Where nothing passes, the lift need only keep the numbers in range.
        self.gauge = (passed.max(WEAK * expected.min(1.0)), self.scales.clone());
        Some(())
    }

    /// The targets, and the changes that it returns, are over the lifted scales.
    fn solve(&mut self, targets: &[f64], residuals: &[f64]) -> Option<Solution> {
        let sides: Vec<f64> = targets.iter().zip(&self.scales).map(|(target, scale)| target * scale).collect();
        let mut solution =
            self.solver.system.minimize(&sides, residuals, &vec![0.0; self.rows.start.len()], ACCURACY[0])?;
        solution.changes.iter_mut().zip(&self.scales).for_each(|(change, scale)| *change /= scale);
        let size = peak(&solution.changes);
        let error = if size == 0.0 { 0.0 } else { solution.error * size / size.max(peak(targets)) };
        if error <= ACCURACY[usize::from(self.solver.is_careful())] || !self.solver.double_precision() {
            return (error <= ACCURACY[1]).then_some(solution);
        }
        self.solver.factor()?;
        self.solve(targets, residuals)
    }

    /// The possible change that is nearest to `target`, which is for all inequalities and over their scales.
    pub fn project(&mut self, target: &[f64]) -> Option<Projection> {
        let (rows, lift) = (self.rows, self.lift);
        let (survey, zeros) = (&rows.problem.survey, vec![0.0; rows.equations.len()]);
        let (mut image, mut step) = (vec![0.0; survey.open.len()], vec![0.0; rows.start.len()]);
        for is_small in [false, true] {
            let is_in_part = |vanishes: bool| (vanishes && lift > 1.0) == is_small;
            let entry = |(&index, &vanishes): (&usize, &bool)| if is_in_part(vanishes) { target[index] } else { 0.0 };
            let mut part: Vec<f64> = survey.open.iter().zip(&self.vanishes).map(entry).collect();
            let size = peak(&part);
            if size == 0.0 {
                continue;
            }
            part.iter_mut().for_each(|entry| *entry /= size);
            let solution = self.solve(&part, &zeros)?;
            for ((entry, change), &vanishes) in image.iter_mut().zip(solution.changes).zip(&self.vanishes) {
                *entry += change * if is_in_part(vanishes) { size } else { size / lift };
            }
            add_scaled(&mut step, if is_small { size / lift } else { size }, &solution.step);
        }
        Some(Projection { image: rows.by_inequality(image.into_iter()), step: survey.scaled.restore(&step) })
    }

    /// Changes `slacks` as little as makes them those of a point, and moves `x` to it. Returns their greatest relative change.
    pub fn mend(&mut self, x: &mut [f64], slacks: &mut [f64]) -> Option<f64> {
        let (rows, scaled) = (self.rows, self.reduced(slacks));
        let changes = if self.lift > 1.0 {
            // Coordinates cannot tell the vanishing slacks, but those are a change from the optimum.
            let own = |at: usize| if self.vanishes[at] { scaled[at] * self.lift / self.scales[at] } else { 0.0 };
            let targets: Vec<f64> = (0..scaled.len()).map(own).collect();
            let image = self.solve(&targets, &vec![0.0; rows.equations.len()])?.changes;
            (0..scaled.len()).map(|at| if self.vanishes[at] { image[at] / targets[at] - 1.0 } else { 0.0 }).collect()
        } else {
            self.fit(x, slacks)?
        };
        // A change as large as a slack is no drift, but a solve that has failed.
        (peak(&changes) < 1.0).then_some(())?;
        rows.problem.survey.open.iter().zip(&changes).for_each(|(&index, change)| slacks[index] *= 1.0 + change);
        Some(peak(&changes))
    }

    /// Moves `x` to the point whose slacks are nearest to these. Returns the share by which each open one differs there.
    pub fn fit(&mut self, x: &mut [f64], slacks: &[f64]) -> Option<Vec<f64>> {
        let (scaled, slacks) = (&self.rows.problem.survey.scaled, self.reduced(slacks));
        let misses = self.rows.misses(&scaled.reduce(x), &slacks);
        let targets: Vec<f64> = misses.iter().zip(&self.scales).map(|(miss, scale)| -miss / scale).collect();
        let Solution { step, changes, .. } = self.solve(&targets, &misses[slacks.len()..])?;
        add_scaled(x, 1.0, &scaled.restore(&step));
        Some((0..slacks.len()).map(|at| (changes[at] - targets[at]) * self.scales[at] / slacks[at]).collect())
    }
}
