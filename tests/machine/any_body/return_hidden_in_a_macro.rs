//! A macro from outside the body may return any value of the declared type.

use coro::{
    Coroutine,
    CoroutineState::{Complete, Yielded},
};

macro_rules! stop_at {
    ($condition:expr, $result:expr) => {
        if $condition {
            return $result;
        }
    };
}

#[coro::coroutine(yield = u32)]
fn search(limit: u32) -> u32 {
    for n in 0..limit {
        stop_at!(n == 1, 100 + n);
        yield_!(n);
    }
    0
}

#[coro::coroutine(yield = u32)]
fn print(limit: u32) -> Result<(), String> {
    for n in 0..limit {
        stop_at!(n == 1, Ok(()));
        yield_!(n);
    }
    Err("ran out".into())
}

#[test]
fn works() {
    let (mut found, mut printed) = (search(5), print(5));
    assert_eq!(
        [found.resume(()), found.resume(())],
        [Yielded(0), Complete(101)]
    );
    assert_eq!(
        [printed.resume(()), printed.resume(())],
        [Yielded(0), Complete(Ok(()))]
    );
}
