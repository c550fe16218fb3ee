//! Drawing a scenario's results: the figures that it asks for, or else those that suit them.

use super::outcome::{Outcome, RunResult};
use crate::algebra::Affine;
use crate::center::Centering;
use crate::error::Result;
use crate::figure::{Kind, Layer, Layers, Request, Subject, Track};
use crate::paths::{Flow, PrimalDual};
use crate::polytope::Family;

use crate::finding::Finding;
use crate::scenario::plan::figures::{drawable_runs, usual_quantity};
use crate::scenario::plan::planned::FigurePlan;
use crate::scenario::plan::run::Run;
use crate::scenario::runs::Probing;
use crate::scenario::schema::tables::Parameter;
use crate::scene::{Scene, Sheet, Size};

/// With more visits than this, the kept points of a path no longer trace its slacks.
const MOST_VISITS_FOR_SLACKS: u64 = 64;

/// What the command asks of all figures, whatever the scenario says.
#[derive(Clone, Copy, Default)]
pub(crate) struct Rendering {
    pub animate: bool,
    pub size: Option<Size>,
}

/// Dashes tell apart runs of one sort. Iterates have dots besides, and a simplex path is a broad band.
fn sort_of_line(run: &Run) -> &'static str {
    if run.kind.has_iterates { "iterates" } else { run.kind.name }
}

impl Outcome {
    pub(crate) fn figure_plans(&self) -> Vec<FigurePlan> {
        match &self.scenario.figures[..] {
            [] => self.lecture_figures().unwrap_or_else(|| self.suitable_figures(&|_| true)),
            asked => asked.to_vec(),
        }
    }

    pub(crate) fn scene(&self, FigurePlan { request, runs, .. }: FigurePlan, rendering: Rendering) -> Result<Scene> {
        let sheet = Sheet { size: rendering.size.unwrap_or(request.sheet.size), ..request.sheet };
        self.subject(&runs).draw(&Request { animate: rendering.animate || request.animate, sheet, ..request })
    }

    /// The runs that have paths in the scenario's own polytope.
    pub(crate) fn paths(&self) -> Subject<'_> {
        self.subject(&drawable_runs(&self.scenario, Kind::Zoom))
    }

    fn subject(&self, runs: &[usize]) -> Subject<'_> {
        let series =
            |position: usize| if self.scenario.is_problem_file { self.usual_series(position) } else { position };
        let track = |&position: &usize| {
            let RunResult { run, findings, .. } = &self.results[position];
            let is_alike = |&other: &usize| sort_of_line(&self.results[other].run) == sort_of_line(run);
            let probes =
                run.members.iter().zip(findings).filter_map(|(member, finding)| {
                    Some((member.settings::<Probing>()?.field.clone(), finding.probe()?))
                });
            Track {
                name: &run.name,
                series: series(position),
                dashes: (0..self.results.len())
                    .filter(is_alike)
                    .filter(|&other| series(other) < series(position))
                    .count(),
                members: findings.iter().filter_map(Finding::trajectory).collect(),
                probes: probes.collect(),
                center: findings[0].center(),
                weights: run.settings().and_then(|centering: &Centering| {
                    centering.weights.as_deref().or(self.scenario.problem.polytope.weights.as_deref())
                }),
                decomposed: findings[0].decomposed(),
                sweep: run.parameter.map(|parameter| {
                    (parameter.to_string(), run.members.iter().filter_map(|member| member.value).collect())
                }),
                ..Track::default()
            }
        };
        Subject { problem: &self.scenario.problem, tracks: runs.iter().map(track).collect() }
    }

    /// The flows that lecture figures leave out take the last colors.
    fn usual_series(&self, position: usize) -> usize {
        let runs = &self.scenario.runs;
        let flows = runs.iter().filter(|run| run.is::<Flow>()).count();
        let has_others = runs.iter().any(|run| !run.is::<Flow>() && run.kind.has_path);
        if has_others { (position + runs.len() - flows) % runs.len() } else { position }
    }

    /// For a problem file that is a polygon or a solid. Its flows lie on the central path, which stands for them.
    fn lecture_figures(&self) -> Option<Vec<FigurePlan>> {
        let (scenario, problem) = (&self.scenario, &self.scenario.problem);
        (scenario.is_problem_file && problem.is_drawn_whole() && problem.across().geometry().is_ok()).then_some(())?;
        let (drawable, is_polygon) = (drawable_runs(scenario, Kind::Zoom), problem.dimension() == Some(2));
        let of_kinds = |is_wanted: fn(&Run) -> bool| -> Vec<usize> {
            drawable.iter().copied().filter(|&run| is_wanted(&scenario.runs[run])).collect()
        };
        let plan = |name: &str, kind: Kind, layers: &[Layer], runs: Vec<usize>| {
            let with = |layers: Vec<Layer>| Request { layers, ..Request::new(kind, &scenario.heading) };
            let layers = layers.iter().copied().filter(|&layer| Layers::check(problem, &with(vec![layer])).is_ok());
            FigurePlan { name: name.to_owned(), request: with(layers.collect()), runs }
        };
        let names: &[Layer] = if is_polygon { &[Layer::Numbers, Layer::Inequalities] } else { &[Layer::Numbers] };
        let shown = of_kinds(|run| !run.is::<Flow>() && !run.is::<PrimalDual>());
        let stepping = of_kinds(|run| run.kind.has_iterates && !run.is::<PrimalDual>());
        let paths = match shown.is_empty() {
            true => plan("paths", Kind::Paths, names, drawable.clone()),
            false => plan("paths", Kind::Paths, &[names, &[Layer::CentralPath]].concat(), shown),
        };
        let levels = plan("levels", Kind::Paths, &[Layer::Numbers, Layer::Inequalities, Layer::Objective], Vec::new());
        let duality =
            problem.is_drawn_with_dual().then(|| plan("duality", Kind::Duality, &[], of_kinds(Run::is::<PrimalDual>)));
        let convergence = (!stepping.is_empty()).then(|| plan("convergence", Kind::Convergence, &[], stepping));
        Some(
            [paths]
                .into_iter()
                .chain(problem.polytope.objective.is_some().then_some(levels))
                .chain(convergence)
                .chain(duality)
                .collect(),
        )
    }

    /// For the runs that are shown, as if there were no others.
    pub(crate) fn suitable_figures(&self, is_shown: &dyn Fn(&Run) -> bool) -> Vec<FigurePlan> {
        let (scenario, problem) = (&self.scenario, &self.scenario.problem);
        let results = || self.results.iter().filter(|result| is_shown(&result.run));
        let runs = || results().map(|result| &result.run);
        let drawable =
            |kind: Kind| drawable_runs(scenario, kind).into_iter().filter(|&run| is_shown(&scenario.runs[run]));
        let paths = || results().flat_map(|result| &result.findings).filter_map(Finding::trajectory);
        let most_visits = paths().map(|path| path.visit_count).max().unwrap_or(0);
        let has_moved = paths().any(|path| path.steps > 0);
        let has_many = runs().any(|run| run.is_many);
        let is_visible = || {
            problem.dimension().is_some_and(|dimension| (1..=3).contains(&dimension))
                && problem.across().geometry().is_ok()
        };
        let has_probes = runs().any(|run| run.is::<Probing>() && !run.parameter.is_some_and(Parameter::is_of_polytope));
        let centers = || results().filter_map(|result| result.findings[0].center());
        let has_center = centers().any(|center| center.x.is_some());
        let mostly_outside = || {
            paths().filter(|path| {
                path.orbit.as_ref().is_some_and(|end| 2 * end.infeasible_count.unwrap_or(0) > path.steps)
            })
        };
        let is_first_order = runs().any(Run::is_pdhg) || mostly_outside().next().is_some();
        let is_of_inside = has_moved && paths().count() > mostly_outside().count();
        let is_plan = matches!(problem.polytope.family, Some(Family::Transport { .. }));
        // Of a large plan, the figures that show each slack would say less than the plan itself.
        let is_told =
            |kind: Kind| is_plan && !is_visible() && matches!(kind, Kind::Paths | Kind::Vanishing | Kind::Slacks);
        let suits = [
            (Kind::Plan, is_plan && has_moved),
            (Kind::Vanishing, problem.survey.is_large && has_moved && runs().any(Run::is::<Flow>)),
            (
                Kind::Paths,
                (drawable(Kind::Zoom).next().is_some() && problem.across().cheap_geometry().is_some())
                    || problem.shows_conflict()
                    || (!has_center && is_visible()),
            ),
            (Kind::Centers, has_center && paths().next().is_none() && is_visible()),
            (Kind::History, !scenario.is_problem_file && centers().any(|center| center.history.len() > 2)),
            (
                Kind::Multipliers,
                results().any(|result| result.findings[0].decomposed().is_some_and(|run| !run.history.is_empty())),
            ),
            (Kind::Portrait, has_probes && problem.dimension() == Some(2)),
            (
                Kind::Arrival,
                problem.survey.is_large
                    && paths()
                        .flat_map(|path| &path.asymptotics)
                        .any(|arrival| !arrival.predicted_direction.is_empty()),
            ),
            (Kind::Residuals, has_moved && is_first_order),
            (Kind::Active, has_moved && is_first_order),
            (
                Kind::Curvature,
                has_moved && paths().any(|path| path.kind.is_central() && path.total_curvature.is_some()),
            ),
            (Kind::Proximity, is_of_inside && paths().flat_map(|path| &path.orbit).any(|end| end.proximity.is_some())),
            (Kind::Visits, most_visits > 1),
            (Kind::Slacks, is_of_inside && !has_many && most_visits <= MOST_VISITS_FOR_SLACKS),
            (Kind::Convergence, has_moved && (most_visits <= 1 || paths().any(|path| path.orbit.is_some()))),
        ];
        let plan = |kind: Kind| FigurePlan {
            name: kind.to_string(),
            request: self.usual_request(kind),
            runs: drawable(kind)
                .filter(|&run| kind != Kind::Vanishing || scenario.runs[run].is::<Flow>())
                .filter(|&run| kind != Kind::Curvature || scenario.runs[run].is_central())
                // A problem file's other flows keep to the path of its first.
                .take(if scenario.is_problem_file && kind != Kind::Paths { 1 } else { usize::MAX })
                .collect(),
        };
        let sweeps = drawable(Kind::Sweep).enumerate().map(|(count, run)| FigurePlan {
            name: if count == 0 { "sweep".to_owned() } else { format!("sweep-{}", count + 1) },
            request: Request {
                quantity: usual_quantity(&scenario.runs[run]),
                ..Request::new(Kind::Sweep, &scenario.heading)
            },
            runs: vec![run],
        });
        let has_runs = |plan: &FigurePlan| !plan.runs.is_empty() || (plan.request.kind == Kind::Paths && !has_many);
        suits
            .into_iter()
            .filter(|&(kind, suits)| suits && !is_told(kind))
            .map(|(kind, _)| plan(kind))
            .filter(has_runs)
            .chain(sweeps)
            .collect()
    }

    /// A long-and-winding path shows only in the logarithms of its last two coordinates.
    fn usual_request(&self, kind: Kind) -> Request {
        let (polytope, plain) = (&self.scenario.problem.polytope, Request::new(kind, &self.scenario.heading));
        if kind != Kind::Paths {
            return plain;
        }
        if !matches!(polytope.family, Some(Family::LongAndWinding { .. })) {
            return Request { has_lens: self.paths().needs_lens(), ..plain };
        }
        let last = polytope.variables.iter().enumerate().skip(polytope.variables.len() - 2);
        Request {
            axes: Some(last.map(|(j, name)| (name.clone(), Affine::new([(j, 1.0)], 0.0))).collect()),
            is_log: Some(true),
            ..plain
        }
    }
}
