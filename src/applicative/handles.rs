//! How `divide!` and `rebuild!` find the kind of their inputs.

use crate::arity::for_each_arity;

/// Says that a type belongs to the [kind](crate::applicative::kind) `Kind`, and takes values of the
/// type `Part`, as a predicate does.
///
/// It is to [`divide!`](crate::divide) and [`rebuild!`](crate::rebuild) what
/// [`HasKind`](super::HasKind) is to `combine!`. See [`Contramap`](super::Contramap) for an example.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot handle this part",
    note = "`divide!` takes predicates `Fn(&Part) -> bool`, comparators `Fn(&Part, &Part) -> Ordering` or measures, all of one kind",
    note = "`rebuild!` takes operators `Fn(Part) -> Part`"
)]
pub trait Handles<Kind, Part: ?Sized> {}

/// A tuple whose members are of the kind `Kind`, and each work on their member of `Parts`.
#[diagnostic::on_unimplemented(message = "there must be one input for each part, and at most 26")]
pub trait EachHandles<Kind, Parts> {}

/// A tuple whose members are of the kind `Kind`, and all work on a `Whole`.
#[diagnostic::on_unimplemented(message = "a whole can be divided into at most 26 parts at once")]
pub trait AllHandle<Kind, Whole: ?Sized> {}

macro_rules! tuple_handles {
    ($n:tt $Join:ident $(($i:tt $A:ident $T:ident $a:ident))+) => {
        impl<Kind, $($A: Handles<Kind, $T>, $T),+> EachHandles<Kind, ($($T,)+)> for ($($A,)+) {}
        impl<Kind, Whole: ?Sized, $($A: Handles<Kind, Whole>),+> AllHandle<Kind, Whole> for ($($A,)+) {}
    };
}
for_each_arity!(tuple_handles);
