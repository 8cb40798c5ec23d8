//! A parser is fed from one reused buffer and hands back slices of it, with no copy.
use coro::{
    Coroutine,
    CoroutineState::{Complete, Yielded},
};

#[coro::coroutine(yield = &[u8])]
fn body(#[resume] chunk: &[u8]) {
    let mut left = usize::from(chunk[0]);
    let mut rest = &chunk[1..];
    while left > 0 {
        let n = left.min(rest.len());
        left -= n;
        rest = yield_!(&rest[..n]);
    }
}

#[test]
fn runs() {
    let mut co = body();
    let mut buffer = *b"\x05abc";
    assert_eq!(co.resume(&buffer[..]), Yielded(&b"abc"[..]));
    buffer.copy_from_slice(b"de??");
    assert_eq!(co.resume(&buffer[..]), Yielded(&b"de"[..]));
    assert_eq!(co.resume(&[][..]), Complete(()));
}
