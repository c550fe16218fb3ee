//! A scenario's text, and finding the place that an error is about.

use std::fmt;
use std::ops::Range;
use std::panic::AssertUnwindSafe;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::overrides::Override;
use crate::error::{Error, Result};
use crate::formats::{CsvFile, Format, Table, TextFile};
use crate::limits::SCENARIO_MEGABYTES;
use crate::problem::Problem;
use crate::scenario::runs::{Document, lists};
use crate::scenario::schema::tables::FORMAT;
use crate::scenario::schema::values::{Count, ListOrFile, Number, SparseMatrix};
use crate::text::check_range;

const BACKSLASH: &str =
    r"in double quotes a backslash begins an escape; write a Windows path or TeX in single quotes, like 'C:\data\a.lp'";

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub file: TextFile,
    /// The name of its results' folder.
    pub stem: String,
    /// What the file names in it are relative to; `None` if it may open no file.
    pub folder: Option<PathBuf>,
    pub overrides: Vec<Override>,
    /// It stands for a problem file, and so has no runs of its own.
    pub is_problem_file: bool,
    /// It takes the place of the one that `[polytope]` and `[objective]` describe.
    pub problem: Option<Arc<Problem>>,
    /// Numbers that stand in for the CSV files of these names.
    pub arrays: Vec<(String, Arc<Array>)>,
    /// The files that it has named.
    pub inputs: Arc<Mutex<Vec<PathBuf>>>,
}

/// Numbers by rows. With a `sparse_shape`, each row is an entry: its row and column, from 1, and its value.
pub(crate) struct Array {
    /// The caller's own buffer of `f64`, which is neither copied nor changed.
    pub bytes: AssertUnwindSafe<Box<dyn AsRef<[u8]> + Send + Sync>>,
    pub width: usize,
    pub sparse_shape: Option<[usize; 2]>,
}

impl Array {
    fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = f64>> {
        let numbers = (*self.bytes.0).as_ref().as_chunks().0;
        numbers.chunks(self.width.max(1)).map(|row| row.iter().copied().map(f64::from_ne_bytes))
    }
}

impl fmt::Debug for Array {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "rows of {} numbers", self.width)
    }
}

impl Source {
    /// A scenario file, or a problem file as a scenario that names it.
    pub fn from_file(path: &Path) -> Result<Self> {
        Self::named(path, || TextFile::read(path, SCENARIO_MEGABYTES))
    }

    /// The same, where `read` gives the text of a scenario file.
    pub fn named(path: &Path, read: impl FnOnce() -> Result<TextFile>) -> Result<Self> {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_packed = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"));
        let unpacked = Path::new(if is_packed { path.file_stem().unwrap_or_default() } else { path.as_os_str() });
        let stem = unpacked
            .file_stem()
            .map(|stem| stem.to_string_lossy().into_owned())
            .filter(|stem| !stem.trim_matches('.').is_empty());
        let extension = unpacked.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if ["csv", "tsv", "xlsx", "xls", "ods"].contains(&extension.as_str()) {
            return Err(Error::new(format!("{} holds a table, but not what it stands for", path.display())).help(
                "save it as CSV, and name it in a scenario's [polytope] table: a_ub = \"a.csv\" and b_ub = \"b.csv\"",
            ));
        }
        let is_problem_file = Format::of(path).is_some();
        let file = if is_problem_file {
            TextFile::from_text(
                path.display().to_string(),
                &format!("[polytope]\nfile = {}\n", toml::Value::from(&name[..])),
            )
        } else {
            read()?
        };
        let folder = path.parent().map(Path::to_path_buf);
        Ok(Self {
            file,
            stem: stem.unwrap_or_else(|| "scenario".to_owned()),
            folder,
            overrides: Vec::new(),
            is_problem_file,
            problem: None,
            arrays: Vec::new(),
            inputs: Arc::default(),
        })
    }

    pub fn from_text(name: &str, text: &str) -> Self {
        Self {
            file: TextFile::from_text(name.to_owned(), text),
            stem: name.to_owned(),
            folder: None,
            overrides: Vec::new(),
            is_problem_file: false,
            problem: None,
            arrays: Vec::new(),
            inputs: Arc::default(),
        }
    }

    /// Where the file that the scenario calls `name` is.
    pub(crate) fn resolve(&self, name: &str) -> Result<PathBuf> {
        let folder = self.folder.as_ref().ok_or_else(|| {
            Error::new("a scenario here cannot name a file").help("write the polytope into the scenario")
        })?;
        if name.contains(char::is_control) {
            return Err(Error::new(format!("the file's name {name:?} has a control character")).help(BACKSLASH));
        }
        let path = folder.join(name);
        if let Ok(mut inputs) = self.inputs.lock() {
            inputs.extend([path.clone(), folder.join(name.replace('\\', "/"))]);
        }
        // A scenario written on Windows may use its separator.
        Ok(if path.exists() { path } else { folder.join(name.replace('\\', "/")) })
    }

    fn array(&self, csv: &CsvFile) -> Option<&Array> {
        self.arrays.iter().find(|pair| pair.0 == csv.file).map(|pair| &*pair.1)
    }

    /// The readings of a CSV file that it names.
    pub(crate) fn table(&self, csv: &CsvFile, is_vector: bool) -> Result<Vec<Table>> {
        let Some(array) = self.array(csv) else { return csv.read(&self.resolve(&csv.file)?, is_vector) };
        Ok(vec![Table { rows: array.rows().map(Iterator::collect).collect(), ..Table::default() }])
    }

    fn sparse(&self, matrix: &ListOrFile<Vec<Number>>) -> Option<SparseMatrix> {
        let ListOrFile::File(csv) = matrix else { return None };
        let array = self.array(csv)?;
        let shape = array.sparse_shape?.map(|side| Count(side as u64));
        let column = |at: usize| array.rows().filter_map(move |mut entry| entry.nth(at));
        let places = |at: usize| column(at).map(|place| Count(place as u64)).collect();
        Some(SparseMatrix { shape, rows: places(0), columns: places(1), values: column(2).map(Number).collect() })
    }

    /// Without `with_runs`, the runs and figures are not even checked.
    pub(crate) fn parse(&self, with_runs: bool) -> Result<Document> {
        let mut tree = self.tree()?;
        for (key, _) in lists().filter(|_| !with_runs) {
            tree.get_mut().remove(key);
        }
        if self.problem.is_some() {
            tree.get_mut()
                .entry(Spanned::new(0..0, "polytope".into()))
                .or_insert(Spanned::new(0..0, DeValue::Table(DeTable::new())));
        }
        // A later format may have keys that this one lacks, so its number is looked at first.
        let format = tree
            .get_ref()
            .get("format")
            .filter(|format| format.get_ref().as_integer().is_some_and(|number| number.as_str() != FORMAT.to_string()));
        if let Some(format) = format {
            let error = Error::new(format!("this version of polyflow reads format {FORMAT} only"))
                .help("the file may be from a newer version");
            return Err(self.at(error, format.span()));
        }
        let mut document =
            Document::deserialize(toml::de::Deserializer::from(tree)).map_err(|error| self.reworded(&error))?;
        for matrix in [&mut document.polytope.a_ub, &mut document.polytope.a_eq].into_iter().flatten() {
            if let Some(sparse) = self.sparse(matrix) {
                *matrix = ListOrFile::Sparse(sparse);
            }
        }
        Ok(document)
    }

    /// Points `error` at the setting that it names, or else at the table that should hold that.
    pub(crate) fn locate(&self, error: Error) -> Error {
        if error.line().is_some() || (self.is_problem_file && self.overrides.is_empty()) {
            return error;
        }
        let (Some(key), Ok(tree)) = (error.key(), self.tree()) else { return error.prefixed(&self.file.name) };
        let mut parts = key.split('.');
        let Some(mut value) = parts.next().and_then(|part| tree.get_ref().get(part)) else {
            return error.prefixed(&self.file.name);
        };
        for part in parts {
            let inner = value.get_ref();
            match inner.get(part).or_else(|| inner.get(part.parse::<usize>().ok()?)) {
                Some(inner) => value = inner,
                // One table may stand for a list of one.
                None if part == "0" => {}
                None => break,
            }
        }
        self.at(error, value.span())
    }

    /// Places past the end of the text stand for the overrides.
    fn at(&self, error: Error, span: Range<usize>) -> Error {
        match span.start.checked_sub(self.file.text.len() + 1).and_then(|position| self.overrides.get(position)) {
            Some(Override { key, value }) => error.prefixed(format!("--set {key}={value}")),
            None => self.file.locate(error, span),
        }
    }

    pub(crate) fn tree(&self) -> Result<Spanned<DeTable<'_>>> {
        let mut tree = DeTable::parse(&self.file.text).map_err(|error| self.reworded(&error))?;
        for (position, change) in self.overrides.iter().enumerate() {
            let start = self.file.text.len() + 1 + position;
            change.apply(tree.get_mut(), &(start..start)).map_err(|error| self.at(error, start..start))?;
        }
        tree.get_ref().values().try_for_each(|value| self.check_floats(value))?;
        Ok(tree)
    }

    /// toml reads 1e-5000 as 0 without a word.
    fn check_floats(&self, value: &Spanned<DeValue<'_>>) -> Result<()> {
        match value.get_ref() {
            DeValue::Float(float) => check_range(float.as_str(), float.as_str().parse().unwrap_or(f64::NAN))
                .map(drop)
                .map_err(|error| self.at(error, value.span())),
            DeValue::Array(items) => items.iter().try_for_each(|item| self.check_floats(item)),
            DeValue::Table(table) => table.values().try_for_each(|item| self.check_floats(item)),
            _ => Ok(()),
        }
    }

    /// toml's or serde's message in this program's terms.
    pub(crate) fn reworded(&self, error: &toml::de::Error) -> Error {
        let (message, span) = (error.message(), error.span().unwrap_or(0..0));
        let quoted: Vec<&str> = message.split('`').skip(1).step_by(2).collect();
        let line = self
            .file
            .text
            .get(self.file.text.floor_char_boundary(span.start)..)
            .and_then(|rest| rest.lines().next())
            .unwrap_or("");
        let reworded = match (message.split_once("\n  = help: "), &quoted[..]) {
            (Some((cause, help)), _) => Error::new(cause).help(help),
            (None, [key, known @ ..]) if message.starts_with("unknown field") => {
                Error::new(format!("unknown key `{key}`")).suggest(key, known.iter().copied())
            }
            (None, ["polytope"]) if message.starts_with("missing field") => {
                Error::new("the scenario has no [polytope] table")
                    .help("`polyflow examples klee-minty-tour` prints a scenario to start from")
            }
            (None, [key]) if message.starts_with("missing field") => Error::new(format!("the key `{key}` is missing")),
            _ if message.contains("map, expected a sequence") => {
                Error::new("this must be a list of tables").help("write its header in double brackets, like [[flow]]")
            }
            _ if let Some(extension) = problem_format(&self.file.text) => {
                Error::new("this is a problem file, and no scenario").help(format!("end its name in {extension}"))
            }
            _ if self.file.text.lines().any(|line| line.starts_with("```")) => {
                Error::new("the file has a Markdown fence (```)").help("keep only the lines between the fences")
            }
            _ if self.file.text.get(..span.start).is_some_and(is_in_escape) => Error::new(message).help(BACKSLASH),
            _ if line.contains(['“', '”', '‘', '’']) => {
                Error::new(message).help("TOML needs straight quotes (\"), and this line has typographic ones")
            }
            _ if line.starts_with('\u{a0}') => {
                Error::new(message).help("this is a no-break space, and TOML needs a plain one")
            }
            _ if !self.file.warnings.is_empty() => {
                Error::new(message).help("the file is not UTF-8, and may have been misread; save it as UTF-8")
            }
            _ if line.contains('−') => Error::new(message).help("outside quotes TOML needs the plain minus sign (-)"),
            _ if line.split('#').next().is_some_and(|code| code.contains('/') && !code.contains('"')) => {
                Error::new(message).help("write a fraction in quotes, like \"1/4\"")
            }
            _ => Error::new(message),
        };
        self.at(reworded, span)
    }
}

/// Whether the text ends in double quotes, shortly after a backslash.
fn is_in_escape(before: &str) -> bool {
    let line = before.rsplit('\n').next().unwrap_or_default();
    line.contains('"') && line.chars().rev().take(6).any(|letter| letter == '\\')
}

/// The extension of the format whose headings a text has.
fn problem_format(text: &str) -> Option<&'static str> {
    let has = |headings: &[&str]| {
        let heading = |line: &str| line.split([' ', ':']).next().unwrap_or_default().to_lowercase();
        text.lines().any(|line| !line.contains('=') && headings.contains(&&heading(line.trim())[..]))
    };
    match () {
        () if has(&["[polytope]"]) => None,
        () if has(&["rows"]) && has(&["columns"]) => Some(".mps"),
        () if has(&["max", "min", "maximize", "minimize", "maximise", "minimise"]) && !has(&["begin"]) => Some(".lp"),
        () if has(&["v-representation"]) => Some(".ext"),
        () => has(&["begin"]).then_some(".ine"),
    }
}

/// Whether a file is TOML for some other purpose. One that cannot be read may be a broken scenario.
pub(crate) fn is_other_toml(path: &Path) -> bool {
    let Ok(file) = TextFile::read(path, SCENARIO_MEGABYTES) else {
        return path.metadata().is_ok_and(|file| file.len() == 0);
    };
    let mut tables = lists().map(|list| list.0).chain(["polytope", "objective"]);
    DeTable::parse(&file.text).is_ok_and(|tree| tables.all(|name| tree.get_ref().get(name).is_none()))
}
