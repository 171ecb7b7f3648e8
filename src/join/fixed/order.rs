//! The methods that choose the order in which a fixed join polls its inputs.

macro_rules! biased_method {
    ($Name:ident<$($Param:ident),*>, $function:literal, $output:literal) => {
        impl<$($Param),*> $Name<$($Param),*> {
            /// Always polls the inputs in order, so that earlier ones have priority.
            ///
            /// An input that uses up tokio's task budget at every poll then starves those after it.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// let answer = |n| std::future::ready(Ok::<u8, ()>(n));
            ///
            #[doc = concat!("assert_eq!(conjoin::", $function, "((answer(1), answer(2))).biased().await, ", $output, ");")]
            /// # });
            /// ```
            pub fn biased(mut self) -> Self {
                self.inner.set_rotation($crate::wake::Rotation::biased());
                self
            }
        }
    };
}
pub(super) use biased_method;

macro_rules! fair_method {
    ($Name:ident<$($Param:ident),*>, $Rule:ty, $function:literal) => {
        impl<$($Param),*> $Name<$($Param),*> {
            /// Begins at a random input and goes round from there, so that in a loop no input is starved.
            ///
            /// ```
            /// # futures::executor::block_on(async {
            /// let answer = |n| std::future::ready(Ok::<usize, ()>(n));
            ///
            /// let mut wins = [0; 2];
            /// for _ in 0..200 {
            #[doc = concat!("    let winner = conjoin::", $function, "((answer(0), answer(1))).fair().await;")]
            ///     wins[winner.unwrap()] += 1;
            /// }
            /// assert!(wins[0] > 50 && wins[1] > 50);
            /// # });
            /// ```
            pub fn fair(mut self) -> Self
            where
                I: FixedFutures<$Rule>,
            {
                self.inner.set_rotation($crate::wake::Rotation::fair(I::LEN));
                self
            }
        }
    };
}
pub(super) use fair_method;
