//! The one poll loop for every combinator whose number of inputs is known only at run time.

use core::ops::ControlFlow;
use core::task::{Context, Waker};

use super::Step;
use super::allowance::{Allowance, budget_is_known_spent};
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

    /// Tells the inputs that a round begins.
    #[inline(always)]
    fn begin_round(&mut self) {}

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

/// Whether a run may leave woken inputs for the next one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pace {
    /// It stops when the task's budget seems to be spent.
    Yielding,
    /// It polls them all, however many stay pending.
    Thorough,
}

/// Polls inputs in rounds: first those that were woken, then those that may start. A run that
/// stops part of the way is taken up by the next one, so no input is polled twice while another
/// waits.
pub(crate) struct Scheduler {
    /// Made when it is first needed, which for a small join may be never.
    rounds: Option<Rounds>,
    /// Polls left for which a small join hands its own waker to all of its inputs.
    direct_passes: u8,
    /// Inputs below this index were started with the task's waker, not one from the table.
    direct_inputs: u8,
}

impl Scheduler {
    #[inline]
    pub(crate) const fn new() -> Self {
        Self { rounds: None, direct_passes: 0, direct_inputs: 0 }
    }

    /// For `len` inputs that start in index order and are all over at the first [`Step::Stop`].
    #[inline]
    pub(crate) const fn for_batch(len: usize) -> Self {
        let direct_passes = if len <= DIRECT_INPUTS { DIRECT_PASSES } else { 0 };
        Self { rounds: None, direct_passes, direct_inputs: 0 }
    }

    /// Polls what is due, until the round is through or the task should yield.
    ///
    /// Everything that touches `inputs` is inlined, so that it can live in registers.
    #[inline(always)]
    pub(crate) fn run(
        &mut self,
        inputs: &mut impl Inputs,
        pace: Pace,
        cx: &mut Context<'_>,
    ) -> Pass {
        let mut allowance = Allowance::enter();
        // If nested joins polled directly too, one wake would poll the whole tree.
        if self.direct_passes > 0 && allowance.is_outermost() {
            self.direct_passes -= 1;
            return self.poll_directly(inputs, cx);
        }
        self.run_rounds(inputs, cx, || pace == Pace::Yielding && allowance.is_spent_after_stall())
    }

    /// Polls one input outside any round. No task will be woken for it until the next run.
    #[inline(always)]
    pub(crate) fn poll_aside(&mut self, inputs: &mut impl Inputs, index: usize) -> Step {
        let _nested = Allowance::enter();
        let table = &mut self.rounds(inputs.span()).table;
        let _polling = table.polling();
        poll_one(table, inputs, index)
    }

    /// Whether the last run, if no input stopped it, yielded before it was through.
    #[inline]
    pub(crate) fn was_cut(&self) -> bool {
        self.rounds.as_ref().is_some_and(|rounds| rounds.mid_round)
    }

    /// Whether input `index` has been woken for the next round.
    pub(crate) fn is_woken(&self, index: usize) -> bool {
        self.rounds.as_ref().is_some_and(|rounds| rounds.table.is_woken(index))
    }

    /// Has input `index` polled in the next round, whether or not it is woken.
    #[inline]
    pub(crate) fn revisit(&mut self, index: usize) {
        if let Some(rounds) = &mut self.rounds {
            rounds.table.make_due(index);
        }
    }

    /// Goes back to polling woken inputs in input order.
    pub(crate) fn restore_order(&mut self) {
        if let Some(rounds) = &mut self.rounds {
            rounds.round.restore_order();
        }
    }

    /// Frees the table, and lets go of the task.
    #[inline]
    pub(crate) fn close(&mut self) {
        // The check spares a small join, which has no table, the call to drop it.
        if self.rounds.is_some() {
            self.rounds = None;
        }
    }

    #[inline(always)]
    fn poll_directly(&mut self, inputs: &mut impl Inputs, cx: &mut Context<'_>) -> Pass {
        let mut started = usize::from(self.direct_inputs);
        for index in 0..started {
            if inputs.poll(index, cx) == Step::Stop {
                return Pass::Stopped(index);
            }
        }
        while let Some(index) = inputs.start_next() {
            started += 1;
            if inputs.poll(index, cx) == Step::Stop {
                return Pass::Stopped(index);
            }
        }
        self.direct_inputs = started as u8;
        Pass::Clear
    }

    #[inline]
    fn rounds(&mut self, span: usize) -> &mut Rounds {
        let rounds = self.rounds.get_or_insert_with(|| Rounds::new(span));
        rounds.table.grow(span);
        rounds
    }

    #[inline(always)]
    fn run_rounds(
        &mut self,
        inputs: &mut impl Inputs,
        cx: &Context<'_>,
        should_yield: impl FnMut() -> bool,
    ) -> Pass {
        self.direct_passes = 0;
        let direct_inputs = core::mem::take(&mut self.direct_inputs).into();
        let rounds = self.rounds(inputs.span());
        let polling = rounds.table.polling();
        let pass = match hand_over(&rounds.table, inputs, direct_inputs) {
            Pass::Clear => rounds.poll(inputs, cx.waker(), should_yield),
            stopped => stopped,
        };
        // Out of the scope first: if the task is an input of an outer join, its wake is cheap there.
        drop(polling);
        if !matches!(pass, Pass::Stopped(_)) && (rounds.mid_round || rounds.table.has_due()) {
            cx.waker().wake_by_ref();
        }
        pass
    }
}

struct Rounds {
    table: Table,
    round: Round,
    mid_round: bool,
}

impl Rounds {
    fn new(len: usize) -> Self {
        Self { table: Table::new(len), round: Round::new(), mid_round: false }
    }

    #[inline(always)]
    fn poll(
        &mut self,
        inputs: &mut impl Inputs,
        task: &Waker,
        mut should_yield: impl FnMut() -> bool,
    ) -> Pass {
        let mut pass = Pass::Clear;
        loop {
            let resumed = core::mem::replace(&mut self.mid_round, true);
            if !resumed {
                self.round.begin(&mut self.table, task);
                inputs.begin_round();
            }
            let woken = self.round.resume(
                &self.table,
                #[inline(always)]
                |index, waker| inputs.poll(index, &mut Context::from_waker(waker)),
                &mut should_yield,
            );
            match woken {
                ControlFlow::Break(cut_short) => return cut_short,
                ControlFlow::Continue(Pass::Clear) => {}
                ControlFlow::Continue(stalled) => pass = stalled,
            }
            match start_inputs(&self.table, inputs) {
                Pass::Clear => self.mid_round = false,
                cut_short => return cut_short,
            }
            // Only beginning a round registers the task, so a resumed one is followed by another.
            if !resumed {
                return pass;
            }
        }
    }
}

/// Gives the first `len` inputs, which hold the task's waker, wakers of their own.
#[inline(always)]
fn hand_over(table: &Table, inputs: &mut impl Inputs, len: usize) -> Pass {
    for index in 0..len {
        if poll_one(table, inputs, index) == Step::Stop {
            return Pass::Stopped(index);
        }
    }
    Pass::Clear
}

#[inline(always)]
fn start_inputs(table: &Table, inputs: &mut impl Inputs) -> Pass {
    while let Some(index) = inputs.start_next() {
        match poll_one(table, inputs, index) {
            Step::Stop => return Pass::Stopped(index),
            Step::Pending if budget_is_known_spent() => return Pass::Stalled,
            Step::Pending | Step::Settled => {}
        }
    }
    Pass::Clear
}

#[inline(always)]
fn poll_one(table: &Table, inputs: &mut impl Inputs, index: usize) -> Step {
    inputs.poll(index, &mut Context::from_waker(&table.wakers(index).lend(index)))
}
