//! Real HTTP on loopback, for the examples that need it.

use std::io;
use std::time::Duration;

use axum::Router;
use axum::serve::ListenerExt;
use reqwest::Client;
use tokio::net::TcpListener;

/// Serves `routes` on a port that the system picks, until the program ends. Returns the base URL.
pub async fn serve(routes: Router) -> io::Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}", listener.local_addr()?);
    let listener = listener.tap_io(|socket| drop(socket.set_nodelay(true)));
    tokio::spawn(axum::serve(listener, routes).into_future());
    Ok(url)
}

pub fn client() -> reqwest::Result<Client> {
    Client::builder().no_proxy().timeout(Duration::from_secs(10)).build()
}

pub async fn get(client: &Client, url: String) -> reqwest::Result<String> {
    client.get(url).send().await?.error_for_status()?.text().await
}
