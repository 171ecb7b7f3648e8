//! Futures as a stream of their outputs: `in_completion_order`, and a `FutureSet` that crawls.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use conjoin::{FutureSet, Key};
use futures::{Stream, StreamExt};

use super::joins::{grow_collection, limited};
use super::outputs::{Order, Outputs, Queue};
use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Value, Verdict};
use crate::probe::{AnyFuture, Probe};
use crate::tree::{Container, Part};
use crate::world;

const NEWCOMER: usize = 0;

pub const KINDS: &[Kind] = &[
    Kind {
        name: "in_completion_order",
        weight: 1,
        sides: &[],
        grow: grow_collection,
        build: Build::Stream(|site| {
            let outputs = limited!(site, conjoin::in_completion_order(site.futures()));
            outputs.map(|(index, value)| with_index(index, value)).boxed()
        }),
        model: Some(|site| Box::new(Completions { outputs: Outputs::new(&site.tree), given: 0 })),
    },
    Kind {
        name: "FutureSet",
        weight: 3,
        sides: &["newcomer"],
        grow: |grower, tree| {
            grower.fill(tree, Sort::Future, &[Container::Vec]);
            let most_members = tree.inputs.len() + grower.size() + 1;
            tree.sides = vec![grower.repeated(Sort::Future, most_members)];
            tree.limit = Some(most_members);
            tree.count = Some(grower.length());
            tree.period = grower.random.pick(&[None, None, None, Some(1), Some(7)]);
        },
        build: Build::Stream(|site| Crawler::new(site).boxed()),
        model: Some(|_| Box::new(Members(Queue::new(Order::Completion)))),
    },
];

fn with_index(index: usize, value: Value) -> Value {
    value.map(|success| success ^ index as u64).map_err(|error| error ^ index as u64)
}

struct Completions {
    outputs: Outputs,
    given: usize,
}

impl Model for Completions {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let Part::Input(index) = part else { unreachable!("it has only inputs") };
        self.outputs.observe(index, event)
    }

    fn answer(&self) -> Option<Answer> {
        let next =
            self.outputs.finished.get(self.given).map(|&(index, value)| with_index(index, value));
        (next.is_some() || self.outputs.are_all_in()).then_some(next)
    }

    fn answered(&mut self) -> Verdict {
        self.given += 1;
        Ok(())
    }

    /// An input need not start while outputs wait for the consumer.
    fn wants(&self, part: Part) -> bool {
        let places = self.outputs.started.max(self.given.saturating_add(self.outputs.limit));
        matches!(part, Part::Input(index) if index < places)
    }

    fn width(&self) -> usize {
        self.outputs.width()
    }

    fn items_left(&self) -> Option<usize> {
        Some(self.outputs.by_input.len() - self.given)
    }
}

/// Begins with the inputs. For each output it pushes two of `count` newcomers, while the set has
/// fewer than `limit` members, and after every `period` outputs it removes a member.
struct Crawler {
    site: Site,
    set: FutureSet<Probe<AnyFuture>>,
    keys: Vec<Key>,
    outputs: usize,
}

impl Crawler {
    fn new(site: Site) -> Self {
        let mut set = FutureSet::new();
        let keys = site.futures().into_iter().map(|seed| set.push(seed)).collect();
        Self { site, set, keys, outputs: 0 }
    }

    fn push_newcomer(&mut self) {
        let tree = &self.site.tree;
        let pushed = self.keys.len() - tree.inputs.len();
        if self.set.len() < tree.most_running() && Some(pushed) < tree.count {
            self.keys.push(self.set.push(self.site.job(self.keys.len(), NEWCOMER)));
        }
    }

    /// The one it picks may be unstarted, running, finished or gone.
    fn remove_a_recent_member(&mut self) {
        let recent = self.keys.len().min(2 * self.set.len() + 1);
        let index = self.keys.len() - 1 - self.outputs * 7 % recent;
        if self.set.remove(self.keys[index]) {
            world::with(|world| world.tell(self.site.id, Part::Input(index), Event::Lost));
        }
    }
}

impl Stream for Crawler {
    type Item = Value;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Answer> {
        let Some((_, value)) = ready!(self.set.poll_next_unpin(cx)) else {
            return Poll::Ready(None);
        };
        self.outputs += 1;
        self.push_newcomer();
        self.push_newcomer();
        if self.site.tree.period.is_some_and(|period| self.outputs % period == 0) {
            self.remove_a_recent_member();
        }
        Poll::Ready(Some(value))
    }

    /// The set's own, which only the probe sees.
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.set.size_hint()
    }
}

struct Members(Queue);

impl Model for Members {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let Part::Input(index) = part else { unreachable!("a set has only members") };
        self.0.observe(index, event);
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        let next = self.0.next();
        (next.is_some() || self.0.held == 0).then_some(next)
    }

    fn answered(&mut self) -> Verdict {
        self.0.take_next();
        Ok(())
    }

    fn wants(&self, _: Part) -> bool {
        true
    }

    fn width(&self) -> usize {
        self.0.most_held
    }

    fn survives_panic_of(&self, _: Part) -> bool {
        true
    }

    fn items_left(&self) -> Option<usize> {
        Some(self.0.held)
    }
}
