//! `branch`. A success of the condition stands for `true`.

use futures::FutureExt;

use super::site::shaped;
use super::{Build, Kind, Sort};
use crate::model::{Answer, Event, Model, Value, Verdict, require};
use crate::tree::Part;

const CONDITION: usize = 0;
const IF_TRUE: usize = 1;
const IF_FALSE: usize = 2;

pub const KINDS: &[Kind] = &[Kind {
    name: "branch",
    weight: 1,
    sides: &["condition", "if true", "if false"],
    grow: |grower, tree| tree.sides = grower.children(Sort::Future, 3),
    build: Build::Future(|site| {
        let [condition, if_true, if_false] =
            [CONDITION, IF_TRUE, IF_FALSE].map(|side| site.side_future(side));
        shaped(conjoin::branch(condition.map(|value| value.is_ok()), if_true, if_false), |value| {
            value
        })
    }),
    model: Some(|_| Box::new(Branch([None; 3]))),
}];

struct Branch([Option<Value>; 3]);

impl Branch {
    fn chosen(&self) -> Option<usize> {
        self.0[CONDITION].map(|condition| if condition.is_ok() { IF_TRUE } else { IF_FALSE })
    }
}

impl Model for Branch {
    fn observe(&mut self, part: Part, event: Event) -> Verdict {
        require(self.wants(part), "was polled after the other side was chosen")?;
        if let (Part::Side(side), Event::Gave(value)) = (part, event) {
            self.0[side] = Some(value);
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        self.0[self.chosen()?].map(Some)
    }

    fn wants(&self, part: Part) -> bool {
        self.chosen().is_none_or(|chosen| part == Part::Side(chosen))
    }

    fn width(&self) -> usize {
        3
    }
}
