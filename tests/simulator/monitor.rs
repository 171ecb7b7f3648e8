//! Finds what is left waiting, and what is polled too often.
//!
//! - A leaf is *due* if it has not started, has just given an item, or has been woken. A combinator
//!   is due if its model has an answer.
//! - A node is *wanted* if the consumer waits for the root, and each model on the way down wants the
//!   next node.
//! - A leaf is *served* by a poll that finds budget or needs none. A combinator is served when it
//!   answers.
//! - A *chance* is a poll of the root that follows an item, or that follows `Pending` and begins with
//!   budget. The second kind is a *yield*.

use crate::failure::Broken;
use crate::tree::Container;
use crate::world::{Node, NodeId, ROOT, Role, World};

/// The most yields that may pass, with a node due and wanted, before it is served.
///
/// `contenders` is the product of the [widths](crate::model::Model::width) from the root down to the
/// node. If every level shares its turns equally, the node is first once in that many yields. The
/// first term allows for the polls that are spent in input order, and for turns drawn at random.
/// It does not grow with the depth, since a nested stream's yield is passed on to the executor.
///
/// Where tokio does not say that it has refused an input, the lap passes that input by, and it
/// must win a draw among the contenders in one of many laps. That takes up to 4 × contenders² yields
/// on average, and the bound allows for three times as many.
pub fn most_yields_missed(contenders: usize, is_refusal_told: bool) -> usize {
    let laps = if is_refusal_told { 32 } else { contenders.max(4).saturating_mul(12) };
    contenders.saturating_mul(laps).saturating_add(64)
}

/// A stream that keeps giving items must yield this often, so that many of them count as a yield.
const ITEMS_PER_YIELD: usize = 128;

/// The most polls of its inputs that a collection may make with nothing to show for them.
///
/// Unless tokio says so, only some dozens of such polls can tell it that the budget is spent.
fn most_wasted_polls(counts: &PollCounts) -> usize {
    96 * counts.own + 8 * counts.useful
}

/// The most polls of a leaf in one poll of the task, with no start, item or end of any node between them.
fn most_repeats(depth: usize) -> usize {
    depth + 2
}

/// A set of `compat` may give `Pending` early once so many of its own members have stayed pending.
const STALLS_OF_COMPAT: usize = 32;

/// To look at every node at every chance would make a long run of a crowd quadratic. So a survey
/// picks a few suspects now and then, and only their chances are counted. That can only count too few.
const CHANCES_BETWEEN_SURVEYS: usize = 16;
const MOST_SUSPECTS: usize = 8;

#[derive(Default)]
pub struct Wait {
    /// In items, with a yield worth [`ITEMS_PER_YIELD`].
    missed: usize,
    /// The chance at which a survey first found the node due.
    since: Option<usize>,
}

#[derive(Default)]
pub struct PollCounts {
    pub own: usize,
    /// Polls of inputs that started them, or in which something was served.
    pub useful: usize,
    pub wasted: usize,
}

#[derive(Default)]
pub struct Repeats {
    /// The world's polls of the task and its events, as they stood during these polls.
    moment: (usize, usize),
    polls: usize,
}

/// How a set of `compat` stood as its poll began.
pub struct Debts {
    polls_of_inputs: usize,
    /// The leaves that were due, each with its polls so far.
    due: Vec<(NodeId, usize)>,
}

impl World {
    /// Call for each poll of the root that is a chance.
    pub fn count_chance(&mut self, is_yield: bool) {
        if self.chances % CHANCES_BETWEEN_SURVEYS == 0 {
            self.survey();
        }
        self.chances += 1;

        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.retain(|&id| self.nodes[id].wait.since.is_some() && !self.nodes[id].is_over());
        for &id in &suspects {
            if self.is_due(id) && self.is_wanted(id) {
                self.nodes[id].wait.missed += if is_yield { ITEMS_PER_YIELD } else { 1 };
                let missed = self.nodes[id].wait.missed;
                if missed > self.bound(id) {
                    let yields = missed / ITEMS_PER_YIELD;
                    self.fail_to_serve(Broken::Starvation, id, &format!("after {yields} yields"));
                }
            }
        }
        self.effort += suspects.len() / 4;
        self.suspects = suspects;
    }

    fn bound(&self, id: NodeId) -> usize {
        let is_refusal_told = cfg!(feature = "tokio") && !self.hides_refusals;
        most_yields_missed(self.contenders(id), is_refusal_told).saturating_mul(ITEMS_PER_YIELD)
    }

    /// Whether a suspect has been waiting for half of the run.
    pub fn has_long_wait(&self) -> bool {
        let mut starts = self.suspects.iter().filter_map(|&id| self.nodes[id].wait.since);
        starts.any(|since| since <= self.chances / 2)
    }

    /// Prefers nodes that an earlier survey found waiting, and then those nearest to the bound.
    fn survey(&mut self) {
        let mut suspects = self.wanted();
        self.effort += suspects.len() / 4;
        suspects.retain(|&id| self.is_due(id) || self.nodes[id].wait.since.is_some());
        suspects.sort_by_cached_key(|&id| {
            let Wait { missed, since } = self.nodes[id].wait;
            (since.is_none(), self.bound(id).saturating_sub(missed))
        });
        for &id in &suspects {
            self.nodes[id].wait.since.get_or_insert(self.chances);
        }
        suspects.truncate(MOST_SUSPECTS);
        self.suspects = suspects;
    }

    /// Call when nothing is going to poll the task.
    pub fn check_idle(&mut self) {
        if self.root_is_wanted {
            if let Some(stuck) = self.wanted().into_iter().find(|&id| self.is_due(id)) {
                self.fail_to_serve(Broken::Hang, stuck, "with the runtime idle");
            }
        }
    }

    /// Call when the task is pending and has not been woken.
    pub fn check_sleep(&mut self) {
        if !self.root_is_wanted {
            return;
        }
        let wanted = self.wanted();
        self.effort += wanted.len() / 4;
        for id in wanted {
            let node = &self.nodes[id];
            let (is_idle, broken) = match &node.role {
                Role::Combinator(model) => (model.has_idle_slot(), Broken::IdleSlot),
                Role::Leaf(waker) if node.has_started && !node.tree.kind.is_stream() => {
                    (waker.is_due(), Broken::LostWake)
                }
                Role::Leaf(waker) => (waker.is_due(), Broken::IdleSlot),
            };
            if is_idle {
                return self.fail_to_serve(broken, id, "as the task sleeps");
            }
        }
    }

    pub fn debts_of(&self, set: NodeId) -> Debts {
        let Node { counts, children, .. } = &self.nodes[set];
        let is_due = |&&id: &&NodeId| self.nodes[id].tree.kind.is_leaf() && self.is_due(id);
        let due = children.iter().filter(is_due).map(|&id| (id, self.nodes[id].counts.own));
        Debts { polls_of_inputs: counts.useful + counts.wasted, due: due.collect() }
    }

    /// Call when a set of `compat` is pending. Callers take that to mean that no member is ready.
    pub fn check_debts(&mut self, set: NodeId, debts: &Debts) {
        let counts = &self.nodes[set].counts;
        let polls = counts.useful + counts.wasted - debts.polls_of_inputs;
        let is_passed_over = |&&(id, own): &&(NodeId, usize)| {
            self.nodes[id].counts.own == own && !self.nodes[id].is_over()
        };
        if let (Some(&(id, _)), 1..STALLS_OF_COMPAT) =
            (debts.due.iter().find(is_passed_over), polls)
        {
            self.fail_to_serve(Broken::EarlyYield, id, &format!("after {polls} polls of others"));
        }
    }

    /// Call for each poll of a leaf.
    pub fn check_repeats(&mut self, id: NodeId) {
        let moment = (self.task_polls, self.events);
        let node = &mut self.nodes[id];
        let polls = if node.repeats.moment == moment { node.repeats.polls + 1 } else { 1 };
        node.repeats = Repeats { moment, polls };
        if let (true, Some((parent, part))) = (polls > most_repeats(node.depth), node.parent) {
            let detail = format!("{part:?} was polled {polls} times at depth {}", node.depth);
            self.fail(Broken::RepeatedPolls, parent, detail);
        }
    }

    pub fn check_poll_counts(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        // Tuples and arrays poll every input at each wake. So may a biased merge, once the budget is spent.
        if node.tree.container == Container::Vec
            && node.tree.kind.name != "merge.biased"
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

    fn is_wanted(&self, id: NodeId) -> bool {
        self.is_wanted_by_parent(id)
            && self.nodes[id].parent.is_none_or(|(parent, _)| self.is_wanted(parent))
    }

    fn is_wanted_by_parent(&self, id: NodeId) -> bool {
        let node = &self.nodes[id];
        let wants = |(parent, part): (NodeId, _)| {
            self.nodes[parent].model().is_some_and(|model| model.wants(part))
        };
        !node.is_over() && node.parent.is_none_or(wants)
    }

    fn contenders(&self, id: NodeId) -> usize {
        let node = &self.nodes[id];
        let above = node.parent.map_or(1, |(parent, _)| self.contenders(parent));
        above.saturating_mul(node.model().map_or(1, |model| model.width().max(1)))
    }

    /// Every wanted node, with parents before their children.
    fn wanted(&mut self) -> Vec<NodeId> {
        let mut wanted = vec![ROOT];
        let mut next = 0;
        while let Some(&id) = wanted.get(next) {
            next += 1;
            let mut children = std::mem::take(&mut self.nodes[id].children);
            children.retain(|&child| !self.nodes[child].is_over());
            wanted.extend(children.iter().filter(|&&child| self.is_wanted_by_parent(child)));
            self.nodes[id].children = children;
        }
        wanted
    }
}
