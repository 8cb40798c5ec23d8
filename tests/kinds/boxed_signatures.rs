//! The lifetime of a `Boxed` is the one that a person would write.

use coro::Boxed;
use std::fmt::Display;

trait Written {
    fn own(&self) -> Boxed<'_, u8>;
    fn borrowed(&self) -> Boxed<'_, &u8>;
    fn with<'a>(&'a self, more: &'a [u8]) -> Boxed<'a, u8>;
    fn mapped<'a, F: Fn(u8) -> u8 + 'a>(&'a self, map: F) -> Boxed<'a, u8>;
    fn fixed(n: u8) -> Boxed<'static, u8>;
    fn consumed(self) -> Boxed<'static, u8>;
}

impl Written for u8 {
    #[coro::coroutine(yield = u8, boxed)]
    fn own(&self) {
        yield_!(*self);
    }

    #[coro::coroutine(yield = &u8, boxed)]
    fn borrowed(&self) {
        yield_!(self);
    }

    #[coro::coroutine(yield = u8, boxed)]
    fn with(&self, more: &[u8]) {
        yield_!(self + more[0]);
    }

    #[coro::coroutine(yield = u8, boxed)]
    fn mapped<'a, F: Fn(u8) -> u8 + 'a>(&'a self, map: F) {
        yield_!(map(*self));
    }

    #[coro::coroutine(yield = u8, boxed)]
    fn fixed(n: u8) {
        yield_!(n);
    }

    #[coro::coroutine(yield = u8, boxed('static))]
    fn consumed(self) {
        yield_!(self);
    }
}

#[test]
fn it_matches_a_declaration_written_by_hand() {
    let all = [
        1.own(),
        1.with(&[1]),
        1.mapped(|n| n + 2),
        u8::fixed(4),
        5.consumed(),
    ];
    assert!(all.into_iter().flatten().eq(1..=5));
    assert_eq!(6.borrowed().next(), Some(&6));
}

struct Shelf<T>(Vec<T>);

impl<T: Display> Shelf<T> {
    #[coro::coroutine(yield = &T, boxed)]
    fn matching(&self, prefix: &str, mut also: impl FnMut(&T) -> bool) {
        for item in &self.0 {
            if item.to_string().starts_with(prefix) && also(item) {
                yield_!(item);
            }
        }
    }

    #[coro::coroutine(yield = T, boxed)]
    fn into_items(self) {
        for item in self.0 {
            yield_!(item);
        }
    }

    #[coro::coroutine(yield = T, boxed)]
    fn once(item: T) {
        yield_!(item);
    }
}

#[test]
fn items_may_outlive_the_box() {
    let shelf = Shelf(vec![10, 11, 21]);
    let found: Vec<&i32> = {
        let (prefix, parity) = (String::from("1"), 1);
        shelf.matching(&prefix, |n| n % 2 == parity).collect()
    };
    assert_eq!(found, [&11]);
}

#[test]
fn an_owned_argument_may_borrow() {
    let text = String::from("a");
    let items = Shelf(vec![&text]).into_items().chain(Shelf::once(&text));
    assert!(items.eq([&text, &text]));
}

#[coro::coroutine(yield = (&'a str, U), boxed)]
fn several<'a, 'b, U: Clone>(
    text: &'a str,
    separator: &'b str,
    tag: U,
    mut rest: std::str::Chars<'_>,
    log: &mut Vec<&'b str>,
) {
    log.push(separator);
    for part in text.split(separator) {
        yield_!((part, tag.clone()));
    }
    assert_eq!(rest.next(), Some('z'));
}

#[test]
fn it_takes_any_mix_of_lifetimes_and_generics() {
    let mut log = Vec::new();
    assert!(several("a,b", ",", 7, "z".chars(), &mut log).eq([("a", 7), ("b", 7)]));
    assert_eq!(log, [","]);
}

#[test]
fn it_is_covariant_in_its_lifetime_and_its_outputs() {
    fn shorten<'a>(long: Boxed<'static, &'static str>) -> Boxed<'a, &'a str> {
        long
    }
    assert!(shorten(coro::generator!(boxed, || yield "a")).eq(["a"]));
}
