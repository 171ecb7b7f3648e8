fn main() {
    let _ = conjoin::combine!(async { 1 }, "two", |a, b| (a, b));
}
