//! Clones take different inputs, change their own state, and each drop their own values.
use super::events::*;

#[coro::coroutine(yield = usize, clone)]
fn gather(#[resume] mut next: u8) -> Vec<u8> {
    let _guard = tick("start", Noisy("guard"));
    let mut seen = Vec::new();
    while next != 0 {
        seen.push(next);
        next = yield_!(seen.len());
    }
    seen
}

#[test]
fn runs() {
    let mut original = gather();
    feed(&mut original, [1, 2]);
    expect("start Y(1) Y(2)");
    let mut short = original.clone();
    let mut long = original.clone();
    expect("");

    feed(&mut long, [3, 4]);
    feed(&mut short, [0]);
    expect("Y(3) Y(4) ~guard Done([1, 2])");
    drop(original);
    expect("~guard");
    feed(&mut long, [0]);
    expect("~guard Done([1, 2, 3, 4])");
}
