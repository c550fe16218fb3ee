//! One component of an orbit's direction against its value a step before.

use super::duals::usual_component;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::Trajectory;
use crate::scene::{Axis, DASHED, MUTED, Role, Scale, Scene, Shape, Stroke, Symbol, page};

pub(super) const NORMALIZATION: &str = "The direction is the unit vector of the slacks' relative rates of fall.";

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let index = request.component.unwrap_or_else(|| usual_component(subject.problem, false));
    let pairs = |run: &Trajectory| -> Vec<(f64, f64)> {
        let returns = run.orbit.iter().flat_map(|end| &end.returns);
        returns.map(|[before, after]| (before[index], after[index])).collect()
    };
    let series: Vec<_> =
        subject.tracks.iter().flat_map(|track| track.strokes()).map(|(run, stroke)| (pairs(run), stroke)).collect();
    let (mut legend, diagonal) = (legend_of(&subject.tracks), Stroke::solid(MUTED, 1.0).dashed(DASHED));
    legend.add(Symbol::Line(diagonal), "no change");
    let subtitle = format!(
        "{}: component {} of the direction at late iterates, against its last value. {NORMALIZATION}",
        subject.setting(),
        index + 1
    );
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let values = || series.iter().flat_map(|each| &each.0).flat_map(|pair| [pair.0, pair.1]);
    let axis = |label: &str| Axis::spanning(label, Scale::Linear, values()).padded(0.05);
    let plot = scene.plot(body, axis("at one iterate"), axis("at the next")).with_equal_units();
    plot.draw_grid(&mut scene);
    plot.draw_axes(&mut scene);
    scene.clipped_line(
        Role::Edge,
        &[plot.x.low, plot.x.high].map(|value| plot.place(value, value)),
        diagonal,
        plot.rect,
    );
    for (points, stroke) in &series {
        let mut centers: Vec<_> = points
            .iter()
            .map(|&(x, y)| plot.place(x, y).map(f64::round))
            .filter(|&at| plot.rect.contains(at))
            .collect();
        centers.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        centers.dedup();
        scene.add(
            Role::Mark,
            Shape::Dots { radius: if centers.len() > 32 { 1.8 } else { 4.5 }, centers, fill: stroke.color },
        );
    }
    scene
}
