//! A laid-out figure as PDF: its paths, and its text in subsets of the built-in fonts.
//!
//! Only what a scene can hold is translated: flat colors, dashes, opacity and text. The crate `svg2pdf` would do that too,
//! but it orders a page's resources by a hash map, so one figure would give other bytes each time. It also writes only
//! PDF 1.7, of which pdflatex warns, and brings a second stack of font crates to the build.

use std::collections::BTreeMap;

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use resvg::tiny_skia::{PathSegment, Point};
use resvg::usvg::{Group, Node, Paint, Path, Text, Transform, Tree, fontdb};

use super::pdf_font::{Subset, deflated};

/// The tree's lengths are taken as points. `None` if a font cannot be read.
pub(super) fn to_pdf(tree: &Tree) -> Option<Vec<u8>> {
    let (width, height) = (tree.size().width(), tree.size().height());
    let mut page = Page { content: Content::new(), fonts: BTreeMap::new(), opacities: Vec::new() };
    page.content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
    page.content.set_line_cap(LineCapStyle::RoundCap).set_line_join(LineJoinStyle::RoundJoin);
    page.draw_group(tree.root());

    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    // Transparency needs 1.4, and pdflatex warns of any version above 1.5.
    pdf.set_version(1, 4);
    let [catalog, pages, only_page, stream] = std::array::from_fn(|_| next.bump());
    let mut fonts = Vec::new();
    for (face, subset) in &page.fonts {
        let embedded = tree.fontdb().with_face_data(*face, |data, _| subset.embed(data, &mut pdf, &mut next))??;
        fonts.push((font_name(subset), embedded));
    }
    pdf.catalog(catalog).pages(pages);
    pdf.pages(pages).kids([only_page]).count(1);
    pdf.stream(stream, &deflated(&page.content.finish())).filter(Filter::FlateDecode);
    let mut sheet = pdf.page(only_page);
    sheet.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
    let mut resources = sheet.resources();
    resources.fonts().pairs(fonts.iter().map(|(name, font)| (Name(name.as_bytes()), *font)));
    let mut states = resources.ext_g_states();
    for (position, &opacity) in page.opacities.iter().enumerate() {
        let mut state = states.insert(Name(opacity_name(position).as_bytes())).dict();
        state.pair(Name(b"CA"), opacity).pair(Name(b"ca"), opacity);
    }
    states.finish();
    resources.finish();
    sheet.finish();
    Some(pdf.finish())
}

fn font_name(subset: &Subset) -> String {
    format!("F{}", subset.number)
}

fn opacity_name(position: usize) -> String {
    format!("O{position}")
}

/// The drawing commands so far, and the resources that they name.
struct Page {
    content: Content,
    fonts: BTreeMap<fontdb::ID, Subset>,
    opacities: Vec<f32>,
}

impl Page {
    fn draw_group(&mut self, group: &Group) {
        self.content.save_state().transform(matrix(group.transform()));
        // A scene makes only single lines translucent, so no group needs blending as a whole.
        let opacity = group.opacity().get();
        if opacity < 1.0 {
            if !self.opacities.contains(&opacity) {
                self.opacities.push(opacity);
            }
            let position = self.opacities.iter().position(|&known| known == opacity).unwrap_or(0);
            self.content.set_parameters(Name(opacity_name(position).as_bytes()));
        }
        for node in group.children() {
            match node {
                Node::Group(inner) => self.draw_group(inner),
                Node::Path(path) => self.draw_path(path),
                Node::Text(text) => self.draw_text(text),
                Node::Image(_) => {}
            }
        }
        self.content.restore_state();
    }

    fn draw_path(&mut self, path: &Path) {
        if let Some(fill) = path.fill() {
            self.fill_with(fill.paint());
            self.trace(path);
            self.content.fill_nonzero();
        }
        if let Some(stroke) = path.stroke() {
            let [red, green, blue] = rgb(stroke.paint());
            let dashes = stroke.dasharray().unwrap_or_default().iter().copied();
            self.content.set_stroke_rgb(red, green, blue).set_line_width(stroke.width().get());
            self.content.set_dash_pattern(dashes, stroke.dashoffset());
            self.trace(path);
            self.content.stroke();
        }
    }

    fn fill_with(&mut self, paint: &Paint) {
        let [red, green, blue] = rgb(paint);
        self.content.set_fill_rgb(red, green, blue);
    }

    fn trace(&mut self, path: &Path) {
        let mut last = Point::zero();
        for segment in path.data().segments() {
            let (content, from) = (&mut self.content, last);
            (_, last) = match segment {
                PathSegment::MoveTo(to) => (content.move_to(to.x, to.y), to),
                PathSegment::LineTo(to) => (content.line_to(to.x, to.y), to),
                PathSegment::CubicTo(a, b, to) => (content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y), to),
                PathSegment::QuadTo(control, to) => {
                    let handle = |end: Point| ((end.x + 2.0 * control.x) / 3.0, (end.y + 2.0 * control.y) / 3.0);
                    let (a, b) = (handle(from), handle(to));
                    (content.cubic_to(a.0, a.1, b.0, b.1, to.x, to.y), to)
                }
                PathSegment::Close => (content.close_path(), from),
            };
        }
    }

    fn draw_text(&mut self, text: &Text) {
        for span in text.layouted() {
            let Some(fill) = &span.fill else { continue };
            self.fill_with(fill.paint());
            self.content.begin_text();
            let mut face = None;
            for glyph in &span.positioned_glyphs {
                let number = self.fonts.len();
                let subset = self.fonts.entry(glyph.font).or_insert_with(|| Subset::new(number));
                if face.replace(glyph.font) != Some(glyph.font) {
                    self.content.set_font(Name(font_name(subset).as_bytes()), span.font_size.get());
                }
                // The glyph's transform scales from the font's units; PDF applies the size itself.
                let placed = glyph.outline_transform();
                let unscale = placed.sx.hypot(placed.ky).recip();
                self.content.set_text_matrix(matrix(placed.pre_scale(unscale, unscale)));
                self.content.show(Str(&subset.code(glyph.id.0, &glyph.text).to_be_bytes()));
            }
            self.content.end_text();
        }
    }
}

fn matrix(Transform { sx, ky, kx, sy, tx, ty }: Transform) -> [f32; 6] {
    [sx, ky, kx, sy, tx, ty]
}

fn rgb(paint: &Paint) -> [f32; 3] {
    let Paint::Color(color) = paint else { return [0.0; 3] };
    [color.red, color.green, color.blue].map(|channel| f32::from(channel) / 255.0)
}
