async fn number() -> u8 {
    1
}

async fn letter() -> char {
    'a'
}

async fn handler() {
    let _ = conjoin::race((number(), letter())).await;
}

fn main() {}
