//! The rows as two Markdown tables: whether each meets the aim, and then every contender.

use std::iter::once;

use harness::grouped;

use crate::row::{Entry, Row};

pub fn print(rows: &[Row]) {
    println!(
        "| Job | Ideal, ms | conjoin, ms | Held | Fastest peer that holds no more | Its ms | Aim |"
    );
    println!("|---|--:|--:|--:|---|--:|---|");
    rows.iter().for_each(print_verdict);
    println!("\n| Job | Contender | ms | Over the ideal | Held | Lines |");
    println!("|---|---|--:|--:|--:|--:|");
    for row in rows {
        once(&row.ours).chain(&row.peers).for_each(|entry| print_entry(row, entry));
    }
}

fn time(entry: &Entry) -> String {
    grouped(entry.outcome.ms as usize)
}

fn print_verdict(row: &Row) {
    let rival = row.rival();
    println!(
        "| {} | {} | {} | {} | {} | {} | {} |",
        row.name,
        grouped(row.ideal_ms as usize),
        time(&row.ours),
        grouped(row.ours.outcome.held),
        rival.map_or("none", |rival| rival.name),
        rival.map(time).unwrap_or_default(),
        if rival.is_some_and(|rival| rival.beats(&row.ours)) { "**missed**" } else { "met" },
    );
}

fn print_entry(row: &Row, entry: &Entry) {
    println!(
        "| {} | {} | {} | {:.2} | {} | {} |",
        row.name,
        entry.name,
        time(entry),
        entry.outcome.ms as f64 / row.ideal_ms as f64,
        grouped(entry.outcome.held),
        entry.lines,
    );
}
