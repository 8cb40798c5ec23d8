//! Visits the keys of a binary search tree that fall in a range, in order.

use std::cmp::Ordering;

struct Node<K> {
    key: K,
    left: Option<Box<Node<K>>>,
    right: Option<Box<Node<K>>>,
}

impl<K: Ord> Node<K> {
    fn new(key: K) -> Self {
        Node {
            key,
            left: None,
            right: None,
        }
    }

    fn insert(&mut self, key: K) {
        let side = match key.cmp(&self.key) {
            Ordering::Less => &mut self.left,
            Ordering::Greater => &mut self.right,
            Ordering::Equal => return,
        };
        match side {
            Some(child) => child.insert(key),
            None => *side = Some(Box::new(Node::new(key))),
        }
    }

    #[coro::coroutine(yield = &'a K, boxed)]
    fn between<'a>(&'a self, low: &'a K, high: &'a K) {
        if let Some(left) = self.left.as_ref().filter(|_| *low < self.key) {
            yield_from!(left.between(low, high));
        }
        if (low..=high).contains(&&self.key) {
            yield_!(&self.key);
        }
        if let Some(right) = self.right.as_ref().filter(|_| self.key < *high) {
            yield_from!(right.between(low, high));
        }
    }
}

#[test]
fn works() {
    let mut keys: Vec<_> = (0..40).map(|i| (i * 37 + 50) % 101).collect();
    let mut tree = Node::new(keys[0]);
    for &key in &keys {
        tree.insert(key);
    }
    keys.sort();
    for (low, high) in [(0, 100), (20, 60), (50, 50), (70, 10)] {
        let expected: Vec<_> = keys.iter().filter(|&&k| low <= k && k <= high).collect();
        assert_eq!(tree.between(&low, &high).collect::<Vec<_>>(), expected);
    }
}
