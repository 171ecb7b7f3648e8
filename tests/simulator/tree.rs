//! The description of a tree of combinators, as plain data that can be printed and shrunk.

use std::fmt;
use std::sync::Arc;

use crate::kinds::Kind;
use crate::script::Step;

/// A count that no run reaches.
pub const ENDLESS: usize = usize::MAX;

/// How a node's inputs are handed to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Container {
    Tuple,
    Array,
    Vec,
}

impl Container {
    /// The lengths that are compiled in, or `None` if any will do.
    pub fn lengths(self) -> Option<&'static [usize]> {
        match self {
            Self::Tuple => Some(&[2, 3, 4]),
            Self::Array => Some(&[1, 2, 3, 17]),
            Self::Vec => None,
        }
    }
}

/// A child's place in its parent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    /// An input, job or member. These must start in order.
    Input(usize),
    /// A source, signal, delay or consumer, by its place in [`Tree::sides`].
    Side(usize),
}

/// A node. Its kind says what the fields mean, and leaves those alone that it has no use for.
#[derive(Clone)]
pub struct Tree {
    pub kind: &'static Kind,
    pub container: Container,
    pub inputs: Vec<Arc<Tree>>,
    pub sides: Vec<Arc<Tree>>,
    pub limit: Option<usize>,
    pub count: Option<usize>,
    pub period: Option<usize>,
    pub script: Vec<Step>,
    pub fails: bool,
}

impl Tree {
    pub fn new(kind: &'static Kind) -> Self {
        Self {
            kind,
            container: Container::Vec,
            inputs: Vec::new(),
            sides: Vec::new(),
            limit: None,
            count: None,
            period: None,
            script: Vec::new(),
            fails: false,
        }
    }

    /// The limit as the crate is to apply it.
    pub fn most_running(&self) -> usize {
        self.limit.map_or(usize::MAX, |limit| limit.max(1))
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words = Vec::new();
        if self.container != Container::Vec {
            words.push(format!("{:?}", self.container));
        }
        for (name, number) in
            [("limit", self.limit), ("count", self.count), ("period", self.period)]
        {
            words.extend(number.map(|number| match number {
                ENDLESS => format!("{name} endless"),
                _ => format!("{name} {number}"),
            }));
        }
        words.extend(self.script.iter().map(|step| format!("{step:?}")));
        words.extend(self.fails.then(|| "fails".to_owned()));
        let inputs: Vec<_> = self.inputs.iter().map(ToString::to_string).collect();
        words.extend(inputs.chunk_by(PartialEq::eq).map(|alike| match alike {
            [only] => only.clone(),
            _ => format!("{} x {}", alike.len(), alike[0]),
        }));
        words.extend(
            self.kind.sides.iter().zip(&self.sides).map(|(role, side)| format!("{role}: {side}")),
        );
        write!(f, "{}({})", self.kind.name, words.join(", "))
    }
}
