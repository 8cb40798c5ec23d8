//! The user's variables, types and labels may have any name, raw identifiers included.

use crate::support::*;

#[derive(Debug)]
enum State {
    Start,
    Done,
}

#[coro::coroutine(yield = i32)]
fn machine_words(state: i32, ip: i32, #[resume] input: i32) -> (State, State) {
    let (resume, value, this) = (input + 1, input + 2, State::Start);
    'dispatch: for iter in 0..3 {
        let tmp = yield_!(state + ip + iter);
        if tmp == 0 {
            break 'dispatch;
        }
        yield_!(input + resume + value + tmp);
    }
    (this, State::Done)
}

#[coro::coroutine(yield = String)]
fn r#loop(r#type: &str) {
    let (r#yield, r#plain, größe) = (1, 2, 3);
    yield_!(r#type.to_string());
    yield_!(format!("{type} {}", r#yield));
    yield_!((plain + größe).to_string());
}

#[test]
fn works() {
    feed(&mut machine_words(100, 20), [1, 1000, 0, 0]);
    expect("Y(120) Y(1006) Y(121) Done((Start, Done))");
    assert_eq!(r#loop("t").collect::<Vec<_>>(), ["t", "t 1", "5"]);
}
