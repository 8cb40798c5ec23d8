//! Each elided lifetime of a lent input is fresh on its own.

use coro::Coroutine;
use coro::CoroutineState::Yielded;

struct Ctx<'a> {
    s: &'a str,
    n: i32,
}

#[coro::coroutine(yield = i32)]
fn a(#[resume] mut c: &mut Ctx<'_>) {
    loop {
        c.n += c.s.len() as i32;
        c = yield_!(c.n);
    }
}

#[test]
fn works() {
    let s = String::from("ab");
    let mut c = Ctx { s: &s, n: 0 };
    let mut co = a();
    co.resume(&mut c);
    assert_eq!(co.resume(&mut c), Yielded(4));
}
