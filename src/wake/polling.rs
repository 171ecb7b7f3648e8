//! The scheduler's loops. A lap polls the woken inputs, and then the newcomers.

use core::ops::ControlFlow::{self, Break, Continue};
use core::task::Context;

use super::lap::{Due, Lap, Mode, NEWCOMERS};
use super::scope::Scope;
use super::table::{BLOCK_LEN, Table};
use super::tuning::STARTS_PER_POLL;
use super::{Inputs, Step, Supply, budget};

/// One lap, or what is left of one. A list's newcomers come after all others, so it simply
/// visits them last.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn lap_of_list<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    scope: &mut Scope,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    let mut next = match (lap.mode, lap.position) {
        (Mode::InTurn, 0) => lap.first_due(table),
        (Mode::InTurn, NEWCOMERS) => None,
        _ => lap.resume(table),
    };
    loop {
        poll_due(lap, table, inputs, scope, next)?;
        if lap.is_cut() {
            return Continue(());
        }
        let Some(index) = inputs.start_next(cx) else { break };
        lap.note_starts();
        next = Some(table.run_of(index, inputs.newcomers()));
    }
    lap.end();
    Continue(())
}

/// What is left of a lap, and then a whole one.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn laps_of_pool<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    scope: &mut Scope,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    loop {
        let mut is_whole = false;
        if I::SUPPLY == Supply::Endless && lap.mode == Mode::NewcomersFirst {
            lap.mode = Mode::InTurn;
        } else if !lap.is_cut() {
            is_whole = lap.position == 0;
            let first = lap.first_due(table);
            poll_due(lap, table, inputs, scope, first)?;
            if !lap.is_cut() {
                lap.end();
            }
        }
        // Work that has started goes on while the caller is away, so a guess does not hold it up.
        if inputs.newcomers() > 0 && !(lap.is_cut() && budget::is_known_spent()) {
            start_newcomers(lap, table, inputs, &mut { STARTS_PER_POLL }, cx)?;
        }
        if is_whole || lap.is_cut() {
            return Continue(());
        }
    }
}

/// Like [`laps_of_pool`], up to the first item. A lap starts only the streams that it found waiting.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn laps_of_streams<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    starts_left: &mut usize,
    scope: &mut Scope,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    loop {
        let is_whole = lap.position == 0;
        if is_whole && lap.cut_if_tired() {
            return Continue(());
        }
        let first = lap.first_due(table);
        poll_due(lap, table, inputs, scope, first)?;
        if !lap.is_cut() && lap.position != NEWCOMERS {
            *starts_left = inputs.newcomers();
        }
        if !lap.is_cut() && *starts_left > 0 {
            lap.position = NEWCOMERS;
            start_newcomers(lap, table, inputs, starts_left, cx)?;
        }
        if lap.is_cut() {
            return Continue(());
        }
        lap.end();
        if is_whole {
            lap.rest_after_doubts();
            return Continue(());
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn poll_due<'t, I: Inputs>(
    lap: &mut Lap,
    table: &'t Table,
    inputs: &mut I,
    scope: &mut Scope,
    mut next: Due<'t>,
) -> ControlFlow<()> {
    while let Some((block, mut due)) = next {
        let first = block.first();
        let mut visit = block.visit(due);
        // Most polls of an input that is woken several times are stalls, so the others are recorded.
        let mut settled = 0;
        while let Some(offset) = visit.take_next() {
            let index = first + offset;
            match inputs.poll(index, &mut Context::from_waker(&block.lend(offset))) {
                Step::Stop if I::SUPPLY == Supply::Streams => {
                    let stalled = visit.polled(due) & !settled & !(1 << offset);
                    lap.end_visit_at_item(table, (block, due), stalled, index);
                    visit.put_back(offset);
                    return Break(());
                }
                Step::Stop => return Break(()),
                Step::Pending => {
                    let is_spent = budget::is_spent().unwrap_or_else(|| scope.count_stall());
                    if is_spent && lap.cut_after_woken(table, index) {
                        break;
                    }
                }
                Step::Started => {
                    settled |= 1 << offset;
                    if budget::is_known_spent() && lap.cut_after_newcomer(table, index, false) {
                        break;
                    }
                }
                Step::Settled | Step::Absent => settled |= 1 << offset,
            }
            // A later input that has just been woken is in this lap, as it would be in a later block.
            if visit.misses_any_after(offset) && !lap.is_retrying() {
                due |= visit.take_in_after(offset);
            }
        }
        let polled = visit.polled(due);
        drop(visit);
        next = lap.end_visit(table, (block, polled), polled & !settled, I::SUPPLY);
    }
    Continue(())
}

/// Gives newcomers their first polls. For streams and an endless supply, that is at most `left`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn start_newcomers<I: Inputs>(
    lap: &mut Lap,
    table: &Table,
    inputs: &mut I,
    left: &mut usize,
    cx: &mut Context<'_>,
) -> ControlFlow<()> {
    let (mut block, mut first, mut has_started) = (table.block_of(0), 0, false);
    while let Some(index) = inputs.start_next(cx) {
        if index.wrapping_sub(first) >= BLOCK_LEN {
            (block, first) = (table.block_of(index), index - index % BLOCK_LEN);
        }
        has_started = true;
        if matches!(I::SUPPLY, Supply::Streams | Supply::Endless) {
            *left -= 1;
        }
        let is_cut = match inputs.poll(index, &mut Context::from_waker(&block.lend(index - first)))
        {
            Step::Pending | Step::Started => lap.note_first_wait(table, index, I::SUPPLY),
            Step::Stop => {
                if I::SUPPLY == Supply::Streams {
                    table.make_due(index);
                    lap.note_item(index);
                }
                return Break(());
            }
            Step::Settled | Step::Absent => false,
        };
        if is_cut || (I::SUPPLY == Supply::Endless && *left == 0) {
            lap.mode = Mode::Cut;
            break;
        }
        if I::SUPPLY == Supply::Streams && *left == 0 {
            break;
        }
    }
    if has_started {
        lap.note_starts();
    }
    Continue(())
}
