//! Lists a bucket through a paged API, fetching a page only when its first key is wanted.

use anyhow::{Result, bail};

struct Page {
    keys: Vec<String>,
    next: Option<String>,
}

struct Bucket {
    keys: Vec<String>,
    quota: u32,
}

impl Bucket {
    fn fetch(&mut self, prefix: &str, after: Option<&str>) -> Result<Page> {
        if self.quota == 0 {
            bail!("quota used up");
        }
        self.quota -= 1;
        let wanted = |key: &&String| key.starts_with(prefix) && Some(key.as_str()) > after;
        let keys: Vec<_> = self.keys.iter().filter(wanted).take(3).cloned().collect();
        let next = keys.get(2).cloned();
        Ok(Page { keys, next })
    }

    #[coro::coroutine(yield = Result<String>)]
    fn list(&mut self, prefix: &str) {
        let mut cursor = None;
        loop {
            let page = match self.fetch(prefix, cursor.as_deref()) {
                Ok(page) => page,
                Err(error) => {
                    yield_!(Err(error.context(format!("listing {prefix}"))));
                    return;
                }
            };
            for key in page.keys {
                yield_!(Ok(key));
            }
            match page.next {
                Some(token) => cursor = Some(token),
                None => break,
            }
        }
    }
}

#[test]
fn works() -> Result<()> {
    let photos: Vec<_> = (0..7).map(|i| format!("img/{i}.png")).collect();
    let mut keys = photos.clone();
    keys.push("readme".into());
    let mut bucket = Bucket { keys, quota: 6 };

    assert_eq!(bucket.list("img/").collect::<Result<Vec<_>>>()?, photos);
    assert_eq!(bucket.quota, 3);
    assert_eq!(bucket.list("img/").nth(3).unwrap()?, "img/3.png");
    assert_eq!(bucket.quota, 1);

    let mut results: Vec<_> = bucket.list("img/").collect();
    let error = results.pop().unwrap().unwrap_err();
    assert_eq!(results.len(), 3);
    assert_eq!(format!("{error:#}"), "listing img/: quota used up");
    Ok(())
}
