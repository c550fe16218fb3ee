//! A polytope as `max c'u`, `A u = a`, `B u = b`, `u >= 0`, with B split into blocks.

use nalgebra::{DMatrix, DVector};

use super::block::{Block, BlockPoint};
use crate::algebra::{Affine, DEPENDENT, RowSpace};
use crate::error::{Error, Result};
use crate::limits::DENSE_CONSTRAINTS;
use crate::polytope::{Polytope, Relation, numbered_variables};
use crate::survey::{Extent, Survey, bounds};
use crate::text::{counted, grouped};

#[derive(Clone, Debug)]
pub struct Form {
    pub blocks: Vec<Block>,
    /// a, for the coupling equations that are independent of all other rows.
    pub sides: DVector<f64>,
    /// Those equations' positions in the list given.
    pub kept: Vec<usize>,
    /// The objective to maximize, where u is zero.
    pub constant: f64,
    /// Each variable is `shift + sign u`. Further entries of u are slacks.
    pub variables: Vec<(f64, f64)>,
}

/// The form before it is split.
struct WholeForm {
    own: Vec<Affine>,
    /// A point inside.
    inside: Vec<f64>,
}

impl Form {
    /// `coupling` holds indices of equations of a nonempty set with an interior.
    pub fn new(polytope: &Polytope, survey: &Survey, coupling: &[usize]) -> Result<Self> {
        let variables = shifts(polytope)?;
        let in_u = |form: &Affine| {
            let constant = form.constant + form.terms.iter().map(|&(j, value)| value * variables[j].0).sum::<f64>();
            Affine::new(form.terms.iter().map(|&(j, value)| (j, value * variables[j].1)), constant)
        };
        let own = (0..polytope.equations.len())
            .filter(|index| !coupling.contains(index))
            .map(|index| in_u(&polytope.equations[index].form));
        let inside =
            survey.interior_point().iter().zip(&variables).map(|(x, (shift, sign))| sign * (x - shift)).collect();
        let mut rows = WholeForm { own: own.filter(|row| !row.is_constant()).collect(), inside };
        let is_bound_of_u =
            |slack: &Affine| matches!(slack.terms[..], [(_, value)] if value > 0.0) || slack.is_constant();
        polytope
            .inequalities
            .iter()
            .map(|row| in_u(&row.form))
            .filter(|slack| !is_bound_of_u(slack))
            .for_each(|slack| rows.add_with_slack(slack));
        rows.bound_blocks(polytope, survey, &variables)?;

        let coupling: Vec<Affine> = coupling.iter().map(|&index| in_u(&polytope.equations[index].form)).collect();
        let gains = in_u(&polytope.cost().scaled(-1.0));
        let dense_gains = gains.to_dense(rows.inside.len());
        let block = |(members, own): (Vec<usize>, Vec<Affine>)| {
            let own: Vec<&Affine> =
                RowSpace::new(members.len()).extend(&own).into_iter().map(|row| &own[row]).collect();
            let entry = |row: &Affine, variable: usize| {
                row.terms.binary_search_by_key(&variable, |term| term.0).map_or(0.0, |at| row.terms[at].1)
            };
            let of_members = |values: &[f64]| DVector::from_iterator(members.len(), members.iter().map(|&j| values[j]));
            Block {
                own: DMatrix::from_fn(members.len(), own.len(), |j, row| entry(own[row], j)),
                coupling: DMatrix::from_fn(members.len(), coupling.len(), |j, row| entry(&coupling[row], members[j])),
                sides: DVector::from_iterator(own.len(), own.iter().map(|row| -row.constant)),
                gains: of_members(&dense_gains),
                point: BlockPoint {
                    x: of_members(&rows.inside),
                    y: DVector::zeros(own.len()),
                    z: of_members(&rows.inside).map(f64::recip),
                },
                variables: members,
            }
        };
        let mut blocks: Vec<Block> = rows.split()?.into_iter().map(block).collect();
        let kept = independent_coupling(&blocks, coupling.len());
        blocks.iter_mut().for_each(|block| block.coupling = block.coupling.select_columns(&kept));
        Ok(Self {
            blocks,
            sides: DVector::from_iterator(kept.len(), kept.iter().map(|&row| -coupling[row].constant)),
            kept,
            constant: gains.constant,
            variables,
        })
    }
}

/// Measures each variable from one of its bounds.
fn shifts(polytope: &Polytope) -> Result<Vec<(f64, f64)>> {
    let ranges = bounds(polytope.inequalities.iter().map(|row| &row.form), polytope.variables.len());
    let shift = |(&(lower, upper), name): (&(f64, f64), &String)| match (lower.is_finite(), upper.is_finite()) {
        (true, _) => Ok((lower, 1.0)),
        (_, true) => Ok((upper, -1.0)),
        _ => Err(Error::new(format!("a decomposition needs a bound on every variable, and `{name}` has none"))
            .help("set nonnegative = true, or give it a bound that it never meets")),
    };
    ranges.iter().zip(&polytope.variables).map(shift).collect()
}

impl WholeForm {
    fn add_with_slack(&mut self, mut slack: Affine) {
        self.inside.push(slack.at(&self.inside));
        slack.terms.push((self.inside.len() - 1, -1.0));
        self.own.push(slack);
    }

    /// The variables that rows connect, each group with its rows over its own numbering.
    fn split(&self) -> Result<Vec<(Vec<usize>, Vec<Affine>)>> {
        let mut rows_of = vec![Vec::new(); self.inside.len()];
        self.own
            .iter()
            .enumerate()
            .for_each(|(row, form)| form.terms.iter().for_each(|term| rows_of[term.0].push(row)));
        let (mut local, mut is_placed, mut groups) =
            (vec![None; self.inside.len()], vec![false; self.own.len()], Vec::new());
        for first in 0..self.inside.len() {
            if local[first].is_some() {
                continue;
            }
            local[first] = Some(0);
            let (mut members, mut rows, mut next) = (vec![first], Vec::new(), 0);
            while let Some(&variable) = members.get(next) {
                for &row in rows_of[variable].iter().filter(|&&row| !std::mem::replace(&mut is_placed[row], true)) {
                    let mut number = |variable: usize| {
                        *local[variable].get_or_insert_with(|| {
                            members.push(variable);
                            members.len() - 1
                        })
                    };
                    rows.push(Affine::new(
                        self.own[row].terms.iter().map(|&(variable, value)| (number(variable), value)),
                        self.own[row].constant,
                    ));
                }
                next += 1;
            }
            if members.len() > DENSE_CONSTRAINTS {
                let limit = grouped(DENSE_CONSTRAINTS as u64);
                return Err(Error::new(format!(
                    "a block of {} is too large: the limit is {limit}",
                    counted(members.len(), "variable")
                ))
                .help("name more equations as coupling"));
            }
            groups.push((members, rows));
        }
        Ok(groups)
    }

    /// The method needs bounded blocks. One that only the coupling rows bound gets a row that no
    /// point of the polytope comes near.
    fn bound_blocks(&mut self, polytope: &Polytope, survey: &Survey, variables: &[(f64, f64)]) -> Result<()> {
        for (members, rows) in self.split()? {
            let mut alone = Polytope::over(numbered_variables(members.len()));
            rows.into_iter().for_each(|row| alone.constrain(row, Relation::Equal, String::new()));
            alone.make_nonnegative();
            if Survey::new(&alone)?.extent != Extent::Unbounded {
                continue;
            }
            let written: Vec<usize> = members.into_iter().filter(|&j| j < variables.len()).collect();
            let farthest = survey
                .minimizer(&Affine::new(written.iter().map(|&j| (j, -variables[j].1)), 0.0))?
                .ok_or_else(|| {
                    Error::new(format!(
                        "a decomposition needs a bounded set, and the block of `{}` is unbounded",
                        polytope.variables[written[0]]
                    ))
                })?;
            let largest: f64 = written.iter().map(|&j| variables[j].1 * (farthest[j] - variables[j].0)).sum();
            self.add_with_slack(Affine::new(written.iter().map(|&j| (j, -1.0)), 2.0 * largest));
        }
        Ok(())
    }
}

/// The coupling rows that stay independent once the blocks' own rows are projected out.
fn independent_coupling(blocks: &[Block], count: usize) -> Vec<usize> {
    let free_parts: Vec<DMatrix<f64>> = blocks
        .iter()
        .map(|block| (block, block.own.clone().qr().q()))
        .map(|(block, basis)| &block.coupling - &basis * basis.tr_mul(&block.coupling))
        .collect();
    let row = |row: usize| {
        let free: Vec<f64> =
            free_parts.iter().flat_map(|part| part.column(row).iter().copied().collect::<Vec<_>>()).collect();
        let whole = blocks.iter().map(|block| block.coupling.column(row).norm_squared()).sum::<f64>().sqrt();
        if crate::algebra::norm(&free) > DEPENDENT * whole { Affine::from_dense(&free, 0.0) } else { Affine::default() }
    };
    RowSpace::new(blocks.iter().map(|block| block.variables.len()).sum())
        .extend(&(0..count).map(row).collect::<Vec<_>>())
}
