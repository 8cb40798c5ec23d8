//! `for await` in the body of an `async` generator.

use crate::support::*;
use coro::generator;
use futures::executor::block_on;
use futures::{Stream, StreamExt, stream};

/// A stream that is not `Unpin`, and is not ready at first.
fn slowly<T: Send>(
    items: impl IntoIterator<Item = T, IntoIter: Send>,
) -> impl Stream<Item = T> + Send {
    stream::iter(items).then(|item| async {
        tokio::task::yield_now().await;
        item
    })
}

fn all<T>(items: impl Stream<Item = T> + Send) -> Vec<T> {
    block_on(items.collect())
}

#[test]
fn it_takes_patterns_labels_and_exits() {
    struct Row {
        length: u8,
    }
    let pairs = generator!(async || {
        'rows: for await Row { length } in slowly([2, 0, 4, 9, 1].map(|length| Row { length })) {
            for await (index, Ok(mut n) | Err(mut n)) in
                slowly((0..length).map(Ok::<u8, u8>)).enumerate()
            {
                match (length, index) {
                    (_, 0) => continue,
                    (4, 2) => continue 'rows,
                    (9, 2) => break 'rows,
                    _ => n += length,
                }
                yield n;
                if length == 2 {
                    break;
                }
            }
            yield 0;
        }
        yield 99;
    });
    assert_eq!(all(pairs), [3, 0, 0, 5, 10, 99]);
}

#[test]
fn its_head_is_any_expression_whose_temporaries_last() {
    let flag = true;
    let words = generator!(async || {
        for await word in slowly(String::from("a bc").split(' ')) {
            yield word.len();
        }
        for await n in if flag { slowly([3]) } else { slowly([4]) } {
            yield n;
        }
        for await n in generator!(async || for await n in slowly([5]) {
            yield n
        }) {
            yield n;
        }
    });
    assert_eq!(all(words), [1, 2, 3, 5]);
}

#[test]
fn an_item_ends_with_its_round_and_the_stream_with_the_loop() {
    let co = generator!(async || {
        for await _item in slowly(["a", "b"].map(Noisy)) {
            yield log("round");
            break;
        }
        log("after");
    });
    assert_eq!(all(co).len(), 1);
    expect("round ~a ~b after");
}

#[test]
fn it_works_in_macros_and_with_a_question_mark() {
    macro_rules! each {
        ($pattern:pat, $stream:expr, $body:block) => {
            generator!(async || for await $pattern in $stream $body)
        };
    }
    assert_eq!(all(each!(n, slowly([1]), { yield_!(n + 1) })), [2]);

    let numbers = generator!(async || {
        tokio::select! {
            () = async {} => for await text in slowly(["1", "x", "3"]) {
                yield Ok::<u8, std::num::ParseIntError>(text.parse()?);
            }
        }
    });
    assert_eq!(all(numbers.map(Result::ok)), [Some(1), None]);
}

#[test]
fn it_loops_over_lent_items() {
    let numerals = generator!(lend = &str, async || for await n in slowly([7, 10]) {
        yield &n.to_string();
    });
    let lengths = generator!(async move || for await numeral in numerals {
        yield numeral.len();
    });
    assert_eq!(all(lengths), [1, 2]);
}
