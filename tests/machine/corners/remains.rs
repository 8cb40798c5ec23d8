//! The types decide whether a field was moved out, and so whether its variable can be held whole.

use crate::support::{Noisy, expect, log, run};

#[derive(Clone)]
struct Page {
    items: Vec<u8>,
    next: Option<u8>,
}

fn page(number: u8) -> Page {
    Page {
        items: vec![number; 2],
        next: (number < 1).then_some(number + 1),
    }
}

#[coro::coroutine(yield = u8, clone)]
fn fetch_last() {
    let mut current = page(0);
    loop {
        for item in current.items {
            yield_!(item);
        }
        match current.next {
            Some(number) => current = page(number),
            None => break,
        }
    }
}

#[coro::coroutine(yield = u8)]
fn fetch_first() {
    let mut current = page(0);
    while let Some(number) = current.next {
        current = page(number);
        for item in current.items {
            yield_!(item);
        }
    }
}

#[test]
fn a_variable_that_lost_a_field_can_be_assigned() {
    let mut pages = fetch_last();
    assert_eq!(pages.next(), Some(0));
    assert_eq!(pages.clone().collect::<Vec<_>>(), [0, 1, 1]);
    assert_eq!(fetch_first().collect::<Vec<_>>(), [1, 1]);
    assert_eq!(fetch_last().sum::<u8>(), 2);
}

struct Batch<I> {
    items: I,
    cursor: Noisy,
}

macro_rules! batches {
    ($name:ident, $items:expr) => {
        #[coro::coroutine(yield = u8)]
        fn $name() {
            let make = |name| Batch {
                items: $items,
                cursor: Noisy(name),
            };
            let mut batch = make("first");
            for item in batch.items {
                yield_!(item);
            }
            log(batch.cursor.0);
            batch = make(Noisy("second").0);
            log(batch.cursor.0);
        }
    };
}

batches!(moved_batches, vec![1]);
batches!(copied_batches, [1]);

#[test]
fn an_assignment_drops_what_was_left() {
    let events: &str = "Y(1) first ~first ~second second ~second Done(())";
    run(moved_batches());
    expect(events);
    run(copied_batches());
    expect(events);
}

enum Kind {
    Text(String),
    Number(u8),
}

struct Head {
    subject: Option<String>,
    id: u8,
}

struct Mail {
    head: Head,
    kind: Kind,
    from: String,
    reply: Result<String, u8>,
    body: String,
}

#[coro::coroutine(yield = String)]
fn lines(mail: Box<Mail>) {
    yield_!(mail.head.subject.unwrap_or_default());
    match mail.kind {
        Kind::Text(text) => yield_!(text),
        Kind::Number(number) => log(number),
    }
    yield_!(mail.from + "!");
    if let Ok(reply) = mail.reply {
        yield_!(reply);
    }
    yield_!(format!("{} {}", mail.head.id, mail.body.trim()));
}

#[test]
fn every_way_of_taking_a_field_counts() {
    let mail = |kind| {
        Box::new(Mail {
            head: Head {
                subject: Some("s".into()),
                id: 7,
            },
            kind,
            from: "f".into(),
            reply: Ok("r".into()),
            body: " b ".into(),
        })
    };
    let text = lines(mail(Kind::Text("t".into())));
    assert_eq!(text.collect::<Vec<_>>(), ["s", "t", "f!", "r", "7 b"]);
    assert_eq!(lines(mail(Kind::Number(3))).count(), 4);
    expect("3");
}

struct Job<'a> {
    kind: Kind,
    retries: Option<u8>,
    error: Option<String>,
    output: &'a mut Vec<u8>,
    name: String,
    _permit: Noisy,
}

#[coro::coroutine(yield = u8)]
fn nothing_is_moved(mut job: Job<'_>) {
    if let Some(error) = job.error {
        return log(error);
    }
    match job.kind {
        Kind::Text(ref mut text) => text.clear(),
        Kind::Number(number) => yield_!(number),
    }
    Vec::push(job.output, 1);
    yield_!(job.retries.unwrap_or(0));
    log(job.name.len());
}

#[coro::coroutine(yield = usize)]
fn filled_again(mut pair: (Noisy, Noisy)) {
    let first = pair.0;
    pair.0 = Noisy("new");
    drop(first);
    yield_!(0);
    log(pair.1.0.len());
}

#[test]
fn a_variable_that_is_still_whole_is_held_whole() {
    run(nothing_is_moved(Job {
        kind: Kind::Number(1),
        retries: Some(2),
        error: None,
        output: &mut Vec::new(),
        name: "job".into(),
        _permit: Noisy("permit"),
    }));
    expect("Y(1) Y(2) 3 ~permit Done(())");
    run(filled_again((Noisy("a"), Noisy("b"))));
    expect("~a Y(0) 1 ~new ~b Done(())");
}

#[repr(C, packed)]
struct Header {
    version: u8,
    length: u32,
}

#[coro::coroutine]
fn unaligned(header: Header) {
    log(header.length);
    yield_!();
    log(header.version);
}

#[test]
fn the_fields_of_a_packed_struct_are_not_borrowed() {
    run(unaligned(Header {
        version: 1,
        length: 2,
    }));
    expect("2 Y(()) 1 Done(())");
}

union Word {
    whole: u16,
    bytes: [u8; 2],
}

#[coro::coroutine(yield = u16)]
fn reinterpreted(word: Word) {
    // SAFETY: any bits are valid for either field.
    yield_!(unsafe { word.whole } + 1);
    // SAFETY: as above.
    yield_!(unsafe { word.bytes[0] }.into());
}

#[test]
fn the_fields_of_a_union_are_left_alone() {
    let words = reinterpreted(Word { whole: 0x0101 });
    assert_eq!(words.collect::<Vec<_>>(), [0x0102, 1]);
}

fn fail(error: String) -> ! {
    panic!("{error}")
}

#[coro::coroutine]
fn moved_on_the_way_out(job: (Option<String>, String, Noisy)) {
    if let Some(error) = job.0 {
        fail(error)
    }
    yield_!();
    log(job.1.len());
}

#[coro::coroutine]
fn assigned_with_another(mut job: (u8, Noisy), mut other: Noisy) {
    log(job.0);
    yield_!();
    log(job.1.0.len());
    (job, other) = ((2, Noisy("c")), Noisy("d"));
    drop((job, other));
}

struct Shared<T: ?Sized> {
    count: u8,
    items: T,
}

#[coro::coroutine]
fn unsized_field(shared: Box<Shared<[u8]>>) {
    log(shared.count);
    yield_!();
    log(shared.items.len());
}

#[test]
fn a_stand_in_is_not_used_where_it_would_not_be_exact() {
    run(moved_on_the_way_out((None, String::new(), Noisy("a"))));
    expect("Y(()) 0 ~a Done(())");
    run(assigned_with_another((1, Noisy("a")), Noisy("b")));
    expect("1 Y(()) 1 ~a ~b ~c ~d Done(())");
    run(unsized_field(Box::new(Shared {
        count: 1,
        items: [0, 0],
    })));
    expect("1 Y(()) 2 Done(())");
}
