//! The operand of a yield is coerced to the yielded type, and the result to the return type.

use crate::support::*;
use std::fmt::Debug;

#[coro::coroutine(yield = Box<dyn Debug>)]
fn boxes(short: bool) -> Box<dyn Debug> {
    let first: Box<dyn Debug> = Box::new(1);
    yield_!(first);
    if short {
        return Box::new('s');
    }
    yield_!(Box::new("two"));
    Box::new([3])
}

#[coro::coroutine(yield = &'a [u8])]
fn slices<'a>(owned: &'a Vec<u8>) {
    yield_!(&owned[1..]);
    yield_!(b"ab");
    yield_!(owned);
    yield_!(&[]);
    yield_!(if owned.is_empty() { &[0] } else { &[1, 2] });
}

#[coro::coroutine(yield = fn(i32) -> i32)]
fn functions(first: fn(i32) -> i32) {
    yield_!(first);
    yield_!(i32::abs);
    yield_!(|n| n.pow(2));
}

#[test]
fn works() {
    run(boxes(false));
    expect(r#"Y(1) Y("two") Done([3])"#);
    run(boxes(true));
    expect("Y(1) Done('s')");
    run(slices(&vec![8, 9]));
    expect("Y([9]) Y([97, 98]) Y([8, 9]) Y([]) Y([1, 2]) Done(())");
    assert_eq!(
        functions(i32::signum).map(|f| f(-3)).collect::<Vec<_>>(),
        [-1, 3, 9]
    );
}
