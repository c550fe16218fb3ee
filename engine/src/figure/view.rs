//! Which two or three numbers stand for a point of the polytope.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use super::hull::Point3;
use super::lens::Lens;
use super::request::Request;
use super::subject::Subject;
use crate::algebra::{Affine, orthonormalized};
use crate::error::Result;
use crate::polytope::Family;
use crate::problem::Problem;
use crate::scene::{AxisStyle, math};

/// A map from the polytope's space to a plane or to 3-space.
#[derive(Clone, Debug, Default)]
pub(super) struct View {
    pub forms: Vec<Affine>,
    /// The axes' names. Without them the axes mean nothing by themselves, and lengths are true.
    pub names: Option<Vec<String>>,
    /// What the reader must know to read the picture.
    pub remark: Option<String>,
    /// The two forms are shown by their logarithms.
    pub is_log: bool,
    pub styles: [AxisStyle; 2],
    pub lens: Option<Arc<Lens>>,
}

impl View {
    pub fn on_axes(problem: &Problem, axes: &[(String, Affine)]) -> Self {
        let (names, forms): (Vec<String>, _) =
            axes.iter().map(|(name, form)| (math::notation(name), form.clone())).unzip();
        let remark = (problem.dimension() > Some(names.len()))
            .then(|| format!("as its shadow on {}", names.join(" and ").replacen(" and ", ", ", names.len() - 2)));
        Self { forms, names: Some(names), remark, ..Self::default() }
    }

    pub fn default_for(subject: &Subject<'_>) -> Result<Self> {
        let (problem, variables) = (subject.problem, &subject.problem.polytope.variables);
        let edges = problem.spanning_edges()?;
        let coordinate = |variable: usize| (variables[variable].clone(), Affine::new([(variable, 1.0)], 0.0));
        let slack_variables = problem.polytope.slack_variables();
        let original: Vec<usize> =
            (0..variables.len()).filter(|&variable| slack_variables.iter().all(|pair| pair.0 != variable)).collect();
        Ok(match edges.len() {
            dimension if dimension > 1 && is_standard_simplex(problem) => Self::regular_simplex(dimension),
            dimension @ (2 | 3) if dimension == original.len() => {
                Self::on_axes(problem, &original.into_iter().map(coordinate).collect::<Vec<_>>())
            }
            ..=3 => Self::isometric(edges),
            _ => {
                let cost = problem.polytope.objective.as_ref().filter(|objective| !objective.form.is_constant());
                let mut moving = variables_by_travel(subject).into_iter().filter(|&variable| {
                    cost.is_none_or(|objective| !matches!(objective.form.terms[..], [(only, _)] if only == variable))
                });
                let across = coordinate(moving.next().unwrap_or(0));
                let upward = cost.map_or_else(
                    || coordinate(moving.next().unwrap_or(1)),
                    |objective| ("objective".to_owned(), objective.form.clone()),
                );
                Self::on_axes(problem, &[across, upward])
            }
        })
    }

    /// For a polygon in any space: two coordinates if no others change, and else its true shape.
    pub fn of_polygon(polygon: &Problem) -> Result<Self> {
        let (tableau, variables) = (&polygon.geometry()?.tableau, &polygon.polytope.variables);
        let changing = tableau
            .coordinate_rows()
            .enumerate()
            .filter(|&(_, row)| tableau.coefficients(row).iter().any(|&entry| entry != 0.0));
        let axes: Vec<_> =
            changing.map(|(variable, _)| (variables[variable].clone(), Affine::new([(variable, 1.0)], 0.0))).collect();
        if axes.len() == 2 {
            Ok(Self::on_axes(polygon, &axes))
        } else {
            Self::default_for(&Subject { problem: polygon, tracks: Vec::new() })
        }
    }

    /// True to lengths on the flat that `directions` span.
    pub fn isometric(directions: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let basis = orthonormalized(directions);
        let mut forms: Vec<Affine> = basis.iter().map(|direction| Affine::from_dense(direction, 0.0)).collect();
        forms.resize(forms.len().max(2), Affine::default());
        Self { forms, names: None, remark: None, ..Self::default() }
    }

    /// A regular triangle or tetrahedron, and above that the regular polygon of all vertices.
    fn regular_simplex(dimension: usize) -> Self {
        let on_circle = if dimension == 3 { 3 } else { dimension + 1 };
        let angle = |vertex: usize| FRAC_PI_2 + TAU * (vertex + 1) as f64 / on_circle as f64;
        let form = |part: fn(f64) -> f64| Affine::new((0..on_circle).map(|vertex| (vertex, part(angle(vertex)))), 0.0);
        let apex = (dimension == 3).then(|| Affine::new([(3, std::f64::consts::SQRT_2)], 0.0));
        let remark = (dimension > 3).then(|| "as a shadow with the vertices on a circle".to_owned());
        Self {
            forms: [form(f64::cos), form(f64::sin)].into_iter().chain(apex).collect(),
            names: None,
            remark,
            ..Self::default()
        }
    }

    pub fn project(&self, x: &[f64]) -> Point3 {
        let shown = |value: f64| if self.is_log { value.log10() } else { value };
        Point3::from_fn(|axis, _| self.forms.get(axis).map_or(0.0, |form| shown(form.constant + form.slope(x))))
    }

    /// With the axes and the lens that are asked for, on `problem` or its face.
    pub fn adapted(self, problem: &Problem, request: &Request) -> Result<Self> {
        let lens = request.has_lens.then(|| Lens::new(problem, request.is_deep).map(Arc::new)).transpose()?;
        Ok(Self { styles: request.sheet.axes.clone(), lens, ..self })
    }

    /// It must have two named axes.
    pub fn logarithmic(self) -> Self {
        let remark =
            self.remark.map_or_else(|| "on log scales".to_owned(), |remark| format!("{remark}, on log scales"));
        Self { remark: Some(remark), is_log: true, ..self }
    }
}

/// Whether the usual picture of `problem` is a plane with named axes.
pub fn has_two_axes(problem: &Problem) -> bool {
    let view = View::default_for(&Subject { problem, tracks: Vec::new() });
    view.is_ok_and(|view| view.names.is_some_and(|names| names.len() == 2))
}

/// Whether the set is `x >= 0` with a sum of 1 or some other constant, however that was written.
fn is_standard_simplex(problem: &Problem) -> bool {
    let count = problem.polytope.variables.len();
    let is_corner =
        |x: &[f64], size: f64| x.iter().filter(|&&value| value == 0.0).count() + 1 == count && x.contains(&size);
    problem.polytope.family == Some(Family::Simplex)
        || (problem.dimension() == Some(count - 1)
            && problem.generators().is_some_and(|all| {
                all.rays.is_empty()
                    && all.vertices.len() == count
                    && all.vertices.iter().all(|vertex| is_corner(&vertex.x, all.vertices[0].x.iter().sum()))
            }))
}

/// The variables, those that the paths move most first.
fn variables_by_travel(subject: &Subject<'_>) -> Vec<usize> {
    let mut travel = vec![0.0; subject.problem.polytope.variables.len()];
    for pair in subject.trajectories().flat_map(|trajectory| trajectory.path.windows(2)) {
        travel
            .iter_mut()
            .zip(pair[0].x.iter().zip(&pair[1].x))
            .for_each(|(travel, (from, to))| *travel += (to - from).abs());
    }
    let mut order: Vec<usize> = (0..travel.len()).collect();
    order.sort_by(|&a, &b| travel[b].total_cmp(&travel[a]));
    order
}

impl Subject<'_> {
    pub(super) fn polytope_name(&self, view: &View) -> String {
        self.capitalized_problem() + &view.remark.as_ref().map_or_else(String::new, |remark| format!(", {remark}"))
    }

    pub(super) fn view(&self, request: &Request) -> Result<View> {
        request
            .axes
            .as_ref()
            .map_or_else(|| View::default_for(self), |axes| Ok(View::on_axes(self.problem, axes)))?
            .adapted(self.problem, request)
    }
}
