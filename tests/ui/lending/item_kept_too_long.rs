// An item cannot be used once the coroutine has gone on, or has gone.
use std::pin::pin;

#[coro::coroutine(lend = &str)]
fn plain() {
    yield_!(&String::new());
}

#[coro::coroutine(lend = &mut u8)]
async fn waiting() {
    yield_!(&mut 0);
}

fn past_the_next() {
    let mut co = pin!(plain());
    let first = co.as_mut().next();
    co.as_mut().next();
    println!("{first:?}");
}

async fn past_the_next_await() {
    let mut co = pin!(waiting());
    let first = co.as_mut().next().await;
    co.as_mut().next().await;
    println!("{first:?}");
}

fn past_a_drop() {
    let mut co = Box::pin(plain());
    let item = co.as_mut().next();
    drop(co);
    println!("{item:?}");
}

fn past_a_replacement() {
    let mut co = pin!(plain());
    let item = co.as_mut().next();
    co.set(plain());
    println!("{item:?}");
}

fn past_the_round() {
    let _ = coro::generator!(async || {
        let mut kept = Vec::new();
        for await item in waiting() {
            kept.push(item);
        }
    });
}

fn main() {}
