//! Keeping a path visible where a later one covers it.

use super::plane::{Point, along, distance_to_segment, length, simplified};
use super::shapes::{Role, Scene, Shape};
use super::stroke::Stroke;
use super::theme::{PAPER, blend};

/// With more lines than this, no one of them is meant to be followed by eye.
const MOST_LINES: usize = 24;
const SAMPLES: u32 = 40;
/// A line is hidden if this share of it lies this close to one of another color.
const HIDDEN_SHARE: f64 = 0.7;
const CLOSE: f64 = 1.0;
/// It is then drawn so much wider than that one, and paler.
const HALO: f64 = 3.4;

impl Scene {
    pub(super) fn reveal_hidden_lines(&mut self) {
        let lines =
            self.items.iter_mut().filter(|item| item.role == Role::Path).filter_map(|item| match &mut item.shape {
                Shape::Line { points, stroke } if stroke.opacity == 1.0 => Some((&points[..], stroke)),
                _ => None,
            });
        let lines: Vec<(&[Point], &mut Stroke)> = lines.collect();
        if lines.len() > MOST_LINES {
            return;
        }
        let mut above: Vec<(Vec<Point>, Stroke)> = Vec::new();
        for (points, stroke) in lines.into_iter().rev().filter(|line| length(line.0) > 30.0) {
            let (line, total) = (simplified(points, 0.3), length(points));
            let samples: Vec<Point> =
                (0..SAMPLES).map(|step| along(&line, total * (f64::from(step) + 0.5) / f64::from(SAMPLES))).collect();
            let covers = |(other, style): &&(Vec<Point>, Stroke)| {
                let is_near =
                    |&&at: &&Point| other.windows(2).any(|pair| distance_to_segment(at, pair[0], pair[1]) <= CLOSE);
                style.color != stroke.color
                    && samples.iter().filter(is_near).count() as f64 >= HIDDEN_SHARE * f64::from(SAMPLES)
            };
            if let Some(width) = above.iter().filter(covers).map(|(_, style)| style.width).reduce(f64::max) {
                *stroke = Stroke::solid(blend(PAPER, stroke.color, 0.6), width + HALO);
            }
            above.push((line, *stroke));
        }
    }
}
