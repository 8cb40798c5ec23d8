//! Turns a paginated API into one stream of items. A page is fetched only when it is needed.
//!
//! `cargo run --example paginated --features stream`

use futures::{StreamExt, TryStreamExt};
use std::io;
use std::time::Duration;

struct Page {
    titles: Vec<String>,
    next: Option<usize>,
}

/// Stands in for a remote service.
struct Catalogue {
    length: usize,
}

impl Catalogue {
    async fn fetch(&self, start: usize) -> io::Result<Page> {
        println!("fetching from {start}");
        tokio::time::sleep(Duration::from_millis(10)).await;
        let end: usize = self.length.min(start + 3);
        Ok(Page {
            titles: (start..end).map(|n| format!("volume {n}")).collect(),
            next: (end < self.length).then_some(end),
        })
    }

    /// If a fetch fails, its error is the last item.
    #[coro::coroutine(yield = io::Result<String>)]
    async fn titles(&self) {
        let mut cursor: Option<usize> = Some(0);
        while let Some(start) = cursor {
            let page: Page = self.fetch(start).await?;
            for title in page.titles {
                yield_!(Ok(title));
            }
            cursor = page.next;
        }
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> io::Result<()> {
    let catalogue: Catalogue = Catalogue { length: 100 };
    let mut titles = std::pin::pin!(catalogue.titles().take(5));
    while let Some(title) = titles.try_next().await? {
        println!("{title}");
    }
    Ok(())
}
