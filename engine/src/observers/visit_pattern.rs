//! A summary of any number of visits in bounded memory: which inequalities were tight when.

use super::visits::Visit;

const MOST_BINS: usize = 1024;

/// The visits in consecutive bins of equal size.
#[derive(Clone, Debug)]
pub(crate) struct VisitPattern {
    pub visits_per_bin: u64,
    pub bins: Vec<Bin>,
    inequalities: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Bin {
    pub visits: u64,
    /// For each inequality, at how many of the visited vertices it is tight.
    pub tight_counts: Vec<u32>,
}

impl VisitPattern {
    pub fn new(inequalities: usize) -> Self {
        Self { visits_per_bin: 1, bins: Vec::new(), inequalities }
    }

    pub fn add(&mut self, visit: &Visit) {
        if self.bins.last().is_none_or(|bin| bin.visits == self.visits_per_bin) {
            if self.bins.len() == MOST_BINS {
                self.halve();
            }
            self.bins.push(Bin { visits: 0, tight_counts: vec![0; self.inequalities] });
        }
        if let Some(bin) = self.bins.last_mut() {
            bin.visits += 1;
            visit.tight.iter().for_each(|&index| bin.tight_counts[index] += 1);
        }
    }

    fn halve(&mut self) {
        let merged = |pair: &[Bin]| Bin {
            visits: pair[0].visits + pair[1].visits,
            tight_counts: pair[0].tight_counts.iter().zip(&pair[1].tight_counts).map(|(a, b)| a + b).collect(),
        };
        self.bins = self.bins.chunks_exact(2).map(merged).collect();
        self.visits_per_bin *= 2;
    }
}
