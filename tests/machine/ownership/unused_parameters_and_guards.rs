//! Parameters and guards that the body never uses are held to the end; `let _` holds nothing.

use crate::support::*;
use std::sync::Mutex;

#[coro::coroutine(yield = i32)]
fn ignores(_: Noisy, _named: Noisy, _: Noisy) {
    let _guard = Noisy("guard");
    let _ = Noisy("unbound");
    yield_!(1);
    log("end");
}

#[coro::coroutine(yield = i32)]
fn ignores_input(_arg: Noisy, #[resume] _: Noisy) {
    let _second = yield_!(1);
    let _third = yield_!(2);
    log("end");
}

#[coro::coroutine]
fn locked(mutex: &Mutex<i32>) {
    let _lock = mutex.lock().unwrap();
    yield_!();
}

#[test]
fn works() {
    let co = ignores(Noisy("a"), Noisy("b"), Noisy("c"));
    expect("");
    run(co);
    expect("~unbound Y(1) end ~guard ~c ~b ~a Done(())");

    feed(
        &mut ignores_input(Noisy("arg")),
        [Noisy("x"), Noisy("y"), Noisy("z")],
    );
    expect("Y(1) Y(2) end ~z ~y ~x ~arg Done(())");

    let mutex = Mutex::new(0);
    let mut co = locked(&mutex);
    assert!(mutex.try_lock().is_ok());
    assert_eq!(co.next(), Some(()));
    assert!(mutex.try_lock().is_err());
    drop(co);
    assert!(mutex.try_lock().is_ok());
}
