//! Values that may be written in several ways.

use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use serde_untagged::UntaggedEnumVisitor;
use serde_untagged::de::Error as VisitError;

use crate::formats::CsvFile;
use crate::keyword::normalized;
use crate::polytope::parse_number;

/// A finite number, written as `2`, `2.0` or `"2/3"`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number(pub f64);

/// A number that may be `inf` or `-inf`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Extended(pub f64);

/// A whole number from 0 up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Count(pub u64);

impl<'de> Deserialize<'de> for Extended {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let from_text = |text: &str| match normalized(text).trim_start_matches('+') {
            "inf" | "infinity" => Ok(f64::INFINITY),
            "-inf" | "-infinity" => Ok(f64::NEG_INFINITY),
            _ => parse_number(text).map_err(VisitError::custom),
        };
        let visitor = UntaggedEnumVisitor::new().expecting("a number, like 2, 0.25 or \"2/3\"");
        visitor.i128(|whole| Ok(whole as f64)).f64(Ok).string(from_text).deserialize(input).map(Self)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match Extended::deserialize(input)?.0 {
            value if value.is_finite() => Ok(Self(value)),
            value => Err(D::Error::custom(format!("{value} is not a finite number"))),
        }
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        match Number::deserialize(input)?.0 {
            value if value >= 0.0 && value.fract() == 0.0 => Ok(Self(value as u64)),
            value => Err(D::Error::custom(format!("expected a whole number from 0 up, found {value}"))),
        }
    }
}

/// A vertex's label.
#[derive(Clone, Debug)]
pub(crate) struct Label(pub String);

impl<'de> Deserialize<'de> for Label {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let visitor = UntaggedEnumVisitor::new().expecting("a vertex's label in quotes, as `polyflow info` lists them");
        visitor.string(|text| Ok(text.to_owned())).deserialize(input).map(Self)
    }
}

/// A constraint, by its number or its name.
#[derive(Clone, Debug)]
pub(crate) enum Row {
    Number(Count),
    Name(String),
}

/// One, or a list of them.
#[derive(Clone, Debug)]
pub(crate) struct Rows(pub Vec<Row>);

impl<'de> Deserialize<'de> for Rows {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let read = |value: toml::Value| match (value.clone().try_into(), value) {
            (Ok(number), _) => Ok(Row::Number(number)),
            (_, toml::Value::String(name)) => Ok(Row::Name(name)),
            (_, other) => Err(D::Error::custom(format!("expected a constraint's number or name, found {other}"))),
        };
        match toml::Value::deserialize(input)? {
            toml::Value::Array(list) => list.into_iter().map(read).collect(),
            one => read(one).map(|row| vec![row]),
        }
        .map(Self)
    }
}

impl Count {
    pub fn size(self) -> usize {
        usize::try_from(self.0).unwrap_or(usize::MAX)
    }
}

pub(crate) fn plain(numbers: &[Number]) -> Vec<f64> {
    numbers.iter().map(|number| number.0).collect()
}

/// A list written out, or text that stands for it.
#[derive(Clone, Debug)]
pub(crate) enum ListOrText<T> {
    List(Vec<T>),
    Text(String),
}

/// A list written out, or the CSV file that holds it: its name, or a table with that and its layout.
#[derive(Clone, Debug)]
pub(crate) enum ListOrFile<T> {
    List(Vec<T>),
    File(CsvFile),
    Sparse(SparseMatrix),
}

/// A matrix by its nonzero entries. Rows and columns are numbered from 1. Entries at one place add up.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SparseMatrix {
    pub shape: [Count; 2],
    pub rows: Vec<Count>,
    pub columns: Vec<Count>,
    pub values: Vec<Number>,
}

/// A list written out, or a table that describes it.
#[derive(Clone, Debug)]
pub(crate) enum ListOrTable<T, U> {
    List(Vec<T>),
    Table(U),
}

/// A table, or a list of them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tables(pub Vec<toml::Table>);

impl<'de> Deserialize<'de> for Tables {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        let visitor = UntaggedEnumVisitor::new().expecting("a table, or a list of tables");
        visitor
            .map(|table| Ok(vec![table.deserialize()?]))
            .seq(|tables| tables.deserialize())
            .deserialize(input)
            .map(Self)
    }
}

/// `start` or `at`.
#[derive(Clone, Debug)]
pub(crate) enum PointValue {
    Center,
    Interior,
    Outside,
    Tour,
    /// By its label.
    Vertex(String),
    Coordinates(Vec<Number>),
    Table(PointTable),
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PointTable {
    pub slacks: Option<BTreeMap<String, Number>>,
    pub log10_slacks: Option<BTreeMap<String, Extended>>,
    pub toward: Option<Vec<Count>>,
    pub order: Option<Vec<Count>>,
    pub route: Option<ListOrText<Label>>,
    pub mu: Option<Number>,
}

pub(super) const POINT_FORMS: &str = "\"center\", \"interior\", \"tour\", a vertex's label, a list of coordinates, { slacks = { 1 = 1e-9, ... } }, { mu = 1 } or { route = [...] }";

/// These are visited by hand, since an untagged visitor loses the place of an error inside.
mod by_hand {
    use std::fmt;
    use std::marker::PhantomData;

    use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
    use serde::de::{MapAccess, SeqAccess, Visitor};

    use super::{
        CsvFile, Deserialize, Deserializer, ListOrFile, ListOrTable, ListOrText, POINT_FORMS, PointValue, normalized,
    };

    struct EitherForm<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for EitherForm<ListOrFile<T>> {
        type Value = ListOrFile<T>;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("an array, a CSV file's name, or a table like { file = \"a.csv\", header = true }")
        }

        fn visit_str<E>(self, name: &str) -> Result<Self::Value, E> {
            Ok(ListOrFile::File(CsvFile { file: name.to_owned(), ..CsvFile::default() }))
        }

        fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items)).map(ListOrFile::List)
        }

        fn visit_map<A: MapAccess<'de>>(self, keys: A) -> Result<Self::Value, A::Error> {
            let table = toml::Table::deserialize(MapAccessDeserializer::new(keys))?;
            let is_sparse = ["shape", "values"].iter().any(|key| table.contains_key(*key));
            let read = if is_sparse {
                table.try_into().map(ListOrFile::Sparse)
            } else {
                table.try_into().map(ListOrFile::File)
            };
            read.map_err(|error| serde::de::Error::custom(error.message()))
        }
    }

    impl<'de, T: Deserialize<'de>> Deserialize<'de> for ListOrFile<T> {
        fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            input.deserialize_any(EitherForm::<Self>(PhantomData))
        }
    }

    impl<'de, T: Deserialize<'de>> Visitor<'de> for EitherForm<ListOrText<T>> {
        type Value = ListOrText<T>;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("a list or a string")
        }

        fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
            Ok(ListOrText::Text(text.to_owned()))
        }

        fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items)).map(ListOrText::List)
        }
    }

    impl<'de, T: Deserialize<'de>> Deserialize<'de> for ListOrText<T> {
        fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            input.deserialize_any(EitherForm::<Self>(PhantomData))
        }
    }

    impl<'de, T: Deserialize<'de>, U: Deserialize<'de>> Visitor<'de> for EitherForm<ListOrTable<T, U>> {
        type Value = ListOrTable<T, U>;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("a list or a table")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items)).map(ListOrTable::List)
        }

        fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<Self::Value, A::Error> {
            U::deserialize(MapAccessDeserializer::new(table)).map(ListOrTable::Table)
        }
    }

    impl<'de, T: Deserialize<'de>, U: Deserialize<'de>> Deserialize<'de> for ListOrTable<T, U> {
        fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            input.deserialize_any(EitherForm::<Self>(PhantomData))
        }
    }

    impl<'de> Visitor<'de> for EitherForm<PointValue> {
        type Value = PointValue;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str(POINT_FORMS)
        }

        fn visit_str<E: serde::de::Error>(self, text: &str) -> Result<PointValue, E> {
            match normalized(text).as_str() {
                "center" | "centre" => Ok(PointValue::Center),
                "interior" => Ok(PointValue::Interior),
                "outside" => Ok(PointValue::Outside),
                "tour" => Ok(PointValue::Tour),
                _ => Ok(PointValue::Vertex(text.to_owned())),
            }
        }

        fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<PointValue, A::Error> {
            Vec::deserialize(SeqAccessDeserializer::new(items)).map(PointValue::Coordinates)
        }

        fn visit_map<A: MapAccess<'de>>(self, table: A) -> Result<PointValue, A::Error> {
            Deserialize::deserialize(MapAccessDeserializer::new(table)).map(PointValue::Table)
        }
    }

    impl<'de> Deserialize<'de> for PointValue {
        fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
            input.deserialize_any(EitherForm::<Self>(PhantomData))
        }
    }
}
