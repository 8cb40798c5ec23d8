//! The other ways to write a stackless coroutine, each beside what it replaces.

use crate::harness::{Checksum, Row, Suite, Unit, drain, drain_dyn};
use futures_core::Stream;
use std::hint::black_box;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

const END: u64 = 600;

fn items() -> u64 {
    let pairs = (0..END).flat_map(|i| (0..i).map(move |j| i ^ j));
    pairs.filter(|mixed| mixed.is_multiple_of(3)).count() as u64
}

/// Builds the rows of the iterators from one body.
macro_rules! rows {
    (|$end:ident| { $($body:tt)* }) => {
        macro_rules! expression_row {
            ($name:literal, $drain:ident) => {{
                let mut row = Row::new($name, items);
                row.case("attribute", || {
                    #[coro::coroutine(yield = u64)]
                    fn pairs($end: u64) { $($body)* }
                    $drain(pairs(black_box(END)))
                });
                row.case("generator!", || {
                    let $end = black_box(END);
                    $drain(coro::generator!(move || { $($body)* }))
                });
                row
            }};
        }

        macro_rules! pinned_row {
            ($name:literal, $drain:ident) => {{
                let mut row = Row::new($name, items);
                row.case("genawaiter", || {
                    async fn pairs(co: genawaiter::stack::Co<'_, u64>, $end: u64) {
                        macro_rules! yield_ {
                            ($value:expr) => { co.yield_($value).await };
                        }
                        $($body)*
                    }
                    genawaiter::stack::let_gen_using!(generator, |co| pairs(co, black_box(END)));
                    $drain(generator.into_iter())
                });
                row.case("coro", || {
                    #[coro::coroutine(yield = u64, pinned)]
                    fn pairs($end: u64) { $($body)* }
                    $drain(pin!(pairs(black_box(END))))
                });
                row
            }};
        }
    };
}

rows!(|end| {
    for i in 0..end {
        for j in 0..i {
            if (i ^ j).is_multiple_of(3) {
                yield_!(i * j);
            }
        }
    }
});

/// Stands for a socket or a channel: it is always ready, but it is polled out of line.
struct Fetch(u64);

impl Future for Fetch {
    type Output = u64;

    #[inline(never)]
    fn poll(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<u64> {
        let (fetch, _) = black_box((self, context));
        Poll::Ready(fetch.0)
    }
}

/// The same loops, where `$length` bounds the inner one. async-stream needs the keyword `yield` in
/// its own input, so the body is written twice.
macro_rules! stream_row {
    ($name:literal, $drain:ident, |$page:ident| $length:expr) => {{
        let mut row = Row::new($name, items);
        row.case("async-stream", || {
            let end = black_box(END);
            $drain(pin!(async_stream::stream! {
                for $page in 0..end {
                    let i = $length;
                    for j in 0..i {
                        if (i ^ j).is_multiple_of(3) {
                            yield i * j;
                        }
                    }
                }
            }))
        });
        row.case("coro", || {
            #[coro::coroutine(yield = u64)]
            async fn pairs(end: u64) {
                for $page in 0..end {
                    let i = $length;
                    for j in 0..i {
                        if (i ^ j).is_multiple_of(3) {
                            yield_!(i * j);
                        }
                    }
                }
            }
            $drain(pin!(pairs(black_box(END))))
        });
        row
    }};
}

#[inline(always)]
fn poll_all(mut stream: Pin<&mut (impl Stream<Item = u64> + ?Sized)>) -> u64 {
    let mut context = Context::from_waker(black_box(Waker::noop()));
    let mut checksum = Checksum::default();
    loop {
        match stream.as_mut().poll_next(&mut context) {
            Poll::Ready(Some(item)) => checksum.add(item),
            Poll::Ready(None) => return checksum.0,
            Poll::Pending => {}
        }
    }
}

fn poll_all_dyn(stream: Pin<&mut dyn Stream<Item = u64>>) -> u64 {
    poll_all(black_box(stream))
}

pub fn suites() -> Vec<Suite> {
    vec![
        Suite {
            name: "expression",
            title: "`generator!` on the nested loops",
            unit: Unit::PerItem,
            rows: vec![
                expression_row!("inlined", drain),
                expression_row!("dyn", drain_dyn),
            ],
        },
        Suite {
            name: "pinned",
            title: "`pinned` on the nested loops",
            unit: Unit::PerItem,
            rows: vec![pinned_row!("inlined", drain), pinned_row!("dyn", drain_dyn)],
        },
        Suite {
            name: "stream",
            title: "A stream of the nested loops",
            unit: Unit::PerItem,
            rows: vec![
                stream_row!("inlined", poll_all, |page| page),
                stream_row!("dyn", poll_all_dyn, |page| page),
                stream_row!("awaiting, inlined", poll_all, |page| Fetch(page).await),
                stream_row!("awaiting, dyn", poll_all_dyn, |page| Fetch(page).await),
            ],
        },
    ]
}
