//! Inequalities that are written twice.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::Polytope;
use crate::text::listed;

/// Forms are compared without so many of their last bits.
const LOOSE_BITS: u32 = 10;

impl Polytope {
    /// A warning if some inequality is a positive multiple of an earlier one.
    #[doc(hidden)]
    pub fn repeats(&self) -> Option<String> {
        let (mut first, mut pairs) = (HashMap::with_capacity(self.inequalities.len()), Vec::new());
        for (index, form) in
            self.inequalities.iter().map(|row| &row.form).enumerate().filter(|pair| !pair.1.is_constant())
        {
            let scale = form.largest_coefficient();
            let digits = |value: f64| (value / scale + 0.0).to_bits().wrapping_add(1 << (LOOSE_BITS - 1)) >> LOOSE_BITS;
            let terms: Vec<(usize, u64)> = form.terms.iter().map(|term| (term.0, digits(term.1))).collect();
            match first.entry((terms, digits(form.constant))) {
                Entry::Occupied(earlier) => pairs.push((index, *earlier.get())),
                Entry::Vacant(place) => _ = place.insert(index),
            }
        }
        let (&(later, earlier), others) = pairs.split_first()?;
        let others = match others {
            [] => String::new(),
            _ => {
                format!(" (likewise {})", listed(others.iter().map(|(a, b)| format!("{} repeats {}", a + 1, b + 1)), 4))
            }
        };
        Some(format!(
            "{} repeats {}{others}, so it counts twice in every field and center; delete one to count it once, or merge the two by `weights`",
            self.describe_inequality(later),
            self.describe_inequality(earlier)
        ))
    }
}
