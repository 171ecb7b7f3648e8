//! A whole job with every kind of stage compiles inside `tokio::spawn`, with borrows and no annotations.

#![cfg(not(miri))]

use std::io;
use std::sync::Mutex;
use std::time::Duration;

use conjoin::pipeline::{Monitor, Pipeline};
use futures::stream::iter;
use tokio::time::sleep;

struct Page<'a> {
    records: Vec<Record<'a>>,
}

struct Record<'a> {
    host: String,
    text: &'a str,
}

impl Record<'_> {
    fn is_valid(&self) -> bool {
        !self.text.is_empty()
    }
}

async fn enrich(client: &str, record: Record<'_>) -> anyhow::Result<String> {
    sleep(Duration::from_millis(10)).await;
    Ok(format!("{client} {}", record.text))
}

async fn store(pool: &Mutex<Vec<String>>, batch: Vec<String>) -> anyhow::Result<usize> {
    let count = batch.len();
    pool.lock().unwrap().extend(batch);
    Ok(count)
}

#[tokio::test(start_paused = true)]
async fn an_import_needs_no_plumbing() {
    let task = tokio::spawn(async {
        let (client, pool, text) = (String::from("rich"), Mutex::default(), String::from("a,,b,c"));
        let records =
            || text.split(',').map(|text| Record { host: text.to_owned(), text }).collect();
        let pages =
            iter(Vec::from_iter((0..50).map(|_| io::Result::Ok(Page { records: records() }))));

        let monitor = Monitor::new();
        let stored = Pipeline::new(pages)
            .buffer(2) // the next pages load meanwhile
            .err_into::<anyhow::Error>()
            .map_ok(|page| page.records)
            .try_flatten()
            .try_filter(|record| record.is_valid())
            .try_map_ordered(16, |record| enrich(&client, record))
            .per_key(4, |record| record.host.clone())
            .watch(&monitor, "enrich")
            .try_batches(100)
            .max_weight(1 << 20, |row| row.len())
            .max_wait(|| sleep(Duration::from_millis(200)))
            .try_map_unordered(2, |batch| store(&pool, batch))
            .watch(&monitor, "store")
            .try_fold(0, |total, count| async move { Ok(total + count) })
            .await?;

        let items = Vec::from_iter(monitor.stages().iter().map(|stage| stage.items()));
        anyhow::Ok((stored, items, pool.into_inner()?))
    });
    let (stored, items, rows) = task.await.unwrap().unwrap();
    assert_eq!((stored, items), (150, vec![150, 2]));
    assert_eq!(rows, ["rich a", "rich b", "rich c"].repeat(50));
}

#[tokio::test]
async fn the_other_stages_take_borrowed_items_there_too() {
    let task = tokio::spawn(async {
        let lines = [String::from("b a"), String::from("c")];
        let words = Pipeline::iter(&lines)
            .map(|line| line.split(' '))
            .flatten()
            .map_ordered(2, |word| async move { word.trim() })
            .run_ahead(3)
            .per_key(1, |word| *word)
            .buffer(1)
            .batches(2)
            .max_wait(|| async { lines.len() })
            .max_weight(9, |word| word.len())
            .map(Ok::<_, &str>)
            .try_merge_map(1, |batch| Pipeline::iter(batch).map(Ok))
            .map_err(|error| error.len());
        words.try_collect::<String>().await
    });
    assert_eq!(task.await.unwrap(), Ok("bac".to_owned()));
}
