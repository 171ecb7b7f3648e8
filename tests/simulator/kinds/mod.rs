//! The kinds of node. Each file has a table of them, with their models.
//!
//! To add a kind, add a row to a table, or a new file's table to [`all`]. Growing, printing,
//! shrinking and every check then cover it.

mod branch;
mod chain;
mod collect;
mod combined;
mod compat;
mod containers;
mod crawler;
mod fed;
mod joins;
mod keyed_model;
mod leaves;
mod map_model;
mod maps;
mod outputs;
mod pipeline_model;
mod pipelines;
mod set;
mod site;
mod stagger;
mod until;

pub use leaves::blank_leaf;
pub use site::Site;

use crate::grow::Grower;
use crate::model::Model;
use crate::probe::{AnyFuture, AnyStream};
use crate::tree::Tree;

pub struct Kind {
    pub name: &'static str,
    /// How often it is chosen, against others of its sort.
    pub weight: usize,
    /// The names of its children that are not inputs.
    pub sides: &'static [&'static str],
    /// Fills in a blank node at random.
    pub grow: fn(&mut Grower, &mut Tree),
    pub build: Build,
    /// `None` for a leaf.
    pub model: Option<MakeModel>,
}

pub type MakeModel = fn(&Site) -> Box<dyn Model>;

pub enum Build {
    Future(fn(Site) -> AnyFuture),
    Stream(fn(Site) -> AnyStream),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Future,
    Stream,
}

pub fn all() -> impl Iterator<Item = &'static Kind> {
    [
        &leaves::KINDS[..],
        joins::KINDS,
        branch::KINDS,
        until::KINDS,
        stagger::KINDS,
        set::KINDS,
        compat::KINDS,
        maps::KINDS,
        chain::KINDS,
        fed::KINDS,
        pipelines::KINDS,
        combined::KINDS,
        collect::KINDS,
    ]
    .into_iter()
    .flatten()
}

impl Kind {
    pub fn sort(&self) -> Sort {
        match self.build {
            Build::Future(_) => Sort::Future,
            Build::Stream(_) => Sort::Stream,
        }
    }

    pub fn is_stream(&self) -> bool {
        self.sort() == Sort::Stream
    }

    pub fn is_compat(&self) -> bool {
        compat::KINDS.iter().any(|kind| kind.name == self.name)
    }

    /// How much deeper its children stand than it does.
    pub fn levels(&self) -> usize {
        let adapters = self.name.matches("through").count();
        1 + if self.name.contains("through(many)") { pipelines::MANY_ADAPTERS } else { adapters }
    }

    pub fn is_leaf(&self) -> bool {
        self.model.is_none()
    }
}
