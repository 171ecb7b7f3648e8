struct Card {
    hp: u8,
}

async fn handler() {
    conjoin::async_let! { let (a, b) = (1, 2); }
    let _ = conjoin::combine!(Err = (); Some(1), |a| a);
    let _ = conjoin::try_combine!(Err = (), Some(1), |a| a);
    let _ = conjoin::divide!(Card { hp: |hp: &u8| *hp > 0, ..base });
}

fn main() {}
