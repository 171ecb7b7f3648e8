fn main() {
    let _ = conjoin::try_join((async { Ok::<u8, u8>(1) }, async { Ok::<u8, char>(2) }));
}
