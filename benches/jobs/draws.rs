//! Seeded latencies, in whole milliseconds, which is the step of tokio's timers.

use std::f64::consts::TAU;
use std::fmt;

/// The mean of a lognormal time with a median of 20 ms and a sigma of 1, which is 20 √e.
pub const CALL_MS: f64 = 32.974;
pub const PAGE_MS: f64 = 100.0;
pub const MESSAGE_MS: f64 = 100.0;

#[derive(Clone, Copy)]
pub enum Latencies {
    Even,
    HeavyTailed,
}

impl fmt::Display for Latencies {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Even => "even",
            Self::HeavyTailed => "heavy-tailed",
        })
    }
}

pub struct Draws {
    latencies: Latencies,
    state: u64,
}

impl Draws {
    pub fn new(latencies: Latencies) -> Self {
        Self { latencies, state: 1 }
    }

    pub fn times(&mut self, len: usize, mean_ms: f64) -> Vec<u64> {
        (0..len).map(|_| (mean_ms * self.factor()).round().max(1.0) as u64).collect()
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.uniform() * end as f64) as usize
    }

    /// Its mean is 1.
    fn factor(&mut self) -> f64 {
        match self.latencies {
            Latencies::Even => 1.0,
            Latencies::HeavyTailed => (self.normal() - 0.5).exp(),
        }
    }

    /// By the Box-Muller transform.
    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (TAU * self.uniform()).cos()
    }

    /// From 0 to just under 1, by SplitMix64.
    fn uniform(&mut self) -> f64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (self.state ^ (self.state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
    }
}
