//! The workloads under criterion: `cargo bench --bench peers -- FILTER`.

mod workloads;

use std::time::Duration;

use criterion::{Criterion, SamplingMode, Throughput};

fn main() {
    workloads::warm_allocator();
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for workload in workloads::all() {
        let mut group = criterion.benchmark_group(workload.name);
        group
            .throughput(Throughput::Elements(workload.units as u64))
            .sampling_mode(SamplingMode::Flat);
        for mut contender in workload.contenders {
            group.bench_function(contender.name, |bencher| bencher.iter_custom(&mut contender.run));
        }
        group.finish();
    }
    criterion.final_summary();
}
