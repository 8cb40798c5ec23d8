//! A suspended coroutine is saved and loaded at every step, with no type annotations on its locals.
use serde::{Serialize, de::DeserializeOwned};

#[coro::coroutine(yield = String, serde)]
fn receipt(items: Vec<(String, u32)>) {
    let mut total = 0;
    for (name, price) in items {
        total += price;
        yield_!(format!("{name} {price}"));
    }
    for copy in 1..=2 {
        yield_!(format!("total {total} #{copy}"));
    }
}

fn reload<C: Serialize + DeserializeOwned>(co: C) -> C {
    serde_json::from_str(&serde_json::to_string(&co).unwrap()).unwrap()
}

#[test]
fn runs() {
    let mut co = reload(receipt(vec![("tea".into(), 3), ("bun".into(), 4)]));
    let mut lines = Vec::new();
    while let Some(line) = co.next() {
        lines.push(line);
        co = reload(co);
    }
    assert_eq!(lines, ["tea 3", "bun 4", "total 7 #1", "total 7 #2"]);
    assert_eq!(reload(co).next(), None);
}
