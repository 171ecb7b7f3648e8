//! Tells `tracing` of a join or a run that is dropped while it waits. `no_witness.rs` stands in for this file
//! without the feature.

use core::cell::Cell;
use core::fmt::Debug;
use core::panic::Location;

use super::{Census, Survey};

/// Where in the user's code a join was made.
#[derive(Clone, Copy)]
pub struct Origin {
    location: &'static Location<'static>,
    /// The name of the macro and then those of its statements, if the join is that of an `async_let!`.
    names: &'static [&'static str],
}

impl Origin {
    /// The nearest caller that does not track its own.
    #[track_caller]
    pub fn caller() -> Self {
        Self::named(&[])
    }

    /// Like [`Self::caller`], given the name of a macro and then those of its statements.
    #[track_caller]
    pub fn named(names: &'static [&'static str]) -> Self {
        Self { location: Location::caller(), names }
    }
}

/// A field of a join, which reports what it last saw when it is dropped.
///
/// It is not generic, as a `Drop` impl on the join itself would make the drop check stricter.
pub(crate) struct Witness {
    origin: Origin,
    /// The join's name, from a poll that leaves it waiting until the next poll.
    waiter: Option<&'static str>,
    census: Census,
}

impl Witness {
    pub(crate) fn new(origin: Origin) -> Self {
        Self { origin, waiter: None, census: Census::default() }
    }

    /// Call as a poll begins, so that nothing is reported if it gives a result or panics.
    pub(crate) fn note_poll(&mut self) {
        self.waiter = None;
    }

    /// Call as a poll ends with `Pending`. `recount` is given what it gave the last time.
    pub(crate) fn note_wait(
        &mut self,
        name: &'static str,
        recount: impl FnOnce(&Census) -> Census,
    ) {
        self.census = recount(&self.census);
        self.waiter = Some(name);
    }

    fn report(&self, kind: &str, waiting: &dyn Debug) {
        tracing::debug!(
            target: "conjoin",
            kind,
            location = %self.origin.location,
            finished = self.census.finished,
            not_started = self.census.not_started,
            ?waiting,
            "dropped while waiting",
        );
    }
}

impl Drop for Witness {
    fn drop(&mut self) {
        let Some(name) = self.waiter.filter(|_| !IS_HUSHED.get()) else { return };
        match self.origin.names {
            [] => self.report(name, &self.census.waiting(|index| index)),
            [name, statements @ ..] => {
                self.report(name, &self.census.waiting(|index| statements[index]));
            }
        }
    }
}

/// What a [`Witness`] is to a join, for the future that runs a pipeline.
pub(crate) struct RunWitness {
    origin: Origin,
    waiter: Option<&'static str>,
    stages: Survey,
}

impl RunWitness {
    pub(crate) fn new(origin: Origin) -> Self {
        Self { origin, waiter: None, stages: Survey::default() }
    }

    pub(crate) fn note_poll(&mut self) {
        self.waiter = None;
    }

    /// A survey goes through all that the stages hold, so it is made only if somebody is listening.
    pub(crate) fn note_wait(&mut self, name: &'static str, survey: impl FnOnce(&mut Survey)) {
        self.stages.clear();
        if tracing::event_enabled!(target: "conjoin", tracing::Level::DEBUG) {
            survey(&mut self.stages);
        }
        self.waiter = Some(name);
    }
}

impl Drop for RunWitness {
    fn drop(&mut self) {
        let Some(kind) = self.waiter.filter(|_| !IS_HUSHED.get()) else { return };
        let (location, stages) = (self.origin.location, &self.stages);
        tracing::debug!(target: "conjoin", kind, %location, ?stages, "dropped while waiting");
    }
}

std::thread_local! {
    static IS_HUSHED: Cell<bool> = const { Cell::new(false) };
}

/// While this lives, no witness on the thread reports. A combinator that has its result holds one
/// as it drops its other inputs, since the joins among those are unwanted and not stuck.
pub(crate) struct Hush {
    was_hushed: bool,
}

impl Hush {
    pub(crate) fn new() -> Self {
        Self { was_hushed: IS_HUSHED.replace(true) }
    }
}

impl Drop for Hush {
    fn drop(&mut self) {
        IS_HUSHED.set(self.was_hushed);
    }
}
