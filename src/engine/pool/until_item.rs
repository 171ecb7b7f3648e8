//! How a pool of streams is polled.

use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Poll};

use super::{Change, Driver, Key};
use crate::pinned::slot::Slot;

/// Stops a run at the first item.
pub(crate) struct UntilItem<'a, T, P> {
    pub(crate) item: &'a mut Option<T>,
    pub(crate) pull: P,
}

impl<S, T, P> Driver<Slot<S, Infallible>> for UntilItem<'_, T, P>
where
    P: FnMut(Key, Pin<&mut S>, &mut Context<'_>) -> Poll<Option<T>>,
{
    const ARE_STREAMS: bool = true;

    #[inline(always)]
    fn poll(
        &mut self,
        key: Key,
        slot: Pin<&mut Slot<S, Infallible>>,
        cx: &mut Context<'_>,
    ) -> Change {
        match slot.input().map(|stream| (self.pull)(key, stream, cx)) {
            Some(Poll::Pending) => Change::Pending,
            Some(Poll::Ready(None)) | None => Change::Ended,
            Some(Poll::Ready(item)) => {
                *self.item = item;
                Change::Stop
            }
        }
    }
}
