//! The keys that choose a field, which flows, orbits and probes share.

use super::kind::Variation;
use crate::error::{Error, Result};
use crate::fields::{Barrier, Field, VectorField};
use crate::keyword::keywords;
use crate::scenario::schema::tables::{Parameter, refuse_keys};
use crate::scenario::schema::values::Number;

keywords! {
    pub(crate) enum FieldName as "field" {
        Linear = "linear-rescaling" | "affine" | "affine-scaling",
        Projective = "projective-rescaling" | "karmarkar",
        Barrier = "barrier",
        Central = "central-path",
    }
}

/// Defines the table of a run along a field. serde cannot both flatten shared keys and deny unknown ones.
macro_rules! field_table {
    ($name:ident, $expecting:literal, $($key:ident: $kind:ty,)*) => {
        #[derive(Clone, Debug, Deserialize)]
        #[serde(deny_unknown_fields, expecting = $expecting)]
        pub(crate) struct $name {
            pub name: Option<String>,
            pub field: FieldName,
            pub mu: Option<Number>,
            pub barrier: Option<Barrier>,
            pub level: Option<Number>,
            $(pub $key: Option<$kind>,)*
            pub depth: Option<Number>,
            pub log10_depth: Option<Number>,
            pub sweep: Option<SweepTable>,
            #[serde(default)]
            pub expect: Tables,
        }

        impl $name {
            pub fn field_keys(&self) -> FieldKeys {
                FieldKeys { field: self.field, mu: self.mu, barrier: self.barrier.clone(), level: self.level }
            }
        }
    };
}
pub(crate) use field_table;

pub(crate) struct FieldKeys {
    pub field: FieldName,
    pub mu: Option<Number>,
    pub barrier: Option<Barrier>,
    pub level: Option<Number>,
}

impl FieldKeys {
    pub fn field(self, variation: Variation<'_>) -> Result<VectorField> {
        let (is_barrier, is_projective) = (self.field == FieldName::Barrier, self.field == FieldName::Projective);
        let mu = variation.value(Parameter::Mu, self.mu);
        let foreign = [("mu", mu.is_some() && !is_barrier), ("level", self.level.is_some() && !is_projective)];
        refuse_keys(&format!("the {} field", self.field), &foreign)?;
        let kind = match (self.field, mu) {
            (FieldName::Linear, _) => Field::LinearRescaling,
            (FieldName::Central, _) => Field::CentralPath,
            (FieldName::Projective, _) => Field::ProjectiveRescaling { level: self.level.map(|level| level.0) },
            (FieldName::Barrier, Some(mu)) => Field::LogBarrier { mu },
            (FieldName::Barrier, None) => {
                return Err(Error::new("the barrier field needs its weight `mu`")
                    .help("add, say, mu = 0.1")
                    .in_key("field"));
            }
        };
        Ok(VectorField { kind, barrier: self.barrier.unwrap_or_default() })
    }
}
