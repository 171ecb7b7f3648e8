//! Prints peak heap use as Markdown. It stands apart because counting slows the allocator down.

#[path = "../tests/support/heap.rs"]
mod heap;
#[path = "workloads/mod.rs"]
#[expect(dead_code, reason = "only some of the workloads are weighed")]
mod workloads;

use conjoin::stream::ConcurrentExt;
use futures::StreamExt;
use futures::stream::iter;
use futures_buffered::BufferedStreamExt;

use workloads::collections::{grouped, self_waking};
use workloads::inputs::{Executor, drain, yields};

fn weigh_joins() {
    let names: Vec<&str> =
        self_waking(0).contenders.iter().map(|contender| contender.name).collect();
    println!("| Peak bytes per input | {} |", names.join(" | "));
    println!("|---|{}", "--:|".repeat(names.len()));
    for len in [100_000, 1_000_000] {
        let workload = self_waking(len);
        print!("| {} |", workload.name);
        for mut contender in workload.contenders {
            print!(" {:.2} |", heap::measure(|| (contender.run)(1)).1.peak as f64 / len as f64);
        }
        println!();
    }
}

fn weigh_maps() {
    let executor = Executor::new();
    let job = |value: u64| yields(2, value);
    macro_rules! peak {
        ($stream:expr) => {
            grouped(heap::measure(|| executor.run(drain($stream))).1.peak as usize)
        };
    }
    println!("| Peak bytes in all, 256 jobs in flight | conjoin | futures | futures-buffered |");
    println!("|---|--:|--:|--:|");
    for len in [10_000, 10_000_000] {
        let items = || iter(0..len as u64);
        println!(
            "| map_ordered, {} items | {} | {} | {} |",
            grouped(len),
            peak!(items().map_ordered(256, job)),
            peak!(items().map(job).buffered(256)),
            peak!(items().map(job).buffered_ordered(256)),
        );
        println!(
            "| map_unordered, {} items | {} | {} | {} |",
            grouped(len),
            peak!(items().map_unordered(256, job)),
            peak!(items().map(job).buffer_unordered(256)),
            peak!(items().map(job).buffered_unordered(256)),
        );
    }
}

fn main() {
    weigh_joins();
    println!();
    weigh_maps();
}
