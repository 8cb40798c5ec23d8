//! An item in the body is one item, visible on both sides of every yield, before and after its text.

#[coro::coroutine(yield = i32)]
fn helpers() {
    yield_!(clamp(BASE * 3));
    fn clamp(n: i32) -> i32 {
        if n > 20 {
            return 20;
        }
        n
    }
    use std::cmp::max as larger;
    yield_!(larger(BASE, 4));
    const BASE: i32 = 10;
    yield_!(clamp(larger(1, 2)));
}

#[coro::coroutine(yield = i32)]
fn local_type() {
    struct Tally(i32);
    let mut tally = Tally(1);
    yield_!(tally.bump());
    impl Tally {
        fn bump(&mut self) -> i32 {
            self.0 *= 2;
            self.0
        }
    }
    yield_!(tally.bump());
    let Tally(last) = tally;
    yield_!(last + 1);
}

#[coro::coroutine(yield = u32)]
fn tickets() {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
    static NEXT: AtomicU32 = AtomicU32::new(0);
    yield_!(NEXT.fetch_add(1, Relaxed));
    yield_!(NEXT.fetch_add(1, Relaxed));
}

#[test]
fn works() {
    assert_eq!(helpers().collect::<Vec<_>>(), [20, 10, 2]);
    assert_eq!(local_type().collect::<Vec<_>>(), [2, 4, 5]);
    assert_eq!(tickets().chain(tickets()).collect::<Vec<_>>(), [0, 1, 2, 3]);
}
