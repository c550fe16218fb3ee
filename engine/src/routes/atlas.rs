//! The plane of all the trajectories in a solid.
//!
//! A trajectory is a line of gradients parallel to the cost, so it is a point of the plane across
//! the cost, and the central path is the origin. Its route changes where the line meets a facet's
//! normal, so the routes' borders are rays. Lengths and angles are the barrier's at the center.

use std::f64::consts::TAU;

use nalgebra::{DVector, Matrix3, Vector3};

use crate::algebra::ATTAINABLE;
use crate::error::{Error, Result, require};
use crate::fields::Field;
use crate::limits::ATLAS_ROUTES;
use crate::paths::{Flow, Method, Shadow, Stay};
use crate::polytope::{Descent, Pull, Tableau, balance};
use crate::problem::{Problem, Start};
use crate::run::Traced;
use crate::survey::Extent;
use crate::text::nearest;

/// Borders that are closer than this angle are one.
const THINNEST: f64 = 1e-11;
/// The most decades of distance from the central path that are shown.
const MOST_DECADES: i32 = 14;
/// Only the order of the visits is wanted.
const TOLERANCE: f64 = 1e-7;

pub struct Atlas<'a> {
    problem: &'a Problem,
    pub visit_radius: f64,
    /// The center's chart and slacks.
    tableau: Tableau,
    center: Vec<f64>,
    /// Two unit gradients across the cost, in the center's chart.
    axes: [Vector3<f64>; 2],
    /// Counterclockwise.
    pub sectors: Vec<Sector>,
}

/// The trajectories that are predicted to take one route, if they are far enough out.
pub struct Sector {
    pub from: f64,
    pub angle: f64,
    pub route: Vec<Stay>,
}

impl<'a> Atlas<'a> {
    pub fn new(problem: &'a Problem, visit_radius: Option<f64>) -> Result<Self> {
        problem.require_objective()?;
        let geometry = problem.geometry()?;
        let tableau = &geometry.tableau;
        let is_solid =
            tableau.dimension() == 3 && problem.extent() == Extent::Bounded && problem.survey.center.is_some();
        require!(is_solid, "kind", "an atlas needs a bounded polytope of dimension 3, not this {}", problem.describe());
        require!(tableau.reduced_costs() != [0.0; 3], "kind", "an atlas needs an objective that is not constant");
        let visit_radius =
            problem.visit_radius(visit_radius)?.min(visit_radius.unwrap_or_else(|| clear_radius(problem)));

        let center = problem.center_slacks()?;
        let slacks: Vec<f64> =
            (0..center.len()).map(|index| center[index] / tableau.frame().weight(index).sqrt()).collect();
        let mut tableau = tableau.clone();
        balance(&mut tableau, &center, |_, _, _| {});
        let local = Vector3::from_vec(tableau.local(&slacks));
        let loose = tableau.loose().iter().enumerate().filter(|&(_, &index)| slacks[index] > 0.0);
        let loose = loose.map(|(row, &index)| {
            Vector3::from_row_slice(tableau.coefficients(row)).component_mul(&local) / slacks[index]
        });
        let normals: Vec<Vector3<f64>> = (0..3).map(|axis| Vector3::ith(axis, 1.0)).chain(loose).collect();
        let hessian: Matrix3<f64> = normals.iter().map(|normal| normal * normal.transpose()).sum();
        let root =
            hessian.cholesky().ok_or_else(|| Error::new("the solid is too ill-conditioned for an atlas"))?.unpack();
        let whitened = |gradient: &Vector3<f64>| root.solve_lower_triangular_unchecked(gradient);
        let cost = whitened(&Vector3::from_row_slice(tableau.reduced_costs()).component_mul(&local));
        let cost = (cost / cost.amax()).normalize();
        let first = cost.cross(&Vector3::ith(cost.iamin(), 1.0)).normalize();
        let plane = [first, cost.cross(&first)];

        let across =
            normals.iter().map(whitened).map(|normal| (normal.dot(&plane[0]), normal.dot(&plane[1]), normal.norm()));
        let mut borders: Vec<f64> =
            across.filter(|&(x, y, length)| x.hypot(y) > ATTAINABLE * length).map(|(x, y, _)| y.atan2(x)).collect();
        borders.sort_by(f64::total_cmp);
        let axes = plane.map(|axis| (root * axis).component_div(&local));
        let mut atlas = Self { problem, visit_radius, tableau, center, axes, sectors: Vec::new() };
        let ends = borders.iter().skip(1).copied().chain(borders.first().map(|first| first + TAU));
        for (&from, to) in borders.iter().zip(ends) {
            atlas.add_sector(from, to - from);
        }
        if atlas.sectors.len() > 1 && atlas.sectors[0].has_route(&atlas.sectors[atlas.sectors.len() - 1].route) {
            let angle = atlas.sectors.remove(0).angle;
            atlas.sectors.last_mut().into_iter().for_each(|last| last.angle += angle);
        }
        require!(
            atlas.sectors.len() <= ATLAS_ROUTES,
            "kind",
            "the solid has too many routes for an atlas: the limit is {ATLAS_ROUTES}"
        );
        Ok(atlas)
    }

    /// A redundant inequality's normal is no border, so the route on both sides is the same.
    fn add_sector(&mut self, from: f64, angle: f64) {
        if self.sectors.len() > ATLAS_ROUTES + 1 {
            return;
        }
        let route = if angle > THINNEST { self.predict(from + 0.5 * angle) } else { Vec::new() };
        match self.sectors.last_mut() {
            Some(last) if route.is_empty() || last.has_route(&route) => last.angle += angle,
            _ if route.is_empty() => {}
            _ => self.sectors.push(Sector { from, angle, route }),
        }
    }

    fn prices(&self, angle: f64, distance: f64) -> Vec<f64> {
        let gradient = distance * (angle.cos() * self.axes[0] + angle.sin() * self.axes[1]);
        let mut prices = vec![0.0; self.center.len()];
        self.tableau.tight().iter().zip(&gradient).for_each(|(&index, &price)| prices[index] = price);
        prices
    }

    /// The shadow-vertex path of the lines at this angle, from the worst vertex to the best.
    fn predict(&self, angle: f64) -> Vec<Stay> {
        let (mut tableau, prices) = (self.tableau.clone(), self.prices(angle, 1.0));
        tableau.move_to_vertex(&self.center);
        let [back, forth] = [-1.0, 1.0].map(|direction| {
            Shadow::of_prices(tableau.clone(), prices.clone(), direction)
                .filter(|stay| stay.is_held)
                .collect::<Vec<_>>()
        });
        let mut route: Vec<Stay> = back.into_iter().rev().chain(forth).collect();
        route.dedup_by(|a, b| a.tight == b.tight);
        route
    }

    /// The visits of the whole trajectory at this point of the plane; `None` if it cannot be followed.
    pub fn measure(&self, angle: f64, distance: f64) -> Option<Vec<Vec<usize>>> {
        let mut point = Descent::new(self.tableau.clone(), self.center.clone());
        point.raise(Pull::Prices(&self.prices(angle, distance)), &mut |_, _| {})?;
        let start =
            Start::Slacks(point.tableau.tight().iter().map(|&index| (index + 1, point.slacks[index])).collect());
        let flow = Flow::new(Field::LinearRescaling)
            .start(start)
            .method(Method::Continuation)
            .tolerance(TOLERANCE)
            .curvature(false);
        let [back, forth] = [f64::NEG_INFINITY, f64::INFINITY].map(|time| {
            let flow = flow.clone().visit_radius(self.visit_radius).time(time);
            let run = flow.without_multipliers().trace(self.problem, 0, &mut ());
            run.ok().filter(|run| run.status.is_finished()).map(|run| run.visits)
        });
        let mut visits: Vec<Vec<usize>> = back?.into_iter().rev().chain(forth?).map(|visit| visit.tight).collect();
        visits.dedup();
        Some(visits)
    }

    /// A power of ten for the distance at which each sector's middle has long since shown its whole route.
    pub fn decades(&self) -> i32 {
        let needed = |sector: &Sector| {
            let shows = |&decades: &i32| {
                let visits = self.measure(sector.from + 0.5 * sector.angle, 10.0_f64.powi(decades)).unwrap_or_default();
                sector.route.iter().all(|stay| visits.contains(&stay.tight))
            };
            (1..MOST_DECADES).find(shows).unwrap_or(MOST_DECADES)
        };
        (self.sectors.iter().map(needed).max().unwrap_or(1) * 3 / 2 + 1).min(MOST_DECADES)
    }
}

/// A radius within which no edge passes a vertex but its own two, if the solid has few.
fn clear_radius(solid: &Problem) -> f64 {
    let Some(all) = solid.generators().filter(|all| all.vertices.len() <= 2 * ATLAS_ROUTES) else {
        return f64::INFINITY;
    };
    let points: Vec<DVector<f64>> = all.vertices.iter().map(|vertex| DVector::from_column_slice(&vertex.x)).collect();
    let mut least = f64::INFINITY;
    for (a, b) in all.edges(3) {
        let edge = &points[b] - &points[a];
        for offset in (0..points.len()).filter(|other| ![a, b].contains(other)).map(|other| &points[other] - &points[a])
        {
            least = least.min((&offset - (offset.dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0) * &edge).norm());
        }
    }
    if least > 0.0 { nearest(0.5 * least, 1) } else { f64::INFINITY }
}

impl Sector {
    fn has_route(&self, route: &[Stay]) -> bool {
        self.route.iter().map(|stay| &stay.tight).eq(route.iter().map(|stay| &stay.tight))
    }
}
