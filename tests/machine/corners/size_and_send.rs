//! The size and `Send` follow from what the yields hold.

use crate::support::log;
fn sizeof<T>(t: &T) -> usize {
    size_of_val(t)
}
fn send<T: Send>(_: T) {}

#[coro::coroutine(yield = u8)]
fn a() {
    for _ in 0..2u8 {
        let b = std::hint::black_box([0u8; 1024]);
        yield_!(b[0]);
    }
    {
        let c = std::hint::black_box([0u64; 128]);
        for i in 0..2u8 {
            for j in 0..2u8 {
                yield_!(i + j);
                yield_!(c[0] as u8);
            }
        }
    }
}

#[coro::coroutine(yield = u8)]
fn b(x: bool) {
    let big = std::hint::black_box([1u8; 2048]);
    if x {
        log(sizeof(&big));
    }
    yield_!(1);
}

#[coro::coroutine(yield = usize)]
fn c() {
    let r = std::rc::Rc::new(1);
    let n = std::rc::Rc::strong_count(&r);
    yield_!(n);
}

#[coro::coroutine(yield = usize)]
fn d() {
    let p = &1 as *const i32;
    let n = p as usize;
    yield_!(n);
    yield_!(std::rc::Rc::new(1usize).pow(2));
}

#[coro::coroutine(yield = u8)]
fn e() {
    let mut a = [0u8; 1000];
    loop {
        a[0] += 1;
        yield_!(a[0]);
        if a[0] > 2 {
            let b = std::hint::black_box([0u8; 1000]);
            yield_!(0);
            yield_!(b[0]);
            return;
        }
    }
}

#[test]
fn works() {
    assert!(sizeof(&a()) <= 1024 + 8 + 16, "{}", sizeof(&a()));
    assert!(sizeof(&b(true)) <= 16);
    send(c());
    send(d());
    e().count();
}
