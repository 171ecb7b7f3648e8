fn main() {
    let _ = conjoin::combine!(async { 1 }, async { 2 }, |a| a);
}
