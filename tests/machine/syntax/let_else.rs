//! Both the initialiser and the `else` block of a `let` may yield; the `else` sees the outer names.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn required(#[resume] _: Option<i32>) -> i32 {
    let n = -1;
    let Some(n) = yield_!(0) else {
        yield_!(n);
        return n * 2;
    };
    yield_!(n);
    n * 3
}

#[coro::coroutine(yield = &'static str)]
fn keys(lines: &[&'static str]) {
    for line in lines {
        let Some((key, value)) = line.split_once('=') else {
            yield_!("?");
            continue;
        };
        let false = value.is_empty() else { break };
        yield_!(key);
        yield_!(value);
    }
}

#[test]
fn works() {
    feed(&mut required(), [None, Some(5), None]);
    expect("Y(0) Y(5) Done(15)");
    feed(&mut required(), [None, None, None]);
    expect("Y(0) Y(-1) Done(-2)");
    let found: Vec<_> = keys(&["a=1", "junk", "b=2", "c=", "d=4"]).collect();
    assert_eq!(found, ["a", "1", "?", "b", "2"]);
}
