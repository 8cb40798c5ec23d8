//! Inputs that are the same in every run.

use std::hint::black_box;

/// A xorshift sequence, as a function from a bound to a number below it.
pub fn random(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |bound| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        (state >> 16) % bound
    }
}

pub fn bytes(seed: u64, below: u64) -> Vec<u8> {
    let mut random = random(seed);
    (0..200_000).map(|_| random(below) as u8).collect()
}

pub struct Tree {
    pub left: Option<&'static Tree>,
    pub value: u64,
    pub right: Option<&'static Tree>,
}

impl Tree {
    /// `2^depth - 1` nodes.
    pub fn balanced(depth: u32) -> &'static Tree {
        fn build(depth: u32, value: u64) -> Option<&'static Tree> {
            let below = depth.checked_sub(1)?;
            let (left, right) = (build(below, 2 * value), build(below, 2 * value + 1));
            Some(Box::leak(Box::new(Tree { left, value, right })))
        }
        build(black_box(depth), 1).expect("the depth is positive")
    }

    /// `depth` nodes, each the left child of the next.
    pub fn chain(depth: u64) -> &'static Tree {
        let link = |left, value| {
            let right = None;
            Some(&*Box::leak(Box::new(Tree { left, value, right })))
        };
        (0..depth).fold(None, link).expect("the depth is positive")
    }

    #[inline(always)]
    pub fn push_left_edge<'a>(mut next: Option<&'a Tree>, stack: &mut Vec<&'a Tree>) {
        while let Some(node) = next {
            stack.push(node);
            next = node.left;
        }
    }

    /// The hand-written walk, with an explicit stack.
    pub fn in_order(&self) -> impl Iterator<Item = u64> {
        let mut stack = Vec::new();
        Tree::push_left_edge(Some(self), &mut stack);
        std::iter::from_fn(move || {
            let node = stack.pop()?;
            Tree::push_left_edge(node.right, &mut stack);
            Some(node.value)
        })
    }
}
