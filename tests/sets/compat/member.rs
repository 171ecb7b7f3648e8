//! A future or stream that does as it is told. Unlike a probe, it may be moved out of a set.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use futures::Stream;

use crate::support::panics::blow_up;

/// What a member does at one poll. With no act left, it is idle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Act {
    Give,
    /// A future takes this as `Give`.
    End,
    Yield,
    Panic,
}

#[derive(Default)]
pub struct Script {
    acts: RefCell<VecDeque<Act>>,
    waker: RefCell<Option<Waker>>,
    pub has_started: Cell<bool>,
    pub drops: Cell<usize>,
}

impl Script {
    /// Adds an act, if there is one, and wakes the member's latest waker.
    pub fn cue(&self, act: Option<Act>) {
        self.acts.borrow_mut().extend(act);
        self.waker.borrow().iter().for_each(Waker::wake_by_ref);
    }
}

/// A member's id, and its `tag` at the time.
pub type Item = (usize, usize);

pub struct Member {
    pub id: usize,
    /// It goes up with each item, and when the member is reached mutably.
    pub tag: usize,
    pub script: Rc<Script>,
}

impl Stream for Member {
    type Item = Item;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Item>> {
        self.script.has_started.set(true);
        self.script.waker.replace(Some(cx.waker().clone()));
        let act = self.script.acts.borrow_mut().pop_front();
        match act {
            Some(Act::Give) => {
                self.tag += 1;
                return Poll::Ready(Some((self.id, self.tag)));
            }
            Some(Act::End) => return Poll::Ready(None),
            Some(Act::Panic) => blow_up(),
            Some(Act::Yield) => cx.waker().wake_by_ref(),
            None => {}
        }
        Poll::Pending
    }
}

impl Future for Member {
    type Output = Item;

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Item> {
        let last = (self.id, self.tag);
        self.poll_next(cx).map(|item| item.unwrap_or(last))
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        self.script.drops.set(self.script.drops.get() + 1);
    }
}
