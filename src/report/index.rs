//! The page that lists a batch of scenarios, with a thumbnail of each.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::folder::Folder;
use super::html;
use super::html::SIGNATURE;
use super::page::PAGE_FILE;
use crate::error::Result;
use crate::text::{counted, markup_escaped};

const INDEX_FILE: &str = "index.html";
/// The page ends with its checksum, after this.
const SEAL: &str = "<!-- crc32 ";
const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A scenario whose results were written.
pub(crate) struct Card {
    pub stem: String,
    pub title: String,
    /// The file of its first figure.
    pub figure: Option<String>,
    pub passed: bool,
}

impl Card {
    fn markup(&self) -> String {
        let encoded = |part: &str| utf8_percent_encode(part, RESERVED).to_string();
        let link = |file: &str| self.stem.split('/').chain([file]).map(encoded).collect::<Vec<_>>().join("/");
        let image = |file: &String| format!("<img src=\"{}\" alt=\"\" width=\"960\" height=\"600\"/>", link(file));
        format!(
            "<li><a href=\"{}\">{}{}</a><p class=\"note\">{}: {}</p></li>\n",
            link(PAGE_FILE),
            self.figure.as_ref().map(image).unwrap_or_default(),
            markup_escaped(&self.title),
            markup_escaped(&self.stem),
            html::verdict(self.passed)
        )
    }
}

/// Writes `index.html` in `folder`, unless the user has one of their own there. Returns a warning if so.
pub(crate) fn write_index(folder: &Path, cards: &[Card]) -> Result<Option<String>> {
    let path = folder.join(INDEX_FILE);
    if path.exists() && !is_ours(&path) {
        return Ok(Some(format!(
            "{} was not written by polyflow or has been edited, so it is left as it is",
            path.display()
        )));
    }
    let passed = cards.iter().filter(|card| card.passed).count();
    let body = format!(
        "<p class=\"note\">{passed} of {} passed.</p>\n<ul class=\"cards\">\n{}</ul>\n",
        counted(cards.len(), "scenario"),
        cards.iter().map(Card::markup).collect::<String>()
    );
    let mut folder = Folder::create(folder.to_owned())?;
    let page = html::document("polyflow scenarios", &body);
    folder.write(INDEX_FILE, format!("{page}{SEAL}{}", seal(&page)).as_bytes())?;
    folder.publish().map(|()| None)
}

fn seal(page: &str) -> String {
    format!("{} -->\n", crc32fast::hash(page.as_bytes()))
}

fn is_ours(path: &Path) -> bool {
    let text = std::fs::read_to_string(path).unwrap_or_default();
    text.starts_with(SIGNATURE) && text.rsplit_once(SEAL).is_none_or(|(page, end)| end == seal(page))
}
