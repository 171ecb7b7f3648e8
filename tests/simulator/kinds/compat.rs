//! The sets that stand in for futures' own.

use std::pin::Pin;
use std::task::{Context, Poll};

use conjoin::compat::{FuturesOrdered, FuturesUnordered, SelectAll};
use futures::{Stream, StreamExt};

use super::crawler::{Crawler, NEWCOMER, Set};
use super::outputs::Order;
use super::set::{Members, grow_crawler};
use super::{Build, Kind, Site, Sort};
use crate::model::Value;
use crate::probe::{AnyFuture, AnyStream, Probe};
use crate::world::{self, NodeId};

/// Gives a set the keys that a crawler needs. It removes nothing, short of clearing the set.
struct Keyed<S>(S);

impl<S: Stream<Item = Value> + Unpin> Stream for Keyed<S> {
    type Item = (NodeId, Value);

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        self.0.poll_next_unpin(cx).map(|item| Some((0, item?)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

macro_rules! keyed {
    ($Set:ty, $make:ident) => {
        impl Set for Keyed<$Set> {
            type Key = NodeId;

            fn add(&mut self, site: &Site, index: usize) -> NodeId {
                let member = site.$make(index, NEWCOMER);
                let id = member.id;
                self.0.extend([member]);
                id
            }

            fn remove(&mut self, _: NodeId) -> bool {
                false
            }

            fn contains(&self, id: NodeId) -> bool {
                !world::with(|world| world.nodes[id].is_dropped)
            }

            fn clear(&mut self) {
                self.0.clear();
            }

            fn len(&self) -> usize {
                self.0.len()
            }
        }
    };
}

keyed!(FuturesUnordered<Probe<AnyFuture>>, job);
keyed!(FuturesOrdered<Probe<AnyFuture>>, job);
keyed!(SelectAll<Probe<AnyStream>>, feed);

macro_rules! kind {
    ($Set:ident, $sort:ident, $order:ident $(, $field:ident = $value:expr)?) => {
        Kind {
            name: stringify!($Set),
            weight: 1,
            sides: &["newcomer"],
            grow: |grower, tree| {
                grow_crawler(grower, tree, Sort::$sort);
                $(tree.$field = $value;)?
            },
            build: Build::Stream(|site| Crawler::new(Keyed($Set::new()), site).boxed()),
            model: Some(|_| Members::boxed(Order::$order, usize::MAX)),
        }
    };
}

pub const KINDS: &[Kind] = &[
    kind!(FuturesUnordered, Future, Completion),
    // It is never cleared, as `contains` cannot tell which outputs it holds.
    kind!(FuturesOrdered, Future, Insertion, period = None),
    kind!(SelectAll, Stream, Items),
];
