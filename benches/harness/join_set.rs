//! tokio's `JoinSet` as a peer.

use futures::Stream;
use futures::stream::poll_fn;
use tokio::task::JoinSet;

/// Spawns each future, with at most `limit` at a time, and gives the outputs as they come.
pub fn join_set<F>(
    mut futures: impl Iterator<Item = F>,
    limit: usize,
) -> impl Stream<Item = F::Output>
where
    F: Future<Output: Send> + Send + 'static,
{
    let mut set = JoinSet::new();
    poll_fn(move |cx| {
        let room = limit - set.len();
        set.extend(futures.by_ref().take(room));
        set.poll_join_next(cx).map(|joined| Some(joined?.expect("no task panics")))
    })
}
