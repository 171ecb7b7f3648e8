//! Calls whose outputs one writer stores in batches.

use std::sync::Arc;

use conjoin::pipeline::Pipeline;
use futures::future::join;
use futures::stream::{StreamExt, iter};
use futures_buffered::BufferedStreamExt;
use harness::OURS;
use pumps::Concurrency;
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::ReceiverStream;

use crate::contender::contenders;
use crate::draws::{CALL_MS, Draws, Latencies};
use crate::plan::{BATCH, Plan, WRITE_MS};
use crate::row::Job;
use crate::world::{Item, World};

const LIMIT: usize = 16;

pub fn job(items: usize, latencies: Latencies) -> Job {
    let calls = Draws::new(latencies).times(items, CALL_MS);
    let plan = Plan { writes: true, ..Plan::new(calls, LIMIT) };
    Job {
        name: "Batched writes",
        ideal_ms: plan.least_for_calls() + WRITE_MS,
        plan,
        allowance: LIMIT + 2 * BATCH,
        contenders: contenders! { "batched.rs",
            OURS => ours,
            "futures" => with_futures,
            "futures, a channel" => with_futures_and_channel(spare),
            "futures-buffered" => with_futures_buffered,
            "futures-buffered, a channel" => with_futures_buffered_and_channel(spare),
            "tokio tasks" => with_tasks(spare),
            "pumps" => with_pumps,
            "pumps, futures' chunks" => with_pumps_and_chunks(spare),
        },
    }
}

async fn ours(world: &'static World) {
    let rows = Pipeline::iter(world.items()).map_unordered(LIMIT, Item::call);
    rows.batches(BATCH).for_each(|batch| world.write(batch)).await;
}

async fn with_futures(world: &'static World) {
    let rows = iter(world.items()).map(Item::call).buffer_unordered(LIMIT);
    rows.chunks(BATCH).for_each(|batch| world.write(batch)).await;
}

async fn with_futures_and_channel(world: &'static World, spare: usize) {
    let (sender, receiver) = futures::channel::mpsc::channel(spare);
    let rows = iter(world.items()).map(Item::call).buffer_unordered(LIMIT);
    let writes = receiver.chunks(BATCH).for_each(|batch| world.write(batch));
    join(rows.map(Ok).forward(sender), writes).await.0.unwrap();
}

async fn with_futures_buffered(world: &'static World) {
    let rows = iter(world.items()).map(Item::call).buffered_unordered(LIMIT);
    rows.chunks(BATCH).for_each(|batch| world.write(batch)).await;
}

async fn with_futures_buffered_and_channel(world: &'static World, spare: usize) {
    let (sender, receiver) = futures::channel::mpsc::channel(spare);
    let rows = iter(world.items()).map(Item::call).buffered_unordered(LIMIT);
    let writes = receiver.chunks(BATCH).for_each(|batch| world.write(batch));
    join(rows.map(Ok).forward(sender), writes).await.0.unwrap();
}

async fn with_tasks(world: &'static World, spare: usize) {
    let (sender, rows) = mpsc::channel(1 + spare);
    tokio::spawn(async move {
        let (slots, mut items) = (Arc::new(Semaphore::new(LIMIT)), world.items());
        loop {
            let slot = Arc::clone(&slots).acquire_owned().await.unwrap();
            let Some(item) = items.next() else { break };
            let sender = sender.clone();
            tokio::spawn(async move {
                sender.send(item.call().await).await.unwrap();
                drop(slot);
            });
        }
    });
    ReceiverStream::new(rows).chunks(BATCH).for_each(|batch| world.write(batch)).await;
}

async fn with_pumps(world: &'static World) {
    let items = pumps::Pipeline::from_iter(world.items());
    let rows = items.map(Item::call, Concurrency::concurrent_unordered(LIMIT));
    let (batches, _tasks) = rows.batch(BATCH).build();
    ReceiverStream::new(batches).for_each(|batch| world.write(batch)).await;
}

/// Its own `batch` can hold three batches, and this form can be kept to two.
async fn with_pumps_and_chunks(world: &'static World, spare: usize) {
    let items = pumps::Pipeline::from_iter(world.items());
    let rows = items.map(Item::call, Concurrency::concurrent_unordered(LIMIT));
    let (rows, _tasks) = rows.backpressure(1 + spare).build();
    ReceiverStream::new(rows).chunks(BATCH).for_each(|batch| world.write(batch)).await;
}
