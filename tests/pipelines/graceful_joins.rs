//! `try_all_of` and `try_all_as_map` that stop starting, but finish what runs.

use std::cell::Cell;

use conjoin::{try_all_as_map, try_all_of};

use crate::support::clock::{after, timed};

#[derive(Default)]
struct Disk {
    started: Cell<usize>,
    finished: Cell<usize>,
}

impl Disk {
    /// Row 1 fails first, and row 3 later.
    async fn write(&self, row: usize) -> Result<usize, usize> {
        self.started.set(self.started.get() + 1);
        match row {
            1 => return after(10, Err(row)).await,
            3 => return after(20, Err(row)).await,
            _ => after(50, ()).await,
        }
        self.finished.set(self.finished.get() + 1);
        Ok(row)
    }

    fn take_counts(&self) -> (usize, usize) {
        (self.started.take(), self.finished.take())
    }
}

#[tokio::test(start_paused = true)]
async fn running_writes_finish_and_no_more_start_before_or_after_limit() {
    let disk = &Disk::default();
    for (limit, counts) in [(3, (3, 2)), (20, (20, 18)), (70, (70, 68)), (usize::MAX, (100, 98))] {
        let list = || try_all_of((0..100).map(|row| disk.write(row)));
        assert_eq!(timed(list().limit(limit)).await, (Err(1), 10));
        assert_eq!(disk.take_counts(), (counts.0, 0));

        for graceful in [list().limit(limit).graceful(), list().graceful().limit(limit)] {
            assert_eq!(timed(graceful).await, (Err(1), 50));
            assert_eq!(disk.take_counts(), counts);
        }

        let map = || try_all_as_map((0..100).map(|row| (row + 500, disk.write(row))));
        for graceful in [map().limit(limit).graceful(), map().graceful().limit(limit)] {
            assert_eq!(timed(graceful).await, (Err::<Vec<_>, _>((501, 1)), 50));
            assert_eq!(disk.take_counts(), counts);
        }
    }
}

#[tokio::test(start_paused = true)]
async fn without_an_error_every_output_comes_in_input_order() {
    for len in [0, 5, 100] {
        let all = try_all_of((0..len).map(|n| after(100 - n, Ok::<_, ()>(n)))).limit(3).graceful();
        assert_eq!(all.await, Ok(Vec::from_iter(0..len)));
    }
}

#[tokio::test(start_paused = true)]
async fn an_error_at_a_first_poll_keeps_later_inputs_from_starting() {
    let disk = &Disk::default();
    for bad in [4, 30, 90] {
        let write = |row| async move { if row == bad { Err(row) } else { disk.write(0).await } };
        assert_eq!(try_all_of((0..100).map(write)).graceful().await, Err(bad));
        assert_eq!(disk.take_counts(), (bad, bad));
    }
}
