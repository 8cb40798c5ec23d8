//! The option `lend`: items that borrow the coroutine's own variables.

use crate::support::*;
use coro::Status;
use futures::channel::oneshot;
use futures::executor::block_on;
use futures::{FutureExt, stream};
use std::cell::{Ref, RefCell};
use std::fmt::Write;
use std::io::{self, BufRead};
use std::pin::{Pin, pin};
use std::task::{Context, Waker};

/// Runs a lending coroutine to its end, and describes each item.
macro_rules! described {
    ($lender:expr $(, $await:ident)?) => {{
        let mut lender = pin!($lender);
        let mut seen = Vec::new();
        while let Some(item) = lender.as_mut().next()$(.$await)? {
            seen.push(format!("{item:?}"));
        }
        seen.join(" ")
    }};
}

#[coro::coroutine(lend = io::Result<&str>)]
fn lines(mut source: impl BufRead) {
    let mut line = String::with_capacity(16);
    while source.read_line(&mut line)? > 0 {
        yield_!(Ok(line.trim_end()));
        line.clear();
    }
}

#[test]
fn items_share_one_buffer_and_allocate_nothing() {
    let mut lines = pin!(lines(&b"ab\nc\n"[..]));
    let first = lines.as_mut().next().unwrap().unwrap();
    assert_eq!(first, "ab");
    let buffer = first.as_ptr();
    let (second, bytes) = allocated(|| lines.as_mut().next().unwrap().unwrap().as_ptr());
    assert_eq!((second, bytes), (buffer, 0));
    assert!(lines.as_mut().next().is_none() && lines.as_mut().next().is_none());
    assert_eq!(lines.status(), Status::Complete);
}

#[test]
fn an_error_is_the_last_item() {
    let mut lines = pin!(lines(&b"a\n\xff\nb\n"[..]));
    assert!(lines.as_mut().next().unwrap().is_ok());
    let error = lines.as_mut().next().unwrap().unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::InvalidData);
    assert!(lines.as_mut().next().is_none());
}

#[test]
fn an_error_that_is_yielded_may_be_lent_too() {
    #[coro::coroutine(lend = Result<&str, &str>)]
    fn checked() {
        let text = String::from("bad");
        futures::pin_mut!(text);
        yield_!(Err(&text));
        yield_!(Ok(&text[1..]));
    }
    assert_eq!(described!(checked()), r#"Err("bad") Ok("ad")"#);
}

#[test]
fn the_body_sees_what_the_caller_writes() {
    #[coro::coroutine(lend = &mut [T])]
    fn rotations<T: Clone, const N: usize>(mut items: [T; N], last: &mut Vec<T>) {
        for _ in 0..2 {
            yield_!(&mut items);
            items.rotate_left(1);
        }
        last.extend(items);
    }
    let (word, mut last) = (String::from("x"), Vec::new());
    {
        let mut rotations = pin!(rotations(["a", "b", "c"], &mut last));
        while let Some(items) = rotations.as_mut().next() {
            items[0] = &word;
        }
    }
    assert_eq!(last, ["c", "x", "x"]);
}

#[test]
fn an_item_may_be_any_covariant_type() {
    #[derive(Debug)]
    #[expect(dead_code, reason = "the fields are printed")]
    struct Record<'a>(&'a str, &'a [&'a str]);

    #[coro::coroutine(lend = Record<'_>)]
    fn records(text: &str) {
        for line in text.lines() {
            let line = line.to_uppercase();
            let fields: Vec<&str> = line.split(',').collect();
            yield_!(Record(fields[0], &fields[1..]));
        }
    }
    assert_eq!(
        described!(records("a,b\nc")),
        r#"Record("A", ["B"]) Record("C", [])"#
    );

    #[coro::coroutine(lend = Ref<'_, u8>)]
    fn guards() {
        let cell = RefCell::new(1);
        yield_!(cell.borrow());
        *cell.borrow_mut() += 1;
        yield_!(cell.borrow());
    }
    assert_eq!(described!(guards()), "1 2");

    #[coro::coroutine(lend = &mut dyn Write)]
    fn sinks(whole: &mut String) {
        let mut part = String::new();
        yield_!(&mut part);
        *whole = part;
    }
    let mut whole = String::new();
    let mut sinks = Box::pin(sinks(&mut whole));
    sinks.as_mut().next().unwrap().write_char('a').unwrap();
    assert!(sinks.as_mut().next().is_none());
    drop(sinks);
    assert_eq!(whole, "a");
}

#[test]
fn a_named_lifetime_outlasts_the_loan() {
    struct Words(Vec<String>);

    impl Words {
        #[coro::coroutine(lend = (&'a str, &str))]
        fn shouted<'a>(&'a self) {
            for word in &self.0 {
                yield_!((word, &word.to_uppercase()));
            }
        }
    }
    let words = Words(vec!["a".into(), "b".into()]);
    let mut shouted = pin!(words.shouted());
    let (kept, _) = shouted.as_mut().next().unwrap();
    assert_eq!((kept, shouted.as_mut().next()), ("a", Some(("b", "B"))));
}

#[test]
fn an_expression_and_a_trait_method_can_lend() {
    let count = 2;
    let numerals = coro::generator!(lend = &str, || for n in 0..count {
        yield &n.to_string();
    });
    assert_eq!(described!(numerals), r#""0" "1""#);

    trait Names {
        #[coro::coroutine(lend = &str)]
        fn names(&self);
    }
    impl Names for u8 {
        #[coro::coroutine(lend = &str)]
        fn names(&self) {
            yield_!(&self.to_string());
        }
    }
    fn all(it: impl Names) -> String {
        described!(it.names())
    }
    assert_eq!(all(7), r#""7""#);
}

#[test]
fn a_drop_or_a_panic_releases_what_it_holds() {
    #[coro::coroutine(lend = &Noisy)]
    fn doomed() {
        let held = Noisy("held");
        yield_!(&Noisy("temporary"));
        yield_!(&held);
        panic!("doomed");
    }
    assert!(pin!(doomed()).next().is_some());
    expect("~temporary ~held");

    let mut doomed = pin!(doomed());
    doomed.as_mut().next();
    doomed.as_mut().next();
    assert_eq!(panic_message(|| doomed.as_mut().next().is_some()), "doomed");
    expect("~temporary ~held");
    assert_eq!(
        panic_message(|| doomed.as_mut().next().is_some()),
        "coroutine `doomed` resumed after it panicked"
    );
}

#[coro::coroutine(lend = &str)]
async fn replies(reply: oneshot::Receiver<u8>) {
    let mut text = String::from("first");
    yield_!(&text);
    text = reply.await.unwrap().to_string();
    yield_!(&text);
}

#[test]
fn a_dropped_next_loses_no_item() {
    let (sender, receiver) = oneshot::channel();
    let mut replies = pin!(replies(receiver));
    assert_eq!(block_on(replies.as_mut().next()), Some("first"));
    assert_eq!(replies.as_mut().next().now_or_never(), None);
    sender.send(7).unwrap();
    assert_eq!(block_on(replies.as_mut().next()), Some("7"));
    assert_eq!(block_on(replies.as_mut().next()), None);
}

#[test]
fn one_next_cannot_give_two_items() {
    let mut replies = pin!(replies(oneshot::channel().1));
    let mut next = replies.as_mut().next();
    let context = &mut Context::from_waker(Waker::noop());
    let first = Pin::new(&mut next).poll(context);
    let message = panic_message(|| Pin::new(&mut next).poll(context).is_ready());
    assert!(message.contains("polled again"), "{message}");
    assert_eq!(first, Some("first").into());
}

#[tokio::test(flavor = "multi_thread")]
async fn it_runs_in_a_task_that_must_be_send() {
    let (sender, receiver) = oneshot::channel();
    let task = tokio::spawn(async { described!(replies(receiver), await) });
    sender.send(7).unwrap();
    assert_eq!(task.await.unwrap(), r#""first" "7""#);
}

#[test]
fn it_delegates_to_lenders_iterables_and_streams() {
    #[coro::coroutine(lend = &str)]
    fn twice(word: &str) {
        yield_!(&word.repeat(2));
    }
    #[coro::coroutine(lend = &str)]
    fn plain() {
        let text = String::from("a b");
        yield_from!(text.split(' '));
        yield_from!(twice(&text[..1]));
    }
    #[coro::coroutine(lend = &str)]
    async fn waiting(reply: oneshot::Receiver<u8>) {
        yield_from!(plain());
        yield_from!(stream::iter(["c"]));
        yield_from!(replies(reply));
    }
    let (sender, receiver) = oneshot::channel();
    sender.send(7).unwrap();
    assert_eq!(
        block_on(async { described!(waiting(receiver), await) }.boxed()),
        r#""a" "b" "aa" "c" "first" "7""#
    );
}

/// Bodies that are written by hand, and try to have an item taken after its buffer has gone.
mod forged {
    use crate::support::panic_message;
    use coro::__private::{Arguments, Family, Lends, Slot, Types};
    use std::future::pending;
    use std::marker::PhantomData;
    use std::pin::pin;
    use std::task::{Context, Waker};

    type Text = PhantomData<dyn for<'l> Family<'l, Item = &'l str>>;

    macro_rules! never_lends {
        (|$loan:ident, $context:ident| $abandon:block) => {
            let body = Arguments::<Slot<Lends<Text>, ()>, _>::new(()).returning(async |entry| {
                let (handle, (), ()) = entry.open();
                let text = String::from("gone");
                {
                    let $loan = Types::of(&handle).lend(&text, handle);
                    let $context = &mut Context::from_waker(Waker::noop());
                    $abandon
                }
                drop(text);
                pending::<()>().await;
            });
            let mut body = pin!(body.lending("forged", |item, _| item));
            let message = panic_message(|| body.as_mut().next().is_some());
            assert!(message.contains("is not `async`"), "{message}");
        };
    }

    #[test]
    fn a_loan_that_was_leaked_on_the_heap_is_not_taken() {
        never_lends!(|loan, context| {
            let mut loan = Box::pin(loan);
            assert!(loan.as_mut().poll(context).is_pending());
            std::mem::forget(loan);
        });
    }

    #[test]
    fn a_loan_that_was_dropped_in_the_frame_is_not_taken() {
        never_lends!(|loan, context| {
            let mut loan = pin!(loan);
            assert!(loan.as_mut().poll(context).is_pending());
            // An `.await` gives the loan its place in the frame.
            async {}.await;
        });
    }
}
