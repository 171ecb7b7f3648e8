//! The steps whose closures do not wait.

use core::marker::PhantomData;

use crate::pipeline::{
    ErrInto, Filter, FilterMap, Flatten, Iterable, Map, MapErr, MapOk, Pipeline, Stages, TryFilter,
    TryFlatten,
};

impl<S: Stages> Pipeline<S> {
    /// Changes each item with a closure that does not wait.
    ///
    /// `map(Ok)` readies a pipeline that cannot fail for the `try_` methods.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let texts = conjoin::pipeline::Pipeline::iter(["1", "2"]).map(Ok);
    /// let numbers = texts.try_map_ordered(2, |text| async { text.parse::<u8>() });
    /// assert_eq!(numbers.try_collect().await, Ok(vec![1, 2]));
    /// # });
    /// ```
    pub fn map<F, T>(self, change: F) -> Pipeline<Map<S, F>>
    where
        F: FnMut(S::Item) -> T,
    {
        Pipeline::from_stages(Map::new(self.stages, change))
    }

    /// Keeps the items for which a closure that does not wait gives `true`.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let odd = conjoin::pipeline::Pipeline::iter(1..=5).filter(|n| n % 2 == 1);
    /// assert_eq!(odd.collect::<Vec<_>>().await, [1, 3, 5]);
    /// # });
    /// ```
    pub fn filter<F>(self, keeps: F) -> Pipeline<Filter<S, F>>
    where
        F: FnMut(&S::Item) -> bool,
    {
        Pipeline::from_stages(Filter::new(self.stages, keeps))
    }

    /// Changes each item with a closure that does not wait, and leaves out those that give `None`.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let digits = conjoin::pipeline::Pipeline::iter("1x3".chars()).filter_map(|c| c.to_digit(10));
    /// assert_eq!(digits.collect::<Vec<_>>().await, [1, 3]);
    /// # });
    /// ```
    pub fn filter_map<F, T>(self, change: F) -> Pipeline<FilterMap<S, F>>
    where
        F: FnMut(S::Item) -> Option<T>,
    {
        Pipeline::from_stages(FilterMap::new(self.stages, change))
    }

    /// Gives the items of each item, which is a collection or an iterator. For streams, use
    /// [`merge_map`](Self::merge_map).
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let rows = conjoin::pipeline::Pipeline::iter([vec![1, 2], vec![], vec![3]]).flatten();
    /// assert_eq!(rows.collect::<Vec<_>>().await, [1, 2, 3]);
    /// # });
    /// ```
    pub fn flatten<I>(self) -> Pipeline<Flatten<S, I>>
    where
        S::Item: Iterable<I>,
    {
        Pipeline::from_stages(Flatten::new(self.stages))
    }
}

/// These are for a pipeline of `Result`s. An error keeps its place, and the items after it go on.
impl<S: Stages<Item = Result<T, E>>, T, E> Pipeline<S> {
    /// Changes each `Ok` value with a closure that does not wait.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let tens = conjoin::pipeline::Pipeline::iter([Ok(1), Err("lost"), Ok(3)]).map_ok(|n| n * 10);
    /// assert_eq!(tens.collect::<Vec<_>>().await, [Ok(10), Err("lost"), Ok(30)]);
    /// # });
    /// ```
    pub fn map_ok<F, U>(self, change: F) -> Pipeline<MapOk<S, F>>
    where
        F: FnMut(T) -> U,
    {
        Pipeline::from_stages(MapOk::new(self.stages, change))
    }

    /// Changes each error with a closure that does not wait.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let rows = conjoin::pipeline::Pipeline::iter([Ok(1), Err("lost")]).map_err(str::len);
    /// assert_eq!(rows.collect::<Vec<_>>().await, [Ok(1), Err(4)]);
    /// # });
    /// ```
    pub fn map_err<F, U>(self, change: F) -> Pipeline<MapErr<S, F>>
    where
        F: FnMut(E) -> U,
    {
        Pipeline::from_stages(MapErr::new(self.stages, change))
    }

    /// Converts each error as `?` would. A `try_` map needs its jobs and its items to have one error type.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let rows = conjoin::pipeline::Pipeline::iter([Ok(1), Err("lost")]).err_into::<String>();
    /// assert_eq!(rows.collect::<Vec<_>>().await, [Ok(1), Err(String::from("lost"))]);
    /// # });
    /// ```
    pub fn err_into<U>(self) -> Pipeline<ErrInto<S, U>>
    where
        E: Into<U>,
    {
        Pipeline::from_stages(ErrInto::new(self.stages, PhantomData))
    }

    /// Keeps the errors, and the `Ok` values for which a closure that does not wait gives `true`.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let odd = conjoin::pipeline::Pipeline::iter([Ok(1), Ok(2), Err("lost")]).try_filter(|n| n % 2 == 1);
    /// assert_eq!(odd.collect::<Vec<_>>().await, [Ok(1), Err("lost")]);
    /// # });
    /// ```
    pub fn try_filter<F>(self, keeps: F) -> Pipeline<TryFilter<S, F>>
    where
        F: FnMut(&T) -> bool,
    {
        Pipeline::from_stages(TryFilter::new(self.stages, keeps))
    }

    /// Like [`flatten`](Self::flatten) for the `Ok` values. For streams, use
    /// [`try_merge_map`](Self::try_merge_map).
    ///
    /// Unlike futures' method of this name, it takes plain collections, and wraps their items in `Ok`.
    ///
    /// ```
    /// # futures::executor::block_on(async {
    /// let pages = conjoin::pipeline::Pipeline::iter([Ok(vec![1, 2]), Err("lost"), Ok(vec![3])]);
    /// assert_eq!(pages.try_flatten().collect::<Vec<_>>().await, [Ok(1), Ok(2), Err("lost"), Ok(3)]);
    /// # });
    /// ```
    pub fn try_flatten<I>(self) -> Pipeline<TryFlatten<S, I>>
    where
        T: Iterable<I>,
    {
        Pipeline::from_stages(TryFlatten::new(self.stages))
    }
}
