//! A scene as SVG, PNG, PDF, an animation, or data for a plotting library.

mod animation;
#[cfg(feature = "files")]
mod artists;
#[cfg(feature = "files")]
mod image;
#[cfg(feature = "files")]
mod lettering;
#[cfg(feature = "files")]
mod pdf;
#[cfg(feature = "files")]
mod pdf_font;
mod svg;

#[cfg(feature = "files")]
pub use image::ImageFormat;
pub(crate) use svg::hex;
