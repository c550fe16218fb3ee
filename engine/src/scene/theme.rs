//! The colors and sizes that all figures share.

use plotters::style::RGBColor;

use super::stroke::Stroke;

pub(crate) const FONT_FAMILY: &str = "Helvetica, Arial, 'Liberation Sans', sans-serif";
pub(crate) const TITLE_SIZE: f64 = 23.0;
pub(crate) const TEXT_SIZE: f64 = 16.0;
/// No text is smaller.
pub(crate) const SMALL_SIZE: f64 = 14.0;

pub(crate) const PAPER: RGBColor = RGBColor(255, 255, 255);
pub(crate) const INK: RGBColor = RGBColor(28, 35, 44);
pub const MUTED: RGBColor = RGBColor(90, 101, 115);
pub(crate) const EDGE: RGBColor = RGBColor(112, 123, 137);
pub(crate) const FAINT: RGBColor = RGBColor(170, 179, 190);
pub(crate) const GRID: RGBColor = RGBColor(228, 232, 237);
pub(crate) const SOLID: RGBColor = RGBColor(241, 244, 248);
pub(crate) const SHADE: RGBColor = RGBColor(214, 222, 232);
pub(crate) const STREAM: RGBColor = RGBColor(140, 152, 168);
pub(crate) const GOLD: RGBColor = RGBColor(250, 200, 50);

/// Okabe and Ito's colors, which people with any common color blindness tell apart.
pub(crate) const SERIES: [RGBColor; 7] = [
    RGBColor(0, 104, 170),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(30, 30, 30),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

pub const DASHED: &[f64] = &[2.6, 2.4];
pub const DOTTED: &[f64] = &[0.1, 2.0];
pub const DASH_DOTTED: &[f64] = &[4.0, 2.0, 0.1, 2.0];
/// Dashes and gaps in units of the line's width. They tell series apart in gray.
const DASHES: [&[f64]; 5] = [&[], DASHED, DASH_DOTTED, DOTTED, &[6.0, 2.4]];

pub fn color(series: usize) -> RGBColor {
    SERIES[series % SERIES.len()]
}

pub(crate) fn stroke(series: usize, width: f64) -> Stroke {
    let dashes = DASHES[series % DASHES.len()];
    Stroke::solid(color(series), if dashes == DOTTED { 1.4 * width } else { width }).dashed(dashes)
}

/// `from` at share 0, `to` at share 1.
pub(crate) fn blend(from: RGBColor, to: RGBColor, share: f64) -> RGBColor {
    let mix = |a: u8, b: u8| (f64::from(a) + share.clamp(0.0, 1.0) * (f64::from(b) - f64::from(a))).round() as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}
