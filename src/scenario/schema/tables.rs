//! The keys of a scenario file, apart from those of its runs. `docs/scenarios.md` says what they mean.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::appearance::{SizeValue, StyleTable, WordingValue};
use super::values::Rows;
use super::values::{Count, Extended, Label, ListOrFile, ListOrTable, ListOrText, Number};
use crate::error::{Error, Result};
use crate::figure::{Across, Kind, Layer, Quantity};
use crate::keyword::keywords;

/// The version of scenario and result files.
pub(crate) const FORMAT: u64 = 1;

keywords! {
    pub(crate) enum FamilyName as "family" {
        KleeMinty = "klee-minty" | "kleeminty",
        Hypercube = "hypercube" | "cube",
        Simplex = "simplex",
        CrossPolytope = "cross-polytope",
        Random = "random",
        Hilbert = "hilbert",
        LongAndWinding = "long-and-winding",
        Snake = "snake",
        Transport = "transport",
        Permutahedron = "permutahedron" | "permutohedron",
        Cyclic = "cyclic",
        Birkhoff = "birkhoff",
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [polytope] table")]
pub(crate) struct PolytopeTable {
    pub family: Option<FamilyName>,
    pub dimension: Option<Count>,
    pub order: Option<Count>,
    pub points: Option<Count>,
    pub nu: Option<Number>,
    pub t: Option<Number>,
    pub weights: Option<Vec<Number>>,
    pub sign: Option<i8>,
    pub inequalities: Option<Count>,
    pub seed: Option<u64>,
    pub supply: Option<ListOrFile<Number>>,
    pub demand: Option<ListOrFile<Number>>,
    pub costs: Option<ListOrFile<Vec<Extended>>>,
    pub vertices: Option<ListOrFile<Vec<Number>>>,
    pub vertex_names: Option<Vec<Label>>,
    pub constraints: Option<Vec<String>>,
    pub variables: Option<Vec<String>>,
    pub a_ub: Option<ListOrFile<Vec<Number>>>,
    pub b_ub: Option<ListOrFile<Number>>,
    pub a_eq: Option<ListOrFile<Vec<Number>>>,
    pub b_eq: Option<ListOrFile<Number>>,
    pub nonnegative: Option<bool>,
    pub bounds: Option<Vec<[Extended; 2]>>,
    pub file: Option<String>,
    pub dual: Option<bool>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "an [objective] table with `minimize` or `maximize`")]
pub(crate) struct ObjectiveTable {
    pub minimize: Option<ListOrText<Number>>,
    pub maximize: Option<ListOrText<Number>>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BundleTable {
    pub grid: Option<Count>,
    pub random: Option<Count>,
    pub seed: Option<u64>,
    pub ring: Option<Count>,
    pub vertex: Option<ListOrText<Number>>,
    pub radius: Option<Number>,
}

pub(crate) type SweepValues = ListOrTable<Number, RangeTable>;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table like { mu = [1, 0.1, 0.01] }")]
pub(crate) struct SweepTable {
    pub step: Option<SweepValues>,
    pub mu: Option<SweepValues>,
    pub nu: Option<SweepValues>,
    pub depth: Option<SweepValues>,
    pub t: Option<SweepValues>,
    pub dimension: Option<SweepValues>,
    pub inequalities: Option<SweepValues>,
    pub neighborhood: Option<SweepValues>,
}

keywords! {
    pub(crate) enum Spacing as "scale" {
        Linear = "linear",
        Log = "log",
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RangeTable {
    pub from: Number,
    pub to: Number,
    pub count: Count,
    pub scale: Option<Spacing>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a [[figure]] table")]
pub(crate) struct FigureTable {
    pub kind: Kind,
    pub name: Option<String>,
    pub title: Option<WordingValue>,
    pub subtitle: Option<WordingValue>,
    pub legend: Option<bool>,
    pub size: Option<SizeValue>,
    pub crop: Option<bool>,
    pub x_label: Option<WordingValue>,
    pub y_label: Option<WordingValue>,
    pub x_range: Option<[Number; 2]>,
    pub y_range: Option<[Number; 2]>,
    pub styles: Option<BTreeMap<String, StyleTable>>,
    pub lens: Option<bool>,
    pub layers: Option<Vec<Layer>>,
    pub runs: Option<Vec<String>>,
    pub axes: Option<Vec<String>>,
    pub view: Option<[Number; 2]>,
    pub scale: Option<Spacing>,
    pub across: Option<Across>,
    pub visits: Option<bool>,
    pub panels: Option<bool>,
    pub animate: Option<bool>,
    pub marks: Option<Vec<MarkTable>>,
    pub series: Option<Vec<String>>,
    pub face: Option<Vec<Count>>,
    pub quantity: Option<Quantity>,
    pub component: Option<Rows>,
    pub visit_radius: Option<Number>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct MarkTable {
    pub at: Vec<Number>,
    pub to: Option<Vec<Number>>,
    pub label: Option<String>,
}

keywords! {
    /// What a sweep varies.
    pub(crate) enum Parameter as "parameter" {
        Step = "step",
        Mu = "mu",
        Nu = "nu",
        Depth = "depth",
        T = "t",
        Dimension = "dimension",
        Inequalities = "inequalities",
        Neighborhood = "neighborhood",
    }
}

impl Parameter {
    /// Whether each member has a polytope of its own.
    pub fn is_of_polytope(self) -> bool {
        matches!(self, Self::Nu | Self::T) || self.is_of_size()
    }

    /// Whether those polytopes differ in their variables or inequalities.
    pub fn is_of_size(self) -> bool {
        matches!(self, Self::Dimension | Self::Inequalities)
    }
}

/// Fails on the first of `keys` that is present, since it means nothing with `context`.
pub(crate) fn refuse_keys(context: &str, keys: &[(&str, bool)]) -> Result<()> {
    match keys.iter().find(|(_, is_present)| *is_present) {
        Some((key, _)) => Err(Error::new(format!("`{key}` does not apply to {context}")).help("remove it").in_key(key)),
        None => Ok(()),
    }
}
