//! What a kind of run must declare: its table, what that table asks for, and what it yields.

use std::any::Any;
use std::sync::Arc;

use serde_json::Value;

use crate::error::Result;
use crate::fields::Barrier;
use crate::finding::Finding;
use crate::formats::{CsvFile, Table};
use crate::observers::Listener;
use crate::problem::{Problem, Start};
use crate::scenario::schema::claims::Key;
use crate::scenario::schema::points::{PlacedStart, Placement};
use crate::scenario::schema::tables::{BundleTable, Parameter, SweepTable, refuse_keys};
use crate::scenario::schema::values::{ListOrTable, Number, PointValue, Tables};

#[derive(Clone, Copy)]
pub(crate) struct RunKind {
    /// That of its tables.
    pub name: &'static str,
    /// Its list of tables, as `--set` adds it.
    pub blank: &'static str,
    /// Those of `expect`.
    pub keys: &'static [&'static [Key]],
    pub has_path: bool,
    /// What that path is counted in.
    pub clock: &'static str,
    pub has_multipliers: bool,
    /// Whether it has a rate and a period.
    pub has_iterates: bool,
    pub has_history: bool,
    /// On a set that holds a whole line, it runs in a cross-section.
    pub crosses_lines: bool,
    /// Whether it can start at a point inside.
    pub starts_inside: bool,
}

impl RunKind {
    /// That of its list in the result file.
    pub fn plural(self) -> String {
        format!("{}s", self.name.trim_end_matches('s'))
    }

    /// One that writes no table of its own.
    pub(crate) const fn new(name: &'static str, keys: &'static [&'static [Key]]) -> Self {
        Self {
            name,
            blank: "[{}]",
            keys,
            has_path: false,
            clock: "iteration",
            has_multipliers: false,
            has_iterates: false,
            has_history: false,
            crosses_lines: false,
            starts_inside: false,
        }
    }
}

impl std::fmt::Display for RunKind {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.pad(self.name)
    }
}

/// The settings of one computation.
pub(crate) trait Task: Any + Send + Sync {
    /// Fails if it cannot be run on `problem`.
    fn validate(&self, problem: &Problem) -> Result<()>;

    /// The finding, and the settings that the result file shows beside it. A path may keep `room` numbers.
    fn compute(&self, problem: &Problem, room: usize, listener: &mut dyn Listener) -> Result<(Finding, Value)>;

    /// The settings in a few words. Those before the first comma hold for a whole sweep.
    fn describe(&self, finding: &Finding) -> String;

    /// Its start, if that is given.
    fn origin(&self) -> Option<&Start> {
        None
    }

    /// Whether it has a vector whose meaning depends on the order of the variables.
    fn has_coordinates(&self) -> bool {
        matches!(self.origin(), Some(Start::Point(_)))
    }

    /// Whether its visits can be predicted.
    fn can_predict(&self) -> bool {
        false
    }
}

/// A table that describes a run.
pub(crate) trait RunTable: Sync {
    fn name(&self) -> Option<&str>;

    fn expect(&self) -> &Tables;

    fn task(&self, problem: &Problem, variation: Variation<'_>) -> Result<Arc<dyn Task>>;

    fn starts(&self) -> Option<&ListOrTable<PointValue, BundleTable>> {
        None
    }

    fn sweep(&self) -> Option<&SweepTable> {
        None
    }
}

/// The methods that every table has alike, and those for the keys named.
macro_rules! shared_keys {
    ($($key:ident: $kind:ty),*) => {
        fn name(&self) -> Option<&str> {
            self.name.as_deref()
        }

        fn expect(&self) -> &Tables {
            &self.expect
        }

        $(fn $key(&self) -> Option<&$kind> {
            self.$key.as_ref()
        })*
    };
}
pub(crate) use shared_keys;

/// What sets one member apart from the run as written.
#[derive(Clone, Copy, Default)]
pub(crate) struct Variation<'a> {
    pub swept: Option<(Parameter, f64)>,
    pub point: Option<&'a PointValue>,
    pub start: Option<&'a Start>,
    pub read: Option<ReadTable<'a>>,
}

/// Gives the readings of a CSV file that the scenario names.
pub(crate) type ReadTable<'a> = &'a (dyn Fn(&CsvFile) -> Result<Vec<Table>> + Sync);

impl Variation<'_> {
    /// The swept value if `parameter` is swept, and else the written one.
    pub fn value(self, parameter: Parameter, written: Option<Number>) -> Option<f64> {
        self.swept.filter(|swept| swept.0 == parameter).map(|swept| swept.1).or(written.map(|number| number.0))
    }

    pub fn start(
        self,
        (problem, barrier): (&Problem, &Barrier),
        written: Option<&PointValue>,
        [depth, log10_depth]: [Option<Number>; 2],
        visit_radius: Option<Number>,
    ) -> Result<PlacedStart> {
        let is_bundle = self.point.is_some() || self.start.is_some();
        refuse_keys(
            "a bundle of starts",
            &[
                ("start", is_bundle && written.is_some()),
                ("depth", self.start.is_some() && depth.is_some()),
                ("log10_depth", self.start.is_some() && log10_depth.is_some()),
            ],
        )?;
        let placement = Placement {
            problem,
            barrier,
            depth: self.value(Parameter::Depth, depth),
            log10_depth: log10_depth.map(|power| power.0),
            visit_radius: visit_radius.map(|radius| radius.0),
        };
        self.start
            .map_or_else(|| placement.place(self.point.or(written), "start"), |start| Ok(placement.at(start.clone())))
    }

    /// Fails if one of these is swept.
    pub fn refuse(self, kind: &str, parameters: &[Parameter]) -> Result<()> {
        let swept = self.swept.map(|swept| swept.0).filter(|parameter| parameters.contains(parameter));
        swept.map_or(Ok(()), |parameter| refuse_keys(kind, &[(&parameter.to_string(), true)]))
    }
}
