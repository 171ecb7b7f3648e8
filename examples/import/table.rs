//! Shows a monitor's table.

use std::future::pending;
use std::io::{IsTerminal, stdout};
use std::time::Duration;

use conjoin::pipeline::Monitor;
use tokio::time::sleep;

const FRAME: Duration = Duration::from_millis(100);

/// Runs `work`, and prints the table at its end. On a terminal the table is live until then.
pub async fn show<T>(monitor: &Monitor, work: impl Future<Output = T>) -> T {
    let mut height = 0;
    let live = async {
        while stdout().is_terminal() {
            sleep(FRAME).await;
            height = draw(monitor, height);
        }
        pending().await
    };
    let result = conjoin::race((work, live)).await;
    draw(monitor, height);
    result
}

/// Prints the table over the last `height` lines, and returns its own height.
fn draw(monitor: &Monitor, height: usize) -> usize {
    if monitor.stages().is_empty() {
        return 0;
    }
    // This moves up and clears all below, which includes the "^C" that a terminal echoes.
    let erase = if height > 0 { format!("\x1b[{height}F\x1b[J") } else { String::new() };
    let table = monitor.to_string();
    println!("{erase}{table}");
    table.lines().count()
}
