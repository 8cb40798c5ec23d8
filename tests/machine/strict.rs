//! The option `machine`, which never falls back.

use crate::allocator::allocated;
use crate::support::{Noisy, expect, log, run};
use std::cell::RefCell;
use std::sync::mpsc;

trait Touch {
    fn touch(&self) {}
}

impl<T> Touch for T {}

#[test]
fn a_destructor_whose_last_use_is_a_call_or_a_field_is_held() {
    #[coro::coroutine(machine)]
    fn body(called: Noisy, wrapped: Option<Box<Noisy>>, read: Noisy) {
        called.touch();
        wrapped.touch();
        log(read.0);
        yield_!();
        log("end");
    }
    run(body(Noisy("a"), Some(Box::new(Noisy("b"))), Noisy("c")));
    expect("c Y(()) end ~c ~b ~a Done(())");
}

#[test]
fn so_are_the_guards_and_handles_of_std() {
    #[coro::coroutine(machine)]
    fn body(cell: &RefCell<u8>, sender: mpsc::Sender<u8>) {
        let guard = cell.borrow();
        guard.touch();
        sender.touch();
        yield_!();
    }
    let (cell, (sender, receiver)) = (RefCell::new(0), mpsc::channel());
    let mut co = body(&cell, sender);
    co.next();
    assert!(cell.try_borrow_mut().is_err());
    assert_eq!(receiver.try_recv(), Err(mpsc::TryRecvError::Empty));
    co.next();
    assert!(cell.try_borrow_mut().is_ok());
    assert_eq!(receiver.try_recv(), Err(mpsc::TryRecvError::Disconnected));
}

#[test]
fn a_struct_with_no_destructor_of_its_own_is_released_and_nothing_is_allocated() {
    struct Wrapper(#[expect(dead_code)] Noisy);
    #[coro::coroutine(machine)]
    fn body(wrapper: Wrapper) {
        wrapper.touch();
        yield_!();
    }
    run(body(Wrapper(Noisy("inner"))));
    expect("~inner Y(()) Done(())");

    struct Plain(u8);
    #[coro::coroutine(yield = u8, machine)]
    fn plain(value: Plain) {
        log_nothing(value.0);
        value.touch();
        yield_!(1);
    }
    fn log_nothing(_: u8) {}
    assert_eq!(allocated(|| plain(Plain(1)).count()), (1, 0));
}

#[test]
fn a_return_that_a_macro_hides_can_have_any_type() {
    macro_rules! unless {
        ($condition:expr, $action:expr) => {
            if !$condition {
                $action
            }
        };
    }
    #[coro::coroutine(yield = u32, machine)]
    fn body(ready: bool) -> u32 {
        yield_!(1);
        unless!(ready, return 0);
        7
    }
    run(body(false));
    run(body(true));
    expect("Y(1) Done(0) Y(1) Done(7)");
}
