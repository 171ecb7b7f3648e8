//! `any_ok` that starts its inputs one after another.

use super::joins::{first_success, grow_collection, indexed, limited};
use super::outputs::Outputs;
use super::site::shaped;
use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Verdict, require};
use crate::tree::Part;

const DELAY: usize = 0;

pub const KINDS: &[Kind] = &[Kind {
    name: "stagger",
    weight: 2,
    sides: &["delay"],
    grow: |grower, tree| {
        grow_collection(grower, tree);
        tree.sides = vec![grower.repeated(Sort::Future, tree.inputs.len())];
    },
    build: Build::Future(|site| {
        let any = limited!(site, conjoin::any_ok(site.futures()));
        shaped(any.stagger(move || site.side_future(DELAY)), |first| {
            first.map_err(|errors| indexed(errors.into_vec()))
        })
    }),
    model: Some(|site| {
        let outputs = Outputs::new(&site.tree);
        Box::new(Stagger { site: site.clone(), outputs, starts_earned: 1, owes_a_start: true })
    }),
}];

struct Stagger {
    site: Site,
    outputs: Outputs,
    /// Each failure and each delay that passes allows a start.
    starts_earned: usize,
    /// But where several come together, only one start is demanded.
    owes_a_start: bool,
}

impl Model for Stagger {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        match (part, event) {
            (Part::Input(index), Event::Started) => {
                self.owes_a_start = false;
                require(index < self.starts_earned, "started before its delay had passed")?;
            }
            (_, Event::Gave(_)) => {
                self.starts_earned += 1;
                self.owes_a_start = true;
            }
            _ => {}
        }
        match part {
            Part::Input(index) => self.outputs.observe(index, event),
            Part::Side(_) => Ok(()),
        }
    }

    fn answer(&self) -> Option<Answer> {
        first_success(&self.outputs, &self.site.tree).map(Some)
    }

    fn wants(&self, part: Part) -> bool {
        let next = self.outputs.started;
        let has_room = next < self.outputs.by_input.len() && self.outputs.is_within_limit(next);
        match part {
            Part::Input(index) => index < next || (index == next && has_room && self.owes_a_start),
            Part::Side(_) => has_room,
        }
    }

    fn width(&self) -> usize {
        2 * self.outputs.width().min(self.outputs.started + 1)
    }
}
