//! The one loop that gathers items into a batch.

use alloc::vec::Vec;
use core::mem;
use core::pin::Pin;
use core::task::{Context, Poll, ready};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::modifiers::{Wait, Weight};
use crate::pipeline::fuse::Fuse;
use crate::stream::Progress;
use crate::stream::hint::{self, Hint};
use crate::stuck::Survey;
use crate::wake::{OwedYield, Stint};

/// What has cut a batch short, and comes after it.
enum Follower<T, E> {
    Error(E),
    /// The first item of the next batch, with its weight.
    Item(T, usize),
}

/// The items so far, of a batch that is *closed* once it can take no more.
struct Batch<T, E> {
    size: usize,
    items: Vec<T>,
    /// The size may be huge, so room is made only for as many items as a batch has really had.
    last_len: usize,
    follower: Option<Follower<T, E>>,
    owed_yield: OwedYield,
}

pin_project! {
    pub(super) struct Gather<S, T, E, W = (), D = ()> {
        #[pin]
        earlier: Fuse<S>,
        batch: Batch<T, E>,
        weight: W,
        #[pin]
        wait: D,
    }
}

impl<S, T, E> Gather<S, T, E> {
    pub(super) fn new(earlier: S, size: usize) -> Self {
        let batch = Batch {
            size: size.max(1),
            items: Vec::new(),
            last_len: 0,
            follower: None,
            owed_yield: OwedYield::default(),
        };
        Self { earlier: Fuse::new(earlier), batch, weight: (), wait: () }
    }
}

impl<S, T, E, W, D> Gather<S, T, E, W, D> {
    pub(super) fn with_weight<V>(self, weight: V) -> Gather<S, T, E, V, D> {
        Gather { earlier: self.earlier, batch: self.batch, weight, wait: self.wait }
    }

    pub(super) fn with_wait<C>(self, wait: C) -> Gather<S, T, E, W, C> {
        Gather { earlier: self.earlier, batch: self.batch, weight: self.weight, wait }
    }

    pub(super) fn earlier(self: Pin<&mut Self>) -> Pin<&mut Fuse<S>> {
        self.project().earlier
    }

    pub(super) fn size(&self) -> usize {
        self.batch.size
    }

    /// The items and errors that have been taken, and have yet to be handed out.
    fn held(&self) -> usize {
        self.batch.items.len() + usize::from(self.batch.follower.is_some())
    }
}

impl<S: Progress, T, E, W, D> Gather<S, T, E, W, D> {
    pub(super) fn survey_as(&self, name: &str, survey: &mut Survey) {
        self.earlier.__survey(survey);
        survey.add_holder(name, self.held());
    }
}

impl<S: Stream, T, E, W: Weight<T>, D: Wait> Gather<S, T, E, W, D> {
    /// `check` tells an item for the batch from an error.
    pub(super) fn poll_next(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        check: impl Fn(S::Item) -> Result<T, E>,
    ) -> Poll<Option<Result<Vec<T>, E>>> {
        if self.as_mut().project().batch.owed_yield.is_due(cx) {
            return Poll::Pending;
        }
        let is_open = self.as_mut().gather(cx, check).is_pending();
        let mut this = self.project();
        if is_open {
            let may_go = this.weight.is_reached() || this.wait.as_mut().is_over();
            this.batch.owed_yield.note_pending(!may_go);
            if !may_go {
                return Poll::Pending;
            }
        }
        if this.batch.items.is_empty() {
            let Some(Follower::Error(error)) = this.batch.follower.take() else {
                return Poll::Ready(None);
            };
            return Poll::Ready(Some(Err(error)));
        }
        this.wait.end();
        this.weight.clear();
        this.batch.last_len = this.batch.items.len();
        Poll::Ready(Some(Ok(mem::take(&mut this.batch.items))))
    }

    /// Fills the batch, and once that is closed keeps the earlier stages going.
    pub(super) fn poll_progress(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        check: impl Fn(S::Item) -> Result<T, E>,
    ) where
        S: Progress,
    {
        if self.as_mut().gather(cx, check).is_ready() {
            self.earlier().poll_progress(cx);
        }
    }

    /// Polls the earlier stages and the delay. It is ready once the batch is closed.
    fn gather(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        check: impl Fn(S::Item) -> Result<T, E>,
    ) -> Poll<()> {
        self.as_mut().project().wait.poll_before_items(cx);
        let filled = self.as_mut().fill(cx, check);
        match filled {
            Poll::Ready(()) => self.project().wait.end(),
            Poll::Pending => self.project().wait.poll_after_items(cx),
        }
        filled
    }

    fn fill(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        check: impl Fn(S::Item) -> Result<T, E>,
    ) -> Poll<()> {
        let Batch { items, follower, .. } = self.as_mut().project().batch;
        let is_first = |next: &mut _| items.is_empty() && matches!(next, Follower::Item(..));
        if let Some(Follower::Item(item, weight)) = follower.take_if(is_first) {
            self.as_mut().add(item, weight);
        }
        let mut stint = Stint::new();
        loop {
            let this = self.as_mut().project();
            let batch = this.batch;
            if batch.follower.is_some()
                || batch.items.len() == batch.size
                || this.weight.is_passed()
            {
                return Poll::Ready(());
            }
            // The jobs of later stages are not polled until this returns.
            if stint.is_over(cx) {
                return Poll::Pending;
            }
            match ready!(this.earlier.poll_next(cx)).map(&check) {
                Some(Ok(item)) => {
                    let weight = this.weight.of(&item);
                    if batch.items.is_empty() || this.weight.has_room_for(weight) {
                        self.as_mut().add(item, weight);
                    } else {
                        batch.follower = Some(Follower::Item(item, weight));
                    }
                }
                Some(Err(error)) => batch.follower = Some(Follower::Error(error)),
                None => return Poll::Ready(()),
            }
        }
    }

    #[inline]
    fn add(self: Pin<&mut Self>, item: T, weight: usize) {
        let this = self.project();
        let is_first = this.batch.items.is_empty();
        if is_first {
            this.batch.items.reserve_exact(this.batch.last_len);
        }
        this.batch.items.push(item);
        this.weight.add(weight);
        if is_first {
            this.wait.begin();
        }
    }

    /// The items that have yet to be handed out, in a batch or as an error.
    pub(super) fn items_left(&self) -> Hint {
        hint::add(self.earlier.size_hint(), (self.held(), Some(self.held())))
    }
}
