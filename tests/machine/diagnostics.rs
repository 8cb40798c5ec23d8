//! What the checks for mistakes must let through, and the lines that a running body reports.

use coro::{Coroutine, CoroutineState::Yielded};
use std::collections::HashMap;
use std::panic::Location;
use std::sync::Mutex;

#[track_caller]
fn caller() -> u32 {
    Location::caller().line()
}

#[test]
fn lines_are_the_users() {
    #[coro::coroutine(yield = (u32, u32))]
    fn lines(base: u32) {
        yield_!((base + 2, line!()));
        for _ in 0..2 {
            yield_!((base + 4, caller()));
        }
    }
    let base: u32 = line!() - 7;
    let lines: Vec<(u32, u32)> = lines(base).collect();
    assert_eq!(lines.len(), 3);
    lines
        .iter()
        .for_each(|(wanted, got)| assert_eq!(wanted, got));
}

#[test]
fn panics_are_on_the_users_line() {
    thread_local!(static LINE: std::cell::Cell<u32> = const { std::cell::Cell::new(0) });

    #[coro::coroutine(yield = u32)]
    fn failing(items: Vec<u32>, how: u32) {
        let mut total: u32 = 1;
        loop {
            yield_!(line!());
            match how {
                0 => total += items[7],
                1 => total += items.first().unwrap(),
                2 => total /= u32::try_from(items.len()).unwrap_or(1),
                _ => assert!(total > 1),
            }
        }
    }

    let previous = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        LINE.set(panic.location().map_or(0, Location::line));
        previous(panic);
    }));
    for how in 0..4 {
        let mut coroutine = failing(Vec::new(), how);
        let Yielded(line) = coroutine.resume(()) else {
            panic!("it yields first")
        };
        let resume = std::panic::AssertUnwindSafe(|| coroutine.resume(()));
        assert!(std::panic::catch_unwind(resume).is_err());
        assert_eq!(LINE.get(), line + 2 + how);
    }
}

#[test]
fn borrows_that_only_look_local_are_accepted() {
    struct Shelf<'a> {
        names: &'a [String],
        counts: Vec<usize>,
        label: &'a str,
    }

    trait Chunks {
        fn chunks(&self, size: usize) -> Vec<usize>;
    }

    impl Chunks for String {
        fn chunks(&self, size: usize) -> Vec<usize> {
            vec![self.len() / size]
        }
    }

    #[coro::coroutine(yield = usize)]
    fn through_references(shelf: &mut Shelf<'_>, lines: Vec<&str>, text: String) {
        for name in shelf.names.iter() {
            yield_!(name.len());
        }
        for line in lines {
            for word in line.split(' ') {
                yield_!(word.len());
            }
        }
        for size in text.chunks(2) {
            yield_!(size);
        }
        let slot = Mutex::new(Some(7));
        let taken = slot.lock().unwrap().take();
        yield_!(0);
        yield_!(taken.unwrap());
        for count in &shelf.counts {
            yield_!(*count);
        }
    }

    #[coro::coroutine(yield = &'a str)]
    fn coerced<'a>(shelf: &mut Shelf<'a>) {
        #[allow(clippy::needless_borrow)]
        yield_!(&shelf.label);
        shelf.counts.clear();
    }

    let names: [String; 1] = ["abc".to_owned()];
    let mut shelf: Shelf<'_> = Shelf {
        names: &names,
        counts: vec![9],
        label: "top",
    };
    let sizes: Vec<usize> =
        through_references(&mut shelf, vec!["a bc"], "four".to_owned()).collect();
    assert_eq!(sizes, [3, 1, 2, 2, 0, 7, 9]);
    assert_eq!(coerced(&mut shelf).collect::<Vec<_>>(), ["top"]);
}

#[test]
fn jumps_that_stay_inside_a_macro_are_accepted() {
    macro_rules! repeat {
        ($body:block) => {
            loop {
                $body
            }
        };
    }
    macro_rules! unless {
        ($condition:expr, $action:expr) => {
            if !$condition {
                $action
            }
        };
    }

    #[coro::coroutine(yield = u32)]
    fn rounds() -> Option<u32> {
        let mut n: u32 = 0;
        loop {
            repeat!({
                n += 1;
                if n.is_multiple_of(2) {
                    break;
                }
            });
            for step in 0..9 {
                unless!(step < 1, break);
                n += 10;
            }
            yield_!(n);
            unless!(n < 20, return None);
        }
    }

    let mut rounds = rounds();
    assert_eq!(
        [rounds.resume(()), rounds.resume(())],
        [Yielded(12), Yielded(24)]
    );
    assert_eq!(rounds.resume(()), coro::CoroutineState::Complete(None));
}

#[test]
fn destructors_that_do_not_count_are_accepted() {
    trait Touch {
        fn touch(&self) {}
    }

    impl<T> Touch for T {}

    #[coro::coroutine]
    fn release<T>(
        generic: T,
        iterator: std::vec::IntoIter<String>,
        error: std::io::Error,
        report: anyhow::Error,
        object: Box<dyn Send>,
        plain: HashMap<String, Vec<u8>>,
    ) {
        generic.touch();
        iterator.touch();
        error.touch();
        report.touch();
        object.touch();
        plain.touch();
        yield_!();
    }

    let (error, report) = (std::io::Error::other("lost"), anyhow::anyhow!("lost"));
    let coroutine = release(
        1,
        Vec::new().into_iter(),
        error,
        report,
        Box::new(2),
        HashMap::new(),
    );
    assert_eq!(coroutine.count(), 1);
}

#[test]
fn fields_that_only_look_moved_are_accepted() {
    #[repr(C, packed)]
    struct Header {
        kind: u8,
        length: u32,
    }

    union Word {
        number: u32,
        bytes: [u8; 4],
    }

    struct Job {
        name: String,
        steps: Vec<u32>,
    }

    fn fail(name: String) -> ! {
        panic!("{name} has no steps")
    }

    #[coro::coroutine(yield = u32)]
    fn packed(header: Header, job: Job) {
        if job.steps.is_empty() {
            fail(job.name);
        }
        let length = header.length;
        yield_!(length);
        yield_!(header.kind.count_ones() + job.steps[0]);
    }

    #[coro::coroutine(yield = u32)]
    fn overlaid(word: Word) {
        // SAFETY: both fields are four initialised bytes.
        let number = unsafe { u32::from_le(word.number) };
        yield_!(number);
        // SAFETY: as above.
        yield_!(unsafe { word.bytes[0] }.into());
    }

    let job: Job = Job {
        name: "one".to_owned(),
        steps: vec![2],
    };
    let items: Vec<u32> = packed(Header { kind: 3, length: 9 }, job).collect();
    assert_eq!(items, [9, 4]);
    let items: Vec<u32> = overlaid(Word {
        bytes: [5, 0, 0, 0],
    })
    .collect();
    assert_eq!(items, [5, 5]);
}
