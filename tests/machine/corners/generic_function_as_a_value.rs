//! `drop` stays generic in a `move` generator.

#[test]
fn works() {
    let g = coro::generator!(move || {
        vec![1].into_iter().for_each(drop);
        yield 1;
        vec!["a"].into_iter().for_each(drop);
    });
    assert_eq!(g.count(), 1);
}
