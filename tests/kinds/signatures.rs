//! What the attribute does with a signature.

use crate::support::*;
use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, yield_, yield_from};
use std::fmt::Debug;
use std::pin::pin;

#[coro::coroutine(yield = impl Debug)]
fn opaque(n: u8) -> impl Debug {
    yield_!((n, 'y'));
    [n]
}

#[coro::coroutine(yield = u8)]
fn forever() -> ! {
    loop {
        yield_!(1);
    }
}

#[coro::coroutine(yield = u8, pinned)]
fn then_forever() -> String {
    yield_from!(forever())
}

#[test]
fn the_types_may_be_opaque_or_never() {
    run(opaque(1));
    expect("Y((1, 'y')) Done([1])");
    assert_eq!(pin!(then_forever()).resume(()), Yielded(1));
}

#[coro::coroutine(yield = &u8)]
fn first_byte(#[resume] bytes: &[u8]) -> &[u8] {
    let bytes = yield_!(&bytes[0]);
    &bytes[1..]
}

#[coro::coroutine(yield = &str, pinned)]
fn trimmed(#[resume] text: &'static str) {
    yield_!(text.trim());
}

struct Labels(&'static str);

impl Labels {
    #[coro::coroutine(yield = &str)]
    fn each(&self, #[resume] count: &mut u8) {
        *count += 1;
        yield_!(self.0);
    }
}

#[test]
fn elision_counts_the_resume_parameter() {
    let mut co = first_byte();
    let mut buffer: [u8; 2] = [1, 2];
    assert_eq!(co.resume(&buffer), Yielded(&1));
    buffer = [3, 4];
    assert_eq!(co.resume(&buffer), Complete(&[4][..]));
    assert_eq!(pin!(trimmed()).resume(" a "), Yielded("a"));

    let (labels, mut count) = (Labels("label"), 0);
    let label = labels.each().resume(&mut count);
    assert_eq!((count, label), (1, Yielded("label")));
}

#[coro::coroutine(yield = fn(&str) -> &str, pinned)]
fn functions(#[resume] first: fn(&str) -> &str) {
    yield_!(first);
}

#[test]
fn a_function_types_lifetimes_are_its_own() {
    assert!(matches!(pin!(functions()).resume(str::trim), Yielded(trim) if trim(" a") == "a"));
}

trait Pages {
    #[coro::coroutine(yield = usize, pinned)]
    fn sizes(&self, text: &str);
}

impl Pages for char {
    #[coro::coroutine(yield = usize, pinned)]
    fn sizes(&self, text: &str) {
        for page in text.to_uppercase().split(*self) {
            yield_!(page.len());
        }
    }
}

#[test]
fn a_trait_declares_any_kind() {
    assert!(','.sizes("a,bc").into_iter().eq([1, 2]));
}

#[coro::coroutine(yield = u8)]
unsafe fn read(pointer: *const u8, #[expect(unused_variables)] spare: u8) {
    #![allow(non_snake_case)]
    // SAFETY: the caller's promise.
    let Byte = unsafe { *pointer };
    yield_!(Byte);
}

#[test]
fn qualifiers_and_attributes_are_kept() {
    // SAFETY: a constant lives for ever.
    assert!(unsafe { read(&7, 0) }.eq([7]));
}

#[coro::coroutine(yield = u8)]
fn outer() {
    #[coro::coroutine(yield = u8)]
    fn inner() {
        [1, 2].into_iter().for_each(|n| coro::yield_!(n));
    }
    let sum = inner().sum();
    ::coro::yield_!(sum);
}

#[test]
fn a_nested_function_owns_its_yields() {
    let co: coro::Machine<_> = outer();
    assert!(co.eq([3]));
}
