//! `stack_size` selects a stack and sets its size.

use std::hint::black_box;

use coro::Status;

use crate::support::{Noisy, expect, panic_message};

#[test]
fn a_large_stack_holds_a_large_frame() {
    #[coro::coroutine(yield = usize, stack_size = 16 << 20)]
    fn large() {
        let frame: [u8; 2 << 20] = [1; 2 << 20];
        yield_!(black_box(&frame).len());
    }
    assert_eq!(large().collect::<Vec<_>>(), [2 << 20]);
}

#[test]
fn an_absurd_size_fails_the_first_resume_by_name() {
    #[coro::coroutine(stack_size = usize::MAX)]
    fn huge(_argument: Noisy) {
        yield_!();
    }
    let mut co = huge(Noisy("argument"));
    let message: String = panic_message(|| co.next());
    assert!(
        message.starts_with("coroutine `huge` cannot start: no stack of"),
        "{message}"
    );
    assert!(message.contains("the largest `stack_size` is"), "{message}");
    assert_eq!(co.status(), Status::Panicked);
    expect("~argument");
}
