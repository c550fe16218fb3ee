//! Vertices and rays by the double description method, which degeneracy does not slow down.
//!
//! It starts from the cone of a tableau, whose generators are the origin and d edges, and cuts
//! with one loose inequality at a time. A new generator is a combination of two old ones. Where that
//! cancels, it is solved for again from its tight inequalities, so that a far vertex cannot blur a near one.

use std::cmp::Ordering;

use fixedbitset::FixedBitSet;

use super::frame::Frame;
use super::generators::{Generator, Generators};
use super::tableau::Tableau;
use crate::algebra::{Affine, ROUNDING, dot, largest_magnitude, power_of_two_near, unit, unsigned_zero};

/// A generator whose slacks have lost more than this factor of their accuracy is solved for again.
const MOST_LOSS: f64 = 1e6;
/// The same for its coordinates, which are output.
const MOST_COORDINATE_LOSS: f64 = 1e2;
/// With more cuts than this waiting, they are made in the order given.
const MOST_SORTED: usize = 64;

/// When to give up. Work is counted in operations, so that the outcome is the same everywhere.
#[derive(Clone, Copy)]
pub struct Budget {
    pub generators: usize,
    pub operations: usize,
}

/// A generator in homogeneous form. The last slack is the weight: positive for a vertex, 0 for a ray.
struct Homogeneous {
    slacks: Vec<f64>,
    /// The cuts made so far on which it lies.
    incidence: FixedBitSet,
    /// The most by which the error of a slack exceeds its rounding.
    loss: f64,
}

impl Tableau {
    /// All vertices and rays. `None` if the budget runs out, or if `f64` cannot tell them apart.
    pub fn all_generators(&self, budget: Budget) -> Option<Generators> {
        let (frame, rows) = (self.frame(), self.loose().len());
        let sorted = |is_before: &dyn Fn(usize, usize) -> Ordering| {
            let mut order: Vec<usize> = frame.open().collect();
            order.sort_by(|&a, &b| is_before(a, b));
            self.generators_in_order(&order, budget)
        };
        let distances: Vec<f64> =
            frame.inequalities.iter().map(|form| form.constant.abs() / form.gradient_norm()).collect();
        let sizes = || distances.iter().copied().filter(|distance| distance.is_normal());
        let has_far_cuts = largest_magnitude(sizes()) > MOST_LOSS * sizes().fold(f64::INFINITY, f64::min);
        // A far vertex follows from near ones and rays without loss, but not the other way round.
        let near_first =
            || has_far_cuts.then(|| sorted(&|a, b| distances[a].total_cmp(&distances[b])))?.map(Generators::merged);
        // In lexicographic order the cones in between stay small even for the cross-polytope.
        let lexicographic = || {
            (rows > MOST_SORTED).then_some(())?;
            let normals: Vec<Vec<f64>> =
                frame.inequalities.iter().map(|form| unit(form.to_dense(frame.variables))).collect();
            sorted(&|a, b| normals[a].partial_cmp(&normals[b]).unwrap_or(Ordering::Equal))
        };
        let is_sound = |found: &Generators| found.vertices.iter().all(|vertex| vertex.fits(frame));
        let found = near_first().filter(is_sound).or_else(|| self.generators(0..rows, budget).filter(is_sound));
        found.or_else(|| lexicographic().filter(is_sound))
    }

    /// Starts from the first independent inequalities of `order`, and cuts with the others in turn.
    pub(super) fn generators_in_order(&self, order: &[usize], budget: Budget) -> Option<Generators> {
        let mut tableau = self.clone();
        tableau.tighten_in_order(order);
        let cuts = order.iter().copied().filter(|index| !tableau.tight().contains(index));
        tableau.cut_cone(cuts.collect(), 1, budget)
    }

    /// The generators of the set that the tight inequalities and the loose `rows` cut out, less
    /// those that violate another inequality. `None` if the budget runs out.
    pub fn generators(&self, rows: impl IntoIterator<Item = usize>, budget: Budget) -> Option<Generators> {
        self.cut_cone(rows.into_iter().map(|row| self.loose()[row]).collect(), MOST_SORTED, budget)
    }

    /// Once at most `most_sorted` inequalities are `waiting`, their order is free.
    fn cut_cone(&self, mut waiting: Vec<usize>, most_sorted: usize, mut budget: Budget) -> Option<Generators> {
        let mut cone = self.initial_cone();
        while !waiting.is_empty() {
            // The cut that can create the fewest generators keeps the cones in between small.
            let pairs = |position: &usize| {
                let count = |sign: f64| {
                    cone.iter().filter(|generator| sign * generator.slacks[waiting[*position]] > 0.0).count()
                };
                count(1.0) * count(-1.0)
            };
            let choices = if waiting.len() <= most_sorted { waiting.len() } else { 1 };
            let index = waiting.remove((0..choices).min_by_key(pairs).unwrap_or(0));
            cone = cut(self.frame(), cone, index, &mut budget)?;
        }
        let mut found = Generators::default();
        for generator in cone.into_iter().filter(|generator| generator.slacks.iter().all(|&slack| slack >= 0.0)) {
            let Homogeneous { mut slacks, .. } = generator;
            let weight = slacks.pop().unwrap_or_default();
            if weight > 0.0 {
                slacks.iter_mut().for_each(|slack| *slack /= weight);
                found.vertices.push(Generator { x: self.place(&slacks, 1.0), slacks });
            } else {
                found.rays.push(Generator { x: unit(self.place(&slacks, 0.0)), slacks });
            }
        }
        found.vertices.sort_by_cached_key(Generator::tight);
        found.rays.sort_by_cached_key(Generator::tight);
        Some(found)
    }

    /// The coordinates of a vertex, of weight 1, or of a ray, of weight 0.
    fn place(&self, slacks: &[f64], weight: f64) -> Vec<f64> {
        let (local, mut is_accurate) = (self.local(slacks), true);
        let coordinate = |row: usize| {
            let value = weight * self.constant(row) + dot(self.coefficients(row), &local);
            let terms = self.coefficients(row).iter().zip(&local).map(|(a, b)| a * b);
            is_accurate &= MOST_COORDINATE_LOSS * value.abs() >= largest_magnitude(terms);
            unsigned_zero(value)
        };
        let x = self.coordinate_rows().map(coordinate).collect();
        let tight = (0..slacks.len()).filter(|&index| slacks[index] == 0.0);
        let opening = (0..slacks.len()).find(|&index| weight == 0.0 && slacks[index] > 0.0);
        let solved = (!is_accurate).then(|| self.frame().meet(tight, opening)).flatten();
        solved.map_or(x, |solved| solved.cleaned())
    }

    /// The most by which a slack at the origin is smaller than its terms.
    fn sensitivity(&self) -> f64 {
        let origin = self.origin();
        let open = self.loose().iter().enumerate().filter(|&(row, _)| self.constant(row) != 0.0);
        largest_magnitude(
            open.map(|(row, &index)| self.frame().inequalities[index].magnitude(&origin) / self.constant(row)),
        )
        .max(1.0)
    }

    fn initial_cone(&self) -> Vec<Homogeneous> {
        let weight = self.frame().inequalities.len();
        let axes: Vec<usize> = self.tight().iter().copied().chain([weight]).collect();
        let loss = self.sensitivity();
        let generator = |(column, &axis): (usize, &usize)| {
            let mut slacks = vec![0.0; weight + 1];
            slacks[axis] = 1.0;
            for (row, &index) in self.loose().iter().enumerate() {
                slacks[index] = if axis == weight { self.constant(row) } else { self.coefficients(row)[column] };
            }
            let mut incidence = FixedBitSet::with_capacity(weight + 1);
            incidence.extend(axes.iter().copied().filter(|&other| other != axis));
            Homogeneous { slacks, incidence, loss }
        };
        axes.iter().enumerate().map(generator).collect()
    }
}

fn cut(frame: &Frame, mut cone: Vec<Homogeneous>, index: usize, budget: &mut Budget) -> Option<Vec<Homogeneous>> {
    let (dimension, solving) = (frame.dimension(), frame.work_to_meet());
    let side = |keep: fn(f64) -> bool| -> Vec<&Homogeneous> { cone.iter().filter(|g| keep(g.slacks[index])).collect() };
    let (inside, outside) = (side(|slack| slack > 0.0), side(|slack| slack < 0.0));
    let words = cone.first().map_or(1, |generator| generator.slacks.len().div_ceil(64));
    budget.operations = budget.operations.checked_sub(inside.len() * outside.len() * words)?;
    let mut crossings = Vec::new();
    for (&a, &b) in outside.iter().flat_map(|b| inside.iter().map(move |a| (a, b))) {
        if a.incidence.intersection_count(&b.incidence) + 1 < dimension {
            continue;
        }
        let shared = &a.incidence & &b.incidence;
        // A generator on exactly d cuts has a neighbor along every d - 1 of them.
        let simple = |generator: &Homogeneous| generator.incidence.count_ones(..) == dimension;
        if !simple(a) && !simple(b) {
            budget.operations = budget.operations.checked_sub(cone.len() * words)?;
            if cone.iter().filter(|other| shared.is_subset(&other.incidence)).nth(2).is_some() {
                continue;
            }
        }
        budget.operations = budget.operations.checked_sub(a.slacks.len())?;
        let mut generator = crossing(a, b, index, shared);
        if generator.loss > MOST_LOSS {
            budget.operations = budget.operations.checked_sub(solving)?;
            generator.solve_again(frame, a, b);
        }
        crossings.push(generator);
        if cone.len() - outside.len() + crossings.len() > budget.generators {
            return None;
        }
    }
    cone.retain(|generator| generator.slacks[index] >= 0.0);
    cone.append(&mut crossings);
    cone.iter_mut().for_each(|generator| generator.incidence.set(index, generator.slacks[index] == 0.0));
    Some(cone)
}

/// The combination of two generators whose slack `index` is zero. It lies on the cuts that they share.
fn crossing(inside: &Homogeneous, outside: &Homogeneous, index: usize, mut incidence: FixedBitSet) -> Homogeneous {
    let total = inside.slacks[index] - outside.slacks[index];
    let shares = (-outside.slacks[index] / total, inside.slacks[index] / total);
    let mut cancellation = 1.0_f64;
    let combined = |(other, (a, b)): (usize, (&f64, &f64))| {
        let (a, b) = (shares.0 * a, shares.1 * b);
        if other == index {
            return 0.0;
        }
        if a.abs() > cancellation * (a + b).abs() {
            cancellation = (a / (a + b)).abs();
        }
        a + b
    };
    let slacks = near_one(inside.slacks.iter().zip(&outside.slacks).enumerate().map(combined).collect());
    incidence.insert(index);
    Homogeneous { slacks, incidence, loss: cancellation * inside.loss.max(outside.loss) }
}

fn near_one(mut slacks: Vec<f64>) -> Vec<f64> {
    let scale = power_of_two_near(largest_magnitude(slacks.iter().copied()));
    slacks.iter_mut().for_each(|slack| *slack /= scale);
    slacks
}

impl Homogeneous {
    /// Replaces the slacks by those that the data gives on the generator's cuts.
    fn solve_again(&mut self, frame: &Frame, inside: &Self, outside: &Self) {
        let count = frame.inequalities.len();
        let is_ray = self.slacks[count] == 0.0;
        // A slack that both parents have is free of cancellation, and so surely positive.
        let is_open = |&index: &usize| {
            is_ray && self.slacks[index] > 0.0 && inside.slacks[index].min(outside.slacks[index]) >= 0.0
        };
        let tight = self.incidence.ones().filter(|&index| index < count);
        let Some(solved) = frame.meet(tight, (0..count).find(is_open)) else { return };
        let weight = if is_ray { 0.0 } else { 1.0 };
        self.loss = 1.0;
        let slack = |(index, form): (usize, &Affine)| match solved.evaluate(weight * form.constant, 1.0, &form.terms) {
            (value, noise) if value.abs() <= noise || self.incidence.contains(index) => 0.0,
            (value, noise) => {
                self.loss = self.loss.max(noise / ROUNDING / value.abs());
                value
            }
        };
        let slacks = frame.inequalities.iter().enumerate().map(slack).chain([weight]).collect();
        self.slacks = near_one(slacks);
    }
}
