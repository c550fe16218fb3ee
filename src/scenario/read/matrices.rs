//! A matrix and its right side, each written out or read from a CSV file in the one way that fits.

use super::source::Source;
use crate::error::{Error, Result};
use crate::formats::{Guesses, Table};
use crate::scenario::schema::values::{ListOrFile, Number, plain};

/// A key of `[polytope]`, and its value.
pub(crate) type Keyed<'a, T> = (&'static str, &'a Option<ListOrFile<T>>);

/// The ways to read one key.
struct Readings<'a> {
    key: &'static str,
    file: &'a str,
    tables: Vec<Table>,
}

impl<'a> Readings<'a> {
    fn of<T>(
        key: &'static str,
        written: &'a ListOrFile<T>,
        source: &Source,
        rows: impl Fn(&[T]) -> Vec<Vec<f64>>,
    ) -> Result<Self> {
        let (file, tables) = match written {
            ListOrFile::List(list) => ("", Ok(vec![Table { rows: rows(list), ..Table::default() }])),
            ListOrFile::Sparse(_) => ("", Err(Error::new("a right side cannot be written as entries"))),
            ListOrFile::File(csv) => (&csv.file[..], source.table(csv, key.starts_with('b'))),
        };
        Ok(Self { key, file, tables: tables.map_err(|error| error.in_key(key))? })
    }

    fn setting(&self, key: &str, value: &str) -> String {
        format!("{} = {{ file = {:?}, {key} = {value} }}", self.key, self.file)
    }

    fn ambiguity(&self, guesses: Guesses) -> Error {
        let (doubt, key) = guesses.describe(self.file);
        let [yes, no] = if key == "decimal" { ["\",\"", "\".\""] } else { ["true", "false"] };
        Error::new(format!("the file is ambiguous: {doubt}, and the shapes fit either way"))
            .help(format!("write {}, or {key} = {no}", self.setting(key, yes)))
            .in_key(self.key)
    }

    /// Takes out one reading, with a warning if only its shape speaks for it.
    fn take(mut self, position: usize) -> Table {
        let mut table = self.tables.swap_remove(position);
        if table.guesses != Guesses::default() {
            let (doubt, key) = table.guesses.describe(self.file);
            let setting = self.setting(key, "true");
            table
                .warnings
                .push(format!("{doubt}, and is taken for one since only then the shapes fit; {setting} confirms it"));
        }
        table
    }
}

/// The matrix, unless it is sparse, and the right side. `width` is the number of variables, if the scenario tells it.
pub(crate) fn system(
    (matrix_key, matrix): Keyed<'_, Vec<Number>>,
    (sides_key, sides): Keyed<'_, Number>,
    width: Option<usize>,
    source: &Source,
) -> Result<(Table, Vec<f64>)> {
    let alone = |present: &str, absent: &str| {
        Err(Error::new(format!("`{present}` needs `{absent}` beside it")).in_key(present))
    };
    let (matrix, sides) = match (matrix, sides) {
        (None, None) => return Ok(Default::default()),
        (Some(_), None) => return alone(matrix_key, sides_key),
        (None, Some(_)) => return alone(sides_key, matrix_key),
        (Some(matrix), Some(sides)) => (matrix, sides),
    };
    if let ListOrFile::Sparse(_) = matrix {
        let sides = Readings::of(sides_key, sides, source, |sides| vec![plain(sides)])?;
        return Ok((Table::default(), sides.take(0).rows.concat()));
    }
    let matrix = Readings::of(matrix_key, matrix, source, |rows| rows.iter().map(|row| plain(row)).collect())?;
    let sides = Readings::of(sides_key, sides, source, |sides| vec![plain(sides)])?;
    let (matrix_reading, sides_reading) = choose(&matrix, &sides, width)?;
    let (mut table, vector) = (matrix.take(matrix_reading), sides.take(sides_reading));
    if let Some((rows, entries)) = table.row_names.as_ref().zip(vector.row_names.as_ref())
        && let Some((row, entry)) = rows.iter().zip(entries).find(|(row, entry)| row != entry)
        && entries.iter().all(|entry| rows.contains(entry))
    {
        let cause = format!("{matrix_key} has the row `{row}` where {sides_key} has `{entry}`");
        return Err(Error::new(cause).help("put the rows of both files in one order").in_key(sides_key));
    }
    table.warnings.extend(vector.warnings);
    Ok((table, vector.rows.concat()))
}

/// The one pair of readings whose shapes fit. If none does it is the plainest, whose fault is told later.
fn choose(matrix: &Readings<'_>, sides: &Readings<'_>, width: Option<usize>) -> Result<(usize, usize)> {
    let pairs = (0..matrix.tables.len()).flat_map(|rows| (0..sides.tables.len()).map(move |entries| (rows, entries)));
    let fits = |&(rows, entries): &(usize, usize)| {
        let rows = &matrix.tables[rows].rows;
        rows.len() == sides.tables[entries].rows[0].len()
            && width.is_none_or(|width| rows.iter().all(|row| row.len() == width))
    };
    let guesses = |(rows, entries): (usize, usize)| [matrix.tables[rows].guesses, sides.tables[entries].guesses];
    let mut fitting: Vec<(usize, usize)> = pairs.filter(fits).collect();
    let is_likely = |pair: &(usize, usize)| guesses(*pair).iter().all(|guesses| !guesses.is_far_fetched);
    if fitting.iter().any(is_likely) {
        fitting.retain(is_likely);
    }
    match fitting[..] {
        [] => Ok((0, 0)),
        [only] => Ok(only),
        [first, second, ..] if first.0 != second.0 => Err(matrix.ambiguity(guesses(second)[0])),
        [_, second, ..] => Err(sides.ambiguity(guesses(second)[1])),
    }
}
