//! `Err = E;` and `..base`.

use std::cell::Cell;
use std::future::{Ready, pending, ready};
use std::io;
use std::num::ParseIntError;

use conjoin::applicative::kind::{Futures, Streams};
use conjoin::{combine, combine_async, rebuild, try_combine, try_combine_async};
use futures::executor::{block_on, block_on_stream};
use futures::stream::{Stream, iter};

use crate::error::Error;

async fn read(text: &str) -> io::Result<&str> {
    if text.is_empty() { Err(io::ErrorKind::NotFound.into()) } else { Ok(text) }
}

async fn parse(text: &str) -> Result<u8, ParseIntError> {
    text.parse()
}

fn shown<T>(outcome: Result<T, impl ToString>) -> Result<T, String> {
    outcome.map_err(|error| error.to_string())
}

#[test]
fn the_errors_of_futures_are_converted() {
    let outcomes = [("ab", "1"), ("", "1"), ("ab", "x")].map(|(text, number)| {
        let length =
            try_combine!(Err = Error; read(text), parse(number), |a, b| a.len() + b as usize);
        shown(block_on(length))
    });
    assert_eq!(outcomes, [Ok(3), Err("io".into()), Err("parse".into())]);

    let stuck = pending::<io::Result<u8>>();
    let first = try_combine!(as Futures; Err = Error; stuck, parse("x"), u8::max);
    assert!(matches!(block_on(first), Err(Error::Parse(_))));

    let followed = try_combine_async!(Err = Error; read("x"), parse("1"), async |text, number| {
        Ok(parse(text).await? + number)
    });
    assert!(matches!(block_on(followed), Err(Error::Parse(_))));
}

#[test]
fn the_errors_of_streams_are_converted() {
    let numbers = iter(["1", "x", "3"].map(str::parse::<u8>));
    let sums = try_combine!(Err = Error; as Streams; numbers, iter((10..13).map(io::Result::Ok)), |a, b| a + b);
    assert_eq!(sums.size_hint().1, Some(4));
    assert!(block_on_stream(sums).map(shown).eq([Ok(11), Err("parse".into())]));
}

#[cfg(feature = "alloc")]
#[test]
fn validate_converts_every_error() {
    let futures = block_on(conjoin::validate!(Err = Error; read(""), parse("x"), |_, _| ()));
    let plain = conjoin::validate!(Err = Error; block_on(read("")), "x".parse::<u8>(), |_, _| ());
    assert_eq!(
        [futures, plain].map(shown),
        [(); 2].map(|()| Err("2 inputs failed: [0] io; [1] parse".into()))
    );
}

/// Not `Clone`, and nor is one of its fields.
#[derive(Debug, Default, PartialEq)]
struct Card {
    hp: u8,
    name: String,
    art: Art,
}

#[derive(Debug, Default, PartialEq)]
struct Art(u8);

fn mew(hp: u8) -> Card {
    Card { hp, name: "Mew".into(), art: Art(7) }
}

impl IntoFuture for Card {
    type Output = Result<u8, Error>;
    type IntoFuture = Ready<Self::Output>;

    fn into_future(self) -> Self::IntoFuture {
        ready(Ok(self.hp + self.art.0))
    }
}

#[test]
fn a_base_is_moved_into_a_single_result() {
    let (hp, base) = (ready(1), mew(0));
    assert_eq!(block_on(combine!(Card { hp, ..base })), mew(1));
    assert_eq!(combine!(Card { hp: Some(2), ..mew(0) }), Some(mew(2)));
    assert_eq!(combine!(Card { hp: Ok::<_, ()>(0), ..Default::default() }), Ok(Card::default()));

    // The input borrows a temporary.
    let card = block_on(try_combine!(Err = Error; Card { hp: parse(&3.to_string()), ..mew(0) }));
    assert_eq!(card.unwrap(), mew(3));
    #[cfg(feature = "alloc")]
    assert_eq!(block_on(conjoin::validate!(Card { hp: parse("4"), ..mew(0) })), Ok(mew(4)));

    assert_eq!(block_on(combine_async!(Card { hp: ready(1), ..mew(0) })).unwrap(), 8);
    let followed = try_combine_async!(Err = Error; Card { hp: parse("2"), ..mew(0) });
    assert_eq!(block_on(followed).unwrap(), 9);
}

#[test]
fn a_base_is_evaluated_once_and_cloned_into_each_of_many_results() {
    let calls = Cell::new(0_u8);
    let hp = 9;
    let base = |hp: u8| mew(calls.replace(calls.get() + 1) + hp);
    let cards = combine!(Card { hp: iter([1, 2]), art: iter([7, 7].map(Art)), ..base(hp) });
    assert_eq!(calls.get(), 1);
    assert!(block_on_stream(cards).eq([mew(1), mew(2)]) && calls.get() == 1);

    #[cfg(feature = "alloc")]
    {
        let range = 0..5;
        let rows = combine!(std::ops::Range { start: vec![1, 2], ..range });
        assert_eq!(rows, [1..5, 2..5]);
    }

    let (heal, keep) = (|hp: u8| hp + 1, std::convert::identity::<Art>);
    let renamed = rebuild!(Card { hp: heal, art: keep, ..mew(0) });
    let unnamed = |hp| Card { name: String::new(), ..mew(hp) };
    assert_eq!([1, 2].map(|hp| renamed.apply(unnamed(hp))), [mew(2), mew(3)]);
}

#[tokio::test]
#[cfg_attr(miri, ignore = "needs tokio's drivers")]
async fn both_forms_can_be_spawned() {
    let handler = async {
        let text = String::from("5");
        let name = async { read(&text).await.map(|_| "Mew".into()) };
        try_combine!(Err = Error; Card { hp: parse(&text), name, ..ready(mew(0)).await }).await
    };
    assert_eq!(tokio::spawn(handler).await.unwrap().unwrap(), mew(5));

    let base = mew(0);
    assert_eq!(tokio::spawn(combine!(Card { hp: ready(1), ..base })).await.unwrap(), mew(1));
}
