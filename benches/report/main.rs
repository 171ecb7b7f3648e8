//! Prints the comparison as Markdown. `benches/compare.py` puts it into the docs.
//!
//! `cargo bench --bench report -- FILTER` times the workloads whose names contain FILTER.
//! `cargo bench --bench report -- --chart FILE` times one workload at many sizes, and draws it.

mod chart;
mod measure;
#[path = "../workloads/mod.rs"]
mod workloads;

use std::error::Error;

use measure::{Measured, measure};
use workloads::collections::{grouped, self_waking};
use workloads::{FLOOR, OURS};

fn nanoseconds(time: f64) -> String {
    if time < 100.0 { format!("{time:.1}") } else { grouped(time.round() as usize) }
}

fn print_row(row: &Measured) {
    let (peer, peer_time) = row.fastest_peer();
    let others = row.times.iter().filter(|(name, _)| ![OURS, FLOOR, peer].contains(name));
    let others: Vec<String> =
        others.map(|(name, time)| format!("{name} {}", nanoseconds(*time))).collect();
    let ratio = peer_time / row.ours();
    println!(
        "| {} | {} | {} {peer} | **{ratio:.2}**{} | {} | {} |",
        row.name,
        nanoseconds(row.ours()),
        nanoseconds(peer_time),
        if ratio < 0.995 { " (behind)" } else { "" },
        row.time_of(FLOOR).map(nanoseconds).unwrap_or_default(),
        others.join(", "),
    );
}

fn main() -> Result<(), Box<dyn Error>> {
    workloads::warm_allocator();
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    println!("| Workload | conjoin | Fastest peer | Ratio | Floor | Other peers |");
    println!("|---|--:|---|--:|--:|---|");
    let timed = |workload| {
        let row = measure(workload);
        print_row(&row);
        row
    };
    if let [flag, file] = &arguments[..] {
        if flag == "--chart" {
            let sizes = [4, 16, 100, 1_000, 10_000, 100_000, 1_000_000].map(self_waking).map(timed);
            return Ok(std::fs::write(file, chart::draw(&sizes)?)?);
        }
    }
    for workload in workloads::all() {
        if arguments.is_empty() || arguments.iter().any(|filter| workload.name.contains(filter)) {
            timed(workload);
        }
    }
    Ok(())
}
