//! One coroutine of each kind that a target can have. `run.mjs` calls the exported functions.
#![cfg_attr(not(feature = "std"), no_std)]

use core::pin::pin;
use coro::{Coroutine, CoroutineState};

#[coro::coroutine(yield = u32, clone, serde)]
fn fibonacci() {
    let (mut a, mut b) = (0, 1);
    loop {
        yield_!(a);
        (a, b) = (b, a + b);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn nth_fibonacci(n: usize) -> u32 {
    let mut numbers = fibonacci();
    numbers.next();
    numbers.clone().nth(n - 1).unwrap()
}

#[coro::coroutine(yield = ())]
fn add(#[resume] first: u32) -> u32 {
    first + yield_!()
}

#[unsafe(no_mangle)]
pub extern "C" fn sum_of_inputs(a: u32, b: u32) -> u32 {
    let mut sum = add();
    match (sum.resume(a), sum.resume(b)) {
        (CoroutineState::Yielded(()), CoroutineState::Complete(sum)) => sum,
        _ => 0,
    }
}

#[coro::coroutine(yield = u32, pinned)]
fn multiples(n: u32) {
    let all = [n, 2 * n, 3 * n];
    for multiple in &all {
        yield_!(*multiple);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn sum_of_pinned(n: u32) -> u32 {
    pin!(multiples(n)).sum()
}

#[coro::coroutine(yield = u32)]
pub async fn streamed(n: u32) {
    yield_!(core::future::ready(n).await);
}

#[cfg(feature = "std")]
#[unsafe(no_mangle)]
pub extern "C" fn digit_sum_by_fallback(n: u32) -> u32 {
    let digits = coro::generator!(move || {
        let text = n.to_string();
        for digit in text.chars() {
            yield digit.to_digit(10).unwrap();
        }
    });
    digits.sum()
}

#[cfg(feature = "stackful")]
#[coro::coroutine(yield = u32)]
pub fn on_a_stack() {
    (0..3).for_each(|n| yield_!(n));
}
