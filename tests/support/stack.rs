//! A thread with the stack that tests and tokio's workers get.

use super::is_sanitized;

/// Runs `work` on 2 MiB of stack. The sanitizer pads every frame, so there it gets more, and is
/// checked only for its use of memory.
pub fn on_default_stack<T: Send + 'static>(work: fn() -> T) -> T {
    let mebibytes = if is_sanitized() { 16 } else { 2 };
    std::thread::Builder::new().stack_size(mebibytes << 20).spawn(work).unwrap().join().unwrap()
}
