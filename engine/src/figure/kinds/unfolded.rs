//! A cube of any dimension with its vertices laid out on a grid.
//!
//! Columns are the first coordinates in Gray-code order and rows the last, as in a Karnaugh map, so
//! neighbors on the grid are neighbors on the cube, and the Klee-Minty tour is a plain serpentine.

use std::f64::consts::PI;
use std::ops::Range;

use plotters::style::RGBColor;

use crate::figure::request::Request;
use crate::figure::subject::Subject;
use crate::figure::track::legend_of;
use crate::observers::Trajectory;
use crate::polytope::Family;
use crate::scene::{
    Align, EDGE, Item, Legend, MUTED, Point, Rect, Role, SMALL_SIZE, SOLID, Scene, Shape, Stroke, Symbol, Text, blend,
    notation, page, theme,
};

/// More coordinates would not fit; the last ones, which change slowest, are shown.
const MOST_COORDINATES: usize = 10;
/// With more visits, the kept points of a path no longer trace each edge, but the visits do.
const MOST_TRACED: u64 = 32;
const COLOR_STEPS: usize = 48;

pub(super) fn suits(subject: &Subject<'_>) -> bool {
    let problem = subject.problem;
    matches!(problem.polytope.family, Some(Family::KleeMinty { .. })) && problem.dimension() > Some(3)
}

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let dimension = subject.problem.polytope.variables.len();
    let first = dimension.saturating_sub(MOST_COORDINATES);
    let middle = first + (dimension - first).div_ceil(2);
    let (columns, rows) = (first..middle, middle..dimension);
    let each = if first == 0 {
        "a vertex".to_owned()
    } else {
        format!("a face of {}", crate::text::counted(1_u64 << first.min(63), "vertex"))
    };
    let subtitle = format!("{}, unfolded: each dot is {each}, and neighbors share an edge.", subject.setting());
    let mut legend = legend_of(&subject.tracks);
    let long_runs: Vec<_> = subject
        .tracks
        .iter()
        .flat_map(|track| track.strokes())
        .filter(|(run, _)| run.visit_count > MOST_TRACED)
        .collect();
    // One long tour fills the grid, and only a change of color shows its course.
    let lone_tour =
        long_runs.first().filter(|_| subject.trajectories().count() == 1 && subject.tracks[0].style.color.is_none());
    if lone_tour.is_some() {
        legend = Legend::default();
        for (share, when) in [(0.0, "early"), (0.5, "halfway"), (1.0, "late")] {
            legend.add(Symbol::Line(Stroke::solid(course_color(share), 2.8)), when);
        }
    }
    legend.add(Symbol::Ring(MUTED), "start");
    legend.add(Symbol::Dot(MUTED), "end");
    let (mut scene, body) = page(&request.sheet, &subtitle, legend);

    let grid = Rect {
        left: body.left + 42.0 + 8.0 * rows.len() as f64,
        top: body.top + 14.0,
        right: body.right - 4.0 * columns.len() as f64 - 4.0,
        bottom: body.bottom - 54.0,
    };
    let row_gap = grid.height() / f64::from((1_u32 << rows.len()) - 1);
    let place = |raised: &dyn Fn(usize) -> f64| {
        Point::new(
            grid.left + grid.width() * gray_position(columns.clone(), raised),
            grid.bottom - grid.height() * gray_position(rows.clone(), raised),
        )
    };
    let vertex = |code: usize| place(&|coordinate| (code >> (coordinate - first) & 1) as f64);
    scene.area(Role::Solid, grid.inset(-14.0, -10.0).corners(), SOLID);
    draw_names(&mut scene, grid, &columns, &rows, vertex);
    for track in &subject.tracks {
        let trace = |trajectory: &Trajectory| -> Vec<Point> {
            if trajectory.visit_count > MOST_TRACED {
                trajectory
                    .pattern
                    .bins
                    .iter()
                    .map(|bin| place(&|j| f64::from(bin.tight_counts[2 * j + 1]) / bin.visits as f64))
                    .collect()
            } else {
                trajectory
                    .path
                    .iter()
                    .map(|point| place(&|j| point.slacks[2 * j] / (point.slacks[2 * j] + point.slacks[2 * j + 1])))
                    .collect()
            }
        };
        match lone_tour {
            Some((run, _)) => draw_course(&mut scene, &trace(run), row_gap),
            None => track.draw(&mut scene, body, trace),
        }
        for (run, stroke) in track.strokes().filter(|_| request.animate) {
            let stops = run.visits.iter().enumerate().map(|(position, visit)| {
                let at = place(&|j| f64::from(visit.tight.contains(&(2 * j + 1))));
                (at, if run.visit_count > MOST_TRACED { position } else { run.point_at(visit.time) })
            });
            scene.add_journey(&trace(run), stops.collect(), stroke.color, body);
        }
        for end in track.members.iter().filter_map(|member| trace(member).pop()) {
            scene.symbol(
                Role::Mark,
                Symbol::Dot(if lone_tour.is_some() { course_color(1.0) } else { track.color() }),
                end,
            );
        }
    }
    let radius = (0.11 * row_gap).clamp(0.7, 3.4);
    let at = scene.items.iter().position(|item| item.role == Role::Mark).unwrap_or(scene.items.len());
    let shape = Shape::Dots { centers: (0..1 << (dimension - first)).map(vertex).collect(), radius, fill: theme::INK };
    scene.items.insert(at, Item { role: Role::Vertex, shape });
    scene
}

/// From 0 to 1: a vertex's rank in Gray-code order, extended over the cube linearly in each
/// coordinate. `raised` tells how far a coordinate is from its lower bound to its upper one.
fn gray_position(coordinates: Range<usize>, raised: &dyn Fn(usize) -> f64) -> f64 {
    let (rank, last) = coordinates.fold((0.0, 0.0), |(rank, last): (f64, f64), coordinate| {
        let last = 2.0 * last + 1.0;
        (rank + raised(coordinate) * (last - 2.0 * rank), last)
    });
    rank / last
}

fn course_color(share: f64) -> RGBColor {
    let [early, halfway, late] = [0, 2, 1].map(theme::color);
    if share < 0.5 { blend(early, halfway, 2.0 * share) } else { blend(halfway, late, 2.0 * share - 1.0) }
}

/// A long tour, in stretches of changing color. Where it steps to the next row at the grid's side, it turns in an arc.
fn draw_course(scene: &mut Scene, corners: &[Point], row_gap: f64) {
    let (mut line, bounds) = (corners[..1].to_vec(), Rect::bounding(corners.iter().copied()));
    for pair in corners.windows(2) {
        let side = f64::from(pair[0].x > bounds.right - 0.1) - f64::from(pair[0].x < bounds.left + 0.1);
        let arc = (1..8).filter(|_| side != 0.0 && pair[0].x == pair[1].x).map(|step| {
            let (sine, cosine) = (PI * f64::from(step) / 8.0).sin_cos();
            pair[0].lerp(&pair[1], 0.5 - 0.5 * cosine) + Point::new(side * sine * (0.7 * row_gap).min(11.0), 0.0)
        });
        line.extend(arc.chain([pair[1]]));
    }
    let (length, width) = (line.len().div_ceil(COLOR_STEPS), (0.24 * row_gap).clamp(1.4, 2.8));
    for first in (0..line.len() - 1).step_by(length) {
        let (stretch, color) =
            (&line[first..line.len().min(first + length + 1)], course_color(first as f64 / line.len() as f64));
        scene.line(Role::Path, stretch.to_vec(), Stroke::solid(color, width));
        scene.arrowheads(stretch, 1, (0.9 * row_gap).min(13.0), color);
    }
    scene.symbol(Role::Mark, Symbol::Ring(course_color(0.0)), line[0]);
}

/// As many of the columns' and rows' labels as fit.
fn draw_names(
    scene: &mut Scene,
    grid: Rect,
    columns: &Range<usize>,
    rows: &Range<usize>,
    vertex: impl Fn(usize) -> Point,
) {
    let label = |rank: usize, count: usize| {
        let code = rank ^ (rank >> 1);
        let bits: String = (0..count).map(|bit| if code >> bit & 1 == 1 { '1' } else { '0' }).collect();
        (code, Text::new(bits, Point::zeros()).styled(SMALL_SIZE, EDGE))
    };
    let ranks = |range: &Range<usize>, length: f64, each: f64| {
        let last = (1_usize << range.len()) - 1;
        (0..=last).step_by(((each * last as f64 / length).ceil() as usize).next_power_of_two())
    };
    for (code, text) in
        ranks(columns, grid.width(), 8.0 * columns.len() as f64 + 10.0).map(|rank| label(rank, columns.len()))
    {
        scene.text(Role::Frame, Text { at: Point::new(vertex(code).x, grid.bottom + 21.0), ..text });
    }
    for (code, text) in ranks(rows, grid.height(), 17.0).map(|rank| label(rank, rows.len())) {
        scene.text(
            Role::Frame,
            Text { at: Point::new(grid.left - 18.0, vertex(code << columns.len()).y), ..text }.aligned(Align::End),
        );
    }
    let span = |range: &Range<usize>, length: f64, axis: usize| {
        let meaning = if length > 340.0 { ": lower (0) or upper (1) bound" } else { "" };
        let usual = notation(&format!("x{} to x{}{meaning}", range.start + 1, range.end));
        Text::new(scene.sheet.axes[axis].label.or(&usual), Point::zeros()).within(length)
    };
    let [across, upward] = [span(columns, grid.width(), 0), span(rows, grid.height(), 1).upward()];
    scene.text(Role::Frame, Text { at: Point::new(grid.center().x, grid.bottom + 43.0), ..across });
    scene.text(
        Role::Frame,
        Text { at: Point::new(grid.left - 32.0 - 8.0 * rows.len() as f64, grid.center().y), ..upward },
    );
}
