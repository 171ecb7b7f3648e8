use std::future::ready;

fn main() {
    let _ = conjoin::combine!(ready(1), "two", |a, b| (a, b));
}
