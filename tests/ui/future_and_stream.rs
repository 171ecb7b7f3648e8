use std::pin::Pin;
use std::task::{Context, Poll};

struct Both(u8);

impl Future for Both {
    type Output = u8;

    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<u8> {
        Poll::Ready(self.0)
    }
}

impl futures::Stream for Both {
    type Item = u8;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<u8>> {
        Poll::Ready(None)
    }
}

async fn handler() {
    let _ = conjoin::combine!(Both(1), Both(2), |a, b| a + b).await;
}

fn main() {}
