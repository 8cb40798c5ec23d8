//! `for_each` runs its own copy of the body in optimised builds, and must do what `next` does.

use crate::support::{Noisy, events, log};
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[coro::coroutine(yield = u32)]
fn rounds(_argument: Noisy, queue: &RefCell<Vec<u32>>, spent_at: u32) {
    let token = Noisy("token");
    'rounds: for round in 0..3 {
        let _round = Noisy("round");
        while let Some(job) = queue.borrow_mut().pop() {
            yield_!(job);
        }
        if round == spent_at {
            drop(token);
            break 'rounds;
        }
        yield_!(round);
        log("resumed");
    }
    yield_!(99);
}

/// The events of `skipped` steps and then the rest, with a consumer that panics at `fatal`.
fn trace(folds: bool, skipped: usize, spent_at: u32, fatal: u32) -> String {
    let queue = RefCell::new(vec![20, 10]);
    let consume = |item: u32| {
        log(format!("{item}/{}", queue.borrow().len()));
        assert_ne!(item, fatal);
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        let mut items = rounds(Noisy("argument"), &queue, spent_at);
        items.by_ref().take(skipped).for_each(consume);
        match folds {
            true => items.for_each(consume),
            false => items.by_ref().for_each(consume),
        }
    }));
    format!("{} {}", events(), outcome.is_ok())
}

#[test]
fn works() {
    assert_eq!(
        trace(true, 0, 1, 7),
        "10/1 20/0 0/0 resumed ~round ~token ~round 99/0 ~argument true"
    );
    for (skipped, spent_at, fatal) in [(0, 5, 7), (0, 5, 20), (0, 1, 99), (0, 5, 1), (2, 1, 7)] {
        assert_eq!(
            trace(true, skipped, spent_at, fatal),
            trace(false, skipped, spent_at, fatal)
        );
    }
}
