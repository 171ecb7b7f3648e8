//! Merges, zips and `combine_latest`, of tuples, arrays and `Vec`s.

use std::collections::{BTreeSet, VecDeque};

use futures::StreamExt;

use super::containers::{IntoList, as_any};
use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Value, Verdict, require, row};
use crate::tree::{Container, Part};

macro_rules! kind {
    ($name:ident $(. $option:ident)?, weight: $weight:expr, $shape:expr, $rule:expr) => {
        Kind {
            name: concat!(stringify!($name) $(, ".", stringify!($option))?),
            weight: $weight,
            sides: &[],
            grow: |grower, tree| {
                grower.fill(tree, Sort::Stream, &[Container::Tuple, Container::Array, Container::Vec])
            },
            build: Build::Stream(|site| {
                let inputs = site.streams();
                as_any!(site.tree, inputs => conjoin::stream::$name(inputs)$(.$option())?.map($shape).boxed())
            }),
            model: Some(|site| Combined::boxed(site, $rule)),
        }
    };
}

pub const KINDS: &[Kind] = &[
    kind!(merge, weight: 4, |item| item, Rule::Merge),
    kind!(merge.biased, weight: 2, |item| item, Rule::BiasedMerge),
    kind!(combine_latest, weight: 2, |items| row(IntoList::<Value>::into_list(items)), Rule::Latest),
    kind!(zip, weight: 1, |items| row(IntoList::<Value>::into_list(items)), Rule::Zip),
    kind!(zip_longest, weight: 1, |items| row(IntoList::<Answer>::into_list(items)), Rule::ZipLongest),
];

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Merge,
    /// Only the earliest input that has not ended is safe from starving.
    BiasedMerge,
    Latest,
    Zip,
    ZipLongest,
}

struct Combined {
    rule: Rule,
    held: Vec<Option<Value>>,
    holding: usize,
    ended: BTreeSet<usize>,
    /// An input has ended that every further row would need.
    is_cut_short: bool,
    ungiven: VecDeque<Value>,
}

impl Combined {
    fn boxed(site: &Site, rule: Rule) -> Box<dyn Model> {
        let held = vec![None; site.tree.inputs.len()];
        Box::new(Self {
            rule,
            held,
            holding: 0,
            ended: BTreeSet::new(),
            is_cut_short: false,
            ungiven: VecDeque::new(),
        })
    }

    fn is_zip(&self) -> bool {
        matches!(self.rule, Rule::Zip | Rule::ZipLongest)
    }

    fn has_zipped_row(&self) -> bool {
        self.is_zip()
            && !self.is_cut_short
            && self.holding > 0
            && self.holding + self.ended.len() == self.held.len()
    }
}

impl Model for Combined {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        let Part::Input(index) = part else { unreachable!("it has only inputs") };
        match event {
            Event::Gave(item) if matches!(self.rule, Rule::Merge | Rule::BiasedMerge) => {
                self.ungiven.push_back(item)
            }
            Event::Gave(item) => {
                require(self.wants(part), "was pulled with no row to put its item in")?;
                self.holding += usize::from(self.held[index].replace(item).is_none());
                if self.rule == Rule::Latest && self.holding == self.held.len() {
                    self.ungiven.push_back(row(self.held.iter().copied()));
                }
            }
            Event::Ended => {
                self.ended.insert(index);
                self.is_cut_short |=
                    matches!(self.rule, Rule::Zip | Rule::Latest) && self.held[index].is_none();
            }
            Event::Made | Event::Started | Event::Lost => {}
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        if self.has_zipped_row() {
            return Some(Some(row(self.held.iter().copied())));
        }
        let next = self.ungiven.front().copied();
        (next.is_some() || self.is_cut_short || self.ended.len() == self.held.len()).then_some(next)
    }

    fn answered(&mut self) -> Verdict {
        self.ungiven.pop_front();
        if self.is_zip() {
            self.held.fill(None);
            self.holding = 0;
        }
        Ok(())
    }

    fn wants(&self, part: Part) -> bool {
        if let (Rule::BiasedMerge, Part::Input(index)) = (self.rule, part) {
            return (0..index).all(|earlier| self.ended.contains(&earlier));
        }
        let is_holding = matches!(part, Part::Input(index) if self.held[index].is_some());
        !(self.is_cut_short || (self.is_zip() && is_holding))
    }

    fn width(&self) -> usize {
        self.held.len()
    }
}
