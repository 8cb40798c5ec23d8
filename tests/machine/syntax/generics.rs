//! Type, const and lifetime parameters, `impl Trait` arguments and `where` clauses carry over.

use std::fmt::Display;
use std::str::FromStr;

#[coro::coroutine(yield = [T; N])]
fn windows<T, const N: usize>(items: impl IntoIterator<Item = T>)
where
    T: Copy + Default,
{
    let mut window = [T::default(); N];
    for item in items {
        window.rotate_left(1);
        window[N - 1] = item;
        yield_!(window);
    }
}

#[coro::coroutine(yield = &'a str)]
fn fields<'a, 'b>(text: &'a str, separator: &'b str) {
    for field in text.split(separator) {
        yield_!(field);
    }
}

#[coro::coroutine(yield = String)]
fn reparsed<T: FromStr + Display>(words: &[&str], mut mark: impl FnMut(String) -> String) {
    for word in words {
        if let Some(shown) = word.parse::<T>().ok().map(|value| value.to_string()) {
            yield_!(mark(shown));
        }
    }
    drop(mark);
}

#[test]
fn works() {
    assert_eq!(
        windows::<u8, 2>([1, 2, 3]).collect::<Vec<_>>(),
        [[0, 1], [1, 2], [2, 3]]
    );
    let found: Vec<_> = {
        let separator = String::from(", ");
        fields("a, b", &separator).collect()
    };
    assert_eq!(found, ["a", "b"]);
    let all: Vec<_> = reparsed::<u8>(&["007", "300", "+1"], |text| text + "!").collect();
    assert_eq!(all, ["7!", "1!"]);
}
