//! Polls a tuple or array of futures under a rule.

use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::accepts::{Accepts, Holds};
use crate::arity::for_each_arity;
use crate::engine::rule::{Judge, Rule};
use crate::pinned::slot::{Clear, Slot, TakeOutput};
use crate::pinned::{Drainable, ExtractRow, InspectRow, Lens, Row, Visit, sweep};
use crate::returned::polled_after_completion;
use crate::stuck::{Census, Hush, Origin, Witness};
use crate::wake::{Rotation, Step};

/// A tuple of 1 to 26 futures, or an array of them, whose outputs the rule `R` accepts.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 futures, or an array of futures",
    note = "for a `Vec` or an iterator, use `all_of`, `try_all_of`, `any_of` or `any_ok`"
)]
pub trait FixedFutures<R> {
    type Slots;
    const LEN: usize;
    /// Constants take the least stack in a debug build, and calls the least time in a release build.
    fn empty_slots() -> Self::Slots;
    fn fill(self, slots: &mut Self::Slots);
}

impl<R: Accepts<F::IntoFuture, F::Output>, F: IntoFuture, const N: usize> FixedFutures<R>
    for [F; N]
{
    type Slots = [R::Slot; N];
    const LEN: usize = N;

    #[inline]
    fn empty_slots() -> Self::Slots {
        #[cfg(debug_assertions)]
        return [const { <R::Slot as Holds<F::IntoFuture>>::EMPTY }; N];
        #[cfg(not(debug_assertions))]
        return core::array::from_fn(|_| Holds::empty());
    }

    #[inline]
    fn fill(self, slots: &mut Self::Slots) {
        let mut inputs = Drainable::Whole(self);
        let mut inputs = inputs.drain();
        for slot in slots {
            slot.hold(inputs.take_next().into_future());
        }
    }
}

#[inline]
fn fill_one<F: IntoFuture>(slot: &mut impl Holds<F::IntoFuture>, input: F) {
    slot.hold(input.into_future());
}

macro_rules! tuple_futures {
    ($n:tt $Join:ident $(($i:tt $F:ident $T:ident $a:ident))+) => {
        impl<R, $($F: IntoFuture),+> FixedFutures<R> for ($($F,)+)
        where
            $(R: Accepts<$F::IntoFuture, $F::Output>,)+
        {
            type Slots = ($(<R as Accepts<$F::IntoFuture, $F::Output>>::Slot,)+);
            const LEN: usize = $n;

            #[inline]
            fn empty_slots() -> Self::Slots {
                #[cfg(debug_assertions)]
                return ($(Holds::<$F::IntoFuture>::EMPTY,)+);
                #[cfg(not(debug_assertions))]
                return ($(Holds::<$F::IntoFuture>::empty(),)+);
            }

            #[inline]
            fn fill(self, slots: &mut Self::Slots) {
                $(fill_one(&mut slots.$i, self.$i);)+
            }
        }
    };
}
for_each_arity!(tuple_futures);

/// What one sweep has found so far.
pub struct Findings<R: Rule> {
    pending: bool,
    verdict: Option<R::Verdict>,
}

impl<R: Judge<F::Output, Kept = T>, F: Future, T> Visit<Slot<F, T>> for Findings<R> {
    #[inline]
    fn visit(&mut self, slot: Pin<&mut Slot<F, T>>, cx: &mut Context<'_>) -> Step {
        let step = slot.poll_judged::<R>(&mut self.verdict, cx);
        self.pending |= step == Step::Pending;
        step
    }
}

/// Slots whose outputs can be taken.
pub trait Outputs: ExtractRow<TakeOutput, Values = Self::All> {
    /// What the slots have kept once every input has finished.
    type All;
}

impl<S: ExtractRow<TakeOutput>> Outputs for S {
    type All = S::Values;
}

/// Slots whose inputs can be counted.
pub trait Counted: Row<Census> + InspectRow<Census> {}

impl<S: Row<Census> + InspectRow<Census>> Counted for S {}

/// A row of slots that can be run under the rule `R`.
pub trait Slots<R: Rule>: Row<Findings<R>> + Outputs + ExtractRow<Clear> + Counted {}

impl<R: Rule, S: Row<Findings<R>> + Outputs + ExtractRow<Clear> + Counted> Slots<R> for S {}

pub(super) type Kept<S> = <S as Outputs>::All;

pin_project! {
    /// Slots, and what waits for their outputs: a constructor, or nothing.
    pub(super) struct Fixed<S, C = ()> {
        // First, so that a join is reported before those inside it.
        witness: Witness,
        #[pin]
        slots: S,
        rotation: Rotation,
        // `None` once the result has been given. The lens takes the place of the option's tag.
        constructor: Option<(C, Lens<S, Census>)>,
    }
}

/// Makes a future whose field `inner` is a [`Fixed`].
///
/// In a debug build, each function that the inputs pass through puts two more copies of them on the
/// stack. So this is a macro, which makes the future empty and then fills its slots where they lie.
macro_rules! fixed {
    ($Name:ident { $($field:tt)* }, $Rule:ty, $inputs:ident: $Inputs:ty, $constructor:expr, $origin:expr) => {{
        let origin = $origin;
        let make_empty =
            || $Name { inner: Fixed::empty::<$Rule, $Inputs>($constructor, origin), $($field)* };
        let mut future = make_empty();
        FixedFutures::<$Rule>::fill($inputs, future.inner.slots_to_fill());
        future
    }};
}
pub(super) use fixed;

impl<S, C> Fixed<S, C> {
    #[inline]
    pub(super) fn empty<R, I: FixedFutures<R, Slots = S>>(constructor: C, origin: Origin) -> Self
    where
        S: Counted,
    {
        Self {
            witness: Witness::new(origin),
            slots: I::empty_slots(),
            rotation: Rotation::new(),
            constructor: Some((constructor, Lens::new())),
        }
    }

    #[inline]
    pub(super) fn slots_to_fill(&mut self) -> &mut S {
        &mut self.slots
    }

    #[inline]
    pub(super) fn set_rotation(&mut self, mut rotation: Rotation) {
        rotation.has_waited = self.rotation.has_waited;
        self.rotation = rotation;
    }

    #[inline]
    pub(super) fn is_over(&self) -> bool {
        self.constructor.is_none()
    }

    pub(super) fn census(&self) -> Census {
        let Some((_, lens)) = &self.constructor else { return Census::default() };
        Census::through(lens, &self.slots).started_if(self.rotation.has_waited)
    }

    /// Passes all that was kept, or the rule's verdict, to `finish`. The slots are empty by then.
    #[inline]
    pub(super) fn poll<R: Rule, Output>(
        self: Pin<&mut Self>,
        name: &'static str,
        cx: &mut Context<'_>,
        finish: impl FnOnce(Result<Kept<S>, R::Verdict>, C) -> Output,
    ) -> Poll<Output>
    where
        S: Slots<R>,
    {
        let mut this = self.project();
        if this.constructor.is_none() {
            polled_after_completion(name);
        }
        this.witness.note_poll();
        let mut findings = Findings::<R> { pending: false, verdict: None };
        let _ = sweep(this.slots.as_mut(), this.rotation, &mut findings, cx);
        if findings.pending && findings.verdict.is_none() {
            this.rotation.has_waited = true;
            this.witness.note_wait(name, |_| {
                let mut census = Census::default();
                let _ = this.slots.visit_all(&mut census, cx);
                census
            });
            return Poll::Pending;
        }
        let Some((constructor, _)) = this.constructor.take() else { polled_after_completion(name) };
        let outcome = match findings.verdict {
            None => Ok(ExtractRow::<TakeOutput>::extract_each(this.slots)),
            Some(verdict) => {
                let _losers = Hush::new();
                ExtractRow::<Clear>::extract_each(this.slots);
                Err(verdict)
            }
        };
        Poll::Ready(finish(outcome, constructor))
    }
}
