//! A short conversation. Each step waits for the hub's reply, so it always comes out the same.

use std::io;
use std::net::SocketAddr;

use crate::client::Client;

/// Gives each client's name, and the lines that it heard.
pub async fn play(hub: SocketAddr) -> io::Result<[(&'static str, Vec<String>); 3]> {
    let mut ada = Client::join(hub, "ada").await?;
    // This client is slow to give a name, and nobody has to wait for it.
    let mut cy = Client::connect(hub).await?;

    let mut bob = Client::join(hub, "bob").await?;
    ada.say("Hello, Bob.").await?;
    bob.say("Hello! I cannot stay long.").await?;

    cy.say_until("ada", "That is taken").await?;
    cy.say_until("cy", "* cy joined").await?;
    let bob_heard = bob.leave().await?;

    cy.say_until("/who", "* cy sees").await?;
    ada.say("You just missed him.").await?;
    let ada_heard = ada.leave().await?;

    Ok([("ada", ada_heard), ("bob", bob_heard), ("cy", cy.leave().await?)])
}
