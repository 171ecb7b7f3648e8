//! The modifiers of the four maps. Each has its whole page on the first map that has it.

use core::hash::Hash;

use crate::pipeline::{Chained, PerKey, Pipeline, Stages, TryPerKey};
use crate::stream::{MapOrdered, MapUnordered, TryMapOrdered, TryMapUnordered};

macro_rules! run_ahead {
    ($($(#[$doc:meta])* $Map:ident<$($Param:ident),*>;)*) => {$(
        impl<$($Param),*> Pipeline<$Map<$($Param),*>> {
            $(#[$doc])*
            pub fn run_ahead(mut self, items: usize) -> Self {
                self.stages.window.run_ahead(items);
                self
            }
        }
    )*};
}

run_ahead! {
    /// Lets the last map start jobs while up to `items` wait in it: outputs behind a slower job or a
    /// full stage, and items that wait for their [key](Self::per_key).
    ///
    /// Call it directly after that map or its other modifiers. Its limit then counts only running jobs, and it
    /// holds at most `limit + items` in all. To keep every slot busy, allow the limit times the ratio of
    /// a slow job's time to a usual one's.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::pipeline::Pipeline;
    /// use tokio::time::{Duration, Instant, sleep};
    ///
    /// let start = Instant::now();
    /// let naps = Pipeline::iter([30, 10, 10, 10]).map_ordered(2, |ms| sleep(Duration::from_millis(ms)));
    /// naps.run_ahead(8).collect::<()>().await;
    /// assert_eq!(start.elapsed().as_millis(), 30); // It is 40 without.
    /// # }
    /// ```
    MapOrdered<S, F, Job, T>;
    /// [`run_ahead`](Pipeline::run_ahead) for `map_unordered`.
    MapUnordered<S, F, Job, T>;
    /// [`run_ahead`](Pipeline::run_ahead) for `try_map_ordered`.
    TryMapOrdered<S, F, Job, T, E>;
    /// [`run_ahead`](Pipeline::run_ahead) for `try_map_unordered`.
    TryMapUnordered<S, F, Job, T, E>;
    /// [`run_ahead`](Pipeline::run_ahead) after `per_key`.
    PerKey<S, F, Job, T, G, K, Input>;
    /// [`run_ahead`](Pipeline::run_ahead) after `per_key` on a `try_` map.
    TryPerKey<S, F, Job, T, E, G, K, Input>;
}

macro_rules! per_key {
    ($($(#[$doc:meta])* $Map:ident<$($E:ident)?> of $Item:ty, $Output:ty => $Keyed:ident;)*) => {$(
        impl<S, F, Job, T, $($E,)? Input, A> Pipeline<$Map<Chained<S>, F, Job, T $(, $E)?>>
        where
            S: Stages<Item = $Item>,
            F: FnMut(Input) -> A,
            A: IntoFuture<IntoFuture = Job>,
            Job: Future<Output = $Output>,
        {
            $(#[$doc])*
            pub fn per_key<G, K>(self, jobs: usize, key_of: G) -> Pipeline<$Keyed<S, F, Job, T, $($E,)? G, K, Input>>
            where
                G: FnMut(&Input) -> K,
                K: Hash + Eq + Clone,
            {
                Pipeline::from_stages($Keyed::new(self.stages.window, jobs, key_of))
            }
        }
    )*};
}

per_key! {
    /// Lets the last map run at most so many `jobs` of one key, and starts those in the order of their items.
    ///
    /// Call it directly after that map or its other modifiers. An item that waits for its key takes no slot,
    /// and its job is not made until it starts. The oldest item that may start goes first, and the source is
    /// read only while a slot is free that no waiting item can take. A count of 0 acts as 1. A key cannot
    /// borrow from its item, and is forgotten when it has no items.
    ///
    /// Up to 1,024 items and outputs wait, unless [`run_ahead`](Self::run_ahead) gives another number. With
    /// longer runs of one key in the source, allow more, or the slots that are left stand idle.
    ///
    /// ```
    /// # #[tokio::main(flavor = "current_thread", start_paused = true)]
    /// # async fn main() {
    /// use conjoin::pipeline::Pipeline;
    /// use tokio::time::{Duration, sleep};
    ///
    /// let handled = Pipeline::iter([("ada", 1), ("ada", 2), ("bob", 1)])
    ///     .map_unordered(8, |message| async move {
    ///         sleep(Duration::from_millis(100)).await;
    ///         message
    ///     })
    ///     .per_key(1, |(user, _)| *user);
    /// assert_eq!(handled.collect::<Vec<_>>().await, [("ada", 1), ("bob", 1), ("ada", 2)]);
    /// # }
    /// ```
    MapUnordered<> of Input, T => PerKey;
    /// [`per_key`](Pipeline::per_key) for `map_ordered`. The outputs still come in the order of all items.
    MapOrdered<> of Input, T => PerKey;
    /// [`per_key`](Pipeline::per_key) for `try_map_unordered`. The closure sees the `Ok` values.
    ///
    /// At the first error, of a job or of the source, the items that wait for their keys are dropped, even
    /// if the map is [`graceful`](Self::graceful). To run those too, use `map_ordered` with jobs that pass the
    /// errors along, and a key such as `row.as_ref().ok().map(|row| row.host)`. In `map_unordered` an error
    /// overtakes the rows before it, which a later `try_` method then drops.
    TryMapUnordered<E> of Result<Input, E>, Result<T, E> => TryPerKey;
    /// [`per_key`](Pipeline::per_key) for `try_map_ordered`, with errors as for `try_map_unordered`.
    TryMapOrdered<E> of Result<Input, E>, Result<T, E> => TryPerKey;
}

macro_rules! graceful {
    ($($(#[$doc:meta])* $Map:ident<$($Param:ident),*>;)*) => {$(
        impl<$($Param),*> Pipeline<$Map<$($Param),*>> {
            $(#[$doc])*
            pub fn graceful(mut self) -> Self {
                self.stages = self.stages.graceful();
                self
            }
        }
    )*};
}

graceful! {
    /// After the first error, lets the last map's running jobs finish instead of dropping them.
    ///
    /// Call it directly after that map, before you return or box the pipeline. It is
    /// [`TryMapOrdered::graceful`], so earlier stages are still dropped at once. A later stage that fails,
    /// or a consumer that does, drops these jobs too.
    TryMapOrdered<S, F, Job, T, E>;
    /// [`graceful`](Pipeline::graceful) for `try_map_unordered`.
    TryMapUnordered<S, F, Job, T, E>;
    /// [`graceful`](Pipeline::graceful) after `per_key`.
    TryPerKey<S, F, Job, T, E, G, K, Input>;
}
