//! A graph of slow calls, where each runs once and as early as it can: `cargo run --example profile`.
//!
//! ```text
//! name (30) ────┬─ avatar (40)
//!               └─────────────┬─ greeting (10)
//! locale (20) ──┬─────────────┘
//! plan (50) ────┼─ invoice (60), only on a paid plan
//!               ├─ feed (30) ─── digest (20)      feed needs locale, plan and friends
//! friends (70) ─┘
//! ```

use std::cell::RefCell;
use std::time::Duration;

use tokio::time::{Instant, sleep};

type Answer = Result<String, String>;

#[derive(Debug)]
#[allow(dead_code, reason = "the fields are only printed")]
struct Profile {
    name: String,
    locale: String,
    plan: String,
    friends: String,
    avatar: String,
    greeting: String,
    invoice: Option<String>,
    feed: String,
    digest: String,
}

/// Stands in for the remote services, and keeps a log of its calls.
#[derive(Default)]
struct Backend {
    paid: bool,
    broken: Option<&'static str>,
    started: RefCell<Vec<&'static str>>,
    finished: RefCell<Vec<&'static str>>,
}

impl Backend {
    async fn call(&self, service: &'static str, millis: u64, answer: String) -> Answer {
        self.started.borrow_mut().push(service);
        sleep(Duration::from_millis(millis)).await;
        self.finished.borrow_mut().push(service);
        if self.broken == Some(service) { Err(format!("{service} is down")) } else { Ok(answer) }
    }
}

async fn load(backend: &Backend) -> Result<Profile, String> {
    conjoin::try_async_let! {
        let name = backend.call("name", 30, "Kim".into()).await?;
        let locale = backend.call("locale", 20, "en".into()).await?;
        let plan = backend.call("plan", 50, if backend.paid { "pro" } else { "free" }.into()).await?;
        let friends = backend.call("friends", 70, "Jack".into()).await?;

        // Awaiting an earlier name waits for that call alone, and borrows its answer.
        let avatar = {
            let name = name.await;
            backend.call("avatar", 40, format!("{name}.png")).await?
        };
        let greeting = {
            let (name, locale) = (name.await, locale.await);
            backend.call("greeting", 10, format!("Hello, {name} ({locale})")).await?
        };
        let invoice = match plan.await.as_str() {
            "free" => None,
            plan => Some(backend.call("invoice", 60, format!("{plan}: $9")).await?),
        };
        let feed = {
            let (locale, plan, friends) = (locale.await, plan.await, friends.await);
            backend.call("feed", 30, format!("{plan} news of {friends} in {locale}")).await?
        };
        let digest = {
            let feed = feed.await;
            backend.call("digest", 20, format!("Top {feed}")).await?
        };
    }
    Ok(Profile { name, locale, plan, friends, avatar, greeting, invoice, feed, digest })
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
    for broken in [None, Some("plan")] {
        let (backend, start) =
            (Backend { paid: true, broken, ..Backend::default() }, Instant::now());
        match load(&backend).await {
            Ok(profile) => println!("{profile:#?}"),
            Err(error) => println!("Failed: {error}"),
        }
        println!(
            "after {:.0?}, with these calls finished: {:?}\n",
            start.elapsed(),
            backend.finished.take()
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test(start_paused = true)]
    async fn every_node_runs_once_and_the_time_is_that_of_the_longest_path() {
        for paid in [true, false] {
            let (backend, start) = (Backend { paid, ..Backend::default() }, Instant::now());
            let profile = load(&backend).await.unwrap();
            assert_eq!(start.elapsed().as_millis(), 70 + 30 + 20);
            assert_eq!(profile.invoice.is_some(), paid);
            assert!(profile.digest.ends_with("news of Jack in en"));

            let mut calls = backend.started.take();
            calls.sort();
            let all = [
                "avatar", "digest", "feed", "friends", "greeting", "invoice", "locale", "name",
                "plan",
            ];
            assert!(
                calls.into_iter().eq(all.into_iter().filter(|call| paid || *call != "invoice"))
            );
        }
    }

    #[tokio::test(start_paused = true)]
    async fn a_failure_cancels_the_rest() {
        let (backend, start) =
            (Backend { broken: Some("plan"), ..Backend::default() }, Instant::now());
        assert_eq!(load(&backend).await.unwrap_err(), "plan is down");
        assert_eq!(start.elapsed().as_millis(), 50);
        sleep(Duration::from_secs(1)).await;
        assert_eq!(
            backend.started.take(),
            ["name", "locale", "plan", "friends", "avatar", "greeting"]
        );
        assert_eq!(backend.finished.take(), ["locale", "name", "greeting", "plan"]);
    }
}
