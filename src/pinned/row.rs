//! Pinned tuples and arrays as one thing, a row, so that each algorithm over them is written once.

use core::ops::{ControlFlow, Range};
use core::pin::Pin;
use core::task::Context;

use crate::arity::for_each_arity;
use crate::wake::{Rotation, Step};

/// Polls a member of a row.
pub trait Visit<Member> {
    fn visit(&mut self, member: Pin<&mut Member>, cx: &mut Context<'_>) -> Step;
}

/// A tuple or array whose members `V` can all poll.
pub trait Row<V> {
    const LEN: usize;

    /// Visits the members in `range`, in order. Breaks with the index of one that says to stop.
    fn visit_range(
        self: Pin<&mut Self>,
        range: Range<usize>,
        visitor: &mut V,
        cx: &mut Context<'_>,
    ) -> ControlFlow<usize>;
}

/// The one poll loop for tuples and arrays: visits every member once, from the rotation's start.
#[inline(always)]
pub(crate) fn sweep<V, R: Row<V>>(
    mut row: Pin<&mut R>,
    rotation: &mut Rotation,
    visitor: &mut V,
    cx: &mut Context<'_>,
) -> ControlFlow<usize> {
    // Most joins end within their first passes, and those are straight-line code.
    if rotation.take_in_order_turn() {
        return row.visit_range(0..R::LEN, visitor, cx);
    }
    let start = rotation.start();
    let _shared = rotation.turn_sharing(R::LEN);
    row.as_mut().visit_range(start..R::LEN, visitor, cx)?;
    row.visit_range(0..start, visitor, cx)
}

/// Gets a value out of a member. The implementing type only names the operation.
pub trait Extract<Member> {
    type Value;
    fn extract(member: Pin<&mut Member>) -> Self::Value;
}

/// A container that gives one of the same shape, with what `X` gets out of each member.
pub trait ExtractRow<X> {
    type Values;
    fn extract_each(self: Pin<&mut Self>) -> Self::Values;
}

/// Looks at a member.
pub trait Inspect<Member> {
    fn inspect(&mut self, member: &Member);
}

/// A container whose members `I` can all look at.
pub trait InspectRow<I> {
    fn inspect_each(&self, inspector: &mut I);
}

#[inline]
fn flow(step: Step, index: usize) -> ControlFlow<usize> {
    match step {
        Step::Stop => ControlFlow::Break(index),
        Step::Pending | Step::Settled => ControlFlow::Continue(()),
    }
}

#[inline]
fn element<M, const N: usize>(array: Pin<&mut [M; N]>, index: usize) -> Pin<&mut M> {
    // SAFETY: PIN. An array never moves its elements, and is `Unpin` only if they are.
    unsafe { array.map_unchecked_mut(|array| &mut array[index]) }
}

impl<V: Visit<M>, M, const N: usize> Row<V> for [M; N] {
    const LEN: usize = N;

    #[inline]
    fn visit_range(
        mut self: Pin<&mut Self>,
        range: Range<usize>,
        visitor: &mut V,
        cx: &mut Context<'_>,
    ) -> ControlFlow<usize> {
        for index in range {
            flow(visitor.visit(element(self.as_mut(), index), cx), index)?;
        }
        ControlFlow::Continue(())
    }
}

impl<X: Extract<M>, M, const N: usize> ExtractRow<X> for [M; N] {
    type Values = [X::Value; N];

    #[inline]
    fn extract_each(mut self: Pin<&mut Self>) -> Self::Values {
        core::array::from_fn(|index| X::extract(element(self.as_mut(), index)))
    }
}

impl<I: Inspect<M>, M, const N: usize> InspectRow<I> for [M; N] {
    fn inspect_each(&self, inspector: &mut I) {
        self.iter().for_each(|member| inspector.inspect(member));
    }
}

macro_rules! field {
    ($tuple:ident . $index:tt) => {
        // SAFETY: PIN. A tuple never moves its fields, and is `Unpin` only if they are.
        unsafe { $tuple.as_mut().map_unchecked_mut(|tuple| &mut tuple.$index) }
    };
}

macro_rules! tuple_row {
    ($n:tt $Join:ident $(($i:tt $M:ident $T:ident $a:ident))+) => {
        impl<V: $(Visit<$M> +)+, $($M),+> Row<V> for ($($M,)+) {
            const LEN: usize = $n;

            #[inline]
            fn visit_range(
                mut self: Pin<&mut Self>,
                range: Range<usize>,
                visitor: &mut V,
                cx: &mut Context<'_>,
            ) -> ControlFlow<usize> {
                $(if range.contains(&$i) {
                    flow(Visit::<$M>::visit(visitor, field!(self.$i), cx), $i)?;
                })+
                ControlFlow::Continue(())
            }
        }

        impl<X: $(Extract<$M> +)+, $($M),+> ExtractRow<X> for ($($M,)+) {
            type Values = ($(<X as Extract<$M>>::Value,)+);

            #[inline]
            fn extract_each(mut self: Pin<&mut Self>) -> Self::Values {
                ($(<X as Extract<$M>>::extract(field!(self.$i)),)+)
            }
        }

        impl<I: $(Inspect<$M> +)+, $($M),+> InspectRow<I> for ($($M,)+) {
            fn inspect_each(&self, inspector: &mut I) {
                $(Inspect::<$M>::inspect(inspector, &self.$i);)+
            }
        }
    };
}
for_each_arity!(tuple_row);
