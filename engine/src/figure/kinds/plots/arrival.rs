//! The direction of arrival in any dimension: each vanishing slack as measured, against its prediction.

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::Track;
use crate::scene::{Axis, DASHED, INK, Legend, Role, Scale, Scene, Shape, Stroke, Symbol, notation, page};
use crate::text::{counted, rounded};

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let pairs = |track: &Track<'_>| -> Vec<(f64, f64)> {
        let arrivals = track.strokes().filter_map(|(run, _)| run.asymptotics.as_ref());
        let pairs = arrivals.flat_map(|arrival| {
            arrival
                .predicted_direction
                .iter()
                .chain(&arrival.flow_direction)
                .copied()
                .zip(arrival.direction.iter().copied())
        });
        pairs.filter(|pair| pair.0 > 0.0 && pair.1 > 0.0).collect()
    };
    let shown: Vec<_> =
        subject.tracks.iter().map(|track| (track, pairs(track))).filter(|pair| !pair.1.is_empty()).collect();
    let (all, agreement) = (|| shown.iter().flat_map(|pair| &pair.1), Stroke::solid(INK, 1.2).dashed(DASHED));
    let mut legend = Legend::default();
    for (track, points) in &shown {
        let worst = points.iter().map(|(predicted, measured)| (measured / predicted - 1.0).abs()).fold(0.0, f64::max);
        let what = if track.members[0].kind.has_law { "relative error" } else { "no law; off the flow's direction by" };
        legend.add(
            Symbol::Dot(track.color()),
            format!("{}: {}", track.label(), notation(&format!("{what} up to {}", rounded(worst, 2)))),
        );
    }
    let has_law = shown.iter().any(|(track, _)| track.members[0].kind.has_law);
    legend.add(Symbol::Line(agreement), if has_law { "as predicted" } else { "as the flow arrives" });
    legend.note_part(shown.len(), subject.tracks.len(), "runs, those that have a direction of arrival,");
    let count =
        subject.trajectories().flat_map(|run| &run.asymptotics).map(|arrival| arrival.tight.len()).max().unwrap_or(0);
    let subtitle = format!(
        "{}: the unit vector of the {} that vanish, a dot for each.",
        subject.setting(),
        counted(count, "slack")
    );
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);
    if shown.is_empty() {
        scene.remark(body, "No run has a direction of arrival at an optimum.");
        return scene;
    }
    let axis = |label: &str| Axis::spanning(label, Scale::Log, all().flat_map(|pair| [pair.0, pair.1])).padded(0.05);
    let plot = scene
        .plot(body, axis(if has_law { "predicted" } else { "the direction of the flow" }), axis("measured at the end"))
        .with_equal_units();
    plot.draw_grid(&mut scene);
    plot.draw_axes(&mut scene);
    let diagonal = [plot.x.low, plot.x.high].map(|power| plot.place(10.0_f64.powf(power), 10.0_f64.powf(power)));
    scene.clipped_line(Role::Edge, &diagonal, agreement, plot.rect);
    for (position, (track, points)) in shown.iter().enumerate() {
        let centers = points.iter().map(|&(x, y)| plot.place(x, y)).filter(|&at| plot.rect.contains(at)).collect();
        // Later runs are smaller, since they lie on the earlier ones.
        scene.add(
            Role::Mark,
            Shape::Dots {
                centers,
                radius: (2.6 + 1.8 * (shown.len() - 1 - position) as f64).min(8.0),
                fill: track.color(),
            },
        );
    }
    scene
}
