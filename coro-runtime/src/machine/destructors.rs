//! Asks, at compile time, whether a type has a destructor by the rules of the option `machine`.
//!
//! The answer is a type, [`Yes`] or [`No`], chosen by method resolution in unreachable code.
//! `inner` steps into one of std's containers and stays put on anything else. `other` steps into
//! the error of a `Result` or the key of a map. `counts` climbs a ladder of `Deref`s and stops at
//! the first rung whose bound holds.

use super::closure::any;
use super::marker::{No, Type, Yes};
use core::marker::PhantomData;
use core::ops::Deref;

/// The answer for the type of a marker. Containers are looked into four deep.
#[doc(hidden)]
#[macro_export]
macro_rules! __has_destructor {
    ($marker:ident) => {
        $marker
            .probe()
            .__coro_inner()
            .__coro_inner()
            .__coro_inner()
            .__coro_inner()
            .counts()
            .or($marker.probe().__coro_other().__coro_inner().counts())
    };
}

impl<T> Type<T> {
    pub fn probe(&self) -> Probe<T> {
        any()
    }
}

/// One of std's containers, which counts by what it holds.
pub trait Container {
    type Inner: ?Sized;
    type Other;
}

/// One of std's guards and handles, whose destructor is that of a private field.
pub trait Handle {}

macro_rules! rungs {
    ($rung:ident: $bound:path => $verdict:ident, $next:ident $($rest:tt)*) => {
        rungs!($rung: $bound => $verdict);
        impl<T: ?Sized> Deref for $rung<T> {
            type Target = $next<T>;

            fn deref(&self) -> &$next<T> {
                any()
            }
        }
        rungs!($next $($rest)*);
    };
    ($rung:ident: $bound:path => $verdict:ident) => {
        pub struct $rung<T: ?Sized>(PhantomData<T>);

        impl<T: $bound + ?Sized> $rung<T> {
            pub fn counts(&self) -> $verdict {
                $verdict
            }
        }
    };
}

pub trait Anything {}

impl<T: ?Sized> Anything for T {}

#[expect(drop_bounds, reason = "a destructor of its own is the question")]
mod ladder {
    use super::*;
    use core::error::Error;

    rungs!(
        Probe: Handle => Yes,
        Iterators: Iterator => No,
        Errors: Error => No,
        Reports: AsRef<dyn Error> => No,
        Containers: Container => No,
        Destructors: Drop => Yes,
        Others: Anything => No
    );
}

use ladder::Probe;

impl<C: Container + ?Sized> Probe<C> {
    pub fn __coro_inner(self) -> Probe<C::Inner> {
        any()
    }

    pub fn __coro_other(self) -> Probe<C::Other> {
        any()
    }
}

/// `inner` and `other` for what is not a container.
pub trait Leaf: Sized {
    fn __coro_inner(self) -> Self {
        self
    }

    fn __coro_other(self) -> Probe<()> {
        any()
    }
}

impl<T: ?Sized> Leaf for Probe<T> {}

macro_rules! containers {
    ($([$($generics:tt)*] $ty:ty => $inner:ty, $other:ty;)*) => {$(
        impl<$($generics)*> Container for $ty {
            type Inner = $inner;
            type Other = $other;
        }
    )*};
}

containers! {
    [T] Option<T> => T, ();
    [T, E] Result<T, E> => T, E;
    [T] [T] => T, ();
    [T, const N: usize] [T; N] => T, ();
}

impl<T: ?Sized> Handle for core::cell::Ref<'_, T> {}
impl<T: ?Sized> Handle for core::cell::RefMut<'_, T> {}

#[cfg(feature = "alloc")]
mod allocated {
    use super::Container;
    use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, LinkedList, VecDeque};

    containers! {
        [T: ?Sized] alloc::boxed::Box<T> => T, ();
        [T: ?Sized] alloc::rc::Rc<T> => T, ();
        [T: ?Sized] alloc::rc::Weak<T> => (), ();
        [T] alloc::vec::Vec<T> => T, ();
        [T] VecDeque<T> => T, ();
        [T] LinkedList<T> => T, ();
        [T] BinaryHeap<T> => T, ();
        [T] BTreeSet<T> => T, ();
        [K, V] BTreeMap<K, V> => V, K;
    }

    #[cfg(target_has_atomic = "ptr")]
    containers! {
        [T: ?Sized] alloc::sync::Arc<T> => T, ();
        [T: ?Sized] alloc::sync::Weak<T> => (), ();
    }
}

#[cfg(feature = "std")]
mod hosted {
    use super::{Container, Handle};
    use std::collections::{HashMap, HashSet};
    use std::sync::mpsc;
    use std::{fs, io, net, process};

    containers! {
        [K, V, H] HashMap<K, V, H> => V, K;
        [T, H] HashSet<T, H> => T, ();
    }

    macro_rules! handles {
        ($($ty:ty),*) => { $(impl Handle for $ty {})* };
    }

    handles!(fs::File, io::PipeReader, io::PipeWriter);
    handles!(io::StdinLock<'_>, io::StdoutLock<'_>, io::StderrLock<'_>);
    handles!(net::TcpListener, net::TcpStream, net::UdpSocket);
    handles!(
        process::Child,
        process::ChildStdin,
        process::ChildStdout,
        process::ChildStderr
    );
    #[cfg(unix)]
    use std::os::unix::net::{UnixDatagram, UnixListener, UnixStream};
    #[cfg(unix)]
    handles!(UnixDatagram, UnixListener, UnixStream);

    impl<W: io::Write + ?Sized> Handle for io::LineWriter<W> {}
    impl<T> Handle for mpsc::Sender<T> {}
    impl<T> Handle for mpsc::SyncSender<T> {}
    impl<T> Handle for mpsc::Receiver<T> {}
}
