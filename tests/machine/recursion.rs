//! A function that delegates to itself keeps its frames on one stack of its own.

use crate::allocator::allocations;
use crate::support::*;
use coro::{Coroutine, CoroutineState::*, Status};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

#[derive(Clone)]
struct Tree {
    value: u32,
    children: Vec<Tree>,
    next: Option<Box<Tree>>,
}

fn node(value: u32, children: Vec<Tree>) -> Tree {
    let next = None;
    Tree {
        value,
        children,
        next,
    }
}

fn tree() -> Tree {
    let mut root = node(1, vec![node(2, vec![node(3, vec![])]), node(4, vec![])]);
    root.next = Some(Box::new(node(5, vec![node(6, vec![])])));
    root
}

/// A state machine that is recursive allocates for its stack alone, where a fallback would box each level.
#[track_caller]
fn assert_one_stack(items: impl Iterator<Item = u32>, expected: impl IntoIterator<Item = u32>) {
    let mut found = Vec::with_capacity(100);
    let (made, _) = allocations(|| items.for_each(|it| found.push(it)));
    assert_eq!(found, Vec::from_iter(expected));
    assert_eq!(made, 1);
}

impl Tree {
    #[coro::coroutine(yield = &u32)]
    fn values(&self) {
        yield_!(&self.value);
        for child in &self.children {
            yield_from!(child.values());
        }
        if let Some(next) = &self.next {
            yield_from!(next.values());
        }
    }

    #[coro::coroutine(yield = &mut u32)]
    fn values_mut(&mut self) {
        let Tree {
            value,
            children,
            next,
        } = self;
        yield_!(value);
        for child in children {
            yield_from!(child.values_mut());
        }
        if let Some(next) = next {
            yield_from!(next.values_mut());
        }
    }

    #[coro::coroutine(yield = u32)]
    fn into_values(self) {
        let Tree {
            value,
            children,
            next,
        } = self;
        yield_!(value);
        for child in children {
            yield_from!(child.into_values());
        }
        if let Some(next) = next {
            yield_from!(next.into_values());
        }
    }

    #[coro::coroutine(yield = u32)]
    fn depths(tree: &Self, depth: u32) {
        yield_!(depth);
        for child in &tree.children {
            yield_from!(Self::depths(child, depth + 1));
        }
    }

    #[coro::coroutine(yield = u32)]
    fn scaled(self: Rc<Self>, times: u32) {
        if times > 0 {
            yield_from!(self.clone().scaled(times - 1));
            yield_!(self.value * times);
        }
    }

    #[coro::coroutine(yield = u32)]
    fn doubled(&self) {
        yield_!(self.value);
        for child in &self.children {
            for value in child.doubled().map(|it| it * 2) {
                yield_!(value);
            }
        }
    }
}

#[test]
fn each_kind_of_receiver() {
    let (mut whole, shared) = (tree(), Rc::new(node(7, vec![])));
    assert_one_stack(whole.values().copied(), 1..=6);
    assert_one_stack(
        whole.values_mut().map(|it| std::mem::replace(it, *it + 1)),
        1..=6,
    );
    assert_one_stack(Tree::depths(&whole, 0), [0, 1, 2, 1]);
    assert_one_stack(whole.into_values(), 2..=7);
    assert_one_stack(shared.scaled(3), [7, 14, 21]);
}

#[coro::coroutine(yield = u32)]
fn up_to(n: u32) -> u64 {
    if n == 0 {
        return 0;
    }
    let below = yield_from!(up_to(n - 1));
    yield_!(n);
    below + u64::from(n)
}

#[test]
fn a_million_levels_run_and_drop() {
    let (made, _) = allocations(|| {
        let mut co = up_to(1_000_000);
        (1..=1_000_000).for_each(|n| assert_eq!(co.resume(()), Yielded(n)));
        assert_eq!(co.resume(()), Complete(500_000_500_000));
    });
    assert!(made < 30, "{made}");
    assert_eq!(up_to(1_000_000).resume(()), Yielded(1));
}

#[coro::coroutine(yield = u32)]
fn countdown(n: u32, label: String) -> String {
    yield_!(n);
    match n {
        0 => label,
        _ => yield_from!(countdown(n - 1, label)),
    }
}

#[test]
fn a_last_call_is_a_jump() {
    let mut co = countdown(1_000, "done".to_owned());
    let (made, _) = allocations(|| assert!((0..=1_000).rev().all(|n| co.resume(()) == Yielded(n))));
    assert_eq!((made, co.resume(())), (0, Complete("done".to_owned())));
}

#[coro::coroutine(yield = usize)]
fn guarded(names: &'static [&'static str]) {
    let _guard = Noisy(names[0]);
    assert!(names[0] != "bad");
    yield_!(names.len());
    if names.len() > 1 {
        yield_from!(guarded(&names[1..]));
    }
}

#[test]
fn frames_end_innermost_first() {
    assert!(guarded(&["a", "b", "c"]).eq([3, 2, 1]));
    expect("~c ~b ~a");
    assert_eq!(guarded(&["a", "b", "c", "d"]).nth(2), Some(2));
    expect("~c ~b ~a");

    let mut co = guarded(&["a", "b", "bad"]);
    assert!(catch_unwind(AssertUnwindSafe(|| co.nth(2))).is_err());
    expect("~bad ~b ~a");
    assert_eq!(co.status(), Status::Panicked);
}

#[coro::coroutine(yield = u32)]
fn nested_sums(depth: u32, #[resume] first: u32) -> u32 {
    let second = yield_!(first);
    let inner = match depth {
        0 => 0,
        _ => yield_from!(nested_sums(depth - 1), second),
    };
    inner + yield_!(inner)
}

#[test]
fn inputs_and_results_pass_through() {
    feed(&mut nested_sums(1), [1, 2, 3, 4, 5]);
    expect("Y(1) Y(2) Y(0) Y(4) Done(9)");
}

#[coro::coroutine]
fn fill(depth: u32, #[resume] out: &mut Vec<u32>) {
    out.push(depth);
    let out = yield_!();
    if depth > 0 {
        yield_from!(fill(depth - 1), out);
        let out = yield_!();
        out.push(depth);
    }
}

#[test]
fn a_lent_input_passes_through() {
    let (mut co, mut out) = (fill(2), Vec::new());
    while co.resume(&mut out) == Yielded(()) {}
    assert_eq!(out, [2, 1, 0, 1, 2]);
}

#[coro::coroutine(yield = Result<u32, std::num::ParseIntError>)]
fn parsed(words: &[&str]) {
    if let [first, rest @ ..] = words {
        yield_from!(parsed(rest));
        yield_!(Ok(first.parse()?));
    }
}

#[test]
fn an_error_ends_only_its_own_frame() {
    assert!(
        parsed(&["1", "x", "3"])
            .map(Result::ok)
            .eq([Some(3), None, Some(1)])
    );
}

#[coro::coroutine(yield = &T)]
fn reversed<T, const STEP: usize>(items: &[T], keep: impl Fn(&T) -> bool + Copy) {
    if items.len() >= STEP {
        yield_from!(reversed::<T, STEP>(&items[STEP..], keep));
        if keep(&items[0]) {
            yield_!(&items[0]);
        }
    }
}

#[coro::coroutine(yield = u32)]
fn interleaved(a: &[u32], b: &[u32]) {
    if let [first, rest @ ..] = a {
        yield_from!(interleaved(b, rest));
        yield_!(*first);
    }
}

#[test]
fn generics_and_several_lifetimes() {
    assert_one_stack(
        reversed::<_, 2>(&[1, 2, 3, 4, 5, 6], |it| *it > 1).copied(),
        [5, 3],
    );
    assert_one_stack(interleaved(&[1, 3], &[2]), [3, 2, 1]);
}

struct Forest(Vec<Tree>, Vec<Forest>);

impl Forest {
    #[coro::coroutine(yield = &u32)]
    fn values(&self) {
        for tree in &self.0 {
            yield_from!(tree.values());
        }
        for forest in &self.1 {
            yield_from!(forest.values());
        }
    }
}

struct Count(u32);

impl Count {
    #[coro::coroutine(yield = u32)]
    fn items(&self, start: u32) {
        for n in start..self.0 {
            yield_!(n);
        }
    }
}

trait Items {
    fn count(&self) -> &Count;

    #[coro::coroutine(yield = u32)]
    fn items(&self, start: u32) {
        yield_from!(self.count().items(start));
    }
}

impl Items for Count {
    fn count(&self) -> &Count {
        self
    }

    // The inherent method wins.
    #[coro::coroutine(yield = u32)]
    fn items(&self, start: u32) {
        yield_from!(self.items(u8::try_from(start).unwrap().into()));
        yield_!(0);
    }
}

impl Items for (Count,) {
    fn count(&self) -> &Count {
        &self.0
    }
}

#[test]
fn another_function_of_the_same_name_is_no_frame() {
    let (made, _) = allocations(|| {
        assert!(Items::items(&Count(3), 1).eq([1, 2, 0]));
        assert!((Count(3),).items(1).eq([1, 2]));
    });
    assert_eq!(made, 0);
    let inner = Forest(vec![node(7, vec![])], vec![]);
    assert!(
        Forest(vec![tree()], vec![inner])
            .values()
            .copied()
            .eq(1..=7)
    );
}

fn instance<const N: usize>(depth: u32) -> impl Iterator<Item = usize> {
    #[coro::coroutine(yield = usize)]
    fn sizes<const N: usize>(depth: u32) {
        yield_!(N);
        if depth > 0 {
            for size in sizes::<N>(depth - 1) {
                yield_!(size + 1);
            }
        }
    }
    sizes::<N>(depth)
}

#[coro::coroutine(yield = Vec<u32>)]
fn permutations(items: &mut Vec<u32>, from: usize) {
    if from == items.len() {
        yield_!(items.clone());
    }
    for index in from..items.len() {
        items.swap(from, index);
        yield_from!(permutations(items, from + 1));
        items.swap(from, index);
    }
}

#[coro::coroutine(yield = String)]
fn paths(prefix: &str, depth: u32) {
    let path = format!("{prefix}/{depth}");
    if depth > 0 {
        yield_from!(paths(&path, depth - 1));
    }
    yield_!(path);
}

#[coro::coroutine(yield = u32)]
fn child_is_a_local(n: u32) {
    if n > 0 {
        let child = child_is_a_local(n - 1);
        yield_!(n);
        yield_from!(child);
    }
}

#[test]
fn other_recursion_falls_back() {
    assert!(instance::<5>(2).eq([5, 6, 7]));
    assert!(tree().doubled().eq([1, 4, 12, 8]));
    assert_eq!(permutations(&mut vec![1, 2, 3], 0).count(), 6);
    assert!(paths("", 1).eq(["/1/0", "/1"]));
    assert!(child_is_a_local(3).eq([3, 2, 1]));
}
