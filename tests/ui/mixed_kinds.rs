fn main() {
    let _ = conjoin::combine!(async { 1 }, Some(2), |a, b| (a, b));
}
