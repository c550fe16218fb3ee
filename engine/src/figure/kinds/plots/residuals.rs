//! How far each iterate is from solving the program, on a log scale.

use std::f64::consts::LN_10;

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::observers::{PathPoint, Trajectory};
use crate::scene::{
    DASHED, INK, Legend, Point, Role, Scale, Scene, Series, Stroke, Symbol, chart_of_logs, notation, page, theme,
};
use crate::text::{grouped, rounded};

const MOST_PANELS: usize = 4;
pub(super) const IDENTIFIED: Stroke = Stroke { color: INK, width: 1.5, opacity: 1.0, dashes: DASHED };
const SLOPE: Stroke = Stroke { color: INK, width: 2.2, opacity: 1.0, dashes: theme::DOTTED };
/// The fitted slope stands so many decades above the curves.
const LIFT: f64 = 0.6;

type Quantity = (&'static str, fn(&PathPoint) -> Option<f64>);

const QUANTITIES: [Quantity; 4] = [
    ("primal residual", |point| Some(point.residuals.as_ref()?.primal)),
    ("dual residual", |point| point.residuals.as_ref()?.dual),
    ("size of the gap", |point| point.residuals.as_ref()?.duality_gap.or(point.gap)),
    ("distance from the optimum", |point| point.residuals.as_ref()?.distance),
];

pub(super) fn identified_at(run: &Trajectory) -> Option<f64> {
    run.orbit.as_ref()?.identified_at.map(|iteration| iteration as f64)
}

fn curves(run: &Trajectory) -> impl Iterator<Item = (&'static str, Series)> {
    let curve = move |(position, (name, value)): (usize, Quantity)| {
        let log = |point: &PathPoint| value(point).map_or(f64::NAN, |value| value.abs().log10());
        let points = run.path.iter().map(|point| (point.time, log(point))).collect();
        (name, Series { points, stroke: Stroke::solid(theme::color(position), 1.6) })
    };
    let is_shown = |(_, curve): &(&str, Series)| curve.points.iter().any(|point| point.1.is_finite());
    QUANTITIES.into_iter().enumerate().map(curve).filter(is_shown)
}

/// Over the late part of the fall, and clear of the curves.
fn fitted_slope(run: &Trajectory, curves: &[Series]) -> Option<Series> {
    let slope = run.orbit.as_ref()?.rate? / LN_10;
    let points = || curves.iter().flat_map(|curve| &curve.points).filter(|point| point.1.is_finite());
    let least = points().map(|point| point.1).reduce(f64::min)?;
    // Beyond this, rounding has the last word.
    let end = points().filter(|point| point.1 > least + 4.0).map(|point| point.0).reduce(f64::max).unwrap_or(run.time);
    let begin = identified_at(run).filter(|&at| at < end).unwrap_or(run.path[0].time);
    let (from, to) = (begin + 0.4 * (end - begin), end);
    let heights = points().filter(|point| (from..=to).contains(&point.0)).map(|point| point.1 - slope * point.0);
    let height = heights.reduce(f64::max)? + LIFT;
    Some(Series { points: vec![(from, height + slope * from), (to, height + slope * to)], stroke: SLOPE })
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let runs = subject.tracks.iter().filter_map(|track| Some((track, *track.members.last()?)));
    let (runs, mut legend): (Vec<_>, _) = (runs.take(MOST_PANELS).collect(), Legend::default());
    let mut panels: Vec<Vec<Series>> = Vec::new();
    for (track, run) in &runs {
        track.note_member(&mut legend, "the last");
        let (names, curves): (Vec<_>, Vec<_>) = curves(run).unzip();
        names.iter().zip(&curves).for_each(|(&name, curve)| legend.add(Symbol::Line(curve.stroke), name));
        panels.push(curves);
    }
    for ((_, run), curves) in runs.iter().zip(&mut panels) {
        let is_alone = runs.len() == 1;
        if let Some(at) = identified_at(run) {
            let when = if is_alone { format!(" at iteration {}", grouped(at as u64)) } else { String::new() };
            legend.add(Symbol::Line(IDENTIFIED), format!("active set identified{when}"));
        }
        if let Some(slope) = fitted_slope(run, curves) {
            let rate = run.orbit.as_ref().and_then(|end| end.rate).filter(|_| is_alone);
            let rate = rate.map_or_else(String::new, |rate| format!(", rate {}", notation(&rounded(rate, 3))));
            legend.add(Symbol::Line(SLOPE), format!("fitted slope{rate}"));
            curves.push(slope);
        }
    }
    legend.note_part(runs.len(), subject.tracks.len(), "runs");
    let subtitle =
        format!("{}: what each iterate lacks to be optimal. A curve has a break where it is 0.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    if panels.iter().all(Vec::is_empty) {
        scene.remark(body, "Every residual is zero, which a log scale cannot show.");
        return scene;
    }
    let headings: Vec<String> = runs.iter().map(|(track, _)| track.label()).collect();
    let peers: Vec<Series> = panels.concat();
    let areas = scene.panels(body, &headings, if runs.len() == 3 { 3 } else { 2 });
    for (((_, run), curves), area) in runs.iter().zip(&panels).zip(areas) {
        let plot = chart_of_logs(&mut scene, area, ("iteration", Scale::Count), "residual", [curves, &peers]);
        if let Some(at) = identified_at(run) {
            let line = [plot.rect.top, plot.rect.bottom].map(|y| Point::new(plot.place(at, 0.0).x, y));
            scene.clipped_line(Role::Path, &line, IDENTIFIED, plot.rect);
        }
    }
    scene
}
