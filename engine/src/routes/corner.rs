//! Finding a vertex from its label, and the edge to the next, without a list of vertices.

use crate::error::{Error, Result};
use crate::polytope::{Polytope, Tableau, shared};
use crate::problem::Problem;
use crate::text::{listed, rounded};

/// A vertex, and a chart that has it as its origin.
#[derive(Clone)]
pub(super) struct Corner {
    pub tableau: Tableau,
    /// All the inequalities that are tight there, ascending.
    pub tight: Vec<usize>,
    pub label: String,
}

impl Corner {
    /// The search pivots from `near`.
    pub fn labeled(problem: &Problem, near: &Tableau, label: &str) -> Result<Self> {
        Self::on(&problem.polytope, near, &read_label(&problem.polytope, label)?).map_err(|reason| {
            Error::new(format!("`{label}` is no vertex: {reason}"))
                .help("`polyflow info` lists the vertices and their labels")
        })
    }

    /// The vertex on which these inequalities are tight, or why there is none.
    pub fn on(polytope: &Polytope, near: &Tableau, wanted: &[usize]) -> std::result::Result<Self, String> {
        let mut tableau = near.clone();
        // Those that are tight already stay, which saves pivots.
        let (kept, others): (Vec<usize>, Vec<usize>) = wanted.iter().partition(|index| near.tight().contains(index));
        let open = tableau.dimension() - tableau.tighten_in_order(&[kept, others].concat()).len();
        let slacks = tableau.origin_slacks();
        if open > 0 {
            return Err(format!("its inequalities do not fix a point, which takes {open} more"));
        }
        if wanted.iter().any(|&index| slacks[index] != 0.0) {
            return Err("its inequalities do not meet in one point".to_owned());
        }
        if let Some(index) = slacks.iter().position(|&slack| slack < 0.0) {
            let (inequality, excess) = (polytope.describe_inequality(index), rounded(-slacks[index], 3));
            return Err(format!("its inequalities meet in a point that violates {inequality} by {excess}"));
        }
        let tight = tableau.tight_at_origin();
        Ok(Self { label: polytope.vertex_label(&tight), tight, tableau })
    }

    /// Turns the chart so that one column runs along the edge to the vertex with these tight
    /// inequalities, and returns that column. Without such an edge, it returns the dimension of the
    /// smallest face that holds both.
    pub fn turn_toward(&mut self, next: &[usize]) -> std::result::Result<usize, usize> {
        let kept = self.tableau.tighten_in_order(&shared(&self.tight, next).collect::<Vec<_>>());
        match self.tableau.dimension() - kept.len() {
            1 => self.tableau.tight().iter().position(|index| !kept.contains(index)).ok_or(0),
            dimension => Err(dimension),
        }
    }

    /// The same for an edge that must improve the objective.
    pub fn edge_to(&mut self, next: &Self) -> Result<usize> {
        let step = format!("no trajectory goes from {} to {}", self.label, next.label);
        let column = self.turn_toward(&next.tight).map_err(|dimension| match dimension {
            0 => Error::new(format!("{step}: they are the same vertex")),
            _ => Error::new(format!("{step}: that is no edge, but crosses a face of dimension {dimension}"))
                .help("a route names every vertex on its way"),
        })?;
        match self.tableau.reduced_costs()[column] {
            cost if cost < 0.0 => Ok(column),
            0.0 => Err(Error::new(format!("{step}: that edge does not improve the objective, but keeps it level"))),
            _ => Err(Error::new(format!("{step}: that edge does not improve the objective, but worsens it"))),
        }
    }
}

fn read_label(polytope: &Polytope, label: &str) -> Result<Vec<usize>> {
    let (label, count) = (label.trim(), polytope.inequalities.len());
    let index = |number: &str| number.trim().parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < count);
    let is_bits = polytope.family.is_some_and(|family| family.is_cube()) && !label.contains('-');
    let own = polytope.read_label(label);
    if own.is_none()
        && polytope.has_named_vertices()
        && !(label.contains('-') && label.split('-').all(|part| index(part).is_some()))
    {
        let error = Error::new(format!("no vertex has the label `{label}`"));
        return Err(match polytope.vertex_names.are_given() {
            true => error.suggest(label, polytope.vertex_names.all()),
            false => error.help("write a permutation, as `polyflow info` lists them"),
        });
    }
    own.or_else(|| label.split('-').map(index).collect::<Option<Vec<_>>>().filter(|_| !is_bits)).ok_or_else(|| {
        let help = if is_bits {
            format!("write a 0 or a 1 for each of {}", listed(&polytope.variables, 4))
        } else {
            format!("write the numbers of its tight inequalities, from 1 to {count}, like \"1-4-5\"")
        };
        Error::new(format!("`{label}` is not the label of a vertex")).help(help)
    })
}
