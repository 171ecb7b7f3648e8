//! What a pipeline asks of its stages besides progress, through hidden methods of `Progress`.
//!
//! | Method | Asks | A stage that is not ours |
//! |---|---|---|
//! | `__survey` | Which stages have work, for `Debug` and the event | Has none |
//! | `__load` | How the slots of the nearest map or source are used, for `watch` | Does not say |
//! | `__salvage` | After a panic: to end the sources, and drop all that came after the panic. It says whether the stage may then be run to its end, or must be dropped | Must be dropped |

/// How many slots there are, and how many are in each use. A stage that has ended has none.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Load {
    pub(crate) slots: usize,
    pub(crate) running: usize,
    /// Those that stand idle because outputs have not been taken.
    pub(crate) blocked: usize,
}

impl Load {
    pub(crate) fn of_source(is_waited_for: bool, is_holding: bool) -> Self {
        Self { slots: 1, running: is_waited_for.into(), blocked: is_holding.into() }
    }

    pub(crate) fn plus(self, other: Self) -> Self {
        let slots = self.slots.saturating_add(other.slots);
        Self { slots, running: self.running + other.running, blocked: self.blocked + other.blocked }
    }
}

/// Implements the named methods by asking the pinned field `$inner`.
macro_rules! pass_on {
    ($inner:ident: $($method:ident),+) => { $($crate::engine::inquiry::pass_on!(@$method $inner);)+ };
    (@survey $inner:ident) => {
        fn __survey(&self, survey: &mut $crate::stuck::Survey) {
            self.$inner.__survey(survey);
        }
    };
    (@load $inner:ident) => {
        fn __load(self: core::pin::Pin<&mut Self>) -> Option<$crate::engine::inquiry::Load> {
            self.project().$inner.__load()
        }
    };
    (@salvage $inner:ident) => {
        fn __salvage(self: core::pin::Pin<&mut Self>) -> bool {
            self.project().$inner.__salvage()
        }
    };
}
pub(crate) use pass_on;
