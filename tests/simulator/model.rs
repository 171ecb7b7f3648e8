//! The plain account of a node, against which the real one is checked.

use crate::random::scramble;
use crate::tree::Part;

/// What every node gives. A leaf's number is its own, and a combinator's is a digest of its result.
pub type Value = Result<u64, u64>;

/// One number for a list of them, which depends on their order.
pub fn digest(numbers: impl IntoIterator<Item = u64>) -> u64 {
    numbers.into_iter().fold(1, |sum, number| scramble(sum ^ number).wrapping_add(1))
}

pub fn number(value: Value) -> u64 {
    value.unwrap_or_else(|error| !error)
}

/// One value for a row that may have gaps.
pub fn row(values: impl IntoIterator<Item: Into<Option<Value>>>) -> Value {
    Ok(digest(values.into_iter().map(|value| value.into().map_or(0, number))))
}

/// What happens to a child.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Made,
    Started,
    Gave(Value),
    /// A stream gave `None`.
    Ended,
    /// It panicked, or was removed.
    Lost,
}

/// What a node can answer to a poll: a value, or `None` for the end of a stream.
pub type Answer = Option<Value>;

/// An objection says what the node did that it must not.
pub type Verdict = Result<(), String>;

pub fn require(condition: bool, objection: &str) -> Verdict {
    if condition { Ok(()) } else { Err(objection.to_owned()) }
}

pub trait Model {
    fn observe(&mut self, part: Part, event: Event) -> Verdict;

    /// What the node could answer now, with no more from its children. It may take a few polls over
    /// that, but must not answer anything else.
    fn answer(&self) -> Option<Answer>;

    /// Called once the node has given that answer.
    fn answered(&mut self) -> Verdict {
        Ok(())
    }

    /// Whether it has something to do, short of an answer, that needs no more from its children.
    fn has_work_in_hand(&self) -> bool {
        false
    }

    /// Whether an item that it holds could move on to a slot, or to a place in a buffer or a batch.
    fn has_idle_slot(&self) -> bool {
        false
    }

    /// Whether the node, for as long as it is polled, must keep this unfinished child going.
    fn wants(&self, part: Part) -> bool;

    /// How many contenders the node shares its polls among.
    fn width(&self) -> usize;

    /// Whether the node promises to go on after this child's panic has been caught.
    fn survives_panic_of(&self, _: Part) -> bool {
        false
    }

    /// Whether its inputs must start in input order. If not, the model checks their order itself.
    fn starts_in_order(&self) -> bool {
        true
    }

    /// The size hint, where an exact one is promised.
    fn items_left(&self) -> Option<usize> {
        None
    }
}
