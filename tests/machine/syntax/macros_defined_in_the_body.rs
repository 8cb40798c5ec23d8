//! A `macro_rules!` in the body works on both sides of a yield, up to the point where it is redefined.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn redefined(n: i32) {
    macro_rules! scale {
        ($e:expr) => {
            $e * 2
        };
    }
    yield_!(scale!(n));
    yield_!(scale!(n + 1));
    macro_rules! scale {
        ($e:expr) => {
            $e * 100
        };
    }
    yield_!(scale!(n));
    yield_!(scale!(n + 1));
}

#[coro::coroutine(yield = i32)]
fn mentions_a_local() -> i32 {
    let mut position = 0;
    macro_rules! advance {
        ($by:expr) => {{
            position += $by;
            position
        }};
    }
    yield_!(advance!(1));
    yield_!(advance!(10));
    advance!(100)
}

#[test]
fn works() {
    assert_eq!(redefined(3).collect::<Vec<_>>(), [6, 8, 300, 400]);
    run(mentions_a_local());
    expect("Y(1) Y(11) Done(111)");
}
