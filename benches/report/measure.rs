//! Times a workload's contenders in turns, so that a noisy moment falls on all of them alike.

use std::time::{Duration, Instant};

use crate::workloads::{Contender, FLOOR, OURS, Workload};

const SAMPLE: Duration = Duration::from_millis(10);
const MOST_SAMPLES: usize = 41;
const FEWEST_SAMPLES: usize = 3;
/// A contender that has had this much time, and its fewest samples, sits out the rest.
const TIME_EACH: Duration = Duration::from_millis(1500);

pub struct Measured {
    pub name: String,
    pub units: usize,
    /// Each contender's median time per unit, in nanoseconds.
    pub times: Vec<(&'static str, f64)>,
}

impl Measured {
    pub fn time_of(&self, contender: &str) -> Option<f64> {
        self.times.iter().find(|(name, _)| *name == contender).map(|(_, time)| *time)
    }

    pub fn ours(&self) -> f64 {
        self.time_of(OURS).expect("conjoin runs every workload")
    }

    pub fn fastest_peer(&self) -> (&'static str, f64) {
        let peers = self.times.iter().filter(|(name, _)| ![OURS, FLOOR].contains(name));
        *peers.min_by(|a, b| a.1.total_cmp(&b.1)).expect("every workload has a peer")
    }
}

struct Sampler {
    contender: Contender,
    runs: u64,
    spent: Duration,
    samples: Vec<f64>,
}

impl Sampler {
    /// Finds how many runs fill a sample, which also warms up.
    fn new(mut contender: Contender) -> Self {
        let mut runs = 1;
        while (contender.run)(runs) < SAMPLE {
            runs *= 2;
        }
        Self { contender, runs, spent: Duration::ZERO, samples: Vec::new() }
    }

    fn sample(&mut self) {
        if self.spent > TIME_EACH && self.samples.len() >= FEWEST_SAMPLES {
            return;
        }
        let start = Instant::now();
        // Untimed: the allocator and the caches are as the last contender left them.
        (self.contender.run)(1);
        self.samples.push((self.contender.run)(self.runs).as_nanos() as f64 / self.runs as f64);
        self.spent += start.elapsed();
    }

    fn median(&mut self) -> f64 {
        self.samples.sort_by(f64::total_cmp);
        self.samples[self.samples.len() / 2]
    }
}

pub fn measure(Workload { name, units, contenders }: Workload) -> Measured {
    let mut samplers: Vec<Sampler> = contenders.into_iter().map(Sampler::new).collect();
    for _ in 0..MOST_SAMPLES {
        samplers.iter_mut().for_each(Sampler::sample);
    }
    let times = samplers
        .iter_mut()
        .map(|sampler| (sampler.contender.name, sampler.median() / units as f64));
    Measured { name, units, times: times.collect() }
}
