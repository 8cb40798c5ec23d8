//! `return` and `?` make their value first, then drop the locals, then the parameters.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn leave(_arg: Noisy, early: bool) -> i32 {
    let _outer = Noisy("outer");
    yield_!(1);
    if early {
        let _inner = Noisy("inner");
        yield_!(2);
        return tick("early", 10);
    }
    let _late = Noisy("late");
    yield_!(3);
    tick("tail", 20)
}

#[derive(Debug)]
struct Failed;

impl From<u8> for Failed {
    fn from(code: u8) -> Self {
        log(format!("from{code}"));
        Failed
    }
}

#[coro::coroutine(yield = i32)]
fn attempt(_arg: Noisy, outcome: Result<i32, u8>) -> Result<i32, Failed> {
    let _before = Noisy("before");
    yield_!(1);
    let n = outcome?;
    let _after = Noisy("after");
    yield_!(n);
    Ok(n + 1)
}

#[test]
fn works() {
    run(leave(Noisy("arg"), true));
    expect("Y(1) Y(2) early ~inner ~outer ~arg Done(10)");
    run(leave(Noisy("arg"), false));
    expect("Y(1) Y(3) tail ~late ~outer ~arg Done(20)");
    run(attempt(Noisy("arg"), Err(4)));
    expect("Y(1) from4 ~before ~arg Done(Err(Failed))");
    run(attempt(Noisy("arg"), Ok(5)));
    expect("Y(1) Y(5) ~after ~before ~arg Done(Ok(6))");
}
