//! What only a pinned coroutine promises.

use crate::support::*;
use coro::{Coroutine, CoroutineState::Yielded, Status};
use std::pin::pin;

#[coro::coroutine(yield = u32, pinned)]
fn running_sums(mut cells: [u32; 3]) {
    let mut sum = 0;
    for cell in &mut cells {
        sum += *cell;
        yield_!(sum);
    }
}

#[coro::coroutine(yield = u32, pinned)]
fn both() {
    yield_from!(running_sums([1, 2, 3]));
    yield_from!(running_sums([10, 0, 0]));
}

#[test]
fn it_borrows_its_locals_and_delegates_with_no_allocation() {
    let made = allocations(|| assert!(pin!(both()).eq([1, 3, 6, 10, 10, 10])));
    assert_eq!(made, (0, 0));
}

#[test]
fn a_for_loop_boxes_it_once() {
    assert_eq!(
        allocations(|| assert_eq!(both().into_iter().count(), 6)),
        (1, 1)
    );
}

#[coro::coroutine(yield = &'a str, pinned)]
fn longest_first<'a>(text: &'a str) {
    let mut words: Vec<&'a str> = text.split(' ').collect();
    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
    for word in &words {
        yield_!(word);
    }
}

#[test]
fn it_moves_to_another_thread_while_suspended() {
    let text = String::from("a ccc bb");
    let mut co = Box::pin(longest_first(&text));
    assert_eq!(co.resume(()), Yielded("ccc"));
    let rest: Vec<&str> = std::thread::scope(|scope| scope.spawn(|| co.collect()).join().unwrap());
    assert_eq!(rest, ["bb", "a"]);
}

macro_rules! wait_forever {
    () => {
        std::future::pending::<()>().await
    };
}

#[coro::coroutine(pinned)]
fn stuck() {
    let _local = Noisy("local");
    wait_forever!();
}

#[test]
fn an_await_that_a_macro_hides_panics_where_it_would_hang() {
    let mut co = pin!(stuck());
    assert!(panic_message(|| co.next()).starts_with("coroutine `stuck` is not `async`"));
    assert_eq!(co.status(), Status::Panicked);
    expect("~local");
}
