//! `yield_from!` from every kind to every kind.

use crate::support::*;

macro_rules! children {
    ($($name:ident [$($option:tt)*])*) => {$(
        #[coro::coroutine(yield = i32, $($option)*)]
        fn $name(#[resume] first: i32) -> i32 {
            let _child = Noisy("child");
            let second = yield_!(first);
            second + yield_!(second)
        }
    )*};
}

children!(machine [] pinned [pinned] stackful [stackful] boxed [boxed] send [boxed(Send)]);

macro_rules! parents {
    ($($module:ident $start:path, $options:tt)*) => {$(
        mod $module {
            use super::*;
            parents!(@each $start, $options machine pinned stackful boxed send);
        }
    )*};
    (@each $start:path, $options:tt $($child:ident)*) => {$(parents!(@one $start, $options $child);)*};
    (@one $start:path, [$($option:tt)*] $child:ident) => {
        #[test]
        fn $child() {
            #[coro::coroutine(yield = i32, $($option)*)]
            fn parent(#[resume] first: i32) -> i32 {
                let _parent = Noisy("parent");
                let result = yield_from!(super::$child(), yield_!(first) + 1);
                yield_!(result)
            }
            feed(&mut $start(parent()), [1, 2, 30, 400, 5]);
            expect("Y(1) Y(3) Y(30) ~child Y(430) ~parent Done(5)");
            feed(&mut $start(parent()), [1, 2]);
            expect("Y(1) Y(3) ~child ~parent");
        }
    };
}

parents! {
    from_machine std::convert::identity, []
    from_pinned Box::pin, [pinned]
    from_stackful std::convert::identity, [stackful]
    from_boxed std::convert::identity, [boxed]
    from_boxed_pinned std::convert::identity, [boxed, pinned]
}

#[coro::coroutine(yield = usize)]
fn lengths(words: &[String]) -> usize {
    words.iter().for_each(|word| yield_!(word.len()));
    words.len()
}

#[coro::coroutine(yield = usize, stackful)]
fn of_own_words() {
    let words = vec!["ab".to_owned(), "c".to_owned()];
    yield_!(10 * yield_from!(lengths(&words)));
}

#[test]
fn a_stack_delegates_to_a_stack_that_borrows() {
    assert_eq!(of_own_words().collect::<Vec<_>>(), [2, 1, 20]);
}

#[coro::coroutine(yield = &'static str, pinned)]
fn heading() {
    yield_!("heading");
}

#[coro::coroutine(yield = &str, pinned)]
fn page(line: &str) {
    yield_from!(heading());
    yield_!(line);
}

#[test]
fn a_childs_items_are_coerced() {
    let line = String::from("line");
    assert!(page(&line).into_iter().eq(["heading", "line"]));
}
