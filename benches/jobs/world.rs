//! What a contender works on. It counts the items held, and panics at any breach of the plan's rules.

use std::sync::{Mutex, MutexGuard};
use std::time::Duration;

use futures::stream::{Stream, StreamExt, iter};
use tokio::time::{Instant, sleep};

use crate::plan::{BATCH, Plan, WRITE_MS};

#[derive(Clone, Copy)]
pub struct Outcome {
    pub ms: u64,
    pub held: usize,
}

#[derive(Default)]
struct Ledger {
    taken: usize,
    finished: usize,
    most_held: usize,
    running: usize,
    running_by_key: Vec<usize>,
    last_started_by_key: Vec<Option<usize>>,
    is_writing: bool,
    timed_end: Option<Instant>,
}

pub struct World {
    pub plan: Plan,
    start: Instant,
    ledger: Mutex<Ledger>,
}

impl World {
    /// It is leaked, so that calls can be spawned.
    pub fn start(plan: &Plan) -> &'static Self {
        let ledger = Mutex::new(Ledger {
            running_by_key: vec![0; plan.key_count()],
            last_started_by_key: vec![None; plan.key_count()],
            ..Ledger::default()
        });
        Box::leak(Box::new(Self { plan: plan.clone(), start: Instant::now(), ledger }))
    }

    pub fn items(&'static self) -> impl Iterator<Item = Item> + Send {
        assert!(self.plan.loads.is_empty(), "these items come in pages");
        self.plan.calls.iter().map(|_| self.take())
    }

    /// A page begins to load when it is asked for.
    pub fn pages(&'static self) -> impl Stream<Item = Vec<Item>> + Send + Unpin {
        let len = self.plan.calls.len() / self.plan.loads.len();
        iter(self.plan.loads.clone())
            .then(move |load| async move {
                let page = (0..len).map(|_| self.take()).collect();
                sleep(Duration::from_millis(load)).await;
                page
            })
            .boxed()
    }

    pub async fn write(&self, batch: Vec<Item>) {
        assert_eq!(batch.len(), BATCH, "a batch is full");
        assert!(!std::mem::replace(&mut self.ledger().is_writing, true), "there is one writer");
        sleep(Duration::from_millis(WRITE_MS)).await;
        self.ledger().is_writing = false;
        batch.into_iter().for_each(|item| self.finish(item));
    }

    pub fn outcome(&self) -> Outcome {
        let ledger = self.ledger();
        assert_eq!(ledger.finished, self.plan.calls.len(), "every item is finished");
        let time = ledger.timed_end.expect("a job has items") - self.start;
        Outcome { ms: time.as_millis() as u64, held: ledger.most_held }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().expect("no rule has been broken")
    }

    fn take(&'static self) -> Item {
        let mut ledger = self.ledger();
        let index = ledger.taken;
        ledger.taken += 1;
        ledger.most_held = ledger.most_held.max(ledger.taken - ledger.finished);
        Item { world: self, index, is_answered: false }
    }

    fn begin_call(&self, item: &Item) {
        let mut ledger = self.ledger();
        ledger.running += 1;
        ledger.running_by_key[item.key()] += 1;
        assert!(ledger.running <= self.plan.limit, "the calls keep to the limit");
        assert!(
            ledger.running_by_key[item.key()] <= self.plan.key_limit,
            "a key keeps to its limit"
        );
        let previous = ledger.last_started_by_key[item.key()].replace(item.index);
        if self.plan.starts_each_key_in_order {
            assert!(previous < Some(item.index), "a key's calls start in order");
        }
    }

    fn end_call(&self, item: &Item) {
        let mut ledger = self.ledger();
        ledger.running -= 1;
        ledger.running_by_key[item.key()] -= 1;
    }

    fn finish(&self, item: Item) {
        let mut ledger = self.ledger();
        assert!(item.is_answered, "every item has its call");
        if self.plan.delivers_in_order {
            assert_eq!(item.index, ledger.finished, "the outputs come in order");
        }
        ledger.finished += 1;
        if !self.plan.times_last_item || item.index + 1 == self.plan.calls.len() {
            ledger.timed_end = Some(Instant::now());
        }
    }
}

/// It is held until it has been delivered or written.
pub struct Item {
    world: &'static World,
    index: usize,
    is_answered: bool,
}

impl Item {
    pub fn key(&self) -> usize {
        self.world.plan.keys[self.index]
    }

    pub async fn call(self) -> Self {
        self.world.begin_call(&self);
        sleep(Duration::from_millis(self.world.plan.calls[self.index])).await;
        self.world.end_call(&self);
        Self { is_answered: true, ..self }
    }

    /// It takes no time, and is `async` so that a `for_each` can take it.
    pub async fn deliver(self) {
        assert!(!self.world.plan.writes, "these items are written in batches");
        self.world.finish(self);
    }
}
