//! A recursive function yields from every depth and keeps its frames in between.

use crate::support::{expect, run};
use coro::Yielder;

fn shift(yielder: &Yielder<String, ()>, discs: u32, [from, to, spare]: [char; 3]) -> u32 {
    if discs == 0 {
        return 0;
    }
    let before = shift(yielder, discs - 1, [from, spare, to]);
    yielder.suspend(format!("{from}{to}"));
    before + 1 + shift(yielder, discs - 1, [spare, to, from])
}

#[coro::coroutine(yield = String)]
fn hanoi(discs: u32) -> u32 {
    shift(yielder!(), discs, ['a', 'c', 'b'])
}

fn ruler(yielder: &Yielder<u32, ()>, height: u32) {
    if height > 0 {
        ruler(yielder, height - 1);
        yielder.suspend(height);
        ruler(yielder, height - 1);
    }
}

#[coro::coroutine(yield = u32)]
fn marks(height: u32) {
    ruler(yielder!(), height);
}

#[test]
fn recursion() {
    run(hanoi(2));
    expect(r#"Y("ab") Y("ac") Y("bc") Done(3)"#);
    assert_eq!(marks(3).collect::<Vec<_>>(), [1, 2, 1, 3, 1, 2, 1]);
    assert_eq!(marks(12).count(), 4095);
    assert_eq!(marks(100).nth(7), Some(4));
}
