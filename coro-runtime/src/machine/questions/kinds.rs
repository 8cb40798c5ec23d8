//! The tests that go by a type's outermost part alone.

use super::{Passes, test};
use core::cell::{Cell, Ref, RefCell, RefMut};
use core::ops::Deref;

pub enum ByCopy {}
pub enum ByDrop {}

list!(Passes<test::Copy>: [T: Copy] for T);
list!(Passes<test::Clone>: [T: Clone] for T);
list!(Passes<test::Settled>: [T: core::fmt::Debug + ?Sized] for T);
list!(Passes<test::Default>: [T: Default] for T);
list!(Passes<test::Unpin>: [T: Unpin] for T);

list!(Passes<test::Pointer>: [T: Deref + ?Sized] for T);
list!(Passes<test::Iterator>: [T: Iterator] for T);
list!(Passes<test::IntoIterator>: [T: IntoIterator] for T);
list!(Passes<test::Shared>: [T: ?Sized] for &T);
list!(Passes<test::Exclusive>: [T: ?Sized] for &mut T);
list!(Passes<test::Slice>: [T, const N: usize] for [T; N]);
list!(Passes<test::Option>: [T] for Option<T>);
list!(Passes<test::Result>: [T, E] for Result<T, E>);
list!(Passes<test::Reusable, ByCopy>: [T: Copy] for T);
list!(Passes<test::Reusable>: [T: ?Sized] for &mut T);
list!(Passes<test::Lock>: [T] for RefCell<T>);
list!(Passes<test::Guard>: [T: ?Sized] for Ref<'_, T>, [T: ?Sized] for RefMut<'_, T>);

// A box has a `Drop` too, and can still lose a field. The compiler asks about that separately.
#[expect(drop_bounds, reason = "a destructor of its own is the question")]
impl<T: Drop + ?Sized> Passes<test::Indivisible, ByDrop> for T {}
list!(Passes<test::Indivisible, ByCopy>: [T: Copy] for T);
list!(Passes<test::Indivisible>:
    [T: ?Sized] for &mut T, [T: ?Sized] for Ref<'_, T>, [T: ?Sized] for RefMut<'_, T>,
);

list!(Passes<test::Standard>:
    [T] for Option<T>, [T, E] for Result<T, E>, [T, const N: usize] for [T; N],
    [T] for Cell<T>, [T] for RefCell<T>, [T: ?Sized] for Ref<'_, T>, [T: ?Sized] for RefMut<'_, T>,
);

list!(Passes<test::Primitive>:
    for u8, for u16, for u32, for u64, for u128, for usize, for f32, for f64, for bool,
    for i8, for i16, for i32, for i64, for i128, for isize,
);
list!(Passes<test::PrimitivePlace>: [T: Passes<test::Primitive>] for &mut T);

list!(Passes<test::PureIndex>:
    for str, [T] for [T], [T, const N: usize] for [T; N],
    [C: Passes<test::PureIndex> + ?Sized] for &C, [C: Passes<test::PureIndex> + ?Sized] for &mut C,
);

#[cfg(feature = "alloc")]
mod allocated {
    use super::{Passes, test};
    use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, LinkedList, VecDeque, vec_deque};
    use alloc::{boxed::Box, rc::Rc, string::String, vec, vec::Vec};

    list!(Passes<test::Boxed>: [T: ?Sized] for Box<T>);
    list!(Passes<test::Slice>: [T] for Box<[T]>);
    list!(Passes<test::Text>: for String);
    list!(Passes<test::Sequence>: [T] for Vec<T>);
    list!(Passes<test::Map>: [K, V] for BTreeMap<K, V>);
    list!(Passes<test::Collection>:
        [T] for Vec<T>, [T] for VecDeque<T>, [T] for BinaryHeap<T>, [T] for BTreeSet<T>,
        [K, V] for BTreeMap<K, V>,
    );
    list!(Passes<test::Standard>:
        for String, [T] for Vec<T>, [T] for VecDeque<T>, [T] for BinaryHeap<T>, [T] for BTreeSet<T>,
        [T] for LinkedList<T>, [K, V] for BTreeMap<K, V>, [T: ?Sized] for Rc<T>,
        [T] for vec::IntoIter<T>, [T] for vec_deque::IntoIter<T>,
    );
    list!(Passes<test::PureIndex>:
        for String, [T] for Vec<T>, [T] for VecDeque<T>, [K, V] for BTreeMap<K, V>,
        [C: Passes<test::PureIndex> + ?Sized] for Box<C>,
        [C: Passes<test::PureIndex> + ?Sized] for Rc<C>,
    );
}

#[cfg(feature = "std")]
mod hosted {
    use super::{Passes, test};
    use std::collections::{HashMap, HashSet};
    use std::sync::{Arc, Mutex, MutexGuard, RwLock, RwLockReadGuard, RwLockWriteGuard, mpsc};

    list!(Passes<test::Reader>: [T: std::io::BufRead] for T);
    list!(Passes<test::Map>: [K, V, H] for HashMap<K, V, H>);
    list!(Passes<test::Collection>: [K, V, H] for HashMap<K, V, H>, [T, H] for HashSet<T, H>);
    list!(Passes<test::Lock>: [T] for Mutex<T>, [T] for Arc<Mutex<T>>);
    list!(Passes<test::Guard>:
        [T: ?Sized] for MutexGuard<'_, T>,
        [T: ?Sized] for RwLockReadGuard<'_, T>,
        [T: ?Sized] for RwLockWriteGuard<'_, T>,
    );
    list!(Passes<test::Standard>:
        [K, V, H] for HashMap<K, V, H>, [T, H] for HashSet<T, H>, [T: ?Sized] for Arc<T>,
        [T] for Mutex<T>, [T] for RwLock<T>, [T: ?Sized] for MutexGuard<'_, T>,
        [T: ?Sized] for RwLockReadGuard<'_, T>, [T: ?Sized] for RwLockWriteGuard<'_, T>,
        [T] for mpsc::Sender<T>, [T] for mpsc::SyncSender<T>, [T] for mpsc::Receiver<T>,
    );
    list!(Passes<test::PureIndex>:
        [K, V, H] for HashMap<K, V, H>, [C: Passes<test::PureIndex> + ?Sized] for Arc<C>,
    );
}
