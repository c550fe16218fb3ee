//! Why a set in two variables is empty: the half-planes that have no point in common.

use nalgebra::{Matrix2, Vector2};

use crate::algebra::Affine;
use crate::figure::layers::caption;
use crate::figure::request::Request;
use crate::polytope::{Constraint, Relation};
use crate::problem::Problem;
use crate::scene::{
    Axis, FAINT, Legend, PAPER, Point, Rect, Role, Scene, Stroke, Symbol, blend, notation, page, part_where, theme,
};
use crate::survey::Extent;

/// Three half-planes always suffice for a conflict. So many are shaded, and so many of the others drawn.
const MOST_SHADED: usize = 5;
const MOST_OTHERS: usize = 60;
const ARROWS: u32 = 5;

impl Problem {
    #[doc(hidden)]
    pub fn shows_conflict(&self) -> bool {
        self.extent() == Extent::Empty && self.polytope.variables.len() == 2
    }
}

pub(super) fn draw(problem: &Problem, request: &Request) -> Scene {
    let (polytope, count) = (&problem.polytope, problem.polytope.inequalities.len());
    let rows: Vec<&Constraint> = polytope.inequalities.iter().chain(&polytope.equations).collect();
    let (conflict, others): (Vec<usize>, Vec<usize>) =
        (0..rows.len()).partition(|position| problem.survey.conflict.contains(position));
    let (other_line, mut legend) = (Stroke::solid(FAINT, 1.0), Legend::default());
    for (series, &position) in conflict.iter().enumerate() {
        let name = if position < count {
            format!("({}) {}", position + 1, caption(polytope, position))
        } else {
            crate::scene::inequality(&rows[position].name)
        };
        legend.add(Symbol::Line(theme::stroke(series, 2.6)), name);
    }
    others.first().into_iter().for_each(|_| legend.add(Symbol::Line(other_line), "other constraints"));
    legend.note_part(MOST_OTHERS, others.len(), "other constraints");
    legend.is_worded = true;
    let subtitle = match conflict.iter().filter(|&&position| position < count).count() {
        0 => "The constraints are infeasible. Each holds on its line, and no point is on all those lines.",
        sides if sides < conflict.len() => {
            "The constraints are infeasible. An equation holds on its line, and an inequality on the side of its arrows."
        }
        _ => {
            "The constraints are infeasible. Each holds on the side of its arrows, and no point is on all those sides."
        }
    };
    let (mut scene, body) = page(&request.sheet, subtitle, legend);

    let forms: Vec<&Affine> =
        conflict.iter().map(|&position| &rows[position].form).filter(|form| !form.is_constant()).collect();
    let window = window(&forms);
    let axis = |j: usize, low: f64, high: f64| Axis::exactly(&notation(&polytope.variables[j]), low, high);
    let plot =
        scene.plot(body, axis(0, window.left, window.right), axis(1, window.top, window.bottom)).no_wider_than(1.6);
    let whole = Rect { left: plot.x.low, right: plot.x.high, top: plot.y.low, bottom: plot.y.high }.corners();
    let on_page = |polygon: &[Point]| polygon.iter().map(|at| plot.place(at.x, at.y)).collect::<Vec<_>>();
    // Each half-plane tints the cells within it, so overlaps are darker.
    let mut cells = vec![(whole.clone(), PAPER)];
    for (series, row) in conflict.iter().map(|&position| rows[position]).enumerate().take(MOST_SHADED) {
        let tint = if row.relation == Relation::Equal { 0.0 } else { 0.16 };
        let halves = |(cell, color): &(Vec<Point>, _)| {
            [(1.0, blend(*color, theme::color(series), tint)), (-1.0, *color)]
                .map(|(sign, color)| (part_where(cell, |at| sign * row.form.at(at.as_slice())), color))
        };
        cells = cells.iter().flat_map(halves).filter(|cell| cell.0.len() > 2).collect();
    }
    cells.iter().for_each(|(cell, color)| scene.area(Role::Solid, on_page(cell), *color));
    let faint = others.iter().take(MOST_OTHERS).map(|&position| (position, other_line));
    for (position, stroke) in
        faint.chain(conflict.iter().enumerate().map(|(series, &at)| (at, theme::stroke(series, 2.6))))
    {
        let (form, row) = (&rows[position].form, rows[position]);
        let [inside, outside] = [1.0, -1.0].map(|sign| part_where(&whole, |at| sign * form.at(at.as_slice())));
        let ends = on_page(&inside.iter().copied().filter(|at| outside.contains(at)).collect::<Vec<_>>());
        let [from, to] = ends[..] else { continue };
        scene.line(Role::Edge, vec![from, to], stroke);
        let across = Point::new(to.y - from.y, from.x - to.x).normalize();
        let inward = across * on_page(&inside).iter().map(|at| (at - from).dot(&across)).sum::<f64>().signum();
        for step in (0..ARROWS).filter(|_| stroke != other_line && row.relation != Relation::Equal) {
            let at = from.lerp(&to, (f64::from(step) + 0.5) / f64::from(ARROWS));
            if plot.rect.contains(at + 20.0 * inward) {
                scene.arrow(Role::Mark, at, at + 20.0 * inward, Stroke::solid(stroke.color, 1.6));
            }
        }
    }
    plot.draw_axes(&mut scene);
    scene
}

/// A box round the lines' crossings, or if they are parallel, round their points nearest the origin.
fn window(forms: &[&Affine]) -> Rect {
    let line = |form: &Affine| {
        (Vector2::from_vec(form.to_dense(2)) / form.gradient_norm(), -form.constant / form.gradient_norm())
    };
    let lines: Vec<_> = forms.iter().map(|form| line(form)).collect();
    let pairs = lines.iter().flat_map(|a| {
        lines.iter().map(move |b| (Matrix2::from_rows(&[a.0.transpose(), b.0.transpose()]), Point::new(a.1, b.1)))
    });
    let crossing = |(normals, sides): (Matrix2<f64>, Point)| {
        let is_parallel = normals.determinant().abs() <= crate::algebra::ROUNDING * (normals[0] * normals[3]).abs();
        normals.try_inverse().filter(|_| !is_parallel).map(|inverse| inverse * sides)
    };
    let mut points: Vec<Point> = pairs.filter_map(crossing).collect();
    if points.is_empty() {
        points.extend(lines.iter().map(|(normal, side)| normal * *side).chain(lines.is_empty().then(Point::zeros)));
    }
    let tight = Rect::bounding(points);
    let size = Some(tight.width().max(tight.height())).filter(|&size| size > 0.0).unwrap_or(1.0);
    let [across, upward] = [tight.width(), tight.height()].map(|span| if span > 0.0 { span } else { size });
    tight.inset(-0.9 * across, -0.9 * upward)
}
