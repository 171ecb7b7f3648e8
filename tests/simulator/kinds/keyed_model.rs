//! The account of a map that runs ahead, and perhaps limits the jobs of each key.

use std::collections::{BTreeMap, VecDeque};

use super::map_model::SOURCE;
use super::outputs::Order;
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::random::scramble;
use crate::tree::Part;

pub const AHEAD: usize = 5;
const KEYS: usize = 3;

/// Items come in short runs of one key.
pub fn key_of(item: usize) -> usize {
    scramble(item as u64 / 3) as usize % KEYS
}

pub struct Keyed {
    limit: usize,
    most_of_a_key: usize,
    order: Order,
    taken: usize,
    given: usize,
    waiting: [VecDeque<usize>; KEYS],
    running: [usize; KEYS],
    /// By the place that each has among all outputs.
    outputs: BTreeMap<usize, Value>,
    most_held: usize,
    has_source_ended: bool,
}

impl Keyed {
    pub fn new(limit: usize, most_of_a_key: usize, order: Order) -> Self {
        Self {
            limit,
            most_of_a_key,
            order,
            taken: 0,
            given: 0,
            waiting: Default::default(),
            running: [0; KEYS],
            outputs: BTreeMap::new(),
            most_held: 1,
            has_source_ended: false,
        }
    }

    fn has_free_slot(&self) -> bool {
        self.running.iter().sum::<usize>() < self.limit
    }

    fn next_to_start(&self) -> Option<usize> {
        let open = (0..KEYS).filter(|&key| self.running[key] < self.most_of_a_key);
        open.filter_map(|key| self.waiting[key].front().copied())
            .min()
            .filter(|_| self.has_free_slot())
    }

    fn may_read(&self) -> bool {
        self.has_free_slot()
            && self.next_to_start().is_none()
            && self.taken - self.given < self.limit + AHEAD
    }
}

impl Model for Keyed {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (Part::Input(item), Event::Made) => {
                require(
                    self.next_to_start() == Some(item),
                    "started out of turn, or beyond a limit",
                )?;
                self.waiting[key_of(item)].pop_front();
                self.running[key_of(item)] += 1;
            }
            (Part::Input(item), Event::Gave(output)) => {
                self.running[key_of(item)] -= 1;
                let place = if self.order == Order::Insertion {
                    item
                } else {
                    self.given + self.outputs.len()
                };
                self.outputs.insert(place, output);
            }
            (Part::Side(SOURCE), Event::Gave(_)) => {
                require(self.may_read(), "was read with no slot or no room for its item")?;
                self.waiting[key_of(self.taken)].push_back(self.taken);
                self.taken += 1;
                self.most_held = self.most_held.max(self.taken - self.given);
            }
            (Part::Side(SOURCE), Event::Ended) => self.has_source_ended = true,
            _ => {}
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        let has_ended = self.has_source_ended && self.given == self.taken;
        self.outputs.get(&self.given).map(|output| Some(*output)).or(has_ended.then_some(None))
    }

    fn answered(&mut self) -> Verdict {
        self.given += usize::from(self.outputs.remove(&self.given).is_some());
        Ok(())
    }

    fn has_work_in_hand(&self) -> bool {
        self.has_idle_slot()
    }

    fn has_idle_slot(&self) -> bool {
        self.next_to_start().is_some()
    }

    fn wants(&self, part: Part) -> bool {
        part != Part::Side(SOURCE) || self.may_read()
    }

    fn width(&self) -> usize {
        2 * self.most_held
    }
}
