//! Joins and races of tuples and arrays, and of collections.

use std::convert::identity;

use super::containers::{IntoList, array, as_fixed};
use super::outputs::Outputs;
use super::site::shaped;
use super::{Build, Kind, MakeModel, Site, Sort};
use crate::grow::Grower;
use crate::model::{Answer, Event, Model, Value, Verdict, digest, number, require, row};
use crate::probe::AnyFuture;
use crate::tree::{Container, Part, Tree};

/// Applies the node's limit, if it has one.
macro_rules! limited {
    ($site:ident, $join:expr) => {{
        let join = $join;
        match $site.tree.limit {
            Some(limit) => join.limit(limit),
            None => join,
        }
    }};
}
pub(super) use limited;

macro_rules! fixed {
    ($name:ident $(. $option:ident)?, $shape:expr, $rule:expr) => {
        kind(
            concat!(stringify!($name) $(, ".", stringify!($option))?),
            |grower, tree| grower.fill(tree, Sort::Future, &[Container::Tuple, Container::Array]),
            |site| {
                let inputs = site.futures();
                as_fixed!(site.tree, inputs => shaped(conjoin::$name(inputs)$(.$option())?, $shape))
            },
            |site| Join::boxed(site, $rule, manner!($($option)?)),
        )
    };
}

macro_rules! manner {
    () => {
        Manner::Plain
    };
    (biased) => {
        Manner::Biased
    };
    (fair) => {
        Manner::Fair
    };
    (graceful) => {
        Manner::Graceful
    };
}

/// A macro of the `combine!` family, whose constructor makes a digest of what `$number` gives.
macro_rules! combining {
    ($name:ident, $number:expr, $shape:expr, $rule:expr) => {
        kind(
            concat!(stringify!($name), "!"),
            |grower, tree| grower.fill(tree, Sort::Future, &[Container::Tuple]),
            |site| match site.tree.inputs.len() {
                2 => combining!(@ $name, site, $number, $shape; a b),
                3 => combining!(@ $name, site, $number, $shape; a b c),
                _ => combining!(@ $name, site, $number, $shape; a b c d),
            },
            |site| Join::boxed(site, $rule, Manner::Plain),
        )
    };
    (@ $name:ident, $site:ident, $number:expr, $shape:expr; $($input:ident)+) => {{
        let [$($input),+] = array($site.futures());
        shaped(conjoin::$name!($($input,)+ |$($input),+| digest([$($input),+].map($number))), $shape)
    }};
}

macro_rules! collection {
    ($name:ident $(. $option:ident)?, $shape:expr, $rule:expr) => {
        collection!($name $(. $option)?, |site| conjoin::$name(site.futures()), $shape, $rule)
    };
    ($name:ident $(. $option:ident)?, |$site:ident| $call:expr, $shape:expr, $rule:expr) => {
        kind(
            concat!(stringify!($name) $(, ".", stringify!($option))?),
            grow_collection,
            |$site| shaped(limited!($site, $call$(.$option())?), $shape),
            |site| Join::boxed(site, $rule, manner!($($option)?)),
        )
    };
}

pub const KINDS: &[Kind] = &[
    fixed!(join, |all| row(IntoList::<Value>::into_list(all)), every_output),
    fixed!(try_join, |all| all.map(|all| digest(all.into_list())), every_success),
    fixed!(race, |first| first, first_output),
    fixed!(race_ok, |first| first.map_err(indexed_errors), first_success),
    fixed!(join.biased, |all| row(IntoList::<Value>::into_list(all)), every_output),
    fixed!(try_join.biased, |all| all.map(|all| digest(all.into_list())), every_success),
    fixed!(race.biased, |first| first, first_output),
    fixed!(race.fair, |first| first, first_output),
    fixed!(race_ok.fair, |first| first.map_err(indexed_errors), first_success),
    combining!(combine, number, Ok, every_output),
    combining!(try_combine, identity, identity, every_success),
    combining!(validate, identity, |all| all.map_err(indexed_errors), every_success_or_every_error),
    collection!(try_all_of.graceful, |all| all.map(digest), every_success),
    collection!(any_of.fair, |first| first.unwrap_or(Err(0)), first_output),
    collection!(any_ok.fair, |first| first.map_err(indexed_errors), first_success),
    collection!(all_of, row, every_output),
    collection!(try_all_of, |all| all.map(digest), every_success),
    collection!(any_of, |first| first.unwrap_or(Err(0)), first_output),
    collection!(any_ok, |first| first.map_err(indexed_errors), first_success),
    collection!(
        validate_all,
        |all| all.map(digest).map_err(indexed_errors),
        every_success_or_every_error
    ),
    collection!(
        successful_as_list,
        |all| row(all.into_iter().map(|success| success.map(Ok))),
        |outputs, _| Some(row(outputs.all()?.map(|value| value.ok().map(Ok))))
    ),
    collection!(
        successful_as_list_with,
        |site| conjoin::successful_as_list_with(site.futures(), |error| number(Err(error))),
        |all| Ok(digest(all)),
        every_output
    ),
    collection!(
        all_as_map,
        |site| conjoin::all_as_map(site.futures().into_iter().enumerate()),
        |all: Vec<_>| Ok(indexed(all.into_iter().map(|(key, value)| (key, number(value))))),
        |outputs, _| Some(Ok(indexed(outputs.all()?.map(number).enumerate())))
    ),
    collection!(
        try_all_as_map,
        |site| conjoin::try_all_as_map(site.futures().into_iter().enumerate()),
        keyed,
        every_keyed_success
    ),
    collection!(
        try_all_as_map.graceful,
        |site| conjoin::try_all_as_map(site.futures().into_iter().enumerate()),
        keyed,
        every_keyed_success
    ),
    Kind {
        grow: |grower, tree| {
            grow_collection(grower, tree);
            tree.count = Some(grower.random.below(tree.inputs.len() + 2));
        },
        ..collection!(
            quorum,
            |site| conjoin::quorum(site.tree.count.unwrap(), site.futures()),
            |votes| votes.map(indexed).map_err(indexed_errors),
            enough_successes
        )
    },
];

const fn kind(
    name: &'static str,
    grow: fn(&mut Grower, &mut Tree),
    build: fn(Site) -> AnyFuture,
    model: MakeModel,
) -> Kind {
    Kind { name, weight: 1, sides: &[], grow, build: Build::Future(build), model: Some(model) }
}

pub fn grow_collection(grower: &mut Grower, tree: &mut Tree) {
    grower.fill(tree, Sort::Future, &[Container::Vec]);
    tree.limit = grower.limit();
}

pub fn indexed(pairs: impl IntoIterator<Item = (usize, u64)>) -> u64 {
    digest(pairs.into_iter().flat_map(|(index, number)| [index as u64, number]))
}

fn indexed_errors(errors: conjoin::Errors<u64>) -> u64 {
    indexed(errors.into_vec())
}

fn keyed(all: Result<Vec<(usize, u64)>, (usize, u64)>) -> Value {
    all.map(indexed).map_err(|error| indexed([error]))
}

fn errors_in_input_order(outputs: &Outputs) -> u64 {
    let mut errors = outputs.errors.clone();
    errors.sort_unstable();
    indexed(errors)
}

/// The result, if the outputs so far decide it.
type Rule = fn(&Outputs, &Tree) -> Option<Value>;

fn every_output(outputs: &Outputs, _: &Tree) -> Option<Value> {
    outputs.all().map(row)
}

fn every_success(outputs: &Outputs, tree: &Tree) -> Option<Value> {
    outputs.errors.first().map(|&(_, error)| Err(error)).or_else(|| every_output(outputs, tree))
}

fn every_keyed_success(outputs: &Outputs, _: &Tree) -> Option<Value> {
    match outputs.errors.first() {
        Some(&error) => Some(Err(indexed([error]))),
        None => Some(Ok(indexed(outputs.all()?.map(number).enumerate()))),
    }
}

fn every_success_or_every_error(outputs: &Outputs, tree: &Tree) -> Option<Value> {
    let all = every_output(outputs, tree)?;
    Some(if outputs.errors.is_empty() { all } else { Err(errors_in_input_order(outputs)) })
}

fn first_output(outputs: &Outputs, _: &Tree) -> Option<Value> {
    outputs.finished.first().map(|&(_, first)| first).or(outputs.are_all_in().then_some(Err(0)))
}

pub fn first_success(outputs: &Outputs, _: &Tree) -> Option<Value> {
    let success = outputs.successes.first().map(|&(_, success)| Ok(success));
    success.or_else(|| outputs.are_all_in().then(|| Err(errors_in_input_order(outputs))))
}

fn enough_successes(outputs: &Outputs, tree: &Tree) -> Option<Value> {
    let needed = tree.count?;
    if outputs.successes.len() >= needed {
        return Some(Ok(indexed(outputs.successes.iter().copied())));
    }
    (tree.inputs.len() - outputs.errors.len() < needed).then(|| Err(errors_in_input_order(outputs)))
}

#[derive(Clone, Copy, PartialEq)]
enum Manner {
    Plain,
    /// Only the earliest unfinished input is safe from starving.
    Biased,
    /// Any input may start first, and the rest go round from there.
    Fair,
    /// The result waits for the inputs that have started.
    Graceful,
}

struct Join {
    site: Site,
    rule: Rule,
    manner: Manner,
    outputs: Outputs,
    result: Option<Value>,
}

impl Join {
    fn boxed(site: &Site, rule: Rule, manner: Manner) -> Box<dyn Model> {
        let outputs = Outputs::new(&site.tree);
        let result = rule(&outputs, &site.tree);
        Box::new(Self { site: site.clone(), rule, manner, result, outputs })
    }

    fn is_finishing(&self, index: usize) -> bool {
        self.manner == Manner::Graceful && index < self.outputs.started
    }
}

impl Model for Join {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let Part::Input(index) = part else { unreachable!("a join has only inputs") };
        if self.result.is_some() && event != Event::Made && !self.is_finishing(index) {
            return Err("was polled after the result was decided".to_owned());
        }
        if self.manner == Manner::Fair && event == Event::Started {
            if self.outputs.started == 0 {
                self.outputs.first = index;
            }
            require(self.outputs.turn_of(index) == self.outputs.started, "started out of turn")?;
        }
        self.outputs.observe(index, event)?;
        if let Event::Gave(_) = event {
            self.result = (self.rule)(&self.outputs, &self.site.tree);
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        let is_any_running = self.outputs.finished.len() < self.outputs.started;
        self.result.filter(|_| !(self.manner == Manner::Graceful && is_any_running)).map(Some)
    }

    fn wants(&self, part: Part) -> bool {
        let Part::Input(index) = part else { return false };
        match (self.result, self.manner) {
            (Some(_), _) => self.is_finishing(index),
            (None, Manner::Biased) => self.outputs.by_input[..index].iter().all(Option::is_some),
            (None, _) => self.outputs.is_within_limit(index),
        }
    }

    fn width(&self) -> usize {
        self.outputs.width()
    }

    fn starts_in_order(&self) -> bool {
        self.manner != Manner::Fair
    }
}
