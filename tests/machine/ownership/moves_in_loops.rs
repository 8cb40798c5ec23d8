//! A loop may move a variable if it refills it before the next round, or leaves.

use crate::support::*;

#[coro::coroutine(yield = Vec<u8>)]
fn batches(count: u8) {
    let mut batch = Vec::new();
    for n in 1..=count {
        batch.push(n);
        if batch.len() == 2 {
            yield_!(batch);
            batch = Vec::new();
        }
    }
    yield_!(batch);
}

#[coro::coroutine(yield = i32)]
fn claim(prize: Noisy, #[resume] _: bool) -> &'static str {
    loop {
        if yield_!(0) {
            let won = prize;
            yield_!(1);
            return won.0;
        }
    }
}

#[test]
fn works() {
    assert_eq!(
        batches(5).collect::<Vec<_>>(),
        [vec![1, 2], vec![3, 4], vec![5]]
    );
    feed(&mut claim(Noisy("cup")), [false, false, true, false]);
    expect(r#"Y(0) Y(0) Y(1) ~cup Done("cup")"#);
    feed(&mut claim(Noisy("cup")), [false, false]);
    expect("Y(0) Y(0) ~cup");
    feed(&mut claim(Noisy("cup")), [false, true]);
    expect("Y(0) Y(1) ~cup");
}
