//! The distance from the limit along a path, on a log scale.

use std::f64::consts::LN_10;

use super::slacks::ARC_LENGTH;
use crate::algebra::{ATTAINABLE, distance, dot};
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::{Asymptotics, Motion, PathPoint, Trajectory};
use crate::problem::{Gap, Problem};
use crate::scene::{Scale, Scene, Series, Stroke, Symbol, chart_of_logs, page, theme};

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let has_gaps = subject.trajectories().any(|run| run.log_gaps.is_some());
    let upward = if has_gaps { "objective gap" } else { "distance from the last point" };
    let prediction = Stroke::solid(theme::INK, 2.0).dashed(theme::DOTTED);
    // Flows are measured by arc length, those that converge exponentially by time, and orbits by iteration.
    let mut panels: [Vec<Series>; 3] = Default::default();
    let mut legend = legend_of(&subject.tracks);
    for (member, (run, stroke)) in subject.tracks.iter().flat_map(|track| track.strokes().enumerate()) {
        let kind = if run.kind.motion == Motion::Flow { usize::from(run.kind.barrier().power().is_none()) } else { 2 };
        let progress = run.path.iter().map(|point| if kind == 0 { point.arc_length } else { point.time.abs() });
        let points: Vec<(f64, f64)> = progress.zip(remaining(subject.problem, run, has_gaps)).collect();
        let rate = run
            .asymptotics
            .as_ref()
            .filter(|arrival| settles(arrival))
            .and_then(|arrival| arrival.predicted_rate)
            .filter(|_| has_gaps && member == 0);
        let panel = &mut panels[kind];
        // The predicted slope is drawn a little above the second half of the curve.
        if let Some((rate, (&(from, _), &(to, gap)))) = rate.zip(points.get(points.len() / 2).zip(points.last())) {
            let lifted = |at: f64| (at, gap + rate * (at - to - 0.12 * (to - from)) / LN_10);
            panel.push(Series { points: vec![lifted(from), lifted(to)], stroke: prediction });
            legend.add(Symbol::Line(prediction), "predicted slope");
        }
        panel.push(Series { points, stroke: Stroke { width: stroke.width.clamp(2.0, 3.0), ..stroke } });
    }
    if has_gaps && subject.trajectories().flat_map(|run| &run.path).any(PathPoint::is_outside) {
        legend.note("Outside the set the gap can be negative, so its size is shown.".to_owned());
    }
    let subtitle = format!("{}: the {upward} along each path.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let kinds = [
        ("flows", (ARC_LENGTH, Scale::Linear)),
        ("flows by time", ("time", Scale::Linear)),
        ("orbits", ("iteration", Scale::Count)),
    ];
    let shown: Vec<_> = kinds.into_iter().zip(panels).filter(|(_, curves)| !curves.is_empty()).collect();
    let headings: Vec<String> = shown.iter().map(|((heading, _), _)| (*heading).to_owned()).collect();
    for (((_, across), curves), area) in shown.into_iter().zip(scene.panels(body, &headings, 3)) {
        chart_of_logs(&mut scene, area, across, upward, [&curves; 2]);
    }
    scene
}

/// Only then does the predicted rate hold.
fn settles(arrival: &Asymptotics) -> bool {
    arrival.period <= Some(1) && arrival.lyapunov.is_none_or(|exponent| exponent <= 0.0)
}

/// Logarithms to base 10. A path that seeks no optimum of its own is measured against the polytope's.
fn remaining(problem: &Problem, run: &Trajectory, by_gap: bool) -> Vec<f64> {
    let gap = || Some(Gap::above(problem.cheap_geometry()?.optimum.as_ref()?));
    let by_prices = || {
        problem
            .prices()
            .map(|prices| run.path.iter().map(|point| dot(&prices.inequalities, &point.slacks).ln()).collect())
    };
    let gaps = run
        .log_gaps
        .clone()
        .or_else(|| gap().map(|gap| run.path.iter().map(|point| point.log_gap(&gap)).collect()))
        .or_else(by_prices);
    let floor = ATTAINABLE * crate::algebra::norm(&run.x);
    let distances = run
        .path
        .iter()
        .map(|point| distance(&point.x, &run.x))
        .map(|distance| if distance > floor { distance.ln() } else { f64::NAN });
    gaps.filter(|_| by_gap).unwrap_or_else(|| distances.collect()).into_iter().map(|log: f64| log / LN_10).collect()
}
