//! Nothing from the crate is imported here at the top: the macros must work by path.

use std::future::{Ready, ready};
use std::num::ParseIntError;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use futures::executor::block_on;
use futures::stream::iter;

mod model {
    #[derive(Debug, PartialEq)]
    pub struct Card<T = u32> {
        pub name: String,
        pub hp: T,
    }

    impl Card {
        pub async fn load() -> Self {
            conjoin::combine!(Self { name: async { String::from("Mew") }, hp: async { 60 } }).await
        }
    }

    #[derive(Debug, PartialEq)]
    pub enum Shape {
        Square { side: u8 },
    }
}

#[no_implicit_prelude]
mod bare {
    pub struct Pair {
        pub a: u8,
    }

    pub async fn every_macro() -> u8 {
        use ::core::result::Result::Ok;
        let ok = async |a: u8| Ok::<u8, ()>(a);
        let one = ::conjoin::combine!(Pair { a: async { 1 } }).await;
        let (Ok(a), Ok(b), Ok(c)) = (
            ::conjoin::try_combine!(ok(1), |a| a).await,
            ::conjoin::validate!(ok(1), |a| a).await,
            ::conjoin::try_combine_async!(ok(1), ok).await,
        ) else {
            return 0;
        };
        let lifted = ::conjoin::combine_async!(
            ::core::future::ready(async { a }),
            ::conjoin::lift!(1, |a| a)
        )
        .await;
        let one = ::conjoin::rebuild!(Pair { a: |a: u8| a + 1 }).apply(one);
        lifted + b + c + ::conjoin::divide!(Pair { a: |a: &u8| *a == 2 }).test(&one) as u8
    }
}

#[test]
fn the_macros_need_no_imports() {
    assert_eq!(block_on(bare::every_macro()), 4);
}

#[test]
fn closures_need_no_annotations_and_have_the_kind_that_fits() {
    let owned = String::from("!");
    let once = conjoin::combine!(async { "a" }, async { 2_u8 }, |text, times| text
        .repeat(times.into())
        + &{ owned });
    assert_eq!(block_on(once), "aa!");

    let mut calls = 0;
    let rows = conjoin::combine!(iter(["a", "bc"]), iter(1_usize..), |text, number| {
        calls += 1;
        text.len() + number.pow(2)
    });
    assert!(futures::executor::block_on_stream(rows).eq([2, 6]));
    assert_eq!(calls, 2);

    assert_eq!(
        conjoin::combine!(Some("a"), Some(2_u8), |text, n| text.len() as u8 + n.pow(2)),
        Some(5)
    );
    assert_eq!(conjoin::combine!(vec!["ab"], |text| text.len()), [2]);
    let checked =
        conjoin::validate!(ready(Ok::<_, ()>("ab")), ready(Ok("c")), |a, b| a.len() + b.len());
    assert_eq!(block_on(checked), Ok(3));
}

#[test]
fn one_error_type_lets_the_question_mark_infer() {
    async fn sum(a: &str, b: &str) -> Result<u32, ParseIntError> {
        conjoin::try_combine!(
            async { Ok(a.parse::<u32>()? + 1) },
            async { Ok(b.parse::<u32>()? + 1) },
            |a, b| a.max(b)
        )
        .await
    }
    assert_eq!(block_on(sum("1", "2")), Ok(3));
}

#[test]
fn struct_literals_take_paths_shorthand_and_trailing_commas() {
    let card = || model::Card { name: String::from("Mew"), hp: 60 };
    let name = ready(String::from("Mew"));
    assert_eq!(block_on(conjoin::combine!(model::Card { hp: ready(60), name },)), card());
    assert_eq!(block_on(model::Card::load()), card());
    let (name, hp) = (ready(Ok::<_, ()>(String::from("Mew"))), ready(Ok(60)));
    assert_eq!(block_on(conjoin::try_combine!(self::model::Card::<u32> { name, hp })), Ok(card()));
    assert_eq!(
        conjoin::combine!(model::Shape::Square { side: Some(2) }),
        Some(model::Shape::Square { side: 2 })
    );
    assert_eq!(conjoin::combine!(Some(1), Some(2), u8::max,), Some(2));
}

#[test]
fn inputs_may_be_into_future_borrowing_or_not_send() {
    struct Request(u8);

    impl IntoFuture for Request {
        type Output = u8;
        type IntoFuture = Ready<u8>;

        fn into_future(self) -> Ready<u8> {
            ready(self.0)
        }
    }

    let (local, mut borrowed) = (Rc::new(2), ready(3));
    assert_eq!(
        block_on(conjoin::combine!(Request(1), async { *local }, &mut borrowed, |a, b, c| a
            + b
            + c)),
        6
    );
    assert_eq!(block_on(conjoin::combine_async!(Request(1), Request)), 1);
    assert_eq!(block_on(conjoin::join([Request(1)])), [1]);
    assert_eq!(block_on(conjoin::all_of([Request(1)]).until(Request(0))), [Some(1)]);
    assert!(
        futures::executor::block_on_stream(conjoin::stream::ConcurrentExt::map_ordered(
            iter([1]),
            1,
            Request
        ))
        .eq([1])
    );
}

#[test]
fn a_type_of_two_kinds_is_told_which_is_meant() {
    use conjoin::applicative::kind::{Futures, Streams};

    struct Both;

    impl Future for Both {
        type Output = u8;

        fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<u8> {
            Poll::Ready(1)
        }
    }

    impl futures::Stream for Both {
        type Item = u8;

        fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<u8>> {
            Poll::Ready(Some(2))
        }
    }

    assert_eq!(block_on(conjoin::combine!(as Futures; Both, Both, |a, b| a + b)), 2);
    assert_eq!(
        futures::executor::block_on_stream(conjoin::combine!(as Streams; Both, Both, |a, b| a + b))
            .next(),
        Some(4)
    );
}

#[test]
fn twenty_six_inputs_keep_their_order() {
    macro_rules! with_all {
        ($($name:ident)+) => {{
            #[derive(Clone, Debug, PartialEq)]
            struct Wide { $($name: usize),+ }

            let [$($name),+] = std::array::from_fn(|index| index);
            let wide = Wide { $($name),+ };
            let new = |$($name),+| Wide { $($name),+ };
            let ok = |n| ready(Ok::<usize, ()>(n));

            assert_eq!(block_on(conjoin::combine!($(ready($name),)+ new)), wide);
            assert_eq!(block_on(conjoin::try_combine!(Wide { $($name: ok($name)),+ })).unwrap(), wide);
            assert_eq!(block_on(conjoin::validate!($(ok($name),)+ new)).unwrap(), wide);
            assert_eq!(block_on(conjoin::join(($(ready($name),)+))).25, 25);
            assert_eq!(block_on(conjoin::race(($(ready($name),)+))), 0);
            assert!(futures::executor::block_on_stream(conjoin::combine!($(iter([$name]),)+ new)).eq([wide.clone()]));
            assert_eq!(conjoin::lift!(26, new)($(Some($name)),+).unwrap(), wide);
            assert_eq!(conjoin::combine!($(vec![$name],)+ new), std::slice::from_ref(&wide));
            assert!(conjoin::divide!(Wide { $($name: |part: &usize| *part == $name),+ }).test(&wide));
            assert_eq!(conjoin::rebuild!(Wide { $($name: |part: usize| 2 * part - $name),+ }).apply(wide.clone()), wide);
        }};
    }
    with_all!(a b c d e f g h i j k l m n o p q r s t u v w x y z);
}

#[test]
fn no_method_clashes_with_the_usual_imports() {
    use conjoin::JoinExt;
    use conjoin::stream::ConcurrentExt;

    {
        use futures::prelude::*;
        let doubled = iter([1, 2]).map_ordered(2, ready).map(|n| n * 2).collect::<Vec<_>>();
        assert_eq!(
            [doubled].into_iter().all_of().map(|lists| lists.concat()).now_or_never().unwrap(),
            [2, 4]
        );
    }
    {
        use tokio_stream::StreamExt;
        let merged = conjoin::stream::merge([iter([1])]).merge(iter([2])).map_unordered(2, ready);
        assert_eq!(block_on(merged.fold(0, |sum, n| sum + n)), 3);
    }
}
