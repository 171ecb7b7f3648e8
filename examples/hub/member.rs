//! One member of the room, as a stream of what it does.

use futures::{Stream, stream};
use tokio::sync::broadcast::Receiver;
use tokio::sync::broadcast::error::RecvError;

use crate::connection::Connection;

pub enum Event {
    Said(String),
    /// The member hung up, or its connection failed.
    Left,
}

/// Polling the stream also sends the member the room's lines. It ends when the room closes.
pub fn events(connection: Connection, room: Receiver<String>) -> impl Stream<Item = Event> {
    stream::unfold((connection, room), |(mut connection, mut room)| async move {
        let event = next_event(&mut connection, &mut room).await?;
        Some((event, (connection, room)))
    })
}

async fn next_event(connection: &mut Connection, room: &mut Receiver<String>) -> Option<Event> {
    loop {
        let news = tokio::select! {
            // A member must catch up before it is heard again, which slows one that floods the room.
            biased;
            news = room.recv() => news,
            line = connection.receive() => return match line {
                Ok(Some(line)) => Some(Event::Said(line)),
                Ok(None) | Err(_) => Some(Event::Left),
            },
        };
        let line = match news {
            Ok(line) => line,
            Err(RecvError::Lagged(lines)) => format!("* you missed {lines} lines"),
            Err(RecvError::Closed) => return None,
        };
        if connection.send(&line).await.is_err() {
            return Some(Event::Left);
        }
    }
}
