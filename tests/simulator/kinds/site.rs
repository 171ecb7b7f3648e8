//! Turns a description into the real thing, with a probe around each node.

use std::future::poll_fn;
use std::sync::Arc;

use futures::FutureExt;

use super::Build;
use crate::model::Value;
use crate::probe::{AnyFuture, AnyStream, LeafWaker, Probe};
use crate::tree::{Part, Tree};
use crate::world::{self, NodeId, Role};

/// A node that is being built, and that can build its children, now or as it runs.
#[derive(Clone)]
pub struct Site {
    pub id: NodeId,
    pub tree: Arc<Tree>,
    /// A biased node or a busy stream above it may leave it without budget for hundreds of polls.
    pub may_go_dry: bool,
}

impl Site {
    pub fn root_future(tree: &Arc<Tree>) -> Probe<AnyFuture> {
        Self::enter(tree, None).into_future()
    }

    pub fn root_stream(tree: &Arc<Tree>) -> Probe<AnyStream> {
        Self::enter(tree, None).into_stream()
    }

    pub fn future(&self, part: Part, tree: &Arc<Tree>) -> Probe<AnyFuture> {
        Self::enter(tree, Some((self, part))).into_future()
    }

    pub fn stream(&self, part: Part, tree: &Arc<Tree>) -> Probe<AnyStream> {
        Self::enter(tree, Some((self, part))).into_stream()
    }

    pub fn side_future(&self, side: usize) -> Probe<AnyFuture> {
        self.future(Part::Side(side), &self.tree.sides[side])
    }

    pub fn side_stream(&self, side: usize) -> Probe<AnyStream> {
        self.stream(Part::Side(side), &self.tree.sides[side])
    }

    /// What follows a stream: its consumer, or the job of the next stage.
    pub fn last_side(&self) -> &Arc<Tree> {
        self.tree.sides.last().expect("the kind has sides")
    }

    pub fn futures(&self) -> Vec<Probe<AnyFuture>> {
        let inputs = self.tree.inputs.iter().enumerate();
        inputs.map(|(index, tree)| self.future(Part::Input(index), tree)).collect()
    }

    pub fn streams(&self) -> Vec<Probe<AnyStream>> {
        let inputs = self.tree.inputs.iter().enumerate();
        inputs.map(|(index, tree)| self.stream(Part::Input(index), tree)).collect()
    }

    /// One of a series without end: the inputs, and after them copies of a side.
    pub fn job(&self, index: usize, later_side: usize) -> Probe<AnyFuture> {
        self.future(Part::Input(index), self.in_series(index, later_side))
    }

    /// Like [`Self::job`], for a series of streams.
    pub fn feed(&self, index: usize, later_side: usize) -> Probe<AnyStream> {
        self.stream(Part::Input(index), self.in_series(index, later_side))
    }

    fn in_series(&self, index: usize, later_side: usize) -> &Arc<Tree> {
        self.tree.inputs.get(index).unwrap_or(&self.tree.sides[later_side])
    }

    fn enter(tree: &Arc<Tree>, parent: Option<(&Self, Part)>) -> Self {
        let may_go_dry = parent.is_some_and(|(above, _)| {
            above.may_go_dry
                || above.tree.kind.is_stream()
                || above.tree.kind.name.ends_with("biased")
        });
        let parent = parent.map(|(above, part)| (above.id, part));
        let site =
            Self { id: world::with(|world| world.nodes.len()), tree: tree.clone(), may_go_dry };
        let role = match tree.kind.model {
            Some(make_model) => Role::Combinator(make_model(&site)),
            None => Role::Leaf(LeafWaker::new()),
        };
        world::with(|world| world.add(tree.clone(), parent, role));
        site
    }

    fn into_future(self) -> Probe<AnyFuture> {
        let Build::Future(build) = self.tree.kind.build else {
            panic!("{} is no future", self.tree)
        };
        Probe { id: self.id, node: build(self) }
    }

    fn into_stream(self) -> Probe<AnyStream> {
        let Build::Stream(build) = self.tree.kind.build else {
            panic!("{} is no stream", self.tree)
        };
        Probe { id: self.id, node: build(self) }
    }
}

/// Unlike `FutureExt::map`, this keeps the finished future, so an input that it still holds shows.
pub fn shaped<F: Future + Send + 'static>(future: F, shape: fn(F::Output) -> Value) -> AnyFuture {
    let mut future = Box::pin(future);
    poll_fn(move |cx| future.as_mut().poll(cx).map(shape)).boxed()
}
