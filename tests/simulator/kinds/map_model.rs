//! The account of one map, which consumers and chains build on.

use super::outputs::{Order, Queue};
use crate::model::{Answer, Event, Model, Verdict, require};
use crate::tree::Part;

pub const SOURCE: usize = 0;

#[derive(Clone, Copy, PartialEq)]
pub enum OnError {
    /// An error is a value like any other.
    PassOn,
    DropJobs,
    FinishJobs,
}

pub struct Map {
    jobs: Queue,
    limit: usize,
    on_error: OnError,
    items_without_a_job: usize,
    has_source_ended: bool,
    error: Option<u64>,
    has_given_error: bool,
}

impl Map {
    pub fn new(limit: usize, order: Order, on_error: OnError) -> Self {
        Self {
            jobs: Queue::new(order),
            limit,
            on_error,
            items_without_a_job: 0,
            has_source_ended: false,
            error: None,
            has_given_error: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.places_taken() == 0
    }

    fn places_taken(&self) -> usize {
        self.jobs.held + self.items_without_a_job
    }
}

impl Model for Map {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let is_job = matches!(part, Part::Input(_));
        let is_new_work = !is_job || matches!(event, Event::Made | Event::Started);
        require(self.error.is_none() || !is_new_work, "was pulled or started after an error")?;
        match (part, event) {
            (_, Event::Gave(Err(error))) if self.on_error != OnError::PassOn => {
                self.error.get_or_insert(error);
                // Otherwise the job stays, as a gap that later outputs may not pass.
                if let (Part::Input(index), OnError::FinishJobs) = (part, self.on_error) {
                    self.jobs.observe(index, Event::Lost);
                }
            }
            (Part::Input(index), _) => {
                require(!self.jobs.has_item_of(index), "was pulled two items ahead")?;
                self.items_without_a_job -= usize::from(event == Event::Made);
                self.jobs.observe(index, event);
            }
            (_, Event::Gave(_)) => self.items_without_a_job += 1,
            (_, Event::Ended) => self.has_source_ended = true,
            _ => {}
        }
        require(self.places_taken() <= self.limit, "was pulled beyond the limit")
    }

    fn answer(&self) -> Option<Answer> {
        let is_drained = self.is_empty();
        match (self.jobs.next(), self.error) {
            _ if self.has_given_error => Some(None),
            (Some(next), _) => Some(Some(next)),
            (None, Some(error)) => {
                (is_drained || self.on_error == OnError::DropJobs).then_some(Some(Err(error)))
            }
            (None, None) => (is_drained && self.has_source_ended).then_some(None),
        }
    }

    fn answered(&mut self) -> Verdict {
        match self.jobs.next() {
            Some(_) => self.jobs.take_next(),
            None => self.has_given_error = self.error.is_some(),
        }
        Ok(())
    }

    fn wants(&self, part: Part) -> bool {
        match part {
            Part::Side(SOURCE) => self.error.is_none() && self.places_taken() < self.limit,
            Part::Side(_) => true,
            Part::Input(index) => {
                (self.error.is_none() || self.on_error == OnError::FinishJobs)
                    && !self.jobs.has_item_of(index)
            }
        }
    }

    /// The source and the jobs take turns, and then the jobs do.
    fn width(&self) -> usize {
        2 * self.jobs.most_held.max(1)
    }

    fn survives_panic_of(&self, part: Part) -> bool {
        matches!(part, Part::Input(_))
    }
}
