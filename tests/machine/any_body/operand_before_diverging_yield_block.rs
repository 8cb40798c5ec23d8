//! A tuple whose last element yields and then returns builds, and the coroutine completes at that return.

#![allow(unreachable_code)]

#[coro::coroutine(yield = u8)]
fn leave_midway() {
    let _pair: (Vec<u8>, u8) = (vec![1], {
        yield_!(7);
        return;
    });
}

#[test]
fn works() {
    assert_eq!(leave_midway().collect::<Vec<_>>(), [7]);
}
