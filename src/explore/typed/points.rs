//! A polygon or a solid that is typed as its points, like `A = (0, 0), B = (4, 0), (4, 3)`.

use toml_edit::{Array, Item, Value};

use crate::error::Result;
use crate::explore::draft::Draft;
use crate::polytope::{natural_key, numbered_variables, parse_number};

const LETTERS: [&str; 3] = ["x", "y", "z"];

pub(super) struct TypedPoint<'a> {
    name: &'a str,
    coordinates: Vec<&'a str>,
}

/// The points on a line, if it holds nothing else.
pub(super) fn points_in(line: &str) -> Option<Vec<TypedPoint<'_>>> {
    let point = |text| {
        let (name, rest) = str::strip_suffix(text, [')', ']'])?.split_once(['(', '['])?;
        let name = name.trim_matches(|c: char| c.is_whitespace() || ",;=:".contains(c));
        let coordinates: Vec<&str> = rest.split([',', ';']).map(str::trim).collect();
        let is_point = coordinates.len() > 1 && coordinates.iter().all(|text| parse_number(text).is_ok());
        (is_point && !name.contains(['<', '>', '=', '≤', '≥', ','])).then_some(TypedPoint { name, coordinates })
    };
    line.trim_end_matches([',', ';', '.', ' ']).split_inclusive([')', ']']).map(point).collect()
}

impl std::fmt::Display for TypedPoint<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let sign = if self.name.is_empty() { "" } else { " = " };
        write!(out, "{}{sign}({})", self.name, self.coordinates.join(", "))
    }
}

/// A fraction stays as it was typed.
fn number(text: &str) -> Value {
    text.parse::<Value>().ok().filter(|value| value.is_integer() || value.is_float()).unwrap_or_else(|| text.into())
}

/// Names for the axes that include the variables which the objective `uses`.
fn axes(width: usize, before: &[String], mut uses: Vec<String>) -> Vec<String> {
    let letters: Vec<String> = LETTERS.iter().take(width).map(|&letter| letter.to_owned()).collect();
    let fits = |names: &Vec<String>| names.len() == width && uses.iter().all(|name| names.contains(name));
    let found = [before.to_vec(), letters, numbered_variables(width)].into_iter().find(fits);
    uses.sort_by(|a, b| natural_key(a).cmp(&natural_key(b)));
    found.unwrap_or(if uses.len() == width { uses } else { numbered_variables(width) })
}

impl Draft {
    /// A line for each of its `vertices`, if they are written out and can be typed.
    pub fn points(&self) -> Option<Vec<String>> {
        let table = self.0.get("polytope")?;
        let line = |(row, point): (usize, &Value)| {
            let written = |value: &Value| {
                value.as_str().map_or_else(|| value.clone().decorated("", "").to_string(), str::to_owned)
            };
            let coordinates: Vec<String> = point.as_array()?.iter().map(written).collect();
            let name = table.get("vertex_names").and_then(|names| names.get(row)?.as_str()).unwrap_or_default();
            let line = TypedPoint { name, coordinates: coordinates.iter().map(String::as_str).collect() }.to_string();
            points_in(&line)
                .is_some_and(|read| read.len() == 1 && read[0].name == name && !name.contains('#'))
                .then_some(line)
        };
        table.get("vertices")?.as_array()?.iter().enumerate().map(line).collect()
    }

    /// Makes the polytope the hull of the points on these `lines`. `before` has its variables until now.
    pub fn set_points(&mut self, lines: &[String], before: &[String], uses: Vec<String>) -> Result<()> {
        let points: Vec<TypedPoint<'_>> = lines.iter().filter_map(|line| points_in(line)).flatten().collect();
        let row = |point: &TypedPoint<'_>| point.coordinates.iter().map(|text| number(text)).collect::<Array>();
        let name = |(row, point): (usize, &TypedPoint<'_>)| match point.name {
            "" => format!("P{}", row + 1),
            name => name.to_owned(),
        };
        let table = self.polytope()?;
        table.clear();
        table.insert("vertices", Item::Value(points.iter().map(row).collect()));
        if points.iter().any(|point| !point.name.is_empty()) {
            table.insert("vertex_names", Item::Value(points.iter().enumerate().map(name).collect()));
        }
        let width = points.first().map_or(0, |point| point.coordinates.len());
        table.insert("variables", Item::Value(axes(width, before, uses).into_iter().collect()));
        Ok(())
    }
}
