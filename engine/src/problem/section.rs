//! A set that holds whole lines, cut across them.
//!
//! No slack changes along a line, so no field is defined there. If the objective is level along it too, all
//! cross-sections are alike, and a path keeps to the one that it starts in.

use std::sync::Arc;

use super::examined::Problem;
use super::start::Start;
use crate::algebra::{Affine, Cancellation, Elimination, SUM_ROUNDING, SparseRow, transposed, unit};
use crate::error::Result;
use crate::limits::CHART_ENTRIES;
use crate::polytope::{Polytope, Relation};

impl Problem {
    /// The cross-section through the origin, if the set holds lines and the objective is level along them.
    #[doc(hidden)]
    pub fn section(&self) -> Option<&Arc<Self>> {
        let cut = || {
            let (mut polytope, lines) = (self.polytope.clone(), self.find_lines()?);
            let (cost, cuts) = (polytope.cost(), lines.len());
            lines
                .iter()
                .all(|line| cost.slope(line).abs() <= SUM_ROUNDING * cost.linear_magnitude(line))
                .then_some(())?;
            for line in lines {
                polytope.constrain(Affine::from_dense(&line, 0.0), Relation::Equal, "across a line".to_owned());
            }
            Self::cut(polytope, cuts).ok().filter(|section| !section.survey.holds_line)
        };
        self.section.get_or_init(|| self.survey.holds_line.then(cut).flatten()).as_ref()
    }

    /// That cross-section, or else the set itself.
    #[doc(hidden)]
    pub fn across(&self) -> &Self {
        self.section().map_or(self, |section| section)
    }

    /// The cross-section in which a path from `start` runs, unless that is this set.
    #[doc(hidden)]
    pub fn section_for(&self, start: Option<&Start>) -> Result<Option<Arc<Self>>> {
        let section = self.across();
        let (equations, first) = (&section.polytope.equations, section.equation_count());
        match start {
            Some(Start::Point(x))
                if section.polytope.check_vector(x, "the point").is_ok()
                    && equations[first..].iter().any(|cut| cut.form.constant != -cut.form.slope(x)) =>
            {
                let mut polytope = section.polytope.clone();
                polytope.equations[first..].iter_mut().for_each(|cut| cut.form.constant = -cut.form.slope(x));
                Self::cut(polytope, section.cuts).map(Some)
            }
            _ => Ok(self.section().cloned()),
        }
    }

    #[doc(hidden)]
    pub fn is_section(&self) -> bool {
        self.cuts > 0
    }

    /// The equations as written, without those that cut across lines.
    #[doc(hidden)]
    pub fn equation_count(&self) -> usize {
        self.polytope.equations.len() - self.cuts
    }

    /// The unit directions of the lines that [`Self::section`] cuts.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Vec<f64>> {
        let cuts =
            self.section().into_iter().flat_map(|section| &section.polytope.equations[section.equation_count()..]);
        cuts.map(|cut| cut.form.to_dense(self.polytope.variables.len()))
    }

    /// Independent directions that span the set.
    pub(crate) fn spanning_edges(&self) -> Result<Vec<Vec<f64>>> {
        Ok(self.across().geometry()?.tableau.edges().chain(self.lines()).collect())
    }

    fn cut(polytope: Polytope, cuts: usize) -> Result<Arc<Self>> {
        let mut section = Self::new(polytope)?;
        section.cuts = cuts;
        Ok(Arc::new(section))
    }

    /// One for each variable that the constraints leave undetermined, unless they are too many to hold.
    fn find_lines(&self) -> Option<Vec<Vec<f64>>> {
        let (scaled, count) = (&self.survey.scaled, self.polytope.variables.len());
        let rows: Vec<&SparseRow> =
            scaled.inequalities.iter().chain(&scaled.equations).map(|row| &row.terms[..]).collect();
        let (factors, mut is_free) = (Elimination::of(&rows, count, Cancellation::OF_DATA), vec![true; count]);
        factors.pivots().for_each(|(_, variable)| is_free[variable] = false);
        (factors.rank() < count && (count - factors.rank()) * count <= CHART_ENTRIES).then_some(())?;
        let line = |(variable, column): (usize, Vec<(usize, f64)>)| {
            let mut line = factors.solve(Affine::new(column, 0.0).scaled(-1.0).to_dense(rows.len()));
            line[variable] = 1.0;
            unit(scaled.restore(&line))
        };
        let columns = transposed(rows.iter().copied(), count).into_iter().enumerate();
        Some(columns.filter(|pair| is_free[pair.0]).map(line).collect())
    }
}
