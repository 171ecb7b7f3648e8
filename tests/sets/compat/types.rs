//! Bounds, auto traits and variance that programs written for futures rely on.

use std::cell::Cell;
use std::fmt::Debug;
use std::future::{Pending, Ready, ready};
use std::marker::PhantomPinned;
use std::rc::Rc;
use std::sync::MutexGuard;

use conjoin::compat::futures_unordered::{IntoIter, Iter, IterMut, IterPinMut, IterPinRef};
use conjoin::compat::{FuturesOrdered, FuturesUnordered, SelectAll, select_all};
use futures::StreamExt;
use static_assertions::{assert_impl_all, assert_not_impl_any};

type OnlySend = Cell<u8>;
type OnlySync = MutexGuard<'static, u8>;

/// It is no future and no stream, and not `Debug`.
struct Opaque(PhantomPinned);

assert_impl_all!(FuturesUnordered<Opaque>: Send, Sync, Unpin, Debug, Default, Extend<Opaque>);
assert_impl_all!(SelectAll<Opaque>: Send, Sync, Unpin, Debug, Default, FromIterator<Opaque>);
assert_impl_all!(FuturesOrdered<Pending<PhantomPinned>>: Send, Sync, Unpin, Debug, Default);
assert_not_impl_any!(FuturesUnordered<Opaque>: IntoIterator);
assert_not_impl_any!(&'static mut SelectAll<Opaque>: IntoIterator);

// Only the queue holds outputs.
assert_impl_all!(FuturesUnordered<Pending<Rc<()>>>: Send, Sync);
assert_not_impl_any!(FuturesOrdered<Pending<Rc<()>>>: Send, Sync);

macro_rules! assert_owns {
    ($($Type:ty),+) => {$(
        const _: () = {
            type Of<M> = $Type;
            assert_impl_all!(Of<OnlySend>: Send, Unpin, Debug);
            assert_not_impl_any!(Of<OnlySend>: Sync);
            assert_not_impl_any!(Of<OnlySync>: Send);
            assert_impl_all!(Of<u8>: Sync);
        };
    )+};
}
assert_owns!(FuturesUnordered<M>, IntoIter<M>, IterMut<'static, M>, IterPinMut<'static, M>);
assert_owns!(SelectAll<M>, select_all::IntoIter<M>, select_all::IterMut<'static, M>);

macro_rules! assert_shares {
    ($($Type:ty),+) => {$(
        const _: () = {
            type Of<M> = $Type;
            assert_impl_all!(Of<OnlySync>: Send, Sync, Unpin, Debug, ExactSizeIterator);
            assert_not_impl_any!(Of<OnlySend>: Send, Sync);
        };
    )+};
}
assert_shares!(Iter<'static, M>, IterPinRef<'static, M>, select_all::Iter<'static, M>);

/// A set needs no bound to be a field, and can be coerced as its members can.
struct Wrapper<M>(FuturesUnordered<M>, SelectAll<M>);

#[test]
fn a_coerced_set_takes_members_of_its_new_type() {
    let mut wrapper = Wrapper(FuturesUnordered::<Ready<&'static str>>::new(), SelectAll::new());
    wrapper.0.push(ready("static"));
    let local = String::from("local");
    let mut wrapper: Wrapper<Ready<&str>> = wrapper;
    wrapper.0.iter_mut().for_each(|member| *member = ready(&local));
    assert!(wrapper.0.into_iter().map(Ready::into_inner).eq(["local"]) && wrapper.1.is_empty());
}

#[test]
fn an_iterator_borrows_its_set_only_until_its_last_use() {
    let mut set = FuturesUnordered::from_iter([ready(1), ready(2)]);
    let mut members = set.iter_mut();
    members.next();
    assert_eq!(format!("{members:?}"), "IterMut { len: 1, .. }");
    set.push(ready(3));
    assert_eq!(set.len(), 3);
}

#[tokio::test]
async fn sets_of_borrowing_futures_can_be_spawned() {
    async fn len(word: &str) -> usize {
        word.len()
    }
    let task = tokio::spawn(async {
        let words = [String::from("a"), String::from("bc")];
        let ordered: FuturesOrdered<_> = words.iter().map(|word| len(word)).collect();
        let unordered: FuturesUnordered<_> = words.iter().map(|word| len(word)).collect();
        ordered.chain(unordered).collect::<Vec<_>>().await
    });
    assert_eq!(task.await.unwrap(), [1, 2, 1, 2]);
}
