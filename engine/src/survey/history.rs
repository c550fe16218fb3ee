//! The iterates that a center method records on its way.

/// When this many iterates are kept, every other one goes.
const MOST_KEPT: usize = 400;

/// An iterate in scaled variables.
#[derive(Clone, Debug)]
pub struct Record {
    pub iteration: u64,
    pub x: Vec<f64>,
    pub values: Vec<(&'static str, f64)>,
}

/// A bounded number of iterates, evenly spread, with the last always among them.
#[derive(Clone, Debug, Default)]
pub struct History {
    kept: Vec<Record>,
    halvings: u32,
}

impl History {
    /// Records the next iterate and returns its number.
    pub fn record(&mut self, x: Vec<f64>, values: &[(&'static str, f64)]) -> u64 {
        let iteration = self.kept.last().map_or(0, |last| last.iteration + 1);
        self.halvings += u32::from(self.kept.len() >= MOST_KEPT);
        let stride = 1 << self.halvings;
        self.kept.retain(|record| record.iteration % stride == 0);
        self.kept.push(Record { iteration, x, values: values.to_vec() });
        iteration
    }

    pub fn points_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        self.kept.iter_mut().map(|record| &mut record.x)
    }

    pub fn records(&self) -> &[Record] {
        &self.kept
    }
}
