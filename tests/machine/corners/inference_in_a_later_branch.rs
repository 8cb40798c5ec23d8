//! A type that is settled after a yield is known in the branches that follow in the text.

use crate::support::{expect, log, run};

#[coro::coroutine(yield = u32)]
fn a(xs: Vec<u32>) {
    let mut prev = None;
    for x in xs {
        if x > 1 {
            yield_!(x);
            prev = Some(x);
        } else if let Some(p) = prev {
            log(p.pow(2));
        }
    }
}

#[test]
fn works() {
    run(a(vec![2, 1]));
    expect("Y(2) 4 Done(())");
}

#[coro::coroutine(yield = u8)]
fn pairs() {
    let mut waiting = None;
    for x in 2..6u8 {
        waiting = match waiting {
            None => Some(x),
            Some(first) => {
                yield_!(first.pow(2));
                None
            }
        };
    }
}

#[test]
fn an_earlier_branch_of_an_assignment_settles_its_variable() {
    assert_eq!(pairs().collect::<Vec<_>>(), [4, 16]);
}
