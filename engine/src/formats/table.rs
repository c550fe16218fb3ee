//! Matrices and vectors in CSV files, as spreadsheets and scripts save them.
//!
//! A header or an index made of numbers can look just like data. Then a file has several readings,
//! and the caller, who knows what shape to expect, chooses.

use std::path::Path;

use serde::Deserialize;

use super::cell::{Cell, Notation};
use super::decode::TextFile;
use super::margins::{
    counts_from, doubtful_lines, first_of_data, header, index_levels, is_text, marks_index, skipping_iterations,
};
use super::sheet::{Line, separators, split};
use crate::error::{Error, Result, require};
use crate::limits::DATA_MEGABYTES;
use crate::text::counted;

/// A CSV file, and what the user has settled about it.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CsvFile {
    pub file: String,
    pub header: Option<bool>,
    pub index: Option<bool>,
    pub decimal: Option<char>,
    pub separator: Option<char>,
    /// If its header has these names, only they are read, in this order.
    #[serde(skip)]
    pub columns: Vec<String>,
    /// Its cells may be infinite, and its last rows not numbers at all.
    #[serde(skip)]
    pub is_extended: bool,
}

/// What one reading takes for granted.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Guesses {
    /// The first line of numbers is a header.
    pub header: bool,
    /// The first column of numbers is an index.
    pub index: bool,
    /// It could well be data too, since it is short or has a variable's name.
    pub is_far_fetched: bool,
}

impl Guesses {
    /// In words, and the key that would settle it.
    pub fn describe(self, file: &str) -> (String, &'static str) {
        match self {
            Self { header: true, .. } => {
                (format!("the first line of {file} counts from 0, as a header would"), "header")
            }
            Self { index: true, .. } => (format!("the first column of {file} counts up, as an index would"), "index"),
            _ => (format!("the commas in {file} could be decimal marks"), "decimal"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    /// A vector is a single row.
    pub rows: Vec<Vec<f64>>,
    pub column_names: Option<Vec<String>>,
    pub row_names: Option<Vec<String>>,
    /// The iteration of each row, if the rows are chosen columns of a path that leaves some out.
    pub iterations: Option<Vec<u64>>,
    pub warnings: Vec<String>,
    pub guesses: Guesses,
}

impl CsvFile {
    /// The readings of the file at `path`, the plainest first. There is at least one.
    pub fn read(&self, path: &Path, is_vector: bool) -> Result<Vec<Table>> {
        self.parse(&TextFile::read(path, DATA_MEGABYTES)?, is_vector)
    }

    pub fn parse(&self, file: &TextFile, is_vector: bool) -> Result<Vec<Table>> {
        let (mut readings, mut failure) = (Vec::<Table>::new(), None);
        for separator in self.separators(file, is_vector)? {
            let (lines, comments) = split(&file.text, separator);
            if separator != Some(b',') && self.decimal != Some(',') && failure.is_some() && heads_commas(&file.text) {
                break;
            }
            let tables = self
                .with_separator(file, lines, &comments, separator)
                .map_or_else(|error| vec![Err(error)], |all| all.into_iter().map(Ok).collect());
            for table in tables.into_iter().map(|table| table.and_then(|table| table.shaped(file, is_vector))) {
                match table {
                    Ok(table) if readings.iter().all(|known| known.rows != table.rows) => readings.push(table),
                    Ok(_) => {}
                    Err(error) => failure = failure.or(Some(error)),
                }
            }
            // Only in a vector can a comma be either a separator or a decimal mark.
            if !readings.is_empty() && (!is_vector || heads_commas(&file.text)) {
                break;
            }
        }
        readings.sort_by_key(|table| (table.guesses.index, table.guesses.header));
        failure.filter(|_| readings.is_empty()).map_or(Ok(readings), Err)
    }

    fn separators(&self, file: &TextFile, is_vector: bool) -> Result<Vec<Option<u8>>> {
        require!(matches!(self.decimal, None | Some('.' | ',')), "decimal", "the decimal mark must be \".\" or \",\"");
        if let Some(separator) = self.separator {
            let is_fit = separator.is_ascii() && !separator.is_ascii_alphanumeric() && !"\"\n.+-".contains(separator);
            require!(is_fit, "separator", "{separator:?} cannot separate numbers");
            return Ok(vec![Some(separator as u8).filter(|_| separator != ' ')]);
        }
        let mut guessed = separators(&file.text, is_vector);
        match self.decimal {
            Some('.') if guessed[0] == Some(b',') => guessed.truncate(1),
            Some(',') if guessed[0] == Some(b',') && !file.text.contains('"') => guessed = vec![None, Some(b'|')],
            _ => {}
        }
        Ok(guessed)
    }

    fn with_separator(
        &self,
        file: &TextFile,
        mut above: Vec<Line<'_>>,
        comments: &[Line<'_>],
        separator: Option<u8>,
    ) -> Result<Vec<Table>> {
        let no_numbers = |lines: &[Line<'_>]| {
            file.blame(lines.last().map_or(&file.text[..0], |line| line.text), Error::new("the file holds no numbers"))
        };
        let first = first_of_data(&above, separator.is_none()).ok_or_else(|| no_numbers(&above))?;
        let mut data = above.split_off(first);
        let width = data.iter().map(|line| line.cells.len()).max().unwrap_or(0);
        let is_used = |data: &[Line<'_>], column: usize| data.iter().any(|line| line.filled(column).is_some());
        let mut columns: Vec<usize> = (0..width).filter(|&column| is_used(&data, column)).collect();
        let mut warnings = [file.warnings.clone(), doubtful_lines(file, &above, &data, comments)].concat();
        // R and pandas can leave out the header's corner.
        let is_numbered = counts_from(data.iter().map(|line| line.filled(0))).is_some();
        let has_row_names = data.iter().all(|line| line.cells[0].is_label() || line.text.starts_with('"'));
        if let Some(names) = above.last_mut().filter(|line| line.cells.len() + 1 == width)
            && (has_row_names || (is_numbered && data.len() > 2 && width > 2))
            && (names.text.starts_with('"') || (width > 2 && (has_row_names || names.cells.iter().all(Cell::is_label))))
        {
            names.cells.insert(0, Cell::empty());
        }
        if self.has_numbers_for_names(&data, header(&above, &columns).is_some()) {
            above.push(data.remove(0));
        }
        if data.is_empty() {
            return Err(no_numbers(&above));
        }
        if let Some(chosen) = self.named_columns(file, &above, comments, &data)? {
            let rows = self.numbers(file, &data, &chosen, separator)?;
            let comment = || comments.iter().rfind(|line| line.text.as_ptr() < data[0].text.as_ptr());
            let iterations = above.last().or_else(comment).and_then(|names| skipping_iterations(names, &data));
            return Ok(vec![Table { rows, iterations, warnings, ..Table::default() }]);
        }
        // An empty column is only padding, unless a header names it.
        let is_whole =
            |line: &&Line<'_>| line.cells.len() == width && columns.iter().all(|&at| line.filled(at).is_some());
        if let Some(names) = above.last().filter(is_whole) {
            columns = (0..width).filter(|&column| names.filled(column).is_some()).collect();
        }
        let levels = if self.index == Some(false) || self.header == Some(false) {
            0
        } else {
            index_levels(&above, &data, &columns)
        };
        let lower_levels: Vec<usize> = columns.drain(1..levels.max(1)).collect();
        for names in &mut above {
            lower_levels
                .iter()
                .for_each(|&at| names.cells.get_mut(at).into_iter().for_each(|name| *name = Cell::empty()));
        }
        let names = header(&above, &columns).filter(|_| self.header != Some(false));
        let index = self.take_index(file, names, &data, &mut columns)?;

        // Under a header, a column without a single number holds remarks.
        let is_remark = |&column: &usize| names.is_some() && data.len() > 1 && is_text(&data, column);
        if columns.iter().any(|column| !is_remark(column)) {
            let skipped = columns.extract_if(.., |column| is_remark(column));
            warnings.extend(
                skipped.map(|at| format!("column {} of {} holds only text, and is skipped", at + 1, file.name)),
            );
        }

        let texts = |line: &Line<'_>, columns: &[usize]| -> Vec<String> {
            columns.iter().map(|&column| line.cells.get(column).map_or("", Cell::text).to_owned()).collect()
        };
        let is_name = |line: &Line<'_>, column: usize| line.filled(column).is_some_and(|cell| !cell.is_number());
        let table = Table {
            rows: self.numbers(file, &data, &columns, separator)?,
            column_names: names
                .filter(|line| columns.iter().all(|&at| is_name(line, at)))
                .map(|line| texts(line, &columns)),
            row_names: index.map(|column| {
                let levels = [&[column], &lower_levels[..]].concat();
                data.iter().map(|line| texts(line, &levels).join(" ")).collect()
            }),
            warnings,
            ..Table::default()
        };
        let may_have_header = self.header.is_none()
            && names.is_none()
            && data.len() > 1
            && counts_from(columns.iter().map(|&column| data[0].filled(column))) == Some(0);
        let may_have_index = self.index.is_none() && index.is_none() && columns.len() > 1 && data.len() > 1;
        let index_start = counts_from(data.iter().map(|line| line.filled(columns[0]))).filter(|_| may_have_index);
        Ok(table.with_alternatives(may_have_header, index_start))
    }

    /// The places of `self.columns` by the header, or else by a comment that names them all, as NumPy writes one.
    fn named_columns(
        &self,
        file: &TextFile,
        above: &[Line<'_>],
        comments: &[Line<'_>],
        data: &[Line<'_>],
    ) -> Result<Option<Vec<usize>>> {
        if self.header == Some(false) {
            return Ok(None);
        }
        if let Some(header) = above.last() {
            return self.chosen_columns(file, header, data);
        }
        let Some(comment) = comments.iter().rfind(|line| line.text.as_ptr() < data[0].text.as_ptr()) else {
            return Ok(None);
        };
        let offset = usize::from(comment.cells[0].text() == "#");
        let places = self.chosen_columns(file, comment, data).ok().flatten();
        let places = places.filter(|_| comment.cells.len() == offset + data[0].cells.len());
        Ok(places.and_then(|places| places.into_iter().map(|place| place.checked_sub(offset)).collect()))
    }

    /// The places of `self.columns`, if `names` has any of them. A path's own file may have renamed a variable.
    fn chosen_columns(&self, file: &TextFile, names: &Line<'_>, data: &[Line<'_>]) -> Result<Option<Vec<usize>>> {
        let texts = || names.cells.iter().map(|cell| cell.text().trim_start_matches(['#', ' ']));
        let is_other = |text: &str| self.columns.iter().any(|name| name == text);
        let recased = |name: &str| texts().position(|text| text.eq_ignore_ascii_case(name) && !is_other(text));
        let place = |name: &str| texts().position(|text| text == name).or_else(|| recased(name));
        let find = |name: &String| {
            place(&format!("variable {name}")).or_else(|| place(name)).or_else(|| place(&format!("'{name}")))
        };
        let places: Vec<Option<usize>> = self.columns.iter().map(find).collect();
        let Some(missing) = places.iter().position(Option::is_none) else {
            let member = |line: &Line<'_>| line.cells[0].text().to_owned();
            let other = data
                .iter()
                .find(|line| place("member") == Some(0) && !places.is_empty() && member(line) != member(&data[0]));
            return match other {
                Some(line) => Err(file.blame(
                    line.text,
                    Error::new("another member's path begins here").help("keep the rows of one member"),
                )),
                None => {
                    Ok(Some(places.into_iter().flatten().collect()).filter(|places: &Vec<usize>| !places.is_empty()))
                }
            };
        };
        match places.iter().any(Option::is_some) {
            true => Err(file.blame(
                names.text,
                Error::new(format!("the header has no column `{}`", self.columns[missing]))
                    .help("name them all, or take them in order with { file = \"a.csv\", header = false }"),
            )),
            false => Ok(None),
        }
    }

    /// Takes out of `columns` the one that surely names or numbers the rows: the first, or else the last.
    fn take_index(
        &self,
        file: &TextFile,
        names: Option<&Line<'_>>,
        data: &[Line<'_>],
        columns: &mut Vec<usize>,
    ) -> Result<Option<usize>> {
        let (last, width) = (columns.len() - 1, data.iter().map(|line| line.cells.len()).max().unwrap_or(0));
        let counts = |at: usize| counts_from(data.iter().map(|line| line.filled(columns[at]))).is_some();
        let is_marked = |at: usize| names.is_some_and(|names| marks_index(names, columns[at], width));
        let position = match self.index {
            Some(has_index) => has_index.then_some(0),
            None if last == 0 => (is_marked(0) && counts(0) && data.len() > 1).then_some(0),
            None if is_marked(0) || is_text(data, columns[0]) => Some(0),
            None => (is_marked(last) && (counts(last) || is_text(data, columns[last]))).then_some(last),
        };
        require!(position.is_none() || last > 0, "index", "{} has no column beside its index", file.name);
        Ok(position.map(|position| columns.remove(position)))
    }

    /// Whether the first line of numbers surely is a header. pandas numbers the columns from 0.
    fn has_numbers_for_names(&self, data: &[Line<'_>], has_other_header: bool) -> bool {
        let (first, rest) = (&data[0], &data[1..]);
        let counts = |skipped: usize| counts_from(first.cells[skipped..].iter().map(Some)) == Some(0);
        let has_index =
            || is_text(rest, 0) || (rest.len() > 1 && counts_from(rest.iter().map(|line| line.filled(0))).is_some());
        let has_corner = first.cells[0].is_empty()
            && rest.iter().all(|line| line.filled(0).is_some())
            && (counts(1) || (!has_other_header && has_index()));
        let heads_decimals =
            || counts(0) && rest.iter().flat_map(|line| &line.cells).all(|cell| cell.text().contains('.'));
        match self.header {
            Some(has_header) => has_header && !has_other_header,
            None => {
                !rest.is_empty() && (has_corner || (!has_other_header && first.cells.len() > 1 && heads_decimals()))
            }
        }
    }

    fn numbers(
        &self,
        file: &TextFile,
        data: &[Line<'_>],
        columns: &[usize],
        separator: Option<u8>,
    ) -> Result<Vec<Vec<f64>>> {
        let cells = data.iter().flat_map(|line| columns.iter().filter_map(|&column| line.cells.get(column)));
        let notation = self.decimal.map_or_else(|| Notation::of(cells, separator == Some(b';')), Notation::given);
        let number = |line: &Line<'_>, column: usize| match line.filled(column) {
            Some(cell) => notation.read(cell).map_err(|error| {
                let hint = "if the first column names the rows, name the file like { file = \"a.csv\", index = true }";
                file.blame(
                    cell.place(line.text),
                    error.with_note(
                        (column == 0 && columns.len() > 1 && !cell.is_number() && !cell.is_missing())
                            .then(|| hint.to_owned()),
                    ),
                )
            }),
            None => {
                let others = counted(columns.len(), "number");
                let error =
                    Error::new(format!("column {} of this row is empty, but other rows have {others}", column + 1));
                Err(file.blame(line.text, error.help("give every row the same length, and write zeros as 0")))
            }
        };
        let lacks = |line: &Line<'_>, column: usize| line.filled(column).is_none_or(Cell::is_not_a_number);
        let whole =
            data.iter().rposition(|line| !self.is_extended || columns.iter().all(|&column| !lacks(line, column)));
        let cell = |row: usize, line: &Line<'_>, column: usize| match line.filled(column).and_then(Cell::infinity) {
            _ if whole.is_some_and(|last| row > last) && lacks(line, column) => Ok(f64::NAN),
            Some(infinity) if self.is_extended => Ok(infinity),
            _ => number(line, column),
        };
        data.iter()
            .enumerate()
            .map(|(row, line)| columns.iter().map(|&column| cell(row, line, column)).collect())
            .collect()
    }
}

/// Whether the line above the numbers is two names with a comma between, so that commas separate cells.
fn heads_commas(text: &str) -> bool {
    let (lines, _) = split(text, Some(b','));
    let names = first_of_data(&lines, false).and_then(|first| lines[..first].last());
    names.is_some_and(|line| line.cells.len() == 2 && line.filled(1).is_some() && !line.text.contains(", "))
}

impl Table {
    /// Itself, and what it would be with a header or an index of numbers.
    fn with_alternatives(self, may_have_header: bool, index_start: Option<usize>) -> Vec<Self> {
        let headed = may_have_header.then(|| {
            let (rows, guesses) = (self.rows[1..].to_vec(), Guesses { header: true, ..self.guesses });
            Self { rows, row_names: self.row_names.as_ref().map(|names| names[1..].to_vec()), guesses, ..self.clone() }
        });
        let indexed = index_start.map(|start| {
            let is_far_fetched = self.rows.len() < start + 3 || self.column_names.is_some();
            Self {
                rows: self.rows.iter().map(|row| row[1..].to_vec()).collect(),
                column_names: self.column_names.as_ref().map(|names| names[1..].to_vec()),
                guesses: Guesses { header: false, index: true, is_far_fetched },
                ..self.clone()
            }
        });
        [Some(self), headed, indexed].into_iter().flatten().collect()
    }

    fn shaped(mut self, file: &TextFile, is_vector: bool) -> Result<Self> {
        let (height, width) = (self.rows.len(), self.rows[0].len());
        if is_vector && height > 1 && width > 1 {
            let shape = format!("{} and {}", counted(height, "row"), counted(width, "column"));
            return Err(Error::new(format!("{} has {shape}, but a vector must be one row or one column", file.name))
                .help("if its first column is an index, name it like { file = \"b.csv\", index = true }"));
        }
        if is_vector {
            self.rows = vec![self.rows.concat()];
        }
        Ok(self)
    }
}
