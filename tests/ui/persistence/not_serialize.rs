use std::time::Instant;

#[coro::coroutine(serde)]
fn local() {
    let started = Instant::now();
    yield_!();
    println!("{:?}", started.elapsed());
}

#[coro::coroutine(serde, clone)]
fn parameter(name: &str) {
    yield_!();
    println!("{name}");
}

#[coro::coroutine(serde)]
fn literal() {
    let names = vec!["a", "b"];
    yield_!();
    println!("{names:?}");
}

#[coro::coroutine(serde, yield = u8)]
fn iterator() {
    for n in (0..3).map(|n| n * 2).rev() {
        yield_!(n);
    }
}

#[coro::coroutine(serde, yield = u8)]
fn keys(map: std::collections::BTreeMap<u8, u8>) {
    for key in map.into_keys() {
        yield_!(key);
    }
}

#[coro::coroutine]
fn plain() {}

#[coro::coroutine(serde)]
fn delegate() {
    yield_from!(plain());
}

fn main() {
    let _ = serde_json::to_string(&local());
    let _ = (parameter(""), literal(), iterator(), keys, delegate());
}
