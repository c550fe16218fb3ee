//! Phase portraits: each field's streamlines over a polygon or a face, with its zeros by kind.

use super::paths::{OPTIMAL_FACE, draw_optimal_face, draw_probes, name_vertices, optimal_face};
use super::streamlines::Portrait;
use crate::algebra::ALIKE;
use crate::error::{Error, Result};
use crate::fields::{Field, VectorField};
use crate::figure::layers::Layers;
use crate::figure::outline::Outline;
use crate::figure::request::Request;
use crate::figure::stage::Stage;
use crate::figure::subject::Subject;
use crate::figure::track::{Track, legend_of};
use crate::figure::view::View;
use crate::paths::Status;
use crate::problem::Problem;
use crate::scene::{MUTED, Point, Role, Scene, Symbol, Zero, math, page};

const MOST_PANELS: usize = 6;
const ZERO_WIDTH: f64 = 14.0;

/// The set, or its face on which the inequalities `face` are tight, which must be a polygon.
pub fn polygon(problem: &Problem, face: &[usize]) -> Result<Problem> {
    let mut polytope = problem.polytope.clone();
    polytope.equations.extend(face.iter().map(|&index| problem.polytope.inequalities[index].clone()));
    polytope.family = polytope.family.filter(|_| face.is_empty());
    let polygon = Problem::new(polytope)?;
    if polygon.dimension() != Some(2) {
        let found =
            polygon.dimension().map_or_else(|| "is empty".to_owned(), |dimension| format!("has dimension {dimension}"));
        let which = if face.is_empty() { "the polytope" } else { "this face" };
        return Err(Error::new(format!("a portrait needs two dimensions, but {which} {found}"))
            .help("choose a 2-D face by its tight inequalities, like face = [5]"));
    }
    polygon.geometry()?;
    Ok(polygon)
}

/// The three fields.
fn usual_fields(problem: &Problem) -> Result<Vec<VectorField>> {
    let (geometry, mu) = (problem.geometry()?, problem.usual_mu()?);
    let projective = geometry.optimum.as_ref().map(|_| Field::ProjectiveRescaling { level: None });
    Ok([Field::LinearRescaling]
        .into_iter()
        .chain(projective)
        .chain([Field::LogBarrier { mu }])
        .map(VectorField::from)
        .collect())
}

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let problem = subject.problem;
    let polygon = polygon(problem, &request.face)?;
    let mut fields: Vec<VectorField> = Vec::new();
    subject
        .tracks
        .iter()
        .filter_map(Track::field)
        .for_each(|field| fields.extend((!fields.contains(&field)).then_some(field)));
    let field_count = fields.len();
    fields.truncate(MOST_PANELS);
    let fields = if fields.is_empty() { usual_fields(problem)? } else { fields };
    let view = View::of_polygon(&polygon)?.adapted(&polygon, request)?;
    let is_on_face = |slacks: &[f64]| request.face.iter().all(|&index| slacks[index] == 0.0);
    let mut tracks = subject.tracks.clone();
    for track in &mut tracks {
        track.members.retain(|run| is_on_face(&run.slacks));
        track.probes.retain(|(_, probe)| is_on_face(&probe.slacks) && probe.velocity.iter().any(|&part| part != 0.0));
    }
    tracks.retain(|track| track.field().is_some());
    let starts: Vec<_> = tracks
        .iter()
        .flat_map(|track| &track.members)
        .flat_map(|run| run.path.first())
        .map(|start| view.project(&start.x))
        .collect();
    let (mut outline, mut layers) =
        (Outline::new(&polygon, &view, &starts, &[])?, Layers::new(&polygon, request, &tracks));
    layers.make_room(&mut outline, &view);

    let is_heading = |track: &Track<'_>| {
        fields.len() > 1
            && [math::notation(&track.method()), track.field().map_or("", |field| field.kind.keyword()).to_owned()]
                .contains(&track.label())
    };
    let mut legend = legend_of(&tracks.iter().filter(|track| !is_heading(track)).cloned().collect::<Vec<_>>());
    if tracks.iter().any(|track| is_heading(track) && track.members.is_empty()) {
        legend.add(Symbol::Arrow(MUTED), "velocity at the probe");
    }
    layers.add_to(&mut legend);
    legend.note_part(fields.len(), field_count, "fields");
    legend.note_part(tracks.len(), subject.tracks.len(), "runs, those that follow a field on this face,");
    Zero::ALL.into_iter().for_each(|zero| legend.add(Symbol::Zero(zero), zero.name()));
    let optimal = optimal_face(problem)
        .into_iter()
        .filter(|x| polygon.polytope.residual_at(x) <= ALIKE * (1.0 + crate::algebra::norm(x)))
        .collect::<Vec<_>>();
    if optimal.len() > 1 {
        legend.add(Symbol::Line(OPTIMAL_FACE), "optimal face");
    }
    let place = if request.face.is_empty() {
        String::new()
    } else {
        format!(
            " on the face {}",
            crate::text::listed(
                request.face.iter().map(|&index| math::inequality(&problem.polytope.inequalities[index].name)),
                3
            )
            .replace(['≤', '≥'], "=")
        )
    };
    let which = if let ([field], true) = (&fields[..], subject.tracks.is_empty()) {
        math::notation(&format!(" of {field}"))
    } else {
        String::new()
    };
    let (mut scene, body) = page(
        &request.sheet,
        &format!("{}: streamlines{which}{place}, and the zeros of the field.", subject.setting()),
        legend,
    );
    let body = layers.note(&mut scene, body);
    let headings: Vec<String> = fields.iter().map(|field| math::notation(&field.to_string())).collect();
    for (field, area) in fields.iter().zip(scene.panels_of_shape(body, &headings, outline.height_for_width())) {
        let stage = Stage::new(&view, &outline, area, None);
        stage.draw_shape(&mut scene);
        stage.draw_objective(&mut scene, &polygon);
        draw_optimal_face(&mut scene, &stage, &optimal);
        layers.barrier = field.barrier.clone();
        layers.draw_lines(&mut scene, &stage, &tracks);
        let portrait = Portrait { problem, polygon: &polygon, field, stage: &stage };
        let mut zeros = portrait.draw_streamlines(&mut scene);
        zeros.extend(portrait.draw_boundary(&mut scene, &polygon.generators().cloned().unwrap_or_default()));
        for track in tracks.iter().filter(|track| track.field().as_ref() == Some(field)) {
            track.draw(&mut scene, stage.window, |run| stage.show_run(run));
            draw_probes(&mut scene, &stage, track);
            let stops = track
                .strokes()
                .filter(|(run, _)| run.status != Status::Converged)
                .filter_map(|(run, stroke)| Some((stage.show_run(run).pop()?, stroke.color)));
            stops
                .filter(|stop| stage.window.contains(stop.0))
                .for_each(|(at, color)| scene.symbol(Role::Mark, Symbol::Dot(color), at));
        }
        draw_zeros(&mut scene, &stage, zeros);
        layers.draw_labels(&mut scene, &stage);
        if view.names.is_none() {
            name_vertices(&mut scene, &stage, problem, &request.face, |_| true);
        }
    }
    Ok(scene)
}

/// Attractors keep their places. A zero that one would hide stands further out, with a line to where it is.
fn draw_zeros(scene: &mut Scene, stage: &Stage<'_>, mut zeros: Vec<(Zero, Point)>) {
    zeros.retain(|zero| stage.window.contains(zero.1));
    zeros.sort_by_key(|zero| zero.0 as u8);
    let mut marks: Vec<(Zero, Point, Point)> = Vec::new();
    for (zero, at) in zeros {
        if marks.iter().any(|mark| mark.0 == zero && (mark.1 - at).norm() < 2.0) {
            continue;
        }
        let outward = (at - stage.area.center()).try_normalize(0.0).unwrap_or_else(Point::x);
        let mut places = (0..8).map(|step| at + ZERO_WIDTH * f64::from(if step == 0 { 0 } else { step + 1 }) * outward);
        let place = places.find(|place| marks.iter().all(|mark| (mark.2 - place).norm() >= ZERO_WIDTH)).unwrap_or(at);
        if place != at {
            scene.leader(at, place);
        }
        marks.push((zero, at, place));
    }
    marks.into_iter().rev().for_each(|(zero, _, place)| scene.symbol(Role::Vertex, Symbol::Zero(zero), place));
}
