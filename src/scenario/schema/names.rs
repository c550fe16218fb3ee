//! The names of runs and figures.

use crate::error::{Error, Result};
use crate::text::portable;

const LONGEST_NAME: usize = 120;

/// Checks a name that becomes part of a file's name.
pub(crate) fn check_name<'a>(name: &str, mut taken: impl Iterator<Item = &'a str>) -> Result<()> {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '/' | '\\') || (cfg!(windows) && "<>:\"|?*".contains(c));
    let fault = if name.trim().is_empty() {
        "is empty".to_owned()
    } else if let Some(forbidden) = name.chars().find(|&c| is_forbidden(c)) {
        format!("holds {forbidden:?}")
    } else if name.starts_with('.') {
        "starts with a dot".to_owned()
    } else if name.len() > LONGEST_NAME {
        format!("is longer than the limit of {LONGEST_NAME} bytes")
    } else if taken.any(|other| portable(other).to_lowercase() == portable(name).to_lowercase()) {
        "is used twice, letter case aside".to_owned()
    } else {
        return Ok(());
    };
    let shown: String = name.chars().take(40).collect();
    Err(Error::new(format!("the name {shown:?} {fault}"))
        .help("a name becomes a file's name: give each its own, like \"long-steps\"")
        .in_key("name"))
}
