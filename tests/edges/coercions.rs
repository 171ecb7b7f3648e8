//! What generic code may do with the types: coerce them, and name only the bounds that it needs.

#![allow(coherence_leak_check, reason = "the two types must differ only in their lifetimes")]

use std::cell::Cell;
use std::future::{Ready, pending, ready};
use std::task::Poll;

use conjoin::FutureSet;
use conjoin::stream::{ConcurrentExt, MapOrdered, MapUnordered, Progress, StreamSet};
use futures::Stream;
use futures::stream::{Repeat, repeat};
use futures_lite::future::yield_now;
use tokio_test::task::spawn;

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

#[test]
fn a_map_is_covariant_in_its_source_also_behind_another_map() {
    type Measure = fn(usize) -> Ready<usize>;
    type First<'a> = MapOrdered<Repeat<&'a str>, fn(&str) -> Ready<usize>, Ready<usize>>;
    type Second<'a> = MapUnordered<First<'a>, Measure, Ready<usize>, usize>;

    fn shorten<'a>(map: First<'static>, _: &'a str) -> First<'a> {
        map
    }
    fn shorten_both<'a>(map: Second<'static>, _: &'a str) -> Second<'a> {
        map
    }

    let first = || -> First<'static> { repeat("four").map_ordered(2, |text| ready(text.len())) };
    let local = String::new();
    assert_eq!(spawn(shorten(first(), &local)).poll_next(), Poll::Ready(Some(4)));

    let mut both = spawn(shorten_both(first().map_unordered(1, ready), &local));
    both.enter(|cx, map| map.poll_progress(cx));
    assert_eq!(both.poll_next(), Poll::Ready(Some(4)));
}

#[test]
fn a_stage_needs_no_bound_but_stream_to_keep_an_earlier_one_going() {
    fn stage<F, T>(set: FutureSet<F, T>) -> impl Stream
    where
        FutureSet<F, T>: Stream,
    {
        set.map_ordered(1, |_| pending::<()>())
    }

    let has_finished = Cell::new(false);
    let job = async |yields| {
        for _ in 0..yields {
            yield_now().await;
        }
        has_finished.set(yields > 0);
    };
    let mut task = spawn(stage(FutureSet::from_iter([job(0), job(3)])));
    (0..10).for_each(|_| assert!(task.poll_next().is_pending()));
    assert!(has_finished.get());
}

#[cfg(feature = "std")]
mod pipelines {
    use std::ops::{Deref, DerefMut};
    use std::pin::Pin;

    use conjoin::pipeline::Pipeline;
    use conjoin::pipeline::combinators::{Collect, Iter};

    use super::*;

    #[test]
    fn a_run_is_covariant_in_its_stages() {
        type Run<'a> = Collect<Iter<std::slice::Iter<'a, u8>>, Vec<u8>>;
        fn shorten<'a>(run: Run<'static>, _: &'a str) -> Run<'a> {
            run
        }
        let local = String::new();
        let run = shorten(Pipeline::iter(&[7_u8]).collect(), &local);
        assert_eq!(spawn(run).poll(), Poll::Ready(vec![7]));
    }

    /// A pointer whose `Deref` is for one of the two types alone.
    struct Pointer<T>(T, FutureSet<Ready<()>>);

    impl Deref for Pointer<General> {
        type Target = FutureSet<Ready<()>>;

        fn deref(&self) -> &Self::Target {
            &self.1
        }
    }

    impl DerefMut for Pointer<General> {
        fn deref_mut(&mut self) -> &mut Self::Target {
            &mut self.1
        }
    }

    #[test]
    fn debug_runs_no_code_of_the_type_that_a_pipeline_was_coerced_from() {
        let pointer = Pointer::<General>(|_| (), FutureSet::from_iter([ready(())]));
        let general: Pipeline<Pin<Pointer<General>>> = Pipeline::from_stages(Pin::new(pointer));
        assert!(format!("{general:?}").contains("FutureSet"));
        let particular: Pipeline<Pin<Pointer<Particular>>> = general;
        assert_eq!(format!("{particular:?}"), "Pipeline { .. }");
    }
}
