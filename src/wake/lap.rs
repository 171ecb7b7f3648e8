//! The one loop over inputs that have wakers of their own.
//!
//! The inputs stand on a ring in index order, and the *newcomers*, which have yet to be polled, share
//! its last place. An input is *due* once it has been woken, and *stalls* if it stays pending in its turn.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::{Context, Poll};

use super::pace::Pace;
use super::random::{self, Draw};
use super::scope::Scope;
use super::table::{BlockRef, Table};
use super::tuning::STALLS_PER_POLL;
use super::{Inputs, Step, budget};

const NEWCOMERS: usize = usize::MAX;

/// What lasts from one run to the next.
#[derive(Default)]
pub(super) struct Lap {
    /// The first place that this lap has yet to pass.
    position: usize,
    /// A lap that was interrupted among the newcomers goes on there until it has made so many starts.
    starts_owed: usize,
    /// An input that is polled twice running has no rival, and so is no reason to give up the order.
    last_polled: usize,
    /// No due input is polled until the task has yielded.
    cut: Option<Cut>,
    /// Every run begins at the first input, and none goes out of turn.
    is_biased: bool,
    pace: Pace,
}

#[derive(Clone, Copy)]
struct Cut {
    /// The input at which tokio said that the budget was spent. It may lead after the yield.
    refused: Option<usize>,
}

impl Lap {
    pub(super) fn biased() -> Self {
        Self { is_biased: true, ..Self::default() }
    }

    /// Cuts the lap if it is time to yield for the sake of an input that waits, and says so.
    #[inline]
    pub(super) fn cut_if_tired(&mut self) -> bool {
        let is_tired = self.pace.give_up_if_tired();
        if is_tired {
            self.cut.get_or_insert(Cut { refused: None });
        }
        is_tired
    }

    /// Call as the combinator gives `Pending`. It says whether the lap was cut.
    #[inline]
    pub(super) fn note_yield(&mut self) -> bool {
        self.pace.note_yield(self.cut.and_then(|cut| cut.refused));
        self.cut.take().is_some()
    }

    /// Polls the leader, what is left of this lap, and then a whole one. It breaks if an input says to stop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run<I: Inputs>(
        &mut self,
        table: &Table,
        inputs: &mut I,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        let leader = self.choose_leader(table);
        let (start, scope) = (self.position, &table.enter());
        let has_worked = self.cut.is_some() || leader.is_some();
        let mut run = Run { lap: self, table, inputs, scope, leader, has_worked };
        let mut stalled = None;
        let mut end = run.go_round(&mut stalled, cx);
        // Futures that have started go on while the caller is away, so a guess does not hold them back.
        if end == Break(End::Cut) && !run.inputs.are_streams() && !budget::is_spent() {
            end = run.out_of_turn(NEWCOMERS, cx);
        }
        if end != Break(End::Stop) {
            run.lap.keep_turns(table, start, stalled.as_ref());
        }
        if run.has_worked {
            self.pace.note_work();
        }
        if end == Break(End::Stop) { Break(()) } else { Continue(()) }
    }

    /// tokio wakes a refused input long after the yield, so a fresh wake may take the lead at any
    /// time. It does so only half of the time, or a steady flow of wakes would hold up the lap.
    #[inline]
    fn choose_leader(&mut self, table: &Table) -> Option<usize> {
        if self.cut.is_some() {
            // Only a budget that is back shows that the caller has yielded, if we have not.
            if !budget::is_ample() {
                return None;
            }
            self.note_yield();
        }
        let leader = self.pace.take_leader();
        if self.is_biased {
            self.position = 0;
        } else if !self.pace.keeps_order() && table.has_wakes() && random::below(2) == 0 {
            return self.draw_from_wakes(table);
        }
        leader
    }

    fn draw_from_wakes(&mut self, table: &Table) -> Option<usize> {
        let mut woken = Draw::default();
        table.collect_with(&mut |first, bits| woken.enter_each(first, bits));
        let drawn = woken.take()?;
        // A lap that has not begun begins there, so that it is not always cut in the same places.
        if self.position == 0 {
            self.position = drawn;
        }
        Some(drawn)
    }

    /// Streams that stalled may have been refused, and must lose no turn by it.
    #[inline]
    fn keep_turns(&mut self, table: &Table, start: usize, stalled: Option<&Stalled>) {
        let Some(stalled) = stalled else { return };
        match self.cut {
            // All wait for tokio alike.
            None => {}
            // The rest would run on meanwhile. A poll that did no work would be repeated for ever.
            Some(Cut { refused: None }) if self.pace.has_worked() => {
                for &index in stalled.indexes.iter().take(stalled.count) {
                    table.block_of(index as usize).make_due(index as usize);
                }
            }
            Some(_) => return,
        }
        self.position = start;
    }
}

/// The last streams that have stalled in one run, but for those that woke themselves.
#[derive(Default)]
struct Stalled {
    count: usize,
    indexes: [u32; STALLS_PER_POLL as usize],
}

/// Why a run ends before its lap does.
#[derive(PartialEq)]
enum End {
    Stop,
    Cut,
}

/// A lap during one call of [`Lap::run`].
struct Run<'a, I: ?Sized> {
    lap: &'a mut Lap,
    table: &'a Table,
    inputs: &'a mut I,
    scope: &'a Scope,
    leader: Option<usize>,
    /// The run counts toward the next yield. One that finds nothing to poll does not.
    has_worked: bool,
}

impl<I: Inputs> Run<'_, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn go_round(
        &mut self,
        stalled: &mut Option<Stalled>,
        cx: &mut Context<'_>,
    ) -> ControlFlow<End> {
        if self.lap.cut.is_some() {
            return Break(End::Cut);
        }
        if let (Some(leader), false) = (self.leader, self.lap.is_biased) {
            self.out_of_turn(leader, cx)?;
        }
        loop {
            let is_whole = self.lap.position == 0;
            if is_whole {
                self.table.collect();
            }
            if self.lap.position != NEWCOMERS {
                self.poll_due(stalled)?;
                self.lap.position = NEWCOMERS;
                self.lap.starts_owed = self.inputs.newcomers().max(1);
            }
            if self.lap.starts_owed > 0 {
                self.start_newcomers(cx)?;
            }
            self.lap.position = 0;
            if is_whole {
                return Continue(());
            }
        }
    }

    /// This is rare, so it is compiled once for all inputs. It gets a copy of the run, so that this
    /// one can stay in registers.
    #[inline]
    fn out_of_turn(&mut self, place: usize, cx: &mut Context<'_>) -> ControlFlow<End> {
        let Self { table, scope, leader, has_worked, .. } = *self;
        let inputs: &mut dyn Inputs = self.inputs;
        Run { lap: self.lap, table, inputs, scope, leader, has_worked }.poll_place(place, cx)
    }
}

impl Run<'_, dyn Inputs + '_> {
    #[inline(never)]
    fn poll_place(mut self, place: usize, cx: &mut Context<'_>) -> ControlFlow<End> {
        if place == NEWCOMERS {
            return self.start_newcomers(cx);
        }
        let block = self.table.block_of(place);
        if block.take_if_due(place) && self.stays_pending(block, place)? {
            self.cut_if_spent(block, place)?;
        }
        Continue(())
    }
}

impl<I: Inputs + ?Sized> Run<'_, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn poll_due(&mut self, stalled: &mut Option<Stalled>) -> ControlFlow<End> {
        let mut next = self.table.next_due(self.lap.position);
        while let Some(block) = next {
            let mut due = block.due_from(self.lap.position);
            while let Some(index) = due.take_next() {
                self.lap.position = index + 1;
                let has_rival = self.lap.last_polled != index;
                if self.stays_pending(block, index)? {
                    self.stall(block, index, has_rival, stalled)?;
                }
            }
            next = self.table.next_due_after(block);
        }
        Continue(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start_newcomers(&mut self, cx: &mut Context<'_>) -> ControlFlow<End> {
        loop {
            self.lap.starts_owed = self.lap.starts_owed.saturating_sub(1);
            let Poll::Ready(next) = self.inputs.start_next(cx) else {
                self.lap.last_polled = NEWCOMERS;
                self.lap.pace.note_unwoken_stall(NEWCOMERS, Scope::has_request());
                return Continue(());
            };
            let Some(index) = next else { return Continue(()) };
            let block = self.table.block_of(index);
            if self.stays_pending(block, index)? {
                self.lap.pace.note_wait();
                self.cut_if_spent(block, index)?;
            }
        }
    }

    /// Polls one input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stays_pending(&mut self, block: BlockRef<'_>, index: usize) -> ControlFlow<End, bool> {
        (self.has_worked, self.lap.last_polled) = (true, index);
        let step = self.inputs.poll(index, &mut Context::from_waker(&block.lend(index)));
        if step == Step::Stop && self.inputs.are_streams() {
            block.make_due(index);
        }
        if step == Step::Stop { Break(End::Stop) } else { Continue(step == Step::Pending) }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stall(
        &mut self,
        block: BlockRef<'_>,
        index: usize,
        has_rival: bool,
        stalled: &mut Option<Stalled>,
    ) -> ControlFlow<End> {
        self.lap.pace.note_wait();
        // A biased lap begins anew after a cut, so one that was cut on a guess might never end.
        if self.lap.is_biased {
            return self.cut_if_spent(block, index);
        }
        if has_rival {
            self.lap.pace.note_stall(index);
        }
        if self.inputs.are_streams() && !block.is_due(index) {
            let Stalled { count, indexes } = stalled.get_or_insert_default();
            indexes[*count % indexes.len()] = index as u32;
            *count += 1;
        }
        self.cut_if_spent(block, index)?;
        if self.scope.count_stall() { self.cut(None) } else { Continue(()) }
    }

    /// An input that tokio may have refused gets one more try, as the leader. In a biased lap, all
    /// up to the leader have had that.
    fn cut_if_spent(&mut self, block: BlockRef<'_>, index: usize) -> ControlFlow<End> {
        if !budget::is_spent() || (self.lap.is_biased && Some(index) <= self.leader) {
            return Continue(());
        }
        if Some(index) == self.leader {
            return self.cut(None);
        }
        block.make_due(index);
        self.cut(Some(index))
    }

    fn cut(&mut self, refused: Option<usize>) -> ControlFlow<End> {
        self.lap.cut = Some(Cut { refused });
        Break(End::Cut)
    }
}
