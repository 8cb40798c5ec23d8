//! As an iterator a coroutine releases its values at the first `None`, and gives `None` ever after.

use crate::support::*;
use std::iter::FusedIterator;

#[coro::coroutine(yield = u32)]
fn up_to(limit: u32) {
    let _guard = tick("start", Noisy("guard"));
    for n in 0.. {
        if n == limit {
            return;
        }
        yield_!(n);
    }
}

fn next_four(iter: &mut impl FusedIterator<Item = u32>) -> [Option<u32>; 4] {
    [iter.next(), iter.next(), iter.next(), iter.next()]
}

#[test]
fn works() {
    let mut two = up_to(2);
    assert_eq!(next_four(&mut two), [Some(0), Some(1), None, None]);
    expect("start ~guard");
    assert_eq!(next_four(&mut two), [None; 4]);
    drop(two);
    expect("");

    assert_eq!(next_four(&mut up_to(0)), [None; 4]);
    expect("start ~guard");
}
