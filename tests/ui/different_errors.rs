use std::io;
use std::num::ParseIntError;

async fn name() -> io::Result<String> {
    Ok("Kim".into())
}

async fn age() -> Result<u8, ParseIntError> {
    "30".parse()
}

async fn by_macro() {
    let _ = conjoin::try_combine!(name(), age(), |name, age| (name.len(), age)).await;
}

async fn by_function() {
    let _ = conjoin::try_join((name(), age())).await;
}

async fn keeping_every_error() {
    let _ = conjoin::validate!(name(), age(), |name, age| (name.len(), age)).await;
}

fn main() {}
