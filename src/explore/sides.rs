//! Moving, adding and removing the sides of a polygon by hand. The numbers written are as short as the picture allows.

use nalgebra::Vector2;
use serde_json::{Value, json};

use super::draft::Draft;
use super::typed::Entry;
use crate::algebra::{ALIKE, Affine, unsigned_zero};
use crate::error::{Error, Result};
use crate::figure::{Live, Pixel};
use crate::polytope::{Generator, Relation, Statement, Writer};
use crate::problem::Problem;
use crate::text::nearest;

type Vector = Vector2<f64>;

const MOST_SIDES: usize = 100;
/// A dragged point moves in round steps of at most so many pixels.
const GRAIN: f64 = 7.0;
/// A new side cuts off this share of the two that meet at a corner.
const CUT: f64 = 0.35;

/// A polygon in two variables, as the page shows it.
pub(super) struct Sides<'a> {
    problem: &'a Problem,
    live: &'a Live<'a>,
    /// Each coordinate's change over a pixel.
    pixel: Vector,
}

/// The multiple nearest to `value` of the greatest of 1, 2 and 5 times a power of ten that is at most `grain`.
fn snapped(value: f64, grain: f64) -> f64 {
    let decade = 10.0_f64.powf(grain.log10().floor());
    let step = [5.0, 2.0].map(|factor| factor * decade).into_iter().find(|&step| step <= grain).unwrap_or(decade);
    Some(unsigned_zero(nearest((value / step).round() * step, 15))).filter(|round| round.is_finite()).unwrap_or(value)
}

fn gradient(form: &Affine) -> Vector {
    Vector::from_vec(form.to_dense(2))
}

/// The one with which the right side is not negative, or else the first coefficient is positive.
fn natural_relation(slack: &Affine) -> Relation {
    let first = slack.terms.first().map_or(0.0, |term| term.1);
    let is_bound_below = first > 0.0 && (slack.constant == 0.0 || slack.terms.len() == 1);
    if is_bound_below || (slack.constant < 0.0 && slack.terms.len() > 1) { Relation::AtLeast } else { Relation::AtMost }
}

impl<'a> Sides<'a> {
    pub fn new(problem: &'a Problem, live: &'a Live<'a>) -> Result<Self> {
        let polytope = &problem.polytope;
        let is_plain =
            polytope.variables.len() == 2 && polytope.equations.is_empty() && polytope.inequalities.len() <= MOST_SIDES;
        let corners = is_plain.then(|| live.under([0.0; 2]).zip(live.under([1.0; 2]))).flatten();
        let (first, second) =
            corners.ok_or_else(|| Error::new("only a polygon in two variables can be changed by hand"))?;
        Ok(Self { problem, live, pixel: (Vector::from_vec(second) - Vector::from_vec(first)).abs() })
    }

    fn form(&self, number: usize) -> Result<&Affine> {
        let row = number.checked_sub(1).and_then(|index| self.problem.polytope.inequalities.get(index));
        row.map(|row| &row.form).ok_or_else(|| Error::new(format!("there is no inequality {number}")))
    }

    fn under(&self, at: Pixel) -> Vector {
        self.live.under(at).map_or_else(Vector::zeros, Vector::from_vec)
    }

    /// `direction`, made so many pixels long.
    fn pixels_along(&self, direction: Vector, pixels: f64) -> Vector {
        direction * pixels / direction.component_div(&self.pixel).norm()
    }

    /// The inequalities whose edges meet at `vertex`, each with the edge's other end, or a point of its ray.
    fn edges_at(&self, vertex: &Generator) -> Vec<(usize, Vector)> {
        let Some(all) = self.problem.generators() else { return Vec::new() };
        let other_end = |index: usize| {
            let is_on = |each: &&Generator| each.slacks[index] == 0.0 && !std::ptr::eq(*each, vertex);
            let along_ray = |ray: &Generator| {
                Vector::from_column_slice(&vertex.x) + self.pixels_along(Vector::from_column_slice(&ray.x), 200.0)
            };
            let end = all.vertices.iter().find(is_on).map(|end| Vector::from_column_slice(&end.x));
            end.or_else(|| all.rays.iter().find(is_on).map(along_ray)).map(|end| (index, end))
        };
        let tight =
            vertex.tight().into_iter().filter(|&index| !self.problem.polytope.inequalities[index].form.is_constant());
        tight.filter_map(other_end).collect()
    }

    /// Each inequality's edge, or its whole line if it is redundant, for the page to take hold of.
    pub fn handles(&self) -> Value {
        let Some(all) = self.problem.generators() else { return Value::Null };
        let mut writer = Writer::new(&self.problem.polytope);
        let handle = |(index, row): (usize, &crate::polytope::Constraint)| {
            let (normal, middle) = (gradient(&row.form), self.under([340.0, 220.0]));
            let across = normal.component_mul(&self.pixel).component_mul(&self.pixel);
            let foot = middle - across * row.form.at(middle.as_slice()) / normal.dot(&across);
            let reach = self.pixels_along(Vector::new(-normal.y, normal.x), 2000.0);
            let is_on = |each: &&Generator| each.slacks[index] == 0.0;
            let corners: Vec<Vector> =
                all.vertices.iter().filter(is_on).map(|vertex| Vector::from_column_slice(&vertex.x)).collect();
            let (ends, is_redundant) = match (&corners[..], all.rays.iter().find(is_on)) {
                (&[from, to], _) => ([from, to], false),
                (&[from], Some(ray)) => {
                    ([from, from + self.pixels_along(Vector::from_column_slice(&ray.x), 2000.0)], false)
                }
                _ => ([foot - reach, foot + reach], true),
            };
            let ends =
                self.live.in_sight(ends.each_ref().map(|end| end.as_slice())).filter(|_| !row.form.is_constant())?;
            Some(
                json!({ "number": index + 1, "ends": ends, "isRedundant": is_redundant, "text": writer.statement(row).to_string() }),
            )
        };
        self.problem.polytope.inequalities.iter().enumerate().filter_map(handle).collect()
    }

    /// Shifts an inequality's line to pass under a pixel.
    pub fn move_edge(&self, draft: &mut Draft, number: usize, to: Pixel) -> Result<()> {
        let form = self.form(number)?;
        let grain = GRAIN * gradient(form).component_mul(&self.pixel).norm();
        let moved = Affine { constant: snapped(-form.slope(self.under(to).as_slice()), grain), ..form.clone() };
        self.write(draft, [(number - 1, moved)])
    }

    /// Turns the two edges at a vertex about their other ends, to meet under a pixel.
    pub fn move_vertex(&self, draft: &mut Draft, label: &str, to: Pixel) -> Result<()> {
        let polytope = &self.problem.polytope;
        let mut vertices = self.problem.generators().into_iter().flat_map(|all| &all.vertices);
        let vertex = vertices.find(|vertex| polytope.vertex_label(&vertex.tight()) == label);
        let vertex = vertex.ok_or_else(|| Error::new(format!("no vertex has the label `{label}`")))?;
        let (from, to) = (
            Vector::from_column_slice(&vertex.x),
            self.under(to).zip_map(&self.pixel, |part, pixel| snapped(part, GRAIN * pixel)),
        );
        let turned = |(index, end): (usize, Vector)| {
            let side = (from - end).perp(&gradient(&polytope.inequalities[index].form));
            Some((index, self.line_through(to, end, side)?))
        };
        self.write(draft, self.edges_at(vertex).into_iter().filter_map(turned))
    }

    /// Adds an inequality that cuts off the optimal vertex, or else the first that is large enough.
    pub fn cut_corner(&self, draft: &mut Draft) -> Result<()> {
        let (all, cost) =
            (self.problem.generators().map_or(&[][..], |all| &all.vertices), self.problem.polytope.cost());
        let cut = |vertex: &Generator| {
            let corner = Vector::from_column_slice(&vertex.x);
            let round = |point: Vector| point.zip_map(&self.pixel, |part, pixel| snapped(part, GRAIN * pixel));
            let points: Vec<Vector> =
                self.edges_at(vertex).iter().map(|edge| round(corner.lerp(&edge.1, CUT))).collect();
            let (first, second) = (*points.first()?, *points.iter().find(|point| **point != points[0])?);
            let line = self.line_through(first, second, -(first - second).perp(&(corner - second)))?;
            // Rounding may have moved it off the corner, or onto another.
            let margin = gradient(&line).component_mul(&self.pixel).norm();
            all.iter()
                .all(|each| line.at(&each.x) * if std::ptr::eq(each, vertex) { -1.0 } else { 1.0 } > margin)
                .then_some(line)
        };
        let mut vertices: Vec<&Generator> = all.iter().collect();
        vertices.sort_by(|a, b| cost.at(&a.x).total_cmp(&cost.at(&b.x)));
        let cut = vertices.into_iter().find_map(cut);
        let cut = cut.ok_or_else(|| Error::new("no corner is large enough to cut off").help("type the inequality"))?;
        self.write(draft, [(self.problem.polytope.inequalities.len(), cut)])
    }

    pub fn remove(&self, draft: &mut Draft, number: usize) -> Result<()> {
        self.form(number)?;
        draft.spell_out(&self.problem.polytope)?;
        let (mut entries, closing) = draft.constraints().unwrap_or_default();
        entries.remove(number - 1);
        draft.set_constraints(&entries, &closing)
    }

    /// The slack that is zero at `point` and about zero at `other`. It grows to the left of the way from
    /// `other` to `point` if `side` is positive.
    fn line_through(&self, point: Vector, other: Vector, side: f64) -> Option<Affine> {
        let way = (point - other).zip_map(&self.pixel, |part, pixel| snapped(part, 0.5 * pixel));
        let normal = side.signum() * Vector::new(-way.y, way.x);
        // Where one coefficient is a whole multiple of the other, the lesser is made 1.
        let least = normal.iter().filter(|&&part| part != 0.0).fold(f64::INFINITY, |least, part| least.min(part.abs()));
        let whole = (normal / least).map(f64::round);
        let normal = if (whole - normal / least).amax() < ALIKE && whole.amax() < 100.0 { whole } else { normal };
        let form = Affine::from_dense(normal.as_slice(), nearest(-normal.dot(&point), 14));
        form.is_finite().then_some(form)
    }

    /// Puts each slack in place of the inequality at its index, or after the last. Names stay.
    fn write(&self, draft: &mut Draft, slacks: impl IntoIterator<Item = (usize, Affine)>) -> Result<()> {
        let (polytope, mut writer) = (&self.problem.polytope, Writer::new(&self.problem.polytope));
        draft.spell_out(polytope)?;
        let (mut entries, closing) = draft.constraints().unwrap_or_default();
        for (index, slack) in slacks {
            let old = polytope.inequalities.get(index);
            let is_parallel = old.is_some_and(|row| row.form.terms == slack.terms);
            let relation = old.filter(|_| is_parallel).map_or_else(|| natural_relation(&slack), |row| row.relation);
            let name = old.map(|row| writer.statement(row).name).unwrap_or_default();
            let line = Statement { name, formula: writer.formula(&slack, relation) }.to_string();
            entries.extend(old.is_none().then(Entry::default));
            entries[index].text = line;
        }
        draft.set_constraints(&entries, &closing)
    }
}
