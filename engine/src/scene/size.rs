//! A page's true size, and how many units of a scene that makes.
//!
//! Text and lines have fixed sizes in units. A page larger than a slide has larger units. A smaller
//! one has smaller units until its text is 7 points, and from there on fewer.

use std::str::FromStr;

use super::plane::Point;
use super::theme::SMALL_SIZE;
use crate::algebra::ALIKE;
use crate::error::{Error, Result};
use crate::keyword::normalized;

/// The units of a slide.
const SLIDE: [f64; 2] = [960.0, 600.0];
/// A little over 7 points, since the built-in font is set slightly smaller.
const LEAST_POINTS: f64 = 7.35;
const POINTS_PER_PIXEL: f64 = 0.75;
const POINTS_PER_MILLIMETER: f64 = 72.0 / 25.4;
/// The least and the greatest width and height.
const MILLIMETERS: [[f64; 2]; 2] = [[40.0, 1500.0], [30.0, 1500.0]];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Length {
    Pixels(f64),
    Millimeters(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Size {
    /// In millimeters if it `is_physical`, and else in pixels.
    lengths: [f64; 2],
    pub is_physical: bool,
}

impl Default for Size {
    fn default() -> Self {
        Self { lengths: SLIDE, is_physical: false }
    }
}

impl Size {
    pub const COLUMN: Self = Self { lengths: [84.0, 70.0], is_physical: true };

    pub fn new(width: Length, height: Length) -> Result<Self> {
        let size = match (width, height) {
            (Length::Pixels(width), Length::Pixels(height)) => Self { lengths: [width, height], is_physical: false },
            (Length::Millimeters(width), Length::Millimeters(height)) => {
                Self { lengths: [width, height], is_physical: true }
            }
            _ => {
                return Err(Error::new("one side of the size is in pixels and the other is not")
                    .help("give each its unit, like 84mm"));
            }
        };
        let is_allowed = |(length, [least, most]): (f64, [f64; 2])| {
            (least..=most).contains(&(length * size.points_each() / POINTS_PER_MILLIMETER + ALIKE))
        };
        if size.lengths.into_iter().zip(MILLIMETERS).all(is_allowed) {
            return Ok(size);
        }
        Err(Error::new("a figure must be from 40 by 30 mm to 1,500 mm a side, or from 152 by 114 pixels to 5,669")
            .help("a number without a unit is in pixels"))
    }

    fn points_each(self) -> f64 {
        if self.is_physical { POINTS_PER_MILLIMETER } else { POINTS_PER_PIXEL }
    }

    /// The millimeters or pixels of one unit.
    pub fn unit(self) -> f64 {
        let as_slide = (self.lengths[0] / SLIDE[0]).min(self.lengths[1] / SLIDE[1]);
        as_slide.max(LEAST_POINTS / SMALL_SIZE / self.points_each())
    }

    /// The width and height in units.
    pub fn extent(self) -> Point {
        Point::from(self.lengths) / self.unit()
    }

    /// The size in units of the smallest text that is still legible.
    pub fn least_text(self) -> f64 {
        LEAST_POINTS / self.points_each() / self.unit()
    }

    /// So many units as an SVG length.
    pub fn length(self, units: f64) -> String {
        crate::text::rounded(units * self.unit(), 6) + if self.is_physical { "mm" } else { "" }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim().to_lowercase();
        let number = text.trim_end_matches(|letter: char| letter.is_alphabetic());
        let millimeters = match &text[number.len()..] {
            "" | "px" => Ok(None),
            "mm" => Ok(Some(1.0)),
            "cm" => Ok(Some(10.0)),
            "in" => Ok(Some(25.4)),
            "pt" => Ok(Some(POINTS_PER_MILLIMETER.recip())),
            _ => Err(()),
        };
        match (number.trim().parse::<f64>(), millimeters) {
            (Ok(number), Ok(None)) => Ok(Self::Pixels(number)),
            (Ok(number), Ok(Some(each))) => Ok(Self::Millimeters(number * each)),
            _ => Err(Error::new(format!("`{text}` is not a length"))
                .help("write a number and one of mm, cm, in, pt and px, like 84mm")),
        }
    }
}

impl FromStr for Size {
    type Err = Error;

    /// A preset, or two lengths like `84mmx60mm`. The second's unit serves for both, as in `84x60mm`.
    fn from_str(text: &str) -> Result<Self> {
        let text = text.to_lowercase().replace("px", "");
        match (normalized(&text).as_str(), text.split_once(['x', ',', '×'])) {
            ("slide", _) => Ok(Self::default()),
            ("column", _) => Ok(Self::COLUMN),
            (_, Some((width, height))) => {
                let unit = height.trim_start_matches(|letter: char| !letter.is_alphabetic());
                let has_unit = width.contains(char::is_alphabetic);
                Self::new(format!("{}{}", width.trim(), if has_unit { "" } else { unit }).parse()?, height.parse()?)
            }
            _ => {
                Err(Error::new(format!("unknown size `{text}`"))
                    .help("write slide, column, or two lengths like 84x60mm"))
            }
        }
    }
}
