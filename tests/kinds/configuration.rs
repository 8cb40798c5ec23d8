//! `#[cfg]` inside a coroutine is resolved before anything is decided.

use crate::support::*;

struct Point {
    x: u8,
}

#[coro::coroutine(yield = u8)]
fn configured(#[cfg(not(test))] absent: Missing, #[cfg_attr(test, resume)] mut input: u8) {
    #[cfg(not(test))]
    [0].iter().for_each(|_| yield_!(absent?));
    #[cfg_attr(test, cfg_attr(all(), cfg(any())))]
    yield_!(missing());
    #[cfg(test)]
    {
        input += 1;
    }
    yield_!(
        Point {
            #[cfg(not(test))]
            y: yield_!(missing()),
            x: input,
        }
        .x
    );
    let bytes = [
        #[cfg(not(test))]
        yield_!(missing()),
        7,
    ];
    match bytes[0] {
        #[cfg(not(test))]
        7 => yield_!(missing()),
        other => yield_!(other),
    };
}

#[test]
fn what_is_configured_out_has_no_say() {
    let mut co: coro::Machine<_> = configured();
    feed(&mut co, [1, 0, 0]);
    expect("Y(2) Y(7) Done(())");
}

impl Point {
    #[coro::coroutine(yield = u8, pinned)]
    fn coordinates(&self) -> &'static str {
        yield_!(self.x);
        #[cfg(test)]
        {
            "test"
        }
        #[cfg(not(test))]
        {
            "other"
        }
    }
}

#[test]
fn a_configured_block_may_be_a_methods_value() {
    run(std::pin::pin!(Point { x: 1 }.coordinates()));
    expect(r#"Y(1) Done("test")"#);
}

#[test]
fn a_generator_is_configured_too() {
    let n = 3;
    let co = coro::generator!(pinned, || {
        #[cfg(test)]
        yield n;
        #[cfg(not(test))]
        yield missing();
    });
    assert!(co.into_iter().eq([3]));
}
