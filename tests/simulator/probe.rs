//! The wrapper around every node, which records its polls and its drop, and checks each answer.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};

use futures::future::BoxFuture;
use futures::stream::BoxStream;
use futures::{FutureExt, Stream, StreamExt};

use crate::failure::Broken;
use crate::model::{Answer, Event, Value};
use crate::monitor::{Debts, Wait};
use crate::script::{MOST_DEPTH, ScriptedPanic, has_units, units_at_once};
use crate::tree::Part;
use crate::world::{self, NodeId, ROOT, Role, World};

/// The effort at which a run is ended, whatever it is in the middle of.
pub const MOST_EFFORT: usize = 400_000;
/// The effort of taking a whole budget, unit by unit.
const EFFORT_OF_A_BUDGET: usize = 6;

pub type AnyFuture = BoxFuture<'static, Value>;
pub type AnyStream = BoxStream<'static, Value>;

/// Notes a leaf's wakes, and passes them on. tokio delays the wake of a leaf that it has refused,
/// and that delay is not the crate's doing. Combinators get their parents' wakers untouched.
pub struct LeafWaker {
    is_due: AtomicBool,
    parent: Mutex<Waker>,
}

impl LeafWaker {
    pub fn new() -> Arc<Self> {
        Arc::new(Self { is_due: AtomicBool::new(true), parent: Mutex::new(Waker::noop().clone()) })
    }

    pub fn is_due(&self) -> bool {
        self.is_due.load(SeqCst)
    }
}

impl Wake for LeafWaker {
    fn wake(self: Arc<Self>) {
        self.is_due.store(true, SeqCst);
        self.parent.lock().unwrap().wake_by_ref();
    }
}

pub struct Probe<N> {
    pub id: NodeId,
    pub node: N,
}

impl Future for Probe<AnyFuture> {
    type Output = Value;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Value> {
        watch(self.id, cx, |cx| self.node.poll_unpin(cx).map(Some)).map(Option::unwrap)
    }
}

impl Stream for Probe<AnyStream> {
    type Item = Value;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Answer> {
        let hint = self.node.size_hint();
        world::with(|world| world.check_size_hint(self.id, hint));
        watch(self.id, cx, |cx| self.node.poll_next_unpin(cx))
    }
}

impl<N> Drop for Probe<N> {
    fn drop(&mut self) {
        world::with(|world| {
            let node = &mut world.nodes[self.id];
            node.is_dropped = true;
            let had_finished = node.has_finished;
            if let Some((parent, _)) = node.parent {
                world.nodes[parent].undropped_children -= 1;
                world.nodes[parent].undropped_finished_children -= usize::from(had_finished);
            }
        });
    }
}

/// How things stood as a poll began.
struct Before {
    had_budget: bool,
    had_started: bool,
    was_due: bool,
    steps: usize,
    progress: usize,
    leaf_waker: Option<Waker>,
    debts: Option<Debts>,
}

fn watch(
    id: NodeId,
    cx: &mut Context<'_>,
    poll: impl FnOnce(&mut Context<'_>) -> Poll<Answer>,
) -> Poll<Answer> {
    let Some(before) = world::with(|world| world.begin_poll(id, cx.waker())) else {
        return Poll::Pending;
    };
    let mut cx = Context::from_waker(before.leaf_waker.as_ref().unwrap_or(cx.waker()));
    match catch_unwind(AssertUnwindSafe(|| poll(&mut cx))) {
        Ok(polled) => {
            world::with(|world| world.end_poll(id, &before, polled));
            polled
        }
        Err(payload) => {
            world::with(|world| world.note_panic(id, &*payload));
            resume_unwind(payload)
        }
    }
}

impl World {
    /// `None` once the run is over.
    fn begin_poll(&mut self, id: NodeId, waker: &Waker) -> Option<Before> {
        self.effort += 1;
        self.is_over |= self.effort > MOST_EFFORT;
        if self.effort > 4 * MOST_EFFORT {
            let parent = self.nodes[id].parent.map_or(ROOT, |(parent, _)| parent);
            self.fail_even_if_over(
                Broken::EndlessPoll,
                parent,
                "it keeps polling pending inputs".to_owned(),
            );
            resume_unwind(Box::new(ScriptedPanic));
        }

        let had_budget = self.has_budget_for(id);
        if id == ROOT && (had_budget || self.root_gave_item) {
            self.count_chance(!self.root_gave_item);
        }
        if let (true, Some((parent, part))) = (self.nodes[id].is_over(), self.nodes[id].parent) {
            self.fail(Broken::PollAfterEnd, parent, format!("{part:?} was polled again"));
        }
        let had_started = std::mem::replace(&mut self.nodes[id].has_started, true);
        if !had_started {
            self.note_start(id);
        }
        if self.is_over {
            return None;
        }

        self.nodes[id].counts.own += 1;
        if self.nodes[id].tree.kind.is_leaf() {
            self.check_repeats(id);
        }
        let (was_due, leaf_waker) = match &self.nodes[id].role {
            Role::Leaf(leaf) => {
                leaf.parent.lock().unwrap().clone_from(waker);
                (leaf.is_due.swap(false, SeqCst), Some(Waker::from(leaf.clone())))
            }
            Role::Combinator(_) => (false, None),
        };
        Some(Before {
            had_budget,
            had_started,
            was_due,
            steps: self.steps,
            progress: self.progress,
            leaf_waker,
            debts: self.nodes[id].tree.kind.is_compat().then(|| self.debts_of(id)),
        })
    }

    fn has_budget_for(&self, id: NodeId) -> bool {
        let tree = &self.nodes[id].tree;
        has_units(if tree.kind.is_leaf() { units_at_once(&tree.script) } else { 1 + MOST_DEPTH })
    }

    fn note_start(&mut self, id: NodeId) {
        if let Some((parent, Part::Input(index))) = self.nodes[id].parent {
            let last = self.nodes[parent].last_started_input.replace(index);
            let is_ordered =
                self.nodes[parent].model().is_some_and(|model| model.starts_in_order());
            if let Some(last) = last.filter(|&last| is_ordered && last > index) {
                self.fail(
                    Broken::StartOrder,
                    parent,
                    format!("input {index} started after {last}"),
                );
            }
        }
        self.tell_parent(id, Event::Started);
    }

    fn end_poll(&mut self, id: NodeId, before: &Before, polled: Poll<Answer>) {
        let mut is_served = polled.is_ready();
        if let Role::Leaf(leaf) = &self.nodes[id].role {
            leaf.is_due.fetch_or(polled.is_ready(), SeqCst);
            is_served |= before.had_budget || self.steps > before.steps;
            if before.had_budget && !self.has_budget_for(id) {
                self.effort += EFFORT_OF_A_BUDGET;
                self.progress += 1;
            }
        }
        if is_served {
            self.nodes[id].wait = Wait::default();
            self.progress += usize::from(before.was_due || polled.is_ready());
        }
        if let Some((parent, Part::Input(_))) = self.nodes[id].parent {
            let counts = &mut self.nodes[parent].counts;
            if !before.had_started || self.progress > before.progress {
                counts.useful += 1;
            } else {
                counts.wasted += 1;
            }
        }
        if id == ROOT {
            self.root_gave_item = polled.is_ready();
        }
        if let Poll::Ready(answer) = polled {
            self.note_answer(id, answer);
        } else if let Some(debts) = &before.debts {
            self.check_debts(id, debts);
        }
        self.check_drops(id);
        self.check_poll_counts(id);
    }

    fn note_answer(&mut self, id: NodeId, answer: Answer) {
        self.events += usize::from(id == ROOT);
        if let Role::Combinator(model) = &mut self.nodes[id].role {
            let verdict = match model.answer() {
                Some(expected) if expected == answer => model.answered(),
                Some(expected) => Err(format!("it gave {answer:?} and not {expected:?}")),
                None => Err(format!("it gave {answer:?} too early")),
            };
            if let Err(objection) = verdict {
                self.fail(Broken::Model, id, objection);
            }
        }
        let node = &mut self.nodes[id];
        node.has_finished = answer.is_none() || !node.tree.kind.is_stream();
        if let (true, Some((parent, _))) = (node.has_finished, node.parent) {
            self.nodes[parent].undropped_finished_children += 1;
        }
        self.tell_parent(id, answer.map_or(Event::Ended, Event::Gave));
    }

    pub fn note_panic(&mut self, id: NodeId, payload: &(dyn std::any::Any + Send)) {
        if !payload.is::<ScriptedPanic>() {
            let literal = payload.downcast_ref::<&str>().map(ToString::to_string);
            let message = literal.or_else(|| payload.downcast_ref::<String>().cloned());
            self.fail(Broken::Panic, id, message.unwrap_or_default());
        }
        // Only the consumer catches panics, so only the root can outlive one.
        let Some((parent, part)) = self.nodes[id].parent else { return };
        self.nodes[id].has_panicked = true;
        if parent == ROOT {
            if self.nodes[ROOT].model().is_some_and(|root| root.survives_panic_of(part)) {
                self.tell_parent(id, Event::Lost);
                // To pass a panic on is an answer of a kind.
                self.nodes[ROOT].wait = Wait::default();
            } else {
                self.is_over = true;
            }
        }
    }

    fn check_drops(&mut self, id: NodeId) {
        let node = &self.nodes[id];
        let late = if node.has_finished {
            node.undropped_children
        } else {
            node.undropped_finished_children
        };
        if late > 0 {
            self.fail(
                Broken::LateDrop,
                id,
                format!("it still holds {late} inputs that it is done with"),
            );
        }
    }

    fn check_size_hint(&mut self, id: NodeId, hint: (usize, Option<usize>)) {
        let left = self.nodes[id].model().and_then(|model| model.items_left());
        if let Some(left) = left.filter(|&left| hint != (left, Some(left))) {
            self.fail(Broken::SizeHint, id, format!("it says {hint:?} with {left} left"));
        }
    }
}
