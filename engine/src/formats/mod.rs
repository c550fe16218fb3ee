//! Reading users' files: solver formats and spreadsheets, however they were saved.

mod cell;
mod decode;
mod ine;
mod ine_words;
mod lp;
mod lp_headings;
mod lp_slips;
mod lp_tokens;
mod margins;
mod model;
mod mps;
mod number;
mod sheet;
mod table;

pub use decode::TextFile;
pub use table::{CsvFile, Guesses, Table};

use std::path::Path;

use crate::error::{Error, Result};
use crate::limits::DATA_MEGABYTES;
use crate::polytope::Polytope;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Mps,
    Lp,
    Ine,
    Ext,
}

impl Format {
    /// By the file's extension, in any letter case, and under any `.gz`.
    pub fn of(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy().to_lowercase();
        match name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "mps" | "fmps" | "freemps" => Some(Self::Mps),
            "lp" => Some(Self::Lp),
            "ine" => Some(Self::Ine),
            "ext" => Some(Self::Ext),
            _ => None,
        }
    }

    pub fn parse(self, file: &TextFile) -> Result<Polytope> {
        let mut polytope = match self {
            Self::Mps => mps::parse(file),
            Self::Lp => lp::parse(file),
            Self::Ine | Self::Ext => ine::parse(file, self == Self::Ext),
        }?;
        if polytope.variables.is_empty() {
            return Err(Error::new(format!("{} has no variables", file.name)));
        }
        polytope.warnings.splice(..0, file.warnings.iter().cloned());
        Ok(polytope)
    }
}

impl Polytope {
    /// Reads an MPS (`.mps`), CPLEX LP (`.lp`) or cdd/lrs (`.ine`, `.ext`) file, which may be gzipped.
    ///
    /// The inequalities are the rows' sides in file order, then the bounds. Integrality is
    /// dropped; [`Self::warnings`] tells of that, and of any choice made where solvers disagree.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let unknown = || {
            Error::new(format!("cannot tell the format of {}", path.display()))
                .help("its name must end in .mps, .lp, .ine or .ext, and may have .gz after that")
        };
        Format::of(path).ok_or_else(unknown)?.parse(&TextFile::read(path, DATA_MEGABYTES)?)
    }

    /// What the reader of a file dropped, or had to decide.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
