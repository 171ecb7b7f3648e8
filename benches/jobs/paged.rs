//! Pages that take as long to handle as to load. Each is one item, and its call is the handling.

use conjoin::pipeline::Pipeline;
use futures::StreamExt;
use futures::future::join;
use harness::OURS;
use tokio::sync::mpsc;
use tokio_stream::wrappers::ReceiverStream;

use crate::contender::contenders;
use crate::draws::{Draws, Latencies, PAGE_MS};
use crate::plan::Plan;
use crate::row::Job;
use crate::world::{Item, World};

const PAGES: usize = 10;

pub fn job(_items: usize, latencies: Latencies) -> Job {
    let mut draws = Draws::new(latencies);
    let (loads, calls) = (draws.times(PAGES, PAGE_MS), draws.times(PAGES, PAGE_MS));
    let through = |page: usize| loads[..=page].iter().chain(&calls[page..]).sum();
    Job {
        name: "Pages",
        ideal_ms: (0..PAGES).map(through).fold(0, u64::max),
        plan: Plan { loads, delivers_in_order: true, ..Plan::new(calls, 1) },
        allowance: 2,
        contenders: contenders! { "paged.rs",
            OURS => ours,
            "futures" => with_futures,
            "futures, a loop of joins" => with_joins,
            "tokio tasks" => with_task(spare),
            "pumps" => with_pumps,
        },
    }
}

async fn handle(page: Vec<Item>) {
    for item in page {
        item.call().await.deliver().await;
    }
}

async fn ours(world: &'static World) {
    Pipeline::new(world.pages()).buffer(1).for_each(handle).await;
}

async fn with_futures(world: &'static World) {
    world.pages().for_each(handle).await;
}

async fn with_joins(world: &'static World) {
    let mut pages = world.pages();
    let mut next = pages.next().await;
    while let Some(page) = next {
        ((), next) = join(handle(page), pages.next()).await;
    }
}

async fn with_task(world: &'static World, spare: usize) {
    let (sender, loaded) = mpsc::channel(1 + spare);
    tokio::spawn(async move {
        let mut pages = world.pages();
        while let (Ok(place), Some(page)) = (sender.reserve().await, pages.next().await) {
            place.send(page);
        }
    });
    ReceiverStream::new(loaded).for_each(handle).await;
}

async fn with_pumps(world: &'static World) {
    let (loaded, _tasks) = pumps::Pipeline::from_stream(world.pages()).build();
    ReceiverStream::new(loaded).for_each(handle).await;
}
