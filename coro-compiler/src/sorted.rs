//! Ordered collections on a `Vec`.
//!
//! Every user compiles this crate, and std's trees and sorts were a third of its code once
//! instantiated. Ours hold few items, which mostly arrive in order.

use std::borrow::Borrow;

/// `items` in the order of their keys. Equal ones keep their order.
pub(crate) fn by_key<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<T> {
    let mut sorted: Vec<T> = Vec::new();
    for item in items {
        let own: K = key(&item);
        sorted.insert(sorted.partition_point(|it| key(it) <= own), item);
    }
    sorted
}

#[derive(Clone)]
pub(crate) struct Set<T>(Vec<T>);

impl<T: Ord> Set<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Tells whether it is new.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(index) = self.0.binary_search(&item) else {
            return false;
        };
        self.0.insert(index, item);
        true
    }

    pub fn contains(&self, item: &T) -> bool {
        self.0.binary_search(item).is_ok()
    }

    pub fn extend(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> std::ops::Deref for Set<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set: Self = Self::new();
        set.extend(items);
        set
    }
}

#[derive(Clone)]
pub(crate) struct Map<K, V>(Vec<(K, V)>);

impl<K: Ord, V> Map<K, V> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    fn find<Q: Ord + ?Sized>(&self, key: &Q) -> Result<usize, usize>
    where
        K: Borrow<Q>,
    {
        self.0.binary_search_by(|(it, _)| it.borrow().cmp(key))
    }

    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        Some(&self.0[self.find(key).ok()?].1)
    }

    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let index: usize = self.find(key).ok()?;
        Some(&mut self.0[index].1)
    }

    /// The value at `key`, which is the default if there was none.
    pub fn slot(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        let index: usize = self.find(&key).unwrap_or_else(|index| {
            self.0.insert(index, (key, V::default()));
            index
        });
        &mut self.0[index].1
    }

    /// Returns the value that it replaces.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(index) => return Some(std::mem::replace(&mut self.0[index].1, value)),
            Err(index) => self.0.insert(index, (key, value)),
        }
        None
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K, V> std::ops::Deref for Map<K, V> {
    type Target = [(K, V)];

    fn deref(&self) -> &[(K, V)] {
        &self.0
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map: Self = Self::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

#[cfg(test)]
mod tests {
    use super::{Map, Set, by_key};

    #[test]
    fn equal_keys_keep_their_order() {
        assert_eq!(
            by_key(["bb", "a", "aa", "c"], |it| it.len()),
            ["a", "c", "bb", "aa"]
        );
    }

    #[test]
    fn a_set_has_each_item_once() {
        let mut set = Set::from_iter([3, 1, 3, 2]);
        assert!(!set.insert(2) && set.contains(&3) && !set.contains(&4));
        assert_eq!(*set, [1, 2, 3]);
    }

    #[test]
    fn a_map_has_the_last_value_of_each_key() {
        let mut map = Map::from_iter([('b', 1), ('a', 2), ('b', 3)]);
        *map.slot('c') += 5;
        *map.slot('a') += 5;
        assert_eq!(*map, [('a', 7), ('b', 3), ('c', 5)]);
        assert_eq!((map.get(&'b'), map.get(&'d')), (Some(&3), None));
    }
}
