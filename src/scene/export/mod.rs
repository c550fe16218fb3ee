//! A scene as SVG, PNG, PDF, an animation, or data for a plotting library.

mod animation;
#[cfg(feature = "scenarios")]
mod artists;
#[cfg(feature = "scenarios")]
mod image;
#[cfg(feature = "scenarios")]
mod lettering;
#[cfg(feature = "scenarios")]
mod pdf;
#[cfg(feature = "scenarios")]
mod pdf_font;
mod svg;

#[cfg(feature = "scenarios")]
pub use image::ImageFormat;
pub(crate) use svg::hex;
