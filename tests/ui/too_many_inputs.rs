fn main() {
    let x = Some(1);
    let _ = conjoin::combine!(x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, todo);
    let _ = conjoin::lift!(27, todo);
}

fn todo() {}
