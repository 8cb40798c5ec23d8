//! Bodies that are clean as plain functions stay clean under strict lints.
#![deny(warnings, clippy::pedantic, clippy::nursery)]
#![deny(
    absolute_paths_not_starting_with_crate,
    elided_lifetimes_in_paths,
    explicit_outlives_requirements,
    let_underscore_drop,
    missing_copy_implementations,
    missing_debug_implementations,
    redundant_lifetimes,
    single_use_lifetimes,
    trivial_casts,
    trivial_numeric_casts,
    unreachable_pub,
    unused_import_braces,
    unused_lifetimes,
    unused_qualifications,
    unused_results,
    variant_size_differences
)]
#![deny(
    clippy::allow_attributes,
    clippy::allow_attributes_without_reason,
    clippy::as_conversions,
    clippy::else_if_without_else,
    clippy::empty_loop,
    clippy::expect_used,
    clippy::mem_forget,
    clippy::panic,
    clippy::shadow_same,
    clippy::undocumented_unsafe_blocks,
    clippy::unreachable,
    clippy::unwrap_used,
    clippy::wildcard_enum_match_arm
)]
#![forbid(unsafe_code)]

use coro::{
    Coroutine,
    CoroutineState::{Complete, Yielded},
};
use std::num::ParseIntError;

#[coro::coroutine(yield = u64)]
fn fibonacci() {
    let (mut a, mut b) = (0, 1);
    loop {
        yield_!(a);
        (a, b) = (b, a + b);
    }
}

#[coro::coroutine(yield = usize)]
fn lengths(lines: &[&str], mut seen: Vec<usize>) {
    for line in lines {
        for word in line.split(' ') {
            if word.is_empty() {
                continue;
            }
            seen.push(word.len());
            yield_!(word.len());
        }
    }
    for length in seen {
        yield_!(length);
    }
}

#[coro::coroutine(yield = u32)]
fn total(text: &str) -> Result<u32, ParseIntError> {
    let mut sum: u32 = 0;
    for part in text.split(',') {
        let n: u32 = part.parse()?;
        sum += if n > 1 {
            yield_!(n);
            n
        } else {
            0
        };
    }
    Ok(sum)
}

#[coro::coroutine(yield = Result<u32, ParseIntError>)]
fn parsed(text: &str) {
    for part in text.split(',') {
        yield_!(Ok(part.parse::<u32>()?));
    }
}

#[coro::coroutine(yield = String)]
fn dialogue(#[resume] name: String) -> usize {
    let greeting: String = format!("hello {name}");
    let size: usize = greeting.len();
    let mut answers: Vec<String> = vec![yield_!(greeting)];
    while answers.len() < 2 {
        answers.push(yield_!(name.clone()));
    }
    match answers.pop() {
        Some(last) if last.is_empty() => {
            drop(yield_!(last));
            0
        }
        Some(last) => last.len() + size,
        None => size,
    }
}

#[coro::coroutine]
fn fill(#[resume] mut buffer: &mut Vec<u8>) {
    for byte in 0..2 {
        buffer.push(byte);
        buffer = yield_!();
    }
}

#[coro::coroutine(clone, yield = u8)]
fn countdown(mut n: u8) {
    while n > 0 {
        yield_!(n);
        n -= 1;
    }
}

#[coro::coroutine(yield = u8)]
fn twice(n: u8) {
    yield_from!(countdown(n));
    yield_from!(countdown(n));
}

struct Stack(Vec<u8>);

impl Stack {
    #[coro::coroutine(yield = u8)]
    fn drain(&mut self) {
        while let Some(top) = self.0.pop() {
            let Some(half) = top.checked_div(2) else {
                return;
            };
            yield_!(half);
        }
    }
}

trait Defaulted {
    #[coro::coroutine(yield = u8)]
    fn ignores_self(&self) {
        yield_!(1);
    }
}

impl Defaulted for Stack {}

struct Letter {
    subject: Option<String>,
    body: String,
}

#[coro::coroutine(yield = String)]
fn letters(mut letter: Letter) {
    loop {
        if let Some(subject) = letter.subject {
            yield_!(subject);
        }
        if letter.body.is_empty() {
            return;
        }
        letter = Letter {
            subject: Some(letter.body),
            body: String::new(),
        };
    }
}

#[test]
fn they_run() {
    assert_eq!(fibonacci().nth(6), Some(8));
    assert_eq!(lengths(&["a bc"], Vec::new()).sum::<usize>(), 6);
    assert_eq!(total("1").resume(()), Complete(Ok(0)));
    assert_eq!(parsed("1,x,2").count(), 2);
    assert_eq!(
        dialogue().resume("you".to_owned()),
        Yielded("hello you".to_owned())
    );
    assert_eq!(fill().resume(&mut Vec::new()), Yielded(()));
    assert_eq!(twice(2).collect::<Vec<_>>(), [2, 1, 2, 1]);
    assert_eq!(Stack(Vec::new()).ignores_self().count(), 1);
    let (subject, body) = (None, "b".to_owned());
    assert_eq!(letters(Letter { subject, body }).count(), 1);
    assert_eq!(Stack(vec![4]).drain().next(), Some(2));
    let (numbers, text): ([u8; 2], String) = ([1, 2], "abc".to_owned());
    assert_eq!(
        coro::generator!(|| for n in &numbers {
            yield *n
        })
        .count(),
        2
    );
    assert_eq!(
        coro::generator!(move || {
            yield text.len();
            yield text.len();
        })
        .count(),
        2
    );
}

#[forbid(deprecated)]
mod forbidding {
    #[coro::coroutine(yield = usize, machine)]
    fn fields(pair: (usize, &String)) {
        yield_!(pair.1.len());
        yield_!(pair.0);
    }

    #[coro::coroutine(yield = usize)]
    fn expecting(pair: (usize, String)) {
        #[expect(unused_variables, reason = "either copy of the body may fulfil it")]
        let unused = 1;
        yield_!(pair.1.len());
        yield_!(pair.0);
    }

    #[test]
    fn questions_about_fields_allow_nothing() {
        assert!(fields((1, &String::new())).eq([0, 1]));
        assert!(expecting((1, String::new())).eq([0, 1]));
    }
}

#[test]
fn a_capture_counts_as_used_whichever_copy_of_the_body_runs() {
    let (short, long) = (String::from("a"), String::from("a bc"));
    let machine = coro::generator!(|| for n in (0..2).map(move |it| it + short.len()) {
        yield n;
    });
    let fallback = coro::generator!(move || for word in long.split(' ') {
        yield word.len();
    });
    assert!(machine.eq(fallback));
}
