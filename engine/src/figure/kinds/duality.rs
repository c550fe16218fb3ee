//! The primal and the dual side by side, with the same points marked on both.

use super::gaps::{self, Ladder, Pair};
use super::paths::{self, add_ends, draw_panel, outline_holding, outside};
use crate::algebra::Affine;
use crate::error::Result;
use crate::fields::{Barrier, Field};
use crate::figure::dual_side::DualSide;
use crate::figure::layers::{APART, CENTRAL, Layers, mark_mu};
use crate::figure::outline::Outline;
use crate::figure::request::{Layer, Request};
use crate::figure::stage::Stage;
use crate::figure::subject::Subject;
use crate::figure::track::{Track, legend_of};
use crate::figure::view::View;
use crate::observers::{PathPoint, Trajectory};
use crate::paths::Flow;
use crate::scene::Point;
use crate::scene::{INK, Role, SMALL_SIZE, Scene, Symbol, Text, page};
use crate::text::{compact, nearest};

/// Of one path, and the runs whose iterates are numbered.
const MOST_MARKS: usize = 4;
const MOST_NUMBERED: usize = 2;
/// The powers of ten that are tried as marks, from the usual mu down.
const DECADES: i32 = 16;
/// Multipliers outside are shown if they are at most so many times as far off as the picture is wide.
const REACH: f64 = 1.0;

/// One of the two programs, as it is seen.
struct Side<'a> {
    subject: &'a Subject<'a>,
    request: Request,
    view: View,
    outline: Outline,
}

impl<'a> Side<'a> {
    fn new(subject: &'a Subject<'a>, mut request: Request, marked: &[&PathPoint]) -> Result<Self> {
        // This figure draws its own.
        request.layers.retain(|&layer| layer != Layer::CentralPath);
        let view = subject.view(&request)?;
        let mut outline = outline_holding(subject, &view, marked)?;
        Layers::new(subject.problem, &request, &[]).make_room(&mut outline, &view);
        outline.include(outside(subject).map(|x| view.project(x)), REACH);
        Ok(Self { subject, request, view, outline })
    }

    fn layers(&self) -> Layers<'_> {
        Layers::new(self.subject.problem, &self.request, &self.subject.tracks)
    }

    fn heading(&self, name: &str) -> String {
        self.view.remark.as_ref().map_or_else(|| name.to_owned(), |remark| format!("{name}, {remark}"))
    }
}

pub(super) fn draw(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    // Numbers stand for iterates here.
    let tracks = subject.tracks.iter().map(|track| Track { hides_visits: true, ..track.clone() });
    let primal = Subject { problem: subject.problem, tracks: tracks.collect() };
    let dual_side = DualSide::of(&primal)?;
    let dual = dual_side.subject();
    let pair = |point: PathPoint, label: String| Some(Pair { dual: dual_side.point(&point)?, primal: point, label });

    let own = primal.trajectories().find(|run| run.kind.is_central());
    let barrier = own
        .map_or_else(|| Layers::new(primal.problem, request, &primal.tracks).barrier, |run| run.kind.barrier().clone());
    let is_chosen = own.is_some_and(|run| !run.samples.is_empty());
    let central = if is_chosen { own.cloned() } else { sampled_central_path(&primal, barrier) };
    let samples = central.iter().flat_map(|run| &run.samples);
    let on_path: Vec<Pair> =
        samples.filter_map(|sample| pair(sample.point(), compact(nearest(sample.mu?, 3)))).collect();
    let lines = central.as_ref().filter(|_| own.is_none());
    let lines = [lines.cloned(), lines.and_then(|run| dual_side.path(run))];

    let sides = [
        Side::new(&primal, request.clone(), &on_path.iter().map(|pair| &pair.primal).collect::<Vec<_>>())?,
        Side::new(&dual, dual_side.request(request), &on_path.iter().map(|pair| &pair.dual).collect::<Vec<_>>())?,
    ];
    let mut legend = legend_of(&primal.tracks);
    lines[0].iter().for_each(|_| legend.add(Symbol::Line(CENTRAL), "central path"));
    for side in &sides {
        side.layers().add_to(&mut legend);
        add_ends(&mut legend, side.subject, &side.view, &side.outline);
    }
    let (mut scene, body) = page(&request.sheet, &format!("{}, and its multipliers.", primal.setting()), legend);
    let body = sides[0].layers().note(&mut scene, body);
    let (body, foot) = gaps::divide(&scene, body, MOST_MARKS);
    let areas = scene.panels(body, &[sides[0].heading("primal"), sides[1].heading("dual")], 2);
    let stages = [0, 1].map(|at| Stage::new(&sides[at].view, &sides[at].outline, areas[at], request.viewpoint));

    let marks = if is_chosen { on_path } else { spread(on_path, &stages) };
    let mut ladders = vec![Ladder { name: "central path".to_owned(), counter: "mu", color: INK, pairs: marks }];
    let is_numbered = |track: &&Track<'_>| matches!(track.members[..], [run] if run.kind.is_discrete());
    for track in primal.tracks.iter().filter(is_numbered).take(MOST_NUMBERED) {
        let iterates = track.members[0].path.iter().filter_map(|point| pair(point.clone(), point.time.to_string()));
        let pairs = spread(iterates.collect(), &stages);
        ladders.push(Ladder {
            name: track.style.label.or(track.name).to_owned(),
            counter: "k",
            color: track.color(),
            pairs,
        });
    }
    for (at, (side, stage)) in sides.iter().zip(&stages).enumerate() {
        let Subject { problem, tracks } = side.subject;
        stage.draw_shape(&mut scene);
        side.layers().draw_lines(&mut scene, stage, tracks);
        lines[at].iter().for_each(|run| scene.clipped_line(Role::Stream, &stage.show_run(run), CENTRAL, stage.window));
        draw_panel(&mut scene, stage, problem, tracks, &side.request)?;
        let marks = |ladder: &Ladder| -> Vec<_> {
            let marks = ladder.pairs.iter().map(|pair| (stage.show_point(pair.points()[at]), pair.label.clone()));
            marks.filter(|mark| stage.window.contains(mark.0)).collect()
        };
        for ladder in &ladders[1..] {
            for (at, number) in marks(ladder) {
                scene.label(Text::new(number, at).styled(SMALL_SIZE, ladder.color).bold(), stage.window);
            }
        }
        mark_mu(&mut scene, stage, &marks(&ladders[0]));
        side.layers().draw_labels(&mut scene, stage);
    }
    gaps::draw(&mut scene, foot, primal.problem, &ladders, MOST_MARKS);
    Ok(scene)
}

fn sampled_central_path(subject: &Subject<'_>, barrier: Barrier) -> Option<Trajectory> {
    let usual = subject.problem.usual_mu().ok()?.log10().round() as i32;
    let round = |power: i32| [1.0, 0.3].map(|factor| nearest(factor * 10.0_f64.powi(power), 1));
    let samples: Vec<f64> = (usual - DECADES..=usual).rev().flat_map(round).collect();
    Flow::new(Field::CentralPath).barrier(barrier).curvature(false).samples(&samples).run(subject.problem).ok()
}

/// The first few that are in sight on both sides. Each stands clear of those before it on one side at least.
fn spread(pairs: Vec<Pair>, stages: &[Stage<'_>; 2]) -> Vec<Pair> {
    let mut kept = Vec::new();
    for pair in pairs {
        let places = [0, 1].map(|at| stages[at].show_point(pair.points()[at]));
        let is_apart = |(other, _): &([Point; 2], Pair)| {
            let [first, second] = [0, 1].map(|at| (places[at] - other[at]).norm());
            first.max(second) >= APART
        };
        if stages.iter().zip(places).all(|(stage, at)| stage.window.contains(at)) && kept.iter().all(is_apart) {
            kept.push((places, pair));
        }
        if kept.len() == MOST_MARKS {
            break;
        }
    }
    kept.into_iter().map(|(_, pair)| pair).collect()
}

/// Paths on axes that are all multipliers, which are the dual's slacks and last variables.
pub(super) fn draw_dual_alone(subject: &Subject<'_>, request: &Request) -> Result<Scene> {
    let (primal, dual_side) = (&subject.problem.polytope, DualSide::of(subject)?);
    let dual = &dual_side.problem.polytope;
    let of_equations =
        (dual.variables.len() - primal.equations.len()..dual.variables.len()).map(|at| Affine::new([(at, 1.0)], 0.0));
    let multipliers: Vec<Affine> = dual.inequalities.iter().map(|row| row.form.clone()).chain(of_equations).collect();
    let in_dual = |(name, form): &(String, Affine)| {
        let add = |sum: Affine, &(index, factor): &(usize, f64)| {
            sum.plus(factor, &multipliers[index - primal.variables.len()])
        };
        (name.clone(), form.terms.iter().fold(Affine::new([], form.constant), add))
    };
    let axes = request.axes.as_ref().map(|axes| axes.iter().map(in_dual).collect());
    paths::draw(&dual_side.subject(), &Request { axes, ..dual_side.request(request) })
}
