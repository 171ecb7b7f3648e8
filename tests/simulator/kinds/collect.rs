//! A loop over a stream, as a user would write it. It is what lets a stream stand inside a join.

use futures::{FutureExt, StreamExt};

use super::{Build, Kind, Site, Sort};
use crate::model::{Answer, Event, Model, Verdict, digest, number};
use crate::probe::AnyFuture;
use crate::script::wake_self;
use crate::tree::Part;

const STREAM: usize = 0;

pub const KINDS: &[Kind] = &[Kind {
    name: "collect",
    weight: 3,
    sides: &["stream"],
    grow: |grower, tree| {
        tree.sides = vec![grower.child(Sort::Stream)];
        tree.count = Some(grower.length());
        tree.period = Some(grower.random.pick(&[1, 3, 200]));
    },
    build: Build::Future(collect),
    model: Some(|site| Box::new(Collect { sum: 0, items_wanted: site.tree.count.unwrap() })),
}];

/// Takes up to `count` items, and yields between every `period` of them.
fn collect(site: Site) -> AnyFuture {
    let mut stream = site.side_stream(STREAM);
    async move {
        let mut sum = 0;
        for index in 0..site.tree.count.unwrap() {
            if index > 0 && index % site.tree.period.unwrap() == 0 {
                wake_self().await;
            }
            let Some(item) = stream.next().await else { break };
            sum = digest([sum, number(item)]);
        }
        Ok(sum)
    }
    .boxed()
}

struct Collect {
    sum: u64,
    items_wanted: usize,
}

impl Model for Collect {
    fn observe(&mut self, _: Part, event: Event) -> Verdict {
        match event {
            Event::Gave(item) => {
                self.sum = digest([self.sum, number(item)]);
                self.items_wanted -= 1;
            }
            Event::Ended => self.items_wanted = 0,
            Event::Made | Event::Started | Event::Lost => {}
        }
        Ok(())
    }

    fn answer(&self) -> Option<Answer> {
        (self.items_wanted == 0).then_some(Some(Ok(self.sum)))
    }

    fn wants(&self, _: Part) -> bool {
        self.items_wanted > 0
    }

    /// Every other poll may only end a yield.
    fn width(&self) -> usize {
        2
    }
}
