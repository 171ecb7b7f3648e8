//! Passes a list of inputs as a tuple or array, and takes the outputs back as a list.

/// Evaluates `$body` with `$inputs`, a `Vec`, changed into the container that `$tree` names.
macro_rules! as_fixed {
    ($tree:expr, $inputs:ident => $body:expr) => {{
        use $crate::kinds::containers::array;
        use $crate::tree::Container::{Array, Tuple};
        match ($tree.container, $inputs.len()) {
            (Tuple, 2) => {
                let $inputs: (_, _) = array::<_, 2>($inputs).into();
                $body
            }
            (Tuple, 3) => {
                let $inputs: (_, _, _) = array::<_, 3>($inputs).into();
                $body
            }
            (Tuple, 4) => {
                let $inputs: (_, _, _, _) = array::<_, 4>($inputs).into();
                $body
            }
            (Array, 1) => {
                let $inputs = array::<_, 1>($inputs);
                $body
            }
            (Array, 2) => {
                let $inputs = array::<_, 2>($inputs);
                $body
            }
            (Array, 3) => {
                let $inputs = array::<_, 3>($inputs);
                $body
            }
            (Array, 17) => {
                let $inputs = array::<_, 17>($inputs);
                $body
            }
            other => unreachable!("{other:?} is not compiled in"),
        }
    }};
}
pub(super) use as_fixed;

/// Like `as_fixed`, for combinators that also take a `Vec`.
macro_rules! as_any {
    ($tree:expr, $inputs:ident => $body:expr) => {
        match $tree.container {
            $crate::tree::Container::Vec => $body,
            _ => $crate::kinds::containers::as_fixed!($tree, $inputs => $body),
        }
    };
}
pub(super) use as_any;

pub fn array<T, const N: usize>(list: Vec<T>) -> [T; N] {
    list.try_into().ok().expect("the length was matched")
}

pub trait IntoList<T> {
    fn into_list(self) -> Vec<T>;
}

impl<T> IntoList<T> for Vec<T> {
    fn into_list(self) -> Vec<T> {
        self
    }
}

impl<T, const N: usize> IntoList<T> for [T; N] {
    fn into_list(self) -> Vec<T> {
        self.into()
    }
}

impl<T> IntoList<T> for (T, T) {
    fn into_list(self) -> Vec<T> {
        vec![self.0, self.1]
    }
}

impl<T> IntoList<T> for (T, T, T) {
    fn into_list(self) -> Vec<T> {
        vec![self.0, self.1, self.2]
    }
}

impl<T> IntoList<T> for (T, T, T, T) {
    fn into_list(self) -> Vec<T> {
        vec![self.0, self.1, self.2, self.3]
    }
}
