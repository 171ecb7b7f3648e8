//! The containers that streams come in, behind one interface, so that each rule is written once.

use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::Context;

use futures_core::Stream;
use pin_project_lite::pin_project;

use crate::arity::for_each_arity;
use crate::engine::rule::Judge;
use crate::engine::stream_slot::{CloneItem, StreamSlot, TakeAny, TakeItem};
use crate::pinned::slot::Clear;
use crate::pinned::{ExtractRow, InspectRow, Row, sweep};
use crate::stuck::Hush;
use crate::wake::{Rotation, Turns};

/// A tuple of 1 to 26 streams, or an array or `Vec` of them, whose items the rule `R` accepts.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of 1 to 26 streams, or an array or `Vec` of streams"
)]
pub trait StreamInputs<R> {
    type Group;

    /// The group, and how many there are.
    fn into_group(self) -> (Self::Group, usize);
}

/// Streams, and a way to choose which of them to poll.
pub trait Group {
    type Row: ExtractRow<Clear>;

    fn row(&self) -> &Self::Row;

    fn row_mut(self: Pin<&mut Self>) -> Pin<&mut Self::Row>;

    /// Has the next sweep offer every stream a poll, in input order.
    fn restart(self: Pin<&mut Self>);

    /// Always gives the item of the earliest stream that has one.
    fn bias(&mut self);

    /// Sees to it that the task is woken when there is more to do. Call it before `Pending`.
    fn pend(self: Pin<&mut Self>, _: &Context<'_>) {}

    /// Drops every stream and held item.
    fn close(self: Pin<&mut Self>) {
        let _unwanted = Hush::new();
        self.row_mut().extract_each();
    }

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

/// The row of what `X` gets out of each stream of the group `L`.
pub(super) type Extracted<L, X> = <<L as Group>::Row as ExtractRow<X>>::Values;

/// Names a group's rows, so that public signatures need not spell out how they are made.
macro_rules! row_trait {
    ($($(#[$doc:meta])* $Name:ident: $Extract:ty;)*) => {$(
        $(#[$doc])*
        pub trait $Name: Group<Row: ExtractRow<$Extract, Values = Self::Items>> {
            type Items;
        }

        impl<L: Group<Row: ExtractRow<$Extract>>> $Name for L {
            type Items = Extracted<L, $Extract>;
        }
    )*};
}

row_trait! {
    /// A row has one item of each stream.
    FullRows: TakeItem;
    /// A row has an `Option` of one item of each stream.
    PaddedRows: TakeAny;
    /// A row has a clone of the latest item of each stream.
    ClonedRows: CloneItem;
}

/// A group whose streams the visitor `V` can poll. Unless the visitor says to stop, the caller must
/// return `Pending` or have all that it needs.
pub trait Sweep<V>: Group {
    /// Polls each stream that is due, for a row.
    fn sweep(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()>;

    /// Polls the streams that are due until one gives an item, which sends it to the back.
    fn until_item(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()>;
}

pin_project! {
    /// A tuple or array of streams, all polled with the task's waker.
    pub struct FixedGroup<R> {
        #[pin]
        row: R,
        // A zip uses the first, and a merge the second.
        rotation: Rotation,
        turns: Turns,
    }
}

impl<R> FixedGroup<R> {
    fn new(row: R) -> Self {
        Self { row, rotation: Rotation::new(), turns: Turns::new(false) }
    }
}

impl<R: ExtractRow<Clear>> Group for FixedGroup<R> {
    type Row = R;

    fn row(&self) -> &R {
        &self.row
    }

    fn row_mut(self: Pin<&mut Self>) -> Pin<&mut R> {
        self.project().row
    }

    fn restart(self: Pin<&mut Self>) {
        *self.project().rotation = Rotation::new();
    }

    fn bias(&mut self) {
        self.turns = Turns::new(true);
    }
}

impl<V, R: Row<V> + ExtractRow<Clear>> Sweep<V> for FixedGroup<R> {
    #[inline]
    fn sweep(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()> {
        let this = self.project();
        sweep(this.row, this.rotation, visitor, cx)
    }

    #[inline]
    fn until_item(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()> {
        let mut this = self.project();
        this.turns
            .until_item(R::LEN, cx, |index, cx| this.row.as_mut().visit_one(index, visitor, cx))
    }
}

impl<R: Judge<S::Item>, S: Stream, const N: usize> StreamInputs<R> for [S; N] {
    type Group = FixedGroup<[StreamSlot<S, R::Kept>; N]>;

    fn into_group(self) -> (Self::Group, usize) {
        (FixedGroup::new(self.map(StreamSlot::new)), N)
    }
}

macro_rules! tuple_streams {
    ($n:tt $Join:ident $(($i:tt $S:ident $T:ident $a:ident))+) => {
        impl<R: $(Judge<$S::Item> +)+, $($S: Stream),+> StreamInputs<R> for ($($S,)+) {
            type Group = FixedGroup<($(StreamSlot<$S, <R as Judge<$S::Item>>::Kept>,)+)>;

            fn into_group(self) -> (Self::Group, usize) {
                (FixedGroup::new(($(StreamSlot::new(self.$i),)+)), $n)
            }
        }
    };
}
for_each_arity!(tuple_streams);
