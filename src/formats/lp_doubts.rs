//! Variables of an LP file that are more likely a slip. Its names may hold nearly any sign, and we take them on either side.

use std::collections::{BTreeMap, HashMap};

use super::decode::TextFile;
use super::lp_tokens::{Token, TokenKind};
use super::model::Model;
use crate::text::listed;

/// `on_right` counts how often each name follows a number in a row's right side.
pub(super) fn doubts(
    file: &TextFile,
    tokens: &[Token<'_>],
    model: &Model,
    on_right: &BTreeMap<&str, usize>,
) -> Vec<String> {
    let is_variable = |pair: &&[Token<'_>]| pair[0].kind == TokenKind::Name && pair[1].kind != TokenKind::Colon;
    let (mut uses, mut suspects) = (HashMap::<&str, usize>::new(), Vec::new());
    for name in tokens.windows(2).filter(is_variable).map(|pair| pair[0].text) {
        if on_right.contains_key(name) || stem(name).is_some_and(|stem| model.has_column(stem)) {
            let count = uses.entry(name).or_default();
            suspects.extend((*count == 0 && model.has_column(name)).then_some(name));
            *count += 1;
        }
    }
    let (marked, others): (Vec<&str>, Vec<&str>) = suspects.into_iter().partition(|name| stem(name).is_some());
    let remarks = others.into_iter().filter(|name| uses.get(name) == on_right.get(name)).collect();
    let kinds = [
        (marked, "since `;`, `,` and `/` belong to a name in this format"),
        (remarks, "but stands only after right sides; a remark or a unit needs `\\` before it"),
    ];
    let tell = |(names, why): (Vec<&str>, &str)| {
        let (first, others) = names.split_first()?;
        let others = if others.is_empty() { String::new() } else { format!(" (so too {})", listed(others, 4)) };
        Some(format!("`{first}` on line {} is read as a variable of its own, {why}{others}", file.line_of(first)))
    };
    kinds.into_iter().filter_map(tell).collect()
}

/// What is left of a name without a closing mark or a divisor, if it has one.
fn stem(name: &str) -> Option<&str> {
    let is_divided = |(_, divisor): &(&str, &str)| divisor.parse::<f64>().is_ok();
    name.strip_suffix([';', ',']).or_else(|| name.rsplit_once('/').filter(is_divided).map(|parts| parts.0))
}
