//! What a body that runs as a future costs, and what it promises to the type system.

use coro::{Coroutine, CoroutineState::Yielded};
use futures::executor::block_on;
use futures::{Stream, StreamExt};
use std::panic::catch_unwind;
use std::pin::pin;
use std::rc::Rc;
use std::thread;

#[coro::coroutine(yield = u8, pinned)]
fn pinned_bytes(bytes: [u8; 1024]) {
    for byte in &bytes {
        yield_!(*byte);
    }
}

#[coro::coroutine(yield = u8)]
async fn streamed_bytes(bytes: [u8; 1024]) {
    for byte in &bytes {
        yield_!(async { *byte }.await);
    }
}

#[coro::coroutine(yield = u8)]
async fn incremented(bytes: impl Stream<Item = u8>) {
    let mut bytes = pin!(bytes);
    while let Some(byte) = bytes.next().await {
        yield_!(byte + 1);
    }
}

#[test]
fn an_argument_is_stored_once() {
    let bytes = [1; 1024];
    assert!(size_of_val(&pinned_bytes(bytes)) < 1024 + 128);
    assert!(size_of_val(&streamed_bytes(bytes)) < 1024 + 128);

    let wrapped = incremented(incremented(incremented(streamed_bytes(bytes))));
    let size = size_of_val(&wrapped);
    assert!(size < 2 * 1024, "{size}");
    assert_eq!(block_on(wrapped.collect::<Vec<_>>()), [4; 1024]);
}

#[coro::coroutine(yield = Rc<u8>)]
fn shared(digits: [u8; 2]) {
    for digit in &digits {
        yield_!(Rc::new(*digit));
    }
}

#[test]
fn a_fallback_is_send_whatever_it_yields() {
    let mut digits = shared([1, 2]);
    assert_eq!(digits.next(), Some(Rc::new(1)));
    let rest = thread::spawn(move || digits.map(|it| *it).collect::<Vec<_>>());
    assert_eq!(rest.join().unwrap(), [2]);
}

#[test]
fn a_fallback_is_send_whatever_it_is_resumed_with() {
    #[coro::coroutine(yield = u8)]
    fn sums(digits: [u8; 2], #[resume] first: *const u8) {
        let mut input = first.addr();
        for digit in &digits {
            input = yield_!(digit + input as u8).addr();
        }
    }
    let mut co = sums([1, 2]);
    assert_eq!(co.resume(std::ptr::without_provenance(10)), Yielded(11));
    let rest = thread::spawn(move || co.resume(std::ptr::without_provenance(20)));
    assert_eq!(rest.join().unwrap(), Yielded(22));
}

#[test]
fn a_fallback_is_unwind_safe() {
    let digits = shared([1, 2]);
    assert!(catch_unwind(|| digits.status()).is_ok());
    assert_eq!(catch_unwind(move || digits.count()).unwrap(), 2);
}

#[test]
fn nothing_is_left_after_the_end() {
    #[coro::coroutine(yield = u8, boxed)]
    fn boxed() {
        yield_!(1);
    }
    #[coro::coroutine(yield = u8, boxed(Send))]
    fn sendable() {
        yield_!(1);
    }
    fn check(mut items: impl Iterator) {
        items.next();
        assert_eq!(items.size_hint(), (0, None));
        while items.next().is_some() {}
        assert_eq!(items.size_hint(), (0, Some(0)));
    }
    check(pin!(pinned_bytes([0; 1024])));
    check(pinned_bytes([0; 1024]).into_iter());
    check(boxed());
    check(sendable());
    check(futures::executor::block_on_stream(pin!(streamed_bytes(
        [0; 1024]
    ))));
}
