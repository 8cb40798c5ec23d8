struct Unique;

impl Iterator for Unique {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        None
    }
}

#[coro::coroutine(clone)]
fn local() {
    let unique = Unique;
    yield_!();
    let renamed = unique;
    yield_!();
    drop(renamed);
}

#[coro::coroutine(clone)]
fn parameter<T>(item: T) -> T {
    yield_!();
    item
}

#[coro::coroutine(clone)]
fn iterator() {
    for _ in Unique {
        yield_!();
    }
}

#[coro::coroutine(clone)]
fn operand() -> (Unique, ()) {
    (Unique, yield_!())
}

#[coro::coroutine]
fn plain() {}

#[coro::coroutine(clone)]
fn delegate() {
    yield_from!(plain());
}

fn main() {
    let _ = (local().clone(), parameter(1), iterator(), operand(), delegate());
}
