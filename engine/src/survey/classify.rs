//! The order in which the questions about a set are asked.

use std::sync::OnceLock;

use super::evidence::SURE;
use super::primal_dual::Centered;
use super::questions::{Checked, Interior};
use super::scaling::{Scaled, bounds};
use super::system::{System, is_large_and_sparse};
use super::tiny_sides::{has_tiny_sides, implied_widths, largest_dependent_equations};
use super::{Extent, Survey};
use crate::algebra::{Affine, Independent, NEGLIGIBLE, ROUNDING, transposed, unit};
use crate::error::Result;
use crate::limits::fits_chart;
use crate::polytope::Polytope;

const BOUNDED: &str = "that the set is bounded";

/// A search for a large set's center is given up at so many times its first slacks.
const FAR: f64 = 1e8;

fn is_large(polytope: &Polytope) -> bool {
    let (rows, variables) = (polytope.inequalities.iter().chain(&polytope.equations), polytope.variables.len());
    is_large_and_sparse(variables, rows.map(|row| &row.form)) || !fits_chart(variables, polytope.inequalities.len())
}

impl Survey {
    pub fn new(polytope: &Polytope) -> Result<Self> {
        if !has_tiny_sides(polytope) {
            return Self::in_units(polytope, Scaled::new(polytope));
        }
        let dropped = largest_dependent_equations(polytope);
        let survey = |mut scaled: Scaled| {
            dropped.iter().for_each(|&equation| scaled.equations[equation] = Affine::default());
            Self::in_units(polytope, scaled)
        };
        let doubt = |survey: &Result<Self>| {
            survey.as_ref().map_or(f64::INFINITY, |survey| match &survey.center {
                None if survey.extent == Extent::Bounded => 1.0 + survey.backward_error(),
                center => survey.backward_error().max(center.as_ref().map_or(0.0, |center| center.error)),
            })
        };
        let Some(widths) = implied_widths(polytope) else { return survey(Scaled::new(polytope)) };
        let first = survey(Scaled::by_widths(polytope, &widths));
        let second = (doubt(&first) > SURE).then(|| survey(Scaled::new(polytope)));
        second.filter(|second| doubt(second) < doubt(&first)).unwrap_or(first)
    }

    fn in_units(polytope: &Polytope, scaled: Scaled) -> Result<Self> {
        let (hidden, open, open_rows, equations, interior, conflict, claims) = Default::default();
        let mut survey = Self {
            extent: Extent::Empty,
            scaled,
            is_large: is_large(polytope),
            hidden,
            open,
            open_rows,
            equations,
            interior,
            center: None,
            ray: None,
            holds_line: false,
            conflict,
            known_least: None,
            well_inside: OnceLock::new(),
            claims,
        };
        let constants = || survey.scaled.inequalities.iter().enumerate().filter(|(_, row)| row.is_constant());
        let is_absurd = constants().any(|(_, row)| row.constant < 0.0);
        survey.hide(constants().filter(|(_, row)| row.constant == 0.0).map(|(index, _)| index).collect());
        let may_have_center = !is_absurd && !survey.may_hold_line();
        let search = may_have_center.then(|| survey.seek_center()).flatten();
        let has_escaped = search.as_ref().is_some_and(|search| search.has_escaped);
        if !survey.prove_by_center(search) {
            survey.classify(&polytope.cost(), may_have_center, has_escaped)?;
        }
        if survey.extent == Extent::Bounded {
            survey.settle_center();
        }
        Ok(survey)
    }

    /// On a large set each step counts, so a search that goes far is left to the linear programs.
    fn seek_center(&self) -> Option<Centered> {
        self.system().center_from_anywhere(if self.is_large { FAR } else { f64::INFINITY })
    }

    /// Whether the search has found a center whose evidence shows that the set is bounded and its inequalities open.
    fn prove_by_center(&mut self, search: Option<Centered>) -> bool {
        let Some(mut center) = search.filter(|search| search.is_converged) else { return false };
        self.check(&mut center, &vec![1.0; self.open.len()], None);
        // Dependent equations were left out. Each may miss by what rounding adds up to over the others.
        let (dropped, Independent { chosen, condition, .. }) =
            (System { inequalities: &[], ..self.as_written() }, &self.equations);
        let allowed = ROUNDING * condition * (chosen.len() + 1) as f64;
        let is_proved = center.error <= SURE && dropped.point_error(&center.x) <= allowed;
        if is_proved {
            self.claims.push((BOUNDED, center.error));
            (self.extent, self.interior, self.center) = (Extent::Bounded, center.x.clone(), Some(center));
        }
        is_proved
    }

    fn classify(&mut self, cost: &Affine, may_have_center: bool, has_escaped: bool) -> Result<()> {
        // A search that has escaped foretells the next two questions, which other cores can answer meanwhile.
        let is_foretold =
            self.is_large && has_escaped && !self.is_ill_conditioned() && rayon::current_num_threads() > 1;
        // Not by rayon, whose waiting threads take up other runs, and those may want a lock that the caller holds.
        let (interior, known_ray, least) = std::thread::scope(|scope| {
            let thread = || is_foretold.then(std::thread::Builder::new);
            let ray = thread().and_then(|thread| thread.spawn_scoped(scope, || self.as_written().ray(true)).ok());
            let least = thread().and_then(|thread| thread.spawn_scoped(scope, || self.least(cost)).ok());
            (
                self.find_interior(has_escaped),
                ray.and_then(|ray| ray.join().ok()),
                least.and_then(|least| least.join().ok()),
            )
        });
        let Checked { answer, error } = interior?;
        let always_tight = match answer {
            Interior::Conflict(conflict) => {
                (self.conflict, self.claims) = (conflict, vec![("that the set is empty", error)]);
                return Ok(());
            }
            Interior::Point { x, always_tight } => {
                self.interior = x;
                always_tight
            }
        };
        self.claims.push(("that the set has a point, and its dimension", error));
        if always_tight.iter().any(|index| self.hidden.binary_search(index).is_err()) {
            self.hide(always_tight);
            let has_ray = matches!(known_ray, Some(Ok(Checked { answer: Some(_), error })) if error <= SURE);
            if may_have_center && !has_ray && self.prove_by_center(self.seek_center()) {
                return Ok(());
            }
        }
        let free = self.free_variables();
        let line = free.contains(&true).then(|| self.for_programs().line(&free)).transpose()?;
        self.holds_line = line.as_ref().is_some_and(|line| line.answer.is_some());
        let line_error = line.as_ref().map_or(0.0, |line| line.error);
        let Checked { answer: ray, error } = match (line, known_ray) {
            (Some(line), _) if self.holds_line => line,
            (_, Some(ray)) if !self.is_ill_conditioned() => ray?,
            _ => self.for_programs().ray(self.is_large)?,
        };
        match ray {
            Some(ray) => {
                self.claims.push(("that the set is unbounded", error.max(self.as_written().ray_error(&ray))));
                (self.extent, self.ray) = (Extent::Unbounded, Some(unit(self.scaled.restore(&ray))));
                if !self.is_large {
                    self.interior = self.well_inside().to_vec();
                }
                self.known_least = least.filter(|_| !cost.is_constant() && !self.is_ill_conditioned());
            }
            None => {
                self.claims.push((BOUNDED, error.max(line_error)));
                self.extent = Extent::Bounded;
            }
        }
        Ok(())
    }

    /// A search for the center that `has_escaped` has most likely found the set open, but unbounded.
    fn find_interior(&self, has_escaped: bool) -> Result<Checked<Interior>> {
        if let Some(x) = (self.is_large && has_escaped).then(|| self.system().inside_from_anywhere()).flatten()
            && let error = self.as_written().point_error(&x)
            && error <= NEGLIGIBLE
        {
            _ = self.well_inside.set(x.clone());
            return Ok(Checked { answer: Interior::Point { x, always_tight: self.hidden.clone() }, error });
        }
        if self.is_ill_conditioned()
            && let Ok(Checked { answer: Interior::Point { x, always_tight }, error }) = self.system().interior()
            && let error = error.max(self.as_written().point_error(&x))
            && error <= SURE
        {
            let always_tight = always_tight.iter().map(|&position| self.open[position]).collect();
            return Ok(Checked { answer: Interior::Point { x, always_tight }, error });
        }
        self.as_written().interior()
    }

    /// Only variables without bounds can take part in a line.
    fn free_variables(&self) -> Vec<bool> {
        let is_free = |(lower, upper): (f64, f64)| lower.is_infinite() && upper.is_infinite();
        bounds(&*self.scaled.inequalities, self.scaled.variables()).into_iter().map(is_free).collect()
    }

    /// Whether some direction seems to change no constraint.
    fn may_hold_line(&self) -> bool {
        let free = self.free_variables();
        if !free.contains(&true) {
            return false;
        }
        let rows = self.scaled.inequalities.iter().chain(&self.scaled.equations).map(|row| &row.terms[..]);
        let are_dependent = |stride: usize| {
            let rows = rows.clone().step_by(stride);
            let columns = transposed(rows.clone(), free.len()).into_iter().zip(&free);
            let columns: Vec<Affine> =
                columns.filter_map(|(terms, is_free)| is_free.then_some(Affine { terms, constant: 0.0 })).collect();
            Independent::rank(&columns, rows.count()) < columns.len()
        };
        // A sample of a tall matrix's rows mostly shows that there is none, without a copy of them all.
        let stride = rows.clone().count() / (2 * free.len());
        (stride < 2 || are_dependent(stride)) && are_dependent(1)
    }
}
