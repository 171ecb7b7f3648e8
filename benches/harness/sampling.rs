//! Times a workload's contenders in turns, so that a noisy moment falls on all of them alike.

use std::time::{Duration, Instant};

use crate::workload::{Contender, is_peer};

/// A peer that is this many times slower than another cannot be the fastest, whatever the noise.
const FAR_BEHIND: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Effort {
    row: Duration,
    /// Well under a time slice, so that few samples are interrupted.
    sample: Duration,
    fewest_rounds: usize,
}

impl Effort {
    pub const FULL: Self = Self {
        row: Duration::from_millis(700),
        sample: Duration::from_millis(1),
        fewest_rounds: 7,
    };
    pub const QUICK: Self = Self {
        row: Duration::from_millis(300),
        sample: Duration::from_micros(250),
        fewest_rounds: 3,
    };
}

struct Sampler<'a> {
    contender: &'a mut Contender,
    length: Duration,
    runs: u64,
    spent: Duration,
    /// Nanoseconds for one run, in ascending order.
    samples: Vec<f64>,
}

impl<'a> Sampler<'a> {
    /// Finds how many runs fill a sample, which also warms up.
    fn new(contender: &'a mut Contender, length: Duration) -> Self {
        let mut runs = 1;
        while (contender.run)(runs) < length {
            runs *= 2;
        }
        Self { contender, length, runs, spent: Duration::ZERO, samples: Vec::new() }
    }

    fn sample(&mut self) {
        let start = Instant::now();
        // Untimed: the allocator and the caches are as the last contender left them.
        (self.contender.run)(1);
        let took = (self.contender.run)(self.runs);
        self.samples.push(took.as_nanos() as f64 / self.runs as f64);
        self.samples.sort_by(f64::total_cmp);
        self.spent += start.elapsed();
        // A cold or interrupted run can make the first estimate too low.
        if took < self.length / 2 {
            self.runs *= 2;
        }
    }

    fn median(&self) -> Option<f64> {
        self.samples.get(self.samples.len() / 2).copied()
    }

    fn is_far_behind(&self, fastest_peer: f64) -> bool {
        let best = self.samples.first();
        is_peer(self.contender.name) && best.is_some_and(|best| *best > FAR_BEHIND * fastest_peer)
    }
}

/// Each contender's median time for one run, in nanoseconds.
pub fn medians(contenders: &mut [Contender], effort: Effort) -> Vec<(&'static str, f64)> {
    let start = Instant::now();
    let share = effort.row / contenders.len() as u32;
    let mut samplers: Vec<Sampler> =
        contenders.iter_mut().map(|contender| Sampler::new(contender, effort.sample)).collect();
    let mut rounds = 0;
    while rounds < effort.fewest_rounds || start.elapsed() < effort.row {
        let peers = samplers.iter().filter(|sampler| is_peer(sampler.contender.name));
        let fastest_peer = peers.filter_map(Sampler::median).fold(f64::INFINITY, f64::min);
        for sampler in &mut samplers {
            if sampler.spent < share || !sampler.is_far_behind(fastest_peer) {
                sampler.sample();
            }
        }
        rounds += 1;
    }
    samplers
        .iter()
        .filter_map(|sampler| Some((sampler.contender.name, sampler.median()?)))
        .collect()
}
