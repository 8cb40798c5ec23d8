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

macro_rules! returns_its_error {
    ($name:ident, $($option:tt)*) => {
        #[coro::coroutine(yield = Result<u8, BadNumber>, $($option)*)]
        fn $name() {
            for n in 1.. {
                if n == 2 {
                    return Err(BadNumber);
                }
                yield_!(Ok(n));
            }
        }
    };
}

returns_its_error!(as_a_machine,);
returns_its_error!(as_a_future, pinned);

#[coro::coroutine(yield = Option<u8>)]
fn returns_none() {
    yield_!(Some(1));
    return None;
}

#[test]
fn a_returned_error_is_yielded() {
    let items = [Ok(1), Err(BadNumber)];
    assert_eq!(as_a_machine().collect::<Vec<_>>(), items);
    assert_eq!(as_a_future().into_iter().collect::<Vec<_>>(), items);
    assert_eq!(returns_none().collect::<Vec<_>>(), [Some(1), None]);
}
