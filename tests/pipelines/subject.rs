//! One face for futures and streams, so that each promise is written once.

use std::fmt::Debug;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use futures::future::FusedFuture;
use futures::stream::FusedStream;

use crate::support::panics::panic_of;

/// A combinator that is run to its end, and is kept after that so that late drops show.
pub trait Subject {
    fn poll_end(&mut self, cx: &mut Context<'_>) -> Poll<()>;
    fn is_terminated(&self) -> bool;
    fn debug(&self) -> String;
    fn assert_stays_ended(&mut self, name: &str, cx: &mut Context<'_>);
}

pub fn future<F: FusedFuture + Debug + 'static>(future: F) -> Box<dyn Subject> {
    Box::new(Awaited(Box::pin(future)))
}

/// It also checks, at the end, every size hint that the stream gave.
pub fn stream<S: FusedStream + Debug + 'static>(stream: S) -> Box<dyn Subject> {
    Box::new(Drained { stream: Box::pin(stream), given: 0, hints: Vec::new() })
}

struct Awaited<F>(Pin<Box<F>>);

impl<F: FusedFuture + Debug> Subject for Awaited<F> {
    fn poll_end(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        self.0.as_mut().poll(cx).map(drop)
    }

    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }

    fn debug(&self) -> String {
        format!("{:?}", self.0)
    }

    fn assert_stays_ended(&mut self, name: &str, cx: &mut Context<'_>) {
        assert_eq!(panic_of(|| self.poll_end(cx)), format!("`{name}` polled after completion"));
    }
}

struct Drained<S> {
    stream: Pin<Box<S>>,
    given: usize,
    /// Each with the number of items that had been given before it.
    hints: Vec<(usize, (usize, Option<usize>))>,
}

impl<S: FusedStream + Debug> Subject for Drained<S> {
    fn poll_end(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        loop {
            self.hints.push((self.given, self.stream.size_hint()));
            if ready!(self.stream.as_mut().poll_next(cx)).is_none() {
                break;
            }
            self.given += 1;
        }
        for &(given, (fewest, most)) in &self.hints {
            let left = self.given - given;
            let is_true = (fewest..=most.unwrap_or(usize::MAX)).contains(&left);
            assert!(is_true, "the hint was {:?} with {left} left", (fewest, most));
        }
        Poll::Ready(())
    }

    fn is_terminated(&self) -> bool {
        self.stream.is_terminated()
    }

    fn debug(&self) -> String {
        format!("{:?}", self.stream)
    }

    fn assert_stays_ended(&mut self, _: &str, cx: &mut Context<'_>) {
        assert!(matches!(self.stream.as_mut().poll_next(cx), Poll::Ready(None)));
        assert_eq!(self.stream.size_hint(), (0, Some(0)));
    }
}
