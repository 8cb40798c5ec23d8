//! `None`, constants, unit structs and imported variants in a pattern bind nothing.

use std::cmp::Ordering::{Equal, Greater, Less};

const LIMIT: i32 = 3;

#[derive(Debug)]
struct Marker;

#[coro::coroutine(yield = String)]
fn describe(values: Vec<Option<i32>>) {
    for value in values {
        match value {
            None => {
                yield_!("none".into());
                yield_!(format!("{:?}", None.or(Some('x'))));
            }
            Some(LIMIT) => {
                yield_!("limit".into());
                yield_!(LIMIT.to_string());
            }
            Some(other) => match other.cmp(&LIMIT) {
                Less => yield_!("less".into()),
                Equal | Greater => {
                    yield_!("more".into());
                    yield_!(format!("{Greater:?}"));
                }
            },
        }
    }
}

#[coro::coroutine(yield = String)]
fn unit_struct(pair: (Marker, i32)) {
    let (Marker, n) = pair;
    yield_!(n.to_string());
    yield_!(format!("{:?} {n}", Marker));
}

#[test]
fn works() {
    let all: Vec<_> = describe(vec![Some(1), None, Some(3), Some(8)]).collect();
    assert_eq!(
        all,
        ["less", "none", "Some('x')", "limit", "3", "more", "Greater"]
    );
    assert_eq!(
        unit_struct((Marker, 2)).collect::<Vec<_>>(),
        ["2", "Marker 2"]
    );
}
