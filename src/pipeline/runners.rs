//! The futures that run a pipeline to its end. All are the loop of `consume`.

use core::convert::{Infallible, identity};
use core::future::{Ready, ready};
use core::pin::Pin;
use core::task::{Context, Poll};

use pin_project_lite::pin_project;

use super::{IntoStream, Pipeline, Stages};
use crate::returned::fused_future;
use crate::stream::maps::consume::Pump;
use crate::stuck::{Origin, RunWitness, Survey};

/// A fold's closure, and its total while no turn has that.
struct Folder<F, B> {
    step: F,
    total: Option<B>,
}

impl<F, B> Folder<F, B> {
    fn new(total: B, step: F) -> Self {
        Self { step, total: Some(total) }
    }

    fn begin<T, A>(&mut self, item: T) -> A
    where
        F: FnMut(B, T) -> A,
    {
        let total = self.take_total();
        (self.step)(total, item)
    }

    fn end<E>(&mut self, total: Result<B, E>) -> Result<(), E> {
        self.total = Some(total?);
        Ok(())
    }

    fn take_total(&mut self) -> B {
        self.total.take().expect("a fold was polled again after a panic")
    }
}

/// A turn that is over at once, as the item is in the collection.
fn add<T>(collection: &mut impl Extend<T>, item: T) -> Ready<()> {
    collection.extend(Some(item));
    ready(())
}

fn infallible<T>(Ok(value): Result<T, Infallible>) -> T {
    value
}

/// `begin`, `end` and `finish` are those of [`Pump::poll`], and `shape` makes its result the output.
macro_rules! runner {
    (
        $method:literal, $Name:ident<$($Param:ident),*>($($argument:ident: $Argument:ty),*),
        consumer: $Consumer:ty = $consumer:expr, turn: $Turn:ty,
        impl[$($Extra:ident),*] where [$($bounds:tt)*] -> $Output:ty,
        begin: $begin:expr, end: $end:expr, finish: $finish:expr, shape: $shape:expr,
    ) => {
        pin_project! {
            #[doc = concat!("The future that [`Pipeline::", $method, "`](super::Pipeline::", $method, ") returns.")]
            #[must_use = "futures do nothing unless awaited"]
            pub struct $Name<S, $($Param),*> {
                // First, so that the run is reported before the joins inside it.
                witness: RunWitness,
                #[pin]
                pump: Pump<IntoStream<S>, $Consumer, $Turn>,
            }
        }

        impl<S, $($Param),*> $Name<S, $($Param),*> {
            #[cfg_attr(feature = "tracing", track_caller)]
            pub(super) fn new(pipeline: Pipeline<S>, $($argument: $Argument),*) -> Self {
                let witness = RunWitness::new(Origin::caller());
                Self { witness, pump: Pump::new(IntoStream::new(pipeline), $consumer) }
            }
        }

        impl<S, $($Param,)* $($Extra),*> Future for $Name<S, $($Param),*> where $($bounds)* {
            type Output = $Output;

            fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<$Output> {
                let mut this = self.project();
                this.witness.note_poll();
                let polled = this.pump.as_mut().poll(stringify!($Name), cx, $begin, $end, $finish);
                if polled.is_pending() {
                    this.witness.note_wait(stringify!($Name), |all| this.pump.survey(all, IntoStream::survey));
                }
                polled.map($shape)
            }
        }

        fused_future!($Name<S, $($Param),*>, |runner| runner.pump.is_over(), Survey::of(|all| {
            runner.pump.survey(all, IntoStream::survey);
        }));
    };
}

runner! {
    "collect", Collect<C>(collection: C),
    consumer: C = collection, turn: Ready<()>,
    impl[] where [S: Stages, C: Extend<S::Item>] -> C,
    begin: |collection, item| Ok(add(collection, item)),
    end: |_, ()| Ok(()),
    finish: identity,
    shape: infallible,
}

runner! {
    "try_collect", TryCollect<C>(collection: C),
    consumer: C = collection, turn: Ready<()>,
    impl[T, E] where [S: Stages<Item = Result<T, E>>, C: Extend<T>] -> Result<C, E>,
    begin: |collection, item| Ok(add(collection, item?)),
    end: |_, ()| Ok(()),
    finish: identity,
    shape: identity,
}

runner! {
    "for_each", ForEach<F, Turn>(consumer: F),
    consumer: F = consumer, turn: Turn,
    impl[A] where [
        S: Stages,
        F: FnMut(S::Item) -> A,
        A: IntoFuture<IntoFuture = Turn>,
        Turn: Future<Output = ()>,
    ] -> (),
    begin: |consumer, item| Ok(consumer(item)),
    end: |_, ()| Ok(()),
    finish: drop,
    shape: infallible,
}

runner! {
    "try_for_each", TryForEach<F, Turn>(consumer: F),
    consumer: F = consumer, turn: Turn,
    impl[A, T, E] where [
        S: Stages<Item = Result<T, E>>,
        F: FnMut(T) -> A,
        A: IntoFuture<IntoFuture = Turn>,
        Turn: Future<Output = Result<(), E>>,
    ] -> Result<(), E>,
    begin: |consumer, item| item.map(consumer),
    end: |_, outcome| outcome,
    finish: drop,
    shape: identity,
}

runner! {
    "fold", Fold<F, Turn, B>(total: B, step: F),
    consumer: Folder<F, B> = Folder::new(total, step), turn: Turn,
    impl[A] where [
        S: Stages,
        F: FnMut(B, S::Item) -> A,
        A: IntoFuture<IntoFuture = Turn>,
        Turn: Future<Output = B>,
    ] -> B,
    begin: |folder, item| Ok(folder.begin(item)),
    end: |folder, total| folder.end(Ok(total)),
    finish: |mut folder| folder.take_total(),
    shape: infallible,
}

runner! {
    "try_fold", TryFold<F, Turn, B>(total: B, step: F),
    consumer: Folder<F, B> = Folder::new(total, step), turn: Turn,
    impl[A, T, E] where [
        S: Stages<Item = Result<T, E>>,
        F: FnMut(B, T) -> A,
        A: IntoFuture<IntoFuture = Turn>,
        Turn: Future<Output = Result<B, E>>,
    ] -> Result<B, E>,
    begin: |folder, item| Ok(folder.begin(item?)),
    end: Folder::end,
    finish: |mut folder| folder.take_total(),
    shape: identity,
}
