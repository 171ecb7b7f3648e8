//! The one poll loop for every combinator whose number of inputs is known only at run time.

use core::task::Context;

use super::Step;
use super::allowance::Allowance;
use super::round::Round;
use super::table::Table;

/// Up to this many inputs, polling them all is cheaper than finding out which one was woken.
const DIRECT_INPUTS: usize = 16;
/// A small join that is still pending after this many polls gets a table after all.
const DIRECT_PASSES: u8 = 3;

/// The inputs that a [`Scheduler`] drives, each known by its index.
pub(crate) trait Inputs {
    /// One more than the highest index.
    fn span(&self) -> usize;

    /// The next input to get its first poll, if one may start now.
    fn start_next(&mut self) -> Option<usize>;

    /// Polls an input. One that has not started, or is gone, is left alone and is `Settled`.
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step;
}

/// How a run ended. Unless it was stopped, the task will be woken when there is more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pass {
    /// Every woken input settled.
    Clear,
    /// Some woken inputs stayed pending, or were left for the next run.
    Stalled,
    /// The input with this index returned [`Step::Stop`].
    Stopped(usize),
}

/// Polls inputs in rounds: first those that were woken, then those that may start. A run that
/// stops part of the way is taken up by the next one, so no input is polled twice while another
/// waits.
pub(crate) struct Scheduler {
    table: Option<Table>,
    round: Round,
    mid_round: bool,
    /// Polls left for which a small join hands its own waker to all of its inputs.
    direct_passes: u8,
    /// Inputs below this index were started with the task's waker, not one from the table.
    direct_inputs: u8,
}

impl Scheduler {
    #[inline]
    pub(crate) fn new() -> Self {
        Self {
            table: None,
            round: Round::new(),
            mid_round: false,
            direct_passes: 0,
            direct_inputs: 0,
        }
    }

    /// For `len` inputs that start in index order and are all over at the first [`Step::Stop`].
    #[inline]
    pub(crate) fn for_batch(len: usize) -> Self {
        let direct_passes = if len <= DIRECT_INPUTS { DIRECT_PASSES } else { 0 };
        Self { direct_passes, ..Self::new() }
    }

    /// Polls what is due, until the round is through or the task should yield.
    #[inline]
    pub(crate) fn run(&mut self, inputs: &mut impl Inputs, cx: &mut Context<'_>) -> Pass {
        self.run_metered(inputs, cx, true)
    }

    /// Polls every woken input, however many stay pending.
    pub(crate) fn flush(&mut self, inputs: &mut impl Inputs, cx: &mut Context<'_>) -> Pass {
        self.run_metered(inputs, cx, false)
    }

    /// Only starts inputs. The task is not registered, so the caller must not go on to be pending.
    #[inline]
    pub(crate) fn start(&mut self, inputs: &mut impl Inputs) -> Pass {
        let allowance = Allowance::enter();
        start_inputs(table_for(&mut self.table, inputs), inputs, &allowance)
    }

    /// Has input `index` polled in the next round, whether or not it is woken.
    #[inline]
    pub(crate) fn revisit(&mut self, index: usize) {
        self.round.revisit(index);
    }

    /// Goes back to polling woken inputs in input order.
    pub(crate) fn restore_order(&mut self) {
        self.round.restore_order();
    }

    #[inline]
    fn run_metered(
        &mut self,
        inputs: &mut impl Inputs,
        cx: &mut Context<'_>,
        metered: bool,
    ) -> Pass {
        let mut allowance = Allowance::enter();
        // If nested joins polled directly too, one wake would poll the whole tree.
        if self.direct_passes > 0 && allowance.is_outermost() {
            self.direct_passes -= 1;
            return self.poll_directly(inputs, cx);
        }
        self.direct_passes = 0;
        self.poll_rounds(inputs, cx, &mut allowance, metered)
    }

    #[inline]
    fn poll_directly(&mut self, inputs: &mut impl Inputs, cx: &mut Context<'_>) -> Pass {
        for index in 0..usize::from(self.direct_inputs) {
            if inputs.poll(index, cx) == Step::Stop {
                return Pass::Stopped(index);
            }
        }
        while let Some(index) = inputs.start_next() {
            self.direct_inputs += 1;
            if inputs.poll(index, cx) == Step::Stop {
                return Pass::Stopped(index);
            }
        }
        Pass::Clear
    }

    fn poll_rounds(
        &mut self,
        inputs: &mut impl Inputs,
        cx: &mut Context<'_>,
        allowance: &mut Allowance,
        metered: bool,
    ) -> Pass {
        let table = table_for(&mut self.table, inputs);
        let mut pass = Pass::Clear;
        loop {
            let resumed = core::mem::replace(&mut self.mid_round, true);
            if !resumed {
                self.round.begin(table, cx.waker());
            }
            for index in 0..usize::from(core::mem::take(&mut self.direct_inputs)) {
                if poll_one(table, inputs, index) == Step::Stop {
                    return Pass::Stopped(index);
                }
            }
            while let Some(index) = self.round.next() {
                match poll_one(table, inputs, index) {
                    Step::Settled => {}
                    Step::Stop => return Pass::Stopped(index),
                    Step::Pending => {
                        pass = Pass::Stalled;
                        self.round.note_stall(index);
                        if metered && allowance.is_spent_after_stall() {
                            return yield_now(cx);
                        }
                    }
                }
            }
            match start_inputs(table, inputs, allowance) {
                Pass::Clear => self.mid_round = false,
                Pass::Stalled => return yield_now(cx),
                stopped @ Pass::Stopped(_) => return stopped,
            }
            // Only beginning a round registers the task, so a resumed one is followed by another.
            if !resumed {
                return pass;
            }
        }
    }
}

#[inline]
fn table_for<'a>(table: &'a mut Option<Table>, inputs: &impl Inputs) -> &'a mut Table {
    let table = table.get_or_insert_with(|| Table::new(inputs.span()));
    table.grow(inputs.span());
    table
}

#[inline]
fn start_inputs(table: &Table, inputs: &mut impl Inputs, allowance: &Allowance) -> Pass {
    while let Some(index) = inputs.start_next() {
        match poll_one(table, inputs, index) {
            Step::Stop => return Pass::Stopped(index),
            Step::Pending if allowance.is_spent_after_start() => return Pass::Stalled,
            Step::Pending | Step::Settled => {}
        }
    }
    Pass::Clear
}

#[inline]
fn poll_one(table: &Table, inputs: &mut impl Inputs, index: usize) -> Step {
    table.with_waker(index, |waker| inputs.poll(index, &mut Context::from_waker(waker)))
}

fn yield_now(cx: &Context<'_>) -> Pass {
    cx.waker().wake_by_ref();
    Pass::Stalled
}
