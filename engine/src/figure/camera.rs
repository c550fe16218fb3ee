//! Looking at a solid. A viewpoint is an azimuth and an elevation in degrees; the last axis is up.

use nalgebra::Matrix3;

use super::hull;
use super::hull::Point3;
use crate::scene::{Point, distance_to_segment};

pub(super) const FROM_ABOVE: [f64; 2] = [-90.0, 90.0];
const USUAL: [f64; 2] = [-62.0, 20.0];
/// With more corners than this, some always line up.
const MOST_CORNERS: usize = 40;

/// Takes a point to the right, down, and toward the viewer.
pub(super) fn camera(viewpoint: [f64; 2]) -> Matrix3<f64> {
    let [azimuth, elevation] = viewpoint.map(f64::to_radians);
    let toward = Point3::new(elevation.cos() * azimuth.cos(), elevation.cos() * azimuth.sin(), elevation.sin());
    let right = Point3::new(-azimuth.sin(), azimuth.cos(), 0.0);
    Matrix3::from_columns(&[right, right.cross(&toward), toward]).transpose()
}

/// The viewpoint near the usual one from which the corners stand clearest of other edges.
pub(super) fn clearest_viewpoint(corners: &[Point3]) -> [f64; 2] {
    let Some(facets) = (corners.len() <= MOST_CORNERS).then(|| hull::facets(corners)).flatten() else { return USUAL };
    let edges: Vec<(usize, usize)> = facets.iter().flat_map(hull::Facet::edges).collect();
    let confusion = |viewpoint: [f64; 2]| {
        let turn = camera(viewpoint);
        let places: Vec<Point> = corners.iter().map(|corner| (turn * corner).xy()).collect();
        let pairs = edges
            .iter()
            .flat_map(|&(a, b)| (0..places.len()).filter(move |&at| at != a && at != b).map(move |at| (at, a, b)));
        let crowding: f64 =
            pairs.map(|(at, a, b)| (0.03 + distance_to_segment(places[at], places[a], places[b])).powi(-2)).sum();
        crowding * (1.0 + ((viewpoint[0] - USUAL[0]) / 40.0).powi(2) + ((viewpoint[1] - USUAL[1]) / 40.0).powi(2))
    };
    let choices = (-8..=10).flat_map(|turn| {
        (-1..=2).map(move |tilt| [USUAL[0] + 4.0 * f64::from(turn), USUAL[1] + 4.0 * f64::from(tilt)])
    });
    choices
        .map(|viewpoint| (viewpoint, confusion(viewpoint)))
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(USUAL, |best| best.0)
}
