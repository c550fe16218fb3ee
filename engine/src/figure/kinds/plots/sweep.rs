//! One quantity against a swept parameter. For an orbit's last iterates, a bifurcation diagram.

use std::f64::consts::PI;

use super::duals::usual_component;
use super::return_map::NORMALIZATION;
use crate::algebra::distance;
use crate::fields::Field;
use crate::figure::request::{Quantity, Request};
use crate::figure::subject::Subject;
use crate::figure::track::Track;
use crate::observers::Trajectory;
use crate::paths::StepRule;
use crate::problem::Problem;
use crate::scene::{
    Axis, DASHED, INK, Legend, MUTED, Plot, Point, Rect, Role, SMALL_SIZE, Scale, Scene, Shape, Stroke, Symbol, Text,
    Wording, math, page,
};
use crate::text::rounded;

/// A bifurcation diagram of this height has the exponent and the period under it.
const ROOM_FOR_STRIPS: f64 = 380.0;
/// Where a cycle forgets its past in one step, the exponent falls without limit. That strip ends here.
const LEAST_EXPONENT: f64 = -1.5;

impl Quantity {
    fn is_of_last_iterates(self) -> bool {
        matches!(self, Self::Direction | Self::Dual)
    }
}

/// What is plotted, resolved against the polytope.
struct Measure<'a> {
    problem: &'a Problem,
    quantity: Quantity,
    /// The index of the inequality or equation, for a direction or a dual estimate.
    index: usize,
}

impl Measure<'_> {
    fn is_of_equation(&self) -> bool {
        self.quantity == Quantity::Dual && !self.problem.polytope.equations.is_empty()
    }

    fn axis(&self, last: &str) -> (String, Scale) {
        let number = self.index + 1;
        match self.quantity {
            Quantity::Visits => ("vertices visited".to_owned(), Scale::Count),
            Quantity::FarthestVisit => ("distance of the farthest visit".to_owned(), Scale::Log),
            Quantity::Objective => ("objective at the end".to_owned(), Scale::Linear),
            Quantity::TotalCurvature => ("total curvature, in units of pi".to_owned(), Scale::Linear),
            Quantity::SonnevendIntegral => ("Sonnevend's integral".to_owned(), Scale::Linear),
            Quantity::ScaledIterations => ("iterations times the root of the neighborhood".to_owned(), Scale::Linear),
            Quantity::Steps => ("steps".to_owned(), Scale::Count),
            Quantity::Rate => ("log contraction in a step".to_owned(), Scale::Linear),
            Quantity::Rotation => ("angle of a step, in radians".to_owned(), Scale::Linear),
            Quantity::IdentifiedAt => ("iteration of identification".to_owned(), Scale::Count),
            Quantity::Lyapunov => ("Lyapunov exponent".to_owned(), Scale::Linear),
            Quantity::Period => ("period".to_owned(), Scale::Log),
            Quantity::Direction => (format!("component {number} of the direction"), Scale::Linear),
            Quantity::Dual if self.is_of_equation() => (format!("dual estimate of equation {number}"), Scale::Linear),
            Quantity::Dual => (format!("dual estimate of inequality {number}"), Scale::Linear),
            Quantity::Velocity => (format!("difference from the velocity at {last}"), Scale::Log),
        }
    }

    fn values(&self, track: &Track<'_>, member: usize) -> Vec<f64> {
        let Some(run) = track.members.get(member) else {
            return track
                .probes
                .last()
                .map(|last| distance(&track.probes[member].1.velocity, &last.1.velocity))
                .into_iter()
                .collect();
        };
        let iterates = run
            .orbit
            .iter()
            .flat_map(|end| end.tail.iter().rev().take(end.period.unwrap_or(end.iterations.div_ceil(2) as usize)));
        match self.quantity {
            Quantity::Visits => vec![run.visit_count as f64],
            Quantity::FarthestVisit => run.farthest_visit.into_iter().collect(),
            Quantity::Objective => vec![run.objective],
            Quantity::TotalCurvature => run.total_curvature.map(|angle| angle / PI).into_iter().collect(),
            Quantity::SonnevendIntegral => run.sonnevend_integral.into_iter().collect(),
            Quantity::ScaledIterations => run.orbit.iter().filter_map(|end| end.scaled_iterations).collect(),
            Quantity::Steps => vec![run.steps as f64],
            Quantity::Rate => run.orbit.iter().filter_map(|end| end.rate).collect(),
            Quantity::Rotation => run.orbit.iter().filter_map(|end| end.rotation).collect(),
            Quantity::IdentifiedAt => run.orbit.iter().filter_map(|end| Some(end.identified_at? as f64)).collect(),
            Quantity::Lyapunov => run.asymptotics.iter().filter_map(|arrival| arrival.lyapunov).collect(),
            Quantity::Period => run.orbit.iter().filter_map(|end| Some(end.period? as f64)).collect(),
            Quantity::Direction => iterates.filter_map(|iterate| iterate.direction.get(self.index).copied()).collect(),
            Quantity::Dual if self.is_of_equation() => {
                iterates.filter_map(|iterate| iterate.dual_estimate.equations.get(self.index).copied()).collect()
            }
            Quantity::Dual => {
                iterates.filter_map(|iterate| iterate.dual_estimate.inequalities.get(self.index).copied()).collect()
            }
            Quantity::Velocity => Vec::new(),
        }
    }

    fn prediction(&self, run: &Trajectory) -> Option<f64> {
        if self.quantity == Quantity::ScaledIterations {
            return run.sonnevend_integral;
        }
        let arrival = run.asymptotics.as_ref()?;
        match self.quantity {
            Quantity::Rate => arrival.predicted_rate,
            Quantity::Rotation => arrival.predicted_rotation,
            Quantity::Direction
                if !arrival.predicted_direction.is_empty()
                    && arrival.tight.contains(&(self.index + 1))
                    && run.slacks[self.index] > 0.0 =>
            {
                Some(vanishing(run)?.sqrt().recip())
            }
            _ => None,
        }
    }
}

fn vanishing(run: &Trajectory) -> Option<f64> {
    Some(run.asymptotics.as_ref()?.tight.iter().filter(|&number| run.slacks[number - 1] > 0.0).count() as f64)
}

/// The step above which the predicted direction of linear rescaling repels, and its formula.
fn stability_limit(track: &Track<'_>) -> Option<(f64, String)> {
    let run = track
        .members
        .first()
        .filter(|run| run.kind.is_discrete() && run.kind.field() == Some(Field::LinearRescaling.into()))?;
    track.sweep.as_ref().filter(|sweep| sweep.0 == "step")?;
    match run.orbit.as_ref()?.rule {
        StepRule::Long => Some((2.0 / 3.0, "step = 2/3".to_owned())),
        StepRule::Short => vanishing(run).map(|count| (2.0 * count.sqrt() / 3.0, format!("step = 2√{count}/3"))),
    }
}

/// Takes the lower part of `plot` for the exponent and the period, and draws the axes of all three.
fn draw_strips(scene: &mut Scene, plot: &mut Plot, like: &Measure<'_>, sweeps: &[(&Track<'_>, &[f64])]) {
    let (whole, across) = (plot.rect, plot.x.clone());
    let part = |from: f64, to: f64| Rect {
        top: whole.top + from * whole.height(),
        bottom: whole.top + to * whole.height(),
        ..whole
    };
    for (quantity, name, rect) in
        [(Quantity::Lyapunov, "exponent", part(0.61, 0.81)), (Quantity::Period, "period", part(0.85, 1.0))]
    {
        let measure = Measure { quantity, ..*like };
        let points = |(track, values): &(&Track<'_>, &[f64])| -> Vec<(f64, f64)> {
            let each = values
                .iter()
                .enumerate()
                .flat_map(|(member, &at)| measure.values(track, member).into_iter().map(move |value| (at, value)));
            each.map(|(at, value)| (at, value.max(LEAST_EXPONENT))).collect()
        };
        let series: Vec<_> = sweeps.iter().map(points).collect();
        let (scale, values) = (measure.axis("").1, series.iter().flatten().map(|point| point.1));
        let mut strip =
            Plot::within(whole, across.clone(), Axis::spanning(name, scale, values.chain([0.0])).padded(0.1));
        strip.shorten_to(rect);
        strip.draw_grid(scene);
        if quantity == Quantity::Period {
            strip.draw_axes(scene)
        } else {
            strip.draw_upward_axis(scene)
        }
        let zero = [rect.left, rect.right].map(|x| Point::new(x, strip.place(1.0, 0.0).y));
        scene.clipped_line(Role::Edge, &zero, Stroke::solid(MUTED, 1.0), rect);
        for ((track, _), points) in sweeps.iter().zip(series) {
            let shown = points.into_iter().filter(|point| point.1 > LEAST_EXPONENT).map(|(x, y)| strip.place(x, y));
            scene.add(
                Role::Mark,
                Shape::Dots {
                    centers: shown.filter(|&at| rect.contains(at)).collect(),
                    radius: 1.4,
                    fill: track.color(),
                },
            );
        }
    }
    plot.shorten_to(part(0.0, 0.57));
    plot.draw_upward_axis(scene);
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let (problem, quantity) = (subject.problem, request.quantity);
    let mut measure = Measure { problem, quantity, index: 0 };
    measure.index = request.component.unwrap_or_else(|| usual_component(problem, measure.is_of_equation()));
    let sweeps: Vec<(&Track<'_>, &[f64])> =
        subject.tracks.iter().filter_map(|track| Some((track, &track.sweep.as_ref()?.1[..]))).collect();
    let measured = |(track, values): &(&Track<'_>, &[f64])| -> Vec<(f64, f64)> {
        values
            .iter()
            .enumerate()
            .flat_map(|(member, &at)| measure.values(track, member).into_iter().map(move |value| (at, value)))
            .collect()
    };
    let predicted = |(track, values): &(&Track<'_>, &[f64])| -> Vec<(f64, f64)> {
        values.iter().zip(&track.members).filter_map(|(&at, run)| Some((at, measure.prediction(run)?))).collect()
    };
    let (series, predictions): (Vec<_>, Vec<_>) =
        sweeps.iter().map(|sweep| (measured(sweep), predicted(sweep))).unzip();

    let prediction_stroke = Stroke::solid(INK, 1.6).dashed(DASHED);
    let mut legend = Legend::default();
    legend.is_worded = sweeps.iter().any(|sweep| matches!(sweep.0.style.label, Wording::Given(_)));
    for (track, _) in &sweeps {
        let symbol = if quantity.is_of_last_iterates() {
            Symbol::Dot(track.color())
        } else {
            Symbol::DottedLine(track.line(2.2))
        };
        legend.add(symbol, if sweeps.len() == 1 { track.style.label.or("measured").to_owned() } else { track.label() });
    }
    if predictions.iter().any(|points| !points.is_empty()) {
        legend.add(
            Symbol::Line(prediction_stroke),
            if quantity == Quantity::ScaledIterations { "Sonnevend's integral" } else { "predicted" },
        );
    }
    let parameter = subject.tracks.iter().find_map(|track| track.sweep.as_ref()).map_or("", |sweep| &sweep.0);
    let what = if quantity.is_of_last_iterates() { "the last iterates of one orbit" } else { "one run" };
    let each =
        if parameter == "inequalities" { "number of inequalities".to_owned() } else { math::notation(parameter) };
    let how = if quantity == Quantity::Direction { NORMALIZATION } else { "" };
    let (mut scene, body) =
        page(&request.sheet, format!("{}: {what} for each {each}. {how}", subject.setting()).trim_end(), legend);

    let all = || series.iter().chain(&predictions).flatten();
    let mut values: Vec<f64> = all().map(|point| point.0).filter(|&value| value > 0.0).collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let is_even = values.len() > 2
        && values.windows(3).all(|three| (three[0] + three[2] - 2.0 * three[1]).abs() < 0.1 * (three[2] - three[1]));
    let is_wide = !is_even && values.last().is_some_and(|&most| most > 25.0 * values[0]);
    let across = Axis::spanning(
        math::notation(parameter),
        if is_wide {
            Scale::Log
        } else if subject.varies_in_size() {
            Scale::Count
        } else {
            Scale::Linear
        },
        all().map(|point| point.0),
    )
    .padded(0.02);
    let (name, scale) = measure.axis(&format!(
        "{parameter} {}",
        sweeps.first().and_then(|sweep| sweep.1.last()).map_or_else(String::new, |&last| rounded(last, 3))
    ));
    let scale = if request.is_log == Some(true) { Scale::Log } else { scale };
    let upward = Axis::spanning(
        math::notation(&name),
        scale,
        all().map(|point| point.1).chain((scale == Scale::Count).then_some(0.0)),
    )
    .padded(0.05);
    let mut plot = scene.plot(body, across, upward);
    let has_exponents =
        subject.trajectories().flat_map(|run| &run.asymptotics).any(|arrival| arrival.lyapunov.is_some());
    if quantity == Quantity::Direction && has_exponents && body.height() > ROOM_FOR_STRIPS {
        draw_strips(&mut scene, &mut plot, &measure, &sweeps);
    } else {
        plot.draw_axes(&mut scene);
    }
    plot.draw_grid(&mut scene);
    let places = |points: &[(f64, f64)]| -> Vec<Point> { points.iter().map(|&(x, y)| plot.place(x, y)).collect() };
    for (((track, values), points), prediction) in sweeps.iter().zip(&series).zip(&predictions) {
        let radius = if values.len() <= 60 {
            4.2 - (0.7 * track.dashes as f64).min(1.8)
        } else if values.len() > 250 {
            1.1
        } else {
            2.0
        };
        if !quantity.is_of_last_iterates() && quantity != Quantity::Period {
            scene.clipped_line(Role::Path, &places(points), track.line(2.2), plot.rect);
        }
        let centers = places(points).into_iter().filter(|&point| plot.rect.contains(point)).collect();
        scene.add(Role::Mark, Shape::Dots { centers, radius, fill: track.color() });
        scene.clipped_line(Role::Path, &places(prediction), prediction_stroke, plot.rect);
    }
    if let Some((step, formula)) =
        sweeps.first().filter(|_| problem.polytope.weights.is_none()).and_then(|(track, _)| stability_limit(track))
    {
        let [top, bottom] = [plot.rect.top, plot.rect.bottom].map(|y| Point::new(plot.place(step, 1.0).x, y));
        if plot.rect.contains(top) {
            scene.line(Role::Edge, vec![top, bottom], Stroke::solid(MUTED, 1.0));
            let text = Text::new(format!("{formula} = {}", rounded(step, 4)), bottom - Point::new(0.0, 22.0))
                .styled(SMALL_SIZE + 1.0, INK);
            scene.label_toward(text, -Point::x(), plot.rect);
        }
    }
    scene
}
