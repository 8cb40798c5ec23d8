//! A yield inside a closure selects the stackful runtime with no option written.

#[coro::coroutine(yield = (i32, i32))]
fn comparisons(mut items: Vec<i32>) {
    items.retain(|&item| {
        yield_!((item, 0));
        item > 0
    });
    items
        .windows(2)
        .for_each(|pair| yield_!((pair[0], pair[1])));
}

#[test]
fn automatic_fallback() {
    let seen: Vec<_> = comparisons(vec![3, -1, 2]).collect();
    assert_eq!(seen, [(3, 0), (-1, 0), (2, 0), (3, 2)]);
}
