//! Settles the towns of a road map nearest first, so that a search can stop at its goal.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::hash::Hash;

#[coro::coroutine(yield = (N, u32))]
fn nearest_first<N, F, I>(start: N, mut roads_from: F)
where
    N: Copy + Ord + Hash,
    F: FnMut(N) -> I,
    I: IntoIterator<Item = (N, u32)>,
{
    let mut settled = HashSet::new();
    let mut frontier = BinaryHeap::from([(Reverse(0), start)]);
    while let Some((Reverse(distance), town)) = frontier.pop() {
        if !settled.insert(town) {
            continue;
        }
        yield_!((town, distance));
        let onward = roads_from(town).into_iter();
        frontier.extend(onward.map(|(next, length)| (Reverse(distance + length), next)));
    }
}

#[test]
fn works() {
    let roads = [
        ('a', 'b', 4),
        ('a', 'c', 1),
        ('c', 'b', 2),
        ('b', 'd', 5),
        ('c', 'd', 9),
        ('e', 'a', 1),
    ];
    let mut lookups = 0;
    let mut roads_from = |town| {
        lookups += 1;
        let leaving = roads.iter().filter(move |road| road.0 == town);
        leaving.map(|&(_, to, length)| (to, length))
    };
    let all: Vec<_> = nearest_first('a', &mut roads_from).collect();
    assert_eq!(all, [('a', 0), ('c', 1), ('b', 3), ('d', 8)]);
    let goal = nearest_first('a', &mut roads_from).find(|&(town, _)| town == 'b');
    assert_eq!(goal, Some(('b', 3)));
    assert_eq!(lookups, 4 + 2);

    let mut endless = nearest_first(1, |n| [(n + 1, 1), (n * 2, 1)]);
    assert_eq!(endless.find(|&(n, _)| n == 100), Some((100, 8)));
}
