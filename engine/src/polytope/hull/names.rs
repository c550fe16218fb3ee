//! The user's own labels for vertices.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::error::{Error, Result};
use crate::polytope::shared;

/// A start with one of these words is no vertex.
const RESERVED: [&str; 5] = ["center", "centre", "interior", "outside", "tour"];

/// Each vertex's name, by the inequalities that are tight there.
#[derive(Clone, Debug, Default)]
pub struct VertexNames(Option<Arc<BTreeMap<Vec<usize>, String>>>);

impl VertexNames {
    /// From each vertex's row, name and tight inequalities.
    pub(super) fn new(vertices: impl Iterator<Item = (usize, (String, Vec<usize>))>) -> Result<Self> {
        let (mut names, mut rows) = (BTreeMap::new(), BTreeMap::new());
        for (row, (name, tight)) in vertices {
            let name = name.trim().to_owned();
            let fault = match rows.insert(name.clone(), row) {
                _ if name.is_empty() => format!("the name of point {} is empty", row + 1),
                _ if name.contains(char::is_control) => {
                    format!("the name of point {} has a control character", row + 1)
                }
                _ if RESERVED.contains(&&name.to_lowercase()[..]) => {
                    format!("a vertex cannot be named `{name}`, since that is a start of its own")
                }
                Some(first) => {
                    format!("points {} and {} are two vertices, but both are named `{name}`", first + 1, row + 1)
                }
                None => {
                    names.insert(tight, name);
                    continue;
                }
            };
            return Err(Error::new(fault).in_key(row));
        }
        Ok(Self(Some(Arc::new(names))))
    }

    pub fn are_given(&self) -> bool {
        self.0.is_some()
    }

    pub fn all(&self) -> impl Iterator<Item = &str> {
        self.0.iter().flat_map(|names| names.values()).map(String::as_str)
    }

    /// Any inequalities that fix the vertex will do.
    pub(crate) fn of(&self, tight: &[usize]) -> Option<&String> {
        let names = self.0.as_ref()?;
        names.get(tight).or_else(|| {
            let mut holders = names.iter().filter(|(all, _)| shared(tight, all).count() == tight.len());
            holders.next().filter(|_| holders.next().is_none()).map(|pair| pair.1)
        })
    }

    pub(crate) fn tight_at(&self, label: &str) -> Option<Vec<usize>> {
        self.0.as_ref()?.iter().find(|pair| pair.1 == label).map(|pair| pair.0.clone())
    }
}
