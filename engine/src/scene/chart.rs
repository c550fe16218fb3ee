//! Curves on axes that span them.

use super::axes::{Axis, Plot};
use super::plane::Rect;
use super::shapes::{Role, Scene, Shape};
use super::stroke::Stroke;
use super::ticks::Scale;

/// A logarithm to base 10 that no `f64` has.
const DEEP: f64 = -324.0;

/// With more iterates, their dots would hide the line.
const MOST_DOTS: usize = 150;

/// A line in a chart.
#[derive(Clone)]
pub(crate) struct Series {
    pub points: Vec<(f64, f64)>,
    pub stroke: Stroke,
}

/// Draws `curves` on axes that span them, with a log scale upward.
pub(crate) fn chart(scene: &mut Scene, area: Rect, across: (&str, Scale), upward: &str, curves: &[Series]) -> Plot {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let x = Axis::spanning(across.0, across.1, points().map(|point| point.0));
    let y = Axis::spanning(upward, Scale::Log, points().map(|point| point.1));
    draw(scene, scene.plot(area, x, y.padded(0.03)), curves)
}

/// The same for values that are given as logarithms to base 10. The upward axis spans `peers`, so that panels can be compared.
pub(crate) fn chart_of_logs(
    scene: &mut Scene,
    area: Rect,
    across: (&str, Scale),
    upward: &str,
    [curves, peers]: [&[Series]; 2],
) -> Plot {
    let x = Axis::spanning(across.0, across.1, curves.iter().flat_map(|curve| &curve.points).map(|point| point.0));
    let values = || peers.iter().flat_map(|curve| &curve.points).map(|point| point.1);
    // Against time or a count of steps, a steady rate is to stay a straight line.
    let is_deep = across.0.starts_with("arc length") && values().any(|value| value.is_finite() && value < DEEP);
    let y = Axis::spanning(upward, if is_deep { Scale::Deep } else { Scale::Decades }, values());
    draw(scene, scene.plot(area, x, y.padded(0.03)), curves)
}

/// The same with a linear scale upward.
pub(crate) fn linear_chart(
    scene: &mut Scene,
    area: Rect,
    across: (&str, Scale),
    upward: &str,
    curves: &[Series],
) -> Plot {
    scaled_chart(scene, area, across, (upward, Scale::Linear), curves)
}

/// The same with any.
pub(crate) fn scaled_chart(
    scene: &mut Scene,
    area: Rect,
    across: (&str, Scale),
    upward: (&str, Scale),
    curves: &[Series],
) -> Plot {
    let points = || curves.iter().flat_map(|curve| &curve.points);
    let x = Axis::spanning(across.0, across.1, points().map(|point| point.0));
    let y = Axis::spanning(upward.0, upward.1, points().map(|point| point.1));
    draw(scene, scene.plot(area, x.padded(0.01), y.padded(0.04)), curves)
}

/// Puts a dot on each point of those `curves` that have few.
pub(crate) fn dot_iterates(scene: &mut Scene, plot: &Plot, curves: &[Series], radius: f64) {
    for Series { points, stroke } in curves.iter().filter(|curve| curve.points.len() <= MOST_DOTS) {
        let centers = points.iter().map(|&(x, y)| plot.place(x, y)).filter(|&at| plot.rect.contains(at)).collect();
        scene.add(Role::Mark, Shape::Dots { centers, radius, fill: stroke.color });
    }
}

fn draw(scene: &mut Scene, plot: Plot, curves: &[Series]) -> Plot {
    plot.draw_grid(scene);
    plot.draw_axes(scene);
    for curve in curves {
        let places: Vec<_> = curve.points.iter().map(|&(x, y)| plot.place(x, y)).collect();
        scene.clipped_line(Role::Path, &places, curve.stroke, plot.rect);
        // A point between two gaps makes no line.
        let is_shown = |at: usize| places.get(at).is_some_and(|place| place.iter().all(|part| part.is_finite()));
        let is_alone = |&at: &usize| places.len() > 1 && !is_shown(at.wrapping_sub(1)) && !is_shown(at + 1);
        let alone = (0..places.len()).filter(is_alone).map(|at| places[at]);
        let centers: Vec<_> = alone.filter(|&place| plot.rect.contains(place)).collect();
        if !centers.is_empty() {
            scene.add(Role::Mark, Shape::Dots { centers, radius: 1.3 * curve.stroke.width, fill: curve.stroke.color });
        }
    }
    plot
}
