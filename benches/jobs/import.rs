//! An import: pages of records, a call to its host for each, and one writer of batches.
//!
//! The peers that can be tuned bound what they hold with one semaphore for the whole import, so that
//! whichever stage needs the room can have it.

use std::iter::repeat_n;
use std::sync::Arc;

use conjoin::pipeline::Pipeline;
use future_queue::StreamExt as _;
use futures::channel::mpsc::unbounded;
use futures::future::{join, join3};
use futures::stream::{StreamExt, iter, unfold};
use futures_buffered::BufferedStreamExt;
use harness::OURS;
use pumps::Concurrency;
use tokio::sync::{Semaphore, mpsc};
use tokio_stream::wrappers::UnboundedReceiverStream;

use crate::contender::contenders;
use crate::draws::{CALL_MS, Draws, Latencies, PAGE_MS};
use crate::plan::{BATCH, Plan, WRITE_MS};
use crate::row::Job;
use crate::world::{Item, World};

const PAGE: usize = 100;
const HOSTS: usize = 20;
const RUN_OF_ONE_HOST: usize = 25;
const LIMIT: usize = 16;
const HOST_LIMIT: usize = 4;
const AHEAD: usize = 256;

pub fn job(items: usize, latencies: Latencies) -> Job {
    let mut draws = Draws::new(latencies);
    let runs = (0..items / RUN_OF_ONE_HOST).map(|_| repeat_n(draws.below(HOSTS), RUN_OF_ONE_HOST));
    let plan = Plan {
        keys: runs.flatten().collect(),
        loads: draws.times(items / PAGE, PAGE_MS),
        key_limit: HOST_LIMIT,
        writes: true,
        ..Plan::new(draws.times(items, CALL_MS), LIMIT)
    };
    Job {
        name: "An import",
        ideal_ms: plan.loads[0] + plan.least_for_calls() + WRITE_MS,
        plan,
        allowance: 2 * PAGE + LIMIT + AHEAD + 2 * BATCH,
        contenders: contenders! { "import.rs",
            OURS => ours,
            "futures" => with_futures,
            "futures, channels and semaphores" => with_futures_and_channels(spare),
            "futures-buffered, channels and semaphores" => with_futures_buffered_and_channels(spare),
            "tokio tasks" => with_tasks(spare),
            "pumps, semaphores" => with_pumps_and_semaphores(spare),
            "future-queue, channels" => with_future_queue_and_channels(spare),
        },
    }
}

async fn ours(world: &'static World) {
    let records = Pipeline::new(world.pages()).buffer(1).flatten();
    let rows = records.map_unordered(LIMIT, Item::call).per_key(HOST_LIMIT, Item::key);
    rows.run_ahead(AHEAD).batches(BATCH).for_each(|batch| world.write(batch)).await;
}

async fn with_futures(world: &'static World) {
    let hosts = &[const { Semaphore::const_new(HOST_LIMIT) }; HOSTS];
    let calls = world.pages().flat_map(iter).map(|item| async move {
        let _turn = hosts[item.key()].acquire().await.unwrap();
        item.call().await
    });
    calls.buffer_unordered(LIMIT).chunks(BATCH).for_each(|batch| world.write(batch)).await;
}

async fn with_futures_and_channels(world: &'static World, spare: usize) {
    let (room, slots) = (&Semaphore::new(PAGE + spare), &Semaphore::new(LIMIT));
    let hosts = &[const { Semaphore::const_new(HOST_LIMIT) }; HOSTS];
    let (answered, rows) = unbounded();
    let pages = unfold(world.pages(), |mut pages| async move {
        room.acquire_many(PAGE as u32).await.unwrap().forget();
        Some((pages.next().await?, pages))
    });
    let calls = pages.flat_map(iter).map(|item| async move {
        let _turn = hosts[item.key()].acquire().await.unwrap();
        let _slot = slots.acquire().await.unwrap();
        item.call().await
    });
    let calls = calls.buffer_unordered(PAGE + spare).map(Ok).forward(answered);
    let writes = rows.chunks(BATCH).for_each(|batch| async move {
        world.write(batch).await;
        room.add_permits(BATCH);
    });
    join(calls, writes).await.0.unwrap();
}

async fn with_futures_buffered_and_channels(world: &'static World, spare: usize) {
    let (room, slots) = (&Semaphore::new(PAGE + spare), &Semaphore::new(LIMIT));
    let hosts = &[const { Semaphore::const_new(HOST_LIMIT) }; HOSTS];
    let (answered, rows) = unbounded();
    let pages = unfold(world.pages(), |mut pages| async move {
        room.acquire_many(PAGE as u32).await.unwrap().forget();
        Some((pages.next().await?, pages))
    });
    let calls = pages.flat_map(iter).map(|item| async move {
        let _turn = hosts[item.key()].acquire().await.unwrap();
        let _slot = slots.acquire().await.unwrap();
        item.call().await
    });
    let calls = calls.buffered_unordered(PAGE + spare).map(Ok).forward(answered);
    let writes = rows.chunks(BATCH).for_each(|batch| async move {
        world.write(batch).await;
        room.add_permits(BATCH);
    });
    join(calls, writes).await.0.unwrap();
}

async fn with_tasks(world: &'static World, spare: usize) {
    let (room, slots) = (Arc::new(Semaphore::new(PAGE + spare)), Arc::new(Semaphore::new(LIMIT)));
    let hosts = Arc::new([const { Semaphore::const_new(HOST_LIMIT) }; HOSTS]);
    let ((answered, rows), freed) = (mpsc::unbounded_channel(), Arc::clone(&room));
    tokio::spawn(async move {
        let mut pages = world.pages();
        loop {
            room.acquire_many(PAGE as u32).await.unwrap().forget();
            let Some(page) = pages.next().await else { break };
            for item in page {
                let (hosts, slots, answered) = (hosts.clone(), slots.clone(), answered.clone());
                tokio::spawn(async move {
                    let _turn = hosts[item.key()].acquire().await.unwrap();
                    let _slot = slots.acquire().await.unwrap();
                    answered.send(item.call().await).unwrap();
                });
            }
        }
    });
    let mut batches = UnboundedReceiverStream::new(rows).chunks(BATCH);
    while let Some(batch) = batches.next().await {
        world.write(batch).await;
        freed.add_permits(BATCH);
    }
}

async fn with_pumps_and_semaphores(world: &'static World, spare: usize) {
    let (room, slots) = (Arc::new(Semaphore::new(PAGE + spare)), Arc::new(Semaphore::new(LIMIT)));
    let hosts = Arc::new([const { Semaphore::const_new(HOST_LIMIT) }; HOSTS]);
    let call = move |item: Item| {
        let (hosts, slots) = (Arc::clone(&hosts), Arc::clone(&slots));
        async move {
            let _turn = hosts[item.key()].acquire().await.unwrap();
            let _slot = slots.acquire().await.unwrap();
            item.call().await
        }
    };
    let pages = unfold((world.pages(), Arc::clone(&room)), |(mut pages, room)| async move {
        room.acquire_many(PAGE as u32).await.unwrap().forget();
        Some((pages.next().await?, (pages, room)))
    });
    let records = pumps::Pipeline::from_stream(pages).flatten_iter();
    let rows = records.map(call, Concurrency::concurrent_unordered(PAGE + spare));
    let (mut batches, _tasks) = rows.batch(BATCH).build();
    while let Some(batch) = batches.recv().await {
        world.write(batch).await;
        room.add_permits(BATCH);
    }
}

async fn with_future_queue_and_channels(world: &'static World, spare: usize) {
    let room = &Semaphore::new(PAGE + spare);
    let ((loaded, pages), (answered, rows)) = (unbounded(), unbounded());
    let loads = unfold(world.pages(), |mut pages| async move {
        room.acquire_many(PAGE as u32).await.unwrap().forget();
        Some((Ok(pages.next().await?), pages))
    });
    let calls = pages.flat_map(iter).map(|item: Item| (1, Some(item.key()), |_| item.call()));
    let calls = calls.future_queue_grouped(LIMIT, (0..HOSTS).map(|host| (host, HOST_LIMIT)));
    let writes = rows.chunks(BATCH).for_each(|batch| async move {
        world.write(batch).await;
        room.add_permits(BATCH);
    });
    let (loads, calls, ()) =
        join3(loads.forward(loaded), calls.map(Ok).forward(answered), writes).await;
    loads.and(calls).unwrap();
}
