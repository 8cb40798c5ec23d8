//! A statement or arm that is configured out neither yields, nor binds, nor has to name real things.

#[coro::coroutine(yield = i32)]
fn statements() {
    yield_!(1);
    #[cfg(false)]
    yield_!(missing());
    #[cfg(true)]
    {
        yield_!(2);
        yield_!(3);
    }
    #[cfg(false)]
    return;
    yield_!(4);
}

#[coro::coroutine(yield = i32)]
fn bindings(n: i32) {
    #[cfg(false)]
    let n = missing();
    #[cfg(true)]
    let step = 10;
    #[cfg(false)]
    let step = 20;
    yield_!(n);
    match n {
        #[cfg(false)]
        1 => yield_!(missing()),
        _ => yield_!(n + step),
    }
}

#[test]
fn works() {
    assert_eq!(statements().collect::<Vec<_>>(), [1, 2, 3, 4]);
    assert_eq!(bindings(1).collect::<Vec<_>>(), [1, 11]);
}
