fn main() {
    let _ = conjoin::race(());
}
