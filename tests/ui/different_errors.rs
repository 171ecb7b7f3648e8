use std::future::ready;

fn main() {
    let _ = conjoin::try_join((ready(Ok::<u8, u8>(1)), ready(Ok::<u8, char>(2))));
}
