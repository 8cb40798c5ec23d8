//! A `move` generator can consume a closure by calling it.

#[test]
fn works() {
    let s = String::from("a");
    let f = move || s;
    let g = coro::generator!(move || {
        yield String::new();
        yield f();
    });
    assert_eq!(g.count(), 2);
}
