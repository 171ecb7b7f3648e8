//! A probe as a stream.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures::Stream;

use super::probe::{Probe, Token};

pin_project_lite::pin_project! {
    /// Gives the probe's output and ends. Unlike `once`, it keeps the probe, so a late drop shows.
    pub struct ProbeStream {
        #[pin]
        probe: Probe,
        has_given: bool,
    }
}

impl From<Probe> for ProbeStream {
    fn from(probe: Probe) -> Self {
        Self { probe, has_given: false }
    }
}

impl Stream for ProbeStream {
    type Item = Result<Token, Token>;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let this = self.project();
        if *this.has_given {
            return Poll::Ready(None);
        }
        let output = ready!(this.probe.poll(cx));
        *this.has_given = true;
        Poll::Ready(Some(output))
    }
}
