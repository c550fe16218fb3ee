//! All the improving edge paths of a small polytope, from a worst vertex to a best one.

use std::collections::BTreeSet;

use super::corner::Corner;
use crate::algebra::{ALIKE, ROUNDING, Random};
use crate::error::{Error, Result};
use crate::limits::{LISTED_ROUTES, LISTED_VERTICES, SAMPLED_ROUTES};
use crate::polytope::Generators;
use crate::problem::{Gap, Problem};
use crate::text::{counted, rounded};

/// Up to here, `f64` and JSON hold a count exactly.
const COUNTABLE: f64 = 9e15;

#[derive(Debug)]
pub struct Paths {
    /// Each is a list of positions among the problem's vertices.
    pub paths: Vec<Vec<usize>>,
    pub(super) labels: Vec<String>,
    /// How many there are in all, and the seed if `paths` is a sample of them.
    pub(super) count: usize,
    pub(super) sample_seed: Option<u64>,
    /// How ties in the objective were treated.
    pub(super) remarks: Vec<String>,
}

/// The vertices, and where each one's improving edges lead.
struct Graph {
    labels: Vec<String>,
    better: Vec<Vec<usize>>,
    level_edges: usize,
}

impl Paths {
    /// If there are too many, `seed` chooses a sample.
    pub fn of(problem: &Problem, seed: u64) -> Result<Self> {
        let graph = Graph::new(problem)?;
        let onward = graph.counts()?;
        let sources: Vec<usize> =
            graph.worst().into_iter().filter(|&vertex| !graph.better[vertex].is_empty()).collect();
        let count: f64 = sources.iter().map(|&vertex| onward[vertex]).sum();
        if count > COUNTABLE.min(usize::MAX as f64) {
            return Err(too_many(format!(
                "there are about {}, and the limit is 9e15",
                rounded(count.min(f64::MAX), 2)
            )));
        }
        let sample_seed = (count > LISTED_ROUTES as f64).then_some(seed);
        let mut ranks: BTreeSet<u64> = (0..count as u64).take_while(|_| sample_seed.is_none()).collect();
        let mut random = Random::new(seed);
        while sample_seed.is_some() && ranks.len() < SAMPLED_ROUTES {
            ranks.insert(((random.uniform() * count) as u64).min(count as u64 - 1));
        }
        let mut paths: Vec<Vec<usize>> =
            ranks.into_iter().map(|rank| graph.path(rank as f64, &sources, &onward)).collect();
        paths.sort_by(|a, b| a.len().cmp(&b.len()).then(a.cmp(b)));
        Ok(Self { paths, count: count as usize, sample_seed, remarks: graph.remarks(), labels: graph.labels })
    }
}

impl Graph {
    fn new(problem: &Problem) -> Result<Self> {
        problem.require_objective()?;
        let (geometry, polytope) = (problem.geometry()?, &problem.polytope);
        let optimum = geometry.optimum.as_ref();
        let gap = optimum
            .map(Gap::above)
            .ok_or_else(|| Error::new("the objective improves without end, so no route has a best vertex"))?;
        if geometry.tableau.reduced_costs().iter().all(|&cost| cost == 0.0) {
            return Err(Error::new("the objective is the same all over the polytope, so no edge improves it"));
        }
        let all: &Generators = Some(problem)
            .filter(|_| problem.vertex_count().is_some_and(|count| count <= LISTED_VERTICES as u64))
            .and_then(Problem::generators)
            .ok_or_else(|| {
                too_many(format!("the limit is {}, if they are found quickly", counted(LISTED_VERTICES, "vertex")))
            })?;
        let tight: Vec<Vec<usize>> = all.vertices.iter().map(|vertex| vertex.tight()).collect();
        let gaps: Vec<f64> = all.vertices.iter().map(|vertex| gap.at(&vertex.slacks)).collect();
        let cost_error = |x: &[f64]| {
            ROUNDING * gap.at(&polytope.inequalities.iter().map(|row| row.form.magnitude(x)).collect::<Vec<_>>())
        };
        let cost_errors: Vec<f64> = all.vertices.iter().map(|vertex| cost_error(&vertex.x)).collect();
        let labels: Vec<String> = tight.iter().map(|tight| polytope.vertex_label(tight)).collect();
        let (mut better, mut level_edges) = (vec![Vec::new(); labels.len()], 0);
        for (a, b) in all.edges(geometry.tableau.dimension()) {
            let mut change = gaps[b] - gaps[a];
            if change.abs() <= ALIKE * gaps[a] + cost_errors[a] + cost_errors[b] {
                let unresolved =
                    || Error::new(format!("f64 cannot resolve the edge from {} to {}", labels[a], labels[b]));
                let mut corner = Corner::on(polytope, &geometry.tableau, &tight[a]).map_err(|_| unresolved())?;
                let column = corner.turn_toward(&tight[b]).map_err(|_| unresolved())?;
                change = corner.tableau.reduced_costs()[column];
            }
            match change {
                0.0 => level_edges += 1,
                ..0.0 => better[a].push(b),
                _ => better[b].push(a),
            }
        }
        Ok(Self { labels, better, level_edges })
    }

    /// The vertices that no improving edge leads to.
    fn worst(&self) -> Vec<usize> {
        let mut is_reached = vec![false; self.labels.len()];
        self.better.iter().flatten().for_each(|&vertex| is_reached[vertex] = true);
        (0..self.labels.len()).filter(|&vertex| !is_reached[vertex]).collect()
    }

    /// For each vertex, the number of paths from it to a best one.
    fn counts(&self) -> Result<Vec<f64>> {
        let mut entering = vec![0; self.labels.len()];
        self.better.iter().flatten().for_each(|&vertex| entering[vertex] += 1);
        let (mut order, mut done) = (self.worst(), 0);
        while let Some(&vertex) = order.get(done) {
            for &next in &self.better[vertex] {
                entering[next] -= 1;
                order.extend((entering[next] == 0).then_some(next));
            }
            done += 1;
        }
        if order.len() < self.labels.len() {
            return Err(Error::new("f64 cannot order the vertices by the objective"));
        }
        let mut counts = vec![0.0; order.len()];
        for &vertex in order.iter().rev() {
            counts[vertex] = self.better[vertex].iter().map(|&next| counts[next]).sum::<f64>().max(1.0);
        }
        Ok(counts)
    }

    /// The path with this `rank` among all from the `sources`.
    fn path(&self, mut rank: f64, sources: &[usize], counts: &[f64]) -> Vec<usize> {
        let (mut path, mut choices) = (Vec::new(), sources);
        while let Some((&vertex, others)) = choices.split_first() {
            if rank < counts[vertex] {
                path.push(vertex);
                choices = &self.better[vertex];
            } else {
                (rank, choices) = (rank - counts[vertex], others);
            }
        }
        path
    }

    fn remarks(&self) -> Vec<String> {
        let (worst, best) = (self.worst().len(), self.better.iter().filter(|next| next.is_empty()).count());
        let ties = (self.level_edges > 0).then(|| {
            format!(
                "the objective has ties: it is level on {}, which no route takes",
                counted(self.level_edges, "edge")
            )
        });
        let ends = (worst > 1 || best > 1).then(|| {
            format!(
                "the routes start at {} that no improving edge leads to, and end at {}",
                counted(worst, "vertex"),
                counted(best, "best vertex")
            )
        });
        ties.into_iter().chain(ends).collect()
    }
}

fn too_many(limit: String) -> Error {
    Error::new(format!("there are too many routes to list: {limit}"))
        .help("ask for one route as a flow's start, with start = { route = [...] }")
}
