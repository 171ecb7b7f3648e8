//! Giving memory back must not cost allocations on a load that goes up and down.

use tokio_test::task;

use crate::job::{Job, Set, for_each_set, wave};
use crate::support::heap::measure;

fn allocations_in_waves(set: impl Set, len: u64, waves: u64) -> u64 {
    let mut set = task::spawn(set);
    (0..3).for_each(|_| wave(&mut set, len));
    measure(|| (0..waves).for_each(|_| wave(&mut set, len))).1.allocations as u64
}

fn modest_waves_allocate_nothing<S: Set>(new: fn() -> S) {
    for len in [1, 3, 17, 65, 257, 500] {
        assert_eq!(allocations_in_waves(new(), len, 20), 0, "waves of {len}");
    }
}
for_each_set!(modest_waves_allocate_nothing);

fn large_waves_allocate_rarely<S: Set>(new: fn() -> S) {
    for len in [2_000, 20_000] {
        let allocations = allocations_in_waves(new(), len, 3);
        assert!(allocations <= 3 * len / 16, "{allocations} allocations in 3 waves of {len}");
    }
}
for_each_set!(large_waves_allocate_rarely);

#[test]
fn a_load_that_hovers_around_a_power_of_two_allocates_nothing() {
    for base in [63, 1_023, 4_095, 16_383] {
        let mut set = task::spawn(conjoin::FutureSet::new());
        set.extend((0..base).map(|_| Job::lasting()));
        wave(&mut set, 3);
        let ((), usage) = measure(|| (0..100).for_each(|_| wave(&mut set, 3)));
        assert_eq!(usage.allocations, 0, "around {base}");
    }
}
