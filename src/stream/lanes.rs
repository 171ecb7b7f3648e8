//! The containers that streams come in, behind one interface, so that each rule is written once.

use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::Context;

use futures_core::Stream;
use pin_project_lite::pin_project;

use super::lane::Lane;
use crate::arity::for_each_arity;
use crate::engine::rule::Judge;
use crate::engine::slot::Clear;
use crate::pinned::{ExtractRow, InspectRow, Row, sweep};
use crate::wake::Rotation;

/// A tuple of 1 to 26 streams, or an array or `Vec` of them, whose items the rule `R` accepts.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 streams, or an array or `Vec` of streams"
)]
pub trait StreamInputs<R> {
    type Lanes;

    /// The lanes, and how many there are.
    fn into_lanes(self) -> (Self::Lanes, usize);
}

/// Lanes, and a way to choose which of them to poll.
pub trait Lanes {
    type Row: ExtractRow<Clear>;

    fn row(&self) -> &Self::Row;

    fn row_mut(self: Pin<&mut Self>) -> Pin<&mut Self::Row>;

    /// Has the next sweep offer every lane a poll, in input order.
    fn restart(self: Pin<&mut Self>);

    /// Drops every stream and held item.
    #[inline]
    fn close(self: Pin<&mut Self>) {
        self.row_mut().extract_each();
    }

    #[inline]
    fn extract<X>(self: Pin<&mut Self>) -> Extracted<Self, X>
    where
        Self::Row: ExtractRow<X>,
    {
        ExtractRow::<X>::extract_each(self.row_mut())
    }

    fn inspect<I>(&self, mut inspector: I) -> I
    where
        Self::Row: InspectRow<I>,
    {
        self.row().inspect_each(&mut inspector);
        inspector
    }
}

/// The row of what `X` gets out of each of the lanes `L`.
pub(super) type Extracted<L, X> = <<L as Lanes>::Row as ExtractRow<X>>::Values;

/// Lanes that the visitor `V` can poll.
pub trait Sweep<V>: Lanes {
    /// Polls the lanes that are due. If one stops the sweep, it goes to the back of the queue.
    /// Otherwise the task will be woken when there is more to do.
    fn sweep(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()>;
}

pin_project! {
    /// A tuple or array of lanes, all polled with the task's waker.
    pub struct FixedLanes<R> {
        #[pin]
        row: R,
        rotation: Rotation,
    }
}

impl<R> FixedLanes<R> {
    #[inline]
    const fn new(row: R) -> Self {
        Self { row, rotation: Rotation::patient() }
    }
}

impl<R: ExtractRow<Clear>> Lanes for FixedLanes<R> {
    type Row = R;

    fn row(&self) -> &R {
        &self.row
    }

    #[inline]
    fn row_mut(self: Pin<&mut Self>) -> Pin<&mut R> {
        self.project().row
    }

    #[inline]
    fn restart(self: Pin<&mut Self>) {
        *self.project().rotation = Rotation::patient();
    }
}

impl<V, R: Row<V> + ExtractRow<Clear>> Sweep<V> for FixedLanes<R> {
    #[inline]
    fn sweep(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()> {
        let this = self.project();
        let ControlFlow::Break(index) = sweep(this.row, this.rotation, visitor, cx) else {
            return ControlFlow::Continue(());
        };
        this.rotation.resume_after(index, R::LEN);
        ControlFlow::Break(())
    }
}

impl<R: Judge<S::Item>, S: Stream, const N: usize> StreamInputs<R> for [S; N] {
    type Lanes = FixedLanes<[Lane<S, R::Kept>; N]>;

    #[inline]
    fn into_lanes(self) -> (Self::Lanes, usize) {
        (FixedLanes::new(self.map(Lane::new)), N)
    }
}

macro_rules! tuple_streams {
    ($n:tt $Join:ident $(($i:tt $S:ident $T:ident $a:ident))+) => {
        impl<R: $(Judge<$S::Item> +)+, $($S: Stream),+> StreamInputs<R> for ($($S,)+) {
            type Lanes = FixedLanes<($(Lane<$S, <R as Judge<$S::Item>>::Kept>,)+)>;

            #[inline]
            fn into_lanes(self) -> (Self::Lanes, usize) {
                (FixedLanes::new(($(Lane::new(self.$i),)+)), $n)
            }
        }
    };
}
for_each_arity!(tuple_streams);
