//! Centers in their polytope, and the ways to them.

use super::paths::{draw_marks, name_vertices};
use crate::algebra::distance;
use crate::error::Result;
use crate::figure::layers::Layers;
use crate::figure::outline::Outline;
use crate::figure::request::Request;
use crate::figure::stage::Stage;
use crate::figure::subject::Subject;
use crate::scene::{INK, Legend, MUTED, Point, Rect, Role, Scene, Shape, Stroke, Symbol, Text, page, theme};

const MOST_NAMED: usize = 16;
/// Points within this share of the picture cannot be told apart.
const SAME_SPOT: f64 = 1e-4;

/// Draws a line through `points` with a dot at each.
pub(super) fn draw_iterates(scene: &mut Scene, points: Vec<Point>, stroke: Stroke, window: Rect) {
    scene.clipped_line(Role::Path, &points, stroke, window);
    let radius = if points.len() > 60 { 1.6 } else { 3.0 };
    scene.add(
        Role::Mark,
        Shape::Dots {
            centers: points.into_iter().filter(|&point| window.contains(point)).collect(),
            radius,
            fill: stroke.color,
        },
    );
}

/// If all runs end at one point their iterates are the story, and otherwise the points themselves.
pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let view = subject.view(request)?;
    let ends: Vec<&Vec<f64>> = subject.centers().filter_map(|(_, center)| center.x.as_ref()).collect();
    let shown: Vec<_> = ends.iter().map(|x| view.project(x)).collect();
    let (mut outline, layers) =
        (Outline::new(subject.problem, &view, &shown, &[])?, Layers::new(subject.problem, request, &[]));
    layers.make_room(&mut outline, &view);
    let is_race = ends.iter().all(|x| distance(x, ends[0]) <= SAME_SPOT * outline.diameter());
    let mut legend = Legend::default();
    // Ends that lie apart are named where they are.
    for (track, _) in subject.centers().filter(|_| is_race || ends.len() > MOST_NAMED) {
        legend.add(
            if is_race { Symbol::DottedLine(track.line(1.8)) } else { Symbol::Diamond(track.color()) },
            track.label(),
        );
    }
    layers.add_to(&mut legend);
    if is_race {
        legend.add(Symbol::Ring(MUTED), "start");
        legend.add(Symbol::Diamond(INK), "center");
    }
    let what = if is_race { "each method's iterates" } else { "where each run ends" };
    let (mut scene, body) = page(&request.sheet, &format!("{}: {what}.", subject.polytope_name(&view)), legend);
    let stage = Stage::new(&view, &outline, body, request.viewpoint);
    stage.draw_shape(&mut scene);
    layers.draw_lines(&mut scene, &stage, &[]);
    for (track, center) in subject.centers().filter(|_| is_race) {
        let points: Vec<Point> =
            center.history.iter().filter_map(|iterate| Some(stage.place(iterate.x.as_ref()?))).collect();
        let start = points.first().copied().filter(|&start| stage.window.contains(start));
        draw_iterates(&mut scene, points, track.line(1.8), stage.window);
        start.into_iter().for_each(|start| scene.symbol(Role::Mark, Symbol::Ring(track.color()), start));
    }
    let places = || {
        subject
            .centers()
            .filter_map(|(track, center)| Some((track, stage.place(center.x.as_ref()?))))
            .filter(|end| stage.window.contains(end.1))
    };
    places().for_each(|(track, at)| {
        scene.symbol(Role::Mark, Symbol::Diamond(if is_race { INK } else { track.color() }), at)
    });
    for (track, at) in places().filter(|_| !is_race).take(MOST_NAMED) {
        scene.label(
            Text::new(track.label(), at)
                .styled(theme::SMALL_SIZE + 1.0, theme::blend(track.color(), INK, 0.3))
                .within(220.0),
            stage.window,
        );
    }
    draw_marks(&mut scene, &stage, &request.marks);
    layers.draw_labels(&mut scene, &stage);
    name_vertices(&mut scene, &stage, subject.problem, &[], |_| true);
    Ok(scene)
}
