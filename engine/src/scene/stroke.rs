//! How a line or a point is drawn.

use plotters::style::RGBColor;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub color: RGBColor,
    pub width: f64,
    pub opacity: f64,
    /// In units of the width; empty for a solid line.
    pub dashes: &'static [f64],
}

impl Stroke {
    pub fn solid(color: RGBColor, width: f64) -> Self {
        Self { color, width, opacity: 1.0, dashes: &[] }
    }

    pub fn dashed(self, dashes: &'static [f64]) -> Self {
        Self { dashes, ..self }
    }
}

/// A sample in a legend; all but the line also mark points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Symbol {
    Line(Stroke),
    DottedLine(Stroke),
    Arrow(RGBColor),
    Dot(RGBColor),
    Ring(RGBColor),
    SmallRing(RGBColor),
    Zero(Zero),
    Square(RGBColor),
    Diamond(RGBColor),
    Cross(RGBColor),
    Star,
}

/// A zero of a field, by what nearby paths do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zero {
    Attracting,
    Saddle,
    Repelling,
}

impl Zero {
    pub const ALL: [Self; 3] = [Self::Attracting, Self::Saddle, Self::Repelling];

    pub fn name(self) -> &'static str {
        match self {
            Self::Attracting => "attracting zero",
            Self::Saddle => "saddle",
            Self::Repelling => "repelling zero",
        }
    }
}
