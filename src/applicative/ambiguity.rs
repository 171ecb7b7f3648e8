//! Turns a kind that cannot be inferred into an error that says how to name it.
//!
//! A trait can give a message for a bound that fails, but not for one that is ambiguous. So each macro
//! passes an integer literal, whose type becomes `u8` as soon as the kind is known. If it never is,
//! the literal falls back to `i32`, and that fails a bound.

use core::marker::PhantomData;

/// Sets `Literal`, as the compiler looks for an impl only once it knows `Self`.
pub trait OnceKnown<Literal> {}

impl<Kind> OnceKnown<u8> for Kind {}

/// The types that the literal may have.
#[diagnostic::on_unimplemented(
    message = "cannot tell how to combine these inputs: begin with `as Futures;` or `as Streams;`",
    label = "the inputs are of more than one kind, or their types are not known",
    note = "a type can be both a future and a stream; the kinds are in `conjoin::applicative::kind`"
)]
pub trait KindIsKnown {}

#[diagnostic::do_not_recommend]
impl KindIsKnown for u8 {}
// With only one impl, the compiler would infer the literal's type from it.
#[diagnostic::do_not_recommend]
impl KindIsKnown for u16 {}

/// The marker by which a macro passes the kind of its inputs, named or still to be inferred.
pub fn kind<Kind: OnceKnown<Literal>, Literal: KindIsKnown>(_: Literal) -> PhantomData<Kind> {
    PhantomData
}
