//! A variable named only inside a format string, as a value, width or precision, is still kept.

#[coro::coroutine(yield = String)]
fn captured(name: &str) {
    let (width, digits, ratio) = (6, 2, 0.126);
    yield_!(String::new());
    yield_!(format!("{name}"));
    yield_!(format!("{:>width$}|", 7));
    yield_!(format!(r"{ratio:.digits$}"));
}

#[coro::coroutine(yield = String)]
fn not_captured() {
    let gone = String::from("moved");
    let kept = vec![1];
    yield_!(gone);
    yield_!(format!("{{gone}} {{{kept:?}}}"));
    yield_!(format!("{gone}", gone = 5));
    yield_!("{gone}".to_string());
}

#[test]
fn works() {
    assert_eq!(
        captured("ada").collect::<Vec<_>>(),
        ["", "ada", "     7|", "0.13"]
    );
    let all: Vec<_> = not_captured().collect();
    assert_eq!(all, ["moved", "{gone} {[1]}", "5", "{gone}"]);
}
