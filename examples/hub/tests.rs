//! Talks to a real hub, and checks what each client hears.

use super::*;
use crate::client::Client;
use crate::connection::LONGEST_LINE;
use crate::server::BACKLOG;

#[tokio::test]
async fn each_client_hears_what_was_said_while_it_was_there() {
    let room = [
        "* ada joined",
        "* bob joined",
        "ada: Hello, Bob.",
        "bob: Hello! I cannot stay long.",
        "* cy joined",
        "* bob left",
        "* cy sees ada, cy",
        "ada: You just missed him.",
        "* ada left",
    ];
    let [(_, ada), (_, bob), (_, cy)] = with_hub(script::play).await.unwrap();
    assert_eq!(ada, [&["Your name?"], &room[..8]].concat());
    assert_eq!(bob, [&["Your name?"], &room[1..5]].concat());
    assert_eq!(cy, [&["Your name?", "That is taken. Your name?"], &room[4..]].concat());
}

#[tokio::test]
async fn a_crowd_comes_and_goes_and_no_line_is_lost_or_repeated() {
    const GUESTS: usize = 50;
    let heard = with_hub(async |hub| {
        let host = Client::join(hub, "host").await?;
        let visit = async |guest: usize| {
            let mut client = Client::join(hub, &format!("g{guest}")).await?;
            client.say(&format!("hello from {guest}.")).await?;
            client.say(&format!("goodbye from {guest}.")).await?;
            client.leave().await
        };
        conjoin::try_all_of((0..GUESTS).map(visit)).await?;
        host.leave().await
    });
    let heard = heard.await.unwrap();

    assert_eq!(heard.len(), 2 + 4 * GUESTS);
    for guest in 0..GUESTS {
        let visit = [
            format!("* g{guest} joined"),
            format!("g{guest}: hello from {guest}."),
            format!("g{guest}: goodbye from {guest}."),
            format!("* g{guest} left"),
        ];
        assert!(heard.iter().filter(|line| visit.contains(line)).eq(&visit), "guest {guest}");
    }
}

#[tokio::test]
async fn a_name_is_one_word_and_is_free_again_once_its_owner_has_left() {
    let heard = with_hub(async |hub| {
        Client::connect(hub).await?.leave().await?;
        Client::join(hub, "ada").await?.leave().await?;
        let mut client = Client::connect(hub).await?;
        client.say_until("", "Use letters").await?;
        client.say_until("a: b", "Use letters").await?;
        client.say_until("ada", "joined").await?;
        client.leave().await
    });
    let again = "Use letters and digits. Your name?";
    assert_eq!(heard.await.unwrap(), ["Your name?", again, again, "* ada joined"]);
}

#[tokio::test]
async fn a_line_that_is_too_long_ends_only_its_own_connection() {
    let longest = "x".repeat(LONGEST_LINE);
    let heard = with_hub(async |hub| {
        let (ada, mut bob) = (Client::join(hub, "ada").await?, Client::join(hub, "bob").await?);
        bob.say(&longest).await?;
        assert!(bob.say(&format!("{longest}x")).await.is_err());
        ada.leave().await
    });
    assert_eq!(heard.await.unwrap()[3..], [&format!("bob: {longest}"), "* bob left"]);
}

#[tokio::test]
async fn a_member_that_stops_reading_holds_nobody_up_and_learns_what_it_missed() {
    // This is 16 MiB, which is more than the buffers of a socket take.
    const LINES: usize = 16 * BACKLOG;
    let line = "x".repeat(LONGEST_LINE);
    let heard = with_hub(async |hub| {
        let (ada, mut bob) = (Client::join(hub, "ada").await?, Client::join(hub, "bob").await?);
        for _ in 0..LINES {
            bob.say_until(&line, "bob: ").await?;
        }
        ada.leave().await
    });
    let heard = heard.await.unwrap();

    let missed = |line: &String| -> Option<usize> {
        line.strip_prefix("* you missed ")?.strip_suffix(" lines")?.parse().ok()
    };
    let missed: usize = heard.iter().filter_map(missed).sum();
    assert!(missed > 0);
    assert_eq!(heard.iter().filter(|line| line.starts_with("bob: ")).count() + missed, LINES);
}

#[tokio::test]
async fn closing_tells_the_members_and_hangs_up() {
    let ada = with_hub(async |hub| Client::join(hub, "ada").await).await.unwrap();
    let heard = ada.stay_to_the_end().await.unwrap();
    assert_eq!(heard, ["Your name?", "* ada joined", "* the hub is closing"]);
}
