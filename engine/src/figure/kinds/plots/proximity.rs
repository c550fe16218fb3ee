//! The distance of given iterates from the central path.

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::Trajectory;
use crate::scene::{DASHED, MUTED, Scale, Scene, Series, Stroke, Symbol, dot_iterates, linear_chart, page};

const NEWTON: Stroke = Stroke { color: MUTED, width: 1.3, opacity: 1.0, dashes: DASHED };

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let mut legend = legend_of(&subject.tracks);
    legend.add(Symbol::Line(NEWTON), "limit of a safe Newton step");
    if subject.trajectories().flat_map(|run| &run.path).any(|point| point.proximity.is_none()) {
        legend.note("Points outside the set or on its boundary have no such distance.".to_owned());
    }
    let subtitle = format!("{}: the least Newton decrement toward any point of the central path.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let curve = |(run, stroke): (&Trajectory, Stroke)| Series {
        points: run.path.iter().map(|point| (point.time, point.proximity.unwrap_or(f64::NAN))).collect(),
        stroke,
    };
    let curves: Vec<Series> = subject.tracks.iter().flat_map(|track| track.strokes()).map(curve).collect();
    let end = subject.trajectories().map(|run| run.time).fold(1.0, f64::max);
    // A single point draws nothing, and makes the axis reach down to it.
    let guides = [vec![(0.0, 0.0)], vec![(0.0, 1.0), (end, 1.0)]].map(|points| Series { points, stroke: NEWTON });
    let curves: Vec<Series> = guides.into_iter().chain(curves).collect();
    let plot = linear_chart(&mut scene, body, ("iteration", Scale::Count), "distance from the central path", &curves);
    dot_iterates(&mut scene, &plot, &curves[2..], 3.2);
    scene
}
