//! Symbols and arrows.

use plotters::style::RGBColor;

use super::plane::{Point, across, along, length};
use super::shapes::{Role, Scene};
use super::stroke::{Stroke, Symbol, Zero};
use super::theme::{GOLD, INK, PAPER};

/// How far apart arrowheads on a long line are, in pixels.
const ARROW_SPACING: f64 = 170.0;

impl Scene {
    pub fn symbol(&mut self, role: Role, symbol: Symbol, at: Point) {
        match symbol {
            Symbol::Line(stroke) => {
                self.line(role, vec![at - Point::new(15.0, 0.0), at + Point::new(15.0, 0.0)], stroke)
            }
            Symbol::DottedLine(stroke) => {
                self.symbol(role, Symbol::Line(stroke), at);
                self.disc(role, at, 3.6, stroke.color);
            }
            Symbol::Arrow(color) => {
                self.arrow(role, at - Point::new(13.0, 0.0), at + Point::new(9.0, 0.0), Stroke::solid(color, 2.2))
            }
            Symbol::SmallRing(color) => {
                self.disc(role, at, 3.2, color);
                self.disc(role, at, 1.9, PAPER);
            }
            Symbol::Zero(zero) => {
                self.disc(role, at, 7.0, INK);
                if zero != Zero::Attracting {
                    self.disc(role, at, 5.2, PAPER);
                }
                if zero == Zero::Saddle {
                    let rim = |step: u8| (f64::from(step) * std::f64::consts::PI / 8.0).sin_cos();
                    self.area(
                        role,
                        (0..=8).map(rim).map(|(sine, cosine)| at + 6.0 * Point::new(sine, cosine)).collect(),
                        INK,
                    );
                }
            }
            Symbol::Dot(color) => {
                self.disc(role, at, 6.0, PAPER);
                self.disc(role, at, 5.0, color);
            }
            Symbol::Ring(color) => {
                self.disc(role, at, 6.0, color);
                self.disc(role, at, 3.8, PAPER);
            }
            Symbol::Square(color) => self.area(role, super::plane::Rect::around(at, 13.0, 13.0).corners(), color),
            Symbol::Diamond(color) => self.area(
                role,
                [Point::x(), Point::y(), -Point::x(), -Point::y()].map(|corner| at + 6.5 * corner).to_vec(),
                color,
            ),
            Symbol::Cross(color) => {
                for arm in [Point::new(7.0, 7.0), Point::new(7.0, -7.0)] {
                    self.line(role, vec![at - arm, at + arm], Stroke::solid(color, 2.0));
                }
            }
            Symbol::Star => {
                let tip = |step: u8| {
                    let (sine, cosine) = (f64::from(step) * std::f64::consts::PI / 5.0).sin_cos();
                    at + Point::new(sine, -cosine) * if step.is_multiple_of(2) { 10.5 } else { 4.6 }
                };
                self.area(role, (0..10).map(tip).collect(), GOLD);
                self.line(role, (0..=10).map(tip).collect(), Stroke::solid(INK, 1.1));
            }
        }
    }

    /// A head of this `size`, centered on `at`.
    pub fn arrowhead(&mut self, role: Role, at: Point, direction: Point, size: f64, color: RGBColor) {
        let Some(forward) = direction.try_normalize(0.0).map(|unit| unit * size) else { return };
        let (back, side) = (at - 0.5 * forward, 0.4 * across(forward));
        self.area(role, vec![at + 0.55 * forward, back + side, back + 0.22 * forward, back - side], color);
    }

    pub fn arrow(&mut self, role: Role, from: Point, to: Point, stroke: Stroke) {
        self.line(role, vec![from, to], stroke);
        self.arrowhead(role, to, to - from, 4.0 + 3.0 * stroke.width, stroke.color);
    }

    /// At most `most` heads along a line, each moved a little to where the line is straight.
    pub fn arrowheads(&mut self, points: &[Point], most: usize, size: f64, color: RGBColor) {
        let total = length(points);
        let count = ((total / ARROW_SPACING) as usize).clamp(1, most);
        for head in (0..count).filter(|_| total > 3.0 * size) {
            let even = total * (head as f64 + 0.5) / count as f64;
            let chord = |distance: f64, reach: f64| along(points, distance + reach) - along(points, distance - reach);
            let is_straight = |&distance: &f64| chord(distance, 2.0 * size).norm() > 3.9 * size;
            let distance = [0.0, 15.0, -15.0, 30.0, -30.0, 50.0, -50.0]
                .map(|shift| even + shift)
                .into_iter()
                .find(is_straight)
                .unwrap_or(even);
            self.arrowhead(Role::Mark, along(points, distance), chord(distance, 0.5 * size), size, color);
        }
    }
}
