//! The types that own nothing but memory, so that only a pointer can tell when one is dropped.
//!
//! A type that is wrongly listed here changes what programs mean. One that is missing only costs speed.

use super::kinds::ByCopy;
use super::{Passes, test};
use core::cell::{Cell, RefCell};
use core::{array, iter, ops, option, slice, str};

/// A type that is `Copy`, or is [`Owning`].
pub trait Memory<Way> {}

impl<T: Copy> Memory<ByCopy> for T {}
impl<T: Owning<W> + ?Sized, W> Memory<(W,)> for T {}
impl<T: Memory<W> + ?Sized, W> Passes<test::MemoryOnly, W> for T {}
impl<T: Memory<W> + ?Sized, W> Passes<test::BorrowedMemory, W> for &T {}

/// One that is never `Copy`, and whose parts are all [`Memory`].
pub trait Owning<Way> {}

/// Types that own nothing, or only bytes.
macro_rules! leaves {
    ($($list:tt)*) => { list!(Owning<()>: $($list)*); };
}

/// Types that own only values of the type `T`.
macro_rules! holders {
    ($($ty:ty),* $(,)?) => { $(impl<T: Memory<W>, W> Owning<W> for $ty {})* };
}

/// The same, for two types `A` and `B`.
macro_rules! pairs {
    ($($ty:ty),* $(,)?) => { $(impl<A: Memory<V>, B: Memory<W>, V, W> Owning<(V, W)> for $ty {})* };
}

leaves!(
    for str, [T: ?Sized] for &mut T, [T] for slice::Iter<'_, T>, [T] for slice::IterMut<'_, T>,
    [T] for slice::Chunks<'_, T>, [T] for slice::ChunksExact<'_, T>, [T] for slice::Windows<'_, T>,
    for str::Chars<'_>, for str::CharIndices<'_>, for str::Bytes<'_>, for str::Lines<'_>,
    for str::SplitWhitespace<'_>, for str::Split<'_, char>, for str::Split<'_, &str>,
);
holders!(
    [T],
    Cell<T>,
    RefCell<T>,
    ops::Range<T>,
    ops::RangeFrom<T>,
    ops::RangeInclusive<T>,
    option::IntoIter<T>,
    iter::Enumerate<T>,
    iter::Rev<T>,
    iter::Take<T>,
    iter::Skip<T>,
    iter::StepBy<T>,
    iter::Cloned<T>,
    iter::Copied<T>,
    iter::Fuse<T>,
    iter::Cycle<T>,
);
pairs!(iter::Zip<A, B>, iter::Chain<A, B>);

impl<T: Memory<W>, W, const N: usize> Owning<W> for array::IntoIter<T, N> {}
impl<I: Iterator<Item: Memory<W>> + Memory<V>, V, W> Owning<(V, W)> for iter::Peekable<I> {}

// These are `Copy` if their parts are, so some part must not be.
impl<T: Owning<W>, W> Owning<W> for Option<T> {}
impl<T: Owning<W>, W> Owning<W> for core::cmp::Reverse<T> {}
impl<T: Owning<W>, W, const N: usize> Owning<W> for [T; N] {}
impl<A: Owning<V>, B: Memory<W>, V, W> Owning<(V, W)> for (A, B) {}
impl<A: Copy, B: Owning<W>, W> Owning<(W,)> for (A, B) {}
impl<A, B, C, W> Owning<W> for (A, B, C) where (A, (B, C)): Owning<W> {}
impl<T, E, W> Owning<W> for Result<T, E> where (T, E): Owning<W> {}

#[cfg(feature = "alloc")]
mod allocated {
    use super::{Memory, Owning};
    use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, LinkedList, VecDeque};
    use alloc::collections::{btree_map, btree_set, vec_deque};
    use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, vec, vec::Vec};

    leaves!(
        for String, for Cow<'_, str>, [T: Copy] for Cow<'_, [T]>,
        [T] for vec_deque::Iter<'_, T>, [T] for btree_set::Iter<'_, T>,
        [K, V] for btree_map::Iter<'_, K, V>, [K, V] for btree_map::Keys<'_, K, V>,
        [K, V] for btree_map::Values<'_, K, V>,
    );
    holders!(
        Vec<T>,
        VecDeque<T>,
        LinkedList<T>,
        BinaryHeap<T>,
        BTreeSet<T>,
        vec::IntoIter<T>,
        vec_deque::IntoIter<T>,
        btree_set::IntoIter<T>,
    );
    pairs!(BTreeMap<A, B>, btree_map::IntoIter<A, B>);

    impl<T: Memory<W> + ?Sized, W> Owning<W> for Box<T> {}
    impl<T: Memory<W> + ?Sized, W> Owning<W> for Rc<T> {}
    #[cfg(target_has_atomic = "ptr")]
    impl<T: Memory<W> + ?Sized, W> Owning<W> for alloc::sync::Arc<T> {}
}

#[cfg(feature = "std")]
mod hosted {
    use super::{Memory, Owning};
    use std::collections::{HashMap, HashSet, hash_map, hash_set};
    use std::sync::{Mutex, RwLock, atomic};

    leaves!(
        for std::path::PathBuf, for std::ffi::OsString, [T] for hash_set::Iter<'_, T>,
        [K, V] for hash_map::Iter<'_, K, V>, [K, V] for hash_map::Keys<'_, K, V>,
        [K, V] for hash_map::Values<'_, K, V>,
    );
    leaves!(for atomic::AtomicBool, for atomic::AtomicU32, for atomic::AtomicUsize);
    #[cfg(target_has_atomic = "64")]
    leaves!(for atomic::AtomicU64);
    holders!(HashSet<T>, hash_set::IntoIter<T>, Mutex<T>, RwLock<T>);
    pairs!(HashMap<A, B>, hash_map::IntoIter<A, B>);
}
