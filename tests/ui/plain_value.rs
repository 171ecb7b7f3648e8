async fn name() -> std::io::Result<String> {
    Ok("Kim".into())
}

async fn one_error_type() {
    let _ = conjoin::try_combine!(name(), 30_u8, |name, age| (name.len(), age)).await;
}

async fn converted_errors() {
    let _ = conjoin::try_combine!(Err = std::io::Error; 30_u8, name(), |age, _| age).await;
}

fn main() {}
