//! A receiver is evaluated before the arguments, and each link of a chain runs before the next yield.

use crate::support::*;

struct Route(Vec<i32>);

impl Route {
    fn via(mut self, stop: i32) -> Self {
        log(format_args!("via{stop}"));
        self.0.push(stop);
        self
    }
}

#[coro::coroutine(yield = i32)]
fn chain(#[resume] _: i32) -> Vec<i32> {
    tick("start", Route(vec![]))
        .via(yield_!(1))
        .via(5)
        .via(yield_!(2))
        .0
}

#[coro::coroutine(yield = i32)]
fn resumed_receiver(#[resume] _: i32) -> i32 {
    yield_!(1).clamp(tick("low", 0), yield_!(2)).pow(2)
}

#[coro::coroutine(yield = i32)]
fn turbofish_and_closure(#[resume] _: i32) -> i32 {
    vec![1, 2, 3]
        .into_iter()
        .fold::<i32, _>(yield_!(1), |sum, n| sum * 10 + n)
}

#[test]
fn works() {
    feed(&mut chain(), [0, 4, 6]);
    expect("start Y(1) via4 via5 Y(2) via6 Done([4, 5, 6])");
    feed(&mut resumed_receiver(), [0, 50, 9]);
    expect("Y(1) low Y(2) Done(81)");
    feed(&mut turbofish_and_closure(), [0, 7]);
    expect("Y(1) Done(7123)");
}
