//! `?` converts errors and leaves early for `Result`, `Option` and `ControlFlow`, in and around yields.

use crate::support::*;
use std::ops::ControlFlow;

#[derive(Debug)]
struct Fault(#[allow(dead_code)] u8);

impl From<u8> for Fault {
    fn from(code: u8) -> Self {
        Fault(tick("from", code))
    }
}

type Outcome<T> = Result<T, Fault>;

#[coro::coroutine(yield = i32)]
fn converting(
    nested: Result<Result<i32, u8>, Fault>,
    #[resume] _: Result<i32, u8>,
) -> Outcome<i32> {
    Ok(yield_!(nested??)? + yield_!(2)?)
}

#[coro::coroutine(yield = u8)]
fn optional(#[resume] _: Option<u8>) -> Option<u8> {
    let sum = yield_!(1)?.checked_add(yield_!(2)?)?;
    yield_!(sum)
}

#[coro::coroutine(yield = u8)]
fn flow(#[resume] _: ControlFlow<char, u8>) -> ControlFlow<char> {
    let n = yield_!(0)?;
    yield_!(n)?;
    ControlFlow::Continue(())
}

#[test]
fn works() {
    feed(&mut converting(Ok(Ok(1))), [Ok(0), Ok(3), Ok(4)]);
    expect("Y(1) Y(2) Done(Ok(7))");
    feed(&mut converting(Ok(Ok(1))), [Ok(0), Err(3)]);
    expect("Y(1) from Done(Err(Fault(3)))");
    feed(&mut converting(Ok(Err(8))), [Ok(0)]);
    expect("from Done(Err(Fault(8)))");
    feed(&mut converting(Err(Fault(9))), [Ok(0)]);
    expect("Done(Err(Fault(9)))");
    feed(&mut optional(), [None, Some(1), Some(2), Some(9)]);
    expect("Y(1) Y(2) Y(3) Done(Some(9))");
    feed(&mut optional(), [None, Some(200), Some(100)]);
    expect("Y(1) Y(2) Done(None)");
    feed(&mut optional(), [None, None]);
    expect("Y(1) Done(None)");
    let go = ControlFlow::Continue;
    feed(&mut flow(), [go(0), go(5), ControlFlow::Break('x')]);
    expect("Y(0) Y(5) Done(Break('x'))");
}
