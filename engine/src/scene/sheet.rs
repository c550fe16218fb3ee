//! What a user can say about a figure's page.

use super::size::Size;

/// A text that is ours unless the user removes or replaces it.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Wording {
    #[default]
    Usual,
    Removed,
    /// Already typeset.
    Given(String),
}

impl Wording {
    pub fn or<'a>(&'a self, usual: &'a str) -> &'a str {
        match self {
            Self::Usual => usual,
            Self::Removed => "",
            Self::Given(text) => text,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct AxisStyle {
    pub label: Wording,
    pub range: Option<[f64; 2]>,
}

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    pub size: Size,
    /// Typeset. Screen readers get it even if it is hidden.
    pub title: String,
    pub hides_title: bool,
    pub subtitle: Wording,
    pub hides_legend: bool,
    /// The page is cut down to what is drawn on it.
    pub is_cropped: bool,
    /// Across, and upward.
    pub axes: [AxisStyle; 2],
}
