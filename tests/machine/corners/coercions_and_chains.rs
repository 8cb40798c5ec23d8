//! An assignment coerces branches that yield, and a chain may have a link that always matches.

use std::fmt::Display;

#[coro::coroutine(yield = String)]
fn shown(is_number: bool) {
    let mut value: Box<dyn Display> = Box::new('-');
    value = if is_number {
        yield_!(value.to_string());
        Box::new(1)
    } else {
        Box::new("text")
    };
    yield_!(value.to_string());
}

#[coro::coroutine(yield = usize)]
fn lengths(words: Vec<Option<String>>) {
    for word in words {
        if let Some(word) = word
            && let length = word.len()
            && length > 0
        {
            yield_!(length);
        }
    }
}

#[test]
fn works() {
    assert_eq!(shown(true).collect::<Vec<_>>(), ["-", "1"]);
    assert_eq!(shown(false).collect::<Vec<_>>(), ["text"]);
    assert_eq!(
        lengths(vec![None, Some("ab".into())]).collect::<Vec<_>>(),
        [2]
    );
}
