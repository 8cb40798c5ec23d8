//! Merges two search trees, each walked by plain recursion: section 3.1 of *Coroutines in Lua*.

use coro::{Stackful, Yielder};

#[derive(Default)]
struct Tree(Option<Box<Node>>);

struct Node {
    key: u32,
    left: Tree,
    right: Tree,
}

impl Tree {
    fn of(keys: &[u32]) -> Self {
        let mut tree: Self = Self::default();
        keys.iter().for_each(|&key| tree.insert(key));
        tree
    }

    fn insert(&mut self, key: u32) {
        match &mut self.0 {
            Some(node) if key < node.key => node.left.insert(key),
            Some(node) => node.right.insert(key),
            None => {
                let (left, right) = Default::default();
                self.0 = Some(Box::new(Node { key, left, right }));
            }
        }
    }

    fn walk(&self, yielder: &Yielder<u32>) {
        if let Some(node) = &self.0 {
            node.left.walk(yielder);
            yielder.suspend(node.key);
            node.right.walk(yielder);
        }
    }
}

fn merge(first: impl Iterator<Item = u32>, second: impl Iterator<Item = u32>) -> Vec<u32> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    std::iter::from_fn(|| match (first.peek(), second.peek()) {
        (Some(a), Some(b)) if a >= b => second.next(),
        (Some(_), _) => first.next(),
        (None, _) => second.next(),
    })
    .collect()
}

fn main() {
    let (odd, even) = (Tree::of(&[5, 1, 9, 3, 7]), Tree::of(&[6, 8, 2, 4, 10]));
    let odd_keys = Stackful::new(|yielder, ()| odd.walk(yielder));
    let even_keys = Stackful::new(|yielder, ()| even.walk(yielder));
    // The coroutines borrow the trees, so they run inside `scoped`.
    let keys: Vec<u32> = odd_keys.scoped(|odd| even_keys.scoped(|even| merge(odd, even)));
    let words: Vec<String> = keys.iter().map(u32::to_string).collect();
    println!("{}", words.join(" "));
}
