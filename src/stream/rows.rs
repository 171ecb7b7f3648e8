//! The rule of every zip: fill a row with one item from each slot.

use core::marker::PhantomData;
use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::{Context, Poll};

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::group::{Extracted, Group, StreamInputs, Sweep};
use super::hint::{Hint, Hints, NOTHING};
use crate::engine::rule::{Judge, Rule};
use crate::engine::stream_slot::StreamSlot;
use crate::pinned::{ExtractRow, InspectRow, Visit};
use crate::wake::Step;

/// The state of one sweep. With `LONGEST`, an input that ends does not end the zip.
pub struct Fill<R: Rule, const LONGEST: bool> {
    missing: usize,
    ended: usize,
    verdict: Option<R::Verdict>,
    rule: PhantomData<R>,
}

impl<R, S, T, const LONGEST: bool> Visit<StreamSlot<S, T>> for Fill<R, LONGEST>
where
    R: Judge<S::Item, Kept = T>,
    S: Stream,
{
    fn visit(&mut self, mut slot: Pin<&mut StreamSlot<S, T>>, cx: &mut Context<'_>) -> Step {
        if slot.as_mut().is_holding() {
            return Step::Absent;
        }
        match slot.as_mut().pull(cx) {
            Some(Poll::Pending) => return Step::Pending,
            Some(Poll::Ready(Some(item))) => match R::judge(item) {
                ControlFlow::Continue(item) => *slot.held() = Some(item),
                ControlFlow::Break(verdict) => {
                    self.verdict = Some(verdict);
                    return Step::Stop;
                }
            },
            _ if !LONGEST => return Step::Stop,
            Some(Poll::Ready(None)) => self.ended += 1,
            None => return Step::Absent,
        }
        self.missing -= 1;
        Step::Settled
    }
}

/// A group that can be zipped under the rule `R`, into rows of what `X` extracts.
pub trait Zippable<R: Rule, X, const LONGEST: bool>:
    Sweep<Fill<R, LONGEST>> + Group<Row: ExtractRow<X> + InspectRow<Hints>>
{
}

impl<R: Rule, X, L, const LONGEST: bool> Zippable<R, X, LONGEST> for L where
    L: Sweep<Fill<R, LONGEST>> + Group<Row: ExtractRow<X> + InspectRow<Hints>>
{
}

/// A row, or the verdict that ends the zip.
type Judged<L, X, R> = Result<Extracted<L, X>, <R as Rule>::Verdict>;

pin_project! {
    pub(super) struct Rows<L> {
        #[pin]
        group: L,
        // Streams that have not ended, and those of them that owe this row an item.
        live: usize,
        missing: usize,
        over: bool,
    }
}

impl<L> Rows<L> {
    pub(super) fn new<R>(inputs: impl StreamInputs<R, Group = L>) -> Self {
        let (group, live) = inputs.into_group();
        Self { group, live, missing: live, over: false }
    }

    pub(super) fn is_over(&self) -> bool {
        self.over
    }

    #[inline]
    pub(super) fn poll_next<R: Rule, X, const LONGEST: bool>(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Judged<L, X, R>>>
    where
        L: Zippable<R, X, LONGEST>,
    {
        let mut this = self.project();
        if *this.over {
            return Poll::Ready(None);
        }
        let mut fill = Fill::<R, LONGEST> {
            missing: *this.missing,
            ended: 0,
            verdict: None,
            rule: PhantomData,
        };
        // A panic in a stream would leave the counts wrong, so it ends the zip.
        *this.over = true;
        let flow = this.group.as_mut().sweep(&mut fill, cx);
        *this.live -= fill.ended;
        if flow.is_break() || *this.live == 0 {
            this.group.close();
            return Poll::Ready(fill.verdict.map(Err));
        }
        *this.over = false;
        if fill.missing > 0 {
            *this.missing = fill.missing;
            this.group.pend(cx);
            return Poll::Pending;
        }
        *this.missing = *this.live;
        this.group.as_mut().restart();
        Poll::Ready(Some(Ok(this.group.extract::<X>())))
    }

    pub(super) fn size_hint<const LONGEST: bool>(&self) -> Hint
    where
        L: Group<Row: InspectRow<Hints>>,
    {
        if self.over || self.live == 0 {
            return NOTHING;
        }
        let hints = self.group.inspect(Hints::new());
        if LONGEST { hints.longest } else { hints.shortest }
    }
}
