//! Holding a run's visits to an expected or a predicted order.

use super::expectation::{Check, Expectation, VisitOrder, Wanted};
use crate::observers::Trajectory;
use crate::text::{counted, gray_code};

/// Up to this many labels are shown in full.
const LABELS_SHOWN: usize = 16;

/// The first labels, and the number and label of the visit at which two orders part, if that is later.
fn sequence(count: u64, first: &[String], parting: Option<(u64, String)>) -> String {
    let (colon, more) = (if count == 0 { "" } else { ": " }, if count > LABELS_SHOWN as u64 { " ..." } else { "" });
    let parting = parting.filter(|(number, _)| *number > LABELS_SHOWN as u64);
    let parting = parting.map_or_else(String::new, |(number, label)| format!(", and visit {number} is {label}"));
    format!("{}{colon}{}{more}{parting}", counted(count, "visit"), first[..first.len().min(LABELS_SHOWN)].join(" "))
}

pub(crate) fn check_prediction(run: &Trajectory) -> Option<Check> {
    let prediction = run.prediction.as_ref()?;
    let difference = prediction.first_difference.as_ref();
    let (predicted, measured) = (
        difference.and_then(|at| Some((at.visit, at.predicted.clone()?))),
        difference.and_then(|at| Some((at.visit, at.measured.clone()?))),
    );
    let (bound, count) = prediction
        .visit_count
        .map_or(("over ", run.visit_count.max(prediction.visits.len() as u64)), |count| ("", count));
    let labels: Vec<String> = run.visits.iter().take(LABELS_SHOWN).map(|visit| visit.label.clone()).collect();
    Some(Check {
        key: "visits",
        passed: prediction.agrees,
        expected: format!("the prediction, {bound}{}", sequence(count, &prediction.visits, predicted)),
        actual: sequence(run.visit_count, &labels, measured),
    })
}

/// Compares visits with an expected order as they come, keeping only a few.
pub(crate) struct VisitMatcher<'a> {
    order: &'a VisitOrder,
    dimension: usize,
    seen: u64,
    first: Vec<String>,
    /// The position of the first wrong label, and that label.
    mismatch: Option<(u64, String)>,
}

impl<'a> VisitMatcher<'a> {
    pub fn for_expectation(expectation: &'a Expectation, dimension: usize) -> Option<Self> {
        let Wanted::Visits(order) = &expectation.wanted else { return None };
        Some(Self { order, dimension, seen: 0, first: Vec::new(), mismatch: None })
    }

    fn len(&self) -> u64 {
        match self.order {
            VisitOrder::Labels(labels) => labels.len() as u64,
            VisitOrder::GrayCode => 1 << self.dimension.min(63),
        }
    }

    fn label(&self, position: u64) -> Option<String> {
        match self.order {
            VisitOrder::Labels(labels) => labels.get(position as usize).cloned(),
            VisitOrder::GrayCode => (position < self.len()).then(|| gray_code(position, self.dimension)),
        }
    }

    pub fn see(&mut self, label: &str) {
        // A simplex's `e1` may be written `E1`, but two names can differ in case alone.
        let is_same = |wanted: &str| wanted == label || (label.len() > 1 && wanted.replacen('E', "e", 1) == label);
        if self.mismatch.is_none() && self.label(self.seen).is_none_or(|wanted| !is_same(&wanted)) {
            self.mismatch = Some((self.seen, label.to_owned()));
        }
        if self.first.len() < LABELS_SHOWN {
            self.first.push(label.to_owned());
        }
        self.seen += 1;
    }

    pub fn verdict(self) -> Check {
        let passed = self.mismatch.is_none() && self.seen == self.len();
        let position = self.mismatch.as_ref().map_or(self.seen, |mismatch| mismatch.0);
        let parting = |label: Option<String>| label.filter(|_| !passed).map(|label| (position + 1, label));
        let wanted: Vec<String> = (0..LABELS_SHOWN as u64).map_while(|position| self.label(position)).collect();
        Check {
            key: "visits",
            passed,
            expected: sequence(self.len(), &wanted, parting(self.label(position))),
            actual: sequence(self.seen, &self.first, parting(self.mismatch.clone().map(|mismatch| mismatch.1))),
        }
    }
}
