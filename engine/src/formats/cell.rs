//! One cell of a CSV file, and how the file writes its numbers.

use std::borrow::Cow;

use super::number;
use crate::error::{Error, Result};
use crate::text::check_range;

/// What spreadsheets put between thousands, other than the point and the comma.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
/// What R, pandas, databases and spreadsheets write for a number that they lack.
const MISSING: [&str; 7] = ["NA", "<NA>", "N/A", "n/a", "NULL", "null", "None"];
/// So many letters after a number are its unit, or a slip.
const LONGEST_UNIT: usize = 5;

pub(super) struct Cell<'a> {
    text: Cow<'a, str>,
    /// Its value if it is a number or a truth value as programs write them.
    plain: Option<f64>,
}

impl<'a> Cell<'a> {
    pub fn new(text: Cow<'a, str>) -> Self {
        let truth = || match &text[..] {
            "True" | "TRUE" | "true" => Some(1.0),
            "False" | "FALSE" | "false" => Some(0.0),
            _ => None,
        };
        Self { plain: text.parse().ok().filter(|&value| check_range(&text, value).is_ok()).or_else(truth), text }
    }

    pub fn empty() -> Self {
        Self::new("".into())
    }

    /// The cells of a `record` that was read from `line`. Without quotes they are parts of that line, which errors can point at.
    pub fn of_record(record: &csv::StringRecord, line: &'a str) -> Vec<Self> {
        let has_quotes = line.contains('"');
        let is_padding = |c: char| c.is_whitespace() || c == '\u{200b}' || c == '"';
        let cell = |(position, text): (usize, &str)| {
            let in_line =
                record.range(position).and_then(|range| line.get(range.start + position..range.end + position));
            Self::new(match in_line.filter(|_| !has_quotes) {
                Some(text) => text.trim_matches(is_padding).into(),
                None => text.trim_matches(is_padding).lines().map(str::trim).collect::<Vec<_>>().join(" ").into(),
            })
        };
        record.iter().enumerate().map(cell).collect()
    }

    /// The `csv` crate takes no run of spaces for one separator.
    pub fn split_at_spaces(line: &'a str) -> Vec<Self> {
        let (mut cells, mut rest) = (Vec::new(), line.trim_start_matches([' ', '\t']));
        while !rest.is_empty() {
            let quoted = rest.strip_prefix('"').and_then(|inner| inner.find('"')).map_or(0, |length| length + 2);
            let end = rest[quoted..].find([' ', '\t']).map_or(rest.len(), |length| quoted + length);
            cells.push(Self::new(rest[..end].trim_matches('"').trim().into()));
            rest = rest[end..].trim_start_matches([' ', '\t']);
        }
        cells
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// Whether it is a number in some notation.
    pub fn is_number(&self) -> bool {
        self.plain.is_some() || number::is_number(&self.text.replace(GROUPING, "").replace([',', '.'], ""))
    }

    /// Whether it stands for a missing number, like `NA` or `#DIV/0!`.
    pub fn is_missing(&self) -> bool {
        let is_failed_formula = self.text.starts_with('#') && self.text.ends_with(['!', '?']) || self.text == "#N/A";
        is_failed_formula || MISSING.contains(&self.text())
    }

    pub fn is_not_a_number(&self) -> bool {
        self.is_missing() || self.plain.is_some_and(f64::is_nan)
    }

    pub fn infinity(&self) -> Option<f64> {
        self.plain.filter(|value| value.is_infinite())
    }

    /// Whether it names a row, like `2x4 lumber`, `#1` or a date, as against being a number gone wrong, like `$5` or `5 kg`.
    pub fn is_label(&self) -> bool {
        let name = self.text.trim_start_matches(['(', '[', '<', '~', '.']);
        let after_number = name.trim_start_matches(|c: char| !c.is_alphabetic());
        let is_unit = after_number.chars().count() <= LONGEST_UNIT && after_number.chars().all(char::is_alphabetic);
        let is_date = self.text.split(['-', '/']).filter(|part| part.parse::<u32>().is_ok()).count() == 3;
        let is_name = name.starts_with(|c: char| c.is_alphabetic() || c == '_');
        self.plain.is_none()
            && (is_name || ((!is_unit || is_date || name.starts_with('#')) && !self.is_missing()))
            && !self.is_number()
    }

    /// The part of its line that shows it.
    pub fn place(&self, line: &'a str) -> &'a str {
        match self.text {
            Cow::Borrowed(text) => text,
            Cow::Owned(ref text) => line.find(&text[..]).map_or(line, |start| &line[start..start + text.len()]),
        }
    }

    /// The decimal separator that this cell proves the file to use, if it proves any.
    fn proves(&self) -> Option<char> {
        let last = self.text.chars().rev().find(|c| matches!(c, '.' | ','))?;
        let other = if last == '.' { ',' } else { '.' };
        if self.text.matches(last).count() > 1 {
            return is_grouped(&self.text, last).then_some(other);
        }
        (self.text.contains(other) || !is_grouped(&self.text, last)).then_some(last)
    }
}

/// Whether `text` is a whole number with `mark` between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let mut groups = text.trim_start_matches(['+', '-', '−']).split(mark);
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

/// A file's decimal separator.
#[derive(Clone, Copy)]
pub(super) struct Notation {
    decimal: char,
    /// No cell shows whether `1,234` is about one or about a thousand.
    is_open: bool,
    /// The user has said which it is.
    is_given: bool,
}

impl Notation {
    pub fn given(decimal: char) -> Self {
        Self { decimal, is_open: false, is_given: true }
    }

    /// Semicolons between the cells are the sign of decimal commas.
    pub fn of<'a>(cells: impl Iterator<Item = &'a Cell<'a>> + Clone, has_semicolons: bool) -> Self {
        match cells.clone().find_map(Cell::proves) {
            Some(decimal) => Self { decimal, is_open: false, is_given: false },
            None if has_semicolons && cells.clone().all(|cell| !cell.text.contains('.')) => {
                Self { decimal: ',', is_open: false, is_given: false }
            }
            None => Self { decimal: '.', is_open: true, is_given: false },
        }
    }

    pub fn read(self, cell: &Cell<'_>) -> Result<f64> {
        let text = cell.text();
        if let Some(value) =
            cell.plain.filter(|value| value.is_finite() && (self.decimal == '.' || !text.contains('.')))
        {
            return Ok(value);
        }
        let other = if self.decimal == '.' { ',' } else { '.' };
        let (whole, fraction) =
            text.split_once(self.decimal).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
        let is_doubtful =
            self.is_open || (!self.is_given && other == '.' && fraction.is_none() && whole.matches(other).count() == 1);
        if cell.is_number() && whole.contains(other) && (is_doubtful || !is_grouped(whole, other)) {
            let cause = if is_grouped(whole, other) {
                "could hold a decimal or a thousands separator"
            } else {
                "has another decimal separator than the cells before it"
            };
            return Err(Error::new(format!("`{text}` is ambiguous: it {cause}"))
                .help("save the numbers without thousands separators, or name the file like { file = \"a.csv\", decimal = \",\" }"));
        }
        let mark = GROUPING.into_iter().chain([other]).find(|&mark| whole.contains(mark) && is_grouped(whole, mark));
        let whole = mark.map_or_else(|| whole.to_owned(), |mark| whole.replace(mark, ""));
        let plain = fraction.map_or_else(|| whole.clone(), |fraction| format!("{whole}.{fraction}"));
        number::finite(&plain).map_err(|error| Error::new(error.message().replace(&plain, text)))
    }
}
