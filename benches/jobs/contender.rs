//! One library's way to do a job: how it is run and tuned, and how long its source is.

use std::time::Duration;

use futures::future::LocalBoxFuture;
use tokio::runtime::Builder;
use tokio::time::timeout;

use crate::plan::Plan;
use crate::world::{Outcome, World};

/// On the paused clock, a contender that is stuck gets here at once.
const PATIENCE: Duration = Duration::from_secs(3_600);

type Work = LocalBoxFuture<'static, ()>;

pub enum Form {
    Fixed(fn(&'static World) -> Work),
    /// It takes a number of spare places, from 0 up, and holds more items as that grows.
    Tunable(fn(&'static World, usize) -> Work),
}

pub struct Contender {
    pub name: &'static str,
    pub lines: usize,
    pub form: Form,
}

impl Contender {
    /// Runs it with the most spare places that keep it to `allowance` items, or else with none.
    pub fn run_within(&self, plan: &Plan, allowance: usize) -> Outcome {
        let work = match self.form {
            Form::Fixed(work) => return run(plan, work),
            Form::Tunable(work) => work,
        };
        let with = |spare| run(plan, |world| work(world, spare));
        let spares = Vec::from_iter(1..=allowance);
        with(spares.partition_point(|spare| with(*spare).held <= allowance))
    }
}

fn run(plan: &Plan, work: impl FnOnce(&'static World) -> Work) -> Outcome {
    let runtime = Builder::new_current_thread().enable_time().start_paused(true).build();
    runtime.expect("a runtime").block_on(async {
        let world = World::start(plan);
        timeout(PATIENCE, work(world)).await.expect("the contender ends");
        world.outcome()
    })
}

/// The lines of code in the body of a formatted, top-level `async fn`.
pub fn lines_of(function: &str, source: &str) -> usize {
    let (_, rest) = source.split_once(&format!("async fn {function}(")).expect("the function");
    let (_, body) = rest.split_once("{\n").expect("its body");
    let lines = body.lines().take_while(|line| *line != "}").map(str::trim);
    lines.filter(|line| !line.is_empty() && !line.starts_with("//")).count()
}

/// Lists functions of the file `$file` as contenders. `(spare)` marks those that can be tuned.
macro_rules! contenders {
    ($file:literal, $($name:expr => $function:ident $(($spare:ident))?,)+) => {
        vec![$($crate::contender::Contender {
            name: $name,
            lines: $crate::contender::lines_of(stringify!($function), include_str!($file)),
            form: contenders!(@form $function $($spare)?),
        }),+]
    };
    (@form $function:ident) => {
        $crate::contender::Form::Fixed(|world| Box::pin($function(world)))
    };
    (@form $function:ident $spare:ident) => {
        $crate::contender::Form::Tunable(|world, $spare| Box::pin($function(world, $spare)))
    };
}
pub(crate) use contenders;
