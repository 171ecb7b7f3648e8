//! Pinned tuples and arrays as one thing, a row, so that each algorithm over them is written once.

use core::ops::ControlFlow;
use core::pin::Pin;
use core::task::Context;

use crate::arity::for_each_arity;
use crate::wake::{Rotation, Step, in_order};

/// Polls a member of a row.
pub trait Visit<Member> {
    fn visit(&mut self, member: Pin<&mut Member>, cx: &mut Context<'_>) -> Step;
}

/// A tuple or array whose members `V` can all poll.
pub trait Row<V> {
    const LEN: usize;

    fn visit_one(self: Pin<&mut Self>, index: usize, visitor: &mut V, cx: &mut Context<'_>)
    -> Step;

    /// Visits the members in order, and breaks if one says to stop.
    fn visit_all(self: Pin<&mut Self>, visitor: &mut V, cx: &mut Context<'_>) -> ControlFlow<()>;
}

/// Visits every member once, in the rotation's order, and breaks if one says to stop.
#[inline]
pub(crate) fn sweep<V, R: Row<V>>(
    mut row: Pin<&mut R>,
    rotation: &mut Rotation,
    visitor: &mut V,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    // Most joins end within their first laps, and those are straight-line code.
    if rotation.take_lap_in_order() {
        return row.visit_all(visitor, cx);
    }
    rotation.lap(R::LEN, |index| row.as_mut().visit_one(index, visitor, cx))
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
fn flow(step: Step) -> ControlFlow<()> {
    if step == Step::Stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
}

#[inline]
fn element<M, const N: usize>(array: Pin<&mut [M; N]>, index: usize) -> Pin<&mut M> {
    // SAFETY: PIN. An array never moves its elements, and is `Unpin` only if they are.
    unsafe { array.map_unchecked_mut(|array| &mut array[index]) }
}

impl<V: Visit<M>, M, const N: usize> Row<V> for [M; N] {
    const LEN: usize = N;

    #[inline]
    fn visit_one(
        self: Pin<&mut Self>,
        index: usize,
        visitor: &mut V,
        cx: &mut Context<'_>,
    ) -> Step {
        visitor.visit(element(self, index), cx)
    }

    #[inline]
    fn visit_all(
        mut self: Pin<&mut Self>,
        visitor: &mut V,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        in_order(N, |index| visitor.visit(element(self.as_mut(), index), cx))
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
            fn visit_one(
                mut self: Pin<&mut Self>,
                index: usize,
                visitor: &mut V,
                cx: &mut Context<'_>,
            ) -> Step {
                match index {
                    $($i => Visit::<$M>::visit(visitor, field!(self.$i), cx),)+
                    _ => Step::Absent,
                }
            }

            #[inline]
            fn visit_all(
                mut self: Pin<&mut Self>,
                visitor: &mut V,
                cx: &mut Context<'_>,
            ) -> ControlFlow<()> {
                $(flow(Visit::<$M>::visit(visitor, field!(self.$i), cx))?;)+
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
