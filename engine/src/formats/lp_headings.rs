//! Telling the headings of an LP file from variables and rows that have the same names.
//!
//! Pyomo and PuLP write a variable `bin` or a row `end` as they stand, on a line of their own.

use super::lp_tokens::{Token, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LpSection {
    Objective,
    Constraints,
    Cuts,
    Bounds,
    Integers,
    Binaries,
    Semicontinuous,
    Sos,
    End,
}

impl LpSection {
    fn is_list(self) -> bool {
        matches!(self, Self::Integers | Self::Binaries | Self::Semicontinuous)
    }
}

/// Each section's headings, as tokens with spaces between, the longer first.
const HEADINGS: [(LpSection, &[&str]); 8] = [
    (LpSection::Constraints, &["subject to", "such that", "lazy constraints", "st", "st.", "s.t.", "s.t"]),
    (LpSection::Cuts, &["user cuts"]),
    (LpSection::Bounds, &["bounds", "bound"]),
    (LpSection::Integers, &["generals", "general", "gen", "integers", "integer", "int"]),
    (LpSection::Binaries, &["binaries", "binary", "bin"]),
    (LpSection::Semicontinuous, &["semi - continuous", "semis", "semi", "semicontinuous"]),
    (LpSection::Sos, &["sos", "sos1"]),
    (LpSection::End, &["end"]),
];

pub(super) enum Reading {
    Name,
    /// A section's heading, and how many tokens it has.
    Heading(LpSection, usize),
    /// The same, but it is indented like a name.
    Doubtful(LpSection),
    Ambiguous,
}

/// What has been read so far.
pub(super) struct Context<'a> {
    pub section: LpSection,
    /// The heading of that section.
    pub heading: Token<'a>,
    /// The word in question names a variable.
    pub is_variable: bool,
}

/// The heading that `tokens` spell at their start, if any.
fn spelled(tokens: &[Token<'_>]) -> Option<(LpSection, usize)> {
    tokens.first().filter(|first| first.starts_line && first.kind == TokenKind::Name)?;
    let is_spelled = |heading: &str| {
        let mut texts = tokens.iter().map(|token| token.text);
        heading.split(' ').all(|word| texts.next().is_some_and(|text| word.eq_ignore_ascii_case(text)))
    };
    HEADINGS.iter().find_map(|&(section, headings)| {
        Some((section, headings.iter().find(|heading| is_spelled(heading))?.split(' ').count()))
    })
}

/// Whether a heading of `section` has a line to itself further down.
fn follows(tokens: &[Token<'_>], section: LpSection) -> bool {
    (1..tokens.len()).any(|at| {
        spelled(&tokens[at..]).is_some_and(|(found, length)| {
            found == section && tokens.get(at + length).is_some_and(|next| next.starts_line)
        })
    })
}

/// How to read the first of `tokens`, which run to the end of the file.
pub(super) fn read(tokens: &[Token<'_>], context: &Context<'_>) -> Reading {
    let Some((section, length)) = spelled(tokens) else { return Reading::Name };
    let (word, next) = (tokens[0], tokens[length.min(tokens.len() - 1)]);
    let is_before_constraints = context.section == LpSection::Objective
        && !(section == LpSection::Constraints && next.starts_line)
        && follows(tokens, LpSection::Constraints);
    let is_name = match next.kind {
        _ if length > 1 => false,
        _ if is_before_constraints => true,
        TokenKind::Relation(_) => true,
        TokenKind::Colon => is_label(tokens, section, context.section),
        TokenKind::Sign(_) if !next.starts_line => {
            context.section != LpSection::Objective || section != LpSection::Constraints
        }
        _ if !next.starts_line && next.is_word(&["free"]) => true,
        _ if context.section.is_list() && (section != LpSection::End || follows(tokens, LpSection::End)) => {
            return in_list(word, next, section, context);
        }
        _ => false,
    };
    if is_name { Reading::Name } else { Reading::Heading(section, length) }
}

/// Whether a heading's word with a colon after it labels a row.
fn is_label(tokens: &[Token<'_>], section: LpSection, within: LpSection) -> bool {
    let body = &tokens[2.min(tokens.len() - 1)..];
    let line = &body[..1 + body[1..].iter().take_while(|token| !token.starts_line).count()];
    let before_next_label =
        (0..body.len()).take_while(|&at| body[at].kind != TokenKind::Colon && spelled(&body[at..]).is_none());
    let compares = before_next_label.into_iter().any(|at| matches!(body[at].kind, TokenKind::Relation(_)));
    match section {
        LpSection::Constraints => within != LpSection::Objective && compares,
        LpSection::Bounds => {
            compares && (!body[0].starts_line || !is_bound(line) || follows(tokens, LpSection::Bounds))
        }
        _ => compares || (section == LpSection::End && body[0].kind != TokenKind::End),
    }
}

/// Whether a line has one variable, without a coefficient, and something about it.
fn is_bound(line: &[Token<'_>]) -> bool {
    let names = line.iter().filter(|token| token.kind == TokenKind::Name && !token.is_word(&["free"])).count();
    let has_coefficient =
        line.windows(2).any(|pair| matches!(pair[0].kind, TokenKind::Number(_)) && pair[1].kind == TokenKind::Name);
    names == 1 && !has_coefficient && line.len() > 1
}

/// In a list of variables, only the layout tells the two apart.
fn in_list(word: Token<'_>, next: Token<'_>, section: LpSection, context: &Context<'_>) -> Reading {
    let is_indented = |token: Token<'_>| token.indent > context.heading.indent;
    let is_capital = |token: Token<'_>| token.text.starts_with(char::is_uppercase);
    match context.is_variable {
        false if is_indented(word) => Reading::Doubtful(section),
        false => Reading::Heading(section, 1),
        true if is_indented(word) || matches!(section, LpSection::End | LpSection::Constraints) => Reading::Name,
        true if next.starts_line && is_indented(next) => Reading::Heading(section, 1),
        true if is_capital(word) != is_capital(context.heading) => Reading::Name,
        // As a heading it would have nothing under it, and an integer is relaxed anyway.
        true if context.section == LpSection::Integers && next.is_word(&["end"]) => Reading::Name,
        true => Reading::Ambiguous,
    }
}
