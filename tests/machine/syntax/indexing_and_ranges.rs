//! An index, the indexed value and either end of a range may yield.

use crate::support::*;

#[coro::coroutine(yield = usize)]
fn lookup(table: &[char], #[resume] _: usize) -> (char, i32, i32) {
    let local = [10, 20, 30];
    let letter = table[yield_!(1)];
    let number = local[yield_!(2)] + local[0];
    (letter, number, tick("base", [7, 8])[yield_!(3)])
}

#[coro::coroutine(yield = usize)]
fn slice(text: &str, #[resume] _: usize) -> &str {
    let middle = &text[tick("from", 1)..yield_!(text.len())];
    &middle[yield_!(middle.len())..]
}

#[coro::coroutine(yield = usize)]
fn ranges(#[resume] _: usize) -> String {
    let closed = yield_!(1)..=yield_!(2);
    let open = ..yield_!(3);
    format!("{closed:?} {open:?}")
}

#[test]
fn works() {
    feed(&mut lookup(&['a', 'b']), [0, 1, 2, 1]);
    expect("Y(1) Y(2) base Y(3) Done(('b', 40, 8))");
    feed(&mut slice("planet"), [0, 5, 2]);
    expect(r#"from Y(6) Y(4) Done("ne")"#);
    feed(&mut ranges(), [0, 4, 6, 9]);
    expect(r#"Y(1) Y(2) Y(3) Done("4..=6 ..9")"#);
}
