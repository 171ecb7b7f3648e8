use std::cell::{Cell, RefCell};
use std::future::{pending, poll_fn, ready};
use std::io;
use std::pin::pin;
use std::sync::Barrier;
use std::task::Poll;

use conjoin::{async_let, try_async_let};
use futures::executor::block_on;
use futures::future::FusedFuture;
use futures::stream::{FuturesUnordered, StreamExt};
use tokio_test::{assert_pending, assert_ready_eq, task};

use crate::error::Error;
use crate::support::clock::{after, hog, modest, timed};
use crate::support::panics::panic_of;
use crate::support::probe::{End, Rig};
use crate::support::settle::{react, settle};
use crate::support::wakers::{poll_in, settle_in, wakers_held};
use crate::support::{heap, many};

#[tokio::test(start_paused = true)]
#[cfg_attr(miri, ignore = "needs tokio's drivers")]
async fn a_graph_takes_exactly_its_longest_path() {
    let graph = async {
        async_let! {
            let a = after(30, 1).await;
            let b = after(70, 2).await;
            let c = after(50, a.await + 10).await;
            let d = after(5, b.await + c.await).await;
            let e = after(40, a.await + 100).await;
        }
        [a, b, c, d, e]
    };
    assert_eq!(timed(graph).await, ([1, 2, 11, 13, 101], 30 + 50 + 5));
}

#[tokio::test(start_paused = true)]
#[cfg_attr(miri, ignore = "needs tokio's drivers")]
async fn it_is_send_while_it_borrows_and_holds_values_that_are_not_sync() {
    async fn first_word(text: &str) -> io::Result<&str> {
        after(1, text.split(' ').next().ok_or(io::ErrorKind::NotFound.into())).await
    }
    let handler = async {
        let (text, mut log) = (String::from("42 apples"), vec![]);
        try_async_let! {
            let word = first_word(&text).await?;
            let unshared = Cell::new(word.await.parse::<u8>()?);
            let lengths = conjoin::join([1, 2].map(|n| async move { word.await.len() * n })).await;
            let _ = log.push(*word.await);
        }
        anyhow::Ok((unshared.get(), lengths, log.concat()))
    };
    assert_eq!(tokio::spawn(handler).await.unwrap().unwrap(), (42, [2, 4], "42".into()));
}

#[tokio::test]
#[cfg_attr(miri, ignore = "needs tokio's drivers")]
async fn a_statement_that_hogs_the_budget_starves_no_other() {
    let graph = async {
        try_async_let! {
            let _: () = hog().await;
            let first = modest().await;
            let _: () = { first.await; modest().await; Err("done")? };
        }
        Ok(())
    };
    assert_eq!(graph.await, Err("done"));
}

#[test]
fn statements_read_as_ordinary_lets_do() {
    let outer = 5;
    let values = block_on(async {
        async_let! {
            let outer = outer + 1;
            let mut list: Vec<_> = (0..*outer.await).collect();
            let outer = outer.await * 2;
            let mut coerced: &[u8] = &[1, 2];
            let cell = { let (one, same) = (outer, outer); one.await + same.await };
        }
        list.truncate(2);
        coerced = &coerced[1..];
        (outer, list, coerced, cell)
    });
    assert_eq!(values, (12, vec![0, 1], &[2][..], 24));
}

#[test]
fn twenty_six_statements_run_in_a_chain() {
    macro_rules! chain {
        ($first:ident $($name:ident $earlier:ident)+) => {
            async_let! { let $first = 1; $(let $name = $earlier.await + 1;)+ }
        };
    }
    let last = block_on(async {
        chain!(a b a c b d c e d f e g f h g i h j i k j l k m l n m o n p o q p r q s r t s u t v u w v x w y x z y);
        z
    });
    assert_eq!(last, 26);
}

#[test]
fn each_question_mark_converts_and_returns_from_the_enclosing_function() {
    async fn handler(text: io::Result<&str>) -> Result<u8, Error> {
        try_async_let! {
            let text = ready(text).await?;
            let number = match text.await.parse()? { 0 => return Err(Error::Zero), other => other };
        }
        Ok(number)
    }
    let outcomes = [Ok("7"), Ok("x"), Ok("0"), Err(io::ErrorKind::NotFound.into())].map(|text| {
        block_on(handler(text)).map_or_else(|error| error.to_string(), |n| n.to_string())
    });
    assert_eq!(outcomes, ["7", "parse", "zero", "io"]);
}

#[test]
fn a_chain_of_dependants_takes_one_poll_and_no_allocation() {
    let open = Cell::new(false);
    let mut graph = task::spawn(async {
        async_let! {
            let a = poll_fn(|_| if open.get() { Poll::Ready(1) } else { Poll::Pending }).await;
            let b = a.await + 1;
            let c = a.await + b.await;
            let _: () = { assert_eq!(*c.await, 3); open.set(false); pending().await };
        }
    });
    let ((), usage) = heap::measure(|| {
        assert_pending!(graph.poll());
        assert!(!graph.is_woken());
        open.set(true);
        assert_pending!(graph.poll());
        assert!(!graph.is_woken());
    });
    assert_eq!((open.get(), usage.allocations, wakers_held(&graph)), (false, 0, 0));
}

#[test]
fn a_dependant_is_reached_whichever_statement_is_polled_first() {
    for polls in 0..40 {
        let (rig, mut stale) = (Rig::new(1), task::spawn(()));
        let mut graph = task::spawn(async {
            async_let! {
                let a = rig.probe(0).await.is_ok();
                let b = *a.await;
                let c = *b.await;
            }
            c
        });
        (0..polls).for_each(|_| assert_pending!(poll_in(&mut stale, &mut graph)));
        assert_pending!(settle(&mut graph));
        rig.release(0, End::Succeed);
        assert_eq!((react(&mut graph), stale.is_woken()), (Poll::Ready(true), false));
    }
}

#[test]
fn handles_under_wakers_of_their_own_are_woken_in_order() {
    let rig = Rig::new(1);
    let mut graph = task::spawn(async {
        async_let! {
            let base = rig.probe(0).await.map_or(0, |_| 100);
            let sums: Vec<_> = {
                let readers = (0..20).map(|n| async move { base.await + n });
                readers.collect::<FuturesUnordered<_>>().collect().await
            };
        }
        sums
    });
    assert_pending!(settle(&mut graph));
    rig.release(0, End::Succeed);
    assert_ready_eq!(react(&mut graph), Vec::from_iter(100..120));
}

#[test]
fn a_waiting_handle_keeps_only_its_latest_waker_and_none_once_dropped() {
    let rig = Rig::new(1);
    let readers = [(); 5].map(|()| RefCell::new(task::spawn(())));
    let held = || readers.each_ref().map(|reader| wakers_held(&reader.borrow()));
    let mut graph = task::spawn(async {
        async_let! {
            let a = rig.probe(0).await.is_ok();
            let _ = {
                let ((), usage) = heap::measure(|| {
                    for _ in 0..many(10_000) {
                        let mut wait = pin!(a.into_future());
                        readers.iter().for_each(|reader| assert_pending!(poll_in(&mut reader.borrow_mut(), &mut wait)));
                        assert_eq!(held(), [0, 0, 0, 0, 1]);
                    }
                });
                assert_eq!((usage.allocations, held()), (0, [0; 5]));

                let mut waits = readers.each_ref().map(|reader| {
                    let mut wait = Box::pin(a.into_future());
                    assert_pending!(poll_in(&mut reader.borrow_mut(), &mut wait));
                    Some(wait)
                });
                [2, 0, 4].into_iter().for_each(|leaver| waits[leaver] = None);
                a.await;
                futures::pending!();
                assert_eq!(readers.each_ref().map(|reader| reader.borrow().is_woken()), [false, true, false, true, false]);

                let mut wait = waits[1].take().unwrap();
                assert_ready_eq!(poll_in(&mut readers[1].borrow_mut(), &mut wait), &true);
                assert!(wait.is_terminated() && panic_of(|| task::spawn(wait).poll()).contains("Handle"));
            };
        }
    });
    assert_pending!(settle(&mut graph));
    rig.release(0, End::Succeed);
    assert!((0..3).any(|_| graph.poll().is_ready()));
    assert_eq!(held(), [0; 5]);
}

#[test]
fn scoped_threads_can_wait_for_one_handle_at_once() {
    let (rig, start) = (Rig::new(1), Barrier::new(3));
    let mut graph = task::spawn(async {
        async_let! {
            let a = rig.probe(0).await.is_ok();
            let seen = {
                let reader = || {
                    let mut own = task::spawn(());
                    start.wait();
                    (0..many(20_000) / 10).for_each(|_| assert_pending!(poll_in(&mut own, &mut pin!(a.into_future()))));
                    let mut wait = Box::pin(a.into_future());
                    assert_pending!(poll_in(&mut own, &mut wait));
                    wait
                };
                let waits = std::thread::scope(|scope| {
                    [(); 3].map(|()| scope.spawn(reader)).map(|thread| thread.join().unwrap())
                });
                conjoin::join(waits).await.map(|value| *value)
            };
        }
        seen
    });
    assert_pending!(settle(&mut graph));
    rig.release(0, End::Succeed);
    assert_ready_eq!(react(&mut graph), [true; 3]);
}

#[test]
fn everything_is_dropped_once_however_the_graph_ends() {
    for end in [Some(End::Succeed), Some(End::Fail), Some(End::Panic), None] {
        let (rig, mut task) = (Rig::new(4), task::spawn(()));
        let [p0, p1, p2, p3] = [0, 1, 2, 3].map(|id| rig.probe(id));
        let mut graph = Box::pin(async {
            try_async_let! {
                let done = p0.await?;
                let decisive = p1.await?;
                let borrower = { let held = done.await; p2.await?.id + held.id };
                let waiter = decisive.await.id + p3.await?.id;
            }
            Ok::<_, crate::support::probe::Token>(borrower + waiter)
        });
        assert_eq!(rig.polls(), 0);
        rig.release(0, End::Succeed);
        assert_pending!(settle_in(&mut task, &mut graph));
        assert_eq!((&rig.starts.borrow()[..], rig.inputs[0].drops.get()), (&[0, 1, 2][..], 1));

        end.into_iter().for_each(|end| rig.release(1, end));
        assert_eq!(task.is_woken(), end.is_some());
        match end {
            Some(End::Succeed) => {
                rig.release_all(End::Succeed);
                assert!(matches!(settle_in(&mut task, &mut graph), Poll::Ready(Ok(6))));
            }
            Some(End::Fail) => {
                assert!(
                    matches!(settle_in(&mut task, &mut graph), Poll::Ready(Err(token)) if token.id == 1)
                );
            }
            Some(End::Panic) => assert_eq!(panic_of(|| settle_in(&mut task, &mut graph)), "boom"),
            None => drop(graph),
        }
        rig.assert_all_dropped_once(end);
        rig.forget_wakers();
        assert_eq!(wakers_held(&task), 0);
    }
}

#[test]
fn a_cancel_drops_a_borrower_before_the_value_that_it_borrows() {
    struct Logged<'a>(&'static str, &'a RefCell<Vec<&'static str>>);
    impl Drop for Logged<'_> {
        fn drop(&mut self) {
            self.1.borrow_mut().push(self.0);
        }
    }
    let log = RefCell::new(vec![]);
    let mut graph = task::spawn(async {
        async_let! {
            let value = Logged("value", &log);
            let _: () = { let _borrower = Logged("borrower", value.await.1); pending().await };
        }
    });
    assert_pending!(graph.poll());
    drop(graph);
    assert_eq!(log.take(), ["borrower", "value"]);
}

#[test]
fn a_statement_is_stored_once() {
    let graph = async {
        async_let! {
            let a = { let buffer = [1_u8; 4096]; ready(()).await; std::hint::black_box(&buffer)[0] };
            let b = *a.await;
        }
        b
    };
    assert!(size_of_val(&graph) < 4096 + 512, "{}", size_of_val(&graph));
    assert_eq!(block_on(graph), 1);
}

#[test]
fn an_unnamed_value_is_dropped_when_its_statement_finishes() {
    let lock = futures::lock::Mutex::new(1);
    let mut graph = task::spawn(async {
        async_let! {
            let _ = lock.lock().await;
            let _: futures::lock::MutexGuard<'_, _> = lock.lock().await;
            let seen = *lock.lock().await;
        }
        (seen, lock.try_lock().is_some())
    });
    assert_ready_eq!(graph.poll(), (1, true));
}

#[test]
fn an_unnamed_value_need_not_be_send_and_an_unnamed_variable_is_not_moved() {
    fn sendable<F: Send>(future: F) -> F {
        future
    }
    let (lock, text) = (std::sync::Mutex::new(()), String::from("kept"));
    let graph = sendable(async {
        try_async_let! {
            let _ = lock.lock().unwrap();
            let _ = text;
        }
        Ok::<_, ()>(lock.try_lock().is_ok())
    });
    assert_eq!((block_on(graph), text.as_str()), (Ok(true), "kept"));
}

#[test]
fn a_value_may_be_a_future_or_take_its_type_from_a_later_use() {
    let values = block_on(async {
        async_let! {
            let later = ready(1);
            let inferred = Default::default();
        }
        (later.await, u8::max(inferred, 2))
    });
    assert_eq!(values, (1, 2));
}

#[test]
fn a_statement_that_only_names_a_variable_does_not_drop_it() {
    let (named, dropped) = (std::rc::Rc::new(()), std::rc::Rc::new(()));
    let seen = [&named, &dropped].map(std::rc::Rc::downgrade);
    futures::executor::block_on(async {
        conjoin::async_let! {
            let _ = named;
            let _ = drop(dropped);
            let counts = seen.each_ref().map(std::rc::Weak::strong_count);
        }
        assert_eq!(counts, [1, 0]);
    });
}
