//! The list of errors that the combinators which keep them all return.

use alloc::vec::{self, Vec};
use core::{fmt, slice};

/// The errors of all the inputs that failed, in input order, each with the index of its input.
///
/// The list is empty if an operation failed because it had too few inputs, as
/// [`any_ok`](crate::any_ok) does when it is given none.
///
/// ```
/// let parsed = conjoin::validate!("x".parse::<u8>(), "7".parse::<u8>(), "".parse::<u8>(), |a, b, c| a + b + c);
/// let errors = parsed.unwrap_err();
///
/// assert_eq!(errors.len(), 2);
/// assert_eq!(errors.iter().map(|(index, _)| *index).collect::<Vec<_>>(), [0, 2]);
/// assert!(errors.to_string().starts_with("2 inputs failed: [0] invalid digit"));
/// ```
///
/// # Keeping the errors' causes
///
/// [`iter`](Self::iter) and [`into_vec`](Self::into_vec) give you the errors untouched. As an error
/// itself, the list has no [`source`](core::error::Error::source). It displays each error in the
/// alternate form, `{:#}`, which lists the causes of an `anyhow::Error`, but not those of most other
/// error types.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Errors<E>(Vec<(usize, E)>);

impl<E> Errors<E> {
    /// Puts `errors` in input order.
    pub(crate) fn new(mut errors: Vec<(usize, E)>) -> Self {
        errors.sort_unstable_by_key(|(index, _)| *index);
        Self(errors)
    }

    /// The number of errors.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Returns whether the list has no errors.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Borrows each `(input index, error)`.
    pub fn iter(&self) -> slice::Iter<'_, (usize, E)> {
        self.0.iter()
    }

    /// Turns the list into a `Vec` of `(input index, error)`.
    pub fn into_vec(self) -> Vec<(usize, E)> {
        self.0
    }
}

impl<E> IntoIterator for Errors<E> {
    type Item = (usize, E);
    type IntoIter = vec::IntoIter<(usize, E)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, E> IntoIterator for &'a Errors<E> {
    type Item = &'a (usize, E);
    type IntoIter = slice::Iter<'a, (usize, E)>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<E: fmt::Display> fmt::Display for Errors<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.len() {
            0 => f.write_str("too few inputs to succeed")?,
            1 => f.write_str("1 input failed: ")?,
            many => write!(f, "{many} inputs failed: ")?,
        }
        for (position, (index, error)) in self.iter().enumerate() {
            let separator = if position == 0 { "" } else { "; " };
            write!(f, "{separator}[{index}] {error:#}")?;
        }
        Ok(())
    }
}

impl<E: fmt::Debug + fmt::Display> core::error::Error for Errors<E> {}
