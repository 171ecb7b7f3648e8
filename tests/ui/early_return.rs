async fn load() -> Result<u8, ()> {
    Ok(1)
}

async fn a_success(is_cached: bool) -> Result<u8, ()> {
    conjoin::try_async_let! {
        let count = if is_cached { return Ok(0_u8) } else { load().await? };
    }
    Ok(count)
}

async fn a_plain_value(is_cached: bool) {
    conjoin::async_let! {
        let _ = if is_cached { return } else { load().await };
    }
}

async fn an_error_without_try() -> Result<u8, ()> {
    conjoin::async_let! {
        let count = load().await?;
    }
    Ok(count)
}

async fn out_of_a_loop() {
    loop {
        conjoin::async_let! {
            let _ = if load().await.is_ok() { break };
        }
    }
}

fn main() {}
