//! The vertices that a few near inequalities make, and distances from them.
//!
//! Usually those inequalities are a chart's own, and the vertex is its origin. Where more crowd in, their
//! vertices are enumerated. Without a chart, the nearest inequalities are solved for their common point.

use crate::algebra::lanes::{Padded, banded};
use crate::algebra::{Affine, Cancellation, Elimination, Packed, ROUNDING, SparseRow, Tally, dot, norm};
use crate::fields::State;
use crate::paths::Limit;
use crate::polytope::{Budget, Tableau};
use crate::problem::{Problem, VisitRadius};

/// Past this, only the vertex that the nearest inequalities lead to is watched.
const CROWD: Budget = Budget { generators: 600, operations: 400_000 };
/// Up to this dimension, a chart can enumerate a crowd within that budget, and costs little.
const CROWD_DIMENSION: usize = 24;
/// A slack at a common point is zero within this share of its terms.
const TIGHT: f64 = 1e4 * ROUNDING;

pub(super) struct Candidate {
    pub tight: Vec<usize>,
    pub x: Vec<f64>,
    pub radius: f64,
    /// Its slacks of the chart's inequalities, or of those in `solved`.
    local: Vec<f64>,
    solved: Option<Box<Solved>>,
}

/// The factors of the inequalities that gave a vertex, and of the equations, all scaled.
struct Solved {
    indices: Vec<usize>,
    factors: Elimination,
    /// The user's units for a unit of each row, and of each variable.
    row_units: Vec<f64>,
    units: Vec<f64>,
}

pub(super) struct NearVertices<'a> {
    problem: &'a Problem,
    radius: VisitRadius,
    gradients: Vec<f64>,
    /// The inequalities that are tight at the optimum which the path heads for.
    goal: Vec<usize>,
    pub candidates: Vec<Candidate>,
    /// The version of the tableau, and its near rows, that the candidates were found for.
    source: (Option<u64>, Vec<usize>),
    /// Without a chart, the sets of inequalities that they were solved from.
    tried: Vec<Vec<usize>>,
    /// The near inequalities, if they can meet in no other vertex.
    settled: Option<Vec<usize>>,
    /// There was a crowd, of which a chart would have seen more.
    pub wants_chart: bool,
}

impl<'a> NearVertices<'a> {
    pub fn new(problem: &'a Problem, limit: &Limit) -> Self {
        let goal = limit.goal.iter().flat_map(|goal| &goal.point.tight).map(|pair| pair.0).collect();
        Self {
            problem,
            goal,
            radius: limit.visit_radius,
            gradients: limit.gradients.clone(),
            candidates: Vec::new(),
            source: (None, Vec::new()),
            tried: Vec::new(),
            settled: None,
            wants_chart: false,
        }
    }

    pub fn find_in_chart(&mut self, tableau: &Tableau, is_near: &[bool], slacks: &[f64]) {
        let near_rows = (0..tableau.loose().len()).filter(|&row| is_near[tableau.loose()[row]]);
        if self.source.0 == Some(tableau.version()) && near_rows.clone().eq(self.source.1.iter().copied()) {
            return;
        }
        (self.source.0, self.settled) = (Some(tableau.version()), None);
        self.tried.clear();
        self.source.1.clear();
        self.source.1.extend(near_rows.clone());
        let candidate = |x: Vec<f64>, slacks: &[f64]| Candidate {
            tight: (0..slacks.len()).filter(|&index| slacks[index] == 0.0).collect(),
            radius: self.radius.at(&self.problem.polytope, slacks, &self.gradients),
            x,
            local: tableau.local(slacks),
            solved: None,
        };
        self.candidates.clear();
        if near_rows.clone().all(|row| tableau.constant(row) == 0.0) {
            // Inequalities that all pass through the origin meet in no other vertex.
            self.candidates
                .extend(tableau.origin_is_feasible().then(|| candidate(tableau.origin(), &tableau.origin_slacks())));
        } else if let Some(generators) = tableau.generators(near_rows, CROWD) {
            self.candidates.extend(generators.vertices.into_iter().map(|vertex| candidate(vertex.x, &vertex.slacks)));
        } else {
            let mut at_vertex = tableau.clone();
            at_vertex.move_to_vertex(slacks);
            self.candidates.push(candidate(at_vertex.origin(), &at_vertex.origin_slacks()));
        }
    }

    /// A path lingers at a vertex only where its inequalities are nearer than all others. So at each of the step's
    /// `ends` it tries the nearest few: as many as the dimension, and all before the widest gap in their distances.
    pub fn solve_for(&mut self, ends: [&[f64]; 2], is_near: &[bool], reach: &[f64]) {
        let dimension = self.problem.dimension().unwrap_or(0);
        let near: Vec<usize> = (0..is_near.len()).filter(|&index| is_near[index]).collect();
        if self.settled.as_ref() == Some(&near) {
            return;
        }
        let mut sets = vec![near.clone()];
        // A path that ends at a vertex has visited it.
        if self.goal.len() >= dimension && self.goal.iter().all(|&index| is_near[index]) {
            sets.push(self.goal.clone());
        }
        for slacks in ends {
            let (mut order, distance) = (near.clone(), |index: usize| slacks[index].abs() / reach[index]);
            order.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            let gap = |count: usize| distance(order[count]) / distance(order[count - 1]);
            let widest = (dimension..order.len()).max_by(|&a, &b| gap(a).total_cmp(&gap(b)));
            sets.extend(widest.into_iter().chain([dimension]).map(|count| order[..count].to_vec()));
        }
        sets.iter_mut().for_each(|set| set.sort_unstable());
        sets.sort_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        sets.dedup();
        if sets == self.tried {
            return;
        }
        self.candidates.clear();
        (self.source.0, self.settled) = (None, None);
        for set in &sets {
            let (has_full_rank, vertex) = self.common_point(set);
            let holds_all = |vertex: &Candidate| set.iter().all(|index| vertex.tight.binary_search(index).is_ok());
            let is_only = *set == near && (!has_full_rank || vertex.as_ref().is_some_and(holds_all));
            let vertex = vertex.filter(|vertex| self.candidates.iter().all(|known| known.tight != vertex.tight));
            self.candidates.extend(vertex);
            if is_only {
                self.settled = Some(near);
                break;
            }
            self.wants_chart = dimension <= CROWD_DIMENSION;
        }
        self.tried = sets;
    }

    /// Whether these inequalities fix a point, and that point if it lies in the set.
    fn common_point(&self, indices: &[usize]) -> (bool, Option<Candidate>) {
        let Problem { polytope, survey, .. } = self.problem;
        let (scaled, equations) = (&survey.scaled, survey.chosen_equations());
        let forms: Vec<&Affine> = indices.iter().map(|&index| &scaled.inequalities[index]).chain(&*equations).collect();
        let rows: Vec<&SparseRow> = forms.iter().map(|form| &form.terms[..]).collect();
        let factors = Elimination::of(&rows, scaled.variables(), Cancellation::OF_DATA);
        if factors.rank() < scaled.variables() {
            return (false, None);
        }
        let sides: Vec<Tally> = forms.iter().map(|form| Tally::starting_at(-form.constant)).collect();
        let x = factors.refine(&rows, &sides).cleaned();
        let slacks: Vec<(f64, f64)> =
            scaled.inequalities.iter().map(|form| (form.at(&x), TIGHT * form.magnitude(&x))).collect();
        // Nearly dependent rows give a point that is all noise, and cleaning it makes every bound tight.
        let meets_equations = equations.iter().all(|form| form.at(&x).abs() <= TIGHT * form.magnitude(&x));
        let is_tight = |index: &usize| slacks[*index].0 <= slacks[*index].1;
        let unit = |&index: &usize| survey.row_unit(&polytope.inequalities[index].form, &scaled.inequalities[index]);
        let row_units: Vec<f64> = indices.iter().map(unit).chain(equations.iter().map(|_| 1.0)).collect();
        let written = |index: usize| if is_tight(&index) { 0.0 } else { slacks[index].0 * unit(&index) };
        let (written, x): (Vec<f64>, _) = ((0..slacks.len()).map(written).collect(), scaled.restore(&x));
        let vertex = Candidate {
            tight: (0..slacks.len()).filter(is_tight).collect(),
            radius: self.radius.at(polytope, &written, &self.gradients),
            x,
            local: indices.iter().map(|&index| written[index]).collect(),
            solved: Some(Box::new(Solved {
                indices: indices.to_vec(),
                factors,
                row_units,
                units: scaled.units.clone(),
            })),
        };
        (true, (meets_equations && slacks.iter().all(|(slack, noise)| *slack >= -noise)).then_some(vertex))
    }
}

/// Measures from a vertex through differences of slacks, so that 1e-200 is not lost beside 1.
pub(super) struct Ruler {
    local: Vec<f64>,
    offset: Padded,
    displacement: Padded,
    /// The tableau's edges, and its revision that they are from.
    edges: Option<(Packed, Option<u64>)>,
}

impl Ruler {
    pub fn new(variables: usize) -> Self {
        Self {
            local: Vec::new(),
            offset: Padded::zeros(variables),
            displacement: Padded::zeros(variables),
            edges: None,
        }
    }

    pub fn distance(&mut self, tableau: Option<&Tableau>, slacks: &[f64], vertex: &Candidate) -> f64 {
        self.displace(tableau, vertex, |index, at_vertex| slacks[index] - at_vertex);
        norm(&self.displacement)
    }

    /// Has the sign of the distance's derivative by time.
    pub fn recession(&mut self, tableau: Option<&Tableau>, state: &State, vertex: &Candidate) -> f64 {
        let scale = self.distance(tableau, &state.slacks, vertex).recip();
        std::mem::swap(&mut self.offset, &mut self.displacement);
        self.displace(tableau, vertex, |index, _| (state.slacks[index] * scale) * (state.rates[index] / state.pace));
        dot(&self.offset, &self.displacement)
    }

    /// Finds the displacement that gives each slack its `change`, a function of its index and its value at the vertex.
    #[inline]
    fn displace(&mut self, tableau: Option<&Tableau>, vertex: &Candidate, change: impl Fn(usize, f64) -> f64) {
        let change = |(&index, &at_vertex): (&usize, &f64)| change(index, at_vertex);
        if let Some(tableau) = tableau {
            let zeros = || (Packed::zeros(tableau.coordinate_rows().len(), tableau.dimension()), None);
            let (edges, revision) = self.edges.get_or_insert_with(zeros);
            if revision.replace(tableau.revision()) != Some(tableau.revision()) {
                edges.set_rows(tableau.coordinate_rows().map(|row| tableau.coefficients(row)));
            }
            self.local.resize(tableau.dimension(), 0.0);
            let changes = tableau.tight().iter().zip(&vertex.local).map(change);
            self.local.iter_mut().zip(changes).for_each(|(local, change)| *local = change);
            carry(edges, &self.local, &mut self.displacement);
        } else if let Some(Solved { indices, factors, row_units, units }) = vertex.solved.as_deref() {
            let changes = indices.iter().zip(&vertex.local).map(change).chain(std::iter::repeat(0.0));
            let solution = factors.solve(changes.zip(row_units).map(|(change, unit)| change / unit).collect());
            let changes = solution.iter().zip(units).map(|(change, unit)| change * unit);
            self.displacement.iter_mut().zip(changes).for_each(|(entry, change)| *entry = change);
        }
    }
}

fn carry(edges: &Packed, local: &[f64], displacement: &mut Padded) {
    banded!(displacement.count(), |bands| edges.multiply(local, displacement.bands_mut(bands)));
}
