//! A scene as PNG or PDF. The font is built in, so the bytes are the same on every machine.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use dejavu::sans_condensed::{bold, bold_oblique, oblique, regular};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree, fontdb};

use super::lettering::{laid_out, missing};
use super::pdf::to_pdf;
use super::svg::CENTERING;
use crate::error::{Error, Result};
use crate::keyword::keywords;
use crate::scene::shapes::{Item, Scene, Shape};
use crate::text::listed;

/// Pixels of a PNG to one of its SVG, so that a slide fills a 1080p screen; and to an inch of a true size.
const PNG_SCALE: f32 = 2.0;
const PNG_DPI: f32 = 600.0;
const MOST_PIXELS: f32 = 8_000.0;
const POINTS_PER_INCH: f32 = 72.0;

keywords! {
    /// A file format for figures.
    #[non_exhaustive]
    pub enum ImageFormat as "figure format" {
        /// For browsers and notebooks.
        Svg = "svg",
        /// Pixels.
        Png = "png",
        /// For papers.
        Pdf = "pdf",
    }
}

static FONTS: LazyLock<Arc<fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = fontdb::Database::new();
    for face in [regular(), bold(), oblique(), bold_oblique()] {
        fonts.load_font_source(fontdb::Source::Binary(Arc::new(face)));
    }
    let family = fonts.faces().flat_map(|face| &face.families).map(|family| family.0.clone()).next();
    fonts.set_sans_serif_family(family.unwrap_or_default());
    Arc::new(fonts)
});

fn failure(cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot convert the figure: {cause}"))
}

impl Scene {
    pub fn to_image(&self, format: ImageFormat) -> Result<Vec<u8>> {
        match format {
            ImageFormat::Svg => self.to_svg().map(String::into_bytes),
            ImageFormat::Png => {
                let pixels = self.to_pixels()?;
                let (png, size) = (pixels.encode_png().map_err(failure)?, self.sheet.size);
                let per_meter = 1e3 * f64::from(pixels.width()) / (self.page.width() * size.unit());
                Ok(if size.is_physical { with_resolution(png, per_meter.round() as u32) } else { png })
            }
            ImageFormat::Pdf => to_pdf(&self.to_tree()?).ok_or_else(|| failure("a font cannot be embedded")),
        }
    }

    /// A warning if it has characters that cannot be shown in this format.
    pub fn missing_glyphs(&self, format: ImageFormat) -> Option<String> {
        let texts =
            self.items.iter().filter_map(|item| if let Shape::Text(text) = &item.shape { Some(text) } else { None });
        let missing: BTreeSet<char> = texts.flat_map(missing).collect();
        (format != ImageFormat::Svg && !missing.is_empty()).then(|| {
            format!(
                "the font of PNG and PDF figures lacks {}, and shows � there; the SVG has the text whole",
                listed(missing, 8)
            )
        })
    }

    fn to_pixels(&self) -> Result<Pixmap> {
        let tree = self.to_tree()?;
        let (width, height) = (tree.size().width(), tree.size().height());
        let scale = if self.sheet.size.is_physical { PNG_DPI / POINTS_PER_INCH } else { PNG_SCALE };
        let scale = scale.min(MOST_PIXELS / width.max(height));
        let mut pixels =
            Pixmap::new((width * scale) as u32, (height * scale) as u32).ok_or_else(|| failure("it has no area"))?;
        resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
        Ok(pixels)
    }

    fn to_tree(&self) -> Result<Tree> {
        let lines = |item: &Item| match &item.shape {
            Shape::Text(text) => laid_out(text, self.sheet.size).into_iter().map(Shape::Text).collect(),
            shape => vec![shape.clone()],
        };
        let items =
            self.items.iter().flat_map(|item| lines(item).into_iter().map(|shape| Item { role: item.role, shape }));
        let still = Self { items: items.collect(), page: self.page, ..Self::blank(&self.sheet, &self.description) };
        Tree::from_str(
            &still.to_svg()?.replace(CENTERING, ""),
            &Options { fontdb: Arc::clone(&FONTS), dpi: POINTS_PER_INCH, ..Options::default() },
        )
        .map_err(failure)
    }
}

/// Adds the chunk that tells a PNG's true size, which the encoder cannot write, after its header.
fn with_resolution(mut png: Vec<u8>, pixels_per_meter: u32) -> Vec<u8> {
    const HEADER_END: usize = 33;
    let body = [&b"pHYs"[..], &pixels_per_meter.to_be_bytes(), &pixels_per_meter.to_be_bytes(), &[1]].concat();
    let chunk = [&9_u32.to_be_bytes()[..], &body, &crc32fast::hash(&body).to_be_bytes()].concat();
    png.splice(HEADER_END..HEADER_END, chunk);
    png
}
