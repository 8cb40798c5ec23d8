//! A variable whose type is inferred only later is not mistaken for one with a destructor.
#![allow(clippy::vec_init_then_push)]

#[coro::coroutine(yield = u32)]
fn totals(text: &str) {
    let base = Default::default();
    let limit = text.parse().unwrap();
    let mut seen = Vec::new();
    seen.push(u32::max(base, limit));
    let first = seen[0];
    yield_!(first);
    yield_!(first + 1);
}

#[test]
fn works() {
    assert_eq!(totals("7").collect::<Vec<_>>(), [7, 8]);
}
