//! The distance from the limit along a path, on a log scale.

use std::f64::consts::LN_10;

use super::slacks::ARC_LENGTH;
use crate::algebra::{ATTAINABLE, distance, dot};
use crate::error::{Result, require};
use crate::figure::request::{Across, Request};
use crate::figure::subject::Subject;
use crate::figure::track::{Track, legend_of};
use crate::observers::{Asymptotics, Motion, PathPoint, Trajectory};
use crate::problem::{Gap, Problem};
use crate::scene::{Plot, Point, Role, Scale, Scene, Series, Stroke, Symbol, chart_of_logs, notation, page, theme};
use crate::text::listed;

const PREDICTION: Stroke = Stroke { color: theme::INK, width: 2.0, opacity: 1.0, dashes: theme::DOTTED };

impl Across {
    fn suits(self, run: &Trajectory) -> bool {
        match self {
            Self::Iteration => run.kind.motion != Motion::Flow,
            Self::Time => run.kind.motion == Motion::Flow,
            Self::Mu => run.kind.is_central() || run.path.iter().any(|point| point.mu.is_some()),
            // On the boundary and outside, the slacks have no logarithms.
            Self::ArcLength => run.kind.motion != Motion::Edges && !run.goes_outside(),
        }
    }

    fn at(self, run: &Trajectory, point: &PathPoint) -> f64 {
        match self {
            Self::Iteration | Self::Time => point.time.abs(),
            Self::Mu if run.kind.is_central() => point.time.recip(),
            Self::Mu => point.mu.unwrap_or(f64::NAN),
            Self::ArcLength => point.arc_length,
        }
    }

    /// The one that most runs have. A flow whose gap falls as a power of the time is better seen by its arc length.
    fn usual(subject: &Subject<'_>) -> Self {
        let has_exponential = subject.trajectories().any(|run| run.kind.motion == Motion::Flow && !falls_as_power(run));
        let order = if has_exponential { [Self::ArcLength, Self::Time] } else { [Self::Time, Self::ArcLength] };
        let runs = |across: &Self| subject.tracks.iter().filter(|track| across.suits_track(track)).count();
        order.into_iter().chain([Self::Iteration]).max_by_key(runs).unwrap_or(Self::Iteration)
    }

    fn suits_track(self, track: &Track<'_>) -> bool {
        track.members.first().is_some_and(|run| self.suits(run))
    }
}

fn falls_as_power(run: &Trajectory) -> bool {
    run.kind.motion == Motion::Flow && run.kind.barrier().power().is_some()
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let across = request.across.unwrap_or_else(|| Across::usual(subject));
    let word = across.to_string().replace('-', " ");
    let (tracks, left_out): (Vec<_>, Vec<_>) =
        subject.tracks.iter().cloned().partition(|track| across.suits_track(track));
    require!(!tracks.is_empty(), "across", "none of these runs has a value of {word}");
    let runs = || tracks.iter().flat_map(|track| track.members.iter().copied());
    let is_log =
        request.is_log.unwrap_or(across == Across::Mu || (across == Across::Time && runs().any(falls_as_power)));
    let has_gaps = subject.trajectories().any(|run| run.log_gaps.is_some());
    let upward = if has_gaps { "objective gap" } else { "distance from the last point" };

    let (mut curves, mut legend) = (Vec::new(), legend_of(&tracks));
    for (member, (run, stroke)) in tracks.iter().flat_map(|track| track.strokes().enumerate()) {
        let progress = run.path.iter().map(|point| across.at(run, point));
        let points: Vec<(f64, f64)> = progress.zip(remaining(subject.problem, run, has_gaps)).collect();
        // Only there is a steady rate a straight line.
        if has_gaps && member == 0 && !is_log && matches!(across, Across::Iteration | Across::Time) {
            let slope = predicted_slope(run, &points);
            slope.iter().for_each(|_| legend.add(Symbol::Line(PREDICTION), "predicted slope"));
            curves.extend(slope);
        }
        curves.push(Series { points, stroke: Stroke { width: stroke.width.clamp(2.0, 3.0), ..stroke } });
    }
    if curves.iter().any(|curve| falls_to_zero(curve).next().is_some()) {
        legend.add(Symbol::Diamond(theme::MUTED), "exactly 0");
    }
    if !left_out.is_empty() {
        let names = listed(left_out.iter().map(|track| format!("“{}”", track.name)), 4);
        legend.note(format!("Left out, for want of a value of {word}: {names}."));
    }
    if has_gaps && runs().flat_map(|run| &run.path).any(PathPoint::is_outside) {
        legend.note("Outside the set the gap can be negative, so its size is shown.".to_owned());
    }
    let subtitle = format!("{}: the {upward} along each path.", subject.setting());
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    let label = if across == Across::ArcLength { ARC_LENGTH.to_owned() } else { notation(&word) };
    let scale = match across {
        _ if is_log => Scale::Log,
        Across::Iteration => Scale::Count,
        _ => Scale::Linear,
    };
    let plot = chart_of_logs(&mut scene, body, (&label, scale), upward, [&curves; 2]);
    curves.iter().for_each(|curve| mark_zeros(&mut scene, &plot, curve));
    Ok(scene)
}

/// It is drawn a little above the second half of the curve.
fn predicted_slope(run: &Trajectory, points: &[(f64, f64)]) -> Option<Series> {
    let rate = run.asymptotics.as_ref().filter(|arrival| settles(arrival))?.predicted_rate?;
    let (&(from, _), &(to, gap)) = points.get(points.len() / 2).zip(points.last())?;
    let lifted = |at: f64| (at, gap + rate * (at - to - 0.12 * (to - from)) / LN_10);
    Some(Series { points: vec![lifted(from), lifted(to)], stroke: PREDICTION })
}

/// The last point before each run of zeros, and the first of those.
fn falls_to_zero(curve: &Series) -> impl Iterator<Item = &[(f64, f64)]> {
    curve.points.windows(2).filter(|pair| pair[0].1.is_finite() && pair[1].1 == f64::NEG_INFINITY)
}

/// A log scale has no place for zero, so the curve goes down to the axis.
fn mark_zeros(scene: &mut Scene, plot: &Plot, curve: &Series) {
    for pair in falls_to_zero(curve) {
        let foot = Point::new(plot.place(pair[1].0, pair[0].1).x, plot.rect.bottom);
        scene.clipped_line(Role::Path, &[plot.place(pair[0].0, pair[0].1), foot], curve.stroke, plot.rect);
        if plot.rect.inset(-1.0, -1.0).contains(foot) {
            scene.symbol(Role::Mark, Symbol::Diamond(curve.stroke.color), foot);
        }
    }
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
