//! Assembles trading cards from four HTTP services: `cargo run --release --example cards`.

#[path = "../support/http.rs"]
mod http;
mod services;

use std::error::Error;
use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use conjoin::{successful_as_list, try_all_of, try_combine};

use services::{Services, UNPRICED_EVERY};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const DECK: u32 = 300;
/// A card in flight holds four connections, and this process has both ends of each.
const IN_FLIGHT: usize = 40;

#[derive(PartialEq)]
struct Card {
    name: String,
    hp: u32,
    attack: String,
    cents: u32,
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, hp, attack, cents } = self;
        write!(f, "{name}, {hp} HP, {attack}, ${}.{:02}", cents / 100, cents % 100)
    }
}

struct Shop {
    client: reqwest::Client,
    services: Services,
}

impl Shop {
    async fn ask<T: FromStr<Err: Error + 'static>>(&self, service: &str, id: u32) -> Result<T> {
        Ok(http::get(&self.client, format!("{service}/{id}")).await?.parse()?)
    }

    async fn card(&self, id: u32) -> Result<Card> {
        try_combine!(Card {
            name: self.ask(&self.services.names, id),
            hp: self.ask(&self.services.health, id),
            attack: self.ask(&self.services.moves, id),
            cents: self.ask(&self.services.prices, id),
        })
        .await
    }

    async fn card_one_by_one(&self, id: u32) -> Result<Card> {
        Ok(Card {
            name: self.ask(&self.services.names, id).await?,
            hp: self.ask(&self.services.health, id).await?,
            attack: self.ask(&self.services.moves, id).await?,
            cents: self.ask(&self.services.prices, id).await?,
        })
    }
}

async fn timed<T>(work: impl Future<Output = T>) -> (T, Duration) {
    let start = Instant::now();
    (work.await, start.elapsed())
}

#[tokio::main]
async fn main() -> Result<()> {
    let shop = Shop { client: http::client()?, services: services::start().await? };
    // Opens the connections, so that neither timing below pays for them.
    shop.card(1).await?;

    let (card, together) = timed(shop.card(7)).await;
    let (_, one_by_one) = timed(shop.card_one_by_one(7)).await;
    println!("Card 7: {}", card?);
    println!("  try_combine! took {together:.0?}; one by one took {one_by_one:.0?}\n");

    println!("The price service deliberately answers 503 for every {UNPRICED_EVERY}th card.\n");
    let deck = || (1..=DECK).map(|id| shop.card(id));

    let (all, took) = timed(try_all_of(deck()).limit(IN_FLIGHT)).await;
    match all {
        Ok(cards) => println!("All or nothing: {} cards in {took:.0?}\n", cards.len()),
        Err(error) => println!(
            "All or nothing: try_all_of stopped after {took:.0?}, as it should\n  {error}\n"
        ),
    }

    let (cards, together) = timed(successful_as_list(deck()).limit(IN_FLIGHT)).await;
    let missing: Vec<u32> =
        (1..).zip(&cards).filter(|(_, card)| card.is_none()).map(|(id, _)| id).collect();
    println!("Whatever succeeds: {} of {DECK} cards", cards.len() - missing.len());
    cards.iter().flatten().take(3).for_each(|card| println!("  {card}"));
    println!("  missing: {missing:?}");
    println!("  successful_as_list took {together:.0?}; now the same, one by one...");

    let start = Instant::now();
    for (id, card) in (1..).zip(cards) {
        if shop.card_one_by_one(id).await.ok() != card {
            return Err(format!("card {id} came out differently").into());
        }
    }
    println!("  one by one took {:.1?}", start.elapsed());
    Ok(())
}
