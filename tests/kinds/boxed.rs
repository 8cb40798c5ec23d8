//! A chain of boxed state machines behaves as if each held the next.

use crate::support::*;
use coro::{Boxed, Coroutine, SendBoxed, Status};

/// The same body twice: boxed, and three levels of plain nesting to compare it with.
macro_rules! level {
    ($name:ident -> $next:ident $($option:tt)*) => {
        #[coro::coroutine(yield = u32, $($option)*)]
        fn $name(depth: usize, #[resume] mut input: u32, _argument: Noisy) -> u32 {
            let _local = Noisy(["l0", "l1", "l2"][depth]);
            input += yield_!(input);
            assert_ne!(input, 99, "unlucky");
            if depth > 0 {
                input = yield_from!($next(depth - 1, Noisy("argument")), input + 1);
            }
            input * 2 + yield_!(input)
        }
    };
}

level!(linked -> linked boxed);
level!(joined -> joined boxed, pinned);
level!(top -> middle);
level!(middle -> bottom);
level!(bottom -> linked);

fn trace(mut co: impl Coroutine<u32, Yield = u32, Return = u32>, inputs: &[u32]) -> String {
    let step = std::panic::AssertUnwindSafe(|| feed(&mut co, inputs.iter().copied()));
    log(std::panic::catch_unwind(step).is_err());
    drop(co);
    events()
}

#[test]
fn results_inputs_drops_and_panics_are_those_of_plain_nesting() {
    let inputs: [u32; 8] = [1, 2, 3, 4, 5, 6, 7, 8];
    let whole = (0..=inputs.len()).map(|steps| &inputs[..steps]);
    for inputs in whole.chain([&[1, 98][..], &[0, 0, 98], &[0, 0, 0, 97]]) {
        let expected: String = trace(top(2, Noisy("outer")), inputs);
        assert_eq!(trace(linked(2, Noisy("outer")), inputs), expected);
        assert_eq!(trace(joined(2, Noisy("outer")), inputs), expected);
    }
    let panicked: String = trace(linked(2, Noisy("outer")), &[0, 0, 0, 97]);
    assert_eq!(
        panicked,
        "Y(0) Y(1) Y(2) ~l0 ~argument ~l1 ~argument ~l2 ~outer true"
    );
}

#[test]
fn a_panic_deep_inside_is_the_status_of_the_whole() {
    let mut co = linked(2, Noisy("outer"));
    assert!(panic_message(|| feed(&mut co, [0, 0, 98])).contains("unlucky"));
    assert_eq!(co.status(), Status::Panicked);
    assert_eq!(
        panic_message(|| co.resume(0)),
        "coroutine `linked` resumed after it panicked"
    );
}

#[coro::coroutine(yield = u32, boxed)]
fn countdown(from: u32) -> u32 {
    if from == 0 {
        return 0;
    }
    yield_!(from);
    from + yield_from!(countdown(from - 1))
}

#[coro::coroutine(yield = u32, boxed)]
fn finish(rest: Boxed<'_, u32, (), u32>) {
    yield_!(yield_from!(rest));
}

#[test]
fn a_child_may_be_deep_in_its_own_recursion() {
    let mut started = countdown(4);
    feed(&mut started, [(); 3]);
    expect("Y(4) Y(3) Y(2)");
    assert_eq!(finish(started).collect::<Vec<_>>(), [1, 10]);
}

#[test]
fn a_child_that_has_ended_is_named() {
    let mut ended = countdown(0);
    ended.resume(());
    assert_eq!(
        panic_message(|| finish(ended).next()),
        "coroutine `countdown` resumed after it completed"
    );
}

#[coro::coroutine(yield = Result<u8, std::num::ParseIntError>, boxed)]
fn parsed(words: &[&str]) {
    if let [first, rest @ ..] = words {
        yield_!(Ok(first.parse()?));
        yield_from!(parsed(rest));
        yield_!(Ok(0));
    }
}

#[test]
fn an_error_ends_only_its_own_level() {
    let items: Vec<_> = parsed(&["1", "x", "3"]).map(Result::ok).collect();
    assert_eq!(items, [Some(1), None, Some(0)]);
}

struct Bomb;

impl Drop for Bomb {
    fn drop(&mut self) {
        panic!("bomb");
    }
}

#[coro::coroutine(boxed)]
fn mined(depth: u8) {
    let _local = Noisy("level");
    let _bomb = (depth == 1).then(|| Bomb);
    match depth {
        0 => yield_!(),
        _ => yield_from!(mined(depth - 1)),
    }
}

#[test]
fn a_panicking_destructor_does_not_stop_the_others() {
    let mut co = mined(2);
    co.next();
    assert_eq!(panic_message(|| drop(co)), "bomb");
    expect("~level ~level ~level");
}

#[coro::coroutine(yield = u32, boxed(Send))]
fn travelling(from: u32) {
    yield_!(from);
    if from > 0 {
        yield_from!(travelling(from - 1));
    }
}

#[test]
fn a_sendable_chain_changes_threads_halfway() {
    let mut co: SendBoxed<'static, u32> = travelling(3);
    assert_eq!(co.nth(1), Some(2));
    let rest = std::thread::spawn(|| Boxed::from(co).collect::<Vec<_>>());
    assert_eq!(rest.join().unwrap(), [1, 0]);
}
