//! Futures and streams that follow a script.

use futures::stream::unfold;
use futures::{FutureExt, StreamExt};

use super::{Build, Kind, Site, Sort};
use crate::model::{Value, digest};
use crate::probe::{AnyFuture, AnyStream};
use crate::script::{BUDGET, perform};
use crate::tree::Tree;

pub static KINDS: [Kind; 3] = [
    Kind {
        name: "leaf",
        weight: 1,
        sides: &[],
        grow: |grower, tree| {
            tree.script = grower.script();
            tree.fails = grower.random.one_in(4);
        },
        build: Build::Future(leaf),
        model: None,
    },
    Kind {
        name: "items",
        weight: 3,
        sides: &[],
        grow: |grower, tree| {
            tree.script = grower.script();
            tree.count = Some(grower.length());
            tree.fails = grower.random.one_in(6);
        },
        build: Build::Stream(items),
        model: None,
    },
    Kind {
        name: "backlog",
        weight: 1,
        sides: &[],
        grow: |grower, tree| tree.count = Some(grower.length()),
        build: Build::Stream(backlog),
        model: None,
    },
];

/// A future that is ready, or a stream that is empty.
pub fn blank_leaf(sort: Sort) -> Tree {
    Tree::new(KINDS.iter().find(|kind| kind.sort() == sort).expect("each sort has a leaf"))
}

fn value(site: &Site, index: usize, is_error: bool) -> Value {
    let number = digest([site.id as u64, index as u64]);
    if is_error { Err(number) } else { Ok(number) }
}

fn leaf(site: Site) -> AnyFuture {
    async move {
        perform(&site.tree.script).await;
        value(&site, 0, site.tree.fails)
    }
    .boxed()
}

/// Performs the script before each of `count` items, and before the end.
fn items(site: Site) -> AnyStream {
    unfold((site, 0), async |(site, index)| {
        perform(&site.tree.script).await;
        let item = value(&site, index, site.tree.fails && index % 3 == 2);
        (index < site.tree.count.unwrap_or(0)).then_some((item, (site, index + 1)))
    })
    .boxed()
}

/// A tokio channel that always has the next of `count` items waiting, and is then closed.
fn backlog(site: Site) -> AnyStream {
    let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
    let mut unsent = 0..site.tree.count.unwrap_or(0);
    let mut sender = Some(sender);
    futures::stream::poll_fn(move |cx| {
        if let (true, Some(open)) = (receiver.is_empty(), &sender) {
            for index in unsent.by_ref().take(BUDGET / 8) {
                open.send(value(&site, index, false)).unwrap();
            }
            sender.take_if(|_| unsent.is_empty());
        }
        receiver.poll_recv(cx)
    })
    .boxed()
}
