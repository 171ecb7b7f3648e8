//! A handler's own error, which those of its calls convert into.

use std::io;
use std::num::ParseIntError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("io")]
    Io(#[from] io::Error),
    #[error("parse")]
    Parse(#[from] ParseIntError),
    #[error("zero")]
    Zero,
}
