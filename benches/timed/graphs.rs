//! The nine calls of the `profile` example, where some need the answers of others.
//!
//! The calls do no work. The peers share an answer with `Shared`. Times are for all nine calls.

use std::hint::black_box;
use std::io::ErrorKind;
use std::process::ExitCode;

use futures::FutureExt;
use harness::doorbell::{Doorbell, Street};
use harness::{Executor, OURS, Workload};

/// The services, in the order in which they answer in the example.
#[derive(Clone, Copy)]
enum Service {
    Locale,
    Name,
    Greeting,
    Plan,
    Friends,
    Avatar,
    Feed,
    Invoice,
    Digest,
}

use Service::*;

const SERVICES: usize = Digest as usize + 1;

/// What a service answers. `Shared` clones it for its readers, so its type matters.
trait Answer: Clone + 'static {
    const PLURAL: &str;
    fn new() -> Self;
}

impl Answer for u64 {
    const PLURAL: &str = "numbers";

    fn new() -> Self {
        black_box(7)
    }
}

impl Answer for String {
    const PLURAL: &str = "Strings";

    fn new() -> Self {
        black_box("pro news of Jack in en").to_owned()
    }
}

/// With no street, every call is ready at once.
#[derive(Clone, Copy)]
struct Backend(Option<&'static Street>);

impl Backend {
    async fn call<A: Answer>(self, service: Service, request: &[&A]) -> Result<A, ErrorKind> {
        black_box(request);
        if let Some(street) = self.0 {
            (&street.bells[service as usize]).await;
        }
        black_box(Ok(A::new()))
    }

    /// Runs `load`, and counts the profile that it gives.
    fn run<P>(
        self,
        executor: &Executor,
        load: impl Future<Output = Result<P, ErrorKind>>,
    ) -> usize {
        let profile = match self.0 {
            Some(street) => street.ring_through(executor, 1, load),
            None => executor.run(load),
        };
        usize::from(profile.is_ok())
    }
}

type Profile<A> = (A, A, A, A, A, A, Option<A>, A, A);

fn is_paid<A>(plan: &A) -> bool {
    black_box((plan, true)).1
}

async fn with_async_let<A: Answer>(backend: Backend) -> Result<Profile<A>, ErrorKind> {
    conjoin::try_async_let! {
        let name: A = backend.call(Name, &[]).await?;
        let locale: A = backend.call(Locale, &[]).await?;
        let plan: A = backend.call(Plan, &[]).await?;
        let friends: A = backend.call(Friends, &[]).await?;
        let avatar = backend.call(Avatar, &[name.await]).await?;
        let greeting = backend.call(Greeting, &[name.await, locale.await]).await?;
        let invoice = match plan.await {
            plan if is_paid(plan) => Some(backend.call(Invoice, &[plan]).await?),
            _ => None,
        };
        let feed = backend.call(Feed, &[locale.await, plan.await, friends.await]).await?;
        let digest = backend.call(Digest, &[feed.await]).await?;
    }
    Ok((name, locale, plan, friends, avatar, greeting, invoice, feed, digest))
}

/// Defines the `Shared` form over one library's `try_join!`.
macro_rules! shared_form {
    ($function:ident, $library:ident) => {
        async fn $function<A: Answer>(backend: Backend) -> Result<Profile<A>, ErrorKind> {
            let name = backend.call::<A>(Name, &[]).shared();
            let locale = backend.call::<A>(Locale, &[]).shared();
            let plan = backend.call::<A>(Plan, &[]).shared();
            let friends = backend.call::<A>(Friends, &[]).shared();
            // Each reader owns its handles, so the last one takes an answer without a clone. The
            // join drives every shared call, so a reader can await its inputs one by one.
            let avatar = {
                let name = name.clone();
                async move { backend.call(Avatar, &[&name.await?]).await }
            };
            let greeting = {
                let (name, locale) = (name.clone(), locale.clone());
                async move { backend.call(Greeting, &[&name.await?, &locale.await?]).await }
            };
            let invoice = {
                let plan = plan.clone();
                async move {
                    match plan.await? {
                        plan if is_paid(&plan) => backend.call(Invoice, &[&plan]).await.map(Some),
                        _ => Ok(None),
                    }
                }
            };
            let feed = {
                let (locale, plan, friends) = (locale.clone(), plan.clone(), friends.clone());
                async move {
                    backend.call(Feed, &[&locale.await?, &plan.await?, &friends.await?]).await
                }
                .shared()
            };
            let digest = {
                let feed = feed.clone();
                async move { backend.call(Digest, &[&feed.await?]).await }
            };
            $library::try_join!(name, locale, plan, friends, avatar, greeting, invoice, feed, digest)
        }
    };
}

shared_form!(shared_under_futures, futures);
shared_form!(shared_under_tokio, tokio);

fn profile<A: Answer>(backend: Backend) -> Workload {
    let arrival = if backend.0.is_some() { "woken one by one" } else { "ready" };
    Workload::new(format!("try_async_let! of 9 calls that give {}, {arrival}", A::PLURAL), 1)
        .with(OURS, move |executor| backend.run(executor, with_async_let::<A>(backend)))
        .with("futures (Shared)", move |executor| {
            backend.run(executor, shared_under_futures::<A>(backend))
        })
        .with("tokio (Shared)", move |executor| {
            backend.run(executor, shared_under_tokio::<A>(backend))
        })
}

fn main() -> ExitCode {
    let bells = (0..SERVICES).map(|_| Doorbell::default()).collect();
    let street = Box::leak(Box::new(Street { bells, order: (0..SERVICES).collect() }));
    let (instant, waiting) = (Backend(None), Backend(Some(street)));
    harness::run(vec![
        profile::<u64>(instant),
        profile::<u64>(waiting),
        profile::<String>(instant),
        profile::<String>(waiting),
    ])
}
