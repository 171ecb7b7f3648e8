//! Writers: a contravariant kind. A writer borrows a value, and gives JSON.

use conjoin::applicative::{Contramap, Getter, Handles, Zip};
use serde_json::{Value, json};

pub struct Writer<T>(Box<dyn Fn(&T) -> Value>);

/// For strings, numbers and booleans.
pub fn plain<T: Clone + Into<Value> + 'static>() -> Writer<T> {
    Writer::new(|value: &T| value.clone().into())
}

/// The fields of two objects, as one.
pub fn merged(mut left: Value, right: Value) -> Value {
    if let (Value::Object(fields), Value::Object(more)) = (&mut left, right) {
        fields.extend(more);
    }
    left
}

/// An object with the one field `key`, or with none.
pub fn field(key: &str, value: Option<Value>) -> Value {
    value.map_or(json!({}), |value| json!({ key: value }))
}

impl<T: 'static> Writer<T> {
    fn new(write: impl Fn(&T) -> Value + 'static) -> Self {
        Self(Box::new(write))
    }

    pub fn write(&self, value: &T) -> Value {
        self.0(value)
    }

    pub fn list(self) -> Writer<Vec<T>> {
        Writer::new(move |values: &Vec<T>| values.iter().map(&self.0).collect())
    }

    pub fn at(self, key: &'static str) -> Self {
        Self::new(move |value| field(key, Some(self.write(value))))
    }

    /// Leaves the field out for `None`.
    pub fn maybe_at(self, key: &'static str) -> Writer<Option<T>> {
        Writer::new(move |value: &Option<T>| field(key, value.as_ref().map(&self.0)))
    }
}

pub struct Writers;

impl<T> Handles<Writers, T> for Writer<T> {}

impl<T: 'static> Zip<Writer<T>, Writer<T>> for Writers {
    type Output = Writer<T>;

    fn zip(left: Writer<T>, right: Writer<T>) -> Writer<T> {
        Writer::new(move |whole| merged(left.write(whole), right.write(whole)))
    }
}

impl<T: 'static, G: Getter<Part = T, Whole: Sized> + 'static> Contramap<Writer<T>, G> for Writers {
    type Output = Writer<G::Whole>;

    fn contramap(writer: Writer<T>, getter: G) -> Self::Output {
        Writer::new(move |whole| getter.with_part(whole, &writer.0))
    }
}
