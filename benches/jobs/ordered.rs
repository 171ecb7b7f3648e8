//! Calls whose outputs are wanted in order.

use std::sync::Arc;

use conjoin::pipeline::Pipeline;
use futures::stream::{StreamExt, iter};
use futures_buffered::BufferedStreamExt;
use harness::OURS;
use pumps::Concurrency;
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::ReceiverStream;

use crate::contender::contenders;
use crate::draws::{CALL_MS, Draws, Latencies};
use crate::plan::Plan;
use crate::row::Job;
use crate::world::{Item, World};

const LIMIT: usize = 16;
const AHEAD: usize = 256;

pub fn job(items: usize, latencies: Latencies) -> Job {
    let calls = Draws::new(latencies).times(items, CALL_MS);
    let plan = Plan { delivers_in_order: true, ..Plan::new(calls, LIMIT) };
    Job {
        name: "Ordered calls",
        ideal_ms: plan.least_for_calls(),
        plan,
        // One more is with the consumer.
        allowance: LIMIT + AHEAD + 1,
        contenders: contenders! { "ordered.rs",
            OURS => ours,
            "futures" => with_futures,
            "futures, a semaphore" => with_futures_and_semaphore(spare),
            "futures-buffered" => with_futures_buffered,
            "tokio tasks" => with_tasks(spare),
            "pumps" => with_pumps,
            "pumps, a semaphore" => with_pumps_and_semaphore(spare),
        },
    }
}

async fn ours(world: &'static World) {
    let outputs = Pipeline::iter(world.items()).map_ordered(LIMIT, Item::call).run_ahead(AHEAD);
    outputs.for_each(Item::deliver).await;
}

async fn with_futures(world: &'static World) {
    iter(world.items()).map(Item::call).buffered(LIMIT).for_each(Item::deliver).await;
}

async fn with_futures_and_semaphore(world: &'static World, spare: usize) {
    let slots = &Semaphore::new(LIMIT);
    let calls = iter(world.items()).map(|item| async move {
        let _slot = slots.acquire().await.unwrap();
        item.call().await
    });
    calls.buffered(LIMIT + spare).for_each(Item::deliver).await;
}

async fn with_futures_buffered(world: &'static World) {
    iter(world.items()).map(Item::call).buffered_ordered(LIMIT).for_each(Item::deliver).await;
}

async fn with_tasks(world: &'static World, spare: usize) {
    let (sender, mut tasks) = mpsc::channel(LIMIT - 1 + spare);
    tokio::spawn(async move {
        let (slots, mut items) = (Arc::new(Semaphore::new(LIMIT)), world.items());
        loop {
            let place = sender.reserve().await.unwrap();
            let slot = Arc::clone(&slots).acquire_owned().await.unwrap();
            let Some(item) = items.next() else { break };
            place.send(tokio::spawn(async move {
                let _slot = slot;
                item.call().await
            }));
        }
    });
    while let Some(task) = tasks.recv().await {
        task.await.unwrap().deliver().await;
    }
}

async fn with_pumps(world: &'static World) {
    let items = pumps::Pipeline::from_iter(world.items());
    let (outputs, _tasks) = items.map(Item::call, Concurrency::concurrent_ordered(LIMIT)).build();
    ReceiverStream::new(outputs).for_each(Item::deliver).await;
}

async fn with_pumps_and_semaphore(world: &'static World, spare: usize) {
    let slots = Arc::new(Semaphore::new(LIMIT));
    let call = move |item: Item| {
        let slots = Arc::clone(&slots);
        async move {
            let _slot = slots.acquire().await.unwrap();
            item.call().await
        }
    };
    let items = pumps::Pipeline::from_iter(world.items());
    let (outputs, _tasks) = items.map(call, Concurrency::concurrent_ordered(LIMIT + spare)).build();
    ReceiverStream::new(outputs).for_each(Item::deliver).await;
}
