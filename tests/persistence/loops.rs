//! A `for` loop that is saved at every step gives what the plain loop gives.

use crate::support::{Guard, assert_yields, dropped, reload, states};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, HashMap, HashSet, LinkedList, VecDeque};

/// Compares each loop with std's, for small values of `a`, `b` and `c`.
macro_rules! as_in_std {
    ($a:ident, $b:ident, $c:ident; $($name:ident: [$($items:tt)*],)*) => {$(
        #[test]
        #[allow(unused_variables)]
        fn $name() {
            for ($a, $b, $c) in (0..80_usize).map(|it| (it / 16 * 2, it / 4 % 4, it % 4 + 1)) {
                let saved = coro::generator!(serde, move || for item in $($items)* { yield item });
                assert_yields(saved, $($items)*);
            }
        }
    )*};
}

as_in_std! {
    a, b, c;
    range: [b..a],
    inclusive: [b..=a],
    inclusive_to_the_limit: [(255 - a as u8)..=255],
    letters: ['x'..='z'],
    vector: [Vec::from_iter(b..a)],
    array: [[a, b, c]],
    empty_array: [[a; 0]],
    long_array: [[a; 33].into_iter().skip(30)],
    boxed_slice: [Box::<[usize]>::from([a, b])],
    option: [a.checked_sub(b)],
    deque: [VecDeque::from([a, b, c])],
    list: [LinkedList::from([a, b, c])],
    heap: [BinaryHeap::from([a, b, c])],
    set: [BTreeSet::from([a, b, c]).into_iter().rev()],
    map: [BTreeMap::from([(a, b), (c, a)])],
    reversed: [(b..=a).rev()],
    enumerated: [Vec::from_iter(b..a).into_iter().enumerate()],
    stepped: [(b..=a).step_by(c)],
    range_stepped: [(b..a).step_by(c)],
    signed_range_stepped: [(-(a as i8)..i8::MAX).step_by(c * 60)],
    zipped: [[a, b, c].into_iter().zip(b..a)],
    zipped_with_adaptors: [(0..).zip((b..a).rev().skip(1))],
    taken: [(a..).take(b)],
    skipped_far: [(0_u64..).skip(1 << 50).take(b)],
    chained: [(b..a).chain([c, c])],
    enumerated_backwards: [(0..a).enumerate().skip(b).rev()],
    stepped_backwards: [(b..a).step_by(c).enumerate().rev()],
    inclusive_stepped_backwards: [(b as u8..=a as u8).step_by(c).enumerate().rev()],
    backwards_stepped: [(b..a).rev().enumerate().step_by(c)],
    taken_backwards: [(0..a).take(c).enumerate().rev()],
    zipped_backwards: [(b..a).zip([7, 8, 9]).enumerate().rev()],
    chained_backwards: [(b..a).chain(0..c).rev()],
    twice_reversed: [[a, b, c].into_iter().rev().enumerate().rev()],
}

#[test]
fn hashed_collections_keep_their_order() {
    #[coro::coroutine(yield = u32, serde)]
    fn all(set: HashSet<u32>, map: HashMap<u32, u32>) {
        for item in set {
            yield_!(item);
        }
        for (key, _) in map {
            yield_!(key);
        }
    }
    let set: HashSet<u32> = (0..20).collect();
    let mut items = all(set.clone(), HashMap::from([(50, 0)]));
    let mut order = set.into_iter();
    assert_eq!(items.next(), order.next());
    assert_yields(items, order.chain([50]));
}

#[derive(Serialize, Deserialize)]
struct Countdown(u8);

impl Iterator for Countdown {
    type Item = u8;

    fn next(&mut self) -> Option<u8> {
        self.0 = self.0.checked_sub(1)?;
        Some(self.0)
    }
}

#[test]
fn own_iterators_and_other_coroutines() {
    #[coro::coroutine(yield = u8, serde)]
    fn down(from: Countdown) {
        for n in from {
            yield_!(n);
        }
    }
    #[coro::coroutine(yield = (u8, u8), serde)]
    fn pairs(left: Countdown) {
        for pair in left.skip(1).zip(down(Countdown(9))) {
            yield_!(pair);
        }
    }
    assert_yields(pairs(Countdown(3)), [(1, 8), (0, 7)]);
}

#[test]
fn iterators_in_variables() {
    #[coro::coroutine(yield = u8, serde)]
    fn by_hand(items: Vec<u8>) {
        let (mut once, mut items) = (1..=1, items.into_iter());
        yield_!(once.next().unwrap());
        yield_!(once.next().unwrap_or(0));
        yield_!(items.next().unwrap());
        for item in items.rev() {
            yield_!(item);
        }
    }
    assert_yields(by_hand(vec![5, 6, 7]), [1, 0, 5, 7, 6]);
}

#[test]
fn a_loop_whose_head_yields() {
    use coro::{Coroutine, CoroutineState::Yielded};
    #[coro::coroutine(yield = usize, serde)]
    fn stepped(#[resume] end: usize) {
        for n in (1..=end).step_by(yield_!(0)) {
            yield_!(n);
        }
    }
    let mut numbers = stepped();
    for (input, output) in [(9, 0), (3, 1), (0, 4), (0, 7)] {
        assert_eq!(numbers.resume(input), Yielded(output));
        numbers = reload(&numbers);
    }
}

#[test]
#[should_panic(expected = "step != 0")]
fn a_step_of_zero_panics() {
    let step: usize = 0;
    coro::generator!(serde, move || for n in (0..3).step_by(step) {
        yield n
    })
    .next();
}

#[test]
fn the_saved_forms_are_the_documented_ones() {
    #[coro::coroutine(serde)]
    fn forms() {
        for _ in (0..2).rev().zip(1..=1).enumerate().take(5) {
            yield_!();
        }
        for _ in vec![1].into_iter().chain([2, 3, 4]).skip(2).step_by(2) {
            yield_!();
        }
    }
    let first = json!([4, [1, [[{"start": 0, "end": 1}], [1, 1, true]]]]);
    let second = json!([2, 1, [0, [null, [[4]]]]]);
    let expected = json!([{"yield 1": {"for 1": first}}, {"yield 2": {"for 1": second}}]);
    assert_eq!(states(forms()), expected);
}

#[test]
fn what_is_left_of_an_array_is_dropped_once() {
    #[coro::coroutine(yield = Guard, serde, clone)]
    fn guards() {
        for guard in [Guard(1), Guard(2), Guard(3)] {
            yield_!(guard);
        }
    }
    let mut coroutine = guards();
    coroutine.next();
    assert_eq!(dropped(), [1]);
    drop(coroutine.clone());
    assert_eq!(dropped(), [2, 3]);

    let mut save = serde_json::to_value(&coroutine).unwrap();
    drop(coro::load(guards, &save).unwrap());
    assert_eq!(dropped(), [2, 3]);
    save["state"]["yield 1"]["for 1"] = json!([7, 8, "damaged"]);
    assert!(coro::load(guards, &save).is_err());
    assert_eq!(dropped(), [7, 8]);
}
