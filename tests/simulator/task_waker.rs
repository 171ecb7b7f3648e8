//! A waker for the task that can be replaced, after which the old one wakes nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::task::{Wake, Waker};

#[derive(Default)]
pub struct TaskState {
    generation: AtomicUsize,
    /// The latest waker has been woken since the task's last poll began.
    pub is_woken: AtomicBool,
}

struct TaskWaker {
    generation: usize,
    state: Arc<TaskState>,
    tokio: Waker,
}

impl TaskState {
    /// Makes a waker that passes its wakes to `tokio`, and makes all earlier ones stale.
    pub fn new_waker(self: &Arc<Self>, tokio: &Waker) -> Waker {
        let generation = self.generation.fetch_add(1, SeqCst) + 1;
        Arc::new(TaskWaker { generation, state: self.clone(), tokio: tokio.clone() }).into()
    }
}

impl Wake for TaskWaker {
    fn wake(self: Arc<Self>) {
        if self.generation == self.state.generation.load(SeqCst) {
            self.state.is_woken.store(true, SeqCst);
            self.tokio.wake_by_ref();
        }
    }
}
