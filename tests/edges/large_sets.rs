//! The record of free places and due blocks, at sizes that no other test reaches.

use std::collections::BTreeSet;

#[path = "../../src/bit_set.rs"]
mod bit_set;

use bit_set::{BitSet, WORD};

#[test]
fn agrees_with_an_ordered_set_at_the_edges_of_every_level() {
    let levels = [0, WORD, WORD + WORD.pow(2), WORD + WORD.pow(2) + WORD.pow(3)];
    let near = |edge: usize| [edge.saturating_sub(1), edge, edge + 1, edge + WORD];
    let numbers = levels.map(near).concat();
    let (mut set, mut model) = (BitSet::default(), BTreeSet::new());
    // Each stride turns the numbers on and off in another order.
    for stride in 1..numbers.len() {
        for turn in 0..2 * numbers.len() {
            let number = numbers[turn * stride % numbers.len()];
            if model.insert(number) {
                set.insert(number);
            } else {
                model.remove(&number);
                set.remove(number);
            }
            assert_eq!(set.is_empty(), model.is_empty());
            for from in numbers.iter().copied().chain([usize::MAX]) {
                assert_eq!(set.next_from(from), model.range(from..).next().copied());
            }
        }
    }
}
