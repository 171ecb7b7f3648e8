//! Calls with a limit for each key, besides the limit on all.

use std::collections::HashMap;
use std::sync::Arc;

use conjoin::pipeline::Pipeline;
use future_queue::StreamExt as _;
use futures::stream::{StreamExt, iter};
use futures_buffered::BufferedStreamExt;
use harness::OURS;
use tokio::sync::{Semaphore, mpsc};
use tokio::task::JoinSet;

use crate::contender::contenders;
use crate::draws::{CALL_MS, Draws, Latencies, MESSAGE_MS};
use crate::plan::Plan;
use crate::row::Job;
use crate::world::{Item, World};

const HOSTS: usize = 20;
const HOSTS_AHEAD: usize = 5_000;
const BUSY_MESSAGES: usize = 20;

pub fn hosts(items: usize, latencies: Latencies) -> Job {
    let calls = Draws::new(latencies).times(items, CALL_MS);
    let keys = (0..items).map(|index| index * HOSTS / items).collect();
    let plan = Plan { keys, key_limit: 4, ..Plan::new(calls, 64) };
    Job {
        name: "Calls to hosts",
        ideal_ms: plan.least_for_calls(),
        allowance: plan.limit + HOSTS_AHEAD,
        plan,
        contenders: contenders! { "keyed.rs",
            OURS => ours_far_ahead,
            "futures" => with_futures,
            "futures, semaphores" => with_futures_and_semaphores(spare),
            "futures-buffered, semaphores" => with_futures_buffered_and_semaphores(spare),
            "tokio tasks" => with_task_for_each_item(spare),
            "future-queue" => with_future_queue,
        },
    }
}

pub fn busy_key(_items: usize, latencies: Latencies) -> Job {
    let calls = Draws::new(latencies).times(BUSY_MESSAGES + 1, MESSAGE_MS);
    Job {
        name: "A busy key",
        ideal_ms: calls[BUSY_MESSAGES],
        allowance: calls.len(),
        plan: Plan {
            keys: (0..=BUSY_MESSAGES).map(|index| index / BUSY_MESSAGES).collect(),
            key_limit: 1,
            starts_each_key_in_order: true,
            times_last_item: true,
            ..Plan::new(calls, 8)
        },
        contenders: contenders! { "keyed.rs",
            OURS => ours,
            "futures" => with_futures,
            "futures, semaphores" => with_futures_and_semaphores(spare),
            "futures-buffered, semaphores" => with_futures_buffered_and_semaphores(spare),
            "tokio tasks" => with_task_for_each_key(spare),
            "future-queue" => with_future_queue,
        },
    }
}

async fn ours(world: &'static World) {
    let calls = Pipeline::iter(world.items()).map_unordered(world.plan.limit, Item::call);
    calls.per_key(world.plan.key_limit, Item::key).for_each(Item::deliver).await;
}

async fn ours_far_ahead(world: &'static World) {
    let calls = Pipeline::iter(world.items()).map_unordered(world.plan.limit, Item::call);
    let outputs = calls.per_key(world.plan.key_limit, Item::key).run_ahead(HOSTS_AHEAD);
    outputs.for_each(Item::deliver).await;
}

/// The usual form, in which an item that waits for its key has a slot.
async fn with_futures(world: &'static World) {
    let plan = &world.plan;
    let keys = &Vec::from_iter((0..plan.key_count()).map(|_| Semaphore::new(plan.key_limit)));
    let calls = iter(world.items()).map(|item| async move {
        let _turn = keys[item.key()].acquire().await.unwrap();
        item.call().await
    });
    calls.buffer_unordered(plan.limit).for_each(Item::deliver).await;
}

async fn with_futures_and_semaphores(world: &'static World, spare: usize) {
    let (plan, slots) = (&world.plan, &Semaphore::new(world.plan.limit));
    let keys = &Vec::from_iter((0..plan.key_count()).map(|_| Semaphore::new(plan.key_limit)));
    let calls = iter(world.items()).map(|item| async move {
        let _turn = keys[item.key()].acquire().await.unwrap();
        let _slot = slots.acquire().await.unwrap();
        item.call().await
    });
    calls.buffer_unordered(plan.limit + spare).for_each(Item::deliver).await;
}

async fn with_futures_buffered_and_semaphores(world: &'static World, spare: usize) {
    let (plan, slots) = (&world.plan, &Semaphore::new(world.plan.limit));
    let keys = &Vec::from_iter((0..plan.key_count()).map(|_| Semaphore::new(plan.key_limit)));
    let calls = iter(world.items()).map(|item| async move {
        let _turn = keys[item.key()].acquire().await.unwrap();
        let _slot = slots.acquire().await.unwrap();
        item.call().await
    });
    calls.buffered_unordered(plan.limit + spare).for_each(Item::deliver).await;
}

async fn with_task_for_each_item(world: &'static World, spare: usize) {
    let (plan, slots) = (&world.plan, Arc::new(Semaphore::new(world.plan.limit)));
    let keys = Arc::<[_]>::from_iter((0..plan.key_count()).map(|_| Semaphore::new(plan.key_limit)));
    let mut tasks = JoinSet::new();
    for item in world.items() {
        let (keys, slots) = (Arc::clone(&keys), Arc::clone(&slots));
        tasks.spawn(async move {
            let _turn = keys[item.key()].acquire().await.unwrap();
            let _slot = slots.acquire().await.unwrap();
            item.call().await.deliver().await;
        });
        if tasks.len() == plan.limit + spare {
            tasks.join_next().await.unwrap().unwrap();
        }
    }
    tasks.join_all().await;
}

/// Tasks may start in any order, so it takes a channel to keep a key's.
async fn with_task_for_each_key(world: &'static World, spare: usize) {
    let slots = Arc::new(Semaphore::new(world.plan.limit));
    let (mut mailboxes, mut tasks) = (HashMap::new(), JoinSet::new());
    for item in world.items() {
        let mailbox = mailboxes.entry(item.key()).or_insert_with(|| {
            let (mailbox, mut items) = mpsc::channel::<Item>(1 + spare);
            let slots = Arc::clone(&slots);
            tasks.spawn(async move {
                while let Some(item) = items.recv().await {
                    let _slot = slots.acquire().await.unwrap();
                    item.call().await.deliver().await;
                }
            });
            mailbox
        });
        mailbox.send(item).await.unwrap();
    }
    drop(mailboxes);
    tasks.join_all().await;
}

async fn with_future_queue(world: &'static World) {
    let groups = (0..world.plan.key_count()).map(|key| (key, world.plan.key_limit));
    let calls = iter(world.items()).map(|item| (1, Some(item.key()), |_| item.call()));
    calls.future_queue_grouped(world.plan.limit, groups).for_each(Item::deliver).await;
}
