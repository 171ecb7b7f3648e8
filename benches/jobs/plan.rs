//! The work that a job has, and the rules that it sets.

pub const BATCH: usize = 100;
pub const WRITE_MS: u64 = 150;

#[derive(Clone)]
pub struct Plan {
    /// The milliseconds of each item's call.
    pub calls: Vec<u64>,
    /// Each item's key, counted from 0.
    pub keys: Vec<usize>,
    /// The milliseconds of each page's load, if the items come in pages, which share them equally.
    pub loads: Vec<u64>,
    pub limit: usize,
    pub key_limit: usize,
    pub starts_each_key_in_order: bool,
    pub delivers_in_order: bool,
    /// Whether the items end in batches that are written, and are not delivered one by one.
    pub writes: bool,
    /// Whether the figure is when the source's last item is done, and not when all are.
    pub times_last_item: bool,
}

impl Plan {
    /// Items of one key, with no rule but the limit.
    pub fn new(calls: Vec<u64>, limit: usize) -> Self {
        Self {
            keys: vec![0; calls.len()],
            calls,
            loads: vec![],
            limit,
            key_limit: limit,
            starts_each_key_in_order: false,
            delivers_in_order: false,
            writes: false,
            times_last_item: false,
        }
    }

    pub fn key_count(&self) -> usize {
        self.keys.iter().max().map_or(0, |last| last + 1)
    }

    /// The milliseconds that the calls take if no slot is ever idle, in all or of the busiest key.
    pub fn least_for_calls(&self) -> u64 {
        let mut sums = vec![0; self.key_count()];
        for (key, call) in self.keys.iter().zip(&self.calls) {
            sums[*key] += call;
        }
        let in_all = sums.iter().sum::<u64>().div_ceil(self.limit as u64);
        sums.iter().map(|sum| sum.div_ceil(self.key_limit as u64)).fold(in_all, u64::max)
    }
}
