//! The zips and merges against plain references.

use std::task::Poll;

use futures::{Stream, StreamExt};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use tokio_test::{assert_ready_eq, task};

use crate::script::{Beat, CONTAINERS, Container, RULES, Row, Rule, Script, combined};
use crate::support::seeded;
use crate::support::settle::next;

/// The rows that `events` make, one input at a time, and whether the stream has then ended.
fn reference(rule: Rule, len: usize, events: &[(usize, Beat)]) -> (Vec<Row>, bool) {
    let (mut items, mut ended, mut rows) = (vec![vec![]; len], vec![false; len], vec![]);
    for &(input, beat) in events {
        match beat {
            Beat::Item(item) => {
                items[input].push(item);
                let latest: Row = items.iter().map(|items| items.last().copied()).collect();
                match rule {
                    Rule::Merge => rows.push(vec![Some(item)]),
                    Rule::Latest if latest.iter().all(Option::is_some) => rows.push(latest),
                    _ => {}
                }
            }
            _ => ended[input] = true,
        }
    }
    let spent_at =
        |row: usize| (0..len).filter(|&input| ended[input] && items[input].len() <= row).count();
    if matches!(rule, Rule::Zip | Rule::Longest) {
        rows = (0..)
            .map(|row| items.iter().map(|items| items.get(row).copied()).collect::<Row>())
            .enumerate()
            .take_while(|(number, row)| {
                let excused = if rule == Rule::Longest { spent_at(*number) } else { 0 };
                let present = row.iter().flatten().count();
                present > 0 && present + excused == len
            })
            .map(|(_, row)| row)
            .collect();
    }
    let over = match rule {
        Rule::Zip => spent_at(rows.len()) > 0,
        Rule::Latest => spent_at(0) > 0,
        Rule::Longest | Rule::Merge => false,
    };
    (rows, over || ended.iter().all(|ended| *ended))
}

fn arity(container: Container, len: usize) -> usize {
    if container == Container::Vec { len } else { 3 }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn rows_and_ends_come_exactly_when_the_reference_says(
        (rule, container) in (select(&RULES[..]), select(&CONTAINERS[..])),
        len in prop_oneof![4 => 0..5usize, 1 => 63..68usize],
        picks in prop::collection::vec((any::<Index>(), prop::bool::weighted(0.06)), 0..400),
    ) {
        let len = arity(container, len);
        let scripts: Vec<_> = (0..len).map(|_| Script::new([])).collect();
        let mut stream = task::spawn(combined(rule, container, &scripts));
        let (mut events, mut rows, mut open) = (vec![], vec![], Vec::from_iter(0..len));
        let mut over = next(&mut stream) == Poll::Ready(None);
        for (number, (pick, ends)) in picks.into_iter().enumerate() {
            assert_eq!((rows.clone(), over), reference(rule, len, &events));
            assert_eq!(stream.is_terminated(), over);
            if over {
                assert!(scripts.iter().all(|script| script.dropped.get()));
                assert_ready_eq!(next(&mut stream), None);
                break;
            }
            // Every input gets an early turn, or a long row would never fill.
            let at = if number < len { number % open.len() } else { pick.index(open.len()) };
            let ends = ends && (len < 10 || number >= len);
            let (input, beat) = if ends { (open.remove(at), Beat::End) } else { (open[at], Beat::Item(number as u32)) };
            events.push((input, beat));
            scripts[input].push(beat);
            if stream.is_woken() {
                while let (false, Poll::Ready(next)) = (over, next(&mut stream)) {
                    over = next.is_none();
                    rows.extend(next);
                }
            }
        }
    }

    #[test]
    fn the_true_count_lies_within_the_hint_after_every_poll(
        (rule, container) in (select(&RULES[..]), select(&CONTAINERS[..])),
        len in 0..6usize,
        beats in prop::collection::vec(prop::collection::vec(select(&[Beat::Item(0), Beat::Yield][..]), 0..8), 6),
    ) {
        let ending = |beats: Vec<Beat>| Script::new(beats.into_iter().chain([Beat::End]));
        let scripts: Vec<_> = beats.into_iter().take(arity(container, len)).map(ending).collect();
        let hints = hints_and_counts(combined(rule, container, &scripts));
        assert!(hints.iter().all(|&((fewest, most), left)| fewest <= left && left <= most.unwrap()), "{hints:?}");
        assert!(rule == Rule::Latest || hints.iter().all(|&(hint, left)| hint == (left, Some(left))), "{hints:?}");
    }

    #[test]
    fn so_it_does_where_an_error_can_end_the_zip(
        beats in prop::array::uniform2(prop::collection::vec(select(&[Beat::Item(0), Beat::Item(1), Beat::Item(1), Beat::Yield][..]), 0..6)),
    ) {
        let [a, b] = beats.map(|beats| Script::new(beats.into_iter().chain([Beat::End])).stream().map(|item| 1u32.checked_div(item).ok_or(())));
        let hints = hints_and_counts(Box::pin(conjoin::try_combine!(a, b, |a, b| a + b)));
        assert!(hints.iter().all(|&((fewest, most), left)| fewest <= left && left <= most.unwrap()), "{hints:?}");
    }
}

/// The hint before each poll and after the last, with the number of items that then followed.
pub fn hints_and_counts(stream: impl Stream) -> Vec<((usize, Option<usize>), usize)> {
    let mut stream = task::spawn(stream);
    let mut hints = vec![(stream.size_hint(), 0)];
    loop {
        let polled = stream.poll_next();
        if matches!(polled, Poll::Ready(Some(_))) {
            hints.iter_mut().for_each(|(_, left)| *left += 1);
        }
        hints.push((stream.size_hint(), 0));
        match polled {
            Poll::Ready(None) => return hints,
            Poll::Pending => assert!(stream.is_woken()),
            Poll::Ready(Some(_)) => {}
        }
    }
}
