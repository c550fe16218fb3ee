//! The one error type: what is wrong, where, and what would be right.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// The result of anything that can be given bad input.
pub type Result<T> = std::result::Result<T, Error>;

/// Bad input, or a file that could not be read or written.
///
/// It displays as a compiler's message does: the cause, the line with a caret, and a hint.
/// A run that does not converge is no error; its status says so.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    message: String,
    help: Option<String>,
    key: Option<String>,
    place: Option<Place>,
}

#[derive(Clone)]
struct Place {
    file: String,
    line_number: usize,
    line: String,
    span: Range<usize>,
}

/// Bytes of a long line that are kept on each side of the fault.
const CONTEXT: usize = 200;

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details { message, help: None, key: None, place: None }))
    }

    /// The cause alone, without the place or the hint.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the input at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|place| place.line_number)
    }

    #[doc(hidden)]
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Adds a line to the help, if there is one to add.
    #[doc(hidden)]
    pub fn with_note(mut self, note: Option<String>) -> Self {
        self.0.help = self.0.help.take().into_iter().chain(note).reduce(|help, note| format!("{help}\n{note}"));
        self
    }

    /// Suggests the nearest of `choices`, or lists them if none is near.
    #[doc(hidden)]
    pub fn suggest<'a>(self, given: &str, choices: impl IntoIterator<Item = &'a str>) -> Self {
        const MOST_LISTED: usize = 24;
        let choices: Vec<&str> = choices.into_iter().collect();
        let given: String = given.to_lowercase().chars().take(64).collect();
        let distance = |choice: &str| strsim::damerau_levenshtein(&given, &choice.to_lowercase());
        let nearest = choices.iter().min_by_key(|choice| distance(choice));
        match nearest {
            Some(choice) if distance(choice) <= (given.len() / 3).max(1) && given.len() > 1 => {
                self.help(format!("did you mean `{choice}`?"))
            }
            Some(_) => {
                let more = if choices.len() > MOST_LISTED { ", ..." } else { "" };
                let listed = choices[..choices.len().min(MOST_LISTED)].join("`, `");
                self.help(format!("use one of `{listed}`{more}"))
            }
            None => self,
        }
    }

    /// Names the setting at fault. Outer names are put in front, giving a path like `flow.0.mu`.
    #[doc(hidden)]
    pub fn in_key(mut self, key: impl fmt::Display) -> Self {
        self.0.key = Some(match self.0.key.take() {
            Some(inner) => format!("{key}.{inner}"),
            None => key.to_string(),
        });
        self
    }

    /// Blames another setting instead.
    #[doc(hidden)]
    pub fn rekeyed(mut self, key: String) -> Self {
        self.0.key = Some(key);
        self
    }

    #[doc(hidden)]
    pub fn key(&self) -> Option<&str> {
        self.0.key.as_deref()
    }

    #[doc(hidden)]
    pub fn prefixed(mut self, context: impl fmt::Display) -> Self {
        self.0.message = format!("{context}: {}", self.0.message);
        self
    }

    /// Points at the bytes `span` of `text`, unless the error has a place already.
    #[doc(hidden)]
    pub fn at(mut self, file: &str, text: &str, span: Range<usize>) -> Self {
        if self.0.place.is_some() {
            return self;
        }
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = text.floor_char_boundary(span.end.min(start + CONTEXT)).clamp(start, line_end);
        let from = text.floor_char_boundary(start.saturating_sub(CONTEXT)).max(line_start);
        let to = text.floor_char_boundary(end + CONTEXT).min(line_end);
        self.0.place = Some(Place {
            file: file.to_owned(),
            line_number: text[..start].matches('\n').count() + 1,
            line: text[from..to].to_owned(),
            span: start - from..end - from,
        });
        self
    }

    /// The same error without the line that it is about, for text that the user has not seen.
    #[must_use]
    pub fn without_place(&self) -> Self {
        Self(Box::new(Details { place: None, ..(*self.0).clone() }))
    }

    #[doc(hidden)]
    pub fn io(action: &str, path: &std::path::Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot {action} {}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, help, place, .. } = &*self.0;
        let Some(place) = place else {
            write!(out, "{message}")?;
            return help.iter().try_for_each(|help| write!(out, "\n  = help: {help}"));
        };
        let snippet = Snippet::source(place.line.as_str())
            .path(place.file.as_str())
            .line_start(place.line_number)
            .annotation(AnnotationKind::Primary.span(place.span.clone()));
        let title = Level::ERROR.no_name().primary_title(message.as_str());
        let hints = help.iter().map(|help| Level::HELP.message(help.as_str()));
        out.write_str(&Renderer::plain().render(&[title.element(snippet).elements(hints)]))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}

/// Returns an error about the setting `key` unless `condition` holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $key:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::new(format!($($message)+)).in_key($key));
        }
    };
}
pub use require;
