//! Text in the built-in font, for PNG and PDF.
//!
//! resvg loses letters where a line changes its face, and breaks right-to-left scripts at a shift. So each piece of
//! a line is placed here, by the font's own widths, and is drawn as a line of its own.

use std::sync::LazyLock;

use dejavu::sans_condensed::{bold, regular};
use ttf_parser::Face;

use super::svg::BASELINE;
use crate::scene::plane::Point;
use crate::scene::size::Size;
use crate::scene::text::math::Piece;
use crate::scene::text::{Align, Text, pieces};

/// At this size DejaVu Sans Condensed is as wide as Helvetica, by which text is laid out.
const FONT_SCALE: f64 = 0.96;

/// The slanted faces have the same widths.
static FACES: LazyLock<[Option<Face<'_>>; 2]> =
    LazyLock::new(|| [regular(), bold()].map(|data| Face::parse(data, 0).ok()));

/// In shares of the size; `None` if the font lacks it.
fn advance(letter: char, is_bold: bool) -> Option<f64> {
    let width = |face: &Face<'_>| {
        Some(f64::from(face.glyph_hor_advance(face.glyph_index(letter)?)?) / f64::from(face.units_per_em()))
    };
    FACES[usize::from(is_bold)].iter().chain(&FACES[0]).find_map(width)
}

/// The characters of a line that the font lacks.
pub(super) fn missing(text: &Text) -> Vec<char> {
    let letters: String = pieces(&text.content).into_iter().map(|piece| piece.text).collect();
    letters.chars().filter(|&letter| advance(letter, false).is_none()).collect()
}

/// Its pieces, each on its baseline. A missing character is shown as the replacement character.
pub(super) fn laid_out(text: &Text, size: Size) -> Vec<Text> {
    let (mut pieces, height) = (pieces(&text.content), FONT_SCALE * text.size);
    let shown = |letter: char| advance(letter, false).map_or(char::REPLACEMENT_CHARACTER, |_| letter);
    pieces.iter_mut().for_each(|piece| piece.text = piece.text.chars().map(shown).collect());
    let width = |letters: &str| letters.chars().filter_map(|letter| advance(letter, text.is_bold)).sum::<f64>();
    let places: Vec<(f64, f64)> = pieces.iter().map(|piece| piece.shift_and_size(height, size.least_text())).collect();
    let whole: f64 = pieces.iter().zip(&places).map(|(piece, (_, size))| size * width(&piece.text)).sum();
    // Each piece is aligned as the line is, which keeps a line of one piece exactly in its place.
    let share = match text.align {
        Align::Start => 0.0,
        Align::Middle => 0.5,
        Align::End => 1.0,
    };
    let ((sine, cosine), mut left) = (text.tilt.to_radians().sin_cos(), -share * whole);
    let line = |(piece, (shift, size)): (&Piece, (f64, f64))| {
        let indent = width(&piece.text) - width(piece.text.trim_start());
        let along = left + size * (indent + share * width(piece.text.trim()));
        left += size * width(&piece.text);
        let at = text.at + along * Point::new(cosine, -sine) + (BASELINE * height + shift) * Point::new(sine, cosine);
        Text { content: piece.alone(), at, size, ..text.clone() }
    };
    pieces.iter().zip(places).map(line).filter(|line| !line.content.is_empty()).collect()
}
