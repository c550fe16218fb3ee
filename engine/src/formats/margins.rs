//! What stands above and beside the numbers of a CSV file: titles, a header, units, an index.

use super::cell::Cell;
use super::decode::TextFile;
use super::sheet::Line;

/// Names that programs and people give to a column of row numbers or row names.
const INDEX_NAMES: [&str; 12] =
    ["level_0", "index", "idx", "row", "id", "no", "no.", "nr", "name", "constraint", "#", "unnamed: 0"];
const UNITS: [&str; 30] = [
    "-", "%", "$", "€", "£", "eur", "usd", "m", "cm", "mm", "km", "m2", "m3", "m²", "m³", "g", "kg", "t", "l", "ml",
    "s", "min", "h", "hours", "days", "kw", "kwh", "pcs", "unit", "units",
];

fn median(mut counts: Vec<usize>) -> Option<usize> {
    counts.sort_unstable();
    counts.get(counts.len() / 2).copied()
}

/// The first line of numbers. It is as full of them as the lines below usually are.
pub(super) fn first_of_data(lines: &[Line<'_>], has_spaces_between: bool) -> Option<usize> {
    let numeric: Vec<usize> = lines.iter().map(|line| line.count(Cell::is_number)).collect();
    let with_numbers = || lines.iter().zip(&numeric).filter(|(_, count)| **count > 0);
    let usual = median(with_numbers().map(|(_, &count)| count).collect())?;
    let (last, _) = with_numbers().next_back()?;
    // Between spaces a title like `Table 1` has cells too, but more words than a row, or another length.
    let is_title = |line: &Line<'_>| {
        let words = line.count(Cell::is_label);
        has_spaces_between && words > 0 && (words > last.count(Cell::is_label) || line.cells.len() != last.cells.len())
    };
    let is_data = |&at: &usize| {
        let is_bare = || lines[at].cells.iter().all(|cell| cell.is_number() || cell.is_empty());
        has_gaps(&lines[at]) || (numeric[at] > 0 && (2 * numeric[at] >= usual || is_bare()) && !is_title(&lines[at]))
    };
    Some((0..lines.len()).find(is_data).unwrap_or(0))
}

/// Whether it is a row with missing numbers, which must not be skipped as a header or a row of units.
fn has_gaps(line: &Line<'_>) -> bool {
    line.count(Cell::is_missing) > 0 && line.cells.iter().skip(1).all(|cell| cell.is_missing() || cell.is_number())
}

/// The number from which these cells count up by one, if that is 0 or 1.
pub(super) fn counts_from<'a>(cells: impl Iterator<Item = Option<&'a Cell<'a>>> + Clone) -> Option<usize> {
    let counts = |start: &usize| {
        cells.clone().zip(*start..).all(|(cell, number)| cell.is_some_and(|cell| cell.text() == number.to_string()))
    };
    [0, 1].into_iter().find(counts)
}

/// The line among the last two above the data that names `columns`. The other may hold units.
pub(super) fn header<'a, 'b>(above: &'b [Line<'a>], columns: &[usize]) -> Option<&'b Line<'a>> {
    let is_full = |line: &&Line<'_>| {
        columns.iter().skip(1).all(|&column| line.filled(column).is_some())
            && line.count(|cell| !cell.is_empty()) <= columns.len()
    };
    let (last, before) = (above.last()?, above.iter().nth_back(1).filter(is_full));
    let is_partial = !is_full(&last) && last.cells.len() > 1;
    let names_units = columns.len() > 1 && is_full(&last) && has_units(last, columns);
    before.filter(|_| is_partial || names_units).or(Some(last).filter(is_full))
}

fn has_units(line: &Line<'_>, columns: &[usize]) -> bool {
    let texts: Vec<String> =
        columns.iter().filter_map(|&column| Some(line.filled(column)?.text().to_lowercase())).collect();
    let is_unit = |text: &String| text.starts_with(['(', '[']) || text.contains('/') || UNITS.contains(&text.as_str());
    let repeats = (1..texts.len()).any(|at| texts[..at].contains(&texts[at]));
    repeats || texts.iter().all(is_unit) || texts.first().is_some_and(|first| first.starts_with("unit"))
}

/// Whether a header says that `column` holds no data: it leaves the corner empty, or calls it an index.
pub(super) fn marks_index(header: &Line<'_>, column: usize, width: usize) -> bool {
    match header.filled(column) {
        Some(name) => INDEX_NAMES.contains(&name.text().to_lowercase().as_str()),
        None => header.cells.len() == width,
    }
}

/// Whether a column holds names. One that is surely a name vouches for the others that are no numbers.
pub(super) fn is_text(data: &[Line<'_>], column: usize) -> bool {
    let cells = || data.iter().filter_map(|line| line.filled(column));
    cells().any(Cell::is_label) && cells().all(|cell| cell.is_label() || !(cell.is_number() || cell.is_missing()))
}

/// How many of the first `columns` are the levels of an index: text, or marked so by the last line above, as pandas does.
pub(super) fn index_levels(above: &[Line<'_>], data: &[Line<'_>], columns: &[usize]) -> usize {
    let is_header = |last: &&Line<'_>| header(above, columns).is_none_or(|names| std::ptr::eq(names, *last));
    let texts = columns.iter().take_while(|&&at| is_text(data, at)).count();
    let marked = above.last().filter(is_header).map_or(0, |names| {
        let is_level = |name: &str| name == "index" || name.starts_with("level_") || name.starts_with("Unnamed: ");
        let levels =
            columns.iter().take_while(|&&at| names.filled(at).is_none_or(|name| is_level(name.text()))).count();
        // One word over the last column could be a title.
        let is_clear = columns[levels..].iter().all(|&at| names.filled(at).is_some())
            && (texts > 0 || names.count(|cell| !cell.is_empty()) > 1);
        if is_clear { levels } else { 0 }
    });
    [marked, if data.len() > 1 { texts } else { 0 }]
        .into_iter()
        .filter(|&levels| levels < columns.len())
        .max()
        .unwrap_or(0)
}

/// Warnings of lines that are skipped though they look like rows, and of rows that look like comments.
pub(super) fn doubtful_lines(
    file: &TextFile,
    above: &[Line<'_>],
    data: &[Line<'_>],
    comments: &[Line<'_>],
) -> Vec<String> {
    let width = data[data.len() - 1].cells.len();
    let is_comment_row = |line: &&Line<'_>| {
        let first = Cell::new(line.cells[0].text().trim_start_matches('#').trim().into());
        let count = line.cells.len() - usize::from(first.is_empty());
        let is_named = count > 1 && (count == width || count == width + 1);
        line.cells[1..].iter().all(Cell::is_number)
            && (is_named || (count == width && (first.is_empty() || first.is_number())))
    };
    let is_title_row = |line: &&Line<'_>| {
        line.cells.len() == width
            && line.cells[1..].iter().any(Cell::is_number)
            && line.count(Cell::is_label) <= data[0].count(Cell::is_label)
    };
    let doubts = [
        (comments.iter().find(is_comment_row), "holds numbers, but starts with # and is skipped as a comment"),
        (
            above.iter().find(is_title_row),
            "holds too few numbers for a row, and is skipped; if it is one, write its zeros",
        ),
        (
            data.iter().find(|line| line.is_hashed()),
            "starts with #, but is read as a row like the others; put its name in quotes to confirm that, or delete it",
        ),
    ];
    doubts
        .into_iter()
        .filter_map(|(line, doubt)| Some(format!("line {} of {} {doubt}", file.line_of(line?.text), file.name)))
        .collect()
}

/// The column `iteration`, if it counts upward but not by ones.
pub(super) fn skipping_iterations(names: &Line<'_>, data: &[Line<'_>]) -> Option<Vec<u64>> {
    let is_named = |name: &Cell<'_>| name.text().trim_start_matches(['#', ' ']).eq_ignore_ascii_case("iteration");
    let column = names.cells.iter().position(is_named)? - usize::from(names.cells[0].text() == "#");
    let number =
        |line: &Line<'_>| line.filled(column)?.text().parse::<f64>().ok().filter(|number| number.fract() == 0.0);
    let numbers: Vec<u64> = data.iter().map(|line| Some(number(line)? as u64)).collect::<Option<_>>()?;
    let skips = numbers.windows(2).any(|pair| pair[0].abs_diff(pair[1]) > 1);
    (skips && numbers.is_sorted_by(|a, b| a < b)).then_some(numbers)
}
