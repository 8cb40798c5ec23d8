//! The types that evidently have no lifetime, and those that evidently have one.
//!
//! These only guide a guess about what borrows from what, so no meaning depends on them.

use super::{Passes, test};
use crate::iterable::Iterating;
use core::cell::{Cell, Ref, RefCell, RefMut};
use core::{array, iter, ops, option};

pub trait Static {}
pub trait Borrowing<Way> {}

impl<T: Static + ?Sized> Passes<test::Static> for T {}
impl<T: Borrowing<W> + ?Sized, W> Passes<test::Borrowing, W> for T {}

/// Types that have the lifetimes of `T`.
macro_rules! holders {
    ($($ty:ty),* $(,)?) => {$(
        impl<T: Static> Static for $ty {}
        impl<T: Borrowing<W>, W> Borrowing<W> for $ty {}
    )*};
}

/// Types that have those of `A` and of `B`.
macro_rules! pairs {
    ($($ty:ty),* $(,)?) => {$(
        impl<A: Static, B: Static> Static for $ty {}
        impl<A: Borrowing<W>, B, W> Borrowing<(W,)> for $ty {}
        impl<A: Static, B: Borrowing<W>, W> Borrowing<((), W)> for $ty {}
    )*};
}

list!(Static:
    for u8, for u16, for u32, for u64, for u128, for usize, for f32, for f64, for bool, for char,
    for i8, for i16, for i32, for i64, for i128, for isize, for (), for str,
    for core::num::ParseIntError, for core::cmp::Ordering, for core::time::Duration,
    [T: ?Sized] for *const T, [T: ?Sized] for *mut T, [T: ?Sized] for core::ptr::NonNull<T>,
    [T: Static, const N: usize] for [T; N], [T: Static, const N: usize] for array::IntoIter<T, N>,
    [A: Static, B: Static, C: Static] for (A, B, C), [I: Iterator + Static] for iter::Peekable<I>,
);
list!(Borrowing<()>:
    [T: ?Sized] for &T, [T: ?Sized] for &mut T, [T: ?Sized] for core::pin::Pin<&mut T>,
    [T: ?Sized] for Ref<'_, T>, [T: ?Sized] for RefMut<'_, T>, for core::fmt::Arguments<'_>,
    [T] for core::slice::Iter<'_, T>, [T] for core::slice::IterMut<'_, T>, for core::str::Chars<'_>,
);
holders!(
    [T],
    Option<T>,
    core::cmp::Reverse<T>,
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
    Iterating<T>,
);
pairs!((A, B), Result<A, B>, iter::Zip<A, B>, iter::Chain<A, B>);

impl<T: Borrowing<W>, W, const N: usize> Borrowing<W> for [T; N] {}
impl<A, B, C, W> Borrowing<W> for (A, B, C) where (A, (B, C)): Borrowing<W> {}

#[cfg(feature = "alloc")]
mod allocated {
    use super::{Borrowing, Static};
    use crate::machine::recursion::Callee;
    use alloc::borrow::{Cow, ToOwned};
    use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque, btree_map, btree_set};
    use alloc::{boxed::Box, rc::Rc, string::String, vec, vec::Vec};

    list!(Static: [A: Static] for Callee<A>, for String, for Box<str>, for Rc<str>);
    list!(Borrowing<()>: [A] for Callee<A>, [T: ToOwned + ?Sized] for Cow<'_, T>);
    holders!(
        Box<T>,
        Rc<T>,
        Vec<T>,
        VecDeque<T>,
        BinaryHeap<T>,
        BTreeSet<T>,
        vec::IntoIter<T>,
        btree_set::IntoIter<T>,
    );
    pairs!(BTreeMap<A, B>, btree_map::IntoIter<A, B>);
}

#[cfg(feature = "std")]
mod hosted {
    use super::{Borrowing, Static};
    use std::collections::{HashMap, HashSet, hash_map, hash_set};
    use std::sync::{Arc, Mutex, MutexGuard, RwLockReadGuard, RwLockWriteGuard};
    use std::{fs, io};

    list!(Static:
        for std::path::PathBuf, for std::ffi::OsString, for std::io::Error, for std::time::Instant,
        for std::time::SystemTime, for fs::File, for fs::Metadata, for fs::FileType, for fs::ReadDir,
        for fs::DirEntry,
    );
    list!(Borrowing<()>:
        [T: ?Sized] for MutexGuard<'_, T>,
        [T: ?Sized] for RwLockReadGuard<'_, T>,
        [T: ?Sized] for RwLockWriteGuard<'_, T>,
    );
    holders!(io::BufReader<T>, io::Lines<T>);
    holders!(Arc<T>, Mutex<T>, HashSet<T>, hash_set::IntoIter<T>);
    pairs!(HashMap<A, B>, hash_map::IntoIter<A, B>);
}
