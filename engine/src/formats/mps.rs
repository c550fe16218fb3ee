//! MPS files, free and fixed.

use std::collections::HashMap;

use super::decode::TextFile;
use super::model::{CUTS_DROPPED, Model, Row, check_side};
use super::number;
use crate::algebra::Affine;
use crate::error::{Error, Result};
use crate::polytope::{Objective, Polytope, Relation, Sense};

/// Where the six fields of a fixed-format line begin, and where the last ends.
const FIXED_COLUMNS: [usize; 7] = [0, 3, 13, 23, 38, 48, 200];

#[derive(Clone, Copy, PartialEq, Eq)]
enum MpsSection {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Cuts,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    Sos,
    End,
}

const SECTIONS: [(&str, MpsSection); 14] = [
    ("NAME", MpsSection::Name),
    ("OBJSENSE", MpsSection::Sense),
    ("OBJSENCE", MpsSection::Sense),
    ("OBJNAME", MpsSection::ObjectiveName),
    ("ROWS", MpsSection::Rows),
    ("LAZYCONS", MpsSection::Rows),
    ("USERCUTS", MpsSection::Cuts),
    ("COLUMNS", MpsSection::Columns),
    ("RHS", MpsSection::RightSides),
    ("RANGES", MpsSection::Ranges),
    ("BOUNDS", MpsSection::Bounds),
    ("SOS", MpsSection::Sos),
    ("SETS", MpsSection::Sos),
    ("ENDATA", MpsSection::End),
];
const NOT_LINEAR: [&str; 7] = ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "INDICATORS", "GENCONS"];

/// Fields are first taken to be separated by spaces. If that fails, names may hold spaces, and the
/// fixed columns are tried. Of two errors, the one further down the file is the real one.
pub(super) fn parse(file: &TextFile) -> Result<Polytope> {
    let read = MpsReader::new(file, false).read().or_else(|free| {
        MpsReader::new(file, true).read().map_err(|fixed| if fixed.line() > free.line() { fixed } else { free })
    });
    read?.finish()
}

struct RowData<'a> {
    name: &'a str,
    /// `None` for a free row.
    relation: Option<Relation>,
    is_cut: bool,
    terms: Vec<(usize, f64)>,
    side: Option<f64>,
    range: Option<f64>,
}

struct MpsReader<'a> {
    file: &'a TextFile,
    is_fixed: bool,
    model: Model,
    rows: Vec<RowData<'a>>,
    row_positions: HashMap<&'a str, usize>,
    sense: Option<Sense>,
    /// PuLP's way to give the sense, and the first number, whose spelling tells PuLP's version.
    comment_to_maximize: Option<&'a str>,
    spelling: Option<&'a str>,
    objective_name: Option<&'a str>,
    in_integers: bool,
    /// The name of the set of right sides, ranges or bounds being read, and whether another was met.
    set: (Option<&'a str>, bool),
}

impl<'a> MpsReader<'a> {
    fn new(file: &'a TextFile, is_fixed: bool) -> Self {
        let (model, rows, row_positions) = Default::default();
        Self {
            file,
            is_fixed,
            model,
            rows,
            row_positions,
            sense: None,
            comment_to_maximize: None,
            spelling: None,
            objective_name: None,
            in_integers: false,
            set: (None, false),
        }
    }

    fn read(mut self) -> Result<Self> {
        let (mut section, mut fields, mut last_column) = (None, Vec::new(), None);
        for line in self.file.text.lines().filter(|line| !line.trim().is_empty()) {
            if line.trim_start().starts_with('*') && (line.starts_with('*') || line.trim_start().starts_with("* ")) {
                if line.replace(' ', "").eq_ignore_ascii_case("*SENSE:Maximize") {
                    self.comment_to_maximize = Some(line);
                }
                continue;
            }
            fields.clear();
            fields.extend(line.split_whitespace());
            if let Some(next) = self.header(line, &fields, section)? {
                (section, self.set) = (Some(next), (None, false));
                fields.remove(0);
            } else if self.is_fixed && !matches!(section, Some(MpsSection::Sense | MpsSection::ObjectiveName)) {
                fields.clear();
                let cut = |at: usize| line.char_indices().nth(at).map_or(line.len(), |(byte, _)| byte);
                fields.extend(
                    FIXED_COLUMNS
                        .windows(2)
                        .map(|ends| line[cut(ends[0])..cut(ends[1])].trim())
                        .filter(|field| !field.is_empty()),
                );
                // A blank name continues the column before.
                if section == Some(MpsSection::Columns) && line[..cut(FIXED_COLUMNS[2])].trim().is_empty() {
                    fields.splice(..0, last_column);
                }
                last_column = fields.first().copied().filter(|_| section == Some(MpsSection::Columns));
            }
            if let Some(comment) = fields.iter().skip(2).position(|field| {
                field.starts_with('$') && !self.row_positions.contains_key(field) && !self.model.has_column(field)
            }) {
                fields.truncate(comment + 2);
            }
            match (section, &fields[..]) {
                (Some(MpsSection::End), _) => return Ok(self),
                (_, []) | (Some(MpsSection::Name), _) => {}
                (None, _) => {
                    return Err(self.file.blame(
                        line.trim(),
                        Error::new("this does not look like an MPS file").help("one begins with NAME or ROWS"),
                    ));
                }
                (Some(section), _) => {
                    self.read_line(section, &fields).map_err(|error| self.file.blame(line.trim(), error))?
                }
            }
        }
        let error = Error::new("the file ends without ENDATA, so it may have been cut short");
        Err(self.file.blame(self.file.text.trim_end().rsplit('\n').next().unwrap_or_default(), error))
    }

    fn header(&self, line: &str, fields: &[&'a str], section: Option<MpsSection>) -> Result<Option<MpsSection>> {
        let word = fields[0];
        let is_indented = line.starts_with(char::is_whitespace);
        if is_indented && fields.len() > 1 && section.is_some() {
            return Ok(None);
        }
        let is_early = matches!(section, None | Some(MpsSection::Name | MpsSection::Sense | MpsSection::ObjectiveName));
        match SECTIONS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
            Some(&(_, next @ (MpsSection::Name | MpsSection::Sense | MpsSection::ObjectiveName)))
                if is_early || fields.len() <= 2 =>
            {
                Ok(Some(next))
            }
            Some(&(_, next)) if fields.len() == 1 => Ok(Some(next)),
            None if !is_indented
                && fields.len() <= 2
                && NOT_LINEAR.iter().any(|name| name.eq_ignore_ascii_case(word)) =>
            {
                Err(self.file.blame(
                    word,
                    Error::new(format!("the section {word} is not linear")).help("polyflow reads linear programs only"),
                ))
            }
            None if !is_indented
                && fields.len() == 1
                && section.is_some_and(|section| !matches!(section, MpsSection::Sense | MpsSection::ObjectiveName)) =>
            {
                Err(self.file.blame(
                    word,
                    Error::new(format!("unknown section `{word}`")).suggest(word, SECTIONS.map(|section| section.0)),
                ))
            }
            _ => Ok(None),
        }
    }

    fn read_line(&mut self, section: MpsSection, fields: &[&'a str]) -> Result<()> {
        match (section, fields) {
            (MpsSection::Sense, [word]) if word.to_lowercase().starts_with("max") => self.sense = Some(Sense::Maximize),
            (MpsSection::Sense, [word]) if word.to_lowercase().starts_with("min") => self.sense = Some(Sense::Minimize),
            (MpsSection::Sense, _) => return Err(Error::new("OBJSENSE must be MAX or MIN")),
            (MpsSection::ObjectiveName, [name]) => self.objective_name = Some(name),
            (MpsSection::Rows | MpsSection::Cuts, &[kind, name]) => {
                self.add_row(kind, name, section == MpsSection::Cuts)?
            }
            (MpsSection::Columns, [_, marker, kind])
                if marker.trim_matches(['\'', '"']).eq_ignore_ascii_case("MARKER") && !number::is_number(kind) =>
            {
                self.in_integers = kind.to_uppercase().contains("INTORG");
            }
            (MpsSection::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => {
                self.add_entries(name, pairs)?
            }
            (MpsSection::RightSides | MpsSection::Ranges, _) if (2..=5).contains(&fields.len()) => {
                self.add_sides(section, fields)?
            }
            (MpsSection::Bounds, [kind, rest @ ..]) if (1..=3).contains(&rest.len()) => self.add_bound(kind, rest)?,
            (MpsSection::Sos, _) if self.set.1 => {}
            (MpsSection::Sos, _) => {
                self.model.warnings.push("special ordered sets are dropped".to_owned());
                self.set.1 = true;
            }
            _ => {
                let form = match section {
                    MpsSection::Rows | MpsSection::Cuts => "a type and a name",
                    MpsSection::Columns => "a column, then one or two pairs of row and value",
                    MpsSection::Bounds => "a type, a set's name, a column and a value",
                    _ => "a set's name, then one or two pairs of row and value",
                };
                return Err(Error::new(format!("this line has {}", crate::text::counted(fields.len(), "field")))
                    .help(format!("a line of this section holds {form}")));
            }
        }
        Ok(())
    }

    fn add_row(&mut self, kind: &str, name: &'a str, is_cut: bool) -> Result<()> {
        let relation = match kind.to_uppercase().as_str() {
            "N" => None,
            "L" => Some(Relation::AtMost),
            "G" => Some(Relation::AtLeast),
            "E" => Some(Relation::Equal),
            _ => {
                return Err(self
                    .file
                    .blame(kind, Error::new(format!("unknown row type `{kind}`")).help("use N, L, G or E")));
            }
        };
        if self.row_positions.insert(name, self.rows.len()).is_some() {
            return Err(self.file.blame(name, Error::new(format!("the row `{name}` is declared twice"))));
        }
        self.rows.push(RowData { name, relation, is_cut, terms: Vec::new(), side: None, range: None });
        Ok(())
    }

    fn find_row(&self, name: &str) -> Result<usize> {
        let unknown = || {
            self.file.blame(
                name,
                Error::new(format!("unknown row `{name}`")).suggest(name, self.rows.iter().map(|row| row.name)),
            )
        };
        self.row_positions.get(name).copied().ok_or_else(unknown)
    }

    fn add_entries(&mut self, name: &str, pairs: &[&'a str]) -> Result<()> {
        // Both versions of PuLP spell 1e-10 alike.
        self.spelling = self.spelling.or(pairs.get(1).copied().filter(|number| !number.contains("e-")));
        let column = self.model.column(name);
        let is_resumed = column + 1 < self.model.columns.len();
        self.model.columns[column].is_integer |= self.in_integers;
        for pair in pairs.chunks_exact(2) {
            let (row, value) =
                (self.find_row(pair[0])?, number::finite(pair[1]).map_err(|error| self.file.blame(pair[1], error))?);
            let terms = &mut self.rows[row].terms;
            let position = if is_resumed { terms.partition_point(|term| term.0 <= column) } else { terms.len() };
            if position > 0 && terms[position - 1].0 == column {
                let error = Error::new(format!("the column `{name}` has two entries in the row `{}`", pair[0]))
                    .help("solvers disagree on which counts; keep one");
                return Err(self.file.blame(pair[0], error));
            }
            terms.insert(position, (column, value));
        }
        Ok(())
    }

    /// Only the first set of right sides, of ranges and of bounds is used.
    fn is_first_set(&mut self, name: &'a str) -> bool {
        let first = *self.set.0.get_or_insert(name);
        let is_first = first == name || first.is_empty() || name.is_empty();
        if !is_first && !std::mem::replace(&mut self.set.1, true) {
            self.model
                .warnings
                .push(format!("the set `{name}` is ignored, since only the first of its section, `{first}`, is used"));
        }
        is_first
    }

    fn value(&mut self, text: &str) -> Result<f64> {
        Ok(self.model.side(number::read(text).map_err(|error| self.file.blame(text, error))?))
    }

    fn add_sides(&mut self, section: MpsSection, fields: &[&'a str]) -> Result<()> {
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let is_used = self.is_first_set(set.first().copied().unwrap_or_default());
        for pair in pairs.chunks_exact(2) {
            let (position, value) = (self.find_row(pair[0])?, self.value(pair[1])?);
            let row = &mut self.rows[position];
            if section == MpsSection::RightSides {
                check_side(row.relation.unwrap_or(Relation::Equal), value)?;
            }
            let slot = if section == MpsSection::Ranges { &mut row.range } else { &mut row.side };
            if is_used && slot.replace(value).is_some_and(|earlier| earlier != value) {
                return Err(self
                    .file
                    .blame(pair[0], Error::new(format!("the row `{}` is given two different values", pair[0]))));
            }
        }
        Ok(())
    }

    fn add_bound(&mut self, kind: &str, fields: &[&'a str]) -> Result<()> {
        let word = kind.to_uppercase();
        let needs_value = !matches!(word.as_str(), "FR" | "MI" | "PL" | "BV");
        let (set, name, value) = match *fields {
            [set, name, value] => (set, name, Some(value)),
            [name, value]
                if self.model.has_column(name) && !self.model.has_column(value)
                    || number::is_number(value) && (needs_value || !self.model.has_column(value)) =>
            {
                ("", name, Some(value))
            }
            [set, name] => (set, name, None),
            _ => ("", fields[0], None),
        };
        let is_new = !self.model.has_column(name);
        let index = self.model.column(name);
        self.model.columns[index].is_only_bounded |= is_new;
        let value = value.map(|text| self.value(text)).transpose()?;
        let (infinity, mut column) = (f64::INFINITY, self.model.columns[index]);
        match (word.as_str(), value) {
            ("UP" | "UI", Some(value)) => column.set_bound(Relation::AtMost, value)?,
            ("LO" | "LI", Some(value)) => column.set_bound(Relation::AtLeast, value)?,
            ("FX", Some(value)) => column.set_bound(Relation::Equal, value)?,
            ("SC" | "SI", value) => {
                column.set_bound(Relation::AtMost, value.filter(|&value| value != 0.0).unwrap_or(infinity))?
            }
            ("FR", _) => (column.lower, column.upper) = (Some(-infinity), Some(infinity)),
            ("MI", _) => column.lower = Some(-infinity),
            ("PL", _) => column.upper = Some(infinity),
            ("BV", _) => (column.lower, column.upper) = (Some(0.0), Some(1.0)),
            ("UP" | "UI" | "LO" | "LI" | "FX", None) => {
                return Err(Error::new(format!("a bound of type {word} needs a value")));
            }
            _ => {
                return Err(self.file.blame(
                    kind,
                    Error::new(format!("unknown bound type `{kind}`"))
                        .help("use UP, LO, FX, FR, MI, PL, BV, LI, UI or SC"),
                ));
            }
        }
        column.is_integer |= matches!(word.as_str(), "UI" | "LI" | "BV" | "SI");
        column.is_semicontinuous |= matches!(word.as_str(), "SC" | "SI");
        if self.is_first_set(set) {
            self.model.columns[index] = column;
        }
        Ok(())
    }

    /// The sense, and the factor that turns the costs as written into the objective.
    fn goal(&self) -> Result<(Sense, f64)> {
        let (None, Some(comment)) = (self.sense, self.comment_to_maximize) else {
            return Ok((self.sense.unwrap_or(Sense::Minimize), 1.0));
        };
        match self.spelling.and_then(|number| number.split_once('e')).filter(|parts| parts.0.len() > 12) {
            Some((_, exponent)) if exponent.starts_with('+') => Ok((Sense::Maximize, 1.0)),
            // From version 4 on, PuLP negates the costs, and writes `e0` for `e+00`.
            Some(_) => Ok((Sense::Maximize, -1.0)),
            None => {
                let error =
                    Error::new("only a comment says to maximize, and some programs write it over negated costs");
                Err(self
                    .file
                    .blame(comment, error.help("put OBJSENSE MAX before ROWS, or OBJSENSE MIN if they are negated")))
            }
        }
    }

    fn finish(mut self) -> Result<Polytope> {
        let (sense, sign) = self.goal()?;
        let objective = self
            .objective_name
            .map(|name| self.find_row(name))
            .transpose()?
            .or_else(|| self.rows.iter().position(|row| row.relation.is_none()));
        let mut dropped = Vec::new();
        self.model.warnings.extend(self.rows.iter().any(|row| row.is_cut).then(|| CUTS_DROPPED.to_owned()));
        let kept = self.rows.into_iter().enumerate().filter(|(_, row)| !row.is_cut);
        for (position, RowData { name, relation, terms, side, range, .. }) in kept {
            let side = side.unwrap_or(0.0);
            let width = range.filter(|_| side.is_finite()).map_or(f64::INFINITY, f64::abs);
            let (lower, upper) = match (relation, range) {
                (None, _) if Some(position) == objective => {
                    self.model.objective =
                        Some(Objective { sense, form: Affine::of_written(terms, [-side]).scaled(sign) });
                    continue;
                }
                (None, _) => {
                    dropped.push(name);
                    continue;
                }
                (Some(Relation::Equal), None) => (side, side),
                (Some(Relation::Equal), Some(range)) if range < 0.0 => (side - width, side),
                (Some(Relation::AtMost), _) => (side - width, side),
                _ => (side, side + width),
            };
            self.model.rows.push(Row { name: name.to_owned(), terms, lower, upper });
        }
        if !dropped.is_empty() {
            self.model
                .warnings
                .push(format!("free rows other than the objective are dropped: {}", crate::text::listed(dropped, 3)));
        }
        let why = "a column stands only in BOUNDS, so unless its name is misspelled it is in no row";
        self.model.settle(|column| column.is_only_bounded, why, |_| {});
        let why = "a negative upper bound has no lower bound beside it; solvers disagree, and the lower bound is taken to be minus infinity, not 0";
        self.model.settle(
            |column| column.has_only_a_negative_upper_bound(),
            why,
            |column| column.lower = Some(f64::NEG_INFINITY),
        );
        let why = "an integer variable has no bounds; solvers disagree, and it is taken to lie between 0 and 1";
        self.model.settle(
            |column| column.is_integer && column.lower.or(column.upper).is_none(),
            why,
            |column| column.upper = Some(1.0),
        );
        self.model.into_polytope(&self.file.name)
    }
}
