//! Numbers and lists as people read them.

use crate::error::{Error, Result};

/// Numbers of these sizes are shorter, or clearer, without an exponent.
const PLAIN: std::ops::Range<f64> = 1e-4..1e9;
const PLAIN_POWER: f64 = 1e4;
/// Above this, `f64` holds no reliable decimals.
const WITH_DECIMALS: f64 = 1e13;

/// `value` to `digits` significant digits, without trailing zeros.
pub fn rounded(value: f64, digits: usize) -> String {
    exact(nearest(value, digits))
}

/// The number nearest to `value` that has `digits` significant digits.
pub fn nearest(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Fails if `written`, a decimal, is finite and not zero, but `f64` has made `value` one of those.
pub fn check_range(written: &str, value: f64) -> Result<f64> {
    let mantissa = || written.split(['e', 'E', 'd', 'D']).next().unwrap_or_default();
    let is_lost = (value == 0.0 || value.is_infinite()) && mantissa().contains(|c: char| matches!(c, '1'..='9'));
    if is_lost {
        Err(out_of_range(&format!("`{}`", written.chars().take(60).collect::<String>()), value))
    } else {
        Ok(value)
    }
}

pub fn out_of_range(what: &str, value: f64) -> Error {
    let (size, read) = if value == 0.0 { ("small", "0") } else { ("large to be a finite number", "infinite") };
    Error::new(format!("{what} is too {size}: in f64 it would be {read}"))
        .help("numbers reach from about 1e-308 to 1e308, and a start's slacks down to 1e-300")
}

/// The shortest text that reads back as `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".to_owned()
    } else if PLAIN.contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// Six digits, with an exponent from 1e4 on: for parameters that are powers of ten.
pub(crate) fn compact(value: f64) -> String {
    if value.abs() < PLAIN_POWER { rounded(value, 6) } else { format!("{:e}", nearest(value, 6)) }
}

/// A vector in parentheses, cut short if it is long.
pub fn point(values: &[f64], digits: usize) -> String {
    // Far from the origin, the last places before the decimal point and just after it tell points apart.
    let places =
        |value: f64| if value.abs() < WITH_DECIMALS { digits.max(value.abs().log10() as usize + 3) } else { digits };
    format!("({})", listed(values.iter().map(|&value| rounded(value, places(value))), 8))
}

/// The first `most` items with commas between, and a count of the rest.
pub fn listed<T: ToString>(items: impl IntoIterator<Item = T>, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(", "),
        rest => format!("{}, and {} more", shown.join(", "), grouped(rest as u64)),
    }
}

/// A whole number with commas between the thousands.
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}

/// A count with its noun: "1 visit", "8 vertices".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    let plural = match noun {
        _ if count == 1 => noun.to_owned(),
        _ if noun.ends_with("vertex") => noun.replace("vertex", "vertices"),
        _ => noun.strip_suffix('y').map_or_else(|| format!("{noun}s"), |stem| format!("{stem}ies")),
    };
    format!("{} {plural}", grouped(count))
}

pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// Users' text with control characters, which XML forbids and terminals obey, made spaces.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

/// A file's name that Windows takes too. Whatever follows a dot, `con` or `aux` is a device there, and gets a `_` before it.
pub fn portable(name: &str) -> String {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    let is_port = port.is_some_and(|number| number.chars().count() == 1 && "0123456789¹²³".contains(number));
    let is_device = is_port || ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&&stem[..]);
    if is_device { format!("_{name}") } else { name.to_owned() }
}

/// Users' text made safe between tags or in a quoted attribute of SVG or HTML.
pub fn markup_escaped(text: &str) -> String {
    text.split('\n')
        .map(printable)
        .collect::<Vec<_>>()
        .join("\n")
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// The label of a cube's vertex at this `position` of the Gray code.
pub fn gray_code(position: u64, dimension: usize) -> String {
    let code = position ^ (position >> 1);
    (0..dimension).map(|bit| if code >> bit.min(63) & 1 == 1 { '1' } else { '0' }).collect()
}

/// A spreadsheet would run a cell that begins with one of these.
pub(crate) const FORMULA_SIGNS: [char; 4] = ['=', '+', '-', '@'];

/// The text of a cell, with an apostrophe before it if it would be run.
pub fn no_formula(text: &str) -> String {
    format!("{}{text}", if text.trim_start().starts_with(FORMULA_SIGNS) { "'" } else { "" })
}
