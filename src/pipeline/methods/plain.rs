//! The steps whose closures do not wait.

use crate::pipeline::{Filter, FilterMap, Map, Pipeline, Stages};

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
        Pipeline { stages: Map { earlier: self.stages, closure: change } }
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
        Pipeline { stages: Filter { earlier: self.stages, closure: keeps } }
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
        Pipeline { stages: FilterMap { earlier: self.stages, closure: change } }
    }
}
