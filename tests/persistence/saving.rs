//! What a save holds, what it calls it, and that it goes on where it stopped.
#![forbid(unsafe_code)]

use crate::support::{Guard, assert_yields, dropped, reload, state, states};
use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, Status};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::panic::{AssertUnwindSafe, catch_unwind};

#[coro::coroutine(yield = u32, serde)]
fn count(to: u32) -> u32 {
    for n in 0..to {
        yield_!(n);
    }
    to
}

#[test]
fn variables_have_their_source_names() {
    #[coro::coroutine(yield = u8, serde)]
    fn named((a, b): (u8, u8), r#for: u8) {
        let x = a + b;
        {
            let x = x * 2;
            yield_!(0);
            for i in 0..1 {
                for j in 5..6 {
                    yield_!(i + j + x);
                }
            }
        }
        yield_!(x + r#for);
    }
    let start = json!({"start": {"parameter 1": [1, 2], "for": 9}});
    assert_eq!(state(&named((1, 2), 9)), start);
    let (outer, inner) = (json!({"start": 1, "end": 1}), json!({"start": 6, "end": 6}));
    let expected = json!([
        {"yield 1": {"for": 9, "x": 3, "x#2": 6}},
        {"yield 2": {"for": 9, "x": 3, "x#2": 6, "i": 0, "for 1": outer, "for 2": inner}},
        {"yield 3": {}},
    ]);
    assert_eq!(states(named((1, 2), 9)), expected);
    assert_yields(named((1, 2), 9), [0, 11, 12]);
}

#[test]
fn yields_are_numbered_as_they_are_written() {
    #[coro::coroutine(yield = u8, serde)]
    #[allow(unreachable_code)]
    fn nested(#[resume] first: u8) -> [u8; 3] {
        if first == 0 {
            return [0; 3];
            yield_!(0);
        }
        [first + 1, yield_!(yield_!(10)), yield_!(20)]
    }
    let mut coroutine = nested();
    for (input, output, expected) in [
        (1, 10, json!({"yield 3": {"operand 1": 2}})),
        (5, 5, json!({"yield 2": {"operand 1": 2}})),
        (6, 20, json!({"yield 4": {"operand 1": 2, "operand 2": 6}})),
    ] {
        assert_eq!(coroutine.resume(input), Yielded(output));
        assert_eq!(state(&coroutine), expected);
        coroutine = reload(&coroutine);
    }
    assert_eq!(coroutine.resume(7), Complete([2, 6, 7]));
}

#[test]
fn a_yield_that_leaves_its_loop_saves_only_what_is_used_again() {
    #[coro::coroutine(yield = usize, serde)]
    fn until_zero(items: Vec<u8>) {
        let mut seen = Vec::new();
        for item in items {
            if item == 0 {
                yield_!(99);
                return;
            }
            seen.push(item);
            yield_!(seen.len());
        }
    }
    let expected = json!([{"yield 2": {"for 1": [0, 5], "seen": [4]}}, {"yield 1": {}}]);
    assert_eq!(states(until_zero(vec![4, 0, 5])), expected);
    assert_yields(until_zero(vec![4, 0, 5]), [1, 99]);
}

#[test]
fn what_is_never_used_is_saved_by_its_type_and_not_by_its_spelling() {
    type Number = u8;
    #[coro::coroutine(serde)]
    fn idle(_evident: u8, _hidden: Number, _text: String, _: Guard) {
        let _guard = Guard(2);
        for _ in 0..1 {
            yield_!();
        }
    }
    let held =
        json!({"_text": "t", "parameter 4": 1, "_guard": 2, "for 1": {"start": 1, "end": 1}});
    let mut coroutine = idle(0, 0, "t".to_owned(), Guard(1));
    coroutine.next();
    assert_eq!(state(&coroutine), json!({"yield 1": held}));
    let mut copy = reload(&coroutine);
    dropped();
    assert_eq!((copy.next(), dropped()), (None, vec![2, 1]));
}

#[test]
fn a_value_that_may_have_been_moved_is_saved_if_it_is_there() {
    #[coro::coroutine(serde)]
    fn maybe(gives_up: bool) {
        let (guard, text) = (Guard(7), String::new());
        if gives_up {
            drop((guard, text));
        }
        yield_!();
    }
    assert_eq!(states(maybe(true)), json!([{"yield 1": {}}]));
    assert_eq!(states(maybe(false)), json!([{"yield 1": {"guard": 7}}]));
    for (gives_up, left) in [(true, vec![]), (false, vec![7])] {
        let mut coroutine = maybe(gives_up);
        coroutine.next();
        let copy = reload(&coroutine);
        dropped();
        drop(copy);
        assert_eq!(dropped(), left);
    }
}

#[test]
fn a_partly_moved_struct_is_saved_by_its_fields() {
    #[derive(Serialize, Deserialize)]
    struct Page {
        keys: Vec<u8>,
        next: u8,
    }
    #[coro::coroutine(yield = u8, serde)]
    fn keys(page: Page) {
        for key in page.keys {
            yield_!(key);
        }
        yield_!(page.next);
    }
    let page = || Page {
        keys: vec![1],
        next: 2,
    };
    let expected = json!([{"yield 1": {"for 1": [], "page.next": 2}}, {"yield 2": {}}]);
    assert_eq!(states(keys(page())), expected);
    assert_yields(keys(page()), [1, 2]);
}

#[test]
fn a_yield_in_a_guard() {
    #[coro::coroutine(yield = u8, serde)]
    fn ask(n: u8, #[resume] _: bool) -> u8 {
        match n.checked_add(1) {
            Some(m) if yield_!(m) => m,
            _ => 0,
        }
    }
    let mut coroutine = ask(1);
    assert_eq!(coroutine.resume(false), Yielded(2));
    assert_eq!(state(&coroutine), json!({"yield 1": {"operand 1": 2}}));
    assert_eq!(reload(&coroutine).resume(true), Complete(2));
}

#[test]
fn delegates_are_saved_with_their_parent() {
    #[coro::coroutine(yield = u32, serde, clone)]
    fn leaf(n: u32) -> u32 {
        yield_!(n);
        n + 1
    }
    #[coro::coroutine(yield = u32, serde)]
    fn parent() {
        let total = yield_from!(count(2)) + yield_from!(leaf(10));
        yield_!(total);
    }
    assert_yields(parent(), [0, 1, 10, 13]);
    let second = &states(parent())[2]["yield 2"];
    assert_eq!(second["operand 1"], 2);
    assert_eq!(second["yield_from 1"]["coroutine"], "leaf");
    assert_eq!(reload(&leaf(3).clone()).resume(()), Yielded(3));
}

#[test]
fn long_arrays() {
    #[coro::coroutine(yield = u8, serde)]
    fn cells(mut row: [u8; 40]) {
        let mut grid = [[0; 33]; 34];
        for n in 1..3 {
            row[39] += n;
            grid[33][32] += row[39];
            yield_!(grid[33][32]);
        }
    }
    assert_yields(cells([1; 40]), [2, 6]);
}

#[test]
fn every_way_to_end() {
    #[coro::coroutine(yield = Result<u8, String>, serde)]
    fn check(n: u8) {
        assert!(n != 0);
        yield_!(Ok(n.checked_sub(2).ok_or("small")?));
    }
    let mut failed = check(1);
    assert_eq!(failed.next(), Some(Err("small".to_owned())));
    assert_eq!(state(&failed), json!({"failed": {}}));
    failed = reload(&failed);
    assert_eq!(failed.resume(()), Complete(()));
    assert_eq!(state(&failed), json!({"complete": {}}));
    assert_eq!(reload(&failed).status(), Status::Complete);

    let mut panicked = check(0);
    assert!(catch_unwind(AssertUnwindSafe(|| panicked.next())).is_err());
    assert_eq!(state(&panicked), json!({"panicked": {}}));
    assert_eq!(reload(&panicked).status(), Status::Panicked);
}

#[derive(Serialize, Deserialize)]
struct Repeat<T>(T);

impl<T: Clone + Serialize + DeserializeOwned> Repeat<T> {
    #[coro::coroutine(yield = T, serde)]
    fn times(self, count: u8) {
        for _ in 0..count {
            yield_!(self.0.clone());
        }
    }
}

trait Script {
    #[coro::coroutine(yield = u8, serde)]
    fn run(self);
}

impl Script for u8 {
    #[coro::coroutine(yield = u8, serde)]
    fn run(self) {
        yield_!(self);
    }
}

#[test]
fn functions_and_methods_load_by_name() {
    #[coro::coroutine(yield = u8, serde)]
    fn none() {
        yield_!(1);
    }
    fn value(coroutine: impl Serialize) -> serde_json::Value {
        serde_json::to_value(coroutine).unwrap()
    }
    assert_yields(coro::load(none, value(none())).unwrap(), [1]);
    let save = value(Repeat('x').times(2));
    assert_eq!(save["state"], json!({"start": {"self": "x", "count": 2}}));
    assert_yields(coro::load(Repeat::<char>::times, save).unwrap(), ['x'; 2]);
    assert_yields(coro::load(u8::run, value(5.run())).unwrap(), [5]);

    let bytes: Vec<u8> = postcard::to_allocvec(&count(0)).unwrap();
    let mut loaded = coro::load_with(count, || postcard::from_bytes(&bytes)).unwrap();
    assert_eq!(loaded.resume(()), Complete(0));
}

#[test]
fn generators_save_what_they_take() {
    let make = |words: Vec<String>, end: char| {
        coro::generator!(serde, move || for word in words {
            yield format!("{word}{end}")
        })
    };
    let save = serde_json::to_value(make(vec!["a".to_owned()], '!')).unwrap();
    assert_eq!(
        save["state"],
        json!({"start": {"words": ["a"], "end": "!"}})
    );
    assert_yields(coro::load(make, save).unwrap(), ["a!"]);
    assert_yields(coro::generator!(serde, || yield 1), [1]);
}

#[test]
fn the_option_keeps_a_machine_small_and_sendable() {
    #[coro::coroutine(yield = u32)]
    fn plain(to: u32) -> u32 {
        for n in 0..to {
            yield_!(n);
        }
        to
    }
    fn size(coroutine: impl Send + Sync) -> usize {
        size_of_val(&coroutine)
    }
    assert_eq!(size(count(1)), size(plain(1)));
}

#[test]
fn a_save_is_lent_to_again() {
    #[coro::coroutine(yield = &str, serde, clone)]
    fn tails(#[resume] mut line: &str) {
        for start in 1..=2 {
            line = yield_!(&line[start..]);
        }
    }
    let mut coroutine = tails();
    assert_eq!(coroutine.resume(&String::from("abc")), Yielded("bc"));
    let mut copy = coro::load(tails, serde_json::to_value(&coroutine).unwrap()).unwrap();
    assert_eq!(copy.resume(&String::from("xyz")), Yielded("z"));
}

#[test]
fn a_generator_that_takes_input() {
    let mut collect = coro::generator!(serde, |first: u8| {
        let mut all = Vec::new();
        all.push(yield);
        all.push(yield);
        (first, all)
    });
    for input in [1_u8, 2] {
        assert_eq!(collect.resume(input), Yielded(()));
        collect = reload(&collect);
    }
    assert_eq!(collect.resume(3), Complete((1, vec![2, 3])));
}
