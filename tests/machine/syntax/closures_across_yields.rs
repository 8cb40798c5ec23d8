//! A closure keeps its captures across yields, and may borrow a local between two of them.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn counter() -> (i32, i32) {
    let mut count = 0;
    let mut next = move || {
        count += 1;
        count
    };
    for _ in 0..2 {
        yield_!(next());
    }
    (next(), count)
}

#[coro::coroutine(yield = usize)]
fn called_once(name: String) -> String {
    let length = name.len();
    let finish = move |suffix| name + suffix;
    yield_!(length);
    finish("!")
}

#[coro::coroutine(yield = i32)]
fn borrows_between_yields() {
    let mut total = 0;
    let step = 5;
    for round in 1..=2 {
        let mut add = |step: i32| total += step * round;
        add(1);
        add(10);
        yield_!(total);
    }
    yield_!(step);
}

#[test]
fn works() {
    run(counter());
    expect("Y(1) Y(2) Done((3, 0))");
    run(called_once("hi".into()));
    expect(r#"Y(2) Done("hi!")"#);
    assert_eq!(borrows_between_yields().collect::<Vec<_>>(), [11, 33, 5]);
}
