//! Every join behind one interface, so that each shared test runs over all of them.

use std::future::pending;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use conjoin::{Errors, FutureSet, JoinExt};
use futures::future::FusedFuture;
use futures::stream::{FusedStream, Stream};

use crate::support::probe::{End, Probe, Token};

/// The ids of the outputs given, or of the errors.
pub type Outcome = Result<Vec<Option<usize>>, Vec<usize>>;
pub type Join = Pin<Box<dyn FusedFuture<Output = Outcome>>>;

/// When a combinator ends, and with what.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Meaning {
    All,
    FirstError,
    AllErrors,
    First,
    FirstSuccess,
    /// Of half the inputs, rounded up.
    Quorum,
    Arrivals,
}

impl Meaning {
    /// The way for inputs to end under which the combinator waits longest.
    pub fn patient_end(self) -> End {
        if self == Self::FirstSuccess { End::Fail } else { End::Succeed }
    }
}

#[derive(Clone, Copy)]
pub struct Combinator {
    /// The name of its type.
    pub name: &'static str,
    pub meaning: Meaning,
    /// The number of inputs, if that is fixed. Such a combinator has no limit.
    pub arity: Option<usize>,
    pub takes_limit: bool,
    make: fn(Vec<Probe>, usize) -> Join,
}

impl Combinator {
    pub fn of(&self, inputs: Vec<Probe>) -> Join {
        self.limited(inputs, usize::MAX)
    }

    pub fn limited(&self, inputs: Vec<Probe>, limit: usize) -> Join {
        (self.make)(inputs, limit)
    }
}

impl std::fmt::Debug for Combinator {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// Unlike `map`, it keeps the join alive after it has finished.
struct Shaped<F, G>(Pin<Box<F>>, G);

impl<F: Future, G: Fn(F::Output) -> Outcome + Unpin> Future for Shaped<F, G> {
    type Output = Outcome;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Outcome> {
        self.0.as_mut().poll(cx).map(&self.1)
    }
}

impl<F: FusedFuture, G: Fn(F::Output) -> Outcome + Unpin> FusedFuture for Shaped<F, G> {
    fn is_terminated(&self) -> bool {
        self.0.is_terminated()
    }
}

fn shaped<F>(join: F, shape: impl Fn(F::Output) -> Outcome + Unpin + 'static) -> Join
where
    F: FusedFuture + std::fmt::Debug + 'static,
{
    Box::pin(Shaped(Box::pin(join), shape))
}

/// Collects a stream of outputs, and keeps it alive after it has ended.
struct Arrivals<S>(S, Vec<Option<usize>>, fn(&S) -> bool);

impl<S: Stream<Item = (K, Result<Token, Token>)> + Unpin, K> Future for Arrivals<S> {
    type Output = Outcome;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Outcome> {
        while let Some((_, output)) = ready!(Pin::new(&mut self.0).poll_next(cx)) {
            self.1.push(Some(output.unwrap_or_else(|error| error).id));
        }
        Poll::Ready(Ok(std::mem::take(&mut self.1)))
    }
}

impl<S: Stream<Item = (K, Result<Token, Token>)> + Unpin, K> FusedFuture for Arrivals<S> {
    fn is_terminated(&self) -> bool {
        self.2(&self.0)
    }
}

fn each(outputs: impl IntoIterator<Item = Result<Token, Token>>) -> Outcome {
    Ok(outputs.into_iter().map(|output| output.ok().map(|token| token.id)).collect())
}

fn tokens(outputs: impl IntoIterator<Item = Token>) -> Vec<Option<usize>> {
    outputs.into_iter().map(|token| Some(token.id)).collect()
}

fn fallible(outcome: Result<impl IntoIterator<Item = Token>, Token>) -> Outcome {
    outcome.map(tokens).map_err(|error| vec![error.id])
}

fn indexed(pairs: impl IntoIterator<Item = (usize, Token)>) -> impl Iterator<Item = Token> {
    pairs.into_iter().map(|(index, token)| {
        assert_eq!(index, token.id);
        token
    })
}

fn audited(outcome: Result<impl IntoIterator<Item = Token>, Errors<Token>>) -> Outcome {
    outcome.map(tokens).map_err(|errors| indexed(errors).map(|error| error.id).collect())
}

fn one(outcome: Result<Token, Errors<Token>>) -> Outcome {
    audited(outcome.map(|token| [token]))
}

fn array<const N: usize>(inputs: Vec<Probe>) -> [Probe; N] {
    inputs.try_into().ok().unwrap()
}

pub fn collection_combinators() -> Vec<Combinator> {
    use Meaning::*;
    let combinator =
        |name, meaning, make| Combinator { name, meaning, arity: None, takes_limit: true, make };
    let unlimited =
        |name, meaning, make| Combinator { takes_limit: false, ..combinator(name, meaning, make) };
    vec![
        combinator("AllOf", All, |fs, n| shaped(fs.into_iter().all_of().limit(n), each)),
        combinator("TryAllOf", FirstError, |fs, n| {
            shaped(fs.into_iter().try_all_of().limit(n), fallible)
        }),
        combinator("SuccessfulAsList", All, |fs, n| {
            let ids = |list: Vec<Option<Token>>| {
                Ok(list.into_iter().map(|token| Some(token?.id)).collect())
            };
            shaped(fs.into_iter().successful_as_list().limit(n), ids)
        }),
        combinator("SuccessfulAsListWith", All, |fs, n| {
            let mark = |mut error: Token| {
                error.id = usize::MAX;
                error
            };
            let ids = |list: Vec<Token>| {
                Ok(list.iter().map(|token| Some(token.id).filter(|id| *id != usize::MAX)).collect())
            };
            shaped(fs.into_iter().successful_as_list_with(mark).limit(n), ids)
        }),
        combinator("ValidateAll", AllErrors, |fs, n| {
            shaped(fs.into_iter().validate_all().limit(n), audited)
        }),
        combinator("AnyOf", First, |fs, n| shaped(fs.into_iter().any_of().limit(n), each)),
        combinator("AnyOk", FirstSuccess, |fs, n| shaped(fs.into_iter().any_ok().limit(n), one)),
        combinator("Quorum", Quorum, |fs, n| {
            let needed = fs.len().div_ceil(2);
            shaped(fs.into_iter().quorum(needed).limit(n), |votes| audited(votes.map(indexed)))
        }),
        combinator("AllAsMap", All, |fs, n| {
            shaped(fs.into_iter().enumerate().all_as_map().limit(n), |pairs: Vec<_>| {
                assert!(pairs.iter().map(|(key, _)| *key).eq(0..pairs.len()));
                each(pairs.into_iter().map(|(_, output)| output))
            })
        }),
        combinator("TryAllAsMap", FirstError, |fs, n| {
            shaped(
                fs.into_iter().enumerate().try_all_as_map().limit(n),
                |pairs: Result<Vec<_>, _>| {
                    fallible(pairs.map(indexed).map_err(|error| indexed([error]).next().unwrap()))
                },
            )
        }),
        combinator("Until", All, |fs, n| {
            shaped(conjoin::all_of(fs).limit(n).until(pending::<()>()), |list| {
                each(list.into_iter().map(Option::unwrap))
            })
        }),
        combinator("InCompletionOrder", Arrivals, |fs, n| {
            Box::pin(self::Arrivals(
                fs.into_iter().in_completion_order().limit(n),
                Vec::new(),
                FusedStream::is_terminated,
            ))
        }),
        unlimited("FutureSet", Arrivals, |fs, _| {
            Box::pin(self::Arrivals(FutureSet::from_iter(fs), Vec::new(), FutureSet::is_empty))
        }),
    ]
}

pub fn fixed_combinators() -> Vec<Combinator> {
    use Meaning::*;
    let combinator = |name, meaning, arity, make| Combinator {
        name,
        meaning,
        arity: Some(arity),
        takes_limit: false,
        make,
    };
    macro_rules! of_three {
        ($name:literal, $meaning:expr, |$a:ident, $b:ident, $c:ident| $join:expr, $shape:expr) => {
            combinator($name, $meaning, 3, |fs, _| {
                let [$a, $b, $c] = array(fs);
                shaped($join, $shape)
            })
        };
    }
    vec![
        of_three!("Join3", All, |a, b, c| conjoin::combine!(a, b, c, |a, b, c| [a, b, c]), each),
        of_three!(
            "TryCombine",
            FirstError,
            |a, b, c| conjoin::try_combine!(a, b, c, |a, b, c| [a, b, c]),
            fallible
        ),
        of_three!(
            "Validate",
            AllErrors,
            |a, b, c| conjoin::validate!(a, b, c, |a, b, c| [a, b, c]),
            audited
        ),
        of_three!(
            "CombineAsync",
            All,
            |a, b, c| conjoin::combine_async!(a, b, c, async |a, b, c| [a, b, c]),
            each
        ),
        of_three!(
            "TryCombineAsync",
            FirstError,
            |a, b, c| conjoin::try_combine_async!(a, b, c, async |a, b, c| Ok([a, b, c])),
            fallible
        ),
        of_three!("Join", All, |a, b, c| conjoin::join((a, b, c)), |outputs| each(<[_; 3]>::from(
            outputs
        ))),
        of_three!("Race", First, |a, b, c| conjoin::race((a, b, c)), |first| each([first])),
        of_three!("RaceOk", FirstSuccess, |a, b, c| conjoin::race_ok((a, b, c)), one),
        combinator("Join", All, 40, |fs, _| shaped(conjoin::join(array::<40>(fs)), each)),
        combinator("TryJoin", FirstError, 40, |fs, _| {
            shaped(conjoin::try_join(array::<40>(fs)), fallible)
        }),
        combinator("Race", First, 40, |fs, _| {
            shaped(conjoin::race(array::<40>(fs)), |first| each([first]))
        }),
        combinator("RaceOk", FirstSuccess, 40, |fs, _| {
            shaped(conjoin::race_ok(array::<40>(fs)), one)
        }),
    ]
}

/// Both sides of every threshold: a short list, the stall allowance, a block, a page, a size hint.
pub const SIZES: &[usize] =
    if cfg!(miri) { &[3, 17, 65] } else { &[1, 2, 3, 8, 9, 17, 31, 41, 63, 64, 65, 129, 1000] };

/// Every combinator, with every number of inputs that it is tested at.
pub fn every_case() -> Vec<(Combinator, usize)> {
    let fixed =
        fixed_combinators().into_iter().map(|combinator| (combinator, combinator.arity.unwrap()));
    collection_cases().into_iter().chain(fixed).collect()
}

pub fn collection_cases() -> Vec<(Combinator, usize)> {
    collection_combinators()
        .into_iter()
        .flat_map(|combinator| SIZES.iter().map(move |&len| (combinator, len)))
        .collect()
}
