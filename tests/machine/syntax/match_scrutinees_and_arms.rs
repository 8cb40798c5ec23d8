//! A scrutinee is evaluated once, and an arm's bindings outlive the yields in that arm.

use crate::support::*;

enum Command {
    Stop,
    Say(String),
    Move { x: i32, y: i32 },
}

#[coro::coroutine(yield = i32)]
fn obey(#[resume] _: Command) -> String {
    let mut said = String::new();
    loop {
        match tick("match", yield_!(0)) {
            Command::Stop => break said,
            Command::Say(word) => {
                yield_!(word.len() as i32);
                said += &word;
            }
            Command::Move { x, y: down } => {
                yield_!(x);
                yield_!(down);
            }
        }
    }
}

#[coro::coroutine(yield = i32)]
fn arm_values(#[resume] _: i32) -> i32 {
    1000 + match (yield_!(1), yield_!(2)) {
        (0, n) => yield_!(n),
        (n, 0) => n,
        (a, b) => a * yield_!(b) + b,
    }
}

#[test]
fn works() {
    use Command::*;
    feed(
        &mut obey(),
        [
            Stop,
            Say("hey".into()),
            Stop,
            Move { x: 4, y: 5 },
            Stop,
            Stop,
            Stop,
        ],
    );
    expect(r#"Y(0) match Y(3) Y(0) match Y(4) Y(5) Y(0) match Done("hey")"#);
    feed(&mut arm_values(), [0, 0, 6, 7]);
    expect("Y(1) Y(2) Y(6) Done(1007)");
    feed(&mut arm_values(), [0, 5, 0]);
    expect("Y(1) Y(2) Done(1005)");
    feed(&mut arm_values(), [0, 2, 3, 10]);
    expect("Y(1) Y(2) Y(3) Done(1023)");
}
