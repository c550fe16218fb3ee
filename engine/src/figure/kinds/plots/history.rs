//! The course of center methods, iteration by iteration.

use crate::center::Iterate;
use crate::figure::kinds::centers::draw_iterates;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::scene::{Legend, Scale, Scene, Series, Stroke, Symbol, chart, math, page, theme};

/// Past this many iterations, they go on a log scale.
pub(super) const MOST_LINEAR: u64 = 90;

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let has_errors = subject.centers().all(|(_, center)| center.history.iter().all(|iterate| iterate.error.is_some()));
    let is_long = subject.centers().any(|(_, center)| center.iterations > MOST_LINEAR);
    let (mut curves, mut legend) = (Vec::new(), Legend::default());
    for (track, center) in subject.centers() {
        let own = center.method.quantities().iter().copied().filter(|name| !["value", "upper_bound"].contains(name));
        let names: Vec<&str> = if !request.series.is_empty() {
            request.series.iter().map(String::as_str).collect()
        } else if has_errors {
            vec!["error"]
        } else {
            own.collect()
        };
        for &name in &names {
            let value =
                |iterate: &Iterate| if name == "error" { iterate.error } else { iterate.values.get(name).copied() };
            let points: Vec<(f64, f64)> = center
                .history
                .iter()
                .filter_map(|iterate| Some(((iterate.iteration + u64::from(is_long)) as f64, value(iterate)?)))
                .collect();
            let (stroke, label) = match (names.len(), subject.tracks.len()) {
                (1, _) => (track.line(2.2), track.label()),
                (_, 1) => (theme::stroke(curves.len(), 2.2), math::notation(&name.replace('_', " "))),
                _ => (
                    theme::stroke(curves.len(), 2.2),
                    format!("{}: {}", track.label(), math::notation(&name.replace('_', " "))),
                ),
            };
            if !points.is_empty() {
                legend.add(Symbol::DottedLine(stroke), label);
                curves.push(Series { points, stroke });
            }
        }
    }
    let upward = match &request.series[..] {
        [] if has_errors => "largest relative error of a slack".to_owned(),
        [name] => math::notation(&name.replace('_', " ")),
        _ => "value".to_owned(),
    };
    let whose = match subject.centers().collect::<Vec<_>>()[..] {
        [(_, center)] => format!("the method {} ends as \"{}\"", center.variant, center.status),
        _ => "each method's way to the center".to_owned(),
    };
    let (mut scene, body) = page(&request.sheet, &format!("{}: {whose}.", subject.capitalized_problem()), legend);
    let plot = chart(
        &mut scene,
        body,
        if is_long { ("iterate, from 1 at the start", Scale::Log) } else { ("iteration", Scale::Count) },
        &upward,
        &curves,
    );
    for curve in curves.iter().filter(|curve| curve.points.len() <= 60) {
        let points = curve.points.iter().map(|&(x, y)| plot.place(x, y)).collect();
        draw_iterates(&mut scene, points, Stroke { opacity: 0.0, ..curve.stroke }, plot.rect.inset(-0.01, -0.01));
    }
    scene
}
