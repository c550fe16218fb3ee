//! Taking a question's edits into its scenario, each wholly or not at all.

use toml_edit::{Item, Table};

use super::comments::with_comments;
use super::draft::{Draft, SET_ASIDE, source};
use super::edit::Editor;
use super::mend::{can_have_paths, mended, renumber};
use super::opening::OPENING;
use super::patience::Patience;
use super::question::{Edit, Question};
use super::typed::TypedProgram;
use crate::error::{Error, Result};
use crate::scenario::Plan;

/// The scenario as the edits leave it.
pub(super) struct Edited {
    pub text: String,
    pub chosen: String,
    /// Why a control's edit was not made.
    pub refusal: Option<String>,
    /// What was changed or left out beside what was asked for.
    pub notes: Vec<String>,
    /// Whether the scenario says what the upper box does.
    pub is_taken: bool,
    pub is_program_faulty: bool,
    /// What to download in place of the text, if none of its runs can be made.
    pub runnable: Option<String>,
}

impl Edited {
    pub fn new(question: &Question) -> Self {
        Self {
            text: question
                .latest
                .as_ref()
                .filter(|_| !question.edits.iter().all(Edit::is_look))
                .unwrap_or(&question.scenario)
                .clone(),
            chosen: question.chosen.clone(),
            refusal: None,
            notes: Vec::new(),
            is_taken: !question.edits.iter().any(|edit| matches!(edit, Edit::Program(_))),
            is_program_faulty: false,
            runnable: None,
        }
    }

    pub fn apply(&mut self, question: &Question, patience: &Patience) -> Result<Plan> {
        let (mut base, mut plan) = (source(&question.scenario).file.text, None);
        patience.check()?;
        for edit in question.edits.iter().filter(|edit| !edit.is_look()) {
            let (mut draft, mut notes, mut chosen) = (Draft::parse(&base)?, Vec::new(), self.chosen.clone());
            let (loaded, may_go) = if let Edit::Program(text) = edit {
                let typed = TypedProgram::read(text).inspect_err(|_| self.is_program_faulty = true)?;
                let problem = draft.problem().ok();
                let polytope = problem.as_ref().map(|problem| &problem.polytope);
                let (old, unchanged) =
                    (draft.program(polytope).unwrap_or_default(), draft.0.to_string().parse::<toml::Table>());
                draft.set_program(&typed, polytope)?;
                self.is_taken = true;
                if unchanged != draft.text().parse() {
                    draft.bring_back();
                    draft.forget_examples_words(OPENING.split('"').nth(1).unwrap_or_default());
                    forget_expectations(&mut draft, &mut notes);
                    polytope.into_iter().for_each(|old| renumber(&mut draft, old, &mut notes));
                }
                let loaded = mended(&mut draft, false, patience, &mut notes);
                if typed.goal().is_none() && loaded.as_ref().is_ok_and(|plan| plan.problem.require_objective().is_ok())
                {
                    notes.push(
                        "The family has an objective of its own, which holds until you write another.".to_owned(),
                    );
                }
                (loaded, old.comments().cloned().collect())
            } else {
                let editor = Editor { draft: &mut draft, chosen: &mut chosen, question, patience, notes: &mut notes };
                match by_control(editor, edit) {
                    Ok(loaded) => (loaded, Vec::new()),
                    Err(error) => {
                        patience.check()?;
                        // A side that is dragged too far just stays where it last left a polygon.
                        let is_drag = matches!(edit, Edit::Edge(..) | Edit::Vertex(..));
                        self.refusal = (!is_drag).then(|| error.without_place().to_string());
                        (base, plan) = (source(&self.text).file.text, None);
                        continue;
                    }
                }
            };
            base = with_comments(&base, &draft.text(), |comment| {
                comment.starts_with(SET_ASIDE) || may_go.iter().any(|shown| shown == comment)
            });
            (self.text, self.chosen, plan) = (base.clone(), chosen, loaded.ok());
            self.notes.extend(notes);
        }
        plan.map_or_else(|| self.load(patience), Ok)
    }

    /// A set that can have no paths is shown without them. They stay in the text, for when it can again.
    fn load(&mut self, patience: &Patience) -> Result<Plan> {
        let draft = Draft::parse(&source(&self.text).file.text)?;
        draft.scenario(patience).or_else(|error| {
            if error.key().is_none() || !has_no_paths(&draft) {
                return Err(error);
            }
            self.notes.push(format!("Nothing is run: {}.", error.message()));
            self.runnable = Some(draft.text_without_runs());
            draft.without_runs(patience)
        })
    }
}

fn has_no_paths(draft: &Draft) -> bool {
    draft.problem().is_ok_and(|problem| !can_have_paths(&problem))
}

fn forget_expectations(draft: &mut Draft, notes: &mut Vec<String>) {
    if draft.forget_expectations() {
        notes.push("The expectations were about the scenario as it was, and were removed.".to_owned());
    }
}

/// A note of the settings that a path has lost, apart from those which the controls themselves show.
fn lost_keys(before: &Table, after: &Table) -> Option<String> {
    let set_aside = after.to_string().split_once(SET_ASIDE).map(|parts| parts.1.to_owned()).unwrap_or_default();
    let is_shown = |key: &str| ["start", "depth", "log10_depth", "barrier"].contains(&key);
    let is_lost = |key: &&str| !after.contains_key(key) && !is_shown(key) && !set_aside.contains(&format!("{key} ="));
    let lost: Vec<String> = before.iter().map(|entry| entry.0).filter(is_lost).map(|key| format!("`{key}`")).collect();
    (!lost.is_empty()).then(|| format!("That took from the path: {}.", lost.join(", ")))
}

/// The outer error refuses the edit. The inner one tells why the set, as edited, can have no paths.
fn by_control(mut editor: Editor<'_>, edit: &Edit) -> Result<Result<Plan>> {
    let names = editor.draft.name_paths();
    if !names.contains(editor.chosen) {
        *editor.chosen = names.into_iter().next().unwrap_or_default();
    }
    forget_expectations(editor.draft, editor.notes);
    let old = matches!(edit, Edit::Drop(_) | Edit::Cut(_)).then(|| editor.draft.problem()).transpose()?;
    let (name, before) = (editor.chosen.clone(), editor.draft.path(editor.chosen).ok().cloned());
    editor.apply(edit)?;
    let Editor { draft, patience, notes, chosen, .. } = editor;
    if let Some((before, after)) = before.zip(draft.path(&name).ok()) {
        notes.extend(lost_keys(&before, after));
        let method =
            |table: &Table| ["field", "barrier"].map(|key| table.get(key).and_then(Item::as_str).map(str::to_owned));
        if method(&before) != method(after) && *chosen == name {
            draft.forget_method(chosen, notes);
        }
    }
    if matches!(edit, Edit::Edge(..) | Edit::Vertex(..) | Edit::Cut(_) | Edit::Drop(_) | Edit::Objective(_)) {
        draft.bring_back();
    }
    old.into_iter().for_each(|old| renumber(draft, &old.polytope, notes));
    if matches!(edit, Edit::Edge(..) | Edit::Vertex(..)) && draft.problem()?.dimension() != Some(2) {
        return Err(Error::new("that leaves no polygon"));
    }
    match mended(draft, edit.is_narrow(), patience, notes) {
        Err(error) if edit.is_narrow() || !has_no_paths(draft) => Err(error),
        loaded => Ok(loaded),
    }
}
