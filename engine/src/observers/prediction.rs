//! The visits that the shadow-vertex path of the start predicts, beside those that are measured.

use serde::Serialize;

use crate::paths::{Launch, Shadow};
use crate::polytope::Polytope;

/// So many visits are kept, measured and predicted.
pub(super) const VISITS_KEPT: usize = 1024;
/// A shallow start's path can have billions of vertices that the trajectory skips.
const MOST_UNVISITED: u64 = 100_000;

#[derive(Clone, Debug, Default, Serialize)]
pub struct Prediction {
    /// The first 1,024 labels.
    pub visits: Vec<String>,
    /// `None` if the path was not followed to its end.
    pub visit_count: Option<u64>,
    pub agrees: bool,
    pub first_difference: Option<Difference>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Difference {
    /// Counted from 1.
    pub visit: u64,
    pub predicted: Option<String>,
    pub measured: Option<String>,
}

/// Takes one pivot for each visit, so it keeps pace with the path.
pub(super) struct Predictor<'a> {
    polytope: &'a Polytope,
    shadow: Shadow,
    /// The time that the run lasts, and at which the last vertex is left.
    times: (f64, f64),
    count: u64,
    compared: u64,
    prediction: Prediction,
}

impl<'a> Predictor<'a> {
    pub fn new(polytope: &'a Polytope, launch: &Launch) -> Option<Self> {
        let (times, chart) = ((launch.predicted_time?, 0.0), &launch.chart);
        let shadow = Shadow::of_point(
            chart.tableau.clone(),
            (chart.evaluator.demand.law.barrier(), &chart.state),
            launch.limit.direction,
        );
        Some(Self { polytope, shadow, times, count: 0, compared: 0, prediction: Prediction::default() })
    }

    /// The label predicted for the next visit, which is `measured`.
    pub fn compare(&mut self, measured: Option<&str>) -> Option<String> {
        let predicted = self.next_label();
        self.compared += 1;
        if predicted.as_deref() != measured && self.prediction.first_difference.is_none() {
            let (visit, predicted, measured) = (self.compared, predicted.clone(), measured.map(str::to_owned));
            self.prediction.first_difference = Some(Difference { visit, predicted, measured });
        }
        predicted
    }

    fn next_label(&mut self) -> Option<String> {
        loop {
            let stay = (self.times.1 <= self.times.0).then(|| self.shadow.next())??;
            self.times.1 = stay.until;
            if stay.is_held {
                let label = self.polytope.vertex_label(&stay.tight);
                self.count += 1;
                self.prediction.visits.extend((self.prediction.visits.len() < VISITS_KEPT).then(|| label.clone()));
                return Some(label);
            }
        }
    }

    /// An orbit that `is_cut_short` has no time to cut the prediction at, so that ends with its visits.
    pub fn finish(mut self, is_cut_short: bool) -> Prediction {
        let has_ended = is_cut_short || (0..MOST_UNVISITED).any(|_| self.compare(None).is_none());
        let agrees = self.prediction.first_difference.is_none();
        Prediction { visit_count: has_ended.then_some(self.count), agrees, ..self.prediction }
    }
}
