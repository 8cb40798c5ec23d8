//! The option `clone`.

use crate::support::{Guard, dropped};
use coro::CoroutineState::{Complete, Yielded};
use coro::{Coroutine, Status};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

/// Checks that a clone made before any step yields all that is left.
#[track_caller]
fn assert_forks<C: Iterator<Item = u32> + Clone>(mut coroutine: C, expected: &[u32]) {
    for taken in 0..=expected.len() {
        assert_eq!(Vec::from_iter(coroutine.clone()), expected[taken..]);
        coroutine.next();
    }
    assert_eq!(coroutine.clone().next(), None);
}

#[test]
fn in_the_middle_of_an_expression() {
    #[coro::coroutine(clone)]
    fn join(#[resume] first: String) -> String {
        format!("{}-{}-{}", first.to_uppercase(), yield_!(), yield_!())
    }
    let mut one = join();
    one.resume("a".to_owned());
    one.resume("b".to_owned());
    let mut other = one.clone();
    assert_eq!(one.resume("c".to_owned()), Complete("A-b-c".to_owned()));
    assert_eq!(other.resume("d".to_owned()), Complete("A-b-d".to_owned()));
}

#[test]
fn through_delegation() {
    #[coro::coroutine(yield = u32, clone)]
    fn digits(mut n: u32) -> u32 {
        let mut count = 0;
        while n > 0 {
            yield_!(n % 10);
            (n, count) = (n / 10, count + 1);
        }
        count
    }
    #[coro::coroutine(yield = u32, clone)]
    fn all(numbers: &[u32]) {
        for &n in numbers.iter().rev() {
            yield_!(100 * yield_from!(digits(n)));
        }
    }
    assert_forks(all(&[7, 12]), &[2, 1, 200, 7, 100]);
}

struct Unique(u32);

#[test]
fn only_what_is_held_must_be_clone() {
    #[coro::coroutine(yield = Unique, clone)]
    fn between(#[resume] mut input: Unique) -> Unique {
        for _ in 0..2 {
            let local = Unique(input.0 + 1);
            let n = local.0;
            input = yield_!(Unique(n));
        }
        input
    }
    let mut coroutine = between();
    assert!(matches!(coroutine.resume(Unique(1)), Yielded(Unique(2))));
    assert!(matches!(
        coroutine.clone().resume(Unique(5)),
        Yielded(Unique(6))
    ));

    #[coro::coroutine(yield = u32, clone)]
    fn finished_with(give: bool) {
        let unique = Unique(1);
        if give {
            let _taken = unique;
        }
        yield_!(1);
    }
    assert_forks(finished_with(false), &[1]);
}

#[test]
fn what_a_loop_has_finished_with_need_not_be_clone() {
    #[coro::coroutine(yield = u32, clone)]
    fn shared<T>(items: Rc<Vec<T>>, size: fn(&T) -> u32) {
        for index in 0..items.len() {
            let item = &items[index];
            yield_!(size(item));
        }
    }
    assert_forks(
        shared(Rc::new(vec![Unique(4), Unique(2)]), |it| it.0),
        &[4, 2],
    );
}

#[test]
fn methods_generics_and_closures() {
    struct Table(Vec<u32>);
    impl Table {
        #[coro::coroutine(yield = u32, clone)]
        fn mapped(&self, change: impl Fn(u32) -> u32 + Clone) {
            let offset = self.0.len() as u32;
            let shift = move |n: u32| n + offset;
            for n in self.0.iter().map(move |n| shift(*n)) {
                yield_!(change(n));
            }
        }
    }
    assert_forks(Table(vec![1, 2]).mapped(|n| n * 10), &[30, 40]);
}

#[test]
fn generators() {
    let numbers: Vec<u32> = vec![1, 2];
    assert_forks(
        coro::generator!(clone, || for n in &numbers {
            yield *n
        }),
        &[1, 2],
    );
    assert_forks(
        coro::generator!(clone, move || for n in numbers {
            yield n
        }),
        &[1, 2],
    );
}

#[test]
fn each_copy_drops_its_own_guards() {
    #[coro::coroutine(clone)]
    fn guarded() {
        let _outer = Guard(1);
        loop {
            let _inner = Guard(2);
            yield_!();
        }
    }
    let mut coroutine = guarded();
    coroutine.next();
    drop(coroutine.clone());
    assert_eq!(dropped(), [2, 1]);
    drop(coroutine);
    assert_eq!(dropped(), [2, 1]);
}

#[test]
fn a_clone_has_the_status_of_the_original() {
    #[coro::coroutine(yield = Option<u8>, clone)]
    fn check(n: u8) {
        assert!(n != 0);
        yield_!(Some(n.checked_sub(2)?));
    }
    let mut failed = check(1);
    assert_eq!(failed.resume(()), Yielded(None));
    assert_eq!(failed.clone().resume(()), Complete(()));
    let mut panicked = check(0);
    assert!(catch_unwind(AssertUnwindSafe(|| panicked.next())).is_err());
    assert_eq!(panicked.clone().status(), Status::Panicked);
}

#[test]
fn a_guard_that_was_last_read_before_nested_loops() {
    #[coro::coroutine(yield = u32, clone)]
    fn grid() {
        let guard = Guard(1);
        let _ = &guard;
        for row in 0..2 {
            for column in 0..2 {
                yield_!(row * 2 + column);
            }
        }
    }
    assert_forks(grid(), &[0, 1, 2, 3]);
    // Five clones before the end, and the original.
    assert_eq!(dropped(), [1; 6]);
}
