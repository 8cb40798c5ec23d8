//! Opaque and empty types, yields in assertions, and items of one name in two blocks.

use crate::support::feed;
use coro::Coroutine;
use std::fmt::Debug;

#[coro::coroutine(yield = impl Debug)]
fn a() -> impl Fn() -> i32 + use<> {
    yield_!(1);
    let n = 2;
    move || n
}

#[coro::coroutine(yield = i32)]
fn b() -> ! {
    loop {
        yield_!(1);
    }
}

#[coro::coroutine(yield = i32)]
fn c(#[resume] _: i32) -> i32 {
    let x = 'a: {
        if yield_!(0) == 1 {
            break 'a 5;
        }
        let y = loop {
            if yield_!(1) == 0 {
                continue;
            }
            break 7;
        };
        y
    };
    debug_assert_eq!(yield_!(2), 0);
    assert_eq!(x, 7, "{}", yield_!(3));
    x
}

#[coro::coroutine(yield = i32)]
fn d() {
    {
        fn h() -> i32 {
            1
        }
        yield_!(h());
        yield_!(h());
    }
    {
        use std::cmp::Ordering::*;
        yield_!(0);
        yield_!(Less as i32);
    }
}

#[coro::coroutine(yield = i32)]
fn e() {
    {
        fn h() -> i32 {
            1
        }
        yield_!(h());
    }
    {
        fn h() -> i32 {
            2
        }
        yield_!(0);
        yield_!(h());
    }
}

#[coro::coroutine(yield = i32)]
fn f(#[resume] _: String) -> String {
    let mut s = String::new();
    s += &yield_!(1);
    s.push_str(&yield_!(2));
    let t = s.clone() + &yield_!(3);
    if t == yield_!(4) { t } else { s }
}

#[test]
fn works() {
    let _ = a().resume(());
    let _ = b().resume(());
    feed(&mut c(), [0, 0, 0, 1, 0]);
    assert_eq!(d().sum::<i32>(), 1);
    assert_eq!(e().sum::<i32>(), 3);
    let _ = f();
}
