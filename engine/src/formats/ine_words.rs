//! The words of a cdd or lrs file, and the options among them. Both programs read word by word.

use super::decode::TextFile;
use super::number;

const KEYWORDS: [&str; 11] = [
    "H-representation",
    "V-representation",
    "hull",
    "begin",
    "end",
    "linearity",
    "equality",
    "partial_enum",
    "nonnegative",
    "minimize",
    "maximize",
];

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub text: &'a str,
    pub starts_line: bool,
    /// Its line holds words that are neither keywords nor numbers, as a title does.
    pub is_in_prose: bool,
}

impl Word<'_> {
    pub fn is(self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn is_number(self) -> bool {
        number::is_number(self.text)
    }
}

/// Whether these are the numbers of rows and columns and their type. lrs writes stars for a number that it does not know.
pub(super) fn is_size(texts: &[&str]) -> bool {
    let [height, width, kind, ..] = texts else { return false };
    (height.trim_matches('*').is_empty() || height.parse::<usize>().is_ok())
        && width.parse::<usize>().is_ok()
        && ["integer", "rational", "real"].iter().any(|known| kind.eq_ignore_ascii_case(known))
}

/// All but the comments, and the lines on which lrs gives a row's incidences.
pub(super) fn words(file: &TextFile) -> Vec<Word<'_>> {
    let mut words = Vec::new();
    for line in file.text.lines().filter(|line| !line.trim_start().starts_with("F#") && !line.starts_with("V#")) {
        let mut texts: Vec<&str> = line.split_whitespace().collect();
        let is_comment = |at: &usize| texts[*at].starts_with(['*', '#']) && !is_size(&texts[*at..]);
        texts.truncate((0..texts.len()).find(is_comment).unwrap_or(texts.len()));
        let is_plain = |text: &&str| {
            !text.starts_with(char::is_alphabetic) || KEYWORDS.iter().any(|keyword| keyword.eq_ignore_ascii_case(text))
        };
        let is_in_prose = !texts.iter().all(is_plain);
        words.extend(texts.iter().enumerate().map(|(at, &text)| Word { text, starts_line: at == 0, is_in_prose }));
    }
    words
}
