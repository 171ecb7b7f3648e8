//! The accounts of what a `Pipeline` has beyond its maps.

use std::collections::VecDeque;
use std::mem;

use super::map_model::SOURCE;
use crate::model::{Answer, Event, Model, Value, Verdict, number, require, row};
use crate::tree::Part;

/// No child: the model hears under this name what left the first stage.
pub const TAPPED: Part = Part::Side(1);
pub const JOBS_OF_AN_ITEM: usize = 6;

/// What becomes of the outputs of the first stage.
pub enum Link {
    Filter,
    Chunks(usize),
    Copies(usize),
    Buffer(usize),
    /// With at most [`Link::MAX_WEIGHT`] in each.
    Batches(usize),
}

impl Link {
    pub const MAX_WEIGHT: usize = 6;

    pub fn weight(value: &Value) -> usize {
        1 + number(*value) as usize % 8 / 3 * 3
    }

    pub fn keeps(value: &Value) -> bool {
        number(*value) % 3 == 0
    }
}

/// A map and the link after it.
pub struct Linked {
    map: Box<dyn Model>,
    link: Link,
    batch: Vec<Value>,
    items: VecDeque<Value>,
}

impl Linked {
    pub fn new(map: impl Model + 'static, link: Link) -> Self {
        Self { map: Box::new(map), link, batch: Vec::new(), items: VecDeque::new() }
    }

    /// Whether it has room for an output, if it is a link that takes them ahead of need.
    fn has_room(&self) -> Option<bool> {
        match self.link {
            Link::Buffer(most) => Some(self.items.len() < most),
            Link::Batches(_) => Some(self.items.is_empty()),
            Link::Filter | Link::Chunks(_) | Link::Copies(_) => None,
        }
    }

    fn batch_weight(&self) -> usize {
        self.batch.iter().map(Link::weight).sum()
    }

    fn close_batch(&mut self) {
        self.items.push_back(row(mem::take(&mut self.batch)));
    }
}

impl Model for Linked {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let (TAPPED, Event::Gave(output)) = (part, event) else {
            return self.map.observe(part, event);
        };
        require(self.map.answer() == Some(Some(output)), "is not the next output")?;
        require(self.has_room() != Some(false), "was taken with no room for it")?;
        match self.link {
            Link::Buffer(_) => self.items.push_back(output),
            Link::Batches(size) => {
                if !self.batch.is_empty()
                    && self.batch_weight() + Link::weight(&output) > Link::MAX_WEIGHT
                {
                    self.close_batch();
                }
                self.batch.push(output);
                if self.batch.len() == size || self.batch_weight() > Link::MAX_WEIGHT {
                    self.close_batch();
                }
            }
            Link::Filter => self.items.extend(Some(output).filter(Link::keeps)),
            Link::Copies(copies) => self.items.extend(vec![output; copies]),
            Link::Chunks(size) => {
                self.batch.push(output);
                if self.batch.len() == size {
                    self.close_batch();
                }
            }
        }
        self.map.answered()
    }

    fn answer(&self) -> Option<Answer> {
        let last = || (!self.batch.is_empty()).then(|| row(self.batch.clone()));
        let next = self.items.front().map(|item| Some(*item));
        let is_at_max =
            matches!(self.link, Link::Batches(_)) && self.batch_weight() == Link::MAX_WEIGHT;
        next.or_else(|| (is_at_max || self.map.answer() == Some(None)).then(last))
    }

    fn answered(&mut self) -> Verdict {
        if self.items.pop_front().is_none() {
            self.batch.clear();
        }
        Ok(())
    }

    fn has_work_in_hand(&self) -> bool {
        matches!(self.map.answer(), Some(Some(_))) || self.map.has_work_in_hand()
    }

    fn has_idle_slot(&self) -> bool {
        let has_output = matches!(self.map.answer(), Some(Some(_)));
        (has_output && self.has_room() == Some(true)) || self.map.has_idle_slot()
    }

    fn wants(&self, part: Part) -> bool {
        self.map.wants(part)
    }

    /// The link takes turns with the map.
    fn width(&self) -> usize {
        2 * self.map.width()
    }
}

/// A merge of inner pipelines, whose outputs may come in any order.
#[derive(Default)]
pub struct Inner {
    /// The outputs that are yet to come for the items that the source has given.
    owed: usize,
    most_owed: usize,
    finished: Vec<Value>,
    tapped: Option<Value>,
    has_source_ended: bool,
}

impl Model for Inner {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (Part::Side(SOURCE), Event::Gave(_)) => self.owed += JOBS_OF_AN_ITEM,
            (Part::Side(SOURCE), Event::Ended) => self.has_source_ended = true,
            (Part::Input(_), Event::Gave(output)) => self.finished.push(output),
            (TAPPED, Event::Gave(output)) => {
                let place = self.finished.iter().position(|other| *other == output);
                self.tapped = Some(self.finished.swap_remove(place.ok_or("is no job's output")?));
                self.owed -= 1;
            }
            _ => {}
        }
        self.most_owed = self.most_owed.max(self.owed);
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        self.tapped.map(Some).or((self.has_source_ended && self.owed == 0).then_some(None))
    }

    fn answered(&mut self) -> Verdict {
        self.tapped = None;
        Ok(())
    }

    fn has_work_in_hand(&self) -> bool {
        !self.finished.is_empty()
    }

    /// Every job is wanted, whether or not an item of its pipeline is waiting.
    fn wants(&self, part: Part) -> bool {
        part != Part::Side(SOURCE) || self.owed == 0
    }

    fn width(&self) -> usize {
        2 * self.most_owed.max(1)
    }
}

/// A pipeline whose jobs may each need one of a few connections.
pub struct Pooled {
    pipeline: Box<dyn Model>,
    /// The connections that no running job holds, if there is a pool.
    free: Option<usize>,
    /// The jobs that have been made, and have yet to get a connection.
    queued: Vec<Part>,
}

impl Pooled {
    pub fn new(pipeline: Box<dyn Model>, size: Option<usize>) -> Self {
        Self { pipeline, free: size.map(|size| size.max(1)), queued: Vec::new() }
    }
}

impl Model for Pooled {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let is_job = ![Part::Side(SOURCE), TAPPED, super::maps::HANDED_OVER].contains(&part);
        match (self.free.as_mut().filter(|_| is_job), event) {
            (Some(_), Event::Made) => self.queued.push(part),
            (Some(free), Event::Started) => {
                self.queued.retain(|other| *other != part);
                *free -= 1;
            }
            (Some(free), Event::Gave(_)) => *free += 1,
            _ => {}
        }
        self.pipeline.observe(part, event)
    }

    fn answer(&self) -> Option<Answer> {
        self.pipeline.answer()
    }

    fn answered(&mut self) -> Verdict {
        self.pipeline.answered()
    }

    /// A connection that is handed to a frozen job stays free in this account.
    fn has_work_in_hand(&self) -> bool {
        (self.free > Some(0) && !self.queued.is_empty()) || self.pipeline.has_work_in_hand()
    }

    fn has_idle_slot(&self) -> bool {
        self.pipeline.has_idle_slot()
    }

    fn wants(&self, part: Part) -> bool {
        !self.queued.contains(&part) && self.pipeline.wants(part)
    }

    fn width(&self) -> usize {
        self.pipeline.width()
    }

    /// The pool decides that, and so do the turns of inner pipelines.
    fn starts_in_order(&self) -> bool {
        false
    }
}
