struct Pair(u8, u8);

async fn fetch(id: u8) -> u8 {
    id
}

async fn handler() {
    let _ = conjoin::combine!(Pair(fetch(1), fetch(2))).await;
}

fn main() {}
