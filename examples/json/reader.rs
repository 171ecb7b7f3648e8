//! Readers: a covariant kind. A reader gives a value, or every fault that it found.

use std::fmt;

use conjoin::applicative::{Apply, HasKind, Map, Pairwise, Zip};
use serde_json::Value;

#[derive(Debug, PartialEq)]
pub struct Fault {
    /// Keys and list positions, the outermost first.
    path: Vec<String>,
    problem: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = if self.path.is_empty() { "the document".into() } else { self.path.join(".") };
        write!(f, "{place}: {}", self.problem)
    }
}

pub type Read<T> = Result<T, Vec<Fault>>;

fn fault<T>(problem: impl Into<String>) -> Read<T> {
    Err(vec![Fault { path: Vec::new(), problem: problem.into() }])
}

fn wrong_type<T>(expected: &str, found: &Value) -> Read<T> {
    let found = match found {
        Value::Array(_) => "a list".into(),
        Value::Object(_) => "an object".into(),
        plain => plain.to_string(),
    };
    fault(format!("expected {expected}, found {found}"))
}

fn under<T>(step: impl ToString, read: Read<T>) -> Read<T> {
    read.map_err(|mut faults| {
        faults.iter_mut().for_each(|fault| fault.path.insert(0, step.to_string()));
        faults
    })
}

type ReadFn<T> = dyn Fn(&Value) -> Read<T>;

pub struct Reader<T>(Box<ReadFn<T>>);

fn plain<T: 'static>(expected: &'static str, get: fn(&Value) -> Option<T>) -> Reader<T> {
    Reader::new(move |json| get(json).map_or_else(|| wrong_type(expected, json), Ok))
}

pub fn string() -> Reader<String> {
    plain("a string", |json| json.as_str().map(str::to_owned))
}

pub fn number() -> Reader<u32> {
    plain("a whole number from 0 to 4294967295", |json| {
        // By way of `f64`, which holds every `u32` exactly, so that 2.0 counts as 2.
        json.as_f64()
            .filter(|number| f64::from(*number as u32) == *number)
            .map(|number| number as u32)
    })
}

pub fn boolean() -> Reader<bool> {
    plain("true or false", Value::as_bool)
}

impl<T: 'static> Reader<T> {
    pub fn new(read: impl Fn(&Value) -> Read<T> + 'static) -> Self {
        Self(Box::new(read))
    }

    pub fn read(&self, json: &Value) -> Read<T> {
        self.0(json)
    }

    /// Adds a rule that a value must keep.
    pub fn check(self, (problem, holds): Rule<T>) -> Self {
        Self::new(move |json| {
            self.read(json).and_then(|value| if holds(&value) { Ok(value) } else { fault(problem) })
        })
    }

    pub fn list(self) -> Reader<Vec<T>> {
        Reader::new(move |json| {
            let Some(items) = json.as_array() else { return wrong_type("a list", json) };
            let (mut values, mut faults) = (Vec::new(), Vec::new());
            for (position, item) in items.iter().enumerate() {
                match under(position, self.read(item)) {
                    Ok(value) => values.push(value),
                    Err(more) => faults.extend(more),
                }
            }
            if faults.is_empty() { Ok(values) } else { Err(faults) }
        })
    }

    /// Reads the field `key` of an object.
    pub fn at(self, key: &'static str) -> Self {
        field(key, move |found| found.map_or_else(|| fault("missing"), |json| self.read(json)))
    }

    /// Reads a field that may be missing or null.
    pub fn maybe_at(self, key: &'static str) -> Reader<Option<T>> {
        field(key, move |found| {
            found.filter(|json| !json.is_null()).map(|json| self.read(json)).transpose()
        })
    }
}

/// What is wrong with a value that breaks the rule, and the test that a good one passes.
pub type Rule<T> = (&'static str, fn(&T) -> bool);

fn field<T: 'static>(
    key: &'static str,
    read: impl Fn(Option<&Value>) -> Read<T> + 'static,
) -> Reader<T> {
    Reader::new(move |json| match json.as_object() {
        Some(object) => under(key, read(object.get(key))),
        None => wrong_type("an object", json),
    })
}

pub struct Readers;

impl Pairwise for Readers {}
impl<T> HasKind<Readers> for Reader<T> {}

impl<A: 'static, B: 'static> Zip<Reader<A>, Reader<B>> for Readers {
    type Output = Reader<(A, B)>;

    fn zip(left: Reader<A>, right: Reader<B>) -> Self::Output {
        Reader::new(move |json| match (left.read(json), right.read(json)) {
            (Ok(a), Ok(b)) => Ok((a, b)),
            (a, b) => {
                let mut faults: Vec<Fault> = a.err().into_iter().chain(b.err()).flatten().collect();
                // Every field finds that a non-object is one; once is enough.
                faults.dedup();
                Err(faults)
            }
        })
    }
}

impl<T: 'static, F: Apply<T, Output: 'static> + 'static> Map<Reader<T>, F> for Readers {
    type Output = Reader<F::Output>;

    fn map(reader: Reader<T>, function: F) -> Self::Output {
        Reader::new(move |json| reader.read(json).map(|value| function.apply(value)))
    }
}
