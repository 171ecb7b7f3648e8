//! What the compile errors in `tests/ui` say to write. Each test is named after its file there.

use std::future::ready;
use std::io;
use std::num::ParseIntError;
use std::pin::Pin;
use std::task::{Context, Poll};

use conjoin::applicative::kind::{Futures, Streams};
use conjoin::{combine, try_combine, try_join};
use futures::executor::{block_on, block_on_stream};

type MyError = anyhow::Error;

async fn name() -> io::Result<String> {
    Ok("Kim".into())
}

async fn age() -> Result<u8, ParseIntError> {
    "30".parse()
}

async fn fetch<T>(value: T) -> T {
    value
}

#[test]
fn different_errors() {
    let both = try_combine!(Err = MyError; name(), age(), |a, b| (a, b));
    assert_eq!(block_on(both).unwrap(), ("Kim".into(), 30));
    #[cfg(feature = "alloc")]
    assert!(block_on(conjoin::validate!(Err = MyError; name(), age(), |a, b| (a, b))).is_ok());
}

#[test]
fn plain_value() {
    assert_eq!(block_on(combine!(fetch(1), ready(2), |a, b| a + b)), 3);
    let same = try_combine!(name(), ready(Ok(30)), |name, age| name.len() + age);
    let converted = try_combine!(Err = MyError; ready(Ok::<_, MyError>(30)), name(), |age, _| age);
    assert_eq!((block_on(same).unwrap(), block_on(converted).unwrap()), (33, 30));
}

#[test]
fn infallible_input() {
    let by_macro = try_combine!(name(), async { Ok(fetch(30).await) }, |_, age| age);
    let by_function = try_join((async { Ok(fetch(30).await) }, name()));
    let converted = try_combine!(Err = MyError; name(), async { Ok::<_, MyError>(fetch(30).await) }, |_, age| age);
    assert_eq!(block_on(by_macro).unwrap(), 30);
    assert_eq!(block_on(by_function).unwrap().0, 30);
    assert_eq!(block_on(converted).unwrap(), 30);
}

#[cfg(all(feature = "tokio", not(miri)))]
#[tokio::test(start_paused = true)]
async fn one_time_out() {
    use conjoin::task::TimeoutExt;

    let limit = std::time::Duration::from_secs(1);
    assert_eq!(try_combine!(name(), name().within(limit), String::max).await.unwrap(), "Kim");
}

#[test]
fn no_constructor() {
    assert_eq!(block_on(combine!(fetch(1), fetch('a'), |a, b| (a, b))), (1, 'a'));
    assert_eq!(block_on(conjoin::join((fetch(1), fetch('a')))), (1, 'a'));
    assert_eq!(block_on(try_join((name(), name()))).unwrap(), ("Kim".into(), "Kim".into()));
}

#[test]
fn tuple_struct() {
    struct Pair(u8, u8);
    assert!(matches!(block_on(combine!(fetch(1), fetch(2), Pair)), Pair(1, 2)));
}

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

#[test]
fn future_and_stream() {
    assert_eq!(block_on(combine!(as Futures; Both(1), Both(2), |a, b| a + b)), 3);
    assert_eq!(block_on_stream(combine!(as Streams; Both(1), Both(2), |a, b| a + b)).count(), 0);
}

#[test]
fn a_kind_may_be_known_only_from_a_sibling_or_from_later_code() {
    assert_eq!(block_on(combine!(Both(1), ready(2), |a, b| a + b)), 3);
    let add = |a, b| combine!(a, b, |a: u8, b: u8| a + b);
    assert_eq!(add(Some(1), Some(2)), Some(3));
}

#[test]
fn race_of_different_types() {
    #[derive(Debug, PartialEq)]
    enum Event {
        Number(u8),
        Text(String),
    }
    let number = async { Event::Number(fetch(1).await) };
    let text = async { Event::Text(fetch(String::new()).await) };
    assert_eq!(block_on(conjoin::race((number, text))), Event::Number(1));

    #[cfg(feature = "alloc")]
    {
        let number = async { Ok::<_, MyError>(Event::Number(age().await?)) };
        let text = async { Ok::<_, MyError>(Event::Text(name().await?)) };
        assert_eq!(block_on(conjoin::race_ok((number, text))).unwrap(), Event::Number(30));
    }
}

#[test]
fn handle_without_await() {
    let greeting = block_on(async {
        conjoin::async_let! {
            let user = ("Kim", 30);
            let greeting = format!("Hello, {}", user.await.0);
        }
        greeting
    });
    assert_eq!(greeting, "Hello, Kim");
}

#[test]
fn early_return() {
    async fn shown_age(hides: bool) -> Result<u8, MyError> {
        conjoin::try_async_let! {
            let age = if hides { None } else { Some(age().await?) };
        }
        let Some(age) = age else { return Ok(0) };
        Ok(age + 1)
    }
    assert_eq!([true, false].map(|hides| block_on(shown_age(hides)).unwrap()), [0, 31]);
}

#[tokio::test]
#[cfg(feature = "tokio")]
async fn foreign_error() {
    use conjoin::task::TimeoutExt;
    use futures::TryFutureExt;

    let limit = std::time::Duration::from_secs(60);
    assert_eq!(age().err_into::<anyhow::Error>().within(limit).await.unwrap(), 30);
    assert_eq!(age().or_timeout(limit).await, Ok(30));
}

#[test]
fn flattened_streams() {
    let streams = conjoin::pipeline::Pipeline::iter([1..3, 3..4].map(futures::stream::iter));
    assert_eq!(block_on(streams.merge_map(1, |inner| inner).collect::<Vec<_>>()), [1, 2, 3]);
}
