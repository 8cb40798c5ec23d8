//! The type of a generator's parameter is inferred from the calls of `resume`, as a closure's is.

use coro::{
    Coroutine,
    CoroutineState::{Complete, Yielded},
};

#[test]
fn works() {
    let mut co = Box::pin(coro::generator!(|_| {
        let reply = yield 1;
        assert_eq!(reply, "pong");
        yield 2;
    }));
    assert_eq!(co.resume("start"), Yielded(1));
    assert_eq!(co.resume("pong"), Yielded(2));
    assert_eq!(co.resume("end"), Complete(()));
}
