//! From the page's question to all that it shows.

use std::sync::{Arc, Mutex, PoisonError};

use serde_json::{Value, json};

use super::comments::with_comments;
use super::draft::{Draft, source};
use super::edited::Edited;
use super::patience::Patience;
use super::program::reading;
use super::question::{Edit, Question, can_show_center, possible_layers};
use super::readout;
use super::sides::Sides;
use super::typed::TypedProgram;
use crate::error::{Error, Result};
use crate::figure::DualSide;
use crate::figure::{Drawing, Kind, Request};
use crate::polytope::Family;
use crate::report;
use crate::scenario::{FigurePlan, Outcome, Plan, Rendering, RunResult};
use crate::scene::Size;

/// Off a polygon, arrows stand on the way to each of up to so many vertices.
const MOST_ARROWED: usize = 64;

/// The last scenario that was run, whether the pointer was down, and its outcome. Turning a solid runs nothing anew.
static LAST: Mutex<Option<(String, bool, Arc<Outcome>)>> = Mutex::new(None);

fn executed(mut plan: Plan, text: &str, patience: &mut Patience) -> Result<Arc<Outcome>> {
    let is_held = patience.is_hurried;
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((.., outcome)) = last().as_ref().filter(|last| last.0 == text && last.1 == is_held) {
        return Ok(Arc::clone(outcome));
    }
    // The curvature costs more than the path, and can wait until the drag ends.
    plan.runs.iter_mut().filter(|_| is_held).for_each(|run| run.default_curvature(false));
    let outcome = Arc::new(plan.execute(patience)?);
    *last() = Some((text.to_owned(), is_held, Arc::clone(&outcome)));
    Ok(outcome)
}

/// Always has the `scenario` as edited, and then either an `error` or what is `shown`.
pub(super) fn answer(question: &Question, mut patience: Patience) -> Value {
    let mut edited = Edited::new(question);
    let outcome = edited.apply(question, &patience).and_then(|plan| executed(plan, &edited.text, &mut patience));
    let shown = outcome.as_ref().map_err(Error::clone).and_then(|outcome| show(outcome, question, &mut edited));
    let draft = Draft::parse(&source(&edited.text).file.text).ok();
    let unrunnable = draft.as_ref().filter(|_| outcome.is_err()).and_then(|draft| draft.problem().ok());
    let polytope = outcome
        .as_ref()
        .ok()
        .map(|outcome| &*outcome.scenario.problem)
        .or(unrunnable.as_ref())
        .map(|problem| &problem.polytope);
    let typed =
        question.edits.iter().find_map(|edit| if let Edit::Program(text) = edit { Some(text.clone()) } else { None });
    let program = typed.or_else(|| Some(draft.as_ref()?.program(polytope)?.text(&question.typed)));
    let is_written = draft.as_ref().is_some_and(|draft| draft.constraints().is_some());
    let slips = program
        .as_ref()
        .filter(|_| is_written)
        .and_then(|text| TypedProgram::read(text).ok())
        .map(|program| program.slips());
    let mut answer = json!({
        "scenario": edited.text,
        "program": program,
        "isTaken": edited.is_taken,
        "reading": polytope.filter(|_| edited.is_taken).map(reading),
        "slips": slips.unwrap_or_default(),
        "runnable": edited.runnable,
    "refusal": edited.refusal,
        "notes": edited.notes,
    });
    match shown {
        Ok(shown) => answer["shown"] = shown,
        Err(error) => {
            answer["error"] =
                json!({ "text": error.to_string(), "line": error.line(), "isInProgram": edited.is_program_faulty })
        }
    }
    answer
}

fn show(outcome: &Outcome, question: &Question, edited: &mut Edited) -> Result<Value> {
    let (scenario, subject, plans) = (&outcome.scenario, outcome.paths(), outcome.figure_plans());
    let (warnings, of_arrival) = (outcome.warnings(), arrival_figures(outcome, &plans));
    // A large set's chart would take far longer than its paths.
    let across = scenario.problem.across();
    let has_chart = if across.survey.is_large { across.cheap_geometry().is_some() } else { across.geometry().is_ok() };
    let can_be_live = has_chart && (!subject.tracks.is_empty() || scenario.problem.is_drawn_whole());
    let mut shown = json!({
        "title": scenario.title,
        "description": scenario.description,
        "verdict": readout::verdict(&scenario.problem, &outcome.polytope),
        "summary": report::summary(outcome) + &report::misses(outcome, "the scenario") + &warnings.join("\n"),
        "warningCount": warnings.len(),
    "sentences": report::sentences(outcome),
        "figures": plans.iter().chain(&of_arrival).map(|plan| &plan.name).collect::<Vec<_>>(),
        "canBeLive": can_be_live,
        "showing": "",
        "paths": [],
        "path": null,
    });
    let usual = plans.first().filter(|plan| !can_be_live || !subject.can_be_live(&plan.request));
    let still = match question.showing.as_deref() {
        Some("") if can_be_live => None,
        name => plans.iter().chain(&of_arrival).find(|plan| Some(&plan.name[..]) == name).or(usual),
    };
    if let Some(plan) = still {
        let scene = outcome.scene(plan.clone(), Rendering { size: Some(Size::default()), animate: false })?;
        (shown["showing"], shown["picture"]) = (json!(plan.name), json!(Drawing::whole(&scene)?));
        shown["figure"] = json!(question.figure.then(|| scene.to_svg()).transpose()?);
        return Ok(shown);
    }
    if !can_be_live {
        return Ok(shown);
    }
    let usual =
        plans.into_iter().map(|FigurePlan { request, .. }| request).find(|request| subject.can_be_live(request));
    show_live(
        &mut shown,
        outcome,
        question,
        edited,
        usual.unwrap_or_else(|| Request::new(Kind::Paths, &scenario.heading)),
    )?;
    Ok(shown)
}

/// Those that show how the paths arrive, if the scenario has none of the kind.
fn arrival_figures(outcome: &Outcome, plans: &[FigurePlan]) -> Vec<FigurePlan> {
    let paths = outcome.results.iter().flat_map(|result| &result.findings).filter_map(|finding| finding.trajectory());
    let has_law = paths.flat_map(|path| &path.asymptotics).any(|arrival| !arrival.predicted_direction.is_empty());
    let is_new =
        |&kind: &Kind| has_law && plans.iter().all(|plan| plan.request.kind != kind && plan.name != kind.to_string());
    let zoom = (outcome.scenario.problem.dimension() == Some(2)).then_some(Kind::Zoom);
    zoom.into_iter()
        .chain([Kind::Arrival])
        .filter(is_new)
        .filter_map(|kind| outcome.extra_figure(&format!("kind = '{kind}'")).ok())
        .collect()
}

fn show_live(
    shown: &mut Value,
    outcome: &Outcome,
    question: &Question,
    edited: &mut Edited,
    usual: Request,
) -> Result<()> {
    let (problem, subject) = (&*outcome.scenario.problem, outcome.paths());
    let is_drawn = |result: &&RunResult| {
        result.run.kind.has_path && subject.tracks.iter().any(|track| track.name == result.run.name)
    };
    let paths: Vec<_> = outcome
        .results
        .iter()
        .filter(is_drawn)
        .filter_map(|result| Some((result, result.findings[0].trajectory()?)))
        .collect();
    let chosen = paths.iter().find(|(result, _)| result.run.name == edited.chosen).or(paths.first());
    let layers = possible_layers(problem, paths.iter().any(|(_, run)| run.kind.is_discrete()));
    let request = question.request(problem, usual.clone(), &layers);
    let mut draft = Draft::parse(&source(&edited.text).file.text)?;
    let unchanged = draft.text();
    question.keep_look(&mut draft, &usual, &request);
    if draft.text() != unchanged {
        edited.text = with_comments(&unchanged, &draft.text(), |_| false);
    }
    let (is_polygon, family) = (problem.dimension() == Some(2), problem.polytope.family);
    let field = chosen.and_then(|(_, run)| run.kind.field());
    let has_arrows =
        field.is_some() && (is_polygon || problem.generators().is_some_and(|all| all.vertices.len() <= MOST_ARROWED));
    let has_center = can_show_center(problem, &request);
    let switches = [
        ("lens", problem.suits_a_lens()),
        ("arrows", has_arrows),
        ("center", has_center),
        ("outer", has_center),
        ("dual", problem.has_small_dual()),
    ];
    let (has_lens, drawn_layers) = (request.has_lens, request.layers.clone());
    // A dual that cannot be drawn must not take the primal picture with it.
    let side = (question.dual && problem.has_small_dual()).then(|| DualSide::of(&subject).ok()).flatten();
    let dual = side.as_ref().and_then(|side| Some((side, question.dual_picture(side, &request).ok()?)));
    if let Some((_, live)) = &dual {
        (shown["dualPicture"], shown["dualFrame"]) = (json!(live.draw_dual().ok()), json!(live.frame()));
    }
    let live = question.picture(subject, request, field)?;
    let movable = paths.iter().map(|(result, run)| readout::is_movable(result, run));
    let starts = paths.iter().map(|(_, run)| live.path_places(run.path.first())[0]);
    shown["picture"] = json!(live.draw()?);
    if let Some((result, run)) = chosen {
        shown["path"] = readout::path(problem, (&live, dual.as_ref()), (result, run), &mut draft, question.is_held)?;
    }
    let parts = json!({
        "figure": question.figure.then(|| live.figure()).transpose()?,
        "frame": live.frame(),
        "isDeep": live.is_deep(),
        "view": live.viewpoint(),
        "lens": has_lens,
        "layers": drawn_layers,
        "possibleLayers": layers,
        "switches": switches.into_iter().filter(|switch| switch.1).map(|switch| switch.0).collect::<Vec<_>>(),
        "isPolygon": is_polygon,
        "dimension": problem.dimension().filter(|_| family.is_some_and(|family| family.is_classic() || matches!(family, Family::CrossPolytope | Family::Random))),
        "nu": if let Some(Family::KleeMinty { nu }) = family { Some(nu) } else { None },
        "objective": live.objective_angle().filter(|_| problem.is_drawn_whole() && !draft.is_dual()),
        "hasOptimum": outcome.polytope.optimum.is_some() || problem.polytope.objective.is_none(),
        "vertices": readout::vertices(problem, &live),
        "sides": Sides::new(problem, &live).ok().filter(|_| !draft.is_dual()).map(|sides| sides.handles()),
        "paths": paths.iter().map(|(result, _)| &result.run.name).collect::<Vec<_>>(),
        "starts": starts.collect::<Vec<_>>(),
        "movable": movable.collect::<Vec<_>>(),
    });
    if let (Value::Object(shown), Value::Object(parts)) = (shown, parts) {
        shown.extend(parts);
    }
    Ok(())
}
