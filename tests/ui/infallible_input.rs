async fn name() -> std::io::Result<String> {
    Ok("Kim".into())
}

async fn age() -> u8 {
    30
}

async fn by_macro() {
    let _ = conjoin::try_combine!(name(), age(), |name, age| (name.len(), age)).await;
}

async fn by_function() {
    let _ = conjoin::try_join((name(), age())).await;
}

fn main() {}
