//! A spawned task that cannot hang, and inputs that take tokio's budget.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use std::time::Duration;

use tokio::sync::{mpsc, oneshot};
use tokio_stream::wrappers::UnboundedReceiverStream;

/// The units of budget that tokio gives a task for each poll.
pub const BUDGET: usize = 128;
const MOST_POLLS: usize = 50_000;

#[derive(Debug, PartialEq)]
pub enum Stuck {
    /// The runtime went idle.
    Hangs,
    /// The task was polled [`MOST_POLLS`] times.
    Spins,
}

/// Runs `work` as a task of its own. The clock must be paused, so that it moves only when idle.
pub async fn spawned<T: Send + 'static>(
    work: impl Future<Output = T> + Send + 'static,
) -> Result<T, Stuck> {
    let task = tokio::spawn(async {
        let mut work = pin!(work);
        let mut polls = 0..MOST_POLLS;
        poll_fn(|cx| match polls.next() {
            Some(_) => work.as_mut().poll(cx).map(Ok),
            None => Poll::Ready(Err(Stuck::Spins)),
        })
        .await
    });
    let joined = tokio::time::timeout(Duration::from_secs(3600), task).await;
    joined.map_or(Err(Stuck::Hangs), Result::unwrap)
}

/// A closed tokio channel in which `items` wait. Each costs one unit.
pub fn backlog<T>(items: impl IntoIterator<Item = T>) -> UnboundedReceiverStream<T> {
    let (sender, receiver) = mpsc::unbounded_channel();
    items.into_iter().for_each(|item| sender.send(item).unwrap());
    receiver.into()
}

/// A tokio oneshot whose value has been sent. It costs one unit.
pub fn sent<T>(value: T) -> impl Future<Output = T> {
    let (sender, receiver) = oneshot::channel();
    assert!(sender.send(value).is_ok());
    async { receiver.await.unwrap() }
}
