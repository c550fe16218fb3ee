//! Seeded random numbers. A seed in a saved scenario must mean the same in every version, so only
//! ChaCha's stream, which is fixed, is taken from a library.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    /// Strictly between 0 and 1.
    pub fn uniform(&mut self) -> f64 {
        ((self.0.next_u64() >> 12) as f64 + 0.5) / (1_u64 << 52) as f64
    }

    /// Uniform on the unit sphere, by Box and Muller's normal deviates.
    pub fn direction(&mut self, dimension: usize) -> Vec<f64> {
        let normal = |_| (-2.0 * self.uniform().ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos();
        crate::algebra::unit((0..dimension).map(normal).collect())
    }
}
