//! A state machine never points into itself, so it is `Unpin` whatever it holds, as a movable nightly coroutine is.

use coro::{Coroutine, CoroutineState::Yielded};

fn first_step<T>(value: T) {
    let mut co = coro::generator!(move || {
        yield 1;
        drop(value);
    });
    assert_eq!(std::pin::Pin::new(&mut co).resume(()), Yielded(1));
}

#[test]
fn works() {
    first_step(std::marker::PhantomPinned);
}
