//! The one loop over inputs that have wakers of their own.
//!
//! The inputs stand on a ring in index order, and the *newcomers*, which have yet to be polled, share
//! its last place. An input is *due* once it has been woken, and *stalls* if it stays pending in its
//! turn. A *run* is one call of [`Lap::run`].
//!
//! # Invariants
//!
//! The simulator checks each of these.
//!
//! - **ALL.** A run that is neither stopped nor cut has polled every input that was woken before it,
//!   and has ended with the newcomers. After a cut the task is woken. So it never sleeps on an input
//!   that is woken and unpolled, nor on room for a newcomer.
//! - **ONCE.** A run does not poll an input again after it has stalled or has led in vain, though it
//!   may have woken itself. A second poll would be doubled at each level of nesting.
//! - **IDLE.** An input that is never woken changes no order but that of a draw. So after a cut, the
//!   lap goes on by the places on the ring alone, and not by which wakes it had seen before.
//! - **ALONE.** Where the inputs [stand alone](Inputs::stand_alone), only their own stalls cut a lap.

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

/// Why the task must yield before the lap goes on.
#[derive(Clone, Copy)]
enum Cut {
    /// Enough items have been given while an input waits.
    Tired,
    /// So many inputs have stalled, or one has asked for a yield, that the budget may be spent.
    Guessed,
    /// The leader was pending, and tokio said that the budget was spent. It has had its chance.
    LeaderRefused,
    /// The same of this input, which did not lead. It stays due, and may lead after the yield.
    Refused(usize),
}

impl Lap {
    pub(super) fn biased() -> Self {
        Self { is_biased: true, ..Self::default() }
    }

    /// Stands as if a run had just found this input pending and the budget spent. If that was its
    /// first poll, `newcomers` says how many are behind it.
    pub(super) fn cut_at(&mut self, refused: usize, newcomers: Option<usize>) {
        self.position = if newcomers.is_some() { NEWCOMERS } else { refused + 1 };
        (self.starts_owed, self.last_polled) = (newcomers.unwrap_or(0), refused);
        self.cut = Some(Cut::Refused(refused));
        self.pace.note_wait();
    }

    /// Cuts the lap if it is time to yield for the sake of an input that waits, and says so.
    #[inline]
    pub(super) fn cut_if_tired(&mut self) -> bool {
        let is_tired = self.pace.give_up_if_tired();
        if is_tired {
            self.cut.get_or_insert(Cut::Tired);
        }
        is_tired
    }

    /// Call as the combinator gives `Pending`. It says whether the lap was cut.
    #[inline]
    pub(super) fn note_yield(&mut self) -> bool {
        let cut = self.cut.take();
        self.pace.note_yield(if let Some(Cut::Refused(index)) = cut { Some(index) } else { None });
        cut.is_some()
    }

    /// The input that was polled last, if the lap has not passed on from there.
    #[inline]
    pub(super) fn paused_at(&self) -> Option<usize> {
        (self.position != NEWCOMERS).then(|| self.position.checked_sub(1))?
    }

    /// Polls the leader, and goes once round the ring. It breaks if an input says to stop.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run<I: Inputs>(
        &mut self,
        table: &Table,
        inputs: &mut I,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        let scope = &table.enter();
        let mut run = self.begin(table, inputs, scope);
        let start = run.lap.position;
        let mut stalls = Stalls::new();
        let end = run.go_round(&mut stalls, cx);
        run.finish(end, start, &stalls, cx)
    }

    /// The first and the last step of a run are apart from [`Self::run`], whose frame a debug build
    /// has once for each level of nesting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn begin<'a, I>(
        &'a mut self,
        table: &'a Table,
        inputs: &'a mut I,
        scope: &'a Scope,
    ) -> Run<'a, I> {
        let leader = self.choose_leader(table);
        let is_busy = self.cut.is_some() || leader.is_some();
        Run { lap: self, table, inputs, scope, leader, is_busy }
    }

    #[inline(always)]
    fn choose_leader(&mut self, table: &Table) -> Option<usize> {
        let may_draw = !self.pace.keeps_order() && table.has_wakes();
        if self.cut.is_none() && !self.is_biased && !may_draw {
            return self.pace.take_leader();
        }
        self.choose_among_rivals(table)
    }

    /// tokio wakes a refused input long after the yield, so a fresh wake may take the lead at any
    /// time. It does so only half of the time, or a steady flow of wakes would hold up the lap.
    #[cold]
    #[inline(never)]
    fn choose_among_rivals(&mut self, table: &Table) -> Option<usize> {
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

    /// An input that tokio may have refused gets one more try, as the leader. In a biased lap, all
    /// up to the leader have had that.
    #[cold]
    #[inline(never)]
    fn note_refusal(
        &mut self,
        block: BlockRef<'_>,
        index: usize,
        leader: Option<usize>,
    ) -> ControlFlow<End> {
        if self.is_biased && Some(index) <= leader {
            return Continue(());
        }
        if Some(index) == leader {
            return self.cut(Cut::LeaderRefused);
        }
        block.make_due(index);
        self.cut(Cut::Refused(index))
    }

    /// Enters the leader in the draw, for a second time if it has had its turn. With one stall in each run
    /// there would be no draw at all, and nested laps could stay in step for ever.
    #[cold]
    fn cut_on_guess(&mut self, vain_leader: usize) -> ControlFlow<End> {
        if vain_leader != NEWCOMERS {
            self.pace.note_stall(vain_leader);
        }
        self.cut(Cut::Guessed)
    }

    #[inline]
    fn cut(&mut self, cut: Cut) -> ControlFlow<End> {
        self.cut = Some(cut);
        Break(End::Cut)
    }

    /// Streams that stalled may have been refused, and must lose no turn by it.
    #[inline]
    fn keep_turns(&mut self, table: &Table, start: usize, stalled: Option<&StalledStreams>) {
        let Some(stalled) = stalled else { return };
        match self.cut {
            // All wait for tokio alike.
            None => {}
            Some(Cut::Refused(_)) => return,
            // A poll that did no work would be repeated for ever.
            Some(_) if !self.pace.has_worked_since_yield() => return,
            // The rest would run on meanwhile.
            Some(Cut::Tired | Cut::Guessed | Cut::LeaderRefused) => {
                for &index in stalled.indexes.iter().take(stalled.count) {
                    table.block_of(index as usize).make_due(index as usize);
                }
            }
        }
        self.position = start;
    }
}

/// What a run knows of the inputs that have stayed pending in it.
struct Stalls {
    /// The leader, if it was polled and stayed pending.
    vain_leader: usize,
    /// The place from which the run has been to the end of the ring with every wake collected. The
    /// next lap ends there.
    fence: usize,
    /// How many have stalled. It is kept only where the inputs stand alone.
    own: u32,
    streams: Option<StalledStreams>,
}

impl Stalls {
    // A constant would be copied whole, with the room for streams.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new() -> Self {
        Self { vain_leader: NEWCOMERS, fence: NEWCOMERS, own: 0, streams: None }
    }
}

/// The last streams that have stalled in one run, but for those that woke themselves.
#[derive(Default)]
struct StalledStreams {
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
    /// The input that was chosen to go first, whether or not it was due.
    leader: Option<usize>,
    /// The run counts toward the next yield. One that finds nothing to poll does not.
    is_busy: bool,
}

impl<I: Inputs> Run<'_, I> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn go_round(&mut self, stalls: &mut Stalls, cx: &mut Context<'_>) -> ControlFlow<End> {
        self.lead(stalls, cx)?;
        loop {
            let is_last = self.lap.position == 0;
            self.pass_inputs(is_last, stalls)?;
            if self.lap.starts_owed > 0 {
                self.start_newcomers(cx)?;
            }
            self.lap.position = 0;
            if is_last {
                return Continue(());
            }
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn lead(&mut self, stalls: &mut Stalls, cx: &mut Context<'_>) -> ControlFlow<End> {
        if self.lap.cut.is_some() {
            return Break(End::Cut);
        }
        if let (Some(leader), false) = (self.leader, self.lap.is_biased) {
            stalls.vain_leader = self.out_of_turn(leader, cx)?;
        }
        Continue(())
    }

    /// Takes the lap as far as the newcomers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass_inputs(&mut self, is_last: bool, stalls: &mut Stalls) -> ControlFlow<End> {
        let end = if is_last { stalls.fence } else { NEWCOMERS };
        if is_last || !self.pauses_at_items() {
            self.table.collect();
            stalls.fence = self.lap.position;
        }
        if self.lap.position != NEWCOMERS {
            self.poll_due(end, stalls)?;
            self.lap.position = NEWCOMERS;
            self.lap.starts_owed = self.inputs.newcomers().max(1);
        }
        Continue(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(
        &mut self,
        mut end: ControlFlow<End>,
        start: usize,
        stalls: &Stalls,
        cx: &mut Context<'_>,
    ) -> ControlFlow<()> {
        // Futures that have started go on while the caller is away, so a guess does not hold them back.
        if end == Break(End::Cut) && !self.inputs.are_streams() && !self.is_refused() {
            end = self.out_of_turn(NEWCOMERS, cx).map_continue(drop);
        }
        if end != Break(End::Stop) && self.inputs.are_streams() {
            self.lap.keep_turns(self.table, start, stalls.streams.as_ref());
        }
        if self.is_busy {
            self.lap.pace.note_work();
        }
        if end == Break(End::Stop) { Break(()) } else { Continue(()) }
    }

    /// This is rare, so it is compiled once for all inputs. It gets a copy of the run, so that this
    /// one can stay in registers.
    #[inline]
    fn out_of_turn(&mut self, place: usize, cx: &mut Context<'_>) -> ControlFlow<End, usize> {
        let Self { table, scope, leader, is_busy, .. } = *self;
        let inputs: &mut dyn Inputs = self.inputs;
        Run { lap: self.lap, table, inputs, scope, leader, is_busy }.poll_place(place, cx)
    }
}

impl Run<'_, dyn Inputs + '_> {
    /// Gives the place if it is that of an input which has stayed pending, and otherwise [`NEWCOMERS`].
    #[cold]
    #[inline(never)]
    fn poll_place(mut self, place: usize, cx: &mut Context<'_>) -> ControlFlow<End, usize> {
        if place == NEWCOMERS {
            self.start_newcomers(cx)?;
            return Continue(NEWCOMERS);
        }
        let block = self.table.block_of(place);
        if block.take_if_due(place) && self.stays_pending(block, place)? {
            self.cut_if_refused(block, place)?;
            return Continue(place);
        }
        Continue(NEWCOMERS)
    }
}

impl<I: Inputs + ?Sized> Run<'_, I> {
    /// Whether a lap stops at each item. Its rest then serves the wakes that it has collected before
    /// any fresh one, up to its first stall.
    #[inline(always)]
    fn pauses_at_items(&self) -> bool {
        self.inputs.are_streams() || self.inputs.stand_alone()
    }

    /// Whether tokio says that it refuses the inputs, and they are to take notice.
    #[inline(always)]
    fn is_refused(&self) -> bool {
        budget::is_spent() && !self.inputs.stand_alone()
    }

    /// Polls the due inputs before `end`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn poll_due(&mut self, end: usize, stalls: &mut Stalls) -> ControlFlow<End> {
        let mut next = self.table.next_due(self.lap.position);
        while let Some(block) = next {
            let mut due = block.due_from(self.lap.position);
            while let Some(index) = due.take_next() {
                let has_rival = self.lap.last_polled != index;
                if index >= end || index == stalls.vain_leader {
                    block.make_due(index);
                    if index >= end {
                        return Continue(());
                    }
                    // It stalls in its turn all the same, and so can be drawn again.
                    (self.lap.position, self.lap.last_polled) = (index + 1, index);
                } else {
                    self.lap.position = index + 1;
                    if !self.stays_pending(block, index)? {
                        continue;
                    }
                }
                self.stall(block, index, has_rival, stalls)?;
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
                self.cut_if_refused(block, index)?;
            }
        }
    }

    /// Polls one input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn stays_pending(&mut self, block: BlockRef<'_>, index: usize) -> ControlFlow<End, bool> {
        (self.is_busy, self.lap.last_polled) = (true, index);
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
        stalls: &mut Stalls,
    ) -> ControlFlow<End> {
        self.lap.pace.note_wait();
        // A biased lap begins anew after a cut, so one that was cut on a guess might never end.
        if self.lap.is_biased {
            return self.cut_if_refused(block, index);
        }
        // One that stalls alone must lead too, or it would always be behind a rival that is woken late.
        if has_rival || !self.lap.pace.keeps_order() {
            self.lap.pace.note_stall(index);
        }
        if self.inputs.are_streams() && !block.is_due(index) {
            let StalledStreams { count, indexes } = stalls.streams.get_or_insert_default();
            indexes[*count % indexes.len()] = index as u32;
            *count += 1;
        }
        if self.pauses_at_items() && stalls.fence == NEWCOMERS {
            self.table.collect();
            stalls.fence = index;
        }
        self.cut_if_refused(block, index)?;
        let is_enough = if self.inputs.stand_alone() {
            stalls.own += 1;
            stalls.own % STALLS_PER_POLL == 0 && !budget::is_ample()
        } else {
            self.scope.count_stall()
        };
        if is_enough { self.lap.cut_on_guess(stalls.vain_leader) } else { Continue(()) }
    }

    #[inline(always)]
    fn cut_if_refused(&mut self, block: BlockRef<'_>, index: usize) -> ControlFlow<End> {
        if self.is_refused() {
            self.lap.note_refusal(block, index, self.leader)
        } else {
            Continue(())
        }
    }
}
