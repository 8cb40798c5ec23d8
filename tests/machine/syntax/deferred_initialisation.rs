//! A variable may be declared on one side of a yield and get its first value on the other.

use crate::support::*;

#[coro::coroutine(yield = i32)]
fn by_branch(#[resume] _: bool) -> String {
    let label;
    if yield_!(1) {
        label = String::from("early");
        yield_!(2);
    } else {
        yield_!(3);
        label = String::from("late");
    }
    yield_!(4);
    label
}

#[coro::coroutine(yield = i32)]
fn in_a_loop(#[resume] _: i32) -> i32 {
    let (found, doubled): (i32, i32);
    loop {
        let square;
        let n = yield_!(0);
        square = n * n;
        yield_!(square);
        if square > 10 {
            found = n;
            break;
        }
    }
    yield_!(found);
    doubled = found * 2;
    doubled
}

#[coro::coroutine(yield = i32)]
fn on_one_path_only(wanted: bool) {
    let extra;
    yield_!(1);
    if wanted {
        extra = 7;
        yield_!(2);
        yield_!(extra);
    }
    yield_!(3);
}

#[test]
fn works() {
    feed(&mut by_branch(), [true; 4]);
    expect(r#"Y(1) Y(2) Y(4) Done("early")"#);
    feed(&mut by_branch(), [false; 4]);
    expect(r#"Y(1) Y(3) Y(4) Done("late")"#);
    feed(&mut in_a_loop(), [0, 2, 0, 5, 0, 0]);
    expect("Y(0) Y(4) Y(0) Y(25) Y(5) Done(10)");
    assert_eq!(on_one_path_only(true).collect::<Vec<_>>(), [1, 2, 7, 3]);
    assert_eq!(on_one_path_only(false).collect::<Vec<_>>(), [1, 3]);
}
