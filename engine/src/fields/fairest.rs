//! The point of a polytope whose least slack is greatest, and then its next least, each over its weight.
//!
//! One simplex method raises a common level under all slacks. Those that hold it down are then fixed, and it goes on from
//! the same tableau, so the many linear programs cost about as much as one.

use crate::algebra::Cancellation;
use crate::limits::CHART_ENTRIES;
use crate::polytope::Polytope;

/// Each row's value, and its change for a unit of each column.
#[derive(Clone)]
struct Row {
    value: f64,
    slopes: Vec<f64>,
}

struct Levelling {
    /// The slacks over their weights, until they are fixed; the coordinates; and the level.
    slacks: Vec<Option<Row>>,
    point: Vec<Row>,
    level: Row,
    /// The slack whose excess over the level each column is. Any other column may have either sign.
    columns: Vec<Option<usize>>,
}

/// Zero if only rounding is left.
fn sum(a: f64, b: f64) -> f64 {
    if (a + b).abs() <= Cancellation::OF_DATA.zero * a.abs() { 0.0 } else { a + b }
}

/// `None` if there is none, or the polytope is too large. Its origin must lie in it.
pub(super) fn fairest(polytope: &Polytope) -> Option<Vec<f64>> {
    let (count, width) = (polytope.inequalities.len(), polytope.variables.len() + 1);
    ((count + width) * width <= 2 * CHART_ENTRIES).then_some(())?;
    let slack = |index: usize| {
        let form = polytope.inequalities[index].form.clone().scaled(polytope.weight(index).recip());
        (!form.is_constant()).then(|| Row { value: form.constant, slopes: form.to_dense(width) })
    };
    let unit =
        |column: usize, value: f64| Row { value, slopes: (0..width).map(|at| f64::from(at == column)).collect() };
    let slacks: Vec<Option<Row>> = (0..count).map(slack).collect();
    let level = unit(width - 1, slacks.iter().flatten().map(|row| row.value).fold(f64::INFINITY, f64::min));
    let point = (0..width - 1).map(|column| unit(column, 0.0)).collect();
    let mut levelling = Levelling { slacks, point, level, columns: vec![None; width] };
    let mut is_stuck = false;
    for _ in 0..100 * (count + width) {
        if levelling.slacks.iter().all(Option::is_none) {
            return Some(levelling.point.into_iter().map(|row| row.value).collect());
        }
        match levelling.entering(is_stuck) {
            Some(column) => is_stuck = levelling.raise(column)? == 0.0,
            None => levelling.fix()?,
        }
    }
    None
}

impl Levelling {
    fn rows(&mut self) -> impl Iterator<Item = &mut Row> {
        self.slacks.iter_mut().flatten().chain(&mut self.point).chain([&mut self.level])
    }

    /// A column that raises the level. After a step of no length, Bland's rule keeps the method from cycling.
    fn entering(&self, is_stuck: bool) -> Option<usize> {
        let slopes = &self.level.slopes;
        let raises = |&column: &usize| slopes[column] > 0.0 || (self.columns[column].is_none() && slopes[column] < 0.0);
        let candidates = (0..slopes.len()).filter(raises);
        match is_stuck {
            true => candidates.min_by_key(|&column| self.columns[column]),
            false => candidates.max_by(|&a, &b| slopes[a].abs().total_cmp(&slopes[b].abs())),
        }
    }

    /// Goes along `column` until the level meets another slack, and returns how far that is.
    fn raise(&mut self, column: usize) -> Option<f64> {
        let (level, sign) = (&self.level, self.level.slopes[column].signum());
        let distance = |(index, row): (usize, &Option<Row>)| {
            let row = row.as_ref()?;
            let fall = sign * sum(level.slopes[column], -row.slopes[column]);
            (fall > 0.0).then(|| (index, sum(row.value, -level.value).max(0.0) / fall))
        };
        let (index, distance) =
            self.slacks.iter().enumerate().filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let excess =
            self.slacks[index].as_ref()?.slopes.iter().zip(&level.slopes).map(|(own, level)| sum(*own, -level));
        let excess: Vec<(usize, f64)> = excess.enumerate().filter(|term| term.1 != 0.0).collect();
        let pivot = excess.iter().find(|term| term.0 == column)?.1;
        for row in self.rows().filter(|row| row.slopes[column] != 0.0) {
            let multiple = row.slopes[column] / pivot;
            row.value = sum(row.value, sign * distance * row.slopes[column]);
            excess.iter().for_each(|&(at, slope)| row.slopes[at] = sum(row.slopes[at], -multiple * slope));
            row.slopes[column] = multiple;
        }
        self.columns[column] = Some(index);
        Some(distance)
    }

    /// Fixes the slacks that hold the level down. Their excess is then minus its further rise, which takes one of their columns.
    fn fix(&mut self) -> Option<()> {
        let holding: Vec<usize> = (0..self.columns.len()).filter(|&column| self.level.slopes[column] < 0.0).collect();
        let rise = *holding.first()?;
        for &column in &holding {
            self.slacks[self.columns[column].take()?] = None;
        }
        let merge = |row: &mut Row| {
            let was_moved = holding.iter().any(|&column| row.slopes[column] != 0.0);
            row.slopes[rise] =
                holding.iter().fold(0.0, |total, &column| sum(total, -std::mem::take(&mut row.slopes[column])));
            was_moved
        };
        for slack in &mut self.slacks {
            slack.take_if(|row| merge(row) && row.slopes.iter().all(|&slope| slope == 0.0));
        }
        self.point.iter_mut().chain([&mut self.level]).for_each(|row| _ = merge(row));
        Some(())
    }
}
