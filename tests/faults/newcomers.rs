//! A supply of new jobs must not keep a woken one waiting.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::task::{Context, Poll, Wake, Waker};

use conjoin::FutureSet;
use conjoin::stream::ConcurrentExt;
use futures::future::OptionFuture;
use futures::stream::unfold;
use futures::{Stream, StreamExt};

use crate::harness::{BUDGET, backlog, spawned};
use crate::support::clock::spend;

const MOST_OUTPUTS: usize = 20_000;

#[derive(Clone, Copy, Debug)]
enum Yield {
    WakingItself,
    /// tokio puts this wake off for dozens of polls of a busy task, which is not the crate's doing.
    ThroughTokio,
}

/// A job that yields once and then needs some budget. It notes its wake, where a count begins.
#[derive(Clone)]
struct SlowJob {
    how: Yield,
    units: usize,
    is_woken: Arc<AtomicBool>,
}

struct NotingWaker(SlowJob, Waker);

impl Wake for NotingWaker {
    fn wake(self: Arc<Self>) {
        self.0.is_woken.store(true, SeqCst);
        self.1.wake_by_ref();
    }
}

impl SlowJob {
    fn new(how: Yield, units: usize) -> Self {
        Self { how, units, is_woken: Arc::default() }
    }

    async fn run(self) {
        let mut has_yielded = false;
        poll_fn(|cx| {
            if std::mem::replace(&mut has_yielded, true) {
                return Poll::Ready(());
            }
            let waker = Waker::from(Arc::new(NotingWaker(self.clone(), cx.waker().clone())));
            match self.how {
                Yield::WakingItself => waker.wake(),
                Yield::ThroughTokio => {
                    let mut cx = Context::from_waker(&waker);
                    assert!(pin!(tokio::task::yield_now()).poll(&mut cx).is_pending());
                }
            }
            Poll::Pending
        })
        .await;
        spend(self.units).await;
    }

    /// Checks how many outputs come between this job's wake and its own, which is the `true` one.
    async fn check(self, jobs: usize, outputs: impl Stream<Item = bool> + Send + 'static) {
        // A few hundred, and more only where as many jobs share the turns. Without the feature, a job
        // that is refused waits for tokio's wake, which takes up to 61 polls of a busy task.
        let most = 4 * jobs.max(BUDGET) + if cfg!(feature = "tokio") { 0 } else { 2 * 61 * BUDGET };
        let case = format!("{jobs} jobs, {:?}, {} units", self.how, self.units);
        let overtaken = spawned(async move {
            let mut outputs = pin!(outputs.take(MOST_OUTPUTS));
            let mut overtaken = 0;
            while !outputs.next().await? {
                overtaken += usize::from(self.is_woken.load(SeqCst));
            }
            Some(overtaken)
        });
        let overtaken = overtaken.await.unwrap();
        assert!(overtaken.is_some_and(|n| n <= most), "{overtaken:?} outputs, with {case}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_backlog_does_not_starve_a_woken_job() {
    for limit in [2, 16, 64, 127, 128, 129, 256, 1000] {
        for how in [Yield::WakingItself, Yield::ThroughTokio] {
            let slow = SlowJob::new(how, 1);
            let mut first = Some(slow.clone().run());
            let outputs = backlog(0..2 * MOST_OUTPUTS).map_unordered(limit, move |_| {
                let slow = first.take();
                async move { OptionFuture::from(slow).await.is_some() }
            });
            slow.check(limit, outputs).await;
        }
    }
}

async fn page(slow: Option<SlowJob>) -> bool {
    let Some(slow) = slow else {
        spend(1).await;
        return false;
    };
    slow.run().await;
    true
}

#[tokio::test(start_paused = true)]
async fn a_growing_crawl_does_not_starve_a_woken_member() {
    for seeds in [2, 16, 127, 128, 129, 200, 1000] {
        for units in [0, 1] {
            // By the time of a deferred wake, the set would have grown by thousands.
            let slow = SlowJob::new(Yield::WakingItself, units);
            let pages = (0..seeds).map(|seed| page((seed == 0).then(|| slow.clone())));
            let crawl = unfold(pages.collect::<FutureSet<_>>(), |mut crawl| async {
                let (_, is_slow) = crawl.next().await?;
                crawl.extend([page(None), page(None)]);
                Some((is_slow, crawl))
            });
            slow.check(seeds, crawl).await;
        }
    }
}
