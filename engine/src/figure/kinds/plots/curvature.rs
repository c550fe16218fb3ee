//! Where along a flow its total curvature, and Sonnevend's integral, accrue.

use std::f64::consts::PI;

use super::slacks::ARC_LENGTH;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::{PathPoint, Trajectory};
use crate::scene::{Scale, Scene, Series, Stroke, linear_chart, page};

/// The ends of a central path, in which this share of its sums accrues, are left out.
const QUIET: f64 = 2e-3;

type Sum = (&'static str, fn(&PathPoint) -> f64);

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let is_central = subject.trajectories().all(|run| run.kind.is_central());
    let sums = if is_central {
        "the angle through which it has turned, and Sonnevend's integral so far"
    } else {
        "the angle through which each path has turned"
    };
    let (mut legend, measured) =
        (legend_of(&subject.tracks), subject.trajectories().filter(|run| run.total_curvature.is_some()));
    legend.note_part(measured.count(), subject.trajectories().count(), "paths, those with a curvature,");
    let (mut scene, body) = page(&request.sheet, &format!("{}: {sums}.", subject.setting()), legend);
    let runs =
        || subject.tracks.iter().flat_map(|track| track.strokes()).filter(|(run, _)| run.total_curvature.is_some());
    if runs().next().is_none() {
        scene.remark(body, "No run has measured its curvature.");
        return scene;
    }
    let across = if is_central { ("1/μ", Scale::Log) } else { (ARC_LENGTH, Scale::Linear) };
    let sums: [Sum; 2] = [
        ("total curvature, in units of π", |point| point.turning.curvature / PI),
        ("Sonnevend's integral", |point| point.turning.sonnevend),
    ];
    for ((name, sum), area) in sums.into_iter().zip(body.grid(1 + usize::from(is_central), 1, scene.panel_gap())) {
        let curve = |(run, stroke): (&Trajectory, Stroke)| {
            let points = run.path.iter().filter(|point| !is_central || is_eventful(run, point));
            Series {
                points: points
                    .map(|point| (if is_central { point.time } else { point.arc_length }, sum(point)))
                    .collect(),
                stroke,
            }
        };
        linear_chart(&mut scene, area, across, name, &runs().map(curve).collect::<Vec<_>>());
    }
    scene
}

fn is_eventful(run: &Trajectory, point: &PathPoint) -> bool {
    let is_within = |sum: f64, total: Option<f64>| {
        total.is_some_and(|total| (QUIET * total..=(1.0 - QUIET) * total).contains(&sum))
    };
    is_within(point.turning.curvature, run.total_curvature)
        || is_within(point.turning.sonnevend, run.sonnevend_integral)
}
