//! A scene as SVG.
//!
//! plotters rounds to whole pixels, so it draws at ten times the size and the `viewBox` scales that
//! back. It has no groups, so each run of like items is drawn alone and then wrapped in one, which
//! carries the class, the dashes and a text's tilt.

use std::fmt::Write;

use plotters::prelude::{Circle, IntoDrawingArea, PathElement, Polygon, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBColor};

use crate::error::{Error, Result};
use crate::scene::plane::{Point, Rect, simplified};
use crate::scene::shapes::{Item, Scene, Shape};
use crate::scene::size::Size;
use crate::scene::text::{Align, Text, pieces, spoken};
use crate::scene::theme::{FONT_FAMILY, PAPER};
use crate::text::markup_escaped;

const OVERSAMPLING: f64 = 10.0;
const LARGEST_FILE: usize = 390_000;
/// How far, in pixels, a simplified line may stray while the file is small enough.
const FINEST_DETAIL: f64 = 0.06;
/// plotters divides font sizes by this.
const FONT_SHRINK: f64 = 1.24;

/// What centers a line of text on its place, and the same as a share of its size.
pub(super) const CENTERING: &str = " dy=\"0.35em\"";
pub(super) const BASELINE: f64 = 0.35;

impl Scene {
    /// The same scene always gives the same bytes. Detail is dropped until the file is small.
    pub fn to_svg(&self) -> Result<String> {
        let (mut coarseness, mut last_size) = (0, usize::MAX);
        loop {
            let detail = FINEST_DETAIL * 2.0_f64.powi(coarseness);
            let svg = self.render(detail)?;
            // Cells do not shrink, and lines must not be ruined for them.
            let is_in_vain = detail > 0.5 && svg.len() > last_size - last_size / 50;
            if svg.len() <= LARGEST_FILE || coarseness == 12 || is_in_vain {
                return Ok(svg);
            }
            (coarseness, last_size) = (coarseness + 1, svg.len());
        }
    }

    fn render(&self, detail: f64) -> Result<String> {
        let (Rect { left, top, .. }, size) = (self.page, self.sheet.size);
        let [left, top, width, height] = [left, top, self.page.width(), self.page.height()].map(units);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{}\" height=\"{}\" viewBox=\"{left} {top} {width} {height}\" \
             role=\"img\" font-family=\"{FONT_FAMILY}\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <title>{}</title>\n<desc>{}</desc>\n<rect x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\" fill=\"{}\"/>\n",
            size.length(self.page.width()),
            size.length(self.page.height()),
            markup_escaped(&spoken(&self.sheet.title.chars().take(1000).collect::<String>())),
            markup_escaped(&spoken(&self.description)),
            hex(PAPER),
        );
        let kind = |item: &Item| (item.role, attributes(item), is_bulk(item));
        for group in self.items.chunk_by(|a, b| kind(a) == kind(b)) {
            let class = format!("{:?}", group[0].role).to_lowercase();
            let body = if is_bulk(&group[0]) {
                group.iter().map(|item| bulk(&item.shape, detail)).collect()
            } else {
                plotted(group, detail, size)?
            };
            _ = writeln!(svg, "<g class=\"{class}\"{}>\n{body}</g>", attributes(&group[0]));
        }
        Ok(svg + &self.motion(detail) + "</svg>\n")
    }
}

pub(crate) fn units(pixels: f64) -> i32 {
    (pixels * OVERSAMPLING).round() as i32
}

pub(crate) fn place(point: Point) -> (i32, i32) {
    (units(point.x), units(point.y))
}

pub(crate) fn hex(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

/// What an item needs of its group, since plotters cannot write it.
fn attributes(item: &Item) -> String {
    match &item.shape {
        Shape::Line { stroke, .. } if !stroke.dashes.is_empty() => {
            let lengths = stroke.dashes.iter().map(|length| units(length * stroke.width.max(1.8)).to_string());
            format!(" stroke-dasharray=\"{}\"", lengths.collect::<Vec<_>>().join(" "))
        }
        Shape::Text(text) if text.tilt != 0.0 && text.tilt != 90.0 => {
            format!(" transform=\"rotate({} {} {})\"", -text.tilt, units(text.at.x), units(text.at.y))
        }
        _ => String::new(),
    }
}

fn is_bulk(item: &Item) -> bool {
    matches!(item.shape, Shape::Dots { .. } | Shape::Cells { .. })
}

/// Thousands of dots or cells as one path: an element for each would be ten times the size.
fn bulk(shape: &Shape, detail: f64) -> String {
    let mut outline = String::new();
    match shape {
        Shape::Dots { centers, radius, fill } => {
            let grain = units(detail.max(0.4 * radius)).max(1);
            let mut places: Vec<_> = centers.iter().map(|&center| place(center)).collect();
            places.sort_by_key(|&(x, y)| (x / grain, y / grain));
            places.dedup_by_key(|&mut (x, y)| (x / grain, y / grain));
            places.iter().for_each(|(x, y)| _ = write!(outline, "M{x} {y}h1"));
            format!("<path stroke=\"{}\" stroke-width=\"{}\" d=\"{outline}\"/>\n", hex(*fill), units(2.0 * radius))
        }
        Shape::Cells { cells, fill } => {
            for cell in cells {
                let (left, top, right, bottom) =
                    (units(cell.left), units(cell.top), units(cell.right), units(cell.bottom));
                _ = write!(outline, "M{left} {top}H{right}V{bottom}H{left}");
            }
            format!("<path fill=\"{}\" d=\"{outline}\"/>\n", hex(*fill))
        }
        _ => outline,
    }
}

/// The elements that plotters writes for `items`.
fn plotted(items: &[Item], detail: f64, size: Size) -> Result<String> {
    let mut document = String::new();
    {
        let (width, height) = place(size.extent());
        let area = SVGBackend::with_string(&mut document, (width as u32, height as u32)).into_drawing_area();
        let places = |points: &[Point]| points.iter().map(|&point| place(point)).collect::<Vec<_>>();
        for item in items {
            match &item.shape {
                Shape::Line { points, stroke } => {
                    let style = stroke.color.mix(stroke.opacity).stroke_width(units(stroke.width) as u32);
                    area.draw(&PathElement::new(places(&simplified(points, detail)), style))
                }
                Shape::Area { points, fill } => area.draw(&Polygon::new(places(points), fill.filled())),
                Shape::Disc { center, radius, fill } => {
                    area.draw(&Circle::new(place(*center), units(*radius), fill.filled()))
                }
                Shape::Text(text) => area.draw_text(&text.content, &text_style(text), place(text.at)),
                Shape::Dots { .. } | Shape::Cells { .. } => Ok(()),
            }
            .map_err(|cause| Error::new(format!("cannot draw the figure: {cause}")))?;
        }
    }
    let body = document.split_once('\n').map_or("", |(_, body)| body).trim_end().trim_end_matches("</svg>");
    // Quotes in text are escaped, so these can match only attributes.
    let texts = items.iter().filter_map(|item| if let Shape::Text(text) = &item.shape { Some(text) } else { None });
    let body = texts.fold(body.to_owned(), |body, text| shift_scripts(body, text, size));
    Ok(body
        .replace(" opacity=\"1\"", "")
        .replace(" font-family=\"sans-serif\"", "")
        .replace(" dy=\"0.5ex\"", CENTERING))
}

/// plotters writes a text in one piece. This replaces that by pieces that are raised, lowered or slanted.
fn shift_scripts(svg: String, text: &Text, size: Size) -> String {
    if spoken(&text.content) == text.content {
        return svg;
    }
    let (mut spans, mut level) = (String::new(), 0.0);
    for piece in pieces(&text.content) {
        let (shift, letters) = piece.shift_and_size(text.size, size.least_text());
        let mut style = if piece.is_italic { " font-style=\"italic\"".to_owned() } else { String::new() };
        // Any shift splits the line for the shaping of right-to-left scripts, so none is written in vain.
        if shift != level {
            // A first letter's own shift would take the place of the one that centers the line.
            spans.extend(spans.is_empty().then_some('\u{200b}'));
            _ = write!(style, " dy=\"{}\"", units(shift - level));
        }
        if shift != 0.0 {
            _ = write!(style, " font-size=\"{}\"", units(letters));
        }
        let letters = markup_escaped(&piece.text);
        spans += &if style.is_empty() { letters } else { format!("<tspan{style}>{letters}</tspan>") };
        level = shift;
    }
    let written = markup_escaped(&text.content).replace('\'', "&apos;");
    svg.replacen(&format!(">\n{written}\n</text>"), &format!(">{spans}</text>"), 1)
}

fn text_style(text: &Text) -> plotters::style::TextStyle<'static> {
    let weight = if text.is_bold { FontStyle::Bold } else { FontStyle::Normal };
    let turn = if text.tilt == 90.0 { FontTransform::Rotate270 } else { FontTransform::None };
    let anchor = match text.align {
        Align::Start => HPos::Left,
        Align::Middle => HPos::Center,
        Align::End => HPos::Right,
    };
    let font = FontDesc::new(FontFamily::SansSerif, f64::from(units(text.size)) * FONT_SHRINK, weight).transform(turn);
    font.color(&text.color).pos(Pos::new(anchor, VPos::Center))
}
