//! A matrix that is written as its nonzero entries.

use crate::algebra::Affine;
use crate::error::{Result, require};
use crate::limits::SPARSE_SIDE;
use crate::polytope::{Polytope, Relation};
use crate::scenario::schema::values::{Count, SparseMatrix};
use crate::text::{counted, grouped};

impl SparseMatrix {
    pub fn width(&self, key: &str) -> Result<usize> {
        require!(
            self.shape[1].size() <= SPARSE_SIDE,
            key,
            "{key} is too wide: the limit is {} columns",
            grouped(SPARSE_SIDE as u64)
        );
        Ok(self.shape[1].size())
    }

    /// Adds `self * x relation sides`. `keys` are those of the matrix and of the sides.
    pub fn add_to(
        &self,
        polytope: &mut Polytope,
        relation: Relation,
        sides: &[f64],
        [key, sides_key]: [&str; 2],
    ) -> Result<()> {
        let [height, width] = self.shape.map(Count::size);
        let (entries, rows) = (counted(sides.len(), "entry"), counted(height, "row"));
        require!(
            height == sides.len(),
            sides_key,
            "{sides_key} has {entries}, but {key} has {rows}: it needs one entry for each row"
        );
        require!(
            width == polytope.variables.len(),
            key,
            "{key} has {}, but there are {}",
            counted(width, "column"),
            counted(polytope.variables.len(), "variable")
        );
        require!(
            self.rows.len() == self.values.len() && self.columns.len() == self.values.len(),
            key,
            "`rows`, `columns` and `values` must be equally long"
        );
        let mut terms = vec![Vec::new(); height];
        for ((row, column), value) in self.rows.iter().zip(&self.columns).zip(&self.values) {
            let (row, column) = (row.size(), column.size());
            require!(
                (1..=height).contains(&row) && (1..=width).contains(&column),
                key,
                "{key} has no row {row} and column {column}: they are numbered from 1"
            );
            terms[row - 1].push((column - 1, value.0));
        }
        for (index, (terms, side)) in terms.into_iter().zip(sides).enumerate() {
            let form = Affine::of_written(terms, [-side]);
            require!(form.is_finite(), key, "row {} of {key} or its side holds a number that is not finite", index + 1);
            polytope.constrain(form, relation, format!("row {} of {key}", index + 1));
        }
        Ok(())
    }
}
