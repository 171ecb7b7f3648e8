//! The one loop over inputs that have wakers of their own.
//!
//! The inputs stand on a ring in index order, and the *newcomers*, which have yet to be polled, share
//! its last place. An input is *due* once it has been woken, and *stalls* if it then stays pending.

use core::mem;
use core::ops::ControlFlow::{self, Break, Continue};
use core::task::{Context, Poll};

use super::pace::Pace;
use super::random::{self, Draw};
use super::scope::Scope;
use super::table::{BlockRef, Table};
use super::tuning::STALLS_PER_POLL;
use super::{Step, budget};

const NEWCOMERS: usize = usize::MAX;

/// What a lap polls. Each input is known by its index.
pub(crate) trait Inputs {
    /// An input that says to stop has given an item, and is due again.
    const ARE_STREAMS: bool = false;

    /// How many inputs there will ever be, or 0 if that is not known.
    fn len(&self) -> usize {
        0
    }

    /// How many starts the newcomers may claim before a lap that was interrupted moves on.
    fn newcomers(&self) -> usize;

    /// The next input to get its first poll, or `Pending` from a source of inputs. `cx` is the task's own.
    fn start_next(&mut self, cx: &mut Context<'_>) -> Poll<Option<usize>>;

    /// Polls an input, unless it has not started or is gone.
    fn poll(&mut self, index: usize, cx: &mut Context<'_>) -> Step;
}

/// What lasts from one run to the next.
pub(super) struct Lap {
    /// The first place that this lap has yet to pass.
    position: usize,
    /// What is left of the newcomers' claim.
    starts_left: usize,
    last_polled: usize,
    /// Nothing is polled until the combinator has yielded.
    is_cut: bool,
    /// The input at which the budget ran out, which is to lead after the yield.
    refused: Option<usize>,
    /// Input order comes before everything else.
    is_biased: bool,
    pace: Pace,
}

impl Lap {
    pub(super) const fn new(is_biased: bool) -> Self {
        Self {
            position: 0,
            starts_left: 0,
            last_polled: 0,
            is_cut: false,
            refused: None,
            is_biased,
            pace: Pace::new(),
        }
    }

    pub(super) fn is_biased(&self) -> bool {
        self.is_biased
    }

    pub(super) fn is_cut(&self) -> bool {
        self.is_cut
    }

    /// Cuts the lap if it is time to yield for the sake of an input that waits, and says so.
    #[inline]
    pub(super) fn cut_if_tired(&mut self) -> bool {
        let is_tired = self.pace.is_tired();
        self.is_cut |= is_tired;
        is_tired
    }

    #[inline]
    pub(super) fn note_yield(&mut self) {
        self.is_cut = false;
        self.pace.note_yield(self.refused.take());
    }

    /// Polls the leader, what is left of this lap, and then a whole one. It breaks if an input says to stop.
    #[inline]
    pub(super) fn run<I: Inputs>(
        &mut self,
        table: &Table,
        inputs: &mut I,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        if self.is_cut {
            self.pace.note_item();
            return Continue(());
        }
        let (leader, start) = (self.choose_leader(table), self.position);
        let (scope, stalled) = (table.enter(), Stalled::default());
        let mut run = Run { lap: self, table, inputs, scope, leader, stalled, is_busy: false };
        let end = run.go_round(cx);
        if I::ARE_STREAMS && end != Break(End::Stop) {
            run.keep_turns(start, end.is_break());
        }
        if run.is_busy {
            run.lap.pace.note_item();
        }
        run.lap.is_cut = end == Break(End::Cut);
        if end == Break(End::Stop) { Break(()) } else { Continue(()) }
    }

    /// tokio wakes a refused input long after the yield, so a fresh wake may take the lead at any
    /// time. It does so only half of the time, or a steady flow of wakes would hold up the lap.
    #[inline]
    fn choose_leader(&mut self, table: &Table) -> Option<usize> {
        let leader = self.pace.take_leader();
        if self.is_biased {
            self.position = 0;
        } else if !self.pace.keeps_order() && table.has_wakes() && random::below(2) == 0 {
            let mut woken = Draw::new();
            table.collect_with(&mut |first, bits| woken.enter_each(first, bits));
            let drawn = woken.take();
            // A lap that has not begun begins there, so that it is not always cut in the same places.
            if self.position == 0 {
                self.position = drawn.unwrap_or(0);
            }
            return drawn;
        }
        leader
    }
}

/// Why a run ends before its lap does.
#[derive(PartialEq)]
enum End {
    Stop,
    Cut,
}

/// The inputs that have stalled in one run and did not wake themselves.
#[derive(Default)]
struct Stalled {
    len: usize,
    indexes: [u32; STALLS_PER_POLL as usize],
}

impl Stalled {
    #[inline]
    fn push(&mut self, index: usize) {
        if let (Some(place), Ok(index)) = (self.indexes.get_mut(self.len), index.try_into()) {
            (*place, self.len) = (index, self.len + 1);
        }
    }

    fn iter(&self) -> impl Iterator<Item = usize> {
        self.indexes[..self.len].iter().map(|&index| index as usize)
    }
}

/// A lap during one call of [`Lap::run`].
struct Run<'a, I> {
    lap: &'a mut Lap,
    table: &'a Table,
    inputs: &'a mut I,
    scope: Scope,
    leader: Option<usize>,
    stalled: Stalled,
    /// An input has been polled.
    is_busy: bool,
}

impl<I: Inputs> Run<'_, I> {
    #[inline]
    fn go_round(&mut self, cx: &mut Context<'_>) -> ControlFlow<End> {
        if let (Some(leader), false) = (self.leader, self.lap.is_biased) {
            self.lead(leader, cx)?;
        }
        loop {
            let is_whole = self.lap.position == 0;
            if is_whole {
                self.table.collect();
            }
            if self.lap.position != NEWCOMERS {
                self.poll_due()?;
                self.lap.position = NEWCOMERS;
                self.lap.starts_left = self.inputs.newcomers().max(1);
            }
            if self.lap.starts_left > 0 {
                self.start_newcomers(cx)?;
            }
            self.lap.position = 0;
            if is_whole {
                return Continue(());
            }
        }
    }

    #[inline(never)]
    fn lead(&mut self, leader: usize, cx: &mut Context<'_>) -> ControlFlow<End> {
        if leader == NEWCOMERS {
            self.start_newcomers(cx)
        } else if self.table.take_if_due(leader) {
            self.offer(self.table.block_of(leader), leader, false)
        } else {
            Continue(())
        }
    }

    #[inline]
    fn poll_due(&mut self) -> ControlFlow<End> {
        let mut next = self.table.next_due(self.lap.position);
        while let Some(block) = next {
            while let Some(index) = block.take_due_from(self.lap.position) {
                self.lap.position = index + 1;
                self.offer(block, index, !self.lap.is_biased)?;
            }
            next = self.table.next_due_after(block);
        }
        Continue(())
    }

    #[inline(always)]
    fn start_newcomers(&mut self, cx: &mut Context<'_>) -> ControlFlow<End> {
        loop {
            self.lap.starts_left = self.lap.starts_left.saturating_sub(1);
            match self.inputs.start_next(cx) {
                Poll::Ready(Some(index)) => self.offer(self.table.block_of(index), index, false)?,
                Poll::Ready(None) => return Continue(()),
                Poll::Pending => {
                    self.lap.last_polled = NEWCOMERS;
                    self.lap.pace.note_unwoken_stall(NEWCOMERS);
                    return Continue(());
                }
            }
        }
    }

    /// Polls one input, and decides whether the lap goes on. Only an input in its turn can stall, and
    /// none in a biased lap, which begins anew after a cut and so might never end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offer(&mut self, block: BlockRef<'_>, index: usize, may_stall: bool) -> ControlFlow<End> {
        self.is_busy = true;
        let has_rival = mem::replace(&mut self.lap.last_polled, index) != index;
        match self.inputs.poll(index, &mut Context::from_waker(&block.lend(index))) {
            Step::Settled | Step::Absent => return Continue(()),
            Step::Stop if I::ARE_STREAMS => {
                block.make_due(index);
                return Break(End::Stop);
            }
            Step::Stop => return Break(End::Stop),
            Step::Pending => self.lap.pace.note_wait(),
        }
        if may_stall && has_rival {
            self.lap.pace.note_stall(index);
        }
        if may_stall && I::ARE_STREAMS && !block.is_due(index) {
            self.stalled.push(index);
        }
        let is_spent = budget::is_spent();
        if is_spent && !self.has_led(index) {
            block.make_due(index);
            self.lap.refused = Some(index);
            return Break(End::Cut);
        }
        let is_cut = (is_spent && !self.lap.is_biased) || (may_stall && self.scope.count_stall());
        if is_cut { Break(End::Cut) } else { Continue(()) }
    }

    /// Streams that gave nothing may have been refused, and must lose no turn by it. After a whole
    /// lap they all wait for tokio alike. After a cut the rest would run on meanwhile, so they stay
    /// due, unless this poll has given no item and would then be repeated for ever.
    fn keep_turns(&mut self, start: usize, is_cut: bool) {
        let may_retry = self.lap.refused.is_none() && self.lap.pace.has_given();
        if self.stalled.len == 0 || (is_cut && !may_retry) {
            return;
        }
        self.lap.position = start;
        for index in self.stalled.iter().filter(|_| is_cut) {
            self.table.block_of(index).make_due(index);
        }
    }

    /// Whether an input has had the best chance that this run can give. In a biased lap nobody goes
    /// out of turn, so that holds of all up to the leader.
    fn has_led(&self, index: usize) -> bool {
        if self.lap.is_biased { Some(index) <= self.leader } else { Some(index) == self.leader }
    }
}
