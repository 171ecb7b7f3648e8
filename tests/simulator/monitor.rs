//! Finds what is left waiting, and what is polled too often.
//!
//! - A leaf is *due* if it has not started, has just given an item, or has been woken. A combinator
//!   is due if its model has an answer.
//! - A node is *wanted* if the consumer waits for the root, and each model on the way down wants the
//!   next node.
//! - A leaf is *served* by a poll that finds budget or needs none. A combinator is served when it
//!   answers.
//! - A *chance* is a poll of the root that begins with budget, whether it gives an item or not.

use crate::failure::Broken;
use crate::tree::Container;
use crate::world::{NodeId, ROOT, Role, World};

/// The most chances that may pass, with a node due and wanted, before it is served.
///
/// `contenders` is the product of the [widths](crate::model::Model::width) from the root down to the
/// node. If every level shares its turns equally, the node is first once in that many chances. The
/// factor allows for the polls that a tuple spends in input order, and for turns that are drawn at
/// random: those miss a node for this long less than once in 10^13 waits.
pub fn most_chances_missed(contenders: usize) -> usize {
    contenders.saturating_mul(32).saturating_add(64)
}

/// The most polls of its inputs that a collection may make with nothing to show for them.
///
/// Without the `tokio` feature, only some dozens of such polls can tell it that the budget is spent.
fn most_wasted_polls(counts: &PollCounts) -> usize {
    let for_each_poll = if cfg!(feature = "tokio") { 24 } else { 96 };
    for_each_poll * counts.own + 8 * counts.useful
}

#[derive(Default)]
pub struct Wait {
    missed: usize,
    since: Option<usize>,
}

#[derive(Default)]
pub struct PollCounts {
    pub own: usize,
    /// Polls of inputs that started them, or in which something was served.
    pub useful: usize,
    pub wasted: usize,
}

/// A wanted node, and the product of the widths down to it.
struct Wanted {
    id: NodeId,
    contenders: usize,
}

impl World {
    /// Call before each poll of the root that has budget.
    pub fn count_chance(&mut self) {
        self.chances += 1;
        self.oldest_wait = None;
        for Wanted { id, contenders } in self.wanted() {
            let is_due = self.is_due(id);
            let wait = &mut self.nodes[id].wait;
            if is_due {
                wait.missed += 1;
                wait.since.get_or_insert(self.chances);
            }
            if let Some(since) = wait.since {
                self.oldest_wait = Some(self.oldest_wait.map_or(since, |oldest| oldest.min(since)));
            }
            let missed = wait.missed;
            if missed > most_chances_missed(contenders) {
                self.fail_to_serve(Broken::Starvation, id, &format!("after {missed} chances"));
            }
        }
    }

    /// Call when nothing is going to poll the task.
    pub fn check_idle(&mut self) {
        if self.root_is_wanted {
            if let Some(stuck) = self.wanted().iter().find(|node| self.is_due(node.id)) {
                self.fail_to_serve(Broken::Hang, stuck.id, "with the runtime idle");
            }
        }
    }

    pub fn check_poll_counts(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        // Tuples and arrays poll every input at each wake, by design.
        if node.tree.container == Container::Vec
            && node.counts.wasted > most_wasted_polls(&node.counts)
        {
            let PollCounts { own, useful, wasted } = node.counts;
            let detail =
                format!("{wasted} wasted and {useful} useful polls of inputs in {own} of its own");
            self.fail(Broken::TooManyPolls, id, detail);
        }
    }

    fn fail_to_serve(&mut self, broken: Broken, id: NodeId, when: &str) {
        let node = &self.nodes[id];
        match (&node.role, node.parent) {
            (Role::Leaf(_), Some((parent, part))) => {
                self.fail(broken, parent, format!("{part:?} {} is still due {when}", node.tree));
            }
            _ => self.fail(broken, id, format!("it still has an answer to give {when}")),
        }
    }

    fn is_due(&self, id: NodeId) -> bool {
        match &self.nodes[id].role {
            Role::Leaf(waker) => waker.is_due(),
            Role::Combinator(model) => model.has_work_in_hand() || model.answer().is_some(),
        }
    }

    fn wanted(&mut self) -> Vec<Wanted> {
        let mut wanted = vec![Wanted { id: ROOT, contenders: 1 }];
        let mut next = 0;
        while let Some(Wanted { id, contenders }) = wanted.get_mut(next) {
            next += 1;
            let id = *id;
            let Some(width) = self.nodes[id].model().map(|model| model.width()) else { continue };
            *contenders = contenders.saturating_mul(width.max(1));
            let contenders = *contenders;

            let mut children = std::mem::take(&mut self.nodes[id].children);
            children.retain(|&child| !self.nodes[child].is_over());
            let model = self.nodes[id].model().expect("it has a width");
            for &child in &children {
                if self.nodes[child].parent.is_some_and(|(_, part)| model.wants(part)) {
                    wanted.push(Wanted { id: child, contenders });
                }
            }
            self.effort += children.len() / 12;
            self.nodes[id].children = children;
        }
        wanted
    }
}
