async fn age() -> Result<u8, std::num::ParseIntError> {
    "30".parse()
}

async fn handler() {
    let _ = conjoin::try_combine!(Err = std::io::Error; age(), |age| age).await;
}

fn main() {}
