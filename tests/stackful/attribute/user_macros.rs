//! User macros may repeat, skip or contain a yield; in an inner coroutine it suspends the inner one.

use crate::support::{expect, run, tick};

macro_rules! times {
    ($count:expr => $body:expr) => {
        for () in [(); $count] {
            $body;
        }
    };
}

#[coro::coroutine(yield = i32, stackful)]
fn inner() {
    macro_rules! signed {
        ($n:expr) => {
            yield_!($n);
            yield_!(-$n);
        };
    }
    times!(2 => yield_!(tick("operand", 1)));
    times!(0 => yield_!(99));
    signed!(2);
}

#[coro::coroutine(yield = String, stackful)]
fn outer() {
    let mut source = inner();
    times!(2 => yield_!(format!("{:?}", [source.next(), source.next()].map(Option::unwrap))));
}

#[test]
fn user_macros() {
    run(inner());
    expect("operand Y(1) operand Y(1) Y(2) Y(-2) Done(())");
    assert_eq!(outer().collect::<Vec<_>>(), ["[1, 1]", "[2, -2]"]);
}
