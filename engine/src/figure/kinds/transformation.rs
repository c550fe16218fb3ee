//! The projective transformation that makes a point the center.

use crate::center::Transformation;
use crate::error::Result;
use crate::figure::outline::Outline;
use crate::figure::request::Request;
use crate::figure::stage::Stage;
use crate::figure::subject::Subject;
use crate::problem::Problem;
use crate::scene::{FAINT, INK, Legend, Role, Scene, Stroke, Symbol, page, theme};

/// Before and after the transformation that centers the first run's start.
pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let (problem, view) = (subject.problem, subject.view(request)?);
    let mut legend = Legend::default();
    legend.add(Symbol::Dot(theme::color(0)), "the given point");
    legend.add(Symbol::Ring(INK), "the center");
    legend.add(Symbol::Line(Stroke::solid(FAINT, 1.0)), "smaller copies of the boundary, and their images");
    let (mut scene, body) = page(
        &request.sheet,
        &format!("{}: the projective transformation that makes a point the center.", subject.polytope_name(&view)),
        legend,
    );
    let start = subject
        .centers()
        .find_map(|(track, center)| Some((center.history.first()?.x.as_ref()?, center.x.as_ref()?, track.weights)));
    let Some((point, center, weights)) = start else {
        scene.remark(body, "No run has a start to transform.");
        return Ok(scene);
    };
    let map = Transformation::new(&problem.polytope, point, weights, &problem.survey.hidden);
    let mut outlines = [
        Outline::new(problem, &view, &[], &[])?,
        Outline::new(&Problem::new(map.image(&problem.polytope))?, &view, &[], &[])?,
    ];
    let frame = [&outlines[0].corners[..], &outlines[1].corners].concat();
    outlines.iter_mut().for_each(|outline| outline.frame.clone_from(&frame));
    let listed = problem.generators().filter(|all| all.vertices.len() <= 64);
    let vertices = listed.map_or(&[][..], |all| &all.vertices);
    let edges = listed.map_or_else(Vec::new, |all| all.edges(problem.dimension().unwrap_or(0)));
    let areas = scene.panels(body, &["before".to_owned(), "after".to_owned()], 2);
    for ((outline, area), is_after) in outlines.iter().zip(areas).zip([false, true]) {
        let stage = Stage::new(&view, outline, area, request.viewpoint);
        stage.draw_shape(&mut scene);
        let place = |vertex: usize, share: f64| {
            let x: Vec<f64> =
                point.iter().zip(&vertices[vertex].x).map(|(point, vertex)| point + share * (vertex - point)).collect();
            stage.place(&if is_after { map.apply(&x) } else { x })
        };
        for ((a, b), share) in edges.iter().copied().flat_map(|edge| [0.2, 0.4, 0.6, 0.8].map(|share| (edge, share))) {
            scene.line(Role::Backdrop, vec![place(a, share), place(b, share)], Stroke::solid(FAINT, 1.0));
        }
        (0..vertices.len()).for_each(|vertex| {
            scene.line(Role::Backdrop, vec![place(vertex, 0.0), place(vertex, 1.0)], Stroke::solid(FAINT, 1.0))
        });
        let middle = stage.place(if is_after { point } else { center });
        scene.disc(Role::Mark, middle, 9.0, INK);
        scene.disc(Role::Mark, middle, 7.2, theme::PAPER);
        scene.symbol(Role::Mark, Symbol::Dot(theme::color(0)), stage.place(point));
    }
    Ok(scene)
}
