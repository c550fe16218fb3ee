//! Convex hulls of points in two and three dimensions.

use nalgebra::Vector3;

use crate::algebra::ALIKE;
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::scene::Point;

/// Unit normals this close belong to one facet.
const COPLANAR: f64 = 1e-7;

pub(crate) type Point3 = Vector3<f64>;

/// The positions of the hull's corners, counterclockwise if y points up (Andrew's method).
pub fn polygon(points: &[Point]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[a].x.total_cmp(&points[b].x).then(points[a].y.total_cmp(&points[b].y)));
    order.dedup_by(|a, b| points[*a] == points[*b]);
    if order.len() < 3 {
        return order;
    }
    let half = |order: &mut dyn Iterator<Item = usize>| {
        let mut chain: Vec<usize> = Vec::new();
        for next in order {
            while matches!(chain[..], [.., a, b] if (points[b] - points[a]).perp(&(points[next] - points[a])) <= 0.0) {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        chain
    };
    [half(&mut order.iter().copied()), half(&mut order.iter().rev().copied())].concat()
}

#[derive(Clone, Debug)]
pub(super) struct Facet {
    /// Positions of its corners, in order round it.
    pub corners: Vec<usize>,
    /// Outward, of unit length.
    pub normal: Point3,
}

impl Facet {
    /// Each edge as its corners' positions, the lesser first.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.corners.iter().zip(self.corners.iter().cycle().skip(1)).map(|(&a, &b)| (a.min(b), a.max(b)))
    }
}

/// The hull's facets, which are the vertices of its polar. `None` if the points are flat or too many.
pub(super) fn facets(points: &[Point3]) -> Option<Vec<Facet>> {
    let middle = points.iter().sum::<Point3>() / points.len() as f64;
    let rows: Vec<[f64; 3]> = points.iter().map(|point| (point - middle).into()).collect();
    let polar = Problem::new(Polytope::from_inequalities(&rows, &vec![1.0; rows.len()]).ok()?).ok()?;
    let generators = polar.generators().filter(|generators| generators.rays.is_empty())?;
    let mut facets: Vec<Facet> = Vec::new();
    for vertex in &generators.vertices {
        let normal = Point3::from_column_slice(&vertex.x).normalize();
        // Rounding can split a facet into parts that lie in one plane.
        if facets.iter().any(|facet| (facet.normal - normal).norm() < COPLANAR) {
            continue;
        }
        let on_facet: Vec<usize> = (0..points.len()).filter(|&position| vertex.slacks[position] < ALIKE).collect();
        let first = normal.cross(&Point3::ith(normal.iamin(), 1.0)).normalize();
        let flat: Vec<Point> = on_facet
            .iter()
            .map(|&at| Point::new(first.dot(&points[at]), normal.cross(&first).dot(&points[at])))
            .collect();
        facets.push(Facet { corners: polygon(&flat).into_iter().map(|corner| on_facet[corner]).collect(), normal });
    }
    Some(facets)
}
