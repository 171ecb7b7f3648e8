//! A set that is coerced to a supertype of its members treats them as that type from then on.

#![allow(coherence_leak_check, reason = "the two types must differ only in their lifetimes")]

use std::cell::Cell;

use conjoin::stream::StreamSet;

type General = for<'a> fn(&'a u8);
type Particular = fn(&'static u8);

trait Named {
    const NAME: &str;
}

impl Named for General {
    const NAME: &str = "general";
}

impl Named for Particular {
    const NAME: &str = "particular";
}

struct Member<'a, T: Named>(T, &'a Cell<&'static str>);

impl<T: Named> Drop for Member<'_, T> {
    fn drop(&mut self) {
        self.1.set(T::NAME);
    }
}

#[test]
fn a_member_is_dropped_as_the_type_that_it_was_pushed_as() {
    let dropped_as = Cell::new("nothing");
    let set: StreamSet<Member<General>> = StreamSet::new();
    let mut set: StreamSet<Member<Particular>> = set;
    set.push(Member((|_| ()) as Particular, &dropped_as));
    drop(set);
    assert_eq!(dropped_as.get(), "particular");
}
