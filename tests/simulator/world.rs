//! The record of one run. It is kept by the thread, so that probes need only an index and are `Send`.

use std::cell::RefCell;
use std::sync::Arc;

use crate::failure::{Broken, Failure};
use crate::gates::{GATES, Gate};
use crate::model::{Event, Model};
use crate::monitor::{PollCounts, Repeats, Wait};
use crate::probe::LeafWaker;
use crate::script::units_at_once;
use crate::tree::{Part, Tree};

pub type NodeId = usize;
pub const ROOT: NodeId = 0;

/// How a node is judged.
pub enum Role {
    Leaf(Arc<LeafWaker>),
    Combinator(Box<dyn Model>),
}

pub struct Node {
    pub tree: Arc<Tree>,
    pub parent: Option<(NodeId, Part)>,
    pub depth: usize,
    pub role: Role,
    /// The monitor prunes those that are over.
    pub children: Vec<NodeId>,
    pub has_started: bool,
    pub has_finished: bool,
    pub has_panicked: bool,
    pub is_dropped: bool,
    pub last_started_input: Option<usize>,
    pub undropped_children: usize,
    pub undropped_finished_children: usize,
    pub wait: Wait,
    pub counts: PollCounts,
    pub repeats: Repeats,
}

impl Node {
    pub fn is_over(&self) -> bool {
        self.has_finished || self.has_panicked || self.is_dropped
    }

    pub fn model(&self) -> Option<&dyn Model> {
        match &self.role {
            Role::Leaf(_) => None,
            Role::Combinator(model) => Some(&**model),
        }
    }
}

#[derive(Default)]
pub struct World {
    pub nodes: Vec<Node>,
    pub gates: [Gate; GATES],
    pub task_polls: usize,
    /// Times that a model has been told of something.
    pub events: usize,
    /// Steps that scripts have taken.
    pub steps: usize,
    /// Times that a due leaf was served, or a node answered.
    pub progress: usize,
    /// Polls of the root in which a waiting node could have been served.
    pub chances: usize,
    /// The last poll of the root was not `Pending`.
    pub root_gave_item: bool,
    /// A leaf can be refused with budget left, or a set of `compat` takes no notice of a refusal.
    pub hides_refusals: bool,
    /// The nodes whose waits the monitor is counting.
    pub suspects: Vec<NodeId>,
    /// The work done so far, in about the time of one poll.
    pub effort: usize,
    /// The consumer is waiting for the root, and not pausing.
    pub root_is_wanted: bool,
    /// Nothing more is polled or judged.
    pub is_over: bool,
    pub failure: Option<Failure>,
}

thread_local! {
    static WORLD: RefCell<World> = RefCell::default();
}

/// `action` must not poll or drop a node.
pub fn with<T>(action: impl FnOnce(&mut World) -> T) -> T {
    WORLD.with_borrow_mut(action)
}

impl World {
    pub fn add(&mut self, tree: Arc<Tree>, parent: Option<(NodeId, Part)>, role: Role) -> NodeId {
        let id = self.nodes.len();
        self.hides_refusals |= units_at_once(&tree.script) > 1 || tree.kind.is_compat();
        self.nodes.push(Node {
            tree,
            parent,
            depth: parent.map_or(0, |(parent, _)| {
                self.nodes[parent].depth + self.nodes[parent].tree.kind.levels()
            }),
            role,
            children: Vec::new(),
            has_started: false,
            has_finished: false,
            has_panicked: false,
            is_dropped: false,
            last_started_input: None,
            undropped_children: 0,
            undropped_finished_children: 0,
            wait: Wait::default(),
            counts: PollCounts::default(),
            repeats: Repeats::default(),
        });
        if let Some((parent, _)) = parent {
            self.nodes[parent].children.push(id);
            self.nodes[parent].undropped_children += 1;
        }
        self.effort += 1;
        self.tell_parent(id, Event::Made);
        id
    }

    pub fn tell_parent(&mut self, child: NodeId, event: Event) {
        if let Some((parent, part)) = self.nodes[child].parent {
            self.tell(parent, part, event);
        }
    }

    pub fn tell(&mut self, id: NodeId, part: Part, event: Event) {
        self.events += 1;
        let Role::Combinator(model) = &mut self.nodes[id].role else { return };
        if let Err(objection) = model.observe(part, event) {
            self.fail(Broken::Model, id, format!("{part:?} {objection}"));
        }
    }

    /// Records the run's first failure, and ends the run.
    pub fn fail(&mut self, broken: Broken, culprit: NodeId, detail: String) {
        if !self.is_over {
            self.fail_even_if_over(broken, culprit, detail);
        }
    }

    pub fn fail_even_if_over(&mut self, broken: Broken, culprit: NodeId, detail: String) {
        self.is_over = true;
        let detail = format!("{detail}, at {}", self.path(culprit));
        let culprit = self.nodes[culprit].tree.kind.name;
        self.failure.get_or_insert(Failure { broken, culprit, detail });
    }

    fn path(&self, id: NodeId) -> String {
        let name = self.nodes[id].tree.kind.name;
        match self.nodes[id].parent {
            Some((parent, part)) => format!("{} > {part:?} {name}", self.path(parent)),
            None => name.to_owned(),
        }
    }
}
