//! The slacks along a path, on a log scale.

use plotters::style::RGBColor;

use crate::figure::request::Request;
use crate::figure::subject::{Subject, vertex_text};
use crate::observers::{PathPoint, Trajectory, Visit};
use crate::paths::Status;
use crate::polytope::Polytope;
use crate::problem::Problem;
use crate::scene::{
    FAINT, Item, Legend, MUTED, Plot, Point, Rect, Role, SMALL_SIZE, Scale, Scene, Series, Shape, Stroke, Symbol, Text,
    chart_of_logs, math, page, theme,
};

/// On a slide, and on a small page.
const MOST_PANELS: [usize; 2] = [9, 4];
/// Up to this many slacks each has its own style and a legend entry.
const MOST_NAMED: usize = 12;
const MOST_SLACKS: usize = 80;
const MOST_MARKED: u64 = 64;
/// The last fall is shown down to this share of the least slack before it.
const PLUNGE_SHOWN: f64 = 0.03;
pub(super) const ARC_LENGTH: &str = "arc length, in the logarithms of the slacks";

/// The two bounds of a cube's coordinate share a color.
pub(crate) fn slack_stroke(problem: &Problem, position: usize, index: usize) -> Stroke {
    match problem.polytope.family {
        Some(family) if family.is_cube() => Stroke::solid(theme::color(index / 2), 2.2)
            .dashed(if index.is_multiple_of(2) { &[] } else { theme::DASHED }),
        _ => theme::stroke(position, 2.2),
    }
}

pub(crate) fn draw(subject: &Subject<'_>, request: &Request) -> Scene {
    let polytope = &subject.problem.polytope;
    let runs: Vec<_> = subject
        .tracks
        .iter()
        .filter_map(|track| Some((track, *track.members.last()?)))
        .take(MOST_PANELS[usize::from(Scene::blank(&request.sheet, "").is_compact())])
        .collect();
    let depth = |index: usize| {
        let logs = runs
            .iter()
            .flat_map(|(_, run)| &run.path)
            .map(|point| point.log10_size(index))
            .filter(|log| log.is_finite());
        logs.clone().fold(f64::NEG_INFINITY, f64::max) - logs.fold(f64::INFINITY, f64::min)
    };
    let mut shown: Vec<(usize, f64)> =
        (0..polytope.inequalities.len()).map(|index| (index, depth(index))).filter(|pair| pair.1 >= 0.0).collect();
    shown.sort_by(|a, b| b.1.total_cmp(&a.1));
    let count = shown.len();
    let mut shown: Vec<(usize, f64)> = shown.into_iter().step_by(count.div_ceil(MOST_SLACKS).max(1)).collect();
    shown.sort_by_key(|pair| pair.0);

    let is_named = shown.len() <= MOST_NAMED;
    let stroke = |position: usize, index: usize, color: RGBColor| {
        if is_named {
            slack_stroke(subject.problem, position, index)
        } else {
            Stroke { opacity: 0.55, ..Stroke::solid(color, 1.2) }
        }
    };
    let mut legend = Legend::default();
    for (position, &(index, _)) in shown.iter().enumerate().filter(|_| is_named) {
        legend.add(
            Symbol::Line(stroke(position, index, theme::INK)),
            math::inequality(&polytope.inequalities[index].name),
        );
    }
    legend.note_part(runs.len(), subject.tracks.len(), "runs");
    legend.note_part(shown.len(), count, "slacks");
    runs.iter().for_each(|(track, _)| track.note_member(&mut legend, "the last"));
    let which = if shown.len() < count { "a sample of the slacks" } else { "each inequality's slack" };
    let (mut scene, body) = page(
        &request.sheet,
        &format!("{}: {which} along the path. Upright lines mark the visits.", subject.setting()),
        legend,
    );
    if shown.is_empty() {
        scene.remark(body, "Every slack is zero, which a log scale cannot show.");
    }
    let headings: Vec<String> = runs.iter().map(|(track, _)| track.label()).collect();
    let curves = runs.iter().flat_map(|(track, run)| {
        let (path, by_iteration) = (before_the_plunge(run), run.goes_outside());
        let progress = move |point: &PathPoint| if by_iteration { point.time } else { point.arc_length };
        shown.iter().enumerate().map(move |(position, &(index, _))| Series {
            points: path.iter().map(|point| (progress(point), point.log10_size(index))).collect(),
            stroke: stroke(position, index, track.color()),
        })
    });
    let (curves, across) = (curves.collect::<Vec<_>>(), if runs.len() > 2 { "arc length" } else { ARC_LENGTH });
    let panels = scene.panels(body, &headings, if runs.len() == 3 || runs.len() > 4 { 3 } else { 2 });
    for ((own, area), (_, run)) in curves.chunks(shown.len().max(1)).zip(panels).zip(&runs) {
        let has_visits = (1..=MOST_MARKED).contains(&run.visit_count);
        let area = if has_visits { Rect { top: area.top + 12.0, ..area } } else { area };
        let across = if run.goes_outside() { ("iteration", Scale::Count) } else { (across, Scale::Linear) };
        let (first, plot) = (
            scene.items.len(),
            chart_of_logs(
                &mut scene,
                area,
                across,
                if run.goes_outside() { "size of the slack" } else { "slack" },
                [own, &curves],
            ),
        );
        if has_visits {
            mark_visits(&mut scene, &plot, (&subject.problem.polytope, run), first);
        }
    }
    scene
}

/// A converged path ends in a long, straight fall that would take most of the height. Its beginning is enough.
pub(crate) fn before_the_plunge(run: &Trajectory) -> &[PathPoint] {
    let least =
        |point: &PathPoint| point.logs().into_iter().filter(|log| log.is_finite()).fold(f64::INFINITY, f64::min);
    let has_far_to_rise =
        |point: &PathPoint| point.slacks.iter().zip(&run.slacks).any(|(here, last)| *last > 1.5 * here && *here > 0.0);
    let turn = run.path.iter().rposition(has_far_to_rise).map_or(0, |position| position + 1).min(run.path.len() - 1);
    let floor = PLUNGE_SHOWN.ln() + run.path[..=turn].iter().map(least).fold(f64::INFINITY, f64::min);
    let end = run
        .path
        .iter()
        .position(|point| least(point) < floor)
        .filter(|_| run.status == Status::Converged && !run.goes_outside());
    &run.path[..end.map_or(run.path.len(), |end| end + 1)]
}

/// A line at each visit's closest moment, under the items from `first` on, with its label or number above.
fn mark_visits(scene: &mut Scene, plot: &Plot, (polytope, run): (&Polytope, &Trajectory), first: usize) {
    let arc_length = |visit: &Visit| run.path[run.point_at(visit.time).min(run.path.len() - 1)].arc_length;
    let across = |visit: &Visit| plot.place(if run.goes_outside() { visit.time } else { arc_length(visit) }, 1.0).x;
    let places: Vec<f64> =
        run.visits.iter().map(|visit| across(visit).clamp(plot.rect.left, plot.rect.right)).collect();
    let text = |words: String, x: f64| Text::new(words, Point::new(x, plot.rect.top - 10.0)).styled(SMALL_SIZE, MUTED);
    let labels: Vec<Text> =
        run.visits.iter().zip(&places).map(|(visit, &x)| text(vertex_text(polytope, &visit.label), x)).collect();
    let do_fit =
        labels.windows(2).all(|pair| pair[0].bounds().right + 3.0 < pair[1].bounds().left) && labels[0].width() < 90.0;
    for (position, (label, &x)) in labels.into_iter().zip(&places).enumerate() {
        let points = vec![Point::new(x, plot.rect.top), Point::new(x, plot.rect.bottom)];
        scene.items.insert(
            first,
            Item { role: Role::Backdrop, shape: Shape::Line { points, stroke: Stroke::solid(FAINT, 1.0) } },
        );
        let mut label = if do_fit { label } else { text((position + 1).to_string(), x) };
        label.at += scene.page.shift_to_hold(label.bounds().inset(-0.1, 0.0));
        if scene.is_free(label.bounds()) {
            scene.text(Role::Label, label);
        }
    }
}
