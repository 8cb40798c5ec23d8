//! A labelled block takes its value from a `break` before or after a yield, or from its tail.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn classify(#[resume] first: i32) -> String {
    let kind = 'kind: {
        if first < 0 {
            break 'kind String::from("negative");
        }
        let second = yield_!(first);
        for divisor in [2, 3] {
            if second % divisor == 0 {
                break 'kind format!("by {divisor}");
            }
        }
        yield_!(second).to_string()
    };
    yield_!(-1);
    kind
}

#[coro::coroutine(yield = i32)]
fn nested(skip: i32) {
    'outer: {
        'inner: {
            yield_!(1);
            match skip {
                1 => break 'inner,
                2 => break 'outer,
                _ => yield_!(2),
            }
        }
        yield_!(3);
    }
    yield_!(4);
}

#[test]
fn works() {
    feed(&mut classify(), [-5, 0]);
    expect(r#"Y(-1) Done("negative")"#);
    feed(&mut classify(), [1, 9, 0]);
    expect(r#"Y(1) Y(-1) Done("by 3")"#);
    feed(&mut classify(), [1, 7, 42, 0]);
    expect(r#"Y(1) Y(7) Y(-1) Done("42")"#);
    assert_eq!(nested(0).collect::<Vec<_>>(), [1, 2, 3, 4]);
    assert_eq!(nested(1).collect::<Vec<_>>(), [1, 3, 4]);
    assert_eq!(nested(2).collect::<Vec<_>>(), [1, 4]);
}
