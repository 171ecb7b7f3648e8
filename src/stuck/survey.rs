//! The list of a pipeline's stages that have work.

use alloc::string::String;
use core::fmt::{self, Debug, DebugStruct, Formatter, Write};

/// Each stage adds itself after the stages before it.
#[derive(Default)]
pub struct Survey(String);

impl Survey {
    pub(crate) fn of(add_stages: impl FnOnce(&mut Self)) -> Self {
        let mut survey = Self::default();
        add_stages(&mut survey);
        survey
    }

    pub(crate) fn add(&mut self, stage: fmt::Arguments<'_>) {
        let comma = if self.0.is_empty() { "" } else { ", " };
        // Our own `Debug` impls cannot fail, and nor can a string.
        let _ = write!(self.0, "{comma}{stage}");
    }

    /// Adds a stage that holds so many items, unless it holds none.
    pub(crate) fn add_holder(&mut self, stage: &str, items: usize) {
        if items > 0 {
            self.add(format_args!("{stage} {{ holding: {items} }}"));
        }
    }

    /// Adds a part that has been asked for something, and has yet to give it.
    pub(crate) fn add_awaited(&mut self, part: &str) {
        self.add(format_args!("{part} {{ waited_for: true }}"));
    }

    #[cfg(feature = "tracing")]
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn describe(&self, fields: &mut DebugStruct<'_, '_>) {
        if !self.0.is_empty() {
            fields.field("stages", self);
        }
    }
}

impl Debug for Survey {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "[{}]", self.0)
    }
}
