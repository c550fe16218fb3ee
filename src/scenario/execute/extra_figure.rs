//! A figure that is asked for once the runs are done.

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::outcome::Outcome;
use crate::error::{Error, Result};
use crate::scenario::plan::planned::FigurePlan;
use crate::scenario::plan::run::Run;
use crate::scenario::read::source::Source;
use crate::scenario::schema::tables::FigureTable;

impl Outcome {
    /// From the keys of its table. Without a `kind` they change the usual figure.
    pub(crate) fn extra_figure(&self, keys: &str) -> Result<FigurePlan> {
        let source = Source::from_text("figure", keys);
        let mut tree = source.tree()?;
        let usual = if tree.get_ref().contains_key("kind") { None } else { Some(self.usual_figure(tree.get_ref())?) };
        if let Some(usual) = &usual {
            let kind = DeValue::String(usual.request.kind.to_string().into());
            tree.get_mut().insert(Spanned::new(0..0, "kind".into()), Spanned::new(0..0, kind));
        }
        let table =
            FigureTable::deserialize(toml::de::Deserializer::from(tree)).map_err(|error| source.reworded(&error))?;
        let plan = table.plan(&self.scenario, &[]).map_err(|error| source.locate(error))?;
        if let Some(key) = table.lost_keys(&plan).next() {
            return Err(source.locate(Error::new(format!("`{key}` needs a polygon or a solid")).in_key(key)));
        }
        Ok(match usual {
            Some(usual) => table.completed(plan, usual),
            None => plan,
        })
    }

    /// The first that shows the runs which `keys` name. A face's portrait is not one to start from.
    fn usual_figure(&self, keys: &DeTable<'_>) -> Result<FigurePlan> {
        let names = keys.get("runs").and_then(|names| names.get_ref().as_array());
        let is_named = |run: &Run| names.into_iter().flatten().any(|name| name.get_ref().as_str() == Some(&run.name));
        let runs = &self.scenario.runs;
        let named: Vec<usize> = (0..runs.len()).filter(|&run| is_named(&runs[run])).collect();
        let candidates = if named.is_empty() {
            [self.figure_plans(), self.suitable_figures(&|_| true)]
        } else {
            [self.scenario.figures.clone(), self.suitable_figures(&is_named)]
        };
        let suits = |plan: &FigurePlan| plan.request.face.is_empty() && named.iter().all(|run| plan.runs.contains(run));
        let none = || Error::new("there is no usual figure of these runs").help("give its `kind`");
        candidates.into_iter().flatten().find(suits).ok_or_else(none)
    }
}

impl FigureTable {
    /// What it leaves open of how the set is seen is as in `usual`.
    fn completed(&self, mut plan: FigurePlan, usual: FigurePlan) -> FigurePlan {
        let request = &mut plan.request;
        if self.axes.is_none() && self.scale.is_none() && self.lens.is_none() {
            (request.axes, request.is_log, request.has_lens) =
                (usual.request.axes, usual.request.is_log, usual.request.has_lens);
        }
        if self.layers.is_none() && self.axes.is_none() {
            request.layers = usual.request.layers;
        }
        request.viewpoint = request.viewpoint.or(usual.request.viewpoint);
        if self.runs.is_none() {
            plan.runs = usual.runs;
        }
        plan
    }
}
