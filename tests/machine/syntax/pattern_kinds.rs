//! Bindings from or-patterns, slices, `@`, `ref` and `mut` are all kept across yields.

use crate::support::*;

struct Entry {
    name: String,
    score: i32,
}

#[coro::coroutine(yield = i32)]
fn alternatives(value: Result<i32, i32>) {
    let (Ok(mut n) | Err(mut n)) = value;
    yield_!(n);
    n += 1;
    match (n, -n) {
        (small @ (1 | 2), _) | (_, small @ -9..=-5) => {
            yield_!(0);
            yield_!(small);
        }
        whole @ (_, second) => {
            yield_!(second);
            yield_!(whole.0);
        }
    }
}

#[coro::coroutine(yield = i32)]
fn outside_in(mut items: &[i32]) {
    while let [first, middle @ .., last] = items {
        yield_!(*first);
        yield_!(*last);
        items = middle;
    }
    if let &[only] = items {
        yield_!(only);
    }
}

#[coro::coroutine(yield = i32)]
fn by_reference(entry: &Entry) -> &str {
    let Entry {
        ref name,
        score: mut points,
    } = *entry;
    yield_!(points);
    points += name.len() as i32;
    yield_!(points);
    name.as_str()
}

#[test]
fn works() {
    assert_eq!(alternatives(Ok(1)).collect::<Vec<_>>(), [1, 0, 2]);
    assert_eq!(alternatives(Err(5)).collect::<Vec<_>>(), [5, 0, -6]);
    assert_eq!(alternatives(Ok(2)).collect::<Vec<_>>(), [2, -3, 3]);
    assert_eq!(
        outside_in(&[1, 2, 3, 4, 5]).collect::<Vec<_>>(),
        [1, 5, 2, 4, 3]
    );
    run(by_reference(&Entry {
        name: "ada".into(),
        score: 4,
    }));
    expect(r#"Y(4) Y(7) Done("ada")"#);
}
