//! From points, rays and lines to the inequalities and equations of their convex hull.

mod facets;
mod names;
mod span;
mod tidy;

pub use names::VertexNames;

use super::{Constraint, Polytope, Relation, Writer, numbered_variables, shared};
use crate::algebra::Affine;
use crate::error::{Error, Result, require};
use crate::limits::{HULL_COORDINATES, HULL_POINTS};
use crate::text::{counted, grouped, listed};
use span::Span;

/// A set by what generates it.
#[derive(Default)]
pub struct Hull {
    pub points: Vec<Vec<f64>>,
    pub rays: Vec<Vec<f64>>,
    pub lines: Vec<Vec<f64>>,
    /// One for each point.
    pub names: Option<Vec<String>>,
    pub variables: Option<Vec<String>>,
    /// The row of each point in its file, if other rows stand between them.
    pub rows: Option<Vec<usize>>,
}

impl Polytope {
    /// The convex hull of `points`, over variables named `x1`, `x2`, ....
    ///
    /// It has an inequality for each facet, and equations if it is flat. Points that are no
    /// vertices are dropped, and [`Self::warnings`] names them.
    pub fn from_vertices(points: &[impl AsRef<[f64]>]) -> Result<Self> {
        Hull::of(points).build()
    }

    /// The same with a name for each point, which becomes that vertex's label.
    pub fn from_named_vertices(points: &[impl AsRef<[f64]>], names: &[impl AsRef<str>]) -> Result<Self> {
        Hull { names: Some(names.iter().map(|name| name.as_ref().to_owned()).collect()), ..Hull::of(points) }.build()
    }
}

impl Hull {
    fn of(points: &[impl AsRef<[f64]>]) -> Self {
        Self { points: points.iter().map(|point| point.as_ref().to_vec()).collect(), ..Self::default() }
    }

    /// Errors name the keys `vertices`, `vertex_names` and `variables`.
    pub fn build(self) -> Result<Polytope> {
        let width = self.checked_width()?;
        let order = self.outermost_first();
        // Each is a form in the unknown inequality (b, a): its slack at a point, or its slope along a direction.
        let form = |weight: f64, x: &Vec<f64>| Affine::from_dense(&[&[weight], &x[..]].concat(), 0.0);
        let directions =
            |all: &[Vec<f64>]| all.iter().map(|x| form(0.0, x)).filter(|form| !form.is_constant()).collect();
        let (rays, lines): (Vec<Affine>, Vec<Affine>) = (directions(&self.rays), directions(&self.lines));
        let generators: Vec<Affine> = order.iter().map(|&row| form(1.0, &self.points[row])).chain(rays).collect();
        let span = Span::of(&[&generators[..], &lines].concat(), width + 1);
        let found = facets::of(&generators, &lines, &span.free).map_err(|error| error.in_key("vertices"))?;

        let tidied = |valid: &[f64], position: usize| tidy::inequality(valid, &self.points[order[position]]);
        let equations: Vec<Affine> = span.equations.iter().map(|valid| tidied(valid, 0)).collect();
        // The inequality 1 >= 0 of an unbounded set touches only rays.
        let found = found.into_iter().filter(|facet| facet.touched.first().is_some_and(|&first| first < order.len()));
        let mut facets: Vec<(Affine, Vec<usize>)> = found
            .map(|facet| (tidy::shortest(tidied(&facet.valid, facet.touched[0]), &equations), facet.touched))
            .collect();
        facets.sort_by(|a, b| tidy::order(&a.0, &b.0));

        let mut tight = vec![Vec::new(); self.points.len()];
        for (index, (_, touched)) in facets.iter().enumerate() {
            touched.iter().filter_map(|&position| order.get(position)).for_each(|&row| tight[row].push(index));
        }
        let is_vertex = which_are_vertices(&tight, facets.len());
        let mut polytope = Polytope::over(self.variables.clone().unwrap_or_else(|| numbered_variables(width)));
        polytope.equations = constraints(&polytope, equations, true);
        polytope.inequalities = constraints(&polytope, facets.into_iter().map(|facet| facet.0).collect(), false);
        polytope.warnings.extend(self.dropped(&is_vertex));
        if let Some(names) = self.names {
            let named = names.into_iter().zip(tight).enumerate().filter(|&(row, _)| is_vertex[row]);
            polytope.vertex_names = VertexNames::new(named).map_err(|error| error.in_key("vertex_names"))?;
        }
        Ok(polytope)
    }

    fn checked_width(&self) -> Result<usize> {
        let (count, width) = (self.points.len(), self.points.first().map_or(0, Vec::len));
        require!(width > 0, "vertices", "there is no point yet; give each as a row of coordinates");
        require!(
            count + self.rays.len() <= HULL_POINTS && width <= HULL_COORDINATES,
            "vertices",
            "the hull is too large: the limit is {} points of {HULL_COORDINATES} coordinates",
            grouped(HULL_POINTS as u64)
        );
        for (row, point) in self.points.iter().enumerate() {
            let fault = match point.iter().find(|value| !value.is_finite()) {
                Some(value) => format!("holds {value}, which is not a finite number"),
                None if point.len() == width => continue,
                None => format!("has {}, but the first has {width}", counted(point.len(), "coordinate")),
            };
            return Err(Error::new(format!("point {} {fault}", row + 1)).in_key(row).in_key("vertices"));
        }
        let [names, variables] = [&self.names, &self.variables].map(|given| given.as_ref().map(Vec::len));
        let (names, variables) = (names.unwrap_or(count), variables.unwrap_or(width));
        require!(names == count, "vertex_names", "{} cannot name {}", counted(names, "name"), counted(count, "point"));
        require!(
            variables == width,
            "variables",
            "the points have {}, but the list names {}",
            counted(width, "coordinate"),
            counted(variables, "variable")
        );
        Ok(width)
    }

    /// An order that does not depend on the one given, and in which inner points come late and cost little.
    fn outermost_first(&self) -> Vec<usize> {
        let points = &self.points;
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| points[a].partial_cmp(&points[b]).unwrap_or(std::cmp::Ordering::Equal));
        let mut reach = vec![0.0_f64; points.len()];
        for axis in 0..points[0].len() {
            let values = || points.iter().map(|point| 0.5 * point[axis]);
            let (low, high) = (values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max));
            for (reach, value) in reach.iter_mut().zip(values()).filter(|_| high > low) {
                *reach += ((value - low) / (high - low) - 0.5).powi(2);
            }
        }
        // Points that are equally far out stay in lexicographic order, which suits degenerate sets.
        order.sort_by(|&a, &b| (reach[b] as f32).total_cmp(&(reach[a] as f32)));
        order
    }

    fn dropped(&self, is_vertex: &[bool]) -> Option<String> {
        let name = |position: usize| match &self.names {
            Some(names) => format!("`{}`", names[position]),
            None => format!("row {}", self.rows.as_ref().map_or(position, |rows| rows[position]) + 1),
        };
        let dropped: Vec<String> = (0..is_vertex.len()).filter(|&position| !is_vertex[position]).map(name).collect();
        let count = counted(dropped.len(), "point");
        (!dropped.is_empty())
            .then(|| format!("dropped {count} that the hull of the others holds: {}", listed(dropped, 8)))
    }
}

/// A point is a vertex unless another lies on all its facets and more, or an earlier one on just the same.
fn which_are_vertices(tight: &[Vec<usize>], facets: usize) -> Vec<bool> {
    let (all, mut on_facet): (Vec<usize>, _) = ((0..tight.len()).collect(), vec![Vec::new(); facets]);
    for (row, own) in tight.iter().enumerate() {
        own.iter().for_each(|&facet| on_facet[facet].push(row));
    }
    let is_vertex = |(row, own): (usize, &Vec<usize>)| {
        let rivals = own.iter().map(|&facet| &on_facet[facet]).min_by_key(|rivals| rivals.len()).unwrap_or(&all);
        let wins = |&other: &usize| other < row || tight[other].len() > own.len();
        !rivals.iter().copied().filter(wins).any(|other| shared(own, &tight[other]).count() == own.len())
    };
    tight.iter().enumerate().map(is_vertex).collect()
}

fn constraints(polytope: &Polytope, forms: Vec<Affine>, are_equations: bool) -> Vec<Constraint> {
    let writer = Writer::new(polytope);
    let constraint = |(index, form): (usize, Affine)| {
        let rises = form.terms.first().is_some_and(|term| term.1 > 0.0);
        let (kind, relation, form) = match (are_equations, rises) {
            (true, _) => ("equation", Relation::Equal, form.scaled(if rises { 1.0 } else { -1.0 })),
            (false, true) => ("facet", Relation::AtLeast, form),
            (false, false) => ("facet", Relation::AtMost, form),
        };
        let name =
            if tidy::is_whole(&form) { writer.formula(&form, relation) } else { format!("{kind} {}", index + 1) };
        Constraint { form, name, relation }
    };
    forms.into_iter().enumerate().map(constraint).collect()
}
