use std::future::Ready;
use std::num::ParseIntError;
use std::time::Duration;

use conjoin::task::TimeoutExt;

async fn handler(query: Ready<Result<u8, ParseIntError>>, limit: Duration) {
    let _ = query.within(limit).await;
}

fn main() {}
