//! Dropping inside a `for` drops the body's locals, the loop variable, the items not yet reached,
//! then the rest.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn visit() {
    let _before = Noisy("before");
    for item in vec![Noisy("a"), Noisy("b"), Noisy("c")] {
        let _body = Noisy("body");
        yield_!(1);
        log(item.0);
    }
    yield_!(2);
}

#[coro::coroutine(yield = Noisy)]
fn hand_out(items: Vec<Noisy>) {
    for item in items.into_iter() {
        yield_!(item);
    }
}

#[test]
fn works() {
    feed(&mut visit(), [()]);
    expect("Y(1) ~body ~a ~b ~c ~before");
    feed(&mut visit(), [(); 2]);
    expect("Y(1) a ~body ~a Y(1) ~body ~b ~c ~before");
    feed(&mut visit(), [(); 4]);
    expect("Y(1) a ~body ~a Y(1) b ~body ~b Y(1) c ~body ~c Y(2) ~before");

    let mut co = hand_out(vec![Noisy("a"), Noisy("b"), Noisy("c")]);
    let first = co.next();
    expect("");
    drop(co);
    expect("~b ~c");
    drop(first);
    expect("~a");
}
