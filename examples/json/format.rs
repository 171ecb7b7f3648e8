//! Formats: an invariant kind. One description both reads and writes, so the two cannot drift apart.

use std::rc::Rc;

use conjoin::applicative::{Handles, Imap, Shape, Zip};
use serde_json::Value;

use crate::reader::{Read, Reader, Readers, Rule};
use crate::writer::{field, merged};

pub struct Format<T> {
    reader: Reader<T>,
    write: Box<dyn Fn(T) -> Value>,
}

/// For strings, numbers and booleans.
pub fn plain<T: Into<Value> + 'static>(reader: Reader<T>) -> Format<T> {
    Format::new(reader, T::into)
}

impl<T: 'static> Format<T> {
    fn new(reader: Reader<T>, write: impl Fn(T) -> Value + 'static) -> Self {
        Self { reader, write: Box::new(write) }
    }

    pub fn read(&self, json: &Value) -> Read<T> {
        self.reader.read(json)
    }

    pub fn write(&self, value: T) -> Value {
        (self.write)(value)
    }

    pub fn check(self, rule: Rule<T>) -> Self {
        Self { reader: self.reader.check(rule), write: self.write }
    }

    pub fn list(self) -> Format<Vec<T>> {
        Format::new(self.reader.list(), move |values| values.into_iter().map(&self.write).collect())
    }

    pub fn at(self, key: &'static str) -> Self {
        Self::new(self.reader.at(key), move |value| field(key, Some((self.write)(value))))
    }

    pub fn maybe_at(self, key: &'static str) -> Format<Option<T>> {
        Format::new(self.reader.maybe_at(key), move |value| field(key, value.map(&self.write)))
    }
}

pub struct Formats;

impl<T> Handles<Formats, T> for Format<T> {}

impl<A: 'static, B: 'static> Zip<Format<A>, Format<B>> for Formats {
    type Output = Format<(A, B)>;

    fn zip(left: Format<A>, right: Format<B>) -> Self::Output {
        let reader = Readers::zip(left.reader, right.reader);
        Format::new(reader, move |(a, b)| merged((left.write)(a), (right.write)(b)))
    }
}

impl<T: 'static, S: Shape<T, Whole: 'static> + 'static> Imap<Format<T>, S> for Formats {
    type Output = Format<S::Whole>;

    fn imap(parts: Format<T>, shape: S) -> Self::Output {
        let splitter = Rc::new(shape);
        let builder = Rc::clone(&splitter);
        let reader = conjoin::combine!(parts.reader, move |parts| builder.build(parts));
        Format::new(reader, move |whole| (parts.write)(splitter.split(whole)))
    }
}
