//! With no return type, `?` converts the error, yields it, and ends the coroutine.

#[derive(Debug, PartialEq)]
struct BadNumber;

impl From<std::num::ParseIntError> for BadNumber {
    fn from(_: std::num::ParseIntError) -> Self {
        BadNumber
    }
}

#[coro::coroutine(yield = Result<u8, BadNumber>)]
fn numbers(text: &str) {
    for word in text.split(' ') {
        let n = word.parse::<u8>()?;
        yield_!(Ok(n));
    }
}

#[coro::coroutine(yield = Option<char>)]
fn initials(words: &[&str]) {
    for word in words {
        yield_!(Some(word.chars().next()?));
    }
}

#[test]
fn works() {
    assert_eq!(
        numbers("1 2 x 4").collect::<Vec<_>>(),
        [Ok(1), Ok(2), Err(BadNumber)]
    );
    assert_eq!(
        initials(&["ab", "", "c"]).collect::<Vec<_>>(),
        [Some('a'), None]
    );
}
