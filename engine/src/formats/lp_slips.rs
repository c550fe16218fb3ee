//! Variables of an LP file that are more likely a slip. Its names may hold nearly any sign, and we take them on either side.

use std::collections::{BTreeMap, HashMap};

use super::decode::TextFile;
use super::lp_tokens::{Token, TokenKind};
use super::model::Model;
use crate::error::{Error, Result};

/// `on_right` counts how often each name follows a number in a row's right side. A name that has a bound is meant.
pub(super) fn refuse_slips(
    file: &TextFile,
    tokens: &[Token<'_>],
    model: &Model,
    on_right: &BTreeMap<&str, usize>,
) -> Result<()> {
    let is_variable = |pair: &&[Token<'_>]| pair[0].kind == TokenKind::Name && pair[1].kind != TokenKind::Colon;
    let names = || tokens.windows(2).filter(is_variable).map(|pair| pair[0].text);
    let mut uses = HashMap::<&str, usize>::new();
    for name in names().filter(|name| on_right.contains_key(name)) {
        *uses.entry(name).or_default() += 1;
    }
    for name in names() {
        let (cause, remedy) = match stem(name).filter(|stem| model.has_column(stem)) {
            Some(stem) if name.contains('/') => {
                ("the LP format has no division, and `/` belongs to a name", format!("write it like 0.5 {stem}"))
            }
            Some(_) => ("`;` and `,` belong to a name in the LP format", "remove the mark".to_owned()),
            None if uses.get(name).is_some_and(|count| *count == on_right[name]) => {
                ("it stands only after right sides", "put `\\` before a unit or a remark".to_owned())
            }
            None => continue,
        };
        if model.is_unbounded_column(name) {
            let error = Error::new(format!("`{name}` would be a variable of its own: {cause}"));
            return Err(
                file.blame(name, error.help(format!("{remedy}; if it is a variable, give it a line under Bounds")))
            );
        }
    }
    Ok(())
}

/// What is left of a name without a closing mark or a divisor, if it has one.
fn stem(name: &str) -> Option<&str> {
    let is_divided = |(_, divisor): &(&str, &str)| divisor.parse::<f64>().is_ok();
    name.strip_suffix([';', ',']).or_else(|| name.rsplit_once('/').filter(is_divided).map(|parts| parts.0))
}
