//! A list of vertices and rays, and the edges between them.

use super::frame::Frame;
use crate::algebra::Affine;

/// A list in which a vertex misses an inequality by this share of its terms is not given.
const MISFIT: f64 = 1e-6;

/// A vertex or an extreme ray.
#[derive(Clone, Debug)]
pub struct Generator {
    /// A vertex's coordinates, or a ray's unit direction.
    pub x: Vec<f64>,
    /// Every inequality's slack at a vertex, or its rate of growth along a ray.
    pub slacks: Vec<f64>,
}

impl Generator {
    /// The inequalities with zero slack, ascending.
    pub fn tight(&self) -> Vec<usize> {
        (0..self.slacks.len()).filter(|&index| self.slacks[index] == 0.0).collect()
    }

    /// Whether a vertex's coordinates give its slacks, term by term.
    pub(super) fn fits(&self, frame: &Frame) -> bool {
        let misfit = |form: &Affine, slack: f64| (form.constant + form.slope(&self.x) - slack).abs();
        let equations = frame.equations.iter().map(|form| (form, &0.0));
        let mut pairs = frame.inequalities.iter().zip(&self.slacks).chain(equations);
        pairs.all(|(form, &slack)| misfit(form, slack) <= MISFIT * form.magnitude(&self.x))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Generators {
    pub vertices: Vec<Generator>,
    pub rays: Vec<Generator>,
}

impl Generators {
    /// Near cuts can tell apart what lies within rounding far out. Those vertices are one.
    pub(super) fn merged(mut self) -> Self {
        self.vertices.dedup_by(|a, b| a.tight() == b.tight());
        let tight: Vec<Vec<usize>> = self.vertices.iter().map(Generator::tight).collect();
        let fewest = tight.iter().map(Vec::len).min().unwrap_or(0);
        let crowded: Vec<&Vec<usize>> = tight.iter().filter(|own| own.len() > fewest).collect();
        let is_within =
            |own: &[usize]| crowded.iter().any(|all| all.len() > own.len() && shared(own, all).count() == own.len());
        let mut is_kept = tight.iter().map(|own| !is_within(own));
        self.vertices.retain(|_| is_kept.next().unwrap_or(true));
        self
    }

    /// Each vertex with each ray that leaves it along an edge.
    pub fn unbounded_edges(&self) -> Vec<(&Generator, &Generator)> {
        let is_edge = |(vertex, ray): &(&Generator, &Generator)| {
            let on_both: Vec<usize> = shared(&vertex.tight(), &ray.tight()).collect();
            let holds_edge = |other: &&Generator| on_both.iter().all(|&index| other.slacks[index] == 0.0);
            self.vertices.iter().chain(&self.rays).filter(holds_edge).count() == 2
        };
        self.rays.iter().flat_map(|ray| self.vertices.iter().map(move |vertex| (vertex, ray))).filter(is_edge).collect()
    }

    /// Pairs of vertices, the later first, that share tight inequalities which no third vertex has.
    pub fn edges(&self, dimension: usize) -> Vec<(usize, usize)> {
        let tight: Vec<Vec<usize>> = self.vertices.iter().map(Generator::tight).collect();
        let is_edge = |&(a, b): &(usize, usize)| {
            let shared = || shared(&tight[a], &tight[b]);
            let holds_edge = |other: &&Generator| shared().all(|index| other.slacks[index] == 0.0);
            shared().count() + 1 >= dimension
                && (tight[a].len() == dimension
                    || self.vertices.iter().chain(&self.rays).filter(holds_edge).nth(2).is_none())
        };
        (0..tight.len()).flat_map(|a| (0..a).map(move |b| (a, b))).filter(is_edge).collect()
    }
}

/// What two ascending lists of inequalities have in common.
pub fn shared<'a>(left: &'a [usize], right: &'a [usize]) -> impl Iterator<Item = usize> + 'a {
    left.iter().copied().filter(|index| right.binary_search(index).is_ok())
}
