//! The loop that accepts clients, and passes on what the members say.

use std::io;
use std::pin::pin;
use std::time::Duration;

use conjoin::FutureSet;
use conjoin::stream::StreamMap;
use futures::StreamExt;
use tokio::net::TcpListener;
use tokio::sync::broadcast;
use tokio::time::timeout;

use crate::connection::Connection;
use crate::member::{self, Event};

/// A member that falls more lines behind than this misses some, and holds nobody up.
pub const BACKLOG: usize = 256;
const TIME_TO_ANSWER: Duration = Duration::from_secs(30);
const TIME_TO_SAY_GOODBYE: Duration = Duration::from_secs(1);

/// Serves the clients of `listener` until `closing` has finished.
pub async fn serve(listener: TcpListener, closing: impl Future) -> io::Result<()> {
    let mut closing = pin!(closing);
    let mut newcomers = FutureSet::new();
    let mut members = StreamMap::new();
    let room = broadcast::Sender::new(BACKLOG);
    // Sending fails only when the room is empty, and then nobody misses the line.
    let announce = |line: String| drop(room.send(line));

    loop {
        tokio::select! {
            accepted = listener.accept() => {
                newcomers.push(ask_name(Connection::new(accepted?.0), "Your name?"));
            }
            // `join_next` would give `None` at once while there is no newcomer, and the loop would spin.
            (_key, answer) = newcomers.wait_next() => match answer {
                Some((name, connection)) if members.contains_key(&name) => {
                    newcomers.push(ask_name(connection, "That is taken. Your name?"));
                }
                Some((name, connection)) => {
                    members.insert(name.clone(), member::events(connection, room.subscribe()));
                    announce(format!("* {name} joined"));
                }
                None => {}
            },
            Some((name, event)) = members.next() => match event {
                Event::Said(line) if line == "/who" => {
                    let mut names: Vec<&str> = members.keys().map(String::as_str).collect();
                    names.sort();
                    announce(format!("* {name} sees {}", names.join(", ")));
                }
                Event::Said(line) => announce(format!("{name}: {line}")),
                Event::Left => {
                    // This drops the member's stream, which closes its socket.
                    members.remove(&name);
                    announce(format!("* {name} left"));
                }
            },
            _ = &mut closing => break,
        }
    }

    announce("* the hub is closing".to_owned());
    drop(room);
    // Each stream ends once it has sent its last lines, but a member may have stopped reading.
    let _ = timeout(TIME_TO_SAY_GOODBYE, members.count()).await;
    Ok(())
}

/// Asks until the answer is one word. Gives `None` if the client hangs up or stays silent.
async fn ask_name(mut connection: Connection, mut question: &str) -> Option<(String, Connection)> {
    loop {
        connection.send(question).await.ok()?;
        let Ok(Ok(Some(name))) = timeout(TIME_TO_ANSWER, connection.receive()).await else {
            return None;
        };
        if !name.is_empty() && name.chars().all(char::is_alphanumeric) {
            return Some((name, connection));
        }
        question = "Use letters and digits. Your name?";
    }
}
