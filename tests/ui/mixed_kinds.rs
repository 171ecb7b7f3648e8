use std::future::ready;

fn main() {
    let _ = conjoin::combine!(ready(1), Some(2), |a, b| (a, b));
}
