//! Which stage is slow.

mod tally;
mod time;
mod watch;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use std::sync::{Arc, Mutex};

use tally::{Gauge, Tally};
pub use watch::Watch;

use super::lock::lock;

/// Shows how busy the stages are that have been given to it by [`watch`](super::Pipeline::watch).
///
/// It is a cheap handle, which any thread can read at any time: while a pipeline runs or hangs, and after
/// it has ended. Stages of one name share a report, so a monitor can outlive many pipelines.
///
/// ```
/// # #[cfg(not(feature = "tokio"))] fn main() {}
/// # #[cfg(feature = "tokio")]
/// # #[tokio::main(flavor = "current_thread", start_paused = true)]
/// # async fn main() {
/// use conjoin::pipeline::{Monitor, Pipeline};
/// use tokio::time::{Duration, sleep};
///
/// let (monitor, work) = (Monitor::new(), |()| sleep(Duration::from_millis(100)));
/// let fetched = Pipeline::iter([(); 400]).map_ordered(8, work).watch(&monitor, "fetch");
/// fetched.map_ordered(2, work).watch(&monitor, "store").collect::<()>().await;
///
/// assert_eq!(monitor.to_string(), "\
/// stage  items  running  busy  blocked
/// fetch    400        0   25%      74%
/// store    400        0  100%       0%");
/// # }
/// ```
///
/// | You see | It means | Try |
/// |---|---|---|
/// | A stage is busy nearly all the time | It is the slow one. | A higher limit, or larger batches |
/// | An ordered map is mostly blocked, and the next stage is not busy | Its outputs wait behind its slowest jobs. | [`run_ahead`](super::Pipeline::run_ahead) |
/// | No stage is busy, and the last map is blocked even with `run_ahead` | The consumer is the slow one. | Making its work a map, which can be watched |
/// | A map with `per_key` is partly busy, and a higher limit only lowers that figure | Its keys are at their limit. | More jobs for each key, or more `run_ahead` to reach other keys |
/// | A stage is busy only part of the time, and the map before it is blocked | They take turns, and do not overlap. | [`batches`](super::Pipeline::batches) or [`buffer`](super::Pipeline::buffer) |
///
/// A stage's time runs from its first poll to its end, so one that ends long before the others can be busy
/// without being the slow one. It is tokio's time with the feature `tokio`, so that a paused clock counts, and
/// otherwise the system's. A job is seen only while it waits, so work that computes without ever waiting does
/// not show as busy.
#[derive(Clone, Default)]
pub struct Monitor {
    tallies: Arc<Mutex<Vec<Arc<Tally>>>>,
}

impl Monitor {
    /// Makes a monitor that follows no stage yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// A report for each name, in the order of the first calls of `watch` with them.
    pub fn stages(&self) -> Vec<StageReport> {
        lock(&self.tallies).iter().map(|tally| tally.report()).collect()
    }

    pub(super) fn gauge(&self, name: &str) -> Gauge {
        let mut tallies = lock(&self.tallies);
        let known = tallies.iter().find(|tally| tally.name == name).cloned();
        Gauge::new(known.unwrap_or_else(|| {
            let tally = Arc::new(Tally::new(name));
            tallies.push(tally.clone());
            tally
        }))
    }
}

impl Debug for Monitor {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("stages", &self.stages()).finish()
    }
}

/// A table with a line for each stage, and no newline at its end. It is for people, and may change.
impl Display for Monitor {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let stages = self.stages();
        let names = Vec::from_iter(stages.iter().map(|stage| printable(&stage.name)));
        let left = names.iter().map(|name| name.chars().count()).fold("stage".len(), usize::max);
        let digits = stages.iter().map(|stage| stage.items.max(1).ilog10() as usize + 1);
        let wide = digits.fold("items".len(), usize::max);
        // A width in a format must fit in 16 bits.
        let left = left.min(u16::MAX.into());
        write!(f, "{:left$}  {:>wide$}  running  busy  blocked", "stage", "items")?;
        for (name, StageReport { items, running, busy, blocked, .. }) in names.iter().zip(&stages) {
            let (busy, blocked) = (100.0 * busy, 100.0 * blocked);
            write!(f, "\n{name:left$}  {items:wide$}  {running:7}  {busy:3.0}%  {blocked:6.0}%")?;
        }
        Ok(())
    }
}

/// Escapes what would move a terminal's cursor, or change its state.
fn printable(name: &str) -> String {
    let mut text = String::new();
    for piece in name.split_inclusive(['\\', '\'', '"']) {
        let plain = piece.trim_end_matches(['\\', '\'', '"']);
        text.extend(plain.escape_debug().chain(piece[plain.len()..].chars()));
    }
    text
}

/// How the stages of one name have used their slots, up to the call of [`Monitor::stages`].
///
/// A map has as many slots as its limit. A source has one, which is busy while it is waited for.
#[derive(Clone, Debug, PartialEq)]
pub struct StageReport {
    name: String,
    items: u64,
    running: usize,
    busy: f64,
    blocked: f64,
}

impl StageReport {
    /// The name that was given to `watch`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many items have passed the `watch`, errors included.
    pub fn items(&self) -> u64 {
        self.items
    }

    /// How many jobs are running now.
    pub fn running(&self) -> usize {
        self.running
    }

    /// The share of the slots' time in which they ran a job, from 0 to 1. It is 0 before any time has passed.
    pub fn busy(&self) -> f64 {
        self.busy
    }

    /// The share in which they stood idle because outputs were waiting, for a slower job or for the
    /// next stage. In the rest of the time a map had nothing to start, and a source was not asked.
    pub fn blocked(&self) -> f64 {
        self.blocked
    }
}
