use std::time::Duration;

use conjoin::task::TimeoutExt;

async fn name() -> std::io::Result<String> {
    Ok("Kim".into())
}

async fn handler(limit: Duration) {
    let _ = conjoin::try_combine!(name(), name().or_timeout(limit), String::max).await;
}

fn main() {}
