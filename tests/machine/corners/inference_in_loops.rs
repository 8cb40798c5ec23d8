//! Types are inferred and coerced in the order of the source.

#[coro::coroutine(yield = usize)]
fn b() {
    let mut v = Vec::new();
    loop {
        v.push(String::from("a"));
        yield_!(v.len());
        if v[0].is_empty() || v.len() > 1 {
            break;
        }
    }
}

#[coro::coroutine(yield = i32)]
fn c(f: bool) {
    let g = if f {
        yield_!(0);
        i32::abs
    } else {
        i32::abs
    };
    yield_!(g(-3));
}

#[coro::coroutine(yield = usize)]
fn d(f: bool) {
    let s = if f {
        yield_!(0);
        &[1][..]
    } else {
        &[1, 2]
    };
    yield_!(s.len());
}

#[coro::coroutine(yield = i32)]
fn e() {
    let mut b: Box<dyn Fn() -> i32> = Box::new(|| 1);
    yield_!(b());
    b = Box::new(|| 2);
    yield_!(b());
}

#[test]
fn works() {
    assert_eq!(b().count(), 2);
    assert_eq!(c(false).collect::<Vec<_>>(), [3]);
    assert_eq!(d(false).collect::<Vec<_>>(), [2]);
    assert_eq!(e().sum::<i32>(), 3);
}
