//! Faults that users of other crates have met, and the promises as they apply to streams.

use std::task::Poll;

use conjoin::stream::{combine_latest, merge, zip, zip_longest};
use futures::stream::{self, BoxStream, FusedStream, iter, repeat};
use futures::{FutureExt, Stream, StreamExt};
use tokio_test::task::Spawn;
use tokio_test::{assert_pending, assert_ready, assert_ready_eq, task};

use crate::script::Beat::{End, Item, Panic, Yield};
use crate::script::{CONTAINERS, Container, RULES, Rule, Script, combined, every_case};
use crate::support::clock::{hog, modest};
use crate::support::panics::panic_of;
use crate::support::settle::{next, settle};
use crate::support::wakers::poll_in;
use crate::support::{heap, many};

#[test]
fn a_zip_whose_first_input_has_ended_pulls_nothing_from_the_second() {
    for container in CONTAINERS {
        for (rows, idle_polls) in (0..5).flat_map(|rows| (0..12).map(move |polls| (rows, polls))) {
            let scripts = [(); 3].map(|()| Script::new(vec![Item(0); rows]));
            let mut stream = task::spawn(combined(Rule::Zip, container, &scripts));
            (0..rows).for_each(|_| drop(assert_ready!(next(&mut stream))));
            (0..idle_polls).for_each(|_| assert_pending!(next(&mut stream)));
            scripts[1].push(Item(9));
            scripts[0].push(End);
            assert_ready_eq!(next(&mut stream), None);
            assert_eq!(*scripts[1].beats.borrow(), [Item(9)]);
        }
    }
}

#[test]
fn a_zip_ends_while_another_input_is_pending_and_says_so() {
    for container in CONTAINERS {
        let scripts = [Script::new([]), Script::new([Item(1)]), Script::new([End])];
        let mut stream = task::spawn(combined(Rule::Zip, container, &scripts));
        assert!(!stream.is_terminated());
        assert_ready_eq!(next(&mut stream), None);
        assert!(stream.is_terminated() && scripts.iter().all(|script| script.dropped.get()));
    }
}

#[test]
fn try_combine_gives_an_error_at_once_and_then_ends() {
    let (idle, failing) = (Script::new([Item(1)]), Script::new([Item(2), Item(0), Item(3)]));
    let check = |item| if item == 0 { Err("zero") } else { Ok(item) };
    let mut sums = task::spawn(Box::pin(conjoin::try_combine!(
        idle.stream().map(check),
        failing.stream().map(check),
        |a, b| a + b
    )));
    assert_ready_eq!(next(&mut sums), Some(Ok(3)));
    assert_ready_eq!(next(&mut sums), Some(Err("zero")));
    assert!(sums.is_terminated() && idle.dropped.get() && failing.dropped.get());
    assert_ready_eq!(next(&mut sums), None);
}

#[test]
fn size_hints_do_not_overflow_and_count_a_held_item() {
    let huge = || iter(0..usize::MAX);
    assert_eq!(merge((huge(), huge())).size_hint(), (usize::MAX, None));
    assert_eq!(combine_latest([huge(), huge()]).size_hint(), (1, None));
    assert_eq!(zip_longest((huge(), repeat(0))).size_hint(), (usize::MAX, None));

    let late = Script::new([Yield, Item(0), End]);
    let mut rows = task::spawn(zip((iter([7]), repeat(0), late.stream())));
    assert_pending!(rows.poll_next());
    assert_eq!(rows.size_hint(), (1, Some(1)));
    assert_ready_eq!(next(&mut rows), Some((7, 0, 0)), "a dropped `next` loses nothing");
}

#[test]
fn busy_streams_get_equal_turns_however_many_idle_ones_lie_between() {
    fn turns(merged: impl Stream<Item = usize>) -> [usize; 5] {
        let first = merged.take(100).collect::<Vec<_>>();
        let items = assert_ready!(settle(&mut task::spawn(first)));
        [0, 1, 2, 3, 4].map(|busy| items.iter().filter(|item| **item == busy).count())
    }
    let input = |busy: [usize; 5], at: usize| match busy.iter().position(|busy| *busy == at) {
        Some(number) => repeat(number).boxed(),
        None => stream::pending().boxed(),
    };

    assert_eq!(turns(merge((repeat(0), repeat(1), repeat(2), repeat(3), repeat(4)))), [20; 5]);
    assert_eq!(
        turns(merge(std::array::from_fn::<_, 30, _>(|at| input([0, 1, 2, 17, 29], at)))),
        [20; 5]
    );
    assert_eq!(
        turns(merge(Vec::from_iter((0..200).map(|at| input([0, 1, 63, 64, 199], at))))),
        [20; 5]
    );
}

#[test]
fn many_streams_that_yield_before_each_item_get_equal_turns() {
    let scripts: Vec<_> =
        (0..100).map(|index| Script::new([Yield, Item(index)].repeat(40))).collect();
    let mut merged = task::spawn(combined(Rule::Merge, Container::Vec, &scripts));
    let mut turns = [0; 100];
    for _ in 0..2_000 {
        let row = assert_ready!(next(&mut merged)).unwrap();
        turns[row[0].unwrap() as usize] += 1;
    }
    // A stream that leads gives its item early. Without `std`, each of these wakes can win the lead,
    // and the draws differ from run to run, as all threads share one generator.
    let leeway = if cfg!(feature = "std") { 1 } else { 10 };
    assert!(turns.iter().all(|turns: &usize| turns.abs_diff(20) <= leeway), "{turns:?}");
}

#[test]
fn each_row_of_a_zip_begins_in_input_order_again() {
    for container in CONTAINERS {
        let slow_row = || [[Yield; 20].as_slice(), &[Item(0), Yield]].concat();
        for extra in 0..3 {
            let scripts = [End, Item(9), Item(9)]
                .map(|last| Script::new([vec![Yield; extra], slow_row(), vec![last]].concat()));
            let mut stream = task::spawn(combined(Rule::Zip, container, &scripts));
            assert!(matches!(next(&mut stream), Poll::Ready(Some(_))));
            assert_ready_eq!(next(&mut stream), None);
            assert!(scripts[1..].iter().all(|script| *script.beats.borrow() == [Item(9)]));
        }
    }
}

#[test]
fn combine_latest_ends_on_an_empty_input_and_remembers_an_ended_one() {
    for container in CONTAINERS {
        let scripts = [Script::new([]), Script::new([End]), Script::new([Item(1)])];
        assert_ready_eq!(next(&mut task::spawn(combined(Rule::Latest, container, &scripts))), None);

        let scripts =
            [Script::new([Item(1), Item(2), End]), Script::new([Item(3), End]), Script::new([])];
        let mut rows = task::spawn(combined(Rule::Latest, container, &scripts));
        assert_pending!(next(&mut rows));
        assert!(scripts[0].dropped.get());
        scripts[2].push(Item(4));
        assert_ready_eq!(next(&mut rows), Some(vec![Some(2), Some(3), Some(4)]));
    }
}

#[test]
fn combine_latest_yields_while_one_input_floods_and_another_is_silent() {
    let mut rows = task::spawn(combine_latest((repeat(1), stream::pending::<u8>())));
    assert_pending!(rows.poll_next());
    assert!(rows.is_woken());
    assert_ready!(task::spawn(combine_latest(vec![repeat(1); 1000])).poll_next());
}

#[test]
fn one_active_stream_among_many_idle_ones_is_the_only_one_polled() {
    let scripts: Vec<_> = (0..many(10_000)).map(|_| Script::new([])).collect();
    let mut merged = task::spawn(combined(Rule::Merge, Container::Vec, &scripts));
    assert_pending!(next(&mut merged));
    for item in 0..100 {
        scripts[150].push(Item(item));
        assert_ready_eq!(next(&mut merged), Some(vec![Some(item)]));
        assert_pending!(next(&mut merged));
    }
    assert_eq!(scripts.iter().map(|script| script.polls.get()).sum::<usize>(), scripts.len() + 200);
}

#[test]
fn they_are_lazy_idle_and_wake_the_latest_waker() {
    for (rule, container) in every_case() {
        let scripts = [(); 3].map(|()| Script::new([]));
        let mut stream = combined(rule, container, &scripts);
        assert!(scripts.iter().all(|script| script.polls.get() == 0));
        let mut tasks = [(); 20].map(|()| task::spawn(()));
        for task in &mut tasks {
            assert_pending!(poll_in(task, &mut stream.next()));
            assert!(!task.is_woken());
        }
        scripts[1].push(Item(1));
        assert_eq!(tasks.iter().position(Spawn::is_woken), Some(19));
        drop(stream);
        assert!(scripts.iter().all(|script| script.dropped.get()));
    }
}

#[test]
fn a_caught_panic_ends_the_stream() {
    for (rule, container) in every_case() {
        let scripts = [Script::new([]), Script::new([Panic]), Script::new([])];
        let mut stream = task::spawn(combined(rule, container, &scripts));
        assert_eq!(panic_of(|| next(&mut stream)), "boom");
        assert_eq!((next(&mut stream), stream.size_hint()), (Poll::Ready(None), (0, Some(0))));
        drop(stream);
        assert!(scripts.iter().all(|script| script.dropped.get()));
    }
}

#[test]
fn no_inputs_end_at_once() {
    for rule in RULES {
        assert_ready_eq!(next(&mut task::spawn(combined(rule, Container::Vec, &[]))), None);
    }
    let none = || -> [stream::Repeat<u8>; 0] { [] };
    assert_ready_eq!(next(&mut task::spawn(zip(none()))), None);
    assert_ready_eq!(next(&mut task::spawn(zip_longest(none()))), None);
    assert_ready_eq!(next(&mut task::spawn(combine_latest(none()))), None);
    assert_ready_eq!(next(&mut task::spawn(merge(none()))), None);
}

#[test]
fn tuples_and_arrays_allocate_nothing() {
    let all = merge(
        [0, 1].map(|_| zip((iter(0..9), zip_longest([iter(0..9)]), combine_latest((iter(0..9),))))),
    );
    let (count, usage) = heap::measure(|| all.count().now_or_never());
    assert_eq!((count, usage.allocations), (Some(18), 0));
}

#[tokio::test]
#[cfg_attr(miri, ignore)]
async fn a_hog_starves_no_other_stream() {
    type Input = BoxStream<'static, bool>;
    let pending_hog = || hog().into_stream().boxed();
    // Spends the whole budget on each item.
    let giving_hog = || {
        let spend = async |()| {
            while tokio::task::coop::has_budget_remaining() {
                tokio::task::coop::consume_budget().await;
            }
            tokio::task::coop::consume_budget().await;
            false
        };
        repeat(()).then(spend).take(2_000).boxed()
    };
    let victim = || modest().map(|()| true).into_stream().boxed();
    let quitter = || modest().into_stream().filter_map(async |()| None).boxed();

    for swap in [0, 1] {
        let pair = |a: Input, b: Input| if swap == 0 { [a, b] } else { [b, a] };
        let hogs: [fn() -> Input; 2] = [pending_hog, giving_hog];
        for hog in hogs {
            for merged in [
                merge(pair(hog(), victim())).boxed(),
                merge(Vec::from(pair(hog(), victim()))).boxed(),
            ] {
                assert!(tokio::spawn(merged.take(1_000).any(async |served| served)).await.unwrap());
            }
        }
        assert_eq!(tokio::spawn(zip(pair(pending_hog(), quitter())).count()).await.unwrap(), 0);
        assert_eq!(
            tokio::spawn(zip(Vec::from(pair(pending_hog(), quitter()))).count()).await.unwrap(),
            0
        );
    }
}

#[tokio::test]
#[cfg_attr(miri, ignore)]
async fn busy_tokio_channels_get_about_equal_turns_though_the_budget_keeps_running_out() {
    const EACH: usize = 200;

    fn channel(index: usize) -> tokio_stream::wrappers::UnboundedReceiverStream<usize> {
        let (sender, receiver) = tokio::sync::mpsc::unbounded_channel();
        (0..4 * EACH).for_each(|_| sender.send(index).unwrap());
        receiver.into()
    }

    let listed = [3, 5, 20, 30, 64, 100, 128, 140, 200, 500]
        .map(|len| (len, merge(Vec::from_iter((0..len).map(channel))).boxed()));
    let fixed = [
        (5, merge(std::array::from_fn::<_, 5, _>(channel)).boxed()),
        (200, merge(std::array::from_fn::<_, 200, _>(channel)).boxed()),
    ];
    for (len, merged) in listed.into_iter().chain(fixed) {
        let mut turns = vec![0; len];
        let items = tokio::spawn(merged.take(len * EACH).collect::<Vec<_>>()).await.unwrap();
        items.into_iter().for_each(|index| turns[index] += 1);
        let (fewest, most) = (turns.iter().min().unwrap(), turns.iter().max().unwrap());
        // Unless it can ask tokio, it cannot tell idle channels from refused ones at the very start.
        let spread = if cfg!(feature = "tokio") || len <= 128 { 10 } else { 64 };
        assert!(most - fewest <= spread, "{len} channels got from {fewest} to {most} turns");
    }
}
