async fn fetch(id: u8) -> u8 {
    id
}

fn main() {
    let _ = conjoin::combine!(fetch(1), fetch(2));
    let _ = conjoin::try_combine!(std::future::ready(Ok::<u8, ()>(1)), fetch(2));
    let _ = conjoin::combine!(fetch(1));
    let _ = conjoin::combine!(async { 1 });
}
