//! A pipeline on a task of its own.

use core::future::poll_fn;
use core::panic::AssertUnwindSafe;
use core::pin::{Pin, pin};
use core::task::{Context, Poll, ready};
use std::panic::{catch_unwind, resume_unwind};

use futures_core::Stream;
use tokio::sync::{Semaphore, mpsc};
use tokio::task::JoinHandle;

use super::Stages;
use super::fuse::Fuse;
use crate::returned::fused_stream;
use crate::stream::Progress;

/// The stream that [`Pipeline::spawn`](super::Pipeline::spawn) returns.
#[must_use = "dropping it aborts the pipeline"]
pub struct Spawned<T> {
    /// `None` once it has been seen how the task ended.
    task: Option<AbortOnDrop>,
    items: mpsc::Receiver<T>,
}

struct AbortOnDrop(JoinHandle<()>);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl<T: Send + 'static> Spawned<T> {
    #[track_caller]
    pub(super) fn new(stages: impl Stages<Item = T> + Send + 'static, ahead: usize) -> Self {
        let (sender, items) = mpsc::channel(ahead.clamp(1, Semaphore::MAX_PERMITS));
        Self { task: Some(AbortOnDrop(tokio::spawn(run(Fuse::new(stages), sender)))), items }
    }
}

async fn run<S: Stages>(stages: Fuse<S>, sender: mpsc::Sender<S::Item>) {
    let mut stages = pin!(stages);
    let Err(first_panic) = catching(send_all(stages.as_mut(), &sender)).await else { return };
    // Each salvage drops what has panicked, so this ends.
    while catching(send_rest(stages.as_mut(), &sender)).await.is_err() {}
    resume_unwind(first_panic);
}

async fn catching(work: impl Future<Output = ()>) -> std::thread::Result<()> {
    let mut work = pin!(work);
    poll_fn(|cx| match catch_unwind(AssertUnwindSafe(|| work.as_mut().poll(cx))) {
        Ok(polled) => polled.map(Ok),
        Err(panic) => Poll::Ready(Err(panic)),
    })
    .await
}

async fn send_rest<S: Stages>(mut stages: Pin<&mut Fuse<S>>, sender: &mpsc::Sender<S::Item>) {
    stages.as_mut().__salvage();
    send_all(stages, sender).await;
}

/// It takes an item only when there is room for it, so a panic finds none on its way.
async fn send_all<S: Stages>(mut stages: Pin<&mut Fuse<S>>, sender: &mpsc::Sender<S::Item>) {
    while let Ok(room) = stages.alongside(sender.reserve()).await {
        let Some(item) = poll_fn(|cx| stages.as_mut().poll_next(cx)).await else { break };
        room.send(item);
    }
}

impl<T> Stream for Spawned<T> {
    type Item = T;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<T>> {
        let Self { task: Some(task), items } = &mut *self else { return Poll::Ready(None) };
        if let Some(item) = ready!(items.poll_recv(cx)) {
            return Poll::Ready(Some(item));
        }
        let ending = ready!(Pin::new(&mut task.0).poll(cx));
        self.task = None;
        match ending.map_err(|error| error.try_into_panic()) {
            Ok(()) => Poll::Ready(None),
            Err(Ok(panic)) => resume_unwind(panic),
            Err(Err(_)) => panic!("the task of a spawned pipeline was cancelled before its end"),
        }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.items.len(), self.task.is_none().then_some(0))
    }
}

fused_stream!(Spawned<T>, |stream| stream.task.is_none());
