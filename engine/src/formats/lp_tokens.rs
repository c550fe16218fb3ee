//! The words, numbers and signs of a CPLEX LP file.

use super::decode::TextFile;
use super::number;
use crate::arithmetic::number_length;
use crate::error::{Error, Result};
use crate::polytope::Relation;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TokenKind {
    Name,
    Number(f64),
    Sign(f64),
    Relation(Relation),
    Colon,
    Times,
    /// Past the last token.
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub starts_line: bool,
    /// That of its line.
    pub indent: usize,
}

impl Token<'_> {
    pub fn is_word(&self, words: &[&str]) -> bool {
        self.kind == TokenKind::Name && words.iter().any(|word| word.eq_ignore_ascii_case(self.text))
    }
}

/// The longer signs come first.
const SIGNS: [(&str, TokenKind); 15] = [
    ("<=", TokenKind::Relation(Relation::AtMost)),
    ("=<", TokenKind::Relation(Relation::AtMost)),
    (">=", TokenKind::Relation(Relation::AtLeast)),
    ("=>", TokenKind::Relation(Relation::AtLeast)),
    ("==", TokenKind::Relation(Relation::Equal)),
    ("<", TokenKind::Relation(Relation::AtMost)),
    ("≤", TokenKind::Relation(Relation::AtMost)),
    (">", TokenKind::Relation(Relation::AtLeast)),
    ("≥", TokenKind::Relation(Relation::AtLeast)),
    ("=", TokenKind::Relation(Relation::Equal)),
    ("+", TokenKind::Sign(1.0)),
    ("-", TokenKind::Sign(-1.0)),
    ("−", TokenKind::Sign(-1.0)),
    (":", TokenKind::Colon),
    ("*", TokenKind::Times),
];

pub(super) fn tokens(file: &TextFile) -> Result<Vec<Token<'_>>> {
    let (mut tokens, mut may_have_ended, mut comment) = (Vec::new(), false, None);
    for line in file.text.lines() {
        let (parts, mut starts_line) = (uncommented(line, &mut comment), true);
        let indent = line.len() - line.trim_start().len();
        let is_end = parts.iter().any(|part| part.eq_ignore_ascii_case("end"));
        for mut rest in parts {
            while !rest.is_empty() {
                let (kind, length) = match first_token(rest) {
                    // Anything may follow the end, and the parser refuses this if it comes to it.
                    Err(_) if may_have_ended => (TokenKind::Times, rest.len()),
                    token => token.map_err(|error| file.blame(rest, error))?,
                };
                tokens.push(Token { kind, text: &rest[..length], starts_line, indent });
                (rest, starts_line) = (rest[length..].trim_start(), false);
            }
        }
        may_have_ended |= is_end;
    }
    if let Some(opening) = comment.filter(|_| !may_have_ended) {
        return Err(file.blame(opening, Error::new("this comment is never closed").help("end it with */")));
    }
    let text = file.text.trim_end();
    tokens.push(Token { kind: TokenKind::End, text: &text[text.len()..], starts_line: true, indent: 0 });
    Ok(tokens)
}

/// The parts of a line outside comments: CPLEX's `\`, and the `//` and `/* */` that people add.
/// `open` is the start of one that goes on from an earlier line.
fn uncommented<'a>(mut line: &'a str, open: &mut Option<&'a str>) -> Vec<&'a str> {
    let mut parts = Vec::new();
    loop {
        if open.is_some() {
            let Some((_, after)) = line.split_once("*/") else { return parts };
            (line, *open) = (after, None);
        }
        // A name may hold slashes, but no star.
        let slashes = line
            .match_indices("//")
            .map(|found| found.0)
            .find(|&at| !line[..at].ends_with(|c: char| !c.is_whitespace()));
        let end = [line.find('\\'), line.find("/*"), slashes].into_iter().flatten().min().unwrap_or(line.len());
        parts.push(line[..end].trim());
        let Some(after) = line[end..].strip_prefix("/*") else { return parts };
        (*open, line) = (Some(&line[end..end + 2]), after);
    }
}

/// The first word for infinity that has a coefficient, or is added to a variable.
pub(super) fn infinity_as_name<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    let is_infinity =
        |token: &Token<'_>| token.kind == TokenKind::Number(f64::INFINITY) && token.text.starts_with(['i', 'I']);
    let within_a_line = tokens.windows(3).filter(|three| !three[2].starts_line);
    let mut names = within_a_line.filter_map(|three| match [three[0].kind, three[1].kind, three[2].kind] {
        [_, TokenKind::Number(_), _] if is_infinity(&three[2]) => Some(three[2].text),
        [TokenKind::Name, TokenKind::Sign(_), _] if is_infinity(&three[2]) && !three[1].starts_line => {
            Some(three[2].text)
        }
        [_, _, TokenKind::Sign(_)] if is_infinity(&three[1]) => Some(three[1].text),
        _ => None,
    });
    names.next()
}

fn first_token(rest: &str) -> Result<(TokenKind, usize)> {
    if rest.starts_with(['[', '^']) || rest.starts_with("->") {
        let what = if rest.starts_with("->") { "an indicator constraint" } else { "a quadratic term" };
        return Err(Error::new(format!("{what} is not linear")).help("polyflow reads linear programs only"));
    }
    if let Some(&(sign, kind)) = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign)) {
        return Ok((kind, sign.len()));
    }
    let word = word_length(rest)?;
    let is_label = rest[word..].trim_start().starts_with(':');
    if rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') && !is_label {
        let length = number_length(rest);
        if rest[length..].starts_with([',', '/']) {
            return Err(Error::new(format!("`{}` is not a number of the LP format", &rest[..word]))
                .help("write it as a decimal, with a point"));
        }
        return Ok((TokenKind::Number(number::read(&rest[..length])?), length));
    }
    let is_infinity = ["inf", "infinity", "∞"].iter().any(|name| name.eq_ignore_ascii_case(&rest[..word])) && !is_label;
    Ok((if is_infinity { TokenKind::Number(f64::INFINITY) } else { TokenKind::Name }, word))
}

/// Signs within a name's brackets belong to it, as in `f[Baden-Baden]`.
fn word_length(rest: &str) -> Result<usize> {
    let mut at = 0;
    loop {
        let ends = |c: char| c.is_whitespace() || "+-−<>=≤≥:*^[(".contains(c);
        at += rest[at..].find(ends).unwrap_or(rest.len() - at);
        let is_named = rest.starts_with(|c: char| !c.is_ascii_digit() && c != '.' && c != '(');
        let (closing, is_square) = match rest[at..].chars().next() {
            Some('[') => (']', true),
            Some('(') => (')', false),
            _ => return Ok(at),
        };
        let inside = rest[at..].find(closing).map(|length| &rest[at..=at + length]);
        let is_one_word = |inside: &&str| is_square || !inside.contains(char::is_whitespace);
        match inside.filter(is_one_word) {
            Some(inside) if is_named => at += inside.len(),
            _ if at == 0 => {
                return Err(Error::new("the LP format has no brackets round terms").help("multiply them out"));
            }
            None if is_named && is_square => {
                return Err(Error::new("a square bracket in this name is not closed").help("close it on the same line"));
            }
            _ => at += 1,
        }
    }
}
