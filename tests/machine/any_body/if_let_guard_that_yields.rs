//! An `if let` guard can yield, and the arm is taken when its pattern matches.

#[coro::coroutine(yield = u8)]
fn classify(n: u8) {
    match n {
        k if let Some(half) = {
            yield_!(k);
            (k % 2 == 0).then_some(k / 2)
        } =>
        {
            yield_!(half)
        }
        _ => yield_!(0),
    }
}

#[test]
fn works() {
    assert_eq!(classify(8).collect::<Vec<_>>(), [8, 4]);
    assert_eq!(classify(3).collect::<Vec<_>>(), [3, 0]);
}
