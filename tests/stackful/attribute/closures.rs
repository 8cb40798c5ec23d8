//! Closures handed to `for_each` and `sort_by` yield for the coroutine; their `return` stays their
//! own.

use coro::Coroutine;
use coro::CoroutineState::{Complete, Yielded};
use std::cmp::Ordering;

#[coro::coroutine(yield = i32, stackful)]
fn running_totals(values: Vec<i32>) {
    let mut total = 0;
    values.iter().for_each(|value| {
        if *value < 0 {
            return;
        }
        total += value;
        yield_!(total);
    });
    yield_!(-total);
}

#[coro::coroutine(yield = (u8, u8), stackful)]
fn sort_by_asking(mut values: Vec<u8>, #[resume] _: Ordering) -> Vec<u8> {
    values.sort_by(|a, b| yield_!((*a, *b)));
    values
}

#[test]
fn closures() {
    assert_eq!(
        running_totals(vec![1, -5, 2, 3]).collect::<Vec<_>>(),
        [1, 3, 6, -6]
    );

    let mut co = sort_by_asking(vec![2, 5, 1, 4, 3]);
    let mut answer = Ordering::Equal;
    let sorted = loop {
        match co.resume(answer) {
            Yielded((a, b)) => answer = b.cmp(&a),
            Complete(values) => break values,
        }
    };
    assert_eq!(sorted, [5, 4, 3, 2, 1]);
}
