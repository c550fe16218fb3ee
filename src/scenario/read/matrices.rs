//! A matrix and its right side, each written out or read from a CSV file in the one way that fits.

use super::source::Source;
use crate::algebra::OBSERVED;
use crate::error::{Error, Result};
use crate::formats::{CsvFile, Guesses, Table};
use crate::scenario::schema::values::{Extended, ListOrFile, Number, plain};

/// The keys that are no vector.
const MATRICES: [&str; 4] = ["a_ub", "a_eq", "costs", "vertices"];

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
            ListOrFile::Sparse(_) => ("", Err(Error::new(format!("`{key}` cannot be written as entries")))),
            ListOrFile::File(csv) => (
                &csv.file[..],
                source.table(&CsvFile { is_extended: key == "costs", ..csv.clone() }, !MATRICES.contains(&key)),
            ),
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
    require_one_order((matrix_key, "row", &table.row_names), (sides_key, &vector))?;
    table.warnings.extend(vector.warnings);
    let sides = vector.rows.concat();
    if let Some(name) = total_row(&table, matrix_key, sides.len())?.filter(|_| is_sum_of_rest(sides.iter().copied())) {
        table.warnings.push(format!(
            "the row `{name}` of {matrix_key} only adds up the others, but is a constraint too; delete it if it is none"
        ));
    }
    Ok((table, sides))
}

fn is_sum_of_rest(mut values: impl DoubleEndedIterator<Item = f64> + Clone) -> bool {
    let last = values.next_back().unwrap_or(f64::NAN);
    (values.clone().sum::<f64>() - last).abs() <= OBSERVED * values.map(f64::abs).sum::<f64>()
}

/// The name of a last row that is a spreadsheet's total. It is refused if it is one more than is `wanted`.
fn total_row(table: &Table, key: &'static str, wanted: usize) -> Result<Option<String>> {
    let is_total = |name: &&String| ["total", "sum"].iter().any(|word| name.to_lowercase().contains(word));
    let Some(name) = table.row_names.as_ref().and_then(|names| names.last()).filter(is_total) else { return Ok(None) };
    if table.rows.len() == wanted + 1 {
        let cause = format!("{key} has one row too many, and its last, `{name}`, seems to be a total");
        return Err(Error::new(cause).help("delete that row").in_key(key));
    }
    let adds_up = (0..table.rows[0].len()).all(|column| is_sum_of_rest(table.rows.iter().map(|row| row[column])));
    Ok(adds_up.then(|| name.clone()))
}

/// Entries are taken by position, so names that both files have must stand in the same places.
fn require_one_order(
    (matrix_key, line, names): (&str, &str, &Option<Vec<String>>),
    (key, vector): (&str, &Table),
) -> Result<()> {
    let entries = [&vector.row_names, &vector.column_names]
        .into_iter()
        .flatten()
        .find(|names| names.len() == vector.rows[0].len());
    if let Some((names, entries)) = names.as_ref().zip(entries)
        && let Some((name, entry)) = names.iter().zip(entries).find(|(name, entry)| name != entry)
        && entries.iter().all(|entry| names.contains(entry))
    {
        let cause = format!("{matrix_key} has the {line} `{name}` where {key} has `{entry}`");
        return Err(Error::new(cause).help(format!("put the {line}s of both files in one order")).in_key(key));
    }
    Ok(())
}

/// The tables of a plan of transport, in this order. The masses are one row each.
pub(crate) fn masses_and_costs(
    supply: &ListOrFile<Number>,
    demand: &ListOrFile<Number>,
    costs: &ListOrFile<Vec<Extended>>,
    source: &Source,
) -> Result<[Table; 3]> {
    let masses = |key: &'static str, written| Readings::of(key, written, source, |masses| vec![plain(masses)]);
    let (supply, demand) = (masses("supply", supply)?, masses("demand", demand)?);
    let rows = |rows: &[Vec<Extended>]| rows.iter().map(|row| row.iter().map(|cost| cost.0).collect()).collect();
    let costs = Readings::of("costs", costs, source, rows)?;
    let fits = |masses: &Table| {
        costs.tables.iter().any(|costs| costs.rows.first().map(Vec::len) == Some(masses.rows[0].len()))
    };
    let demand_reading = demand.tables.iter().position(fits).unwrap_or(0);
    let demand = demand.take(demand_reading);
    let (costs_reading, supply_reading) = choose(&costs, &supply, Some(demand.rows[0].len()))?;
    let (costs, supply) = (costs.take(costs_reading), supply.take(supply_reading));
    total_row(&costs, "costs", supply.rows[0].len())?;
    require_one_order(("costs", "row", &costs.row_names), ("supply", &supply))?;
    require_one_order(("costs", "column", &costs.column_names), ("demand", &demand))?;
    Ok([supply, demand, costs])
}

/// The points of a hull. `shape` has their number and their length, where the scenario tells them.
pub(crate) fn points(written: &ListOrFile<Vec<Number>>, shape: [Option<usize>; 2], source: &Source) -> Result<Table> {
    let readings = Readings::of("vertices", written, source, |rows| rows.iter().map(|row| plain(row)).collect())?;
    let fits = |table: &Table| {
        let own = [table.rows.len(), table.rows.first().map_or(0, Vec::len)];
        shape.iter().zip(own).all(|(wanted, own)| wanted.is_none_or(|wanted| wanted == own))
    };
    let mut fitting: Vec<usize> = (0..readings.tables.len()).filter(|&at| fits(&readings.tables[at])).collect();
    let is_likely = |at: &usize| !readings.tables[*at].guesses.is_far_fetched;
    if fitting.iter().any(is_likely) {
        fitting.retain(is_likely);
    }
    if let [_, second, ..] = fitting[..] {
        return Err(readings.ambiguity(readings.tables[second].guesses));
    }
    let table = readings.take(fitting.first().copied().unwrap_or(0));
    match total_row(&table, "vertices", table.rows.len())? {
        Some(name) => Err(Error::new(format!("the row `{name}` only adds up the others"))
            .help("delete it, or give it another name if it is a point")
            .in_key("vertices")),
        None => Ok(table),
    }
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
