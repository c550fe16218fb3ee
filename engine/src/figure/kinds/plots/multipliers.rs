//! The course of a decomposition.

use super::history::MOST_LINEAR;
use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::scene::{Axis, Legend, Role, Scale, Scene, Series, Symbol, chart, page};

/// A decomposition's multipliers as t falls, beside the gap between its answer and its bound.
pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let runs: Vec<_> = subject.tracks.iter().filter_map(|track| Some((track, track.decomposed?))).collect();
    let mut legend = Legend::default();
    runs.iter().for_each(|(track, _)| legend.add(Symbol::Line(track.line(2.2)), track.label()));
    let blocks = runs
        .first()
        .map_or_else(String::new, |(_, run)| format!(", in {}", crate::text::counted(run.blocks.len(), "block")));
    let (mut scene, body) = page(&request.sheet, &format!("{}{blocks}.", subject.capitalized_problem()), legend);
    let areas =
        scene.panels(body, &["prices of the coupling equations".to_owned(), "distance from the bound".to_owned()], 2);

    let steps = || runs.iter().flat_map(|(_, run)| &run.history);
    // The multipliers grow like t, so the first steps would flatten the rest.
    let settled = runs.iter().flat_map(|(_, run)| {
        run.history.iter().filter(|step| step.t <= 0.03 * run.history[0].t).chain(run.history.last())
    });
    let upward = Axis::spanning("multiplier", Scale::Linear, settled.flat_map(|step| step.multipliers.iter().copied()))
        .padded(0.3);
    let plot = scene.plot(areas[0], Axis::spanning("barrier weight t", Scale::Log, steps().map(|step| step.t)), upward);
    plot.draw_grid(&mut scene);
    plot.draw_axes(&mut scene);
    for (track, run, equation) in runs
        .iter()
        .flat_map(|&(track, run)| (0..run.multipliers.len().min(40)).map(move |equation| (track, run, equation)))
    {
        // The path is where the steps at one t end.
        let ends = run.history.chunk_by(|a, b| a.t == b.t).filter_map(<[_]>::last);
        scene.clipped_line(
            Role::Path,
            &ends.map(|step| plot.place(step.t, step.multipliers[equation])).collect::<Vec<_>>(),
            track.line(2.2),
            plot.rect,
        );
    }
    let is_long = runs.iter().any(|(_, run)| run.iterations > MOST_LINEAR);
    let gaps = runs.iter().map(|(track, run)| Series {
        points: run
            .history
            .iter()
            .filter_map(|step| {
                Some(((step.iteration + u64::from(is_long)) as f64, (step.bound - step.objective?).abs()))
            })
            .collect(),
        stroke: track.line(2.2),
    });
    chart(
        &mut scene,
        areas[1],
        ("Newton step", if is_long { Scale::Log } else { Scale::Count }),
        "gap",
        &gaps.collect::<Vec<_>>(),
    );
    scene
}
