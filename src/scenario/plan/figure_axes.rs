//! What a figure plots, by the names and numbers that the user gave.

use crate::algebra::Affine;
use crate::error::{Error, Result, require};
use crate::polytope::{Polytope, Variables, parse_expression};
use crate::scenario::schema::values::Row;

/// Each multiplier's name as a column of the CSV, and its constraint's name. The equations' come last.
fn multiplier_names(polytope: &Polytope) -> impl Iterator<Item = (String, &str)> {
    [("dual", &polytope.inequalities), ("equation_dual", &polytope.equations)].into_iter().flat_map(|(prefix, rows)| {
        rows.iter().zip(1..).map(move |(row, number)| (format!("{prefix}{number}"), &row.name[..]))
    })
}

/// With `takes_multipliers`, those are further variables after the polytope's own.
pub(super) fn parse_axes(
    axes: &[String],
    polytope: &Polytope,
    takes_multipliers: bool,
) -> Result<Vec<(String, Affine)>> {
    if !(2..=3).contains(&axes.len()) {
        return Err(
            Error::new("give two or three axes").help("each is a variable, a linear expression, or \"objective\"")
        );
    }
    let count = polytope.variables.len();
    let (mut names, mut indices): (Vec<String>, Vec<usize>) = polytope.variables.iter().cloned().zip(0..).unzip();
    for ((column, row), index) in multiplier_names(polytope).zip(count..).filter(|_| takes_multipliers) {
        for name in [column, format!("dual_{row}")] {
            if axes.iter().any(|text| text.contains(&name)) && !names.contains(&name) {
                names.push(name);
                indices.push(index);
            }
        }
    }
    let mut variables = Variables::declared(&names)?;
    let mut parse = |text: &String| match &polytope.objective {
        _ if names.contains(text) => Ok(Affine::new([(variables.find(text)?, 1.0)], 0.0)),
        Some(objective) if text == "objective" => Ok(objective.form.clone()),
        _ => parse_expression(text, &mut variables),
    };
    let axis = |(position, text): (usize, &String)| {
        let form = parse(text).map_err(|error| error.in_key(position))?;
        Ok((text.clone(), Affine::new(form.terms.iter().map(|&(at, factor)| (indices[at], factor)), form.constant)))
    };
    axes.iter().enumerate().map(axis).collect()
}

/// The index of a constraint, with the equations after the inequalities. A number counts the equations if `is_of_equation`.
pub(super) fn find_row(row: &Row, polytope: &Polytope, is_of_equation: bool) -> Result<usize> {
    let inequalities = polytope.inequalities.len();
    match row {
        Row::Number(number) => {
            let (first, count) =
                if is_of_equation { (inequalities, polytope.equations.len()) } else { (0, inequalities) };
            require!((1..=count).contains(&number.size()), "component", "`component` takes numbers from 1 to {count}");
            Ok(first + number.size() - 1)
        }
        Row::Name(name) => {
            let by_name = multiplier_names(polytope).position(|(_, row)| row == name);
            by_name.or_else(|| multiplier_names(polytope).position(|(column, _)| column == *name)).ok_or_else(|| {
                let known = multiplier_names(polytope).map(|names| names.1);
                Error::new(format!("no constraint is named `{name}`")).suggest(name, known).in_key("component")
            })
        }
    }
}
