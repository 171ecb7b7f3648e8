//! Results as Markdown, which `compare.py` reads and puts into the docs.

use crate::workload::{OURS, Workload, is_peer};

/// `12345` as `12,345`.
pub fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub fn print_heading(title: &str, columns: &[&str]) {
    println!("| {title} | {} |", columns.join(" | "));
    println!("|---|{}", "--:|".repeat(columns.len()));
}

pub fn print_sizes(name: &str, sizes: &[usize]) {
    let sizes: Vec<String> = sizes.iter().copied().map(grouped).collect();
    println!("| {name} | {} |", sizes.join(" | "));
}

pub(crate) fn print_times_heading() {
    println!("| Workload | conjoin | Fastest peer | Ratio | Other peers |");
    println!("|---|--:|---|--:|---|");
}

/// `times` has each contender's nanoseconds for one run.
pub(crate) fn print_times(workload: &Workload, times: &[(&str, f64)]) {
    let per_unit = |time: f64| match time / workload.units as f64 {
        time @ ..100.0 => format!("{time:.1}"),
        time => grouped(time.round() as usize),
    };
    let (_, ours) = *times.iter().find(|(name, _)| *name == OURS).expect("conjoin runs every row");
    let mut peers: Vec<_> = times.iter().filter(|(name, _)| is_peer(name)).collect();
    peers.sort_by(|a, b| a.1.total_cmp(&b.1));
    let (&&(peer, peer_time), others) = peers.split_first().expect("every workload has a peer");

    // Rounded down, so that a loss never looks like a draw.
    let ratio = (peer_time / ours * 100.0).floor() / 100.0;
    let others = others.iter().map(|(name, time)| format!("{name} {}", per_unit(*time)));
    let left_out = workload.left_out.iter().map(|name| format!("{name} left out (quadratic)"));
    println!(
        "| {} | {} | {} {peer} | **{ratio:.2}** | {} |",
        workload.name,
        per_unit(ours),
        per_unit(peer_time),
        others.chain(left_out).collect::<Vec<_>>().join(", "),
    );
}
