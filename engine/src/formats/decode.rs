//! From bytes on disk to text with plain line ends. Every file is read through here.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use crate::error::{Error, Result};

const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];
const MEGABYTE: u64 = 1 << 20;

#[derive(Clone, Debug)]
pub struct TextFile {
    /// How messages refer to it.
    pub name: String,
    pub text: String,
    pub warnings: Vec<String>,
}

impl TextFile {
    /// Reads a file of at most `megabytes`, before and after any gzip compression is undone.
    pub fn read(path: &Path, megabytes: u64) -> Result<Self> {
        let failed = |cause: std::io::Error| Error::io("read", path, cause);
        let (file, mut bytes) = (File::open(path).map_err(failed)?, Vec::new());
        if file.metadata().map_err(failed)?.len() > megabytes * MEGABYTE {
            return Err(too_large(path, "", megabytes));
        }
        file.take(megabytes * MEGABYTE + 1).read_to_end(&mut bytes).map_err(failed)?;
        Self::unpack(path, bytes, megabytes)
    }

    /// The same for the `bytes` of such a file.
    pub fn unpack(path: &Path, mut bytes: Vec<u8>, megabytes: u64) -> Result<Self> {
        let limit = megabytes * MEGABYTE;
        if bytes.len() as u64 > limit {
            return Err(too_large(path, "", megabytes));
        }
        if bytes.starts_with(&GZIP_MARK) {
            let unpacked = || flate2::read::MultiGzDecoder::new(&bytes[..]).take(limit + 1);
            let damaged = |cause| Error::io("decompress", path, cause);
            // Measuring first keeps a small file that unpacks to gigabytes out of memory.
            let size = std::io::copy(&mut unpacked(), &mut std::io::sink()).map_err(damaged)?;
            if size > limit {
                return Err(too_large(path, " after decompression", megabytes));
            }
            let mut plain = Vec::with_capacity(size as usize);
            unpacked().read_to_end(&mut plain).map_err(damaged)?;
            bytes = plain;
        }
        Self::decode(path.display().to_string(), &bytes)
    }

    pub fn decode(name: String, bytes: &[u8]) -> Result<Self> {
        // Lines in ASCII tell the detector nothing, and are most of a large file.
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for line in bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()) {
            detector.feed(line, false);
        }
        // The domain makes it lean to Windows-1252. A byte-order mark overrules it.
        let (text, encoding, is_damaged) = detector.guess(Some(b"fr"), Utf8Detection::Allow).decode(bytes);
        if text.contains('\0') || bytes.starts_with(b"PK\x03\x04") {
            return Err(Error::new(format!("{name} is not a text file, or is UTF-16 without a byte-order mark"))
                .help("save it as plain text in UTF-8; from a spreadsheet, export CSV"));
        }
        let mut file = Self::from_text(name, &text);
        if file.text.trim().is_empty() {
            return Err(Error::new(format!("{} is empty", file.name)));
        }
        if is_damaged {
            let at = file.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
            return Err(
                file.locate(Error::new(format!("the file is marked as {}, but is not", encoding.name())), at..at + 3)
            );
        }
        if !encoding.name().starts_with("UTF") {
            let line = file.text.lines().position(|line| !line.is_ascii()).unwrap_or(0) + 1;
            let name = crate::text::capitalized(encoding.name());
            file.warnings.push(format!("{} is not UTF-8 (see line {line}), so it was read as {name}", file.name));
        }
        Ok(file)
    }

    pub fn from_text(name: String, text: &str) -> Self {
        // DOS programs end a file with Ctrl-Z.
        let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
        let text = if text.contains('\r') {
            text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.to_owned()
        };
        Self { name, text: without_fence(text), warnings: Vec::new() }
    }

    /// Points `error` at `part`, which is a slice of the text.
    pub fn blame(&self, part: &str, error: Error) -> Error {
        let start = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        self.locate(error, start..start + part.len())
    }

    /// The number of the line on which `part`, a slice of the text, begins.
    pub fn line_of(&self, part: &str) -> usize {
        self.blame(part, Error::new("")).line().unwrap_or(1)
    }

    pub fn locate(&self, error: Error, span: Range<usize>) -> Error {
        error.at(&self.name, &self.text, span)
    }
}

fn too_large(path: &Path, when: &str, megabytes: u64) -> Error {
    Error::new(format!("{} is too large{when}: the limit is {megabytes} MB", path.display()))
}

/// A file that was pasted with its Markdown fence. The lines keep their numbers.
fn without_fence(text: String) -> String {
    let fenced = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```")?.split_once('\n'));
    let blank_lines = || "\n".repeat(text[..text.len() - text.trim_start().len()].matches('\n').count() + 1);
    fenced.map(|(_, inside)| blank_lines() + inside).unwrap_or(text)
}
