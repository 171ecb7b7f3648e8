//! The futures and streams that every library is given.

use std::hint::black_box;
use std::io;
use std::pin::Pin;
use std::task::{Context, Poll};

use futures::Stream;

/// Stands for a call to a service. It holds some 200 bytes while it waits, and could fail.
pub async fn call(answer: impl Future<Output = u64>) -> io::Result<u64> {
    let mut request = [0_u64; 22];
    black_box(&mut request);
    match answer.await {
        u64::MAX => Err(io::ErrorKind::ConnectionRefused.into()),
        value => Ok(value + black_box(&request)[0]),
    }
}

/// A number from 1 to `most` that depends on `index` alone, but follows no short pattern.
#[inline]
pub fn uneven(index: u64, most: u32) -> u32 {
    let hash = (index + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let hash = (hash ^ (hash >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    1 + (((hash >> 32) * u64::from(most)) >> 32) as u32
}

/// `len` futures that each wake themselves `times` times.
#[inline]
pub fn many(len: usize, times: u32) -> impl Iterator<Item = Yields> {
    (0..len as u64).map(move |value| yields(times, value))
}

/// How a row's name describes inputs that wake themselves `times` times.
pub fn waking(times: u32) -> String {
    match times {
        0 => "ready".into(),
        1 => "waking once".into(),
        2 => "waking twice".into(),
        _ => format!("waking {times} times"),
    }
}

/// Wakes itself a number of times, and then gives its value. `PAD` bytes make it larger.
pub struct Yields<const PAD: usize = 0> {
    left: u32,
    value: u64,
    _padding: [u8; PAD],
}

#[inline]
pub fn yields(times: u32, value: u64) -> Yields {
    padded(times, value)
}

#[inline]
pub fn padded<const PAD: usize>(times: u32, value: u64) -> Yields<PAD> {
    Yields { left: black_box(times), value: black_box(value), _padding: [0; PAD] }
}

impl<const PAD: usize> Future for Yields<PAD> {
    type Output = u64;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<u64> {
        if self.left == 0 {
            return Poll::Ready(self.value);
        }
        self.left -= 1;
        cx.waker().wake_by_ref();
        Poll::Pending
    }
}

/// Counts down, and wakes itself before each item if `hesitant`.
pub struct Countdown {
    left: u64,
    hesitant: bool,
    paused: bool,
}

#[inline]
pub fn countdown(items: u64, hesitant: bool) -> Countdown {
    black_box(Countdown { left: items, hesitant, paused: false })
}

impl Stream for Countdown {
    type Item = u64;

    #[inline]
    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<u64>> {
        if self.left == 0 {
            return Poll::Ready(None);
        }
        if self.hesitant {
            self.paused = !self.paused;
            if self.paused {
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
        }
        self.left -= 1;
        Poll::Ready(Some(black_box(self.left)))
    }
}
