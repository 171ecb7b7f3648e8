//! Streams that follow a script, and every combinator over every container behind one interface.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::marker::PhantomPinned;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use conjoin::stream::{combine_latest, merge, zip, zip_longest};
use futures::stream::{FusedStream, Stream, StreamExt};

use crate::support::panics::blow_up;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Beat {
    Item(u32),
    /// Pending, with a wake.
    Yield,
    End,
    Panic,
}

/// What a scripted stream has yet to do, and what has been done to it. With no beats left, it waits.
#[derive(Default)]
pub struct Script {
    pub beats: RefCell<VecDeque<Beat>>,
    pub polls: Cell<usize>,
    pub dropped: Cell<bool>,
    address: Cell<usize>,
    waker: RefCell<Option<Waker>>,
}

impl Script {
    pub fn new(beats: impl IntoIterator<Item = Beat>) -> Rc<Self> {
        Rc::new(Self { beats: RefCell::new(beats.into_iter().collect()), ..Self::default() })
    }

    pub fn push(&self, beat: Beat) {
        self.beats.borrow_mut().push_back(beat);
        self.waker.take().into_iter().for_each(Waker::wake);
    }

    pub fn stream(self: &Rc<Self>) -> Scripted {
        Scripted(self.clone(), PhantomPinned)
    }
}

pub struct Scripted(Rc<Script>, PhantomPinned);

impl Stream for Scripted {
    type Item = u32;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<u32>> {
        let (script, here) = (&self.0, std::ptr::from_ref(&*self).addr());
        assert!(
            [0, here].contains(&script.address.replace(here)),
            "moved, or polled after its end"
        );
        script.polls.set(script.polls.get() + 1);
        match script.beats.borrow_mut().pop_front() {
            Some(Beat::Item(item)) => return Poll::Ready(Some(item)),
            Some(Beat::End) => {
                script.address.set(1);
                return Poll::Ready(None);
            }
            Some(Beat::Panic) => blow_up(),
            Some(Beat::Yield) => cx.waker().wake_by_ref(),
            None => drop(script.waker.replace(Some(cx.waker().clone()))),
        }
        Poll::Pending
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let beats = self.0.beats.borrow();
        let items = beats.iter().filter(|beat| matches!(beat, Beat::Item(_))).count();
        (items, beats.contains(&Beat::End).then_some(items))
    }
}

impl Drop for Scripted {
    fn drop(&mut self) {
        assert!(!self.0.dropped.replace(true));
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Zip,
    Longest,
    Latest,
    Merge,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    /// A tuple and an array take exactly three inputs here.
    Tuple,
    Array,
    Vec,
}

pub const RULES: [Rule; 4] = [Rule::Zip, Rule::Longest, Rule::Latest, Rule::Merge];
pub const CONTAINERS: [Container; 3] = [Container::Tuple, Container::Array, Container::Vec];

pub type Row = Vec<Option<u32>>;
pub type Rows = Pin<Box<dyn FusedStream<Item = Row>>>;

fn rows<S, A, T>(stream: S, members: fn(S::Item) -> A) -> Rows
where
    S: FusedStream + std::fmt::Debug + 'static,
    A: IntoIterator<Item = T> + 'static,
    T: Into<Option<u32>>,
{
    Box::pin(stream.map(move |row| members(row).into_iter().map(Into::into).collect()))
}

pub fn combined(rule: Rule, container: Container, scripts: &[Rc<Script>]) -> Rows {
    macro_rules! over {
        ($inputs:expr, $members:expr) => {
            match rule {
                Rule::Zip => rows(zip($inputs), $members),
                Rule::Longest => rows(zip_longest($inputs), $members),
                Rule::Latest => rows(combine_latest($inputs), $members),
                Rule::Merge => rows(merge($inputs), |item| [item]),
            }
        };
    }
    let input = |index: usize| scripts[index].stream();
    match container {
        Container::Tuple => over!((input(0), input(1), input(2)), |(a, b, c)| [a, b, c]),
        Container::Array => over!([0, 1, 2].map(input), |row| row),
        Container::Vec => over!(Vec::from_iter((0..scripts.len()).map(input)), |row| row),
    }
}

pub fn every_case() -> impl Iterator<Item = (Rule, Container)> {
    RULES.into_iter().flat_map(|rule| CONTAINERS.map(|container| (rule, container)))
}
