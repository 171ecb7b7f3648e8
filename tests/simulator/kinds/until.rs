//! `all_of` with a deadline.

use super::joins::{grow_collection, limited};
use super::outputs::Outputs;
use super::site::shaped;
use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Verdict, row};
use crate::script::{BUDGET, Step};
use crate::tree::{Part, Tree};
use crate::world::ROOT;

const SIGNAL: usize = 0;

pub const KINDS: &[Kind] = &[Kind {
    name: "until",
    weight: 3,
    sides: &["signal"],
    grow: |grower, tree| {
        grow_collection(grower, tree);
        tree.sides = vec![grower.child(Sort::Future)];
    },
    build: Build::Future(|site| {
        shaped(limited!(site, conjoin::all_of(site.futures())).until(site.side_future(SIGNAL)), row)
    }),
    model: Some(|site| {
        Box::new(Until {
            site: site.clone(),
            outputs: Outputs::new(&site.tree),
            is_signalled: false,
        })
    }),
}];

struct Until {
    site: Site,
    outputs: Outputs,
    is_signalled: bool,
}

/// The units of budget that a leaf needs to finish, if it needs nothing else.
fn units_needed(tree: &Tree) -> Option<usize> {
    let units = tree.script.iter().map(|step| match step {
        Step::Spend(units) => Some(*units),
        Step::SpendNested { depth, times } => times.checked_mul(depth + 1),
        _ => None,
    });
    if tree.kind.is_leaf() { units.sum() } else { None }
}

impl Until {
    /// The most units that an input can need, and still be told from a hog. Below the root, a
    /// sibling may leave only one unit at every poll.
    fn most_units_of_a_ready_input(&self) -> usize {
        match (cfg!(feature = "tokio") && !self.site.may_go_dry, self.site.id) {
            (true, ROOT) => BUDGET / 2,
            (true, _) => 1,
            (false, _) => 0,
        }
    }
}

impl Model for Until {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match part {
            Part::Input(index) => return self.outputs.observe(index, event),
            Part::Side(_) => self.is_signalled |= matches!(event, Event::Gave(_)),
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        (self.is_signalled || self.outputs.are_all_in())
            .then(|| Some(row(self.outputs.by_input.iter().copied())))
    }

    fn answered(&mut self) -> Verdict {
        let had_a_place = self.outputs.started.max(self.outputs.limit);
        let mut inputs = self.site.tree.inputs.iter().zip(&self.outputs.by_input).take(had_a_place);
        let is_ready = |input| {
            units_needed(input).is_some_and(|units| units <= self.most_units_of_a_ready_input())
        };
        match inputs.position(|(input, output)| output.is_none() && is_ready(input)) {
            Some(index) => Err(format!("input {index} was ready, and its value was lost")),
            None => Ok(()),
        }
    }

    fn wants(&self, part: Part) -> bool {
        match part {
            Part::Input(index) => !self.is_signalled && self.outputs.is_within_limit(index),
            Part::Side(_) => true,
        }
    }

    fn width(&self) -> usize {
        // A deadline that comes before the first poll gives every input its chance, even under a limit.
        2 * if self.is_signalled { self.outputs.by_input.len() } else { self.outputs.width() }
    }
}
