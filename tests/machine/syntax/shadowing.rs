//! Each binding of a name is its own variable, and an outer one returns when the inner scope ends.

use crate::support::*;

fn limit() -> i32 {
    9
}

#[coro::coroutine(yield = String)]
fn nested(x: i32) {
    {
        let x = x as f64 / 2.0;
        yield_!(x.to_string());
        {
            let x = [x, x];
            yield_!(x.len().to_string());
            yield_!(x[1].to_string());
        }
        yield_!((x * 3.0).to_string());
    }
    yield_!(x.to_string());
}

#[coro::coroutine(yield = i32)]
fn own_initialiser(#[resume] n: i32) -> i32 {
    let mut n = yield_!(n) + n;
    for _ in 0..2 {
        n += 1;
        let n = n * 100;
        yield_!(n);
        log(n);
    }
    n
}

#[coro::coroutine(yield = i32)]
fn hides_a_function() {
    {
        let limit = limit() + 1;
        yield_!(limit);
        yield_!(limit + 1);
    }
    yield_!(limit());
}

#[test]
fn works() {
    assert_eq!(
        nested(5).collect::<Vec<_>>(),
        ["2.5", "2", "2.5", "7.5", "5"]
    );
    feed(&mut own_initialiser(), [1, 2, 0, 0]);
    expect("Y(1) Y(400) 400 Y(500) 500 Done(5)");
    assert_eq!(hides_a_function().collect::<Vec<_>>(), [10, 11, 9]);
}
