//! A borrow is noticed by whatever way it gets across a yield.

use std::collections::{BTreeMap, BTreeSet};

struct Token<'a>(&'a str);

fn lex(text: &str) -> Vec<Token<'_>> {
    text.split(' ').map(Token).collect()
}

fn fill<'a>(text: &'a str, words: &mut Vec<&'a str>) {
    words.extend(text.split(' '));
}

struct Parser;

impl Parser {
    fn parse<'a>(&self, text: &'a str) -> Token<'a> {
        Token(text)
    }
}

/// Each body is given the text `a bc`.
macro_rules! borrowing {
    ($($name:ident($text:ident) $body:block => $expected:expr;)*) => {$(
        #[test]
        fn $name() {
            #[coro::coroutine(yield = usize)]
            fn lengths($text: String) $body
            assert!(lengths("a bc".to_owned()).eq($expected));
        }
    )*};
}

borrowing! {
    in_a_vector_of_a_struct(text) {
        for token in lex(&text) {
            yield_!(token.0.len());
        }
    } => [1, 2];

    through_collect(text) {
        let tokens: Vec<Token> = text.split(' ').map(Token).collect();
        for token in tokens {
            yield_!(token.0.len());
        }
    } => [1, 2];

    through_a_clone(text) {
        let words: Vec<&str> = text.split(' ').collect();
        let copy = words.clone();
        for word in copy {
            yield_!(word.len());
        }
    } => [1, 2];

    into_an_entry(text) {
        let mut groups: BTreeMap<usize, Vec<&str>> = BTreeMap::new();
        for word in text.split(' ') {
            groups.entry(word.len()).or_default().push(word);
        }
        for (length, _) in groups {
            yield_!(length);
        }
    } => [1, 2];

    into_an_argument(text) {
        let mut words = Vec::new();
        fill(&text, &mut words);
        for word in words {
            yield_!(word.len());
        }
    } => [1, 2];

    from_the_argument_of_a_method(text) {
        let line = text.trim();
        let token = Parser.parse(line);
        yield_!(0);
        yield_!(token.0.len());
    } => [0, 4];
}

#[test]
fn by_ref_in_a_parameter() {
    #[coro::coroutine(yield = usize)]
    fn parts((ref name, n): (String, usize)) {
        yield_!(n);
        yield_!(name.len());
    }
    assert!(parts(("a".to_owned(), 2)).eq([2, 1]));
}

#[test]
fn for_two_lifetimes_that_a_signature_cannot_join() {
    trait Merge {
        #[coro::coroutine(yield = u8)]
        fn merged(&self, other: &BTreeSet<u8>);
    }
    impl Merge for BTreeSet<u8> {
        #[coro::coroutine(yield = u8)]
        fn merged(&self, other: &BTreeSet<u8>) {
            for n in self.union(other) {
                yield_!(*n);
            }
        }
    }
    assert!(BTreeSet::from([1]).merged(&[2].into()).eq([1, 2]));

    #[coro::coroutine(yield = usize)]
    fn sides(pair: (&str, &str)) {
        for side in [pair.0, pair.1] {
            yield_!(side.len());
        }
    }
    assert!(sides(("a", "bc")).eq([1, 2]));
}
