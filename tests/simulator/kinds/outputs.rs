//! The two ways in which models keep track of futures: a fixed list, and a queue that can grow.

use std::collections::VecDeque;

use crate::model::{Event, Value, Verdict, require};
use crate::tree::Tree;

/// The futures of a join, under its limit.
pub struct Outputs {
    pub by_input: Vec<Option<Value>>,
    /// These three are in the order of finishing, each with the index of its input.
    pub finished: Vec<(usize, Value)>,
    pub successes: Vec<(usize, u64)>,
    pub errors: Vec<(usize, u64)>,
    pub started: usize,
    pub limit: usize,
    /// The input that starts first.
    pub first: usize,
}

impl Outputs {
    pub fn new(tree: &Tree) -> Self {
        Self {
            by_input: vec![None; tree.inputs.len()],
            finished: Vec::new(),
            successes: Vec::new(),
            errors: Vec::new(),
            started: 0,
            limit: tree.most_running(),
            first: 0,
        }
    }

    pub fn observe(&mut self, index: usize, event: Event) -> Verdict {
        match event {
            Event::Started => {
                self.started += 1;
                return require(self.is_within_limit(index), "started beyond the limit");
            }
            Event::Gave(value) => {
                self.by_input[index] = Some(value);
                self.finished.push((index, value));
                match value {
                    Ok(success) => self.successes.push((index, success)),
                    Err(error) => self.errors.push((index, error)),
                }
            }
            Event::Made | Event::Ended | Event::Lost => {}
        }
        Ok(())
    }

    /// How many inputs start before this one.
    pub fn turn_of(&self, index: usize) -> usize {
        (index + self.by_input.len() - self.first) % self.by_input.len()
    }

    pub fn is_within_limit(&self, index: usize) -> bool {
        self.turn_of(index) < self.finished.len().saturating_add(self.limit)
    }

    pub fn width(&self) -> usize {
        self.by_input.len().min(self.limit)
    }

    pub fn are_all_in(&self) -> bool {
        self.finished.len() == self.by_input.len()
    }

    /// Every output in input order, once there is one for each.
    pub fn all(&self) -> Option<impl Iterator<Item = Value>> {
        self.are_all_in().then(|| self.by_input.iter().flatten().copied())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Order {
    Completion,
    Insertion,
    /// The members are streams, which hold their places until they end.
    Items,
}

/// Futures that hold a place from when they are made until their outputs are taken.
pub struct Queue {
    pub order: Order,
    /// In the order in which they are to be given. By completion, only finished futures are here.
    line: VecDeque<(usize, Option<Value>)>,
    pub held: usize,
    pub most_held: usize,
}

impl Queue {
    pub fn new(order: Order) -> Self {
        Self { order, line: VecDeque::new(), held: 0, most_held: 0 }
    }

    pub fn observe(&mut self, index: usize, event: Event) {
        match (event, self.order) {
            (Event::Made, order) => {
                self.held += 1;
                self.most_held = self.most_held.max(self.held);
                self.line.extend((order == Order::Insertion).then_some((index, None)));
            }
            (Event::Gave(value), Order::Completion | Order::Items) => {
                self.line.push_back((index, Some(value)))
            }
            (Event::Gave(value), Order::Insertion) => {
                let place = self.line.partition_point(|&(other, _)| other < index);
                self.line[place].1 = Some(value);
            }
            (Event::Ended | Event::Lost, Order::Items) => self.held -= 1,
            (Event::Lost, _) => {
                self.held -= 1;
                self.line.retain(|&(other, _)| other != index);
            }
            (Event::Started | Event::Ended, _) => {}
        }
    }

    pub fn next(&self) -> Option<Value> {
        self.line.front()?.1
    }

    pub fn take_next(&mut self) {
        self.held -= usize::from(self.line.pop_front().is_some() && self.order != Order::Items);
    }

    pub fn has_item_of(&self, index: usize) -> bool {
        self.order == Order::Items && self.line.iter().any(|&(other, _)| other == index)
    }
}
