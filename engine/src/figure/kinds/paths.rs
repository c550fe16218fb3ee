//! Paths in their polytope, with the visited vertices numbered.

use super::{tropical, unfolded};
use crate::algebra::{Affine, distance};
use crate::error::Result;
use crate::figure::hull;
use crate::figure::hull::Point3;
use crate::figure::layers::Layers;
use crate::figure::outline::{Outline, bounds};
use crate::figure::request::{Mark, Request};
use crate::figure::stage::Stage;
use crate::figure::subject::{Subject, vertex_text};
use crate::figure::track::{MOST_CROSSES, Track, legend_of, outside_count};
use crate::figure::view::View;
use crate::observers::PathPoint;
use crate::observers::{Motion, Trajectory};
use crate::paths::Status;
use crate::polytope::Family;
use crate::problem::Problem;
use crate::scene::{INK, Legend, MUTED, Point, Rect, Role, SMALL_SIZE, Scene, Stroke, Symbol, Text, math, page, theme};
use crate::text::counted;

/// More visits than this are not numbered.
const MOST_NUMBERED: u64 = 32;
const MOST_PANELS: usize = 6;
/// A mark outside is shown if it is at most so many times as far off as the polytope is wide.
const MARKS_REACH: f64 = 4.0;
pub(super) const OPTIMAL_FACE: Stroke = Stroke { color: theme::GOLD, width: 6.0, opacity: 1.0, dashes: &[] };
/// An end within this share of each usual slack lies under the star.
const UNDER_STAR: f64 = 5e-3;

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let problem = subject.problem;
    let view = match &request.axes {
        Some(axes) => View::on_axes(problem, axes),
        None if request.is_log == Some(true) => View::on_axes(
            problem,
            &[0, 1].map(|j| (problem.polytope.variables[j].clone(), Affine::new([(j, 1.0)], 0.0))),
        ),
        None if unfolded::suits(subject) => return Ok(unfolded::draw(subject, request)),
        None => View::default_for(subject)?,
    };
    let view = if request.is_log == Some(true) { view.logarithmic() } else { view }.adapted(problem, request)?;
    let layers = Layers::new(problem, request, &subject.tracks);
    let staircase = tropical::staircase(subject, &view);
    let mut outline = if view.is_log {
        let corners = staircase.iter().flatten().map(Vec::as_slice);
        Outline::around(
            subject.trajectories().flat_map(Trajectory::coordinates).chain(corners).map(|x| view.project(x)),
        )
    } else {
        outline_for(subject, &view)?
    };
    layers.make_room(&mut outline, &view);
    outline.include(request.marks.iter().map(|mark| view.project(&mark.at)), MARKS_REACH);
    outline.include(outside(subject).map(|x| view.project(x)), MARKS_REACH);
    let groups: Vec<&[Track<'_>]> =
        if request.panels { subject.tracks.chunks(1).take(MOST_PANELS).collect() } else { vec![&subject.tracks] };

    let mut legend = legend_of(&subject.tracks);
    if groups.len() > 1 {
        legend.clear_entries();
        legend.note_part(groups.len(), subject.tracks.len(), "runs");
    }
    layers.add_to(&mut legend);
    if staircase.is_some() {
        legend.add(Symbol::Line(tropical::TROPICAL), "tropical limit");
    }
    add_ends(&mut legend, subject, &view, &outline);
    let (mut scene, body) = page(&request.sheet, &subtitle(subject, &view, &groups), legend);
    let body = layers.note(&mut scene, body);
    let headings: Vec<String> = groups.iter().flat_map(|group| group.first()).map(Track::label).collect();
    for (tracks, area) in groups.into_iter().zip(scene.panels_of_shape(body, &headings, outline.height_for_width())) {
        let stage = Stage::new(&view, &outline, area, request.viewpoint);
        stage.draw_shape(&mut scene);
        if shows_optimum(problem, tracks) {
            stage.draw_objective(&mut scene, problem);
        }
        staircase.iter().for_each(|corners| tropical::draw(&mut scene, &stage, corners));
        layers.draw_lines(&mut scene, &stage, tracks);
        draw_panel(&mut scene, &stage, problem, tracks, request)?;
        layers.draw_labels(&mut scene, &stage);
    }
    Ok(scene)
}

pub(super) fn outside<'a>(subject: &Subject<'a>) -> impl Iterator<Item = &'a [f64]> {
    subject.trajectories().flat_map(|run| &run.path).filter(|point| point.is_outside()).map(|point| &point.x[..])
}

/// The legend's entries for starts, ends and the optimum.
pub(crate) fn add_ends(legend: &mut Legend, subject: &Subject<'_>, view: &View, outline: &Outline) {
    let problem = subject.problem;
    if subject.trajectories().next().is_some() {
        legend.add(Symbol::Ring(MUTED), "start");
    }
    if subject.trajectories().any(|trajectory| !ends_at_optimum(problem, trajectory)) {
        legend.add(Symbol::Dot(MUTED), "end");
    }
    let [low, high] = bounds(outline.extent()).map(|corner| corner.xy());
    let is_near = |at: Point| (at - at.sup(&low).inf(&high)).norm() <= 0.05 * (high - low).norm();
    let crosses = || {
        subject
            .trajectories()
            .filter(|run| run.kind.is_discrete())
            .flat_map(|run| &run.path)
            .filter(|point| point.is_outside())
    };
    let far = crosses().filter(|point| !is_near(view.project(&point.x).xy())).count();
    if subject.trajectories().any(|run| run.kind.is_discrete() && (1..=MOST_CROSSES).contains(&outside_count(run))) {
        legend.add(Symbol::Cross(MUTED), "outside the set");
    }
    if far > 0 {
        legend.note(format!("The view is not widened for {} far outside the set.", counted(far, "point")));
    }
    subject.tracks.iter().for_each(|track| track.note_thinning(legend));
    let optimum = problem.across().geometry().ok().and_then(|geometry| geometry.optimum.as_ref());
    match optimum.filter(|_| shows_optimum(problem, &subject.tracks)) {
        Some(best) if optimal_face(problem).is_empty() && is_near(view.project(&best.x).xy()) => {
            legend.add(Symbol::Star, "optimum")
        }
        Some(_) if !optimal_face(problem).is_empty() && !view.is_log => {
            legend.add(Symbol::Line(OPTIMAL_FACE), "optimal face")
        }
        _ => {}
    }
}

/// Not beside iterates alone that were not seeking it.
fn shows_optimum(problem: &Problem, tracks: &[Track<'_>]) -> bool {
    let mut runs = tracks.iter().flat_map(|track| &track.members).peekable();
    problem.polytope.objective.is_some() && (runs.peek().is_none() || runs.any(|run| run.seeks_optimum))
}

/// What goes on top of the shape.
pub(crate) fn draw_panel(
    scene: &mut Scene,
    stage: &Stage<'_>,
    problem: &Problem,
    tracks: &[Track<'_>],
    request: &Request,
) -> Result<()> {
    let face = optimal_face(problem);
    let optimum =
        problem.across().geometry()?.optimum.as_ref().filter(|_| shows_optimum(problem, tracks) && face.is_empty());
    if !stage.view.is_log && shows_optimum(problem, tracks) {
        draw_optimal_face(scene, stage, &face);
    }
    let mut ordered: Vec<&Track<'_>> = tracks.iter().collect();
    // The simplex method's broad band goes beneath the other paths.
    ordered.sort_by_key(|track| !track.members.iter().any(|run| run.kind.motion == Motion::Edges));
    for track in ordered {
        track.draw(scene, stage.window, |run| stage.show_run(run));
        draw_probes(scene, stage, track);
        for (run, stroke) in track.strokes().filter(|_| request.animate) {
            let points = stage.show_run(run);
            let stops = run.visits.iter().map(|visit| (stage.place(&visit.x), run.point_at(visit.time)));
            scene.add_journey(&points, stops.collect(), stroke.color, stage.window);
        }
    }
    for (run, stroke) in tracks.iter().flat_map(Track::strokes) {
        let end = (!ends_at_optimum(problem, run)).then(|| stage.show_run(run).pop()).flatten();
        end.filter(|&at| stage.window.contains(at))
            .into_iter()
            .for_each(|at| scene.symbol(Role::Mark, Symbol::Dot(stroke.color), at));
    }
    let star = optimum.map(|best| stage.place(&best.x)).filter(|&at| stage.window.contains(at));
    draw_marks(scene, stage, &request.marks);
    label_vertices(scene, stage, problem, tracks, star);
    Ok(())
}

pub(crate) fn outline_for(subject: &Subject<'_>, view: &View) -> Result<Outline> {
    outline_holding(subject, view, &[])
}

/// With room for the points `marked` too, unless they are very far.
pub(super) fn outline_holding(subject: &Subject<'_>, view: &View, marked: &[&PathPoint]) -> Result<Outline> {
    // On an unbounded set the central path comes from very far, so only its end must be in the picture.
    let staying = subject.trajectories().flat_map(|run| match run.status {
        Status::Unbounded => &run.path[..1],
        _ if run.kind.is_central() => &run.path[run.path.len() - 1..],
        _ => &run.path,
    });
    let starts: Vec<Point3> = staying.filter(|point| !point.is_outside()).map(|point| view.project(&point.x)).collect();
    let passed: Vec<Point3> = subject
        .trajectories()
        .filter(|run| !run.kind.is_central())
        .flat_map(|run| &run.path)
        .chain(marked.iter().copied())
        .filter(|point| !point.is_outside())
        .map(|point| view.project(&point.x))
        .collect();
    Outline::new(subject.problem, view, &starts, &passed)
}

/// Whether the star already marks the path's end.
fn ends_at_optimum(problem: &Problem, trajectory: &Trajectory) -> bool {
    problem.geometry().is_ok_and(|geometry| {
        let pairs = geometry
            .optimum
            .iter()
            .flat_map(|best| best.slacks.iter().zip(&trajectory.slacks))
            .zip(&geometry.interior_slacks);
        geometry.optimum.is_some()
            && trajectory.seeks_optimum
            && optimal_face(problem).is_empty()
            && pairs.into_iter().all(|((best, end), usual)| (best - end).abs() <= UNDER_STAR * usual)
    })
}

/// The run whose visits are numbered: the one with the most, if they can be read.
fn numbered<'a, 'b>(tracks: &'b [Track<'a>]) -> Option<(&'b Track<'a>, &'a Trajectory)> {
    let runs = tracks
        .iter()
        .filter(|track| !track.hides_visits && (track.members.len() == 1 || track.sweep.is_some()))
        .flat_map(|track| track.members.iter().map(move |&member| (track, member)));
    runs.rev().max_by_key(|(_, run)| run.visit_count).filter(|(_, run)| (2..=MOST_NUMBERED).contains(&run.visit_count))
}

pub(crate) fn subtitle(subject: &Subject<'_>, view: &View, groups: &[&[Track<'_>]]) -> String {
    let mut subtitle = subject.setting();
    subtitle.extend(view.remark.iter().map(|remark| format!(", {remark}")));
    match groups {
        [tracks] => subtitle.extend(numbered(tracks).map(|(track, run)| {
            let whose = if tracks.len() > 1 { format!(" of “{}”", track.name) } else { String::new() };
            format!(". Numbers give the order of the {}{whose}", counted(run.visit_count, "visit"))
        })),
        _ if groups.iter().any(|tracks| numbered(tracks).is_some()) => {
            subtitle += ". Numbers give the order of the visits"
        }
        _ => {}
    }
    subtitle + "."
}

/// The optimal vertices and a far point of each optimal ray, if there are several and they are known.
pub(super) fn optimal_face(problem: &Problem) -> Vec<Vec<f64>> {
    let section = problem.across();
    let best = section.geometry().ok().and_then(|geometry| geometry.optimum.as_ref());
    let best = best.filter(|best| problem.survey.holds_line || best.reduced_costs.iter().any(|pair| pair.1 == 0.0));
    let Some((best, all)) =
        best.filter(|_| problem.polytope.objective.is_some()).and_then(|best| Some((best, section.generators()?)))
    else {
        return Vec::new();
    };
    let is_optimal =
        |slacks: &[f64]| best.reduced_costs.iter().all(|&(index, cost)| cost == 0.0 || slacks[index] == 0.0);
    let mut face: Vec<Vec<f64>> =
        all.vertices.iter().filter(|vertex| is_optimal(&vertex.slacks)).map(|vertex| vertex.x.clone()).collect();
    let reach = 100.0
        * all.vertices.iter().map(|vertex| distance(&vertex.x, &section.survey.interior_point())).fold(0.0, f64::max);
    let rays = all.rays.iter().filter(|ray| is_optimal(&ray.slacks)).map(|ray| (reach, ray.x.clone()));
    for (reach, ray) in
        rays.chain(problem.lines().flat_map(|line| [(100.0 * reach, line.clone()), (-100.0 * reach, line)]))
    {
        face.push(best.x.iter().zip(&ray).map(|(x, along)| x + reach * along).collect());
    }
    if face.len() > 1 { face } else { Vec::new() }
}

pub(super) fn draw_optimal_face(scene: &mut Scene, stage: &Stage<'_>, face: &[Vec<f64>]) {
    let corners: Vec<Point> = face.iter().map(|x| stage.place(x)).collect();
    let ring = hull::polygon(&corners);
    let closed: Vec<Point> =
        ring.iter().chain(ring.first().filter(|_| ring.len() > 2)).map(|&at| corners[at]).collect();
    scene.clipped_line(Role::Edge, &closed, OPTIMAL_FACE, stage.window);
}

pub(super) fn draw_marks(scene: &mut Scene, stage: &Stage<'_>, marks: &[Mark]) {
    for Mark { at: from, to, label } in marks.iter().filter(|mark| stage.window.contains(stage.place(&mark.at))) {
        let at = stage.show(from);
        match to {
            Some(to) => scene.clipped_line(
                Role::Edge,
                &stage.show_segment(from, to),
                Stroke::solid(INK, 1.2).dashed(theme::DASHED),
                stage.window,
            ),
            None => scene.symbol(Role::Mark, Symbol::Diamond(INK), at),
        }
        let anchor = to
            .as_ref()
            .map(|to| stage.show(&from.iter().zip(to).map(|(from, to)| 0.7 * from + 0.3 * to).collect::<Vec<_>>()))
            .filter(|&middle| stage.window.contains(middle))
            .unwrap_or(at);
        scene.label(Text::new(label, anchor).styled(SMALL_SIZE + 1.0, INK).within(260.0), stage.window);
    }
}

/// An arrow of fixed length for each probe's velocity.
pub(super) fn draw_probes(scene: &mut Scene, stage: &Stage<'_>, track: &Track<'_>) {
    let color = track.color();
    // A sweep's probes crowd together, so only the last is drawn.
    if let Some((_, probe)) = track.probes.last().filter(|(_, probe)| stage.window.contains(stage.place(&probe.x))) {
        let seen = stage.view.lens.as_ref().and_then(|lens| lens.show([&probe.slacks]).pop());
        let (at, direction) = (stage.place(seen.as_ref().unwrap_or(&probe.x)), stage.heading(probe));
        if direction != Point::zeros() {
            scene.arrow(Role::Mark, at, at + 38.0 * direction, Stroke::solid(color, 2.2));
        }
        scene.disc(Role::Mark, at, 3.5, color);
    }
}

fn label_vertices(scene: &mut Scene, stage: &Stage<'_>, problem: &Problem, tracks: &[Track<'_>], star: Option<Point>) {
    let is_roomy = stage.area.width() > 400.0 && stage.area.height() > 200.0;
    let numbered = numbered(tracks);
    let visits = numbered.map_or(&[][..], |(_, run)| &run.visits);
    let places: Vec<Point> = visits.iter().map(|visit| stage.place(&visit.x)).collect();
    places.iter().filter(|&&at| stage.window.contains(at)).for_each(|&at| scene.disc(Role::Vertex, at, 2.6, INK));
    star.into_iter().for_each(|at| scene.symbol(Role::Mark, Symbol::Star, at));
    if let Some((track, _)) = numbered {
        for crowd in crowds(&places, stage.window) {
            if crowd.len() > 2 {
                let text = Text::new(format!("visits {}", ranges(&crowd)), places[crowd[0]]);
                let side = text.at - stage.window.center();
                scene.label_with_leader(text.styled(SMALL_SIZE + 1.0, track.color()).bold(), side, stage.window);
                continue;
            }
            for position in crowd {
                let has_name = is_roomy && visits.len() <= 16;
                let name =
                    if has_name { vertex_text(&problem.polytope, &visits[position].label) } else { String::new() };
                scene.numbered_label(places[position], position + 1, &name, track.color(), stage.window);
            }
        }
    }
    if is_roomy && !stage.view.is_log {
        name_vertices(scene, stage, problem, &[], |tight| visits.iter().all(|visit| visit.tight != tight));
    }
}

/// The positions of the `places` in sight, in groups that are too close for a badge each.
fn crowds(places: &[Point], window: Rect) -> Vec<Vec<usize>> {
    let mut crowds: Vec<Vec<usize>> = Vec::new();
    for (position, at) in places.iter().enumerate().filter(|pair| window.contains(*pair.1)) {
        match crowds.iter_mut().find(|crowd| crowd.iter().any(|&other| (places[other] - at).norm() < CROWDED)) {
            Some(crowd) => crowd.push(position),
            None => crowds.push(vec![position]),
        }
    }
    crowds
}

/// Like "1–8, 25–32", from ascending positions.
fn ranges(positions: &[usize]) -> String {
    let range = |run: &[usize]| match run {
        [first, .., last] => format!("{}–{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    crate::text::listed(positions.chunk_by(|a, b| a + 1 == *b).map(range), 6)
}

/// The distance, in pixels, below which two vertices look like one.
const CROWDED: f64 = 10.0;
/// The vertices of a permutahedron in space can all be named.
const MOST_NAMED: usize = 24;

/// Names and the families' labels mean something by themselves, so such vertices on `face` show them.
pub(super) fn name_vertices(
    scene: &mut Scene,
    stage: &Stage<'_>,
    problem: &Problem,
    face: &[usize],
    is_wanted: impl Fn(&[usize]) -> bool,
) {
    let polytope = &problem.polytope;
    let has_few_bits =
        |family: Family| family == Family::Simplex || (family.is_cube() && problem.dimension() <= Some(3));
    let is_named = polytope.has_named_vertices() || polytope.family.is_some_and(has_few_bits);
    // A segment has no axes, so its ends show their coordinates.
    let is_segment = problem.dimension() == Some(1) && !is_named;
    let vertices = (is_named || is_segment)
        .then(|| problem.generators())
        .flatten()
        .filter(|all| all.vertices.len() <= MOST_NAMED)
        .into_iter()
        .flat_map(|all| &all.vertices);
    for vertex in vertices.filter(|vertex| {
        face.iter().all(|&index| vertex.slacks[index] == 0.0) && (is_segment || is_wanted(&vertex.tight()))
    }) {
        let name = match is_segment {
            true => math::notation(&crate::text::point(&vertex.x, 4)),
            false => vertex_text(polytope, &polytope.vertex_label(&vertex.tight())),
        };
        scene
            .label(Text::new(name, stage.place(&vertex.x)).styled(SMALL_SIZE + 1.0, MUTED).within(200.0), stage.window);
    }
}
