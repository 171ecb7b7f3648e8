//! Raising and catching panics.

/// The message of the panic that `work` must raise.
pub fn panic_of<T>(work: impl FnOnce() -> T) -> String {
    let payload =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).err().expect("a panic");
    let literal = payload.downcast_ref::<&str>().map(|message| message.to_string());
    literal.or(payload.downcast_ref::<String>().cloned()).unwrap_or_default()
}

/// Panics without the noise of the panic hook.
pub fn blow_up() -> ! {
    std::panic::resume_unwind(Box::new("boom"))
}
