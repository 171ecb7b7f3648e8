//! The client of the catalogue and of its warehouses.

use anyhow::{Context, Result};
use futures::Stream;
use futures::stream::try_unfold;
use reqwest::Client;
use serde_json::Value;

use crate::http;

pub struct Product {
    pub id: u64,
    pub name: String,
    /// The warehouse that knows its stock.
    pub host: String,
    pub is_draft: bool,
}

struct Page {
    products: Vec<Product>,
    next: Option<u64>,
}

pub struct Api {
    client: Client,
    url: String,
}

impl Api {
    pub fn new(url: String) -> Result<Self> {
        Ok(Self { client: http::client()?, url })
    }

    /// Each page names the next, so they come one at a time, and one that fails is the last.
    pub fn pages(&self) -> impl Stream<Item = Result<Vec<Product>>> {
        try_unfold(Some(0), move |next| async move {
            let Some(number) = next else { return Ok(None) };
            let page = self.page(number).await.with_context(|| format!("reading page {number}"))?;
            Ok(Some((page.products, page.next)))
        })
    }

    pub async fn stock(&self, Product { id, host, .. }: &Product) -> Result<u64> {
        self.get(&format!("stock/{host}/{id}")).await?.as_u64().context("the stock is not a count")
    }

    async fn page(&self, number: u64) -> Result<Page> {
        parse_page(&self.get(&format!("pages/{number}")).await?).context("the page is malformed")
    }

    async fn get(&self, path: &str) -> Result<Value> {
        Ok(http::get(&self.client, format!("{}/{path}", self.url)).await?.parse()?)
    }
}

fn parse_page(page: &Value) -> Option<Page> {
    let products = page["products"].as_array()?.iter().map(parse_product).collect::<Option<_>>()?;
    Some(Page { products, next: page["next"].as_u64() })
}

fn parse_product(product: &Value) -> Option<Product> {
    Some(Product {
        id: product["id"].as_u64()?,
        name: product["name"].as_str()?.to_owned(),
        host: product["host"].as_str()?.to_owned(),
        is_draft: product["draft"].as_bool()?,
    })
}
