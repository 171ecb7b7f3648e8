//! A `FutureSet` or `in_completion_order` that feeds a map, or a loop with `alongside`.

use conjoin::{FutureSet, InCompletionOrder, Key};
use futures::{FutureExt, StreamExt};

use super::chain::{Chain, second_jobs, second_limit};
use super::joins::{grow_collection, limited};
use super::map_model::{Map, OnError};
use super::maps::{Pipeline, loop_alongside, map};
use super::outputs::Order;
use super::set::{Completions, Members, with_index};
use super::{Build, Kind, Site, Sort};
use crate::grow::Grower;
use crate::model::{Model, Value};
use crate::probe::{AnyFuture, Probe};
use crate::tree::Tree;

macro_rules! mapped {
    ($name:literal, $stream:expr, $value:expr, $model:expr) => {
        Kind {
            name: concat!($name, ".map_ordered"),
            weight: 1,
            sides: &["second job"],
            grow,
            build: Build::Stream(|site| {
                $stream(&site).map_ordered(second_limit(&site.tree), second_jobs(site, $value)).boxed()
            }),
            model: Some(|site| {
                let second = map!(model second_limit(&site.tree), map_ordered);
                Box::new(Chain { first: $model(site), second })
            }),
        }
    };
}

macro_rules! looped {
    ($name:literal, $stream:expr, $value:expr, $model:expr) => {
        Kind {
            name: concat!($name, ".alongside"),
            weight: 1,
            sides: &["consumer"],
            grow,
            build: Build::Future(|site| loop_alongside($stream(&site), $value, site).boxed()),
            model: Some(|site| Pipeline::boxed($model(site), false)),
        }
    };
}

pub const KINDS: &[Kind] = &[
    mapped!("FutureSet", set, without_key, members),
    looped!("FutureSet", set, without_key, members),
    mapped!("in_completion_order", completions, indexed, Completions::boxed),
    looped!("in_completion_order", completions, indexed, Completions::boxed),
];

fn grow(grower: &mut Grower, tree: &mut Tree) {
    grow_collection(grower, tree);
    tree.sides = vec![grower.repeated(Sort::Future, 8)];
    tree.count = Some(grower.random.pick(&[1, 2, 8]));
}

fn set(site: &Site) -> FutureSet<Probe<AnyFuture>> {
    limited!(site, FutureSet::from_iter(site.futures()))
}

fn members(site: &Site) -> Box<dyn Model> {
    Members::boxed(Order::Completion, site.tree.most_running())
}

fn without_key((_, value): (Key, Value)) -> Value {
    value
}

fn completions(site: &Site) -> InCompletionOrder<Probe<AnyFuture>> {
    limited!(site, conjoin::in_completion_order(site.futures()))
}

fn indexed((index, value): (usize, Value)) -> Value {
    with_index(index, value)
}
