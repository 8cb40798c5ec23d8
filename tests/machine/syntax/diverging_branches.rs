//! A branch that leaves needs no value, and what it moves stays available to the other branches.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn every_path_returns(#[resume] flag: bool) -> i32 {
    if flag {
        yield_!(1);
        return 10;
    } else {
        yield_!(2);
        return 20;
    }
}

#[coro::coroutine(yield = usize)]
fn hand_over(name: String, #[resume] _: bool) -> String {
    loop {
        if yield_!(name.len()) {
            let taken = name;
            yield_!(0);
            return taken;
        }
    }
}

#[coro::coroutine(yield = i32)]
fn arms_of_any_type(#[resume] _: i32) -> &'static str {
    loop {
        let word: &str = match yield_!(0) {
            0 => {
                yield_!(1);
                continue;
            }
            1 => "one",
            2 => {
                yield_!(2);
                panic!("two");
            }
            _ => unreachable!(),
        };
        yield_!(3);
        break word;
    }
}

#[test]
fn works() {
    feed(&mut every_path_returns(), [true, true]);
    expect("Y(1) Done(10)");
    feed(&mut every_path_returns(), [false, true]);
    expect("Y(2) Done(20)");
    feed(&mut hand_over("key".into()), [false, false, true, false]);
    expect(r#"Y(3) Y(3) Y(0) Done("key")"#);
    feed(&mut arms_of_any_type(), [0, 0, 0, 1, 0]);
    expect(r#"Y(0) Y(1) Y(0) Y(3) Done("one")"#);
}
