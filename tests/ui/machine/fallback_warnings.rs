// With the feature `warn-fallback`, each body that falls back says so once.
#![deny(deprecated)]

#[coro::coroutine(yield = usize)]
fn by_its_types(first: String, second: String) {
    for word in first.split(' ').chain(second.split(' ')) {
        yield_!(word.len());
    }
}

#[coro::coroutine(yield = usize)]
fn not_at_all(text: &str) {
    for word in text.split(' ') {
        yield_!(word.len());
    }
}

macro_rules! twice {
    ($action:expr) => {{
        $action;
        $action;
    }};
}

#[coro::coroutine]
fn by_its_syntax() {
    twice!(yield_!());
}

#[coro::coroutine(yield = u8)]
fn releases_a_guard(queue: &std::sync::Mutex<Vec<u8>>) {
    while let Some(job) = queue.lock().unwrap().pop() {
        yield_!(job);
    }
}

fn main() {}
