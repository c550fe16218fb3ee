//! A CSV file as lines of cells, and the guess at what separates them.

use super::cell::Cell;

/// A line that is not blank, and its cells.
pub(super) struct Line<'a> {
    pub text: &'a str,
    pub cells: Vec<Cell<'a>>,
}

impl<'a> Line<'a> {
    /// The cell in `column`, unless that is empty.
    pub fn filled(&self, column: usize) -> Option<&Cell<'a>> {
        self.cells.get(column).filter(|cell| !cell.is_empty())
    }

    pub fn is_hashed(&self) -> bool {
        self.text.trim_start().starts_with('#') && !self.cells[0].is_missing()
    }

    pub fn count(&self, holds: impl Fn(&Cell<'a>) -> bool) -> usize {
        self.cells.iter().filter(|cell| holds(cell)).count()
    }
}

/// The separators to try, the likeliest first. `None` stands for spaces.
pub(super) fn separators(text: &str, is_vector: bool) -> Vec<Option<u8>> {
    if let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', declared, b'\n', ..] = text.as_bytes() {
        return vec![Some(*declared)];
    }
    // A title may hold any sign, so the last line with a digit decides.
    let with_digits = text.lines().filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let line = with_digits.max_by_key(|line| !line.trim_start().starts_with('#')).unwrap_or("");
    // A lone quote means inches, or ends a cell of several lines.
    let unquoted: String = line.split('"').step_by(if line.matches('"').count() == 1 { 1 } else { 2 }).collect();
    match [b';', b'\t', b'|', b','].into_iter().find(|&sign| unquoted.as_bytes().contains(&sign)) {
        Some(b',') if line.contains("\",") => vec![Some(b',')],
        // The commas may be decimal ones: between spaces, or in a single column, which `|` leaves whole.
        Some(b',') if is_vector => vec![Some(b','), None, Some(b'|')],
        Some(b',') if unquoted.trim().replace(", ", ",").contains(' ') => vec![Some(b','), None],
        Some(b'\t') => vec![Some(b'\t'), None],
        None if text.lines().filter(|line| line.contains(';')).count() > 1 => vec![Some(b';')],
        None if !is_vector && !line.trim().contains(' ') && text.lines().any(|line| line.contains(',')) => {
            vec![Some(b',')]
        }
        None if is_vector => vec![None, Some(b'|')],
        other => vec![other],
    }
}

fn records(text: &str, separator: Option<u8>) -> Vec<Line<'_>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator.unwrap_or(b' '))
        .from_reader(text.as_bytes());
    let (mut lines, mut record, mut start) = (Vec::new(), csv::StringRecord::new(), 0);
    // Text in memory, of rows of any length, is read without error.
    while reader.read_record(&mut record).unwrap_or(false) {
        let end = reader.position().byte() as usize;
        let text = text[start..end].trim_matches('\n');
        let cells = if separator.is_some() { Cell::of_record(&record, text) } else { Cell::split_at_spaces(text) };
        lines.push(Line { text, cells });
        start = end;
    }
    lines
}

/// The lines that count, and the comments. A line that starts with `#` counts if it looks like the others, which have names.
pub(super) fn split(text: &str, separator: Option<u8>) -> (Vec<Line<'_>>, Vec<Line<'_>>) {
    let mut lines = records(text, separator);
    lines.retain(|line| !line.text.trim_start().starts_with("sep=") && line.count(|cell| !cell.is_empty()) > 0);
    let is_numbers = |line: &Line<'_>| {
        line.cells.len() > 1
            && line.cells[1..].iter().any(Cell::is_number)
            && line.cells[1..].iter().all(|cell| cell.is_number() || cell.is_empty() || cell.is_missing())
    };
    let rows = || lines.iter().rev().filter(|line| !line.is_hashed() && line.count(Cell::is_number) > 0);
    let width = rows().next().map(|line| line.cells.len());
    let has_names = width.is_none() || rows().any(|line| line.cells[0].is_label() && Some(line.cells.len()) == width);
    lines.into_iter().partition(|line| {
        let (fits, is_bare) = (width.is_none_or(|width| width == line.cells.len()), line.cells[0].text() == "#");
        let is_header = is_bare && separator.is_some() && line.cells.len() > 1;
        !line.is_hashed() || (fits && (is_header || (has_names && !is_bare && is_numbers(line))))
    })
}
