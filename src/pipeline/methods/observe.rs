//! The way to see how busy a stage is.

use crate::pipeline::{Monitor, Pipeline, Stages, Watch};

impl<S: Stages> Pipeline<S> {
    /// Has `monitor` follow the nearest map before this call, or the source if there is none.
    ///
    /// The items are counted as they pass this point. After a [`merge`](Self::merge), it follows the
    /// nearest map of each side as one stage. [`Monitor`] has an example, and says how to read the figures.
    pub fn watch(self, monitor: &Monitor, name: impl AsRef<str>) -> Pipeline<Watch<S>> {
        Pipeline::from_stages(Watch::new(self.stages, monitor.gauge(name.as_ref())))
    }
}
