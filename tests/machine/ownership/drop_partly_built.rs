//! Dropping inside a tuple or an argument list drops the finished operands, the latest first.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn tuple() {
    let _guard = Noisy("guard");
    let all = (
        Noisy("a"),
        yield_!(1),
        Noisy("b"),
        Noisy("c"),
        yield_!(2),
        Noisy("d"),
    );
    drop(all);
}

fn take(_first: Noisy, _: (), _second: Noisy, _: ()) {
    log("called");
}

#[coro::coroutine(yield = i32)]
fn arguments() {
    let moved = Noisy("moved");
    let _guard = Noisy("guard");
    take(moved, yield_!(1), Noisy("made"), yield_!(2));
}

#[test]
fn works() {
    feed(&mut tuple(), [()]);
    expect("Y(1) ~a ~guard");
    feed(&mut tuple(), [(); 2]);
    expect("Y(1) Y(2) ~c ~b ~a ~guard");
    run(tuple());
    expect("Y(1) Y(2) ~a ~b ~c ~d ~guard Done(())");

    feed(&mut arguments(), [()]);
    expect("Y(1) ~moved ~guard");
    feed(&mut arguments(), [(); 2]);
    expect("Y(1) Y(2) ~made ~moved ~guard");
    run(arguments());
    expect("Y(1) Y(2) called ~made ~moved ~guard Done(())");
}
