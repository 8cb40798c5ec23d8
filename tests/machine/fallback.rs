//! A body that falls back is the same `Machine` to its caller, and the types make the choice.

use crate::allocator::{allocated, allocations};
use crate::support::{Noisy, expect, feed, log, panic_message, run};
use coro::{Coroutine, CoroutineState, Status};
use std::io::BufRead;

#[coro::coroutine(yield = usize)]
fn lengths<T: AsRef<str>>(text: T) {
    for word in text.as_ref().split(' ') {
        assert!(word != "!", "a bad word");
        yield_!(word.len());
    }
}

#[test]
fn it_has_a_name_and_a_status() {
    let mut co = lengths("a");
    assert_eq!(
        format!("{co:?}"),
        r#"Machine { name: "lengths", status: Suspended }"#
    );
    assert_eq!((co.next(), co.next(), co.next()), (Some(1), None, None));
    assert_eq!(co.status(), Status::Complete);
    assert_eq!(
        panic_message(|| co.resume(())),
        "coroutine `lengths` resumed after it completed"
    );

    let mut co = lengths("!");
    assert_eq!(panic_message(|| co.next()), "a bad word");
    assert_eq!(co.status(), Status::Panicked);
    assert_eq!(
        panic_message(|| co.next()),
        "coroutine `lengths` resumed after it panicked"
    );
}

#[test]
fn one_text_is_a_machine_or_not_by_its_types() {
    macro_rules! summing {
        ($name:ident, $ty:ty) => {
            #[coro::coroutine(yield = u8)]
            fn $name(numbers: $ty) {
                for n in numbers.iter() {
                    yield_!(*n);
                }
            }
        };
    }
    summing!(borrowed, &[u8; 2]);
    summing!(owned, [u8; 2]);
    assert_eq!(allocated(|| borrowed(&[1, 2]).sum::<u8>()), (3, 0));
    let mut co = owned([1, 2]);
    assert_eq!(allocations(|| assert_eq!(co.next(), Some(1))), (1, 0));
    assert_eq!(allocated(|| (co.next(), co.next())), ((Some(2), None), 0));
}

#[test]
fn a_reader_that_lines_consumes_is_no_borrow() {
    #[coro::coroutine(yield = usize, machine)]
    fn strict(reader: impl BufRead) {
        for line in reader.lines() {
            yield_!(line.unwrap().len());
        }
    }
    #[coro::coroutine(yield = usize)]
    fn default(reader: impl BufRead) {
        for line in reader.lines() {
            yield_!(line.unwrap().len());
        }
    }
    let (mut strict, mut default) = (strict(&b"ab\nc"[..]), default(&b"ab\nc"[..]));
    assert_eq!(allocated(|| default.next()), allocated(|| strict.next()));
}

#[test]
fn arguments_are_dropped_in_order_before_the_start_and_at_a_yield() {
    #[coro::coroutine]
    fn body(first: Noisy, _second: Noisy) {
        let name = &first;
        yield_!();
        log(name.0);
    }
    drop(body(Noisy("a"), Noisy("b")));
    let mut co = body(Noisy("c"), Noisy("d"));
    co.next();
    drop(co);
    expect("~b ~a ~d ~c");
}

#[test]
fn inputs_and_results_pass_through() {
    #[coro::coroutine(yield = u8)]
    fn body(weights: [u8; 2], #[resume] mut input: u8) -> u8 {
        for weight in &weights {
            input = yield_!(weight * input);
        }
        input
    }
    feed(&mut body([2, 3]), [1, 2, 9]);
    expect("Y(2) Y(6) Done(9)");
}

struct Shelf(Vec<u8>);

trait Source {
    #[coro::coroutine(yield = u8)]
    fn twice(&mut self);
}

impl Source for Shelf {
    #[coro::coroutine(yield = u8)]
    fn twice(&mut self) {
        for item in &self.0 {
            yield_!(*item * 2);
        }
        self.0.clear();
    }
}

impl Shelf {
    #[coro::coroutine(yield = u8)]
    fn sorted(mut self) {
        self.0.sort();
        for item in &self.0 {
            yield_!(*item);
        }
    }
}

#[test]
fn methods_fall_back() {
    let mut shelf = Shelf(vec![1, 2]);
    assert!(shelf.twice().eq([2, 4]));
    assert!(shelf.0.is_empty());
    assert!(Shelf(vec![2, 1]).sorted().eq([1, 2]));
}

#[cfg(feature = "alloc")]
#[test]
fn a_boxed_body_may_lend_its_locals_to_its_children() {
    #[coro::coroutine(yield = String, boxed(Send))]
    fn paths(prefix: &str, depth: u8) {
        yield_!(prefix.to_owned());
        if depth > 0 {
            let longer = format!("{prefix}/{depth}");
            yield_from!(paths(&longer, depth - 1));
        }
    }
    assert!(paths("r", 2).eq(["r", "r/2", "r/2/1"]));
}

#[test]
fn the_caller_of_a_generator_settles_the_types_of_both_copies() {
    let text = String::from("1 2");
    let numbers = coro::generator!(move || for word in text.split(' ') {
        yield word.parse().unwrap();
    });
    assert_eq!(numbers.collect::<Vec<u8>>(), [1, 2]);
}

#[test]
fn a_captured_closure_that_is_not_copy_can_be_held() {
    let name = Noisy("captured");
    let describe = move || name.0.len() + size_of_val(&name);
    let size = |it: &dyn Fn() -> usize| it();
    run(coro::generator!(move || {
        log(size(&describe) > 0);
        yield;
    }));
    expect("true Y(()) ~captured Done(())");
}

#[test]
fn what_is_left_of_a_scrutinee_lasts_to_the_end_of_its_statement() {
    #[coro::coroutine]
    fn body() {
        log(match Some(Noisy("scrutinee")) {
            Some(_) => {
                yield_!();
                "arm"
            }
            None => "none",
        });
    }
    run(body());
    expect("Y(()) arm ~scrutinee Done(())");
}

#[test]
fn a_break_that_a_macro_hides_leaves_its_loop() {
    macro_rules! until {
        ($condition:expr) => {
            if $condition {
                break;
            }
        };
    }
    #[coro::coroutine(yield = u8)]
    fn body() -> u8 {
        for n in 0.. {
            yield_!(n);
            until!(n == 1);
        }
        7
    }
    let mut co = body();
    let steps = [co.resume(()), co.resume(()), co.resume(())];
    assert_eq!(
        steps,
        [
            CoroutineState::Yielded(0),
            CoroutineState::Yielded(1),
            CoroutineState::Complete(7)
        ]
    );
}

#[test]
fn two_calls_may_borrow_a_variable_that_stays_in_place() {
    #[coro::coroutine(yield = bool)]
    fn body(table: Vec<u8>) {
        for at in 0..2 {
            yield_!(table.get(at) < table.get(at + 1));
        }
    }
    assert!(body(vec![1, 2, 0]).eq([true, false]));
}

#[test]
fn a_macro_may_be_given_the_label_of_a_loop() {
    macro_rules! leave {
        ($label:lifetime) => {{ break $label }};
    }
    #[coro::coroutine(yield = u8)]
    fn body() {
        'outer: loop {
            yield_!(1);
            for n in 0.. {
                match n {
                    0 => continue,
                    _ => leave!('outer),
                }
            }
        }
    }
    assert!(body().eq([1]));
}

#[test]
fn a_result_may_borrow_from_an_argument_of_a_method() {
    struct Splitter(char);
    struct Halves<'a>(&'a str, &'a str);
    impl Splitter {
        fn halves<'a>(&self, text: &'a str) -> Option<Halves<'a>> {
            text.split_once(self.0)
                .map(|(left, right)| Halves(left, right))
        }
    }
    #[coro::coroutine(yield = usize)]
    fn body(splitter: &Splitter, line: String) {
        if let Some(halves) = splitter.halves(&line) {
            yield_!(halves.0.len());
            yield_!(halves.1.len());
        }
    }
    assert!(body(&Splitter('='), "a=bc".into()).eq([1, 2]));
}

#[test]
fn a_reborrow_on_one_path_does_not_block_the_other() {
    #[coro::coroutine]
    fn body(numbers: &mut Vec<u8>) {
        if let Some(last) = numbers.last_mut() {
            yield_!();
            *last += 1;
        } else {
            numbers.push(0);
        }
    }
    let mut numbers = Vec::new();
    assert_eq!(
        (body(&mut numbers).count(), body(&mut numbers).count()),
        (0, 1)
    );
    assert_eq!(numbers, [1]);
}
