//! A line of text, and the room that it takes.

use plotters::style::RGBColor;

use super::math::spacing_letters;
use crate::scene::plane::{Point, Rect};
use crate::scene::theme::{INK, TEXT_SIZE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Start,
    Middle,
    End,
}

/// One line of text, centered on `at` across its direction of writing.
#[derive(Clone, Debug)]
pub struct Text {
    pub content: String,
    pub at: Point,
    pub size: f64,
    pub color: RGBColor,
    pub align: Align,
    pub is_bold: bool,
    /// The angle in degrees, counterclockwise, by which it is turned about `at`.
    pub tilt: f64,
}

/// Helvetica's advance widths for ASCII from the space on, in hundredths of the size.
#[rustfmt::skip]
const WIDTHS: [u8; 95] = [
    28, 28, 36, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56,
    56, 56, 28, 28, 58, 58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78,
    67, 78, 72, 67, 61, 72, 67, 94, 67, 67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56,
    56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
];

impl Text {
    pub fn new(content: impl AsRef<str>, at: Point) -> Self {
        let content = crate::text::printable(content.as_ref());
        Self { content, at, size: TEXT_SIZE, color: INK, align: Align::Middle, is_bold: false, tilt: 0.0 }
    }

    pub fn styled(self, size: f64, color: RGBColor) -> Self {
        Self { size, color, ..self }
    }

    pub fn aligned(self, align: Align) -> Self {
        Self { align, ..self }
    }

    pub fn bold(self) -> Self {
        Self { is_bold: true, ..self }
    }

    pub fn upward(self) -> Self {
        Self { tilt: 90.0, ..self }
    }

    /// Turned to run along `direction` or against it, whichever is not upside down.
    pub fn along(self, direction: Point) -> Self {
        let degrees = (-direction.y).atan2(direction.x).to_degrees().round();
        Self { tilt: (degrees + 89.0).rem_euclid(180.0) - 89.0, ..self }
    }

    /// Along a line, beside its point `at` and on the side of the unit `normal`.
    pub fn beside_line(&self, at: Point, normal: Point) -> Self {
        Self { at: at + 0.8 * self.size * normal, ..self.clone() }.along(Point::new(normal.y, -normal.x))
    }

    pub fn width(&self) -> f64 {
        let advance = |c: char| match (c as usize).checked_sub(32).and_then(|index| WIDTHS.get(index)) {
            Some(&width) => f64::from(width) / 100.0,
            None if matches!(c, '²' | '³' | '¹' | '⁰'..='₎') => 0.38,
            None if matches!(c, '−' | '×' | '≤' | '≥' | '√') => 0.72,
            None if c < '\u{2000}' || matches!(c, '“' | '”') => 0.6,
            None => 1.0,
        };
        spacing_letters(&self.content).map(advance).sum::<f64>() * self.size * if self.is_bold { 1.14 } else { 1.01 }
    }

    /// Broken at spaces into at most `most` lines, of about equal length.
    pub fn wrapped(&self, room: f64, most: usize) -> Vec<Self> {
        let mut lines = self.broken(room, most);
        // A word or two left alone on the last line would look lost.
        if lines.len() > 1 && lines[lines.len() - 1].width() < 0.3 * room {
            let tighter = self.broken(0.75 * room, usize::MAX);
            lines = if tighter.len() == lines.len() { tighter } else { lines };
        }
        lines.into_iter().map(|line| line.within(room)).collect()
    }

    fn broken(&self, room: f64, most: usize) -> Vec<Self> {
        let mut lines: Vec<Self> = Vec::new();
        for word in self.content.split_whitespace().take(200) {
            let longer = lines.last().map(|line| Self { content: format!("{} {word}", line.content), ..line.clone() });
            match longer {
                Some(longer) if longer.width() <= room || lines.len() == most => {
                    lines.pop();
                    lines.push(longer);
                }
                _ => lines.push(Self { content: word.to_owned(), ..self.clone() }),
            }
        }
        lines
    }

    /// Cut short, with an ellipsis, if it is wider than `room`.
    pub fn within(mut self, room: f64) -> Self {
        let mut kept: Vec<char> = self.content.chars().take(400).collect();
        while self.width() > room && kept.pop().is_some() {
            self.content = kept.iter().chain(&['…']).collect();
        }
        self
    }

    /// The corners of its box, in order, with this much more all round.
    pub fn corners(&self, margin: f64) -> [Point; 4] {
        let (sine, cosine) = self.tilt.to_radians().sin_cos();
        let (ahead, down, width) = (Point::new(cosine, -sine), Point::new(sine, cosine), self.width());
        let middle = match self.align {
            Align::Start => self.at + 0.5 * width * ahead,
            Align::Middle => self.at,
            Align::End => self.at - 0.5 * width * ahead,
        };
        let (ahead, down) = ((0.5 * width + margin) * ahead, (0.55 * self.size + margin) * down);
        [middle - ahead - down, middle + ahead - down, middle + ahead + down, middle - ahead + down]
    }

    pub fn bounds(&self) -> Rect {
        Rect::bounding(self.corners(0.0))
    }
}
