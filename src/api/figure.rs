//! A drawn figure, in any format.

use std::path::Path;

use crate::error::{Error, Result};
use crate::report::write_whole;
use crate::scene::{ImageFormat, Scene};

/// One figure of an [`crate::Outcome`].
#[derive(Clone, Debug)]
pub struct Figure {
    pub(super) name: String,
    pub(super) scene: Scene,
    pub(super) warnings: Vec<String>,
}

impl Figure {
    /// Its name in the scenario, which by default is its kind.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The same input always gives the same text.
    pub fn to_svg(&self) -> Result<String> {
        self.scene.to_svg()
    }

    /// What it cannot show as it was written, in `format`: a TeX command, or characters that the built-in font lacks.
    pub fn warnings(&self, format: ImageFormat) -> Vec<String> {
        self.warnings.iter().cloned().chain(self.scene.missing_glyphs(format)).collect()
    }

    /// The bytes of its file in `format`.
    pub fn to_image(&self, format: ImageFormat) -> Result<Vec<u8>> {
        self.scene.to_image(format)
    }

    /// Writes it in the format of the file's extension. The file appears whole or not at all, and a symbolic link is followed.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let unknown = |_| {
            Error::new(format!("cannot tell the format of {}", path.display()))
                .help("its name must end in .svg, .png or .pdf")
        };
        let format = path.extension().unwrap_or_default().to_string_lossy().parse().map_err(unknown)?;
        write_whole(path, &self.to_image(format)?[..])
    }
}
