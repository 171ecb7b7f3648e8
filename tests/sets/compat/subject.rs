//! One interface to conjoin's sets and to futures', so that the same steps run on both.

use std::mem;
use std::pin::Pin;

use futures::stream::FusedStream;

use super::member::{Item, Member};

pub trait Subject: FusedStream<Item = Item> + Default + Extend<Member> + Unpin {
    fn sizes(&self) -> (usize, bool);
    fn wipe(&mut self);

    fn add_first(&mut self, member: Member) {
        self.extend([member]);
    }

    /// What the iterators give, in their order.
    fn members(&self) -> Vec<Item> {
        Vec::new()
    }

    fn tag_all(&mut self) {}

    /// Takes out every member, and puts all but the oldest back in the order of their ids.
    fn rebuild(&mut self) {
        self.wipe();
    }
}

fn exact<I: ExactSizeIterator>(members: I) -> Vec<I::Item> {
    let len = members.len();
    let members = Vec::from_iter(members);
    assert_eq!(members.len(), len);
    members
}

macro_rules! subject {
    ($Set:ty { $($more:tt)* }) => {
        impl Subject for $Set {
            fn sizes(&self) -> (usize, bool) {
                (self.len(), self.is_empty())
            }

            fn wipe(&mut self) {
                self.clear();
            }

            $($more)*
        }
    };
    ($Set:ty, $iter:expr, $iter_mut:expr) => {
        subject!($Set {
            fn members(&self) -> Vec<Item> {
                exact($iter(self).map(|member| (member.id, member.tag)))
            }

            fn tag_all(&mut self) {
                for member in exact($iter_mut(self)) {
                    Pin::into_inner(member).tag += 100;
                }
            }

            fn rebuild(&mut self) {
                let mut members = exact(mem::take(self).into_iter());
                members.sort_by_key(|member| member.id);
                *self = members.into_iter().skip(1).collect();
            }
        });
    };
}

macro_rules! subjects {
    ($($home:ident)::+) => {
        subject!(
            $($home)::+::FuturesUnordered<Member>,
            |set| Self::iter_pin_ref(Pin::new(set)),
            |set| Self::iter_pin_mut(Pin::new(set))
        );
        subject!($($home)::+::SelectAll<Member>, Self::iter, |set| Self::iter_mut(set).map(Pin::new));
        subject!($($home)::+::FuturesOrdered<Member> {
            fn add_first(&mut self, member: Member) {
                self.push_front(member);
            }
        });
    };
}

subjects!(conjoin::compat);
subjects!(futures::stream);
