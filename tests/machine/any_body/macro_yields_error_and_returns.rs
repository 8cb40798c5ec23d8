//! A macro of the user's own may yield an error and return, and the generator is still a plain iterator.

macro_rules! or_report {
    ($result:expr) => {
        match $result {
            Ok(value) => value,
            Err(error) => {
                yield_!(Err(error.to_string()));
                return;
            }
        }
    };
}

fn doubled(text: &str) -> impl Iterator<Item = Result<u8, String>> {
    coro::generator!(move || {
        for word in text.split(' ') {
            let number: u8 = or_report!(word.parse::<u8>());
            yield Ok(number * 2);
        }
    })
}

#[test]
fn works() {
    assert_eq!(
        doubled("1 2 x 4").map(Result::ok).collect::<Vec<_>>(),
        [Some(2), Some(4), None]
    );
}
