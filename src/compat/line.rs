//! The order of a `FuturesOrdered`, and the outputs that have come before their turns.
//!
//! A pool's own order will not do. It is the order of the starts, and a future that is pushed to
//! the front starts last.

use alloc::collections::VecDeque;

/// A place in a [`Line`]. The numbers wrap round.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ticket(usize);

enum Turn<T> {
    Awaited,
    Early(T),
    /// Its future has panicked.
    Lost,
}

pub(super) struct Line<T> {
    front: usize,
    back: usize,
    /// From the front on, but only as far as needed, so outputs that come in order allocate nothing.
    turns: VecDeque<Turn<T>>,
    early: usize,
}

impl<T> Line<T> {
    pub(super) fn new() -> Self {
        Self { front: 0, back: 0, turns: VecDeque::new(), early: 0 }
    }

    /// How many outputs it holds.
    pub(super) fn early(&self) -> usize {
        self.early
    }

    pub(super) fn join_back(&mut self) -> Ticket {
        let ticket = Ticket(self.back);
        self.back = self.back.wrapping_add(1);
        ticket
    }

    pub(super) fn join_front(&mut self) -> Ticket {
        if !self.turns.is_empty() {
            self.turns.push_front(Turn::Awaited);
        }
        self.front = self.front.wrapping_sub(1);
        Ticket(self.front)
    }

    /// Gives the output back if it is its turn, and otherwise keeps it.
    pub(super) fn arrive(&mut self, ticket: Ticket, output: T) -> Option<T> {
        if ticket == Ticket(self.front) {
            self.advance();
            return Some(output);
        }
        *self.turn_of(ticket) = Turn::Early(output);
        self.early += 1;
        None
    }

    pub(super) fn give_up(&mut self, ticket: Ticket) {
        *self.turn_of(ticket) = Turn::Lost;
    }

    /// The next output, if it came early.
    pub(super) fn take_early(&mut self) -> Option<T> {
        while !matches!(self.turns.front()?, Turn::Awaited) {
            if let Some(Turn::Early(output)) = self.advance() {
                self.early -= 1;
                return Some(output);
            }
        }
        None
    }

    fn advance(&mut self) -> Option<Turn<T>> {
        self.front = self.front.wrapping_add(1);
        self.turns.pop_front()
    }

    fn turn_of(&mut self, ticket: Ticket) -> &mut Turn<T> {
        let ahead = ticket.0.wrapping_sub(self.front);
        if ahead >= self.turns.len() {
            self.turns.resize_with(ahead + 1, || Turn::Awaited);
        }
        &mut self.turns[ahead]
    }
}
