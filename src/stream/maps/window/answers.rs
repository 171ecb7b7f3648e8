//! What a window tells the pipeline of which it is a stage.

use core::fmt::Debug;
use core::pin::Pin;
use core::task::{Context, Waker};

use futures_core::Stream;

use super::Window;
use crate::engine::inquiry::Load;
use crate::engine::pool::Member;
use crate::pinned::slot::Slot;
use crate::stream::maps::jobs::Jobs;
use crate::stuck::{Hush, Survey};

impl<S, J, M: Member> Window<S, J, M> {
    /// `map` is the stage that has this window.
    pub(crate) fn survey(&self, map: &dyn Debug, survey: &mut Survey) {
        let upstream = self.intake.upstream.as_ref();
        if let (Some(upstream), Slot::Running { input, .. }) = (upstream, &self.source) {
            upstream.lens.look(input, survey);
        }
        match upstream.map(|upstream| upstream.linked_at) {
            _ if self.pool.len() == 0 => {}
            Some(location) => survey.add(format_args!("{map:?} at {location}")),
            None => survey.add(format_args!("{map:?}")),
        }
    }

    pub(crate) fn load(self: Pin<&mut Self>) -> Load {
        let this = self.project();
        if this.jobs.is_none() {
            return Load::default();
        }
        let (members, slots) = (&this.pool.members, this.intake.limit);
        let free = slots.saturating_sub(members.running());
        let room = this.intake.capacity.saturating_sub(members.len());
        Load {
            slots,
            running: members.running(),
            blocked: free.saturating_sub(room).min(members.finished()),
        }
    }

    /// Goes on as if the source ended where the panic was raised, be that before this map or in it.
    pub(crate) fn salvage(self: Pin<&mut Self>)
    where
        S: Stream,
        J: Jobs<S::Item, M>,
    {
        let mut this = self.project();
        let _unwanted = Hush::new();
        this.pool.members.evict_from_panic_on();
        let nudge = this.intake.upstream.as_ref().and_then(|upstream| upstream.salvage.as_ref());
        let cx = &mut Context::from_waker(Waker::noop());
        // Streams may have no end, and would keep the panic back for ever. So no more of them start.
        if nudge
            .filter(|_| !M::GIVES_MANY)
            .zip(this.source.as_mut().input())
            .is_none_or(|(nudge, source)| nudge.send(source, cx))
        {
            this.source.clear();
        }
        if M::GIVES_MANY {
            for (key, member) in this.pool.members.iter_mut() {
                this.pool.scheduler.make_due(key.index());
                J::salvage(member);
            }
        }
    }
}

/// Implements the hidden methods of `Progress` for a stage that is its field `window`.
macro_rules! answer_from_window {
    () => {
        fn __survey(&self, survey: &mut $crate::stuck::Survey) {
            self.window.survey(self, survey);
        }

        fn __load(self: Pin<&mut Self>) -> Option<$crate::engine::inquiry::Load> {
            Some(self.project().window.load())
        }

        fn __salvage(self: Pin<&mut Self>) -> bool {
            self.project().window.salvage();
            true
        }
    };
}
pub(crate) use answer_from_window;
