//! The values that say how a figure looks: sizes, wordings, colors and dashes.

use plotters::style::RGBColor;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_untagged::UntaggedEnumVisitor;
use serde_untagged::de::Error as VisitError;

use crate::error::{Error, Result};
use crate::figure::RunStyle;
use crate::keyword::{keywords, normalized};
use crate::scene::{DASH_DOTTED, DASHED, DOTTED, Length, MUTED, Size, Wording, math, theme};

/// The palette's colors, in its order.
const COLOR_NAMES: [&str; 7] = ["blue", "red", "green", "pink", "black", "orange", "sky"];

/// A text, `false` for none, or `true` for the usual one.
#[derive(Clone, Debug)]
pub(crate) struct WordingValue(pub Wording);

/// A preset's name, or a width and a height.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SizeValue(pub Size);

struct LengthValue(Length);

keywords! {
    pub(crate) enum Dashes as "kind of dashes" {
        Solid = "solid" | "none",
        Dashed = "dashed",
        Dotted = "dotted",
        DashDotted = "dash-dotted" | "dash-dot",
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table with `color`, `dashes` or `label`")]
pub(crate) struct StyleTable {
    color: Option<String>,
    dashes: Option<Dashes>,
    label: Option<WordingValue>,
}

impl WordingValue {
    pub fn of(value: Option<&Self>) -> Wording {
        value.map(|value| value.0.clone()).unwrap_or_default()
    }
}

impl<'de> Deserialize<'de> for WordingValue {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let visitor = UntaggedEnumVisitor::new().expecting("a text, or false for none");
        let visitor = visitor.bool(|is_kept| Ok(if is_kept { Wording::Usual } else { Wording::Removed }));
        visitor.string(|text| Ok(Wording::Given(math::typeset(text)))).deserialize(input).map(Self)
    }
}

impl<'de> Deserialize<'de> for LengthValue {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let visitor = UntaggedEnumVisitor::new().expecting("a length like \"84mm\", or a number of pixels");
        let visitor = visitor.i128(|pixels| Ok(Length::Pixels(pixels as f64))).f64(|pixels| Ok(Length::Pixels(pixels)));
        visitor.string(|text| text.parse().map_err(VisitError::custom)).deserialize(input).map(Self)
    }
}

impl<'de> Deserialize<'de> for SizeValue {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        let visitor =
            UntaggedEnumVisitor::new().expecting("\"slide\", \"column\", or a size like [\"84mm\", \"60mm\"]");
        let visitor = visitor.string(|text| text.parse().map_err(VisitError::custom));
        let visitor = visitor.seq(|sides| match sides.deserialize::<Vec<LengthValue>>()?[..] {
            [LengthValue(width), LengthValue(height)] => Size::new(width, height).map_err(VisitError::custom),
            _ => Err(VisitError::custom("a size has a width and a height")),
        });
        visitor.deserialize(input).map(Self)
    }
}

impl StyleTable {
    pub fn read(&self) -> Result<RunStyle> {
        let dashes = self.dashes.map(|dashes| match dashes {
            Dashes::Solid => &[],
            Dashes::Dashed => DASHED,
            Dashes::Dotted => DOTTED,
            Dashes::DashDotted => DASH_DOTTED,
        });
        let color = self.color.as_deref().map(color).transpose().map_err(|error| error.in_key("color"))?;
        Ok(RunStyle { color, dashes, label: WordingValue::of(self.label.as_ref()) })
    }
}

fn color(text: &str) -> Result<RGBColor> {
    let name = normalized(text);
    let digits = name.strip_prefix('#').filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
    let digits = digits.map(|digits| {
        if digits.len() == 3 { digits.chars().flat_map(|digit| [digit; 2]).collect() } else { digits.to_owned() }
    });
    let code = digits.filter(|digits| digits.len() == 6).and_then(|digits| u32::from_str_radix(&digits, 16).ok());
    let written = code.map(u32::to_be_bytes).map(|[_, red, green, blue]| RGBColor(red, green, blue));
    let named = COLOR_NAMES.iter().position(|known| *known == name).map(theme::color);
    written.or(named).or(["gray", "grey"].contains(&&name[..]).then_some(MUTED)).ok_or_else(|| {
        Error::new(format!("unknown color `{text}`"))
            .help(format!("write one like \"#0068aa\", or {} or gray", COLOR_NAMES.join(", ")))
    })
}
