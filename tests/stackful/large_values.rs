//! Large values cross a switch within the default stack, in an unoptimised build too.

use std::panic::{self, AssertUnwindSafe};

use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, Handle, Stackful};

use crate::support::{Noisy, expect};

const SIZE: usize = 24 << 10;
type Block = [u8; SIZE];

#[coro::coroutine(yield = Block)]
fn blocks() {
    (0..2).for_each(|byte| yield_!([byte; SIZE]));
}

fn last_bytes(blocks: impl Iterator<Item = Block>) -> Vec<u8> {
    blocks.map(|block| block[SIZE - 1]).collect()
}

#[test]
fn items() {
    #[coro::coroutine(yield = Block, stackful)]
    fn three_yields() {
        yield_!([1; SIZE]);
        yield_!([2; SIZE]);
        yield_!([3; SIZE]);
    }

    assert_eq!(last_bytes(blocks()), [0, 1]);
    assert_eq!(last_bytes(three_yields()), [1, 2, 3]);
    let handle = Handle::new(|current, ()| current.suspend([7; SIZE]));
    assert_eq!(last_bytes(handle), [7]);
}

#[test]
fn items_that_another_stack_receives() {
    #[coro::coroutine(yield = Block, stackful)]
    fn delegating() {
        yield_from!(blocks());
    }

    #[coro::coroutine(yield = u8, stackful)]
    fn reading() {
        for block in blocks() {
            yield_!(block[0]);
        }
    }

    assert_eq!(last_bytes(delegating()), [0, 1]);
    assert_eq!(reading().collect::<Vec<_>>(), [0, 1]);
}

#[test]
fn items_of_a_fallible_body() {
    #[coro::coroutine(yield = Option<Block>, stackful)]
    fn parsed(text: &'static str) {
        for digit in text.bytes() {
            yield_!(Some([digit.checked_sub(b'0')?; SIZE]));
        }
    }

    let firsts = parsed("4 5").map(|block| Some(block?[0]));
    assert_eq!(firsts.collect::<Vec<_>>(), [Some(4), None]);
}

#[test]
fn inputs_and_results() {
    #[coro::coroutine(yield = u8, stackful)]
    fn add(#[resume] first: Block) -> Block {
        let second = yield_!(first[0]);
        [first[1] + second[SIZE - 1]; SIZE]
    }

    let mut co = add();
    assert_eq!(co.resume([1; SIZE]), Yielded(1));
    assert_eq!(co.resume([2; SIZE]), Complete([3; SIZE]));
}

#[test]
fn each_is_dropped_once() {
    let large = |name: &'static str| (Noisy(name), [0_u8; 512]);
    let mut co = Stackful::new(move |yielder, first| {
        drop(first);
        drop(yielder.suspend(large("item")));
        for name in ["before the drop", "during the drop"] {
            let _ = panic::catch_unwind(AssertUnwindSafe(|| yielder.suspend(large(name))));
        }
        large("result")
    });
    drop(co.resume(large("first")));
    expect("~first ~item");
    drop(co.resume(large("second")));
    expect("~second ~before the drop");
    drop(co);
    expect("~during the drop ~result");
}

#[test]
fn alignment_is_kept() {
    #[derive(Debug, PartialEq)]
    #[repr(align(64))]
    struct Aligned<T>(T);

    let mut co = Stackful::new(|yielder, first: Aligned<u8>| {
        Aligned(yielder.suspend(Aligned(())).0 + first.0)
    });
    assert_eq!(co.resume(Aligned(1)), Yielded(Aligned(())));
    assert_eq!(co.resume(Aligned(2)), Complete(Aligned(3)));
}
