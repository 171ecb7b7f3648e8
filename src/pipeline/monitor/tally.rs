//! The running totals for the stages of one name.

use alloc::string::String;
use std::sync::{Arc, Mutex};

use super::StageReport;
use super::time::{Clock, Instant};
use crate::engine::inquiry::Load;
use crate::pipeline::lock::lock;

/// A figure for all slots, for those that run a job, and for those that are blocked.
type ByUse<T> = [T; 3];

#[derive(Default)]
struct Totals {
    items: u64,
    /// The sum of the stages' loads. Several limits of `usize::MAX` fit in it.
    slots: ByUse<u128>,
    /// The slots' seconds up to `since`.
    seconds: ByUse<f64>,
    /// When `slots` last changed, while there are any.
    since: Option<Instant>,
    clock: Clock,
}

impl Totals {
    fn seconds_until(&self, now: Instant) -> ByUse<f64> {
        let elapsed =
            self.since.map_or(0.0, |since| now.saturating_duration_since(since).as_secs_f64());
        core::array::from_fn(|usage| self.seconds[usage] + self.slots[usage] as f64 * elapsed)
    }

    fn change(&mut self, old: Load, new: Load, now: Instant) {
        self.seconds = self.seconds_until(now);
        let [old, new] = [old, new].map(|load| [load.slots, load.running, load.blocked]);
        self.slots = core::array::from_fn(|usage| {
            self.slots[usage] + new[usage] as u128 - old[usage] as u128
        });
        self.since = (self.slots[0] > 0).then_some(now);
        // A monitor that outlives its pipelines must not keep their runtime alive.
        if self.since.is_none() {
            self.clock = Clock::default();
        }
    }
}

pub(super) struct Tally {
    pub(super) name: String,
    totals: Mutex<Totals>,
}

impl Tally {
    pub(super) fn new(name: &str) -> Self {
        Self { name: name.into(), totals: Mutex::default() }
    }

    pub(super) fn report(&self) -> StageReport {
        let totals = lock(&self.totals);
        let [all, busy, blocked] = match totals.since {
            Some(_) => totals.seconds_until(totals.clock.now()),
            None => totals.seconds,
        };
        let share = |seconds: f64| if all > 0.0 { (seconds / all).min(1.0) } else { 0.0 };
        StageReport {
            name: self.name.clone(),
            items: totals.items,
            running: totals.slots[1].try_into().unwrap_or(usize::MAX),
            busy: share(busy),
            blocked: share(blocked),
        }
    }
}

/// One stage's part in a tally, which it takes back as it is dropped.
pub(in crate::pipeline) struct Gauge {
    tally: Arc<Tally>,
    load: Load,
}

impl Gauge {
    pub(super) fn new(tally: Arc<Tally>) -> Self {
        Self { tally, load: Load::default() }
    }

    /// Call after each poll. The clock is read only if the load has changed.
    pub(super) fn note(&mut self, load: Load, has_given_item: bool) {
        if load == self.load && !has_given_item {
            return;
        }
        let mut totals = lock(&self.tally.totals);
        totals.items += u64::from(has_given_item);
        if load != self.load {
            if totals.since.is_none() {
                totals.clock = Clock::of_this_thread();
            }
            totals.change(self.load, load, Instant::now());
            self.load = load;
        }
    }
}

impl Drop for Gauge {
    fn drop(&mut self) {
        if self.load != Load::default() {
            let mut totals = lock(&self.tally.totals);
            let now = totals.clock.now();
            totals.change(self.load, Load::default(), now);
        }
    }
}
