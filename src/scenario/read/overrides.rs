//! Changing a scenario's keys from the command line.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Error, Result};
use crate::scenario::runs::lists;

/// A `--set KEY=VALUE`.
#[derive(Clone, Debug)]
pub(crate) struct Override {
    pub(crate) key: String,
    pub(crate) value: String,
}

impl std::str::FromStr for Override {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let pair = text.split_once('=').filter(|(key, _)| key.split('.').all(|part| !part.trim().is_empty()));
        let (key, value) = pair.ok_or_else(|| Error::new("write it as KEY=VALUE, like polytope.dimension=12"))?;
        Ok(Self { key: key.trim().to_owned(), value: value.trim().to_owned() })
    }
}

impl Override {
    /// What it adds gets the place `span`.
    pub(crate) fn apply<'a>(&'a self, tree: &mut DeTable<'a>, span: &Range<usize>) -> Result<()> {
        let Self { key, value } = self;
        let parsed = DeValue::parse(value).map_or_else(|_| DeValue::String(value.into()), Spanned::into_inner);
        let parsed = (!value.is_empty()).then(|| respanned(parsed, span));
        let path: Vec<&str> = key.split('.').map(str::trim).collect();
        let is_absent =
            tree.get(path[0]).is_none_or(|list| list.get_ref().as_array().is_some_and(|list| list.is_empty()));
        let list = lists().find(|list| list.0 == path[0]);
        // An empty table changes no key of a run or figure, but asks that there be one.
        let is_empty = parsed.as_ref().and_then(|value| value.get_ref().as_table()).is_some_and(DeTable::is_empty);
        let only_adds = list.is_some() && path.len() == 1 && is_empty;
        if let Some((name, first)) = list.filter(|_| is_absent && (path.len() > 1 || only_adds)) {
            if parsed.is_none() {
                return Ok(());
            }
            let list = DeValue::parse(first).map_err(|cause| Error::new(cause.message()))?.into_inner();
            set_in_table(tree, &[name], Some(&respanned(list, span)), span)?;
        }
        if only_adds { Ok(()) } else { set_in_table(tree, &path, parsed.as_ref(), span) }
    }
}

fn respanned<'a>(value: DeValue<'a>, span: &Range<usize>) -> Spanned<DeValue<'a>> {
    let again = |inner: Spanned<DeValue<'a>>| respanned(inner.into_inner(), span);
    let value = match value {
        DeValue::Array(items) => DeValue::Array(items.into_iter().map(again).collect()),
        DeValue::Table(table) => DeValue::Table(
            table
                .into_iter()
                .map(|(key, inner)| (Spanned::new(span.clone(), key.into_inner()), again(inner)))
                .collect(),
        ),
        other => other,
    };
    Spanned::new(span.clone(), value)
}

/// Sets the key at `path`, or removes it if there is no `value`.
fn set_in_table<'a>(
    table: &mut DeTable<'a>,
    path: &[&'a str],
    value: Option<&Spanned<DeValue<'a>>>,
    span: &Range<usize>,
) -> Result<()> {
    let key = Spanned::new(span.clone(), path[0].into());
    if path.len() > 1 {
        let inner = table.entry(key).or_insert_with(|| Spanned::new(span.clone(), DeValue::Table(DeTable::new())));
        return set_in(inner, &path[1..], value, span);
    }
    table.remove(path[0]);
    table.extend(value.map(|value| (key, value.clone())));
    Ok(())
}

/// In a list, the next part of `path` is a position from 0, a run's name, or a key of every entry.
fn set_in<'a>(
    target: &mut Spanned<DeValue<'a>>,
    path: &[&'a str],
    value: Option<&Spanned<DeValue<'a>>>,
    span: &Range<usize>,
) -> Result<()> {
    match (target.get_mut(), path) {
        (_, []) => *target = value.ok_or_else(|| Error::new("an entry of a list cannot be removed"))?.clone(),
        (DeValue::Table(table), _) => set_in_table(table, path, value, span)?,
        (DeValue::Array(items), [part, rest @ ..]) => {
            let is_named = |item: &Spanned<DeValue<'_>>| {
                item.get_ref().get("name").and_then(|name| name.get_ref().as_str()) == Some(part)
            };
            let count = items.len();
            match items.iter().position(is_named).filter(|_| !rest.is_empty()).or_else(|| part.parse().ok()) {
                Some(position) if position < count => set_in(&mut items.as_mut()[position], rest, value, span)?,
                Some(position) => {
                    return Err(Error::new(format!(
                        "there is no entry {position}: the list has {count}, counted from 0"
                    )));
                }
                None => items.as_mut().iter_mut().try_for_each(|item| set_in(item, path, value, span))?,
            }
        }
        (_, [part, ..]) => {
            return Err(
                Error::new(format!("`{part}` cannot be set inside a plain value")).help("set the whole value instead")
            );
        }
    }
    Ok(())
}
